package nearmiss

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/pricertest"
)

// Audit returns what is wrong with the claims. Only a checked solution of the
// oracle counts against a bound, so a fault of the oracle raises no alarm.
func Audit(ctx context.Context, oracle solver.Solver, claims []audit.Claim) (faults []string) {
	for _, claim := range claims {
		for _, point := range claim.Points {
			// A solver may overlook bounds that the run has derived.
			broken := slices.DeleteFunc(claim.Model.Violations(point), func(v model.Violation) bool { return v.Kind == model.BoundViolation })
			if len(broken) > 0 {
				faults = append(faults, fmt.Sprintf("a solution of %s breaks %+v in\n%s", claim.Solver, broken[0], Text(claim.Model)))
			}
		}
		if !(claim.Bound > math.Inf(-1)) {
			continue
		}
		m := problemOf(claim)
		if truth := bestChoice(ctx, oracle, m); cutsOff(m, claim.Bound, truth.Values, worthOfTolerance(m.Cost, truth.Values)) {
			faults = append(faults, fmt.Sprintf("the bound %v of %s cuts off a solution of cost %v in\n%s", claim.Bound, claim.Solver, truth.Objective, Text(m)))
		}
	}
	return faults
}

// bestChoice returns the oracle's integers at their value with exact rows, if they have one. On an ill-posed
// model the oracle leans on the tolerance on purpose, for a gain that cuts off no choice of integers.
func bestChoice(ctx context.Context, oracle solver.Solver, m *model.Model) solver.Result {
	best, _ := oracle.Solve(ctx, m, solver.Options{Threads: 1})
	if best.Values != nil && numerics.Leans(m, best.Values) {
		// A node limit spares the LP the second look, which would lean again.
		if exact, _ := oracle.Solve(ctx, numerics.WithIntegersFixed(m, best.Values), solver.Options{NodeLimit: 1}); exact.Status == solver.Optimal {
			return exact
		}
	}
	return best
}

func problemOf(claim audit.Claim) *model.Model {
	claim.Rules.Cost = claim.Model.Cost
	m := pricertest.Requested(claim.Model, claim.Rules)
	m.Constant = claim.Model.Constant
	for j, value := range claim.Held {
		m.ColLower[j], m.ColUpper[j] = max(m.ColLower[j], value), min(m.ColUpper[j], value)
	}
	return withRowsScaledBack(m)
}

// withRowsScaledBack multiplies by 1024 the rows that look scaled down, as those of large data are by about that.
// The oracle would otherwise take a thousand times the tolerance that the model as written has.
func withRowsScaledBack(m *model.Model) *model.Model {
	const factor = 1024
	m.RowLower, m.RowUpper, m.Matrix.Value = slices.Clone(m.RowLower), slices.Clone(m.RowUpper), slices.Clone(m.Matrix.Value)
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		least := math.Inf(1)
		for _, coef := range coefs {
			least = min(least, math.Abs(coef))
		}
		if least <= factor/2 || least > factor || !slices.ContainsFunc(cols, func(j int32) bool { return !m.Integer[j] }) {
			continue
		}
		m.RowLower[i], m.RowUpper[i] = factor*m.RowLower[i], factor*m.RowUpper[i]
		for k := range coefs {
			coefs[k] *= factor
		}
	}
	return m
}

// worthOfTolerance returns what a solution, which may be nil, can gain from the tolerances at some costs.
func worthOfTolerance(costs, solution []float64) (worth float64) {
	for j, value := range solution[:min(len(costs), len(solution))] {
		worth += 10 * math.Abs(costs[j]) * tolerance.At(value)
	}
	return worth
}

// cutsOff reports whether a bound is past a solution, by more than the solution may have gained from the tolerances.
func cutsOff(m *model.Model, bound float64, solution []float64, gain float64) bool {
	if solution == nil {
		return false
	}
	objective := m.Objective(solution)
	return numerics.Sense(m)*(bound-objective) > gain+tolerance.Margin(10*tolerance.Objective, objective)
}
