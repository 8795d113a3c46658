package eval

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// A solver's rounding errors read as 0, as in glpsol, so that x > 0 picks only what is there.
// A value that is as small because of the model's units is kept.

func isTiny(v float64) bool { return math.Abs(v) < tolerance.Precise }

func denoise(v float64) float64 { return denoiseSum(v, 1) }

// denoiseSum is denoise for a sum whose terms have sizes that add up to magnitude.
func denoiseSum(v, magnitude float64) float64 {
	if math.Abs(v) < tolerance.Precise*min(magnitude, 1) {
		return 0
	}
	return v + 0
}

// noticedColumns marks the columns whose value, however small, the objective or a row would miss.
func noticedColumns(m *model.Model, point []float64) []bool {
	noticed, objective := make([]bool, len(point)), math.Abs(m.Objective(point))
	for j, value := range point {
		cost := math.Abs(m.Cost[j] * value)
		held := m.ColLower[j] > 0 || m.ColUpper[j] < 0 || value == m.ColLower[j] || value == m.ColUpper[j]
		noticed[j] = held && cost > tolerance.SmallCoefficient*objective || !isTiny(cost) && math.Abs(value) > tolerance.Noise
	}
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			term := math.Abs(coefs[k] * point[j])
			isShareOf := func(limit float64) bool { return limit != 0 && term > tolerance.SmallCoefficient*math.Abs(limit) }
			noticed[j] = noticed[j] || term > tolerance.Feasibility || isShareOf(m.RowLower[i]) || isShareOf(m.RowUpper[i])
		}
	}
	return noticed
}

func (ev *evaluator) columnValue(j int) float64 {
	if j < 0 {
		return 0
	}
	value := snap(ev.root.model, j, ev.point[j])
	if value == 0 || isTiny(value) && !ev.noticed()[j] {
		return 0
	}
	return value
}

// sumAt returns a constant plus terms in columns, at the solution.
func (ev *evaluator) sumAt(constant float64, cols []int32, coefs []float64) float64 {
	sum, magnitude := constant, math.Abs(constant)
	for k, j := range cols {
		if value := ev.point[j]; !isTiny(value) || ev.columnValue(int(j)) != 0 {
			term := float64(coefs[k] * value)
			sum, magnitude = sum+term, magnitude+math.Abs(term)
		}
	}
	return denoiseSum(sum, magnitude)
}

// rowDual keeps a tiny dual that the size of its row's limit makes count.
func (ev *evaluator) rowDual(i int) float64 {
	if ev.duals == nil {
		return 0
	}
	m, dual := ev.root.model, ev.duals[i]
	for _, limit := range []float64{m.RowLower[i], m.RowUpper[i]} {
		if isFinite(limit) && math.Abs(dual*limit) > tolerance.SmallCoefficient {
			return dual
		}
	}
	return denoise(dual)
}
