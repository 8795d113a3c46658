package portfolio

import (
	"context"
	"math"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/highs"
)

// An LP is left to the simplex method up to smallLP nonzeros, and not tried beyond largeLP.
const smallLP, largeLP = 50_000, 1_000_000

// rootLP is what the whole model's LP has given.
type rootLP struct {
	// bound is −Inf and duals are nil unless it was solved.
	bound float64
	duals []float64
	took  time.Duration
}

func (r *run) hasRootLP() bool {
	return len(r.model.Matrix.Index) <= largeLP && r.whole.Links.Len() > 0
}

// solveRootLP is the task that gives the dual method the LP's duals to start from. A large LP goes
// to the interior-point method, which so races the MIP solver's simplex, and can be paused.
func (r *run) solveRootLP(ctx context.Context, task *share.Task, _ int) error {
	lp := rootLP{bound: math.Inf(-1)}
	defer r.rootLP.Store(&lp)
	if r.shaped {
		// Quick blocks mostly pass the LP's bound sooner, and a small LP then tells nothing.
		r.awaitConvergence(ctx, headStart/2+5*r.sizeTime())
		if g := r.board.latest.Load(); g != nil && g.converged && g.problem.Free() <= smallReduced {
			return nil
		}
		work.Sleep(ctx, headStart/2+5*r.sizeTime()-work.Since(ctx, r.started))
	}
	general := r.Picker.General
	if tuned, is := general.(*highs.Solver); is && len(r.model.Matrix.Index) > smallLP {
		general = tuned.With("solver", "ipm").With("run_crossover", "off")
	}
	task.Start()
	defer task.Stop()
	if ctx.Err() != nil {
		return nil
	}
	session, err := solver.Open(general, r.model)
	if err != nil {
		return err
	}
	defer session.Close()
	// A failure shows on the reduced problem too.
	result, _ := session.Solve(ctx, solver.Options{Relax: true, Progress: func(_, _ float64) { task.Pause() }})
	if lp.took = task.Used(); result.Duals != nil {
		lp.bound, lp.duals = r.ledger.Sign*result.Objective, result.Duals
		r.prove(task, new(duality.Prices).Relaxation(r.model, result), math.Inf(1))
	}
	return nil
}

// awaitRootLP gives the LP a few seconds. Its duals save many steps where each needs the MIP solver.
func (a *ascent) awaitRootLP(ctx context.Context) {
	const patience = 4 * time.Second
	a.task.Stop()
	defer a.task.Start()
	for a.rootLP.Load() == nil && work.Since(ctx, a.started) < patience && work.Sleep(ctx, time.Millisecond) {
	}
}

// startFromLP moves to the LP's duals, once, if they are better than the multipliers. It reports whether it has.
func (a *ascent) startFromLP() bool {
	lp := a.rootLP.Load()
	if lp == nil || a.sawLP {
		return false
	}
	if a.sawLP = true; lp.duals == nil || a.dual.Ready() && a.dual.Estimate() >= lp.bound-a.tolerance(0.01) {
		return false
	}
	a.startAt(lp.duals)
	return true
}
