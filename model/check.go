package model

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

const (
	feasibilityTolerance = 1e-6
	integralityTolerance = 1e-5
	// roundingTolerance covers the floating-point error of a long sum.
	roundingTolerance = 1e-12
	// tinyCoefficient is the size below which a row's tolerance shrinks with its coefficients.
	tinyCoefficient = 1e-3
)

// ViolationKind says what a point breaks.
type ViolationKind int

// The kinds of violation.
const (
	RowViolation ViolationKind = iota
	BoundViolation
	IntegralityViolation
)

// Violation is one row, bound or integrality that a point breaks.
type Violation struct {
	Kind ViolationKind
	// Index is the row of a RowViolation, and otherwise the column.
	Index int
	// Value is the row's activity or the column's value; Limit is the nearest
	// value allowed.
	Value, Limit float64
}

// Amount returns how far the value is from its limit.
func (v Violation) Amount() float64 { return math.Abs(v.Value - v.Limit) }

// Violations lists what point breaks, worst first.
//
// An integer column within 1e-5 of an integer counts as that integer, so a
// big-M row cannot hide behind the tolerance. A row may be off by 1e-6, times
// its largest continuous term where that exceeds 1. If its coefficients are all
// below 1e-3, the largest of them takes the place of that 1.
func (m *Model) Violations(point []float64) []Violation {
	found := slices.Collect(m.violations(point))
	slices.SortStableFunc(found, func(a, b Violation) int { return cmp.Compare(b.Amount(), a.Amount()) })
	return found
}

// Feasible reports whether point has no [Model.Violations].
func (m *Model) Feasible(point []float64) bool {
	for range m.violations(point) {
		return false
	}
	return true
}

func (m *Model) violations(point []float64) iter.Seq[Violation] {
	return func(yield func(Violation) bool) {
		for j := range m.NumCols() {
			if v, broken := m.checkColumn(j, point[j]); broken && !yield(v) {
				return
			}
		}
		for i := range m.NumRows() {
			if v, broken := m.checkRow(i, point); broken && !yield(v) {
				return
			}
		}
		for _, open := range m.Open {
			if v, broken := m.checkOpen(open, point); broken && !yield(v) {
				return
			}
		}
	}
}

func (m *Model) checkColumn(j int, value float64) (Violation, bool) {
	if !isFinite(value) {
		return Violation{BoundViolation, j, value, min(max(0, m.ColLower[j]), m.ColUpper[j])}, true
	}
	tolerance := feasibilityTolerance * max(1, math.Abs(value))
	if m.Integer[j] {
		nearest := math.RoundToEven(value)
		if math.Abs(value-nearest) > integralityTolerance {
			return Violation{IntegralityViolation, j, value, nearest}, true
		}
		value, tolerance = nearest, feasibilityTolerance
	}
	limit, broken := brokenLimit(value, m.ColLower[j], m.ColUpper[j], tolerance)
	return Violation{BoundViolation, j, value, limit}, broken
}

func (m *Model) checkRow(i int, point []float64) (Violation, bool) {
	cols, coefs := m.Matrix.Line(i)
	activity, magnitude, scale := 0.0, 0.0, 0.0
	for k, j := range cols {
		value := point[j]
		if value == 0 {
			continue
		}
		if !m.Integer[j] {
			scale = max(scale, math.Abs(coefs[k]*value))
		} else if nearest := math.RoundToEven(value); math.Abs(value-nearest) <= integralityTolerance {
			value = nearest
		}
		activity += coefs[k] * value
		magnitude += math.Abs(coefs[k] * value)
	}
	if m.RowLower[i] <= activity && activity <= m.RowUpper[i] {
		return Violation{}, false
	}
	scale = max(scale, leastScale(coefs))
	limit, broken := brokenLimit(activity, m.RowLower[i], m.RowUpper[i], feasibilityTolerance*scale+roundingTolerance*magnitude)
	return Violation{RowViolation, i, activity, limit}, broken
}

// leastScale keeps a row of tiny coefficients from passing at every point.
func leastScale(coefs []float64) float64 {
	if len(coefs) > 0 {
		if largest := max(slices.Max(coefs), -slices.Min(coefs)); largest < tinyCoefficient {
			return largest
		}
	}
	return 1
}

func brokenLimit(value, lower, upper, tolerance float64) (float64, bool) {
	if value < lower-tolerance {
		return lower, true
	}
	return upper, value > upper+tolerance
}
