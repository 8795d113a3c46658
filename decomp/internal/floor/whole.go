package floor

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/solver"
)

// MostNonzeros is the size of model up to which the MIP solver is started unasked.
const MostNonzeros = 1_000_000

// SolveWhole gives s the model as its author wrote it, just as a plain solve would: the form that
// suits the block solvers may suit a MIP solver less. It offers each solution as a point of the
// ledger's model, and tells of the bound, as the ledger counts it, from time to time and at the end.
func SolveWhole(ctx context.Context, s solver.Solver, account *ledger.Ledger, threads int, offer func([]float64), prove func(bound float64)) error {
	written := account.Written()
	best := func() []float64 {
		point, _ := account.Best()
		return written.FromLedger(point)
	}
	progress := func(_, bound float64) {
		if math.IsNaN(bound) {
			prove(math.Inf(-1))
		} else {
			prove(account.Sign * written.CostFactor * bound)
		}
	}
	solve := func(ctx context.Context, options solver.Options) (solver.Result, error) {
		return s.Solve(ctx, written.Model, options)
	}
	if written.Begun != nil {
		solve, written.Begun = written.Begun, nil
	}
	result, err := solve(ctx, solver.Options{
		Gap: account.Gap(), Threads: threads, Start: best(), Rival: best, Progress: progress,
		Improved: func(values []float64) { offer(written.ToLedger(values)) },
	})
	switch {
	case err != nil:
	case result.Status == solver.Infeasible:
		account.ProveInfeasible()
	case result.Status == solver.Unbounded:
		account.ProveUnbounded()
	default:
		offer(written.ToLedger(result.Values))
		progress(result.Objective, result.Bound)
	}
	return err
}
