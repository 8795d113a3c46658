package decomp

import (
	"strings"

	"github.com/vprpc/vprpc/decomp/internal/suggest"
	"github.com/vprpc/vprpc/model"
)

// Suggestion is a set of rows whose dualization splits a model into blocks.
type Suggestion struct {
	// Families names the constraints to dualize. Rows whose names say nothing
	// are grouped by shape, and described as "100 rows like R7".
	Families []string
	// Dualize lists the patterns for [Dualize], joined by commas, that give this
	// split. It is empty for rows grouped by shape.
	Dualize string
	// Annotation says what to write to get this split.
	Annotation string
	// Rows lists the linking rows in rising order.
	Rows []int32
	// Blocks counts the blocks, LargestCols and LargestRows measure the one with
	// most columns, and LooseCols counts the columns in none.
	Blocks, LargestCols, LargestRows, LooseCols int
	// Solver names a special-purpose solver that recognises about FastBlocks of
	// the blocks, going by a sample. It is empty if there is none.
	Solver     string
	FastBlocks int
}

// Suggest tries the constraints of m alone, in pairs and in greedy sets, and
// returns up to five promising splits, best first. It ignores m's annotations.
func Suggest(m *model.Model) []Suggestion {
	var suggestions []Suggestion
	for _, split := range suggest.Splits(m, Options{}.picker()) {
		s := Suggestion{
			Families: split.Labels, Rows: split.Rows,
			Blocks: split.Blocks, LargestCols: split.LargestCols, LargestRows: split.LargestRows, LooseCols: split.LooseCols,
			Solver: split.Solver, FastBlocks: split.FastBlocks,
			Annotation: "list these rows under MASTERCONSS in a file for --dec",
		}
		if split.Named {
			s.Dualize = strings.Join(split.Labels, ",")
			s.Annotation = "write @dualize before " + inWords(split.Labels)
			if m.ConstraintOf(int(split.Rows[0])).Verbatim {
				s.Annotation = "pass --dualize " + s.Dualize
			}
		}
		suggestions = append(suggestions, s)
	}
	return suggestions
}

func inWords(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

// Apply returns m with its annotations replaced by the suggestion. The result
// shares m's arrays.
func (s Suggestion) Apply(m *model.Model) *model.Model {
	changed := *m
	changed.Dualized = make([]bool, m.NumRows())
	changed.Block, changed.BlockNames, changed.Master = nil, nil, nil
	for _, i := range s.Rows {
		changed.Dualized[i] = true
	}
	return &changed
}
