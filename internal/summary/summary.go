// Package summary reduces a model or a solution to the few figures that a
// person reads, the same for the terminal, for JSON and for the HTML report.
package summary

import (
	"math"

	"github.com/vprpc/vprpc/model"
)

// Size counts a model's parts.
type Size struct {
	Rows     int `json:"rows"`
	Columns  int `json:"columns"`
	Integers int `json:"integers"`
	Nonzeros int `json:"nonzeros"`
}

// SizeOf measures m.
func SizeOf(m *model.Model) Size {
	return Size{m.NumRows(), m.NumCols(), countTrue(m.Integer), len(m.Matrix.Index)}
}

func (s Size) String() string {
	columns := Plural(s.Columns, "column")
	if s.Integers > 0 {
		columns += " (" + Count(s.Integers) + " integer)"
	}
	return Plural(s.Rows, "row") + ", " + columns + ", " + Plural(s.Nonzeros, "nonzero")
}

// Range spans the magnitudes of some numbers, zeros and infinities aside. It is
// the zero value when there are none.
type Range struct {
	Least float64 `json:"least"`
	Most  float64 `json:"most"`
}

func (r *Range) add(values []float64) {
	for _, v := range values {
		if v = math.Abs(v); v != 0 && !math.IsInf(v, 0) {
			if r.Least == 0 || v < r.Least {
				r.Least = v
			}
			r.Most = max(r.Most, v)
		}
	}
}

func (r Range) String() string {
	switch {
	case r.Most == 0:
		return "-"
	case r.Least == r.Most:
		return Short(r.Most)
	}
	return Short(r.Least) + " to " + Short(r.Most)
}

// Ranges are the magnitudes that decide whether a model is well scaled.
type Ranges struct {
	Matrix     Range `json:"matrix"`
	Objective  Range `json:"objective"`
	RightSides Range `json:"right_sides"`
	Bounds     Range `json:"bounds"`
}

// RangesOf measures m.
func RangesOf(m *model.Model) Ranges {
	var r Ranges
	r.Matrix.add(m.Matrix.Value)
	r.Objective.add(m.Cost)
	r.RightSides.add(m.RowLower)
	r.RightSides.add(m.RowUpper)
	r.Bounds.add(m.ColLower)
	r.Bounds.add(m.ColUpper)
	return r
}

func countTrue(flags []bool) int {
	n := 0
	for _, set := range flags {
		if set {
			n++
		}
	}
	return n
}
