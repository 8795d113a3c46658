package numerics

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Cleaned returns a copy of values with the integer columns rounded, and with
// no negative zero. A value that rounding error alone keeps from 0 is 0.
func Cleaned(m *model.Model, values []float64) []float64 {
	point := append(make([]float64, 0, len(values)), values...)
	Clean(m, point)
	return point
}

// Clean is [Cleaned] in place. It writes no zero again, so pages of zeros still take no memory.
func Clean(m *model.Model, point []float64) {
	for j, value := range point {
		if math.Float64bits(value) == 0 {
			continue
		}
		if m.Integer[j] {
			value = math.Round(value)
		}
		if value == 0 || math.Abs(value) < tolerance.Noise && m.ColLower[j] <= 0 && m.ColUpper[j] >= 0 {
			value = 0
		}
		point[j] = value
	}
}

// Leans reports whether a point of a model with continuous columns misses a row
// or bound by more than rounding error, and so may cost 54.999999 instead of 55.
func Leans(m *model.Model, point []float64) bool {
	if !slices.Contains(m.Integer, false) {
		return false
	}
	outside := func(value, lower, upper float64) bool {
		return max(lower-value, value-upper) > tolerance.Precise+tolerance.Noise*math.Abs(value)
	}
	for j, value := range point {
		if outside(value, m.ColLower[j], m.ColUpper[j]) {
			return true
		}
	}
	for i := range m.NumRows() {
		if outside(m.Matrix.Dot(i, point), m.RowLower[i], m.RowUpper[i]) {
			return true
		}
	}
	return slices.ContainsFunc(m.Open, func(open model.OpenIndicator) bool {
		return open.Off.Value(point) < 1 && outside(open.Form.Value(point)-open.Form.Constant, math.Inf(-1), -open.Form.Constant)
	})
}

// NeedsPolish reports whether a point [Leans], or may rest on an M that the search made up.
func NeedsPolish(m *model.Model, point []float64) bool {
	return m.Open != nil && slices.Contains(m.Integer, false) || Leans(m, point)
}

// ObjectiveSlack returns how far a solver's tolerances may move the objective at a point.
func ObjectiveSlack(m *model.Model, point []float64) float64 {
	// A solver's tolerances are absolute, so a value larger than those that scaling leaves is off by no more.
	const largest = 1 << 14
	size, terms := 0.0, math.Abs(m.Constant)
	for j, value := range point {
		size += math.Abs(m.Cost[j]) * min(max(math.Abs(value), tolerance.SmallCoefficient), largest)
		terms += math.Abs(m.Cost[j] * value)
	}
	return tolerance.Feasibility*size + tolerance.Noise*terms
}

// LogicSlack returns how much a point may gain from its functions' columns, each of which
// can miss its value by the tolerance of a few rows, even where that value is 0.
func LogicSlack(m *model.Model) float64 {
	const rows = 4
	if m.Logic == nil {
		return 0
	}
	size := 0.0
	for j := m.Logic.FirstColumn; j < m.NumCols(); j++ {
		if !m.Integer[j] {
			size += math.Abs(m.Cost[j])
		}
	}
	return rows * tolerance.Feasibility * size
}

// Relaxation returns m with no integer columns, and no open indicators. It shares all else with m.
func Relaxation(m *model.Model) *model.Model {
	variant := *m
	variant.Integer, variant.Open = make([]bool, m.NumCols()), nil
	return &variant
}

// WithIntegersFixed returns the LP that is left with m's integer columns at values, rounded.
func WithIntegersFixed(m *model.Model, values []float64) *model.Model {
	variant := Relaxation(m)
	variant.ColLower, variant.ColUpper = slices.Clone(m.ColLower), slices.Clone(m.ColUpper)
	for j, value := range values {
		if m.Integer[j] {
			variant.ColLower[j], variant.ColUpper[j] = math.Round(value), math.Round(value)
		}
	}
	variant.Open = m.Open
	return closeDecided(variant)
}
