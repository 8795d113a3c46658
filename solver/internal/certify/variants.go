package certify

import (
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Trivial answers the models that solvers stumble on: those with crossed
// bounds or with no columns. It does not read the matrix.
func Trivial(m *model.Model) (solver.Result, bool) {
	if crossed(m.ColLower, m.ColUpper) || crossed(m.RowLower, m.RowUpper) {
		return solver.NoSolution(solver.Infeasible), true
	}
	if m.NumCols() > 0 {
		return solver.Result{}, false
	}
	for i := range m.NumRows() {
		if !tolerance.Within(0, m.RowLower[i], m.RowUpper[i]) {
			return solver.NoSolution(solver.Infeasible), true
		}
	}
	return solver.Result{Status: solver.Optimal, Objective: m.Constant, Bound: m.Constant, Values: []float64{}, Duals: make([]float64, m.NumRows())}, true
}

// crossed overlooks a crossing within the tolerance, such as 0.1+0.2 above 0.3.
func crossed(lower, upper []float64) bool {
	for i := range lower {
		if lower[i] > upper[i]+tolerance.At(upper[i]) {
			return true
		}
	}
	return false
}

// The variants below share with m whatever they do not change.

// withWholeBounds rounds the bounds of integer columns inwards, and uncrosses
// bounds that rounding error has crossed.
func withWholeBounds(m *model.Model) *model.Model {
	variant := *m
	variant.ColLower, variant.ColUpper = tidyBounds(m.ColLower, m.ColUpper, m.Integer)
	variant.RowLower, variant.RowUpper = tidyBounds(m.RowLower, m.RowUpper, nil)
	return &variant
}

func tidyBounds(lower, upper []float64, integer []bool) ([]float64, []float64) {
	copied := false
	for i := range lower {
		low, high := lower[i], upper[i]
		if integer != nil && integer[i] {
			low, high = tolerance.WholeRange(low, high)
		} else if low > high && !crossed(lower[i:i+1], upper[i:i+1]) {
			low = high
		}
		if low == lower[i] && high == upper[i] {
			continue
		}
		if !copied {
			lower, upper, copied = slices.Clone(lower), slices.Clone(upper), true
		}
		lower[i], upper[i] = low, high
	}
	return lower, upper
}

func withCostsTimes(m *model.Model, factor float64) *model.Model {
	variant := *m
	variant.Cost, variant.Constant = slices.Clone(m.Cost), factor*m.Constant
	for j := range variant.Cost {
		variant.Cost[j] *= factor
	}
	return &variant
}

func withoutCosts(m *model.Model) *model.Model {
	variant := *m
	variant.Cost, variant.Constant = make([]float64, m.NumCols()), 0
	return &variant
}

// recessionCone returns the LP of the directions, within the unit box, in
// which a solution of m can move without end.
func recessionCone(m *model.Model) *model.Model {
	homogeneous := func(bounds []float64, reach float64) []float64 {
		result := make([]float64, len(bounds))
		for i, bound := range bounds {
			if math.IsInf(bound, 0) {
				result[i] = math.Copysign(reach, bound)
			}
		}
		return result
	}
	variant := numerics.Relaxation(m)
	variant.Constant = 0
	variant.ColLower, variant.ColUpper = homogeneous(m.ColLower, 1), homogeneous(m.ColUpper, 1)
	variant.RowLower, variant.RowUpper = homogeneous(m.RowLower, math.Inf(1)), homogeneous(m.RowUpper, math.Inf(1))
	return variant
}

func hasCosts(m *model.Model) bool {
	return slices.ContainsFunc(m.Cost, func(cost float64) bool { return cost != 0 })
}

// CostIsBounded reports whether the columns' own bounds already bound the objective.
func CostIsBounded(m *model.Model) bool {
	for j, cost := range m.Cost {
		cost *= numerics.Sense(m)
		if cost > 0 && m.ColLower[j] <= -portable.Infinity || cost < 0 && m.ColUpper[j] >= portable.Infinity {
			return false
		}
	}
	return true
}

func worstViolation(m *model.Model, values []float64) string {
	violations := m.Violations(numerics.Cleaned(m, values))
	if len(violations) == 0 {
		return "a row in the model's own units"
	}
	worst := violations[0]
	if worst.Kind == model.RowViolation {
		return fmt.Sprintf("%s by %.3g", m.RowName(worst.Index), worst.Amount())
	}
	return fmt.Sprintf("a bound of %s by %.3g", m.ColName(worst.Index), worst.Amount())
}
