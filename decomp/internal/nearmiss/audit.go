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
		if truth, _ := oracle.Solve(ctx, m, solver.Options{Threads: 1}); cutsOff(m, claim.Bound, truth.Values) {
			faults = append(faults, fmt.Sprintf("the bound %v of %s cuts off a solution of cost %v in\n%s", claim.Bound, claim.Solver, truth.Objective, Text(m)))
		}
	}
	return faults
}

func problemOf(claim audit.Claim) *model.Model {
	claim.Rules.Cost = claim.Model.Cost
	m := pricertest.Requested(claim.Model, claim.Rules)
	m.Constant = claim.Model.Constant
	for j, value := range claim.Held {
		m.ColLower[j], m.ColUpper[j] = max(m.ColLower[j], value), min(m.ColUpper[j], value)
	}
	return m
}

// cutsOff reports whether a bound is past a solution, by more than the solution can gain from the tolerances.
func cutsOff(m *model.Model, bound float64, solution []float64) bool {
	if solution == nil {
		return false
	}
	objective := m.Objective(solution)
	slack := tolerance.Margin(10*tolerance.Objective, objective)
	for j, cost := range m.Cost {
		slack += 10 * math.Abs(cost) * tolerance.At(solution[j])
	}
	return numerics.Sense(m)*(bound-objective) > slack
}
