package portfolio

import (
	"context"
	"math"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// ascent drives the bundle method on one problem, which it narrows as the gap shrinks.
type ascent struct {
	*run
	task    *share.Task
	each    pricing.Loop
	dual    *bundle.Dual
	pricers *reduced.Pricers
	// parent, if set, holds the idle pricers of a wider problem.
	parent *reduced.Pricers
	worst  float64
	pace   pace
	// root is set when the problem holds every solution worth finding, and so guides the other tasks.
	root bool
	// partial is set when the problem is only a neighbourhood, so its bounds say nothing of the model.
	partial bool
	steps   int
	// bound is the best that was proven on the problem.
	bound float64
	// unproven is how far the last exact evaluation fell short of the estimate, for lack of time.
	unproven  float64
	penalties *bundle.Penalties
	// probedGap is the open gap when narrowing was last tried, and settledGap that when the root last converged.
	probedGap, settledGap float64
	// priced says that the multipliers which the run reports are final.
	priced bool
	// sawLP says that the root LP's duals have been considered.
	sawLP bool
	// pooled is the value of the last best solution that went into the pools.
	pooled float64
}

// adopt moves to another dual. The ascent owns the pricers until the next, or until close.
func (a *ascent) adopt(dual *bundle.Dual, pricers *reduced.Pricers) {
	a.close()
	dual.Each = a.each
	pricers.Spread(a.Spread)
	a.dual, a.pricers, a.worst, a.penalties = dual, pricers, dual.Problem().Worst(), nil
}

func (a *ascent) close() {
	if a.pricers != nil {
		a.pricers.Close()
	}
}

// target returns the bound at which the problem holds nothing more of use.
func (a *ascent) target() float64 { return min(a.dual.Problem().Cutoff, a.ledger.Target()) }

func (a *ascent) over(ctx context.Context) bool {
	return ctx.Err() != nil || a.bound >= a.ledger.Threshold(a.target())
}

// record takes in the bound and the solutions of the last evaluation.
func (a *ascent) record(bound float64) {
	if bound > a.worst+tolerance.Margin(tolerance.Feasibility, a.worst) {
		bound = math.Inf(1)
	}
	a.bound = max(a.bound, bound)
	a.offer(a.task, a.dual.Feasible())
	a.claim(a.bound, a.dual.Problem().Cutoff)
}

// claim passes on a bound that was proven among the solutions below cutoff.
func (a *ascent) claim(bound, cutoff float64) {
	if !a.partial {
		a.prove(a.task, bound, cutoff)
	}
}

func (a *ascent) evaluate(ctx context.Context, mode bundle.Mode) error {
	before := a.task.Used()
	bound, err := a.dual.Evaluate(ctx, mode)
	a.pace.note(mode, a.task.Used()-before, a.dual.Estimate())
	a.record(bound)
	if a.unproven = 0; mode == bundle.Exact && !math.IsInf(bound, 0) && a.pricers.CutShort() {
		a.unproven = a.dual.Estimate() - bound
	}
	return err
}

// step makes one iteration, and reports whether it gave new rows a multiplier.
func (a *ascent) step(ctx context.Context) (bool, error) {
	a.poolBest()
	activated := a.dual.Activate()
	mode, before := a.pace.next(), a.task.Used()
	bound, err := a.dual.Step(ctx, mode)
	a.pace.note(mode, a.task.Used()-before, a.dual.Estimate())
	a.record(bound)
	if err == nil && mode == bundle.Guessed && a.pace.proofDue(ctx, a.dual.Estimate(), a.openGap(a.bound)) {
		last := a.pace.lastChance(ctx)
		err = a.evaluate(ctx, bundle.Exact)
		for last && err == nil && a.pricers.CutShort() && !a.over(ctx) {
			err = a.evaluate(ctx, bundle.Exact)
		}
	}
	if a.steps++; a.root {
		a.ledger.Iterate()
		a.publish(false)
	}
	return activated, err
}

// poolBest adds a new best solution to the root's pools. A point that keeps the
// linking rows stops the multipliers from overshooting.
func (a *ascent) poolBest() {
	// Until there is a solution, both values are +Inf.
	if !a.root || a.ledger.Objective() == a.pooled {
		return
	}
	best, objective := a.best()
	a.pooled = objective
	a.dual.AddPoint(best)
}

// publish posts a guide, unless the multipliers are still too raw to guide anything.
func (a *ascent) publish(converged bool) {
	const rawSteps, rawTime = 10, 300 * time.Millisecond
	if !a.root || !a.dual.Ready() {
		return
	}
	links := a.dual.Problem().Links
	// Cuts take over part of a row's price, and so does what later narrowing fixes.
	if a.priced = a.priced || a.dual.Rows().Len() > links.Len() || a.columns.priced.Load(); !a.priced {
		a.ledger.SetMultipliers(links.Origin, a.dual.Multipliers())
	}
	a.priced = a.priced || converged
	if converged || a.steps >= rawSteps || a.task.Used() > rawTime {
		g := guideOf(a.dual)
		g.penalties, g.converged = a.penalties, converged
		g.steps, g.stepTime = a.steps, a.task.Used()/time.Duration(1+a.steps)
		a.board.post(g)
	}
}

// converge steps until the bound can gain no more than the given share of the open gap.
func (a *ascent) converge(ctx context.Context, precision float64) error {
	const window = 15
	mark, markedAt, leastPromise := a.dual.Estimate(), a.steps, math.Inf(1)
	weight := a.task.Weight
	defer func() { a.task.Weight = weight }()
	for !a.over(ctx) && a.dual.Ready() {
		activated, err := a.step(ctx)
		if a.root {
			a.task.Weight = weight * a.prospect()
		}
		if err == nil {
			err = a.between(ctx)
		}
		if err != nil {
			return err
		}
		// A falling promise is progress too: the pools are filling up.
		estimate, tolerance := a.dual.Estimate(), a.tolerance(precision)
		if estimate > mark+tolerance || a.dual.Promise() < 0.7*leastPromise && leastPromise > tolerance {
			mark, markedAt, leastPromise = estimate, a.steps, a.dual.Promise()
		}
		if !activated && a.dual.Promise() <= tolerance && !a.dual.Activate() || a.steps-markedAt >= window {
			break
		}
	}
	return nil
}

// prospect scales the root's claim on the threads. It is small once slow steps can close little of the gap.
func (a *ascent) prospect() float64 {
	const fairShare, least, quickStep = 0.1, 0.1, 20 * time.Millisecond
	// Quick steps soon end the root, and the tree waits for that.
	if used := a.task.Used(); used < headStart || a.native && used < quickStep*time.Duration(a.steps) {
		return 1
	}
	return min(max(a.dual.Promise()/(fairShare*a.openGap(a.dual.Estimate())+tolerance.Objective), least), 1)
}

// between does the root's occasional work between two steps.
func (a *ascent) between(ctx context.Context) error {
	if !a.root || a.over(ctx) {
		return nil
	}
	if a.startFromLP() {
		return a.evaluate(ctx, a.pace.next())
	}
	if a.steps&(a.steps-1) == 0 {
		if err := a.tryRepair(ctx); err != nil {
			return err
		}
	}
	if a.steps%8 == 0 && a.pace.next() == bundle.Exact {
		return a.narrowIfWorthwhile(ctx)
	}
	return nil
}

// tryRepair gives the last relaxed point to the caller's own repair step.
func (a *ascent) tryRepair(ctx context.Context) error {
	relaxed := a.dual.Relaxed()
	if a.Repair == nil || relaxed == nil || ctx.Err() != nil {
		return nil
	}
	point, err := a.Repair(ctx, a.dual.Problem().Assemble(relaxed))
	if ctx.Err() != nil {
		err = nil
	}
	a.offer(a.task, point)
	return err
}

// climb converges, with rounds of cuts for as long as they raise the bound.
func (a *ascent) climb(ctx context.Context, precision float64) error {
	const coarse = 10
	for weak := 0; weak < 3; {
		before := a.dual.Estimate()
		if err := a.converge(ctx, coarse*precision); err != nil || a.over(ctx) || !a.dual.Ready() {
			return err
		}
		if weak++; a.dual.Estimate()-before > a.tolerance(precision) {
			weak = 0
		}
		cuts := a.dual.Covers()
		if len(cuts) == 0 {
			break
		}
		a.dual.AddCuts(cuts)
	}
	return a.convergeSurely(ctx, precision)
}

// convergeSurely converges until even a far longer stride gains nothing.
func (a *ascent) convergeSurely(ctx context.Context, precision float64) error {
	err := a.converge(ctx, precision)
	for before := math.Inf(-1); err == nil && a.root && !a.over(ctx) && a.dual.Estimate()-before > a.tolerance(precision); {
		before = a.dual.Estimate()
		a.dual.Lengthen()
		err = a.converge(ctx, precision)
	}
	return err
}

// tolerance returns the given share of the open gap. A gain that is small beside what cannot be proven counts for nothing.
func (a *ascent) tolerance(precision float64) float64 {
	estimate := a.dual.Estimate()
	gap := min(a.openGap(estimate), a.target()-estimate, 0.1*(1+math.Abs(estimate)))
	return max(precision*gap, a.unproven/20, tolerance.Margin(tolerance.Closed, estimate))
}

// partialAscent returns an ascent from a guide, for a part of its problem. It calls pause now and then.
func (r *run) partialAscent(task *share.Task, g *guide, pause func()) *ascent {
	each := pausing(pause)
	if r.Spread != nil {
		// A pause within a round would keep the other processes from the bound's task.
		each = pricing.Threads(1)
	}
	return &ascent{run: r, task: task, each: each, dual: g.dual, partial: true, bound: math.Inf(-1)}
}

// pausing returns a loop on one thread that calls pause now and then.
func pausing(pause func()) pricing.Loop {
	return func(count int, work func(int) error) error {
		return pricing.Each(count, 1, func(b int) error {
			if b%8 == 0 {
				pause()
			}
			return work(b)
		})
	}
}
