package portfolio

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/solver"
)

const (
	// A MIP solver is quick to give something up to smallReduced columns, and slow beyond largeReduced.
	smallReduced, largeReduced = 10_000, 50_000
	// headStart is how long our own search runs alone where it can do without the MIP solver.
	headStart = time.Second
)

// finishByMIP is the task that gives the MIP solver all that reduced costs have
// not fixed. It can finish any model, so its end is the end of the run.
func (r *run) finishByMIP(ctx context.Context, task *share.Task, _ int) error {
	whole, began, tried := r.whole, time.Now(), false
	r.delayMIP(ctx, whole)
	for wait := 50 * time.Millisecond; ctx.Err() == nil; wait = min(2*wait, 2*time.Second) {
		if r.native && !math.IsInf(r.ledger.Objective(), 1) {
			task.Weight = 0.5
		}
		if task.Start(); ctx.Err() != nil {
			break
		}
		box, target := r.reducedBox(whole)
		finished, err := false, error(nil)
		if r.worthMIP(box.Free(), time.Since(began)) {
			try, stop := ctx, context.CancelFunc(func() {})
			// Our own search may yet find a solution, and the MIP solver cannot be stopped in its first LP.
			if !tried && r.shaped && box.Free() > smallReduced && math.IsInf(r.ledger.Objective(), 1) && !r.boundTaskEnded.Load() {
				try, stop = context.WithTimeout(ctx, 3*headStart+5*r.sizeTime())
			}
			tried = true
			finished, err = r.solveReduced(try, task, whole, box, target)
			stop()
		}
		task.Stop()
		if finished || err != nil {
			r.finish()
			return err
		}
		sleep(ctx, wait)
	}
	return nil
}

// delayMIP gives the other tasks a head start, a long one if they can do without the MIP solver.
func (r *run) delayMIP(ctx context.Context, whole *reduced.Problem) {
	switch {
	case r.boundTaskEnded.Load():
	case r.native && len(whole.Cost) > largeReduced:
		sleep(ctx, headStart+r.sizeTime())
	case r.native:
		// A tiny model takes the MIP solver no time, so it need not wait long.
		sleep(ctx, min(headStart, headStart/10+400*r.sizeTime()))
	default:
		brief, stop := context.WithTimeout(ctx, headStart/10)
		defer stop()
		r.board.await(brief)
	}
}

// worthMIP reports whether the MIP solver should have a problem of so many
// columns now. It cannot be paused in its first LP, which on a large one takes long.
func (r *run) worthMIP(columns int, waited time.Duration) bool {
	const narrowGap, longWait = 0.03, 30 * time.Second
	g, objective, patience := r.board.latest.Load(), r.ledger.Objective(), headStart/2
	if r.shaped {
		patience = 2 * headStart
	}
	switch share := float64(columns) / float64(max(r.model.NumCols(), 1)); {
	case !r.boundTaskEnded.Load() && !memory.Fits(share*memory.PerSolverNonzero*float64(len(r.model.Matrix.Index))):
		return false
	case columns <= smallReduced || r.boundTaskEnded.Load() || math.IsInf(objective, 1) && waited > patience+5*r.sizeTime():
		return true
	case columns > largeReduced:
		return g != nil && g.converged && !r.native
	}
	return !r.shaped || waited > longWait || solver.Gap(objective, r.ledger.Bound()) <= narrowGap
}

// reducedBox returns a box that holds the best solution and every solution below target.
func (r *run) reducedBox(whole *reduced.Problem) (box bounds.Box, target float64) {
	g := r.board.latest.Load()
	if g == nil {
		g = &guide{problem: whole}
	}
	best, _ := r.best()
	if g.penalties == nil || best == nil {
		box, target = g.problem.ModelBox(), g.problem.Cutoff
	} else {
		target = min(r.ledger.Target(), g.problem.Cutoff)
		box = g.penalties.Box(g.problem, r.ledger.Threshold(target))
	}
	box.Admit(best)
	return box, target
}

// solveReduced reports false if it gave up for a problem of less than half the size.
func (r *run) solveReduced(ctx context.Context, task *share.Task, whole *reduced.Problem, box bounds.Box, target float64) (bool, error) {
	ctx, restart := context.WithCancel(ctx)
	defer restart()
	size, nextLook := box.Free(), task.Used()+200*time.Millisecond
	options := solver.Options{Gap: r.ledger.Gap()}
	if r.boundTaskEnded.Load() {
		options.Threads = r.Threads
	}
	options.Progress = func(_, bound float64) {
		r.prove(task, bound, target)
		if used := task.Used(); used > nextLook {
			nextLook = used + used/4
			if smaller, _ := r.reducedBox(whole); 2*smaller.Free() < size {
				restart()
			}
		}
	}
	result, err := r.solveBox(ctx, task, box, options)
	if errors.As(err, new(memory.Shortage)) && !r.boundTaskEnded.Load() {
		return false, nil
	}
	r.prove(task, boundOf(result), target)
	return ctx.Err() == nil, err
}

// boundOf returns the bound that a minimising solve has proven.
func boundOf(result solver.Result) float64 {
	switch {
	case result.Status == solver.Infeasible:
		return math.Inf(1)
	case result.Status == solver.Unbounded || math.IsNaN(result.Bound):
		return math.Inf(-1)
	}
	return result.Bound
}

// solveBox gives the MIP solver what a box leaves of the model, from the best
// solution if that is inside, and offers each solution found.
func (r *run) solveBox(ctx context.Context, task *share.Task, box bounds.Box, options solver.Options) (solver.Result, error) {
	if ctx.Err() != nil {
		return solver.NoSolution(solver.Unknown), nil
	}
	sub := reduced.NewSubmodel(r.model, r.ledger.Sign, box)
	if err := memory.Check("the MIP solver's part", memory.PerSolverNonzero*float64(len(sub.Model.Matrix.Index))); err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	best, _ := r.best()
	options.Start = sub.Project(best)
	options.Improved = func(values []float64) { r.offer(task, sub.Lift(values)) }
	watch := options.Progress
	options.Progress = func(objective, bound float64) {
		watch(objective, bound)
		if ctx.Err() == nil {
			task.Pause()
		}
	}
	result, err := r.Picker.General.Solve(ctx, sub.Model, options)
	if err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	if result.Status == solver.Unbounded {
		r.ledger.ProveUnbounded()
	} else if result.Values != nil || result.Status == solver.Optimal {
		options.Improved(result.Values)
	}
	return result, nil
}
