package numerics

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// WithoutConstants returns m with each fixed column moved into the limits of its
// rows and out of its block, so that it neither makes a block nor ties two.
// A kept equation over one column fixes it too. Columns and rows keep their numbers.
func WithoutConstants(m *model.Model) *model.Model {
	lower, upper := fixByEquations(m)
	fixed := func(j int32) bool { return lower[j] == upper[j] && (!m.Integer[j] || lower[j] == math.Floor(lower[j])) }
	found := false
	for j := 0; j < len(lower) && !found; j++ {
		found = fixed(int32(j))
	}
	if !found {
		return m
	}
	folded := *m
	folded.ColLower, folded.ColUpper, folded.Block = lower, upper, slices.Clone(m.Block)
	folded.RowLower, folded.RowUpper = slices.Clone(m.RowLower), slices.Clone(m.RowUpper)
	for j := range folded.Block {
		if fixed(int32(j)) {
			folded.Block[j] = model.NoBlock
		}
	}
	size := len(m.Matrix.Index)
	a := model.Sparse{Start: make([]int, 1, m.NumRows()+1), Index: make([]int32, 0, size), Value: make([]float64, 0, size)}
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		var constant tolerance.Sum
		for k, j := range cols {
			if fixed(j) {
				constant.Add(coefs[k] * lower[j])
			} else {
				a.Index, a.Value = append(a.Index, j), append(a.Value, coefs[k])
			}
		}
		a.Start = append(a.Start, len(a.Index))
		folded.RowLower[i], folded.RowUpper[i] = less(m.RowLower[i], constant), less(m.RowUpper[i], constant)
	}
	folded.Matrix = a
	// A row may have lost its last continuous column.
	return openWithoutConstants(Widen(&folded), fixed)
}

// less subtracts, and returns 0 for a difference that is only rounding error.
func less(limit float64, terms tolerance.Sum) float64 {
	if rest := limit - terms.Value(); math.Abs(rest) > tolerance.Rounding/2*terms.Magnitude {
		return rest
	}
	return 0
}

// fixByEquations returns m's column bounds, closed where a kept equation holds one column alone.
func fixByEquations(m *model.Model) (lower, upper []float64) {
	lower, upper = m.ColLower, m.ColUpper
	copied := false
	for i, limit := range m.RowLower {
		if limit != m.RowUpper[i] || m.Dualized != nil && m.Dualized[i] {
			continue
		}
		cols, coefs := m.Matrix.Line(i)
		if len(cols) != 1 {
			continue
		}
		j, value := cols[0], limit/coefs[0]+0
		if value < lower[j] || value > upper[j] || m.Integer[j] && value != math.Floor(value) {
			continue
		}
		if !copied {
			lower, upper, copied = slices.Clone(lower), slices.Clone(upper), true
		}
		lower[j], upper[j] = value, value
	}
	return lower, upper
}
