package eval

import (
	"math"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/model"
)

// nameSymbols replaces the IDs in the families' keys by indices into the model's own symbols.
func (ev *evaluator) nameSymbols() {
	namer := symbolNamer{table: ev.symbols, entries: make([]int32, ev.symbols.Len()), others: map[symbol.ID]*int32{}, fractions: map[string]bool{}}
	renamed := map[*int32]bool{}
	all := [][]model.Family{ev.model.Variables, ev.model.Constraints}
	if logic := ev.model.Logic; logic != nil {
		all = append(all, logic.Written)
	}
	for _, families := range all {
		for i := range families {
			keys := families[i].Keys
			if len(keys) >= longKeys {
				if renamed[&keys[0]] {
					continue
				}
				renamed[&keys[0]] = true
			}
			ev.main().spend(len(keys))
			namer.rename(keys)
		}
	}
	ev.model.Symbols = namer.symbols
}

func (n *symbolNamer) rename(keys []int32) {
	for i, id := range keys {
		var slot *int32
		if uint(id) < uint(len(n.small)) {
			slot = &n.small[id]
		} else {
			slot = n.slot(id)
		}
		if *slot == 0 {
			*slot = n.add(id)
		}
		keys[i] = *slot - 1
	}
}

// symbolNamer maps IDs to indices plus one.
type symbolNamer struct {
	table          *symbol.Table
	small, entries []int32
	others         map[symbol.ID]*int32
	fractions      map[string]bool
	symbols        []model.Symbol
}

func (n *symbolNamer) slot(id symbol.ID) *int32 {
	switch {
	case id >= symbol.FirstEntry:
		return &n.entries[id-symbol.FirstEntry]
	case id >= 0 && id < 1<<24:
		n.small = append(n.small, make([]int32, min(2*int(id)+1, 1<<24)-len(n.small))...)
		return &n.small[id]
	case n.others[id] == nil:
		n.others[id] = new(int32)
	}
	return n.others[id]
}

func (n *symbolNamer) add(id symbol.ID) int32 {
	value, numeric := n.table.Number(id)
	text := n.table.Text(id)
	if numeric && id >= symbol.FirstEntry {
		// Fifteen digits can make two numbers look alike, and names must differ.
		if n.fractions[text] || value != math.Floor(value) && !strings.ContainsAny(text, ".e") {
			text = strconv.FormatFloat(value, 'g', 17, 64)
		}
		n.fractions[text] = true
	}
	n.symbols = append(n.symbols, model.Symbol{Text: text, Numeric: numeric})
	return int32(len(n.symbols))
}
