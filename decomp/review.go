package decomp

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/solver"
)

// review lets the solver try briefly to beat the bound on a small model with rounded data. The methods hold
// continuous rows exactly, and so may overlook a solution that is feasible only within the tolerance.
func (d *driver) review(ctx context.Context, result *Result) {
	// Like polishing, it outlasts the time limit a little.
	const mostNonzeros, overtime = 2000, 250 * time.Millisecond
	m, infeasible := d.form.Original, result.Status == solver.Infeasible
	if len(m.Matrix.Index) > mostNonzeros || math.IsNaN(result.Bound) && !infeasible || !numerics.NeedsSecondLook(m, infeasible) {
		return
	}
	ctx, stop := await.Grace(ctx, overtime)
	defer stop()
	allowed := overtime
	if infeasible {
		// The solver's own second look comes only after its first has failed, and nobody waits for a solution.
		allowed = 20 * overtime
	} else if d.form.Odd {
		// The tolerance grows with such numbers, and so is likelier to decide.
		allowed = 8 * overtime
	}
	ctx, cancel := work.WithTimeout(ctx, allowed)
	defer cancel()
	whole, err := d.asked.Solver.Solve(ctx, m, solver.Options{Gap: d.asked.Gap, Start: result.Values})
	excess := numerics.Sense(m) * (result.Bound - whole.Objective)
	if err != nil || whole.Values == nil || excess <= tolerance.Margin(tolerance.Objective, whole.Objective) {
		return
	}
	if excess <= 10*numerics.ObjectiveSlack(m, whole.Values) {
		whole.Status, whole.Bound = solver.Optimal, whole.Objective
	}
	result.Status, result.Values, result.Objective, result.Bound = whole.Status, whole.Values, whole.Objective, whole.Bound
	result.conclude(d.began)
	if d.asked.Improved != nil {
		d.asked.Improved(slices.Clone(whole.Values), whole.Objective)
	}
}

// correctHistory puts the final bound in place of earlier ones that the solution passes only
// thanks to the tolerance. They were right for exact rows. Any other fault stays on record.
func (d *driver) correctHistory(result *Result) {
	m, sense := d.form.Original, numerics.Sense(d.form.Original)
	passed := func(moment Progress) bool { return sense*(moment.Bound-result.Objective) > 0 }
	if !slices.ContainsFunc(result.History, passed) {
		return
	}
	slack := 10 * numerics.ObjectiveSlack(m, result.Values)
	if numerics.Leans(m, result.Values) {
		slack = math.Inf(1)
	}
	for k, moment := range result.History {
		if passed(moment) && sense*(moment.Bound-result.Objective) <= slack {
			result.History[k].Bound, result.History[k].Gap = result.Bound, solver.Gap(moment.Objective, result.Bound)
		}
	}
}
