package model

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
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
// big-M row cannot hide behind the tolerance. A row or a bound may be off by 1e-6,
// plus 1e-14 of the size of its terms for rounding error. If a row's coefficients
// are all below 1e-3, that 1e-6 is multiplied by the largest of them.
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
	if m.Integer[j] {
		nearest := math.RoundToEven(value)
		if math.Abs(value-nearest) > tolerance.Integrality {
			return Violation{IntegralityViolation, j, value, nearest}, true
		}
		value = nearest
	}
	limit, broken := brokenLimit(value, m.ColLower[j], m.ColUpper[j], tolerance.At(value))
	return Violation{BoundViolation, j, value, limit}, broken
}

func (m *Model) checkRow(i int, point []float64) (Violation, bool) {
	cols, coefs := m.Matrix.Line(i)
	var sum tolerance.Sum
	for k, j := range cols {
		value := point[j]
		if value == 0 {
			continue
		}
		if nearest := math.RoundToEven(value); m.Integer[j] && math.Abs(value-nearest) <= tolerance.Integrality {
			value = nearest
		} else if lower, upper := m.ColLower[j], m.ColUpper[j]; (value < lower || value > upper) && tolerance.Within(value, lower, upper) {
			room := tolerance.Overshoot(coefs[k]) + tolerance.Rounding*math.Abs(value)
			value = min(max(value, lower-room), upper+room)
		}
		sum.Add(coefs[k] * value)
	}
	activity, largest := sum.Value(), 0.0
	if math.IsInf(sum.Magnitude, 1) && isFinite(min(math.Abs(m.RowLower[i]), math.Abs(m.RowUpper[i]))) {
		// A sum that overflows says nothing, and its tolerance would have no end.
		if isFinite(m.RowUpper[i]) {
			return Violation{RowViolation, i, math.MaxFloat64, m.RowUpper[i]}, true
		}
		return Violation{RowViolation, i, -math.MaxFloat64, m.RowLower[i]}, true
	}
	if m.RowLower[i] <= activity && activity <= m.RowUpper[i] {
		return Violation{}, false
	}
	for _, coef := range coefs {
		largest = max(largest, math.Abs(coef))
	}
	limit, broken := brokenLimit(activity, m.RowLower[i], m.RowUpper[i], tolerance.Row(largest, sum.Magnitude))
	return Violation{RowViolation, i, activity, limit}, broken
}

func brokenLimit(value, lower, upper, slack float64) (float64, bool) {
	if value < lower-slack {
		return lower, true
	}
	return upper, value > upper+slack
}
