package duality

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Relaxation returns the bound that a solver's result for m's relaxation proves
// on m's objective, negated if m maximises. It is −Inf if the result has no duals.
func (p *Prices) Relaxation(m *model.Model, result solver.Result) float64 {
	if result.Duals == nil || result.Values == nil {
		return math.Inf(-1)
	}
	sense := 1.0
	if m.Maximize {
		sense = -1
	}
	signed := func(values []float64) []float64 {
		values = slices.Clone(values)
		for k := range values {
			values[k] *= sense
		}
		return values
	}
	lp := LP{Cost: signed(m.Cost), Lower: slices.Concat(m.ColLower, m.RowLower), Upper: slices.Concat(m.ColUpper, m.RowUpper), Rows: &m.Matrix}
	proven, _ := p.Optimum(lp, signed(result.Duals), new(General).point(lp, result.Values))
	if math.IsNaN(proven.Bound) {
		return math.Inf(-1)
	}
	return proven.Bound + sense*m.Constant
}
