// Package symbol interns the numbers and strings that serve as subscripts, and
// holds ordered sets of tuples of them.
package symbol

import (
	"cmp"
	"hash/fnv"
	"math"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/vprpc/vprpc/model"
)

// ID names a number or a string; equal values have equal IDs. A whole number
// of magnitude below [FirstEntry] is its own ID, so that arithmetic on
// subscripts needs no table.
type ID = int32

// FirstEntry is the lowest ID that refers to an entry of a [Table].
const FirstEntry = 1 << 30

// MaxDim is the most components that a tuple may have.
const MaxDim = 20

type entry struct {
	text   string
	number float64
	isText bool
}

// Table interns values. It is safe for concurrent use, and reads take no lock.
type Table struct {
	entries atomic.Pointer[[]entry]
	bytes   atomic.Int64

	mu      sync.RWMutex
	texts   map[string]ID
	numbers map[float64]ID
}

// NewTable returns an empty table.
func NewTable() *Table {
	t := &Table{texts: map[string]ID{}, numbers: map[float64]ID{}}
	t.entries.Store(new([]entry))
	return t
}

// Small returns the ID of a number that needs no table entry.
func Small(v float64) (ID, bool) {
	id := ID(v)
	return id, float64(id) == v && id < FirstEntry && id > -FirstEntry
}

// OfNumber interns a number.
func (t *Table) OfNumber(v float64) ID {
	if id, ok := Small(v); ok {
		return id
	}
	return intern(t, t.numbers, v, entry{number: v})
}

// OfText interns a string.
func (t *Table) OfText(text string) ID {
	return intern(t, t.texts, text, entry{text: text, isText: true})
}

// HasText reports whether a string has been interned.
func (t *Table) HasText(text string) bool {
	t.mu.RLock()
	defer t.mu.RUnlock()
	_, known := t.texts[text]
	return known
}

// OfBytes interns a string, and copies it only if it is new.
func (t *Table) OfBytes(text []byte) ID {
	t.mu.RLock()
	id, known := t.texts[string(text)]
	t.mu.RUnlock()
	if known {
		return id
	}
	return t.OfText(string(text))
}

func intern[K comparable](t *Table, ids map[K]ID, key K, e entry) ID {
	t.mu.RLock()
	id, known := ids[key]
	t.mu.RUnlock()
	if known {
		return id
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if id, known := ids[key]; known {
		return id
	}
	entries := append(*t.entries.Load(), e)
	id = FirstEntry + ID(len(entries)-1)
	ids[key] = id
	t.entries.Store(&entries)
	t.bytes.Add(e.size())
	return id
}

func (e *entry) size() int64 { return int64(len(e.text)) + 64 }

// Len returns the number of entries.
func (t *Table) Len() int { return len(*t.entries.Load()) }

// Bytes returns roughly the memory that the entries take.
func (t *Table) Bytes() int64 { return t.bytes.Load() }

// Truncate forgets all but the first n entries. Nothing else may be using the table.
func (t *Table) Truncate(n int) {
	entries := *t.entries.Load()
	for _, e := range entries[n:] {
		if e.isText {
			delete(t.texts, e.text)
		} else {
			delete(t.numbers, e.number)
		}
		t.bytes.Add(-e.size())
	}
	clear(entries[n:])
	entries = entries[:n]
	t.entries.Store(&entries)
}

func (t *Table) entry(id ID) *entry { return &(*t.entries.Load())[id-FirstEntry] }

// Number returns the value of id, and false if it is a string.
func (t *Table) Number(id ID) (float64, bool) {
	if id < FirstEntry {
		return float64(id), true
	}
	e := t.entry(id)
	return e.number, !e.isText
}

// Text returns a string as it is, and a number in digits.
func (t *Table) Text(id ID) string {
	if id < FirstEntry {
		return strconv.Itoa(int(id))
	}
	if e := t.entry(id); !e.isText {
		return FormatNumber(e.number)
	}
	return t.entry(id).text
}

// Quoted returns id as a model would spell it.
func (t *Table) Quoted(id ID) string {
	_, numeric := t.Number(id)
	return model.Symbol{Text: t.Text(id), Numeric: numeric}.String()
}

// Tuple spells a member of a set: a or (a,b).
func (t *Table) Tuple(tuple []ID) string {
	if len(tuple) == 1 {
		return t.Quoted(tuple[0])
	}
	return "(" + t.join(tuple) + ")"
}

// Element spells one element of a declaration: name or name[a,b].
func (t *Table) Element(name string, key []ID) string {
	if len(key) == 0 {
		return name
	}
	return name + "[" + t.join(key) + "]"
}

func (t *Table) join(ids []ID) string {
	parts := make([]string, len(ids))
	for i, id := range ids {
		parts[i] = t.Quoted(id)
	}
	return strings.Join(parts, ",")
}

// Compare orders numbers by value and before strings, and strings by their bytes.
func (t *Table) Compare(a, b ID) int {
	x, aIsNumber := t.Number(a)
	y, bIsNumber := t.Number(b)
	switch {
	case aIsNumber && bIsNumber:
		return cmp.Compare(x, y)
	case aIsNumber:
		return -1
	case bIsNumber:
		return 1
	}
	return strings.Compare(t.entry(a).text, t.entry(b).text)
}

// Fingerprint hashes the value of id, whatever order the table was filled in.
func (t *Table) Fingerprint(id ID) uint64 {
	if v, numeric := t.Number(id); numeric {
		return math.Float64bits(v)
	}
	h := fnv.New64a()
	_, _ = h.Write([]byte(t.entry(id).text))
	return h.Sum64()
}

// FormatNumber spells a number with up to 15 significant digits, as C's %.15g does.
func FormatNumber(v float64) string {
	return strconv.FormatFloat(v, 'g', 15, 64)
}

// ParseNumber reads a decimal number with an optional sign, point and
// exponent. One that is too large for a float64 comes back infinite.
func ParseNumber[T string | []byte](text T) (float64, bool) {
	at := 0
	sign := func() {
		if at < len(text) && (text[at] == '+' || text[at] == '-') {
			at++
		}
	}
	digits := func() int {
		from := at
		for at < len(text) && text[at]-'0' <= 9 {
			at++
		}
		return at - from
	}
	sign()
	count := digits()
	if at < len(text) && text[at] == '.' {
		at++
		count += digits()
	}
	if count > 0 && at < len(text) && text[at]|0x20 == 'e' {
		at++
		sign()
		count = digits()
	}
	if count == 0 || at < len(text) {
		return 0, false
	}
	v, _ := strconv.ParseFloat(string(text), 64)
	return v, true
}
