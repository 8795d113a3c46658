package simplex

import (
	"context"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// mostRows is where a general solver's sparser arithmetic outweighs its cost of setting up.
const mostRows = 6000

// Backed is an LP that leaves to a general solver what it fails on. If it fails
// again and again, or has too many rows, it retires in favour of a session there.
type Backed struct {
	*LP
	general duality.General
	// failures rises with each one, and falls with each success.
	failures int
	retired  bool
}

// Back returns lp with a general solver behind it, retired from the start if asked.
func Back(lp *LP, general solver.Solver, retired bool) *Backed {
	return &Backed{LP: lp, general: duality.General{Solver: general}, retired: retired}
}

// Retired reports whether every solve goes to the general solver.
func (b *Backed) Retired() bool { return b.retired || b.m > mostRows }

// Solve ignores the options. The result's slices hold until the next call. From the
// general solver, an Optimal result may have a Bound far below its Objective.
func (b *Backed) Solve(ctx context.Context, _ solver.Options) (solver.Result, error) {
	defer b.countProofs()
	return b.prover.Tolerantly(b.view(), func() (solver.Result, error) { return b.solveEither(ctx) })
}

func (b *Backed) solveEither(ctx context.Context) (solver.Result, error) {
	const perFailure, mostFailures = 20, 50
	if b.retired = b.Retired(); !b.retired {
		if result := b.solve(ctx); result.Status != solver.Unknown || ctx.Err() != nil {
			b.failures = max(b.failures-1, 0)
			return result, nil
		}
		b.failures += perFailure
		b.retired = b.failures > mostFailures
		defer b.Close()
	}
	b.Work += 100*len(b.matrix.Rows.Index) + 100_000
	return b.general.Solve(ctx, b.view(), b.Prices())
}

// SetCosts copies the cost of every column.
func (b *Backed) SetCosts(cost []float64) {
	b.LP.SetCosts(cost)
	b.general.Edit(func(s solver.Session) { s.SetCosts(cost) })
}

// AddRows appends one row per line of entries.
func (b *Backed) AddRows(lower, upper []float64, entries *model.Sparse) {
	b.LP.AddRows(lower, upper, entries)
	b.general.Edit(func(s solver.Session) { s.AddRows(lower, upper, entries) })
}

// DeleteRows removes rows, given in rising order; later rows move up.
func (b *Backed) DeleteRows(rows []int32) {
	b.LP.DeleteRows(rows)
	b.general.Edit(func(s solver.Session) { s.DeleteRows(rows) })
}

// Close frees what the general solver holds. It may be called on nil.
func (b *Backed) Close() {
	if b != nil {
		b.general.Close()
	}
}
