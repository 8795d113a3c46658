// Package names spells the names of a model's columns and rows so that every
// solver reads them alike, and holds millions of names compactly.
package names

import (
	"bytes"
	"hash/maphash"
	"iter"
	"math/bits"
	"slices"
	"strconv"

	"github.com/vprpc/vprpc/internal/memory"
)

// Table is a list of names, stored end to end. The zero value is empty.
// [Table.Find] builds an index when first called, so unlike the other
// look-ups it is not safe for concurrent use.
type Table struct {
	text []byte
	ends []int
	// slots is an open hash table over the first indexed names. A slot holds
	// 32 bits of the hash above the position plus one.
	slots   []uint64
	indexed int
	seed    maphash.Seed
}

// Len returns the number of names.
func (t *Table) Len() int { return len(t.ends) }

// Bytes returns name i. The slice shares the table's memory.
func (t *Table) Bytes(i int) []byte {
	from := 0
	if i > 0 {
		from = t.ends[i-1]
	}
	return t.text[from:t.ends[i]]
}

// Name returns name i.
func (t *Table) Name(i int) string { return string(t.Bytes(i)) }

// All yields every name, with one allocation for all the text.
func (t *Table) All() iter.Seq[string] {
	return func(yield func(string) bool) {
		text, from := string(t.text), 0
		for _, to := range t.ends {
			if !yield(text[from:to]) {
				return
			}
			from = to
		}
	}
}

// Strings returns every name.
func (t *Table) Strings() []string { return slices.AppendSeq(make([]string, 0, t.Len()), t.All()) }

// DropIndex gives back the memory that look-ups need, until the next one.
func (t *Table) DropIndex() {
	memory.Release(t.slots)
	t.slots, t.indexed = nil, 0
}

// Add appends a name and returns its position.
func (t *Table) Add(name []byte) int {
	// Doubling leaves far less garbage behind a large table than append's own growth.
	if len(t.text)+len(name) > cap(t.text) {
		t.text = slices.Grow(t.text, len(t.text)+len(name))
	}
	t.text = append(t.text, name...)
	t.ends = memory.Append(t.ends, len(t.text))
	return len(t.ends) - 1
}

// Find returns the position of the first name equal to name, or -1.
func (t *Table) Find(name []byte) int {
	t.index()
	slot, _ := t.probe(name)
	return int(uint32(*slot)) - 1
}

// Near returns the position of name if that is last or the next one, and
// otherwise -1. Files tend to use names in order, and this misses no cache.
func (t *Table) Near(name []byte, last int) int {
	for i := min(last+1, t.Len()-1); i >= last; i-- {
		if bytes.Equal(name, t.Bytes(i)) {
			return i
		}
	}
	return -1
}

// Intern returns the position of name, which it appends if it is new.
func (t *Table) Intern(name []byte) (position int, added bool) {
	t.index()
	slot, hash := t.probe(name)
	if *slot != 0 {
		return int(uint32(*slot)) - 1, false
	}
	position = t.Add(name)
	*slot = hash<<32 | uint64(position+1)
	t.indexed++
	return position, true
}

// Unused returns name or, if the table has it or it is longer than limit, a
// name made from it with a number from n up.
func (t *Table) Unused(name []byte, limit, n int) []byte {
	if len(name) <= limit && !t.contains(name) {
		return name
	}
	for ; ; n++ {
		if candidate := numbered(bytes.Clone(name), 0, limit, n); t.Find(candidate) < 0 {
			return candidate
		}
	}
}

// contains spares a table that has no index the cost of one.
func (t *Table) contains(name []byte) bool {
	if t.slots != nil {
		return t.Find(name) >= 0
	}
	for i := range t.Len() {
		if bytes.Equal(t.Bytes(i), name) {
			return true
		}
	}
	return false
}

// numbered ends the name at text[from:] with #n, cutting it to stay within limit.
func numbered(text []byte, from, limit, n int) []byte {
	suffix := "#" + strconv.Itoa(n)
	return append(text[:min(len(text), from+max(limit-len(suffix), 1))], suffix...)
}

// probe returns the slot that holds name, or else the empty one where it belongs.
func (t *Table) probe(name []byte) (slot *uint64, hash uint64) {
	hash = maphash.Bytes(t.seed, name) >> 32
	mask := uint64(len(t.slots) - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		slot = &t.slots[at]
		if *slot == 0 || *slot>>32 == hash && bytes.Equal(t.Bytes(int(uint32(*slot))-1), name) {
			return slot, hash
		}
	}
}

// index brings the hash table up to date, with room for one more name.
func (t *Table) index() {
	if 3*(t.Len()+1) > 2*len(t.slots) {
		t.grow()
	}
	for ; t.indexed < t.Len(); t.indexed++ {
		if slot, hash := t.probe(t.Bytes(t.indexed)); *slot == 0 {
			*slot = hash<<32 | uint64(t.indexed+1)
		}
	}
}

func (t *Table) grow() {
	old := t.slots
	if old == nil {
		t.seed = maphash.MakeSeed()
	}
	t.slots = make([]uint64, 1<<bits.Len(uint(t.Len()*3/2+16)))
	mask := uint64(len(t.slots) - 1)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		at := slot >> 32 & mask
		for t.slots[at] != 0 {
			at = (at + 1) & mask
		}
		t.slots[at] = slot
	}
	memory.Release(old)
}
