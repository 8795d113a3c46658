package certify

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// The shares of the tolerance that a solution may use. The larger leaves room for the error of a precise solve.
const slightShare, fullShare = 0.25, 0.99

// choiceGain is how many times the objective's slack other integers must gain, to be worth leaning on the tolerance for.
const choiceGain = 10

// tolerantSearch works on a model's own numbers, in conditioned units.
type tolerantSearch struct {
	*search
	c *numerics.Conditioned
}

// withinTolerance looks for a solution that beats a proof, or settles a model that has defeated the back end. It
// solves the model as written, widened by the tolerance of its check. A solver's cuts reason exactly, and lose
// choices that are feasible only within that tolerance. And a model on that brink is ill-posed until it is widened.
// If the caller's time ends before the time allowed, the proof is unfinished, and is withdrawn.
func (e Engine) withinTolerance(caller context.Context, allowed time.Duration, c *numerics.Conditioned, options solver.Options, proof solver.Result) (solver.Result, bool) {
	if !numerics.NeedsSecondLook(c.Original, proof.Status != solver.Optimal) || dualsAreSmall(c, proof) {
		return proof, false
	}
	ctx, stop := work.WithTimeout(caller, allowed)
	defer stop()
	g := setting{Engine: e, accepts: func(point []float64) bool { return c.Original.Feasible(c.ToOriginal(point)) }}
	t := tolerantSearch{g.begin(withWholeBounds(c.Eased(fullShare)), solver.Options{Gap: options.Gap}), c}
	if _, trivial := Trivial(t.m); trivial {
		return proof, false
	}
	if proof.Values != nil {
		t.best.Values, t.best.Objective = c.ToModel(proof.Values), proof.Objective*c.CostFactor
		// The proof may be about simple fractions in place of the model's rounded numbers.
		t.take(t.vertex(ctx, 0, t.best.Values))
	}
	before := t.best
	gained := func() bool { return t.best.Values != nil && (before.Values == nil || -t.gain(before) > t.slack()) }
	claim := t.ask(ctx, t.m, Request{Options: t.options, Careful: true})
	if t.leanLeast(ctx, claim); !gained() && numerics.NeedsSecondLook(c.Original, false) || claim.Values == nil && t.best.Values != nil {
		// The tight tolerances may have defeated the back end, or misled it.
		second := t.ask(ctx, t.m, Request{Options: t.options, Unreduced: true})
		if t.leanLeast(ctx, second); claim.Values == nil || gained() {
			claim = second
		}
	}
	excess := t.sign() * (proof.Bound*c.CostFactor - t.best.Objective)
	if t.best.Values == nil || proof.Status == solver.Optimal && excess <= tolerance.Margin(tolerance.Objective, t.best.Objective) {
		if caller.Err() != nil && (proof.Status == solver.Optimal || proof.Status == solver.Infeasible) {
			return t.withdrawn(proof, claim.Bound/c.CostFactor), true
		}
		return proof, false
	}
	switch {
	case proof.Status == solver.Optimal && excess <= choiceGain*t.slack():
		t.tighten(t.best.Objective)
	case t.matters(t.gain(claim)):
		t.tighten(claim.Bound)
	default:
		// The bound is taken as far from the solution as it was from the claim, which only leans further.
		t.tighten(claim.Bound + t.best.Objective - claim.Objective)
	}
	result := t.result()
	if !t.integer && result.Duals != nil && solver.Gap(result.Objective, result.Bound) <= tolerance.Objective {
		result.Status = solver.Optimal
	}
	if result.Status != solver.Optimal && proof.Status == solver.Feasible {
		return proof, false
	}
	result = toOriginal(c, result)
	result.Nodes = proof.Nodes + claim.Nodes
	if options.Improved != nil && !(t.sign()*(result.Objective-proof.Objective) >= 0) {
		options.Improved(slices.Clone(result.Values))
	}
	return result, true
}

