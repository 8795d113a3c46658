// Package bounds holds a box of bounds on a model's columns, and tightens it by
// what the rows imply.
package bounds

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Box holds bounds on every column of a model.
type Box struct{ Lower, Upper []float64 }

// Of returns a copy of m's own bounds, rounded inwards on integer columns.
func Of(m *model.Model) Box {
	box := Box{m.ColLower, m.ColUpper}.Clone()
	for j, integer := range m.Integer {
		if integer {
			box.Lower[j], box.Upper[j] = tolerance.WholeRange(box.Lower[j], box.Upper[j])
		}
	}
	return box
}

// Clone returns a copy.
func (b Box) Clone() Box { return Box{slices.Clone(b.Lower), slices.Clone(b.Upper)} }

// Fix holds column j at value.
func (b Box) Fix(j int32, value float64) { b.Lower[j], b.Upper[j] = value, value }

// Free counts the columns that are not fixed.
func (b Box) Free() int {
	count := 0
	for j, lower := range b.Lower {
		if lower < b.Upper[j] {
			count++
		}
	}
	return count
}

// Bounded reports whether every column has two finite bounds.
func (b Box) Bounded() bool {
	infinite := func(bound float64) bool { return math.IsInf(bound, 0) }
	return !slices.ContainsFunc(b.Lower, infinite) && !slices.ContainsFunc(b.Upper, infinite)
}

// Admit widens the box to contain point, which may be nil.
func (b Box) Admit(point []float64) {
	for j, value := range point {
		b.Lower[j], b.Upper[j] = min(b.Lower[j], value), max(b.Upper[j], value)
	}
}

// Span is the range of a row's activity over a box. Infinite terms are counted
// apart, so that one of them can be taken out again.
type Span struct {
	least, most                 float64
	leastInfinite, mostInfinite int
	// widest is the largest range of one term.
	widest float64
}

// Span returns the range of a row's activity.
func (b Box) Span(cols []int32, coefs []float64) Span {
	var s Span
	for k, j := range cols {
		low, high := coefs[k]*b.Lower[j], coefs[k]*b.Upper[j]
		if low > high {
			low, high = high, low
		}
		if width := high - low; width > s.widest {
			s.widest = width
		}
		if low < -math.MaxFloat64 {
			s.leastInfinite++
		} else {
			s.least += low
		}
		if high > math.MaxFloat64 {
			s.mostInfinite++
		} else {
			s.most += high
		}
	}
	return s
}

// Binds reports which of a row's bounds some point of the box could break.
func (s Span) Binds(lower, upper float64) (below, above bool) {
	below = !math.IsInf(lower, -1) && (s.leastInfinite > 0 || s.least < lower-tolerance.Precise)
	above = !math.IsInf(upper, 1) && (s.mostInfinite > 0 || s.most > upper+tolerance.Precise)
	return below, above
}

// Allows reports whether some activity in the span lies within a row's bounds.
func (s Span) Allows(lower, upper float64) bool {
	return (s.leastInfinite > 0 || s.least <= upper+Slack(s.least)) && (s.mostInfinite > 0 || s.most >= lower-Slack(s.most))
}
