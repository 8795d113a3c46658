package subproblems

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Outline is what the master needs to know of a part.
type Outline struct {
	// Floor is the least cost that the part's column bounds allow.
	Floor   float64
	Integer bool
	// Sees lists the master's columns in its rows. The value of each counts the rows that raising it loosens, less those that it tightens.
	Sees Vector
}

// Outliner outlines parts, for a master of some width.
type Outliner struct {
	// after has each master column's place in the outline at hand, plus one.
	after []int32
}

// NewOutliner takes the number of the master's columns.
func NewOutliner(width int) Outliner { return Outliner{make([]int32, width)} }

// Of outlines a piece of m. place gives a column's position in the master, or -1.
func (o Outliner) Of(m *model.Model, piece Piece, place func(j int32) int32) Outline {
	var floor tolerance.DualBound
	for _, j := range piece.Cols {
		floor.Add(m.Cost[j], 0, m.ColLower[j], m.ColUpper[j], 0)
	}
	var sees Vector
	for _, i := range piece.Rows {
		side := 0.0
		if !math.IsInf(m.RowLower[i], 0) {
			side++
		}
		if !math.IsInf(m.RowUpper[i], 0) {
			side--
		}
		cols, coefs := m.Matrix.Line(int(i))
		for at, j := range cols {
			if k := place(j); k >= 0 {
				if o.after[k] == 0 {
					sees.add(k, 0)
					o.after[k] = int32(len(sees.Index))
				}
				sees.Value[o.after[k]-1] += side * math.Copysign(1, coefs[at])
			}
		}
	}
	for _, k := range sees.Index {
		o.after[k] = 0
	}
	return Outline{floor.Limit(), piece.HasIntegers(m), sees}
}

// Prepared returns m's columns and rows, with bounds of its own that suit the methods, and with its costs multiplied by a factor.
func Prepared(m *model.Model, factor float64) *model.Model {
	p := &model.Model{
		Cost: slices.Clone(m.Cost), ColLower: slices.Clone(m.ColLower), ColUpper: slices.Clone(m.ColUpper),
		Integer: m.Integer, RowLower: m.RowLower, RowUpper: m.RowUpper, Matrix: m.Matrix, Master: m.Master,
	}
	for j := range p.Cost {
		p.Cost[j] *= factor
		if p.Integer[j] {
			p.ColLower[j], p.ColUpper[j] = tolerance.WholeRange(p.ColLower[j], p.ColUpper[j])
		} else if lower, upper := p.ColLower[j], p.ColUpper[j]; lower > upper && lower <= upper+2*tolerance.Feasibility {
			p.ColLower[j], p.ColUpper[j] = (lower+upper)/2, (lower+upper)/2
		}
	}
	return p
}

// HoldForced fixes the columns of some pieces that m's rows leave one value, such as those
// of a client who is absent from a scenario. Free, they would cost many pivots.
func HoldForced(m *model.Model, pieces ...Piece) {
	if !slices.ContainsFunc(pieces, func(piece Piece) bool { return piece.HasIntegers(m) }) {
		return
	}
	implied := bounds.Of(m)
	if !implied.Propagate(m) {
		return
	}
	for _, piece := range pieces {
		for _, j := range piece.Cols {
			if lower := implied.Lower[j]; lower == implied.Upper[j] {
				m.ColLower[j], m.ColUpper[j] = lower, lower
			}
		}
	}
}
