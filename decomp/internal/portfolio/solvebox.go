package portfolio

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/solver"
)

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
	work.Add(ctx, 20*len(r.model.Matrix.Index))
	sub := reduced.NewSubmodel(r.model, r.ledger.Sign, box)
	if err := memory.Check("the MIP solver's part", memory.PerSolverNonzero*float64(len(sub.Model.Matrix.Index))); err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	best, _ := r.best()
	options.Start = sub.Project(best)
	options.Rival = func() []float64 {
		latest, _ := r.best()
		return sub.Project(latest)
	}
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
