package portfolio

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/floor"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/solver"
)

const (
	// A MIP solver is quick to give something up to smallReduced columns, and slow beyond largeReduced.
	smallReduced, largeReduced = 10_000, 50_000
	narrowGap, wideGap         = 0.03, 0.25
	// The simplex method is taken to need at least simplexFactor times as long for a large LP as the interior-point method.
	simplexFactor = 4
	// headStart is the unit of the time that our own search has before the MIP solver joins in.
	headStart = time.Second
)

// finisher gives the MIP solver all that reduced costs have not fixed.
type finisher struct {
	*run
	task *share.Task
	race floor.Race
	// bound is the best that the MIP solver has proven.
	bound float64
	// triedWhole says that it has had the model as written.
	triedWhole bool
}

// finishByMIP is the task that can finish any model, so its end is the end of the run.
func (r *run) finishByMIP(ctx context.Context, task *share.Task, _ int) error {
	f := &finisher{run: r, task: task, bound: math.Inf(-1)}
	f.race.Guessed = r.ledger.Written().Begun != nil
	if r.shaped && !r.boundTaskEnded.Load() && !f.race.Guessed {
		// Quick blocks often end the run in less time than the MIP solver takes to load the model.
		work.Sleep(ctx, headStart/10+5*r.sizeTime())
		for r.native && solver.Gap(r.ledger.Objective(), r.ledger.Bound()) < wideGap && work.Since(ctx, r.started) < headStart/2 && work.Sleep(ctx, headStart/50) {
		}
	}
	for wait := 10 * time.Millisecond; ctx.Err() == nil; wait = min(2*wait, headStart/10+f.sizeTime()) {
		f.claimThread(ctx)
		if task.Start(); ctx.Err() != nil {
			break
		}
		box, target := f.reducedBox()
		finished, err := false, error(nil)
		if f.worthStarting(ctx, box.Free()) {
			finished, err = f.solveReduced(ctx, box, target)
		}
		task.Stop()
		if finished || err != nil {
			r.finish()
			return err
		}
		work.Sleep(ctx, wait)
	}
	return nil
}

func (f *finisher) claimThread(ctx context.Context) {
	now := floor.Standing{Elapsed: work.Since(ctx, f.started), Used: f.task.Used(), Objective: f.ledger.Objective(), Bound: f.ledger.Bound(), MIPBound: f.bound}
	now.FoundElsewhere = f.ledger.Finder().Name != f.task.Name
	if lp := f.rootLP.Load(); lp != nil {
		now.Used, now.MIPBound = now.Used+lp.took, max(now.MIPBound, lp.bound)
	}
	// Until the MIP solver has a bound, nothing says that it is behind.
	f.task.Reserved = f.race.KeepsThread(now) || math.IsInf(now.MIPBound, -1)
}

// worthStarting reports whether the MIP solver should have a problem of so many
// columns now. It cannot be paused in its first LP, which on a large one takes long.
func (f *finisher) worthStarting(ctx context.Context, columns int) bool {
	share, nonzeros := float64(columns)/float64(max(f.model.NumCols(), 1)), float64(len(f.model.Matrix.Index))
	gap, lp, g := solver.Gap(f.ledger.Objective(), f.ledger.Bound()), f.rootLP.Load(), f.board.latest.Load()
	switch {
	case f.boundTaskEnded.Load() || f.ledger.Written().Begun != nil:
		return true
	case !memory.Fits(share * memory.PerSolverNonzero * nonzeros):
		return false
	case columns <= smallReduced || !f.shaped && share*nonzeros <= largeLP:
		return true
	case f.shaped && columns > largeReduced && (lp == nil || work.Since(ctx, f.started) < simplexFactor*lp.took):
		return false
	case !(gap < wideGap) && work.Since(ctx, f.started) > headStart+5*f.sizeTime():
		return true
	case lp != nil && lp.duals != nil && f.task.Reserved:
		return true
	case columns > largeReduced:
		return g != nil && g.converged && !f.native
	}
	return !f.shaped || gap <= narrowGap
}

// reducedBox returns a box that holds the best solution and every solution below target.
func (f *finisher) reducedBox() (box bounds.Box, target float64) {
	g := f.board.latest.Load()
	if g == nil {
		g = &guide{problem: f.whole}
	}
	best, _ := f.best()
	if g.penalties == nil || best == nil {
		box, target = g.problem.ModelBox(), g.problem.Cutoff
	} else {
		target = min(f.ledger.Target(), g.problem.Cutoff)
		box = g.penalties.Box(g.problem, f.ledger.Threshold(target))
	}
	box.Admit(best)
	return box, target
}

// solveReduced reports false if it gave up for a problem of less than half the size.
func (f *finisher) solveReduced(ctx context.Context, box bounds.Box, target float64) (bool, error) {
	ctx, restart := context.WithCancel(ctx)
	defer restart()
	size, nextLook := box.Free(), f.task.Used()+200*time.Millisecond
	options := solver.Options{Gap: f.ledger.Gap()}
	if f.boundTaskEnded.Load() {
		options.Threads = f.Threads
	}
	options.Progress = func(_, bound float64) {
		f.proveWhole(bound, target)
		f.claimThread(ctx)
		if used := f.task.Used(); used > nextLook {
			nextLook = used + used/4
			if smaller, _ := f.reducedBox(); 2*smaller.Free() < size {
				restart()
			}
		}
	}
	written := f.ledger.Written()
	if written.Begun != nil || !f.triedWhole && 2*size > f.whole.Free() && memory.Fits(memory.PerSolverNonzero*float64(len(written.Model.Matrix.Index))) {
		// Should this fail, or end with no proof, the reduced problem comes next.
		f.triedWhole, target = true, math.Inf(1)
		_ = floor.SolveWhole(ctx, f.Picker.General, f.ledger, options.Threads, func(point []float64) { f.offerTrimmed(f.task, point) }, func(bound float64) {
			if options.Progress(math.NaN(), bound); ctx.Err() == nil {
				f.task.Pause()
			}
		})
		return false, nil
	}
	result, err := f.solveBox(ctx, f.task, box, options)
	if errors.As(err, new(memory.Shortage)) && !f.boundTaskEnded.Load() {
		return false, nil
	}
	if result.Status == solver.Infeasible && math.IsInf(target, 1) {
		f.ledger.ProveInfeasible()
	} else {
		f.proveWhole(boundOf(result), target)
	}
	return ctx.Err() == nil, err
}

func (f *finisher) proveWhole(bound, cutoff float64) {
	if bound = min(bound, cutoff); bound > f.bound {
		f.bound = f.ledger.RoundUp(bound)
		f.prove(f.task, bound, cutoff)
	}
}
