package floor

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Early is a solve of a whole model that begins before there is a run to report to.
type Early struct {
	stop   context.CancelCauseFunc
	done   chan struct{}
	result solver.Result
	err    error
	best   atomic.Pointer[[]float64]

	mu sync.Mutex
	// found holds the solutions until there is a run, and follower has the callbacks from then on.
	found    [][]float64
	follower solver.Options
}

// Begin starts s on m, in the background. Close it afterwards.
func Begin(ctx context.Context, s solver.Solver, m *model.Model, gap float64, start []float64) *Early {
	e := &Early{done: make(chan struct{})}
	keep := func(values []float64) {
		e.found = append(e.found, values)
		// No ledger has seen it, and the solver knows neither the model's tolerance nor its open indicators.
		if point := numerics.Cleaned(m, values); m.Feasible(point) {
			e.best.Store(&point)
		}
	}
	e.follower = solver.Options{Improved: keep, Rival: func() []float64 { return nil }, Progress: func(_, _ float64) {}}
	ctx, e.stop = context.WithCancelCause(ctx)
	options := solver.Options{Gap: gap, Threads: 1, Start: start}
	options.Improved = func(values []float64) { e.tell(func() { e.follower.Improved(values) }) }
	options.Progress = func(objective, bound float64) { e.tell(func() { e.follower.Progress(objective, bound) }) }
	options.Rival = func() (point []float64) {
		e.tell(func() { point = e.follower.Rival() })
		return point
	}
	go func() {
		defer close(e.done)
		e.result, e.err = s.Solve(ctx, m, options)
	}()
	return e
}

// Best returns the latest solution that passes the model's check, or nil. It is for a caller whose time ends before a run takes over.
func (e *Early) Best() []float64 {
	if e == nil || e.best.Load() == nil {
		return nil
	}
	return slices.Clone(*e.best.Load())
}

func (e *Early) tell(callback func()) {
	e.mu.Lock()
	defer e.mu.Unlock()
	callback()
}

// Follow takes the solve over, as if it had begun with this context and with the options' three callbacks.
func (e *Early) Follow(ctx context.Context, options solver.Options) (solver.Result, error) {
	e.tell(func() {
		for _, values := range e.found {
			options.Improved(values)
		}
		e.follower, e.found = options, nil
	})
	defer context.AfterFunc(ctx, func() { e.stop(context.Cause(ctx)) })()
	<-e.done
	return e.result, e.err
}

// Close ends the solve, if there is one. It waits briefly, since a solver may have a process to end and files to remove.
func (e *Early) Close() {
	const patience = time.Second
	if e == nil {
		return
	}
	e.stop(await.ErrNeedless)
	select {
	case <-e.done:
	case <-time.After(patience):
	}
}

// Collect ends an early solve that no method has taken over, and gives the ledger what it has found.
func Collect(account *ledger.Ledger) {
	if account.Written().Begun == nil {
		return
	}
	cause := context.Canceled
	if account.Settled() {
		cause = await.ErrNeedless
	}
	ended, end := context.WithCancelCause(context.Background())
	end(cause)
	// A failure only leaves nothing to collect.
	_ = SolveWhole(ended, nil, account, 1, func(point []float64) { account.OfferBy(wholeModel, point) }, func(bound float64) { account.RaiseBoundBy(wholeModel, bound) })
}
