package numerics

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Widen moves the limits of each row of integer columns out to the last activity
// that the model's check accepts. A solver that holds such rows exactly then agrees
// with the check: three items of 0.33333334 fit in 1. Whole numbers stay as they are.
func Widen(m *model.Model) *model.Model {
	e := editor{original: m}
	for i := range m.NumRows() {
		step, constant, suspect := activities(m, i)
		if !suspect {
			continue
		}
		_, coefs := m.Matrix.Line(i)
		_, largest := sizeRange(coefs)
		for _, s := range []side{{i, 1, m.RowUpper[i]}, {i, -1, -m.RowLower[i]}} {
			slack := Allowance(largest, s.limit)
			room := s.limit - s.direction*constant
			reach := room + slack
			if step > 0 {
				reach = step * math.Floor(reach/step)
			}
			if math.IsInf(s.limit, 0) || reach-room <= tolerance.Rounding*math.Abs(room) {
				continue
			}
			if k := soleSwitch(m, s, slack); k >= 0 {
				e.copy().Matrix.Value[m.Matrix.Start[i]+k] -= s.direction * (reach - room)
			} else if s.direction > 0 {
				e.copy().RowUpper[i] = reach + constant
			} else {
				e.copy().RowLower[i] = constant - reach
			}
		}
	}
	return e.result()
}

// activities returns the values that a row can take: constant plus multiples of step, or any if
// step is 0. It reports false for a row with a continuous column, or with whole numbers alone.
func activities(m *model.Model, i int) (step, constant float64, suspect bool) {
	cols, coefs := m.Matrix.Line(i)
	fractional := func(value float64) bool { return value != math.Floor(value) }
	suspect = fractional(m.RowLower[i]) || fractional(m.RowUpper[i])
	for k, j := range cols {
		if !m.Integer[j] {
			if m.ColLower[j] != m.ColUpper[j] {
				return 0, 0, false
			}
			constant += coefs[k] * m.ColLower[j]
		}
		suspect = suspect || fractional(coefs[k])
	}
	if suspect = suspect || fractional(constant); !suspect {
		return 0, 0, false
	}
	var sizes []float64
	for k, j := range cols {
		if m.Integer[j] {
			sizes = append(sizes, coefs[k])
		}
	}
	if sizes == nil {
		return 1, constant, true
	}
	return CommonStep(sizes), constant, true
}

// CommonStep returns the greatest number of which all the values are whole multiples,
// but for rounding error, or 0 if there is none above a ten-millionth of the largest.
func CommonStep(values []float64) float64 {
	const finest = 1e-7
	_, largest := sizeRange(values)
	step := 0.0
	for _, value := range values {
		for rest := math.Abs(value); rest > finest*largest; {
			step, rest = rest, math.Abs(math.Remainder(step, rest))
		}
		// Euclid's remainders gather error, which a quotient does not.
		if step > 0 {
			step = largest / math.Round(largest/step)
		}
	}
	offGrid := func(value float64) bool {
		return !(math.Abs(math.Remainder(value, step)) <= tolerance.Rounding*math.Abs(value))
	}
	if slices.ContainsFunc(values, offGrid) {
		return 0
	}
	return step
}

// soleSwitch finds the binary y of a side that reads a·x ≤ capacity × y, and returns its place
// in the row, or -1. More capacity does what a higher limit would, and keeps the row's shape.
func soleSwitch(m *model.Model, s side, slack float64) int {
	if _, oneSided := sideOf(m, s.row); !oneSided || s.limit != 0 {
		return -1
	}
	cols, coefs := m.Matrix.Line(s.row)
	found := -1
	for k, j := range cols {
		switch weight := s.direction * coefs[k]; {
		case !m.Integer[j] || m.ColLower[j] < 0:
			return -1
		case weight > slack:
		case weight < 0 && found < 0 && m.ColUpper[j] == 1:
			found = k
		default:
			return -1
		}
	}
	return found
}
