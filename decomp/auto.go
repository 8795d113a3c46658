package decomp

import (
	"context"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/split"
	"github.com/vprpc/vprpc/solver"
)

// runAuto solves the model whole.
func runAuto(ctx context.Context, structure *split.Structure, account *ledger.Ledger, options Options) error {
	result, err := options.Solver.Solve(ctx, structure.Model, solver.Options{Gap: options.Gap, Threads: options.Threads})
	account.Offer(result.Values)
	account.RaiseBound(account.Sign * result.Bound)
	switch result.Status {
	case solver.Infeasible:
		account.ProveInfeasible()
	case solver.Unbounded:
		account.ProveUnbounded()
	}
	return err
}
