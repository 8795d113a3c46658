package numerics

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// unround replaces numbers such as 0.33333333 and 2e-8 by the simple fractions beside them, where that moves
// no row or bound by its tolerance. Such data leave choices of integers feasible only within the tolerance,
// which a solver's presolve and cuts would lose. With the fractions they are feasible exactly.
func unround(m *model.Model) *model.Model {
	if !m.HasIntegers() {
		return m
	}
	u := unrounder{editor: editor{original: m}}
	for j, integer := range m.Integer {
		if lower, upper := m.ColLower[j], m.ColUpper[j]; !integer && (simple(lower) < lower || simple(upper) > upper) && u.coarse(int32(j)) {
			u.copy().ColLower[j], u.copy().ColUpper[j] = min(lower, simple(lower)), max(upper, simple(upper))
		}
	}
	for i := range m.NumRows() {
		if _, coefs := m.Matrix.Line(i); isRounded(m.RowLower[i]) || isRounded(m.RowUpper[i]) || slices.ContainsFunc(coefs, isRounded) {
			u.row(i)
		}
	}
	return u.result()
}

type unrounder struct {
	editor
	// weight is the largest coefficient of each column. It and the box are found when first needed.
	weight []float64
}

// coarse reports whether a column is integer, or in units in which the tolerance is a trifle.
func (u *unrounder) coarse(j int32) bool {
	const heaviest, dearest = 1e3, 1e6
	m := u.original
	if u.weight == nil {
		u.box, u.weight = impliedBox(m, math.Inf(1)), heaviestCoefficients(m)
	}
	return m.Integer[j] || u.weight[j] <= heaviest && math.Abs(m.Cost[j]) <= dearest && m.ColUpper[j]-m.ColLower[j] > tolerance.SmallCoefficient
}

func heaviestCoefficients(m *model.Model) []float64 {
	weights := make([]float64, m.NumCols())
	for k, j := range m.Matrix.Index {
		weights[j] = max(weights[j], math.Abs(m.Matrix.Value[k]))
	}
	return weights
}

// row only loosens a row whose continuous columns weigh so much elsewhere that they would magnify the change.
func (u *unrounder) row(i int) {
	m := u.original
	cols, coefs := m.Matrix.Line(i)
	if len(cols) == 0 || slices.ContainsFunc(cols, func(j int32) bool { return !u.coarse(j) }) {
		return
	}
	smallest, largest := sizeRange(coefs)
	moved, room, lever := drift(m, u.box, i), usable*tolerance.Row(largest, 0), 1.0
	for k, j := range cols {
		if !m.Integer[j] {
			lever = max(lever, u.weight[j]/math.Abs(coefs[k]))
		}
	}
	if simple(smallest) == 0 || !(moved <= room) {
		return
	}
	edited, lower, upper, freely := u.copy(), simple(m.RowLower[i]), simple(m.RowUpper[i]), moved*lever <= room
	if !freely && m.RowLower[i] == m.RowUpper[i] {
		return
	} else if !freely {
		lower, upper = min(lower, m.RowLower[i]), max(upper, m.RowUpper[i])
	}
	edited.RowLower[i], edited.RowUpper[i] = lower, upper
	s, oneSided := sideOf(m, i)
	for k, coef := range coefs {
		if freely || oneSided && m.ColLower[cols[k]] >= 0 && s.direction*(simple(coef)-coef) < 0 {
			edited.Matrix.Value[m.Matrix.Start[i]+k] = simple(coef)
		}
	}
}

// usable is the share of the tolerance that the fractions may take. The rest is for a solver's own error.
const usable = 0.9

// drift returns the most by which simple fractions would move row i against its limits, near one of them.
func drift(m *model.Model, box bounds.Box, i int) float64 {
	cols, coefs := m.Matrix.Line(i)
	var sum, share, positive, negative, limit, shift float64
	for k, j := range cols {
		low, high := coefs[k]*box.Lower[j], coefs[k]*box.Upper[j]
		positive, negative = positive+max(low, high, 0), negative-min(low, high, 0)
		if off := math.Abs(simple(coefs[k])/coefs[k] - 1); off > 0 {
			sum, share = sum+off*max(math.Abs(low), math.Abs(high)), max(share, off)
		}
	}
	for _, value := range []float64{m.RowLower[i], m.RowUpper[i]} {
		if !math.IsInf(value, 0) {
			limit, shift = max(limit, math.Abs(value)), max(shift, math.Abs(simple(value)-value))
		}
	}
	if sum == 0 {
		return shift
	}
	// In a long row, few of the terms can be large at once.
	return shift + min(sum, share*(limit+2*min(positive, negative)))
}

func isRounded(value float64) bool { return value != math.Floor(value) && simple(value) != value }

// simple returns the fraction of small denominator that a value misses by more than rounding
// error and less than the tolerance, or else the value.
func simple(value float64) float64 {
	const mostDenominator, commonDenominator, near = 12, 27720, usable * tolerance.Feasibility
	if scaled := value * commonDenominator; !(math.Abs(scaled-math.RoundToEven(scaled)) <= near*commonDenominator) {
		return value
	}
	for denominator := 1.0; denominator <= mostDenominator; denominator++ {
		fraction := math.Round(value*denominator)/denominator + 0
		if miss := math.Abs(value - fraction); miss <= near && miss > tolerance.Rounding*math.Abs(value) {
			return fraction
		} else if miss <= near {
			break
		}
	}
	return value
}
