package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// Kind is the part that a column plays.
type Kind uint8

// The kinds of column.
const (
	// Zero is a binary that is always 0. It stands in no row.
	Zero Kind = iota
	Binary
	// Total is given by an equation over binaries, like the length of a route. It stands in no row.
	Total
	// Slack takes up the excess of one row, like overtime or lateness. It stands in no row.
	Slack
	// Level is any other, like a time or a load.
	Level
)

// Term is a column with its coefficient.
type Term struct {
	Col  int32
	Coef float64
}

// Row limits a sum of binaries and levels.
type Row struct {
	Binaries, Levels []Term
	Lower, Upper     float64
	// Allowance is how far a route may miss the limits: the row's tolerance, and its rounding error.
	Allowance float64
}

// NewRow returns a row over binaries that must be kept but for rounding error.
func NewRow(lower, upper float64, terms []Term) *Row {
	r := &Row{Binaries: terms, Lower: lower, Upper: upper}
	r.Allowance = r.roundoff()
	return r
}

// roundoff returns the error of a sum that comes near the row's limits.
func (r *Row) roundoff() float64 {
	size := 0.0
	for _, t := range r.Binaries {
		if coef := math.Abs(t.Coef); coef > size {
			size = coef
		}
	}
	for side := range r.Sides {
		size = max(size, math.Abs(side.Limit))
	}
	return tolerance.Rounding * size
}

// System is a block restated: the halves of an equation are one row, and totals are written out.
type System struct {
	Kind         []Kind
	Lower, Upper []float64
	Integer      []bool
	Rows         []Row
	Totals       []Definition
	Slacks       []Excess
}

// hasBalanceRows turns away, at little cost, a block with no rows that could keep a flow.
func hasBalanceRows(m *model.Model) bool {
	equations, halves := 0, 0
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		if len(cols) < 2 || m.RowLower[i] != 0 && m.RowUpper[i] != 0 {
			continue
		}
		rising, continuous, uneven := 0, 0, false
		for k, j := range cols {
			if coefs[k] > 0 {
				rising++
			}
			if !m.Integer[j] {
				continuous++
			}
			if uneven = continuous > 1 || !presolve.Close(math.Abs(coefs[k]), math.Abs(coefs[0])); uneven {
				break
			}
		}
		switch {
		case uneven || rising == 0 || rising == len(cols):
		case m.RowLower[i] == m.RowUpper[i]:
			equations++
		case len(cols) > 2:
			halves++
		}
	}
	return equations+halves/2 >= 2
}

// newSystem returns nil for a block that plainly has no solution.
func newSystem(m *model.Model) *System {
	tight := presolve.New(m)
	if tight.Infeasible {
		return nil
	}
	s := &System{Kind: make([]Kind, m.NumCols()), Lower: tight.Lower, Upper: tight.Upper, Integer: m.Integer}
	for j, integer := range m.Integer {
		switch {
		case !integer || s.Lower[j] < 0 || s.Upper[j] > 1:
			s.Kind[j] = Level
		case s.Upper[j] == 1:
			s.Kind[j] = Binary
		}
	}
	terms := make([]Term, 0, len(m.Matrix.Index))
	take := func(i int, kind Kind) []Term {
		from := len(terms)
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			if s.Kind[j] == kind {
				terms = append(terms, Term{j, coefs[k]})
			}
		}
		return terms[from:len(terms):len(terms)]
	}
	s.Rows = make([]Row, 0, m.NumRows())
	for i := range m.NumRows() {
		row := Row{take(i, Binary), take(i, Level), m.RowLower[i], m.RowUpper[i], tight.Give(int32(i))}
		row.Allowance += row.roundoff()
		if len(row.Levels) == 1 && s.fixed(row.Levels[0].Col) {
			constant := row.Levels[0].Coef * s.Lower[row.Levels[0].Col]
			row.Levels, row.Lower, row.Upper = nil, row.Lower-constant, row.Upper-constant
		}
		if len(row.Binaries) > 0 || !holdsWithin(&row, s.Lower, s.Upper) {
			s.Rows = append(s.Rows, row)
		}
	}
	// A total may be defined by way of others.
	var sums []Row
	for more := true; more; {
		s.joinHalves()
		known := len(sums)
		sums = s.writeOutTotals(sums)
		more = len(sums) > known
	}
	for k := range s.Totals {
		s.Totals[k].Row += len(s.Rows)
	}
	s.Rows = append(s.Rows, sums...)
	s.takeOutSlacks()
	s.keepLeads()
	return s
}

