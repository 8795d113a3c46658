// Package groups folds bounds and branching decisions into a block of integer columns that are
// never negative. What is left to a block solver is to raise groups of columns from their lower bounds.
package groups

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/unionfind"
	"github.com/vprpc/vprpc/solver"
)

// None stands for no group.
const None = -1

// Set is a block at given costs. Its memory is used again by each Load.
type Set struct {
	// Groups are those that can rise, and cost nothing or less.
	Groups []Group
	// Of gives each column's group, or None.
	Of []int32
	// Clashes are pairs of groups that must not both rise. One may be listed twice.
	Clashes [][2]int32
	// Base is the point at which no group has risen, and Cost what it costs.
	Base []float64
	Cost float64

	upper, cost []float64
	forest      unionfind.Forest
	// next links the columns of a group.
	next    []int32
	raised  []entry
	entries []entry
}

// Group is one column, or binaries that must be equal.
type Group struct {
	// Profit is what a step saves, and Steps how many the bounds allow.
	Profit, Steps float64
	first         int32
}

// Pick raises a group by so many steps.
type Pick struct{ Group, Steps int32 }

type entry struct {
	column int32
	value  float64
}

// Load takes the block within two boxes, under a request's pairs and further pairs that must
// be apart. A cost of +Inf holds its column at 0. It reports false if that leaves no point.
func (s *Set) Load(own, narrow bounds.Box, request solver.Request, conflicts [][2]int32) bool {
	s.join(own, narrow, request)
	for _, pairs := range [][][2]int32{conflicts, request.Apart} {
		for _, pair := range pairs {
			a, b := s.forest[pair[0]], s.forest[pair[1]]
			if a == b || s.Base[a] > 0 {
				s.upper[b] = min(s.upper[b], 0)
			}
			if s.Base[b] > 0 {
				s.upper[a] = min(s.upper[a], 0)
			}
		}
	}
	s.Groups, s.Of, s.Clashes, s.raised, s.Cost = s.Groups[:0], s.Of[:0], s.Clashes[:0], s.raised[:0], 0
	for j, root := range s.forest {
		switch s.Base[j] = s.Base[root]; {
		case int(root) != j:
			s.Of = append(s.Of, s.Of[root])
		case s.Base[j] > s.upper[j]:
			return false
		case s.Base[j] < s.upper[j] && s.cost[j] <= 0:
			s.Of = append(s.Of, int32(len(s.Groups)))
			s.Groups = append(s.Groups, Group{Profit: -s.cost[j], Steps: s.upper[j] - s.Base[j], first: root})
		default:
			s.Of = append(s.Of, None)
		}
		if s.Base[j] != 0 {
			s.raised, s.Cost = append(s.raised, entry{int32(j), s.Base[j]}), s.Cost+request.Cost[j]*s.Base[j]
		}
	}
	for _, pairs := range [][][2]int32{conflicts, request.Apart} {
		for _, pair := range pairs {
			if a, b := s.Of[pair[0]], s.Of[pair[1]]; a != None && b != None {
				s.Clashes = append(s.Clashes, [2]int32{a, b})
			}
		}
	}
	return true
}

// join points each column at the first of its group, which gets the group's bounds and cost.
func (s *Set) join(own, narrow bounds.Box, request solver.Request) {
	s.Base, s.upper, s.cost = s.Base[:0], s.upper[:0], append(s.cost[:0], request.Cost...)
	s.forest, s.next = s.forest[:0], s.next[:0]
	for j, cost := range request.Cost {
		lower, upper := tolerance.WholeRange(narrow.Lower[j], narrow.Upper[j])
		if upper = min(own.Upper[j], upper); math.IsInf(cost, 1) {
			upper = min(upper, 0)
		}
		s.Base, s.upper = append(s.Base, max(own.Lower[j], lower)), append(s.upper, upper)
		s.forest, s.next = append(s.forest, int32(j)), append(s.next, None)
	}
	if len(request.Together) == 0 {
		return
	}
	for _, pair := range request.Together {
		s.forest.Join(pair[0], pair[1])
	}
	for j := range int32(len(s.forest)) {
		if root := s.forest.Root(j); root != j {
			s.Base[root], s.upper[root], s.cost[root] = max(s.Base[root], s.Base[j]), min(s.upper[root], s.upper[j]), s.cost[root]+s.cost[j]
			s.forest[j], s.next[j], s.next[root] = root, s.next[root], j
		}
	}
}

// Column returns the solution that the picks make. Its cost is not filled in.
func (s *Set) Column(picks []Pick) solver.Column {
	s.entries = append(s.entries[:0], s.raised...)
	for _, pick := range picks {
		for j := s.Groups[pick.Group].first; j != None; j = s.next[j] {
			s.entries = append(s.entries, entry{j, s.Base[j] + float64(pick.Steps)})
		}
	}
	// A column that has risen from above 0 is listed twice, and the higher value counts.
	slices.SortFunc(s.entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.column, b.column), cmp.Compare(b.value, a.value)) })
	entries := slices.CompactFunc(s.entries, func(a, b entry) bool { return a.column == b.column })
	column := solver.Column{Cols: make([]int32, len(entries)), Values: make([]float64, len(entries))}
	for k, e := range entries {
		column.Cols[k], column.Values[k] = e.column, e.value
	}
	return column
}
