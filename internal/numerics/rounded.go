package numerics

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// LooksRounded reports whether a row with a continuous column, or such a column's bound, has a
// number like 0.3333333 or 1.00000002. Choices of integers may then be feasible only within the tolerance.
func LooksRounded(m *model.Model) bool {
	for j, integer := range m.Integer {
		if !integer && (nearlySimple(m.ColLower[j]) || nearlySimple(m.ColUpper[j])) {
			return true
		}
	}
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		if slices.ContainsFunc(cols, func(j int32) bool { return !m.Integer[j] }) &&
			(nearlySimple(m.RowLower[i]) || nearlySimple(m.RowUpper[i]) || slices.ContainsFunc(coefs, nearlySimple)) {
			return true
		}
	}
	return false
}

// nearlySimple reports whether a value misses a fraction of small denominator, by less than the tolerance.
func nearlySimple(value float64) bool {
	const mostDenominator = 12
	for denominator := 1.0; denominator <= mostDenominator; denominator++ {
		if miss := math.Abs(value - math.Round(value*denominator)/denominator); !(miss > tolerance.Feasibility) {
			return miss > tolerance.Noise*(1+math.Abs(value))
		}
	}
	return false
}