func (s *System) fixed(j int32) bool { return s.Lower[j] == s.Upper[j] }

// holdsWithin reports whether a row holds with its binaries at 0 and its levels anywhere within bounds.
func holdsWithin(row *Row, lower, upper []float64) bool {
	least, most := 0.0, 0.0
	for _, t := range row.Levels {
		a, b := t.Coef*lower[t.Col], t.Coef*upper[t.Col]
		least, most = least+min(a, b), most+max(a, b)
	}
	return least >= row.Lower-presolve.Roundoff(row.Lower) && most <= row.Upper+presolve.Roundoff(row.Upper)
}

func byColumn(a, b Term) int { return cmp.Compare(a.Col, b.Col) }

func hashOf(terms []Term) uint64 {
	hash := uint64(len(terms))
	for _, t := range terms {
		hash = (hash ^ uint64(t.Col)) * 0x9e3779b97f4a7c15
		hash ^= hash >> 29
	}
	return hash
}

// joinHalves makes one row of those that are multiples of each other, and have at most one level.
func (s *System) joinHalves() {
	seen := map[uint64][]int{}
	kept := s.Rows[:0]
	for _, row := range s.Rows {
		if len(row.Levels) > 1 || len(row.Binaries) == 0 {
			kept = append(kept, row)
			continue
		}
		slices.SortFunc(row.Binaries, byColumn)
		key := hashOf(row.Binaries) + hashOf(row.Levels)
		if !slices.ContainsFunc(seen[key], func(i int) bool { return kept[i].absorb(&row) }) {
			seen[key], kept = append(seen[key], len(kept)), append(kept, row)
		}
	}
	s.Rows = kept
}

// absorb takes over the limits of other, if that is a multiple of r.
func (r *Row) absorb(other *Row) bool {
	ratio := r.Binaries[0].Coef / other.Binaries[0].Coef
	alike := func(a, b Term) bool { return a.Col == b.Col && presolve.Close(ratio*b.Coef, a.Coef) }
	if !slices.EqualFunc(r.Binaries, other.Binaries, alike) || !slices.EqualFunc(r.Levels, other.Levels, alike) {
		return false
	}
	a, b := ratio*other.Lower, ratio*other.Upper
	r.Lower, r.Upper = max(r.Lower, min(a, b)), min(r.Upper, max(a, b))
	r.Allowance = max(r.Allowance, math.Abs(ratio)*other.Allowance)
	if !math.IsInf(r.Upper, 0) && presolve.Close(r.Lower, r.Upper) {
		r.Lower = r.Upper
	}
	return true
}

// Side is one limit of a row, read as Sign × the row's sum ≤ Limit.
type Side struct{ Sign, Limit float64 }

// Sides yields the row's finite limits.
func (r *Row) Sides(yield func(Side) bool) {
	if !math.IsInf(r.Upper, 1) && !yield(Side{1, r.Upper}) {
		return
	}
	if !math.IsInf(r.Lower, -1) {
		yield(Side{-1, -r.Lower})
	}
}

// room returns what a side leaves when each binary is at the value that suits it best.
func (r *Row) room(side Side) float64 {
	room := side.Limit
	for _, t := range r.Binaries {
		room -= min(0, side.Sign*t.Coef)
	}
	return room
}