// withdrawn returns a proof's solution with no more than the bound of the widened model, which may be NaN.
func (t tolerantSearch) withdrawn(proof solver.Result, bound float64) solver.Result {
	if !(t.sign()*(bound-proof.Bound) >= 0) {
		proof.Bound = bound
	}
	if proof.Values == nil {
		proof.Status = solver.Unknown
	} else if !(solver.Gap(proof.Objective, proof.Bound) <= t.options.Gap) {
		proof.Status, proof.Duals = solver.Feasible, nil
	}
	return proof
}

// dualsAreSmall reports whether the duals of an LP show that the tolerance is worth little.
func dualsAreSmall(c *numerics.Conditioned, proof solver.Result) bool {
	if proof.Duals == nil {
		return !c.Model.HasIntegers() && proof.Status == solver.Optimal
	}
	return !duality.Matters(tolerance.Feasibility*duality.Largest(c.DualsToModel(proof.Duals)), proof.Objective*c.CostFactor, duality.Largest(c.Model.Cost))
}

// matters reports whether a gain is one that the tolerance gives only an ill-posed model.
func (t tolerantSearch) matters(gain float64) bool {
	return t.best.Values == nil || duality.Matters(gain, t.best.Objective, duality.Largest(t.m.Cost))
}

// leanLeast takes the claim's integers, with no more of the tolerance than a real gain needs.
func (t tolerantSearch) leanLeast(ctx context.Context, claim solver.Result) {
	if claim.Values == nil {
		return
	}
	t.take(t.vertex(ctx, 0, claim.Values))
	for _, share := range []float64{slightShare, fullShare} {
		worthwhile := choiceGain*t.slack() + tolerance.Feasibility
		if !(t.gain(claim) > worthwhile) {
			return
		}
		vertex := t.vertex(ctx, share, claim.Values)
		// A small gain that the best integers so far make by leaning as far is no gain, and nor is a refund.
		if gain := t.gain(vertex); gain > worthwhile && (t.matters(gain) || gain-max(t.refund(vertex.Values), t.gain(t.vertex(ctx, share, t.best.Values))) > worthwhile) {
			t.take(vertex)
		}
	}
}

// refund returns the cost of the amounts by which a point passes its bounds.
func (t tolerantSearch) refund(point []float64) (sum float64) {
	exact := t.eased(0)
	for j, value := range point {
		sum += math.Abs(exact.Cost[j]) * max(exact.ColLower[j]-value, value-exact.ColUpper[j], 0)
	}
	return sum
}

// gain returns by how much a result is better than the best: +Inf if there is none yet, and 0 for a result with no solution.
func (t tolerantSearch) gain(result solver.Result) float64 {
	switch {
	case result.Values == nil:
		return 0
	case t.best.Values == nil:
		return math.Inf(1)
	}
	return t.sign() * (t.best.Objective - result.Objective)
}

func (t tolerantSearch) take(vertex solver.Result) {
	if vertex.Status != solver.Optimal {
		return
	}
	if _, better := t.keep(vertex.Values); better && !t.integer {
		t.best.Duals = vertex.Duals
	}
}

func (t tolerantSearch) eased(share float64) *model.Model { return withWholeBounds(t.c.Eased(share)) }

// vertex solves the eased model with the integers of a point.
func (t tolerantSearch) vertex(ctx context.Context, share float64, point []float64) solver.Result {
	return t.ask(ctx, numerics.WithIntegersFixed(t.eased(share), point), Request{Precise: true})
}

// ask returns the back end's claim with its objective, or no solution if it fails.
func (t tolerantSearch) ask(ctx context.Context, m *model.Model, request Request) solver.Result {
	claim, err := t.Backend(ctx, m, request)
	if err != nil || claim.Values == nil {
		return solver.NoSolution(solver.Unknown)
	}
	if claim.Objective = m.Objective(claim.Values); claim.Status == solver.Optimal && !m.HasIntegers() {
		claim.Bound = claim.Objective
	}
	return claim
}
