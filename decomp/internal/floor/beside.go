package floor

import (
	"context"
	"math"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/solver"
)

var wholeModel = ledger.Strategy{Name: "whole model"}

// Beside is the floor for a method with no scheduler of its own.
type Beside struct {
	// Busy says that the MIP solver is using one of the method's threads.
	Busy atomic.Bool

	race    Race
	account *ledger.Ledger
	began   time.Time
	waited  time.Duration
	bound   float64
}

// Solve gives the whole model to s if the method is still far from a proof after a
// head start, and passes on what that finds. It returns when ctx ends, if not before.
func (b *Beside) Solve(ctx context.Context, s solver.Solver, account *ledger.Ledger) {
	nonzeros := len(account.Written().Model.Matrix.Index)
	if nonzeros > MostNonzeros {
		return
	}
	b.account, b.began, b.bound = account, time.Now(), math.Inf(-1)
	b.race.Guessed = account.Written().Begun != nil
	b.waitWhile(ctx, func(keepsThread bool) bool {
		return !keepsThread || !b.race.Guessed && time.Since(b.began) < headStart(nonzeros, solver.Gap(account.Objective(), account.Bound()))
	})
	defer b.Busy.Store(false)
	if ctx.Err() != nil || !memory.Fits(memory.PerSolverNonzero*float64(nonzeros)) {
		return
	}
	// A failure here leaves the method to go on alone.
	_ = SolveWhole(ctx, s, account, 1, func(point []float64) { account.OfferBy(wholeModel, point) }, func(bound float64) {
		b.bound = max(b.bound, bound)
		account.RaiseBoundBy(wholeModel, bound)
		b.waitWhile(ctx, func(keepsThread bool) bool { return !keepsThread })
	})
	account.Charge(wholeModel.Name, time.Since(b.began)-b.waited)
}

// headStart returns how long the method has to itself, at a gap that may be NaN. HiGHS cannot
// be paused in its presolve or its first LP, so it is not started lightly.
func headStart(nonzeros int, gap float64) time.Duration {
	const wideGap, longest = 0.05, 10 * time.Second
	switch size := time.Duration(nonzeros); {
	case gap < wideGap:
		return longest
	case math.IsNaN(gap):
		return time.Second + 2*size*time.Microsecond
	default:
		return min(time.Second+30*size*time.Microsecond, longest)
	}
}

func (b *Beside) waitWhile(ctx context.Context, idle func(keepsThread bool) bool) {
	const glance = 50 * time.Millisecond
	for ; ctx.Err() == nil; b.waited += glance {
		elapsed := time.Since(b.began)
		busy := !idle(b.race.KeepsThread(Standing{elapsed, elapsed - b.waited, b.account.Objective(), b.account.Bound(), b.bound, false}))
		if b.Busy.Store(busy); busy {
			return
		}
		work.Sleep(ctx, glance)
	}
}
