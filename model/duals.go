package model

import (
	"math"
	"slices"
)

// ReducedCosts returns each column's cost less what its rows charge at these duals, or nil if duals is.
func (m *Model) ReducedCosts(duals []float64) []float64 {
	if duals == nil {
		return nil
	}
	const cancelled = 1e-11
	costs, magnitudes := slices.Clone(m.Cost), make([]float64, m.NumCols())
	for i, dual := range duals {
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			costs[j] -= dual * coefs[k]
			magnitudes[j] += math.Abs(dual * coefs[k])
		}
	}
	for j, cost := range costs {
		// What is left of a basic column's cost is rounding.
		if math.Abs(cost) <= cancelled*magnitudes[j] {
			costs[j] = 0
		}
	}
	return costs
}
