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
	defer r.rootLP.CompareAndSwap(nil, &rootLP{bound: math.Inf(-1)})
	converged := func() bool {
		g := r.board.latest.Load()
		return r.shaped && (g != nil && g.converged || solver.Gap(r.ledger.Objective(), r.ledger.Bound()) < narrowGap)
	}
	if r.shaped {
		// Quick blocks mostly pass the LP's bound sooner, and the LP then tells nothing.
		r.awaitConvergence(ctx, headStart/2+5*r.sizeTime())
		for !converged() && len(r.model.Matrix.Index) > smallLP && r.dualIsQuick() && work.Sleep(ctx, headStart/20) {
		}
		if converged() {
			return nil
		}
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
	solving, stop := context.WithCancel(ctx)
	defer stop()
	// A failure shows on the reduced problem too.
	result, _ := session.Solve(solving, solver.Options{Relax: true, Progress: func(_, _ float64) {
		if task.Pause(); converged() {
			stop()
		}
	}})
	if result.Duals != nil {
		r.prove(task, new(duality.Prices).Relaxation(r.model, result), math.Inf(1))
		r.rootLP.Store(&rootLP{r.ledger.Sign * result.Objective, result.Duals, task.Used()})
		r.roundLP(ctx, task, result.Values)
	}
	return nil
}

// dualIsQuick reports whether the bundle method is still likely to beat a large LP.
func (r *run) dualIsQuick() bool {
	const slowStep, manySteps = 40 * time.Millisecond, 500
	g := r.board.latest.Load()
	return g != nil && g.stepTime < slowStep && g.steps < manySteps && !r.boundTaskEnded.Load()
}

// roundLP has the MIP solver round an LP solution up or down (RENS). If that takes long it rounds more itself.
func (r *run) roundLP(ctx context.Context, task *share.Task, values []float64) {
	limit := max(task.Used()/2, headStart/4)
	for _, nearly := range []float64{0, 0.1, 0.3} {
		box := r.roundingOf(values, nearly)
		if !box.Propagate(r.model) {
			return
		}
		if result, err := r.solveBriefly(ctx, task, box, limit); err != nil || result.Status != solver.Unknown {
			return
		}
	}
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
