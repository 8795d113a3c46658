package certify

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// checkOptimal takes the claimed optimum of an LP, which is feasible, if its duals
// prove it. If not it solves again, with costs so large that the solver sees what it missed.
func (s *search) checkOptimal(ctx context.Context, claim solver.Result) (solver.Result, error) {
	const visible, largestCost = 1e-3, 1e14
	values := numerics.Cleaned(s.m, claim.Values)
	objective := s.m.Objective(values)
	short, proven := numerics.Shortfall{}, true
	if claim.Duals != nil {
		short, proven = numerics.CheckOptimal(s.m, values, claim.Duals, s.dualError())
	}
	if proven {
		return solver.Result{Status: solver.Optimal, Objective: objective, Bound: objective, Values: values, Duals: claim.Duals}, nil
	}
	s.best.Bound = math.NaN()
	factor := min(visible/math.Abs(short.Price), largestCost/max(slices.Max(s.m.Cost), -slices.Min(s.m.Cost)))
	if s.lifted || factor < 2 {
		return s.result(), s.trouble("its duals leave open whether moving %s would gain", short.Name)
	}
	factor = math.Ldexp(1, math.Ilogb(factor))
	again := s.setting
	again.lifted = true
	result, err := again.solve(ctx, withCostsTimes(s.m, factor), solver.Options{Threads: s.options.Threads, Start: values, Improved: s.options.Improved})
	result.Objective, result.Bound = result.Objective/factor, result.Bound/factor
	for i := range result.Duals {
		result.Duals[i] /= factor
	}
	return result, err
}

// dualError is the share of its terms by which a reduced cost may be off. Some programs write their duals with seven digits.
func (s *search) dualError() float64 {
	if s.Precise {
		return tolerance.Precise
	}
	return tolerance.Feasibility
}

// hugeBound returns an error for the first finite bound that solvers take as
// infinite. A loose one, such as x <= 1e30, counts only if loose is set.
func hugeBound(m *model.Model, loose bool) error {
	for _, kind := range []struct {
		lower, upper []float64
		name         func(int) string
	}{{m.ColLower, m.ColUpper, m.ColName}, {m.RowLower, m.RowUpper, m.RowName}} {
		for i := range kind.lower {
			for side, bound := range [...]float64{kind.lower[i], kind.upper[i]} {
				if math.Abs(bound) >= portable.Infinity && !math.IsInf(bound, 0) && (loose || (bound > 0) == (side == 0)) {
					return fmt.Errorf("%s has the bound %g, and solvers take one from %g as infinite; use larger units", kind.name(i), bound, portable.Infinity)
				}
			}
		}
	}
	return nil
}

// improvesWithoutEnd checks a direction against the coefficients that a solver may have dropped.
func improvesWithoutEnd(m *model.Model, direction []float64) bool {
	// drift is the share of its terms by which a solver's ray may move a row.
	const drift = 1e-4
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		change, size := 0.0, 0.0
		for k, j := range cols {
			if math.Abs(direction[j]) > tolerance.Noise {
				change += coefs[k] * direction[j]
				size += math.Abs(coefs[k] * direction[j])
			}
		}
		if change > drift*size && !math.IsInf(m.RowUpper[i], 0) || change < -drift*size && !math.IsInf(m.RowLower[i], 0) {
			return false
		}
	}
	gain := 0.0
	for j, step := range direction {
		gain -= numerics.Sense(m) * m.Cost[j] * step
	}
	return gain > 0
}
