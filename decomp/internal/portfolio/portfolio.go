// Package portfolio is the Lagrangean method that needs no tuning. Its strategies
// (strategies.go) share the threads by what each has gained: one raises the bound
// (bundle method, cuts, then branch and price), and the others look for solutions
// near its multipliers and averaged point, or hand what is left to the MIP solver.
package portfolio

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Config holds what the method takes from the caller.
type Config struct {
	Picker  pricing.Picker
	Threads int
	Seed    int64
	// Skip lists the keys of strategies to leave out, which shows what each is worth.
	Skip []string
	// Multipliers, if set, has the first for each of the model's rows, with the sign of a dual.
	Multipliers []float64
	// Spread, if set, lets each strategy that prices all blocks at once have them solved by other processes.
	Spread dispatch.Opener
	// Rivals, if set, are tried if the gap stays wide.
	Rivals *Rivals
	// Repair, if set, turns a relaxed point into one that may be feasible.
	Repair func(ctx context.Context, relaxed []float64) ([]float64, error)
}

// run is the state that the tasks share.
type run struct {
	Config
	model     *model.Model
	ledger    *ledger.Ledger
	scheduler *share.Scheduler
	board     *board
	// whole is the problem before any narrowing, and pricers its blocks' solvers, which the bound's task takes over or builds.
	whole   *reduced.Problem
	pricers *reduced.Pricers
	columns *columns
	// byCol returns the model's matrix by column.
	byCol func() *model.Sparse
	// copied lists the columns whose copies end our model, and are not in the ledger's.
	copied []int32
	// finish ends every task.
	finish context.CancelFunc
	// shaped says that every block has a special-purpose solver, and native that
	// moreover only binaries link them, so that our own search can do without the MIP solver.
	shaped, native bool
	// mipTurn holds a token, which lets one heuristic at a time use the MIP solver, which cannot always be paused.
	mipTurn        chan struct{}
	boundTaskEnded atomic.Bool
	started        time.Time
	// rootLP is set once that LP is solved, or will not be.
	rootLP atomic.Pointer[rootLP]
}

// Run works on a split model until the ledger is settled or ctx ends.
func Run(ctx context.Context, structure *split.Structure, account *ledger.Ledger, config Config) error {
	started := time.Now()
	config.Picker = config.Picker.Race(structure)
	ctx, finish := context.WithCancel(ctx)
	defer finish()
	ctx = await.Patient(ctx)
	r := &run{
		Config:    config,
		ledger:    account,
		scheduler: share.New(ctx, config.Threads, account.Charge),
		board:     newBoard(),
		finish:    finish,
		started:   work.Now(ctx),
		mipTurn:   make(chan struct{}, 1),
	}
	if !r.prepare(config.Picker.Untie(structure)) {
		account.ProveInfeasible()
		return nil
	}
	problem := r.whole
	r.byCol = sync.OnceValue(func() *model.Sparse {
		byCol := r.model.Matrix.Transpose(r.model.NumCols())
		return &byCol
	})
	if !r.columns.leads {
		r.pricers = reduced.NewPricers(problem, config.Picker, pricing.Threads(config.Threads))
	}
	r.shaped = r.columns.leads || r.pricers.Native()
	r.native = r.shaped && problem.BlocksLinkedByBinaries()
	r.mipTurn <- struct{}{}
	account.Spend("building blocks", started)
	chosen := slices.DeleteFunc(strategies(), func(s strategy) bool {
		return slices.Contains(config.Skip, s.key) || s.needs != nil && !s.needs(r)
	})
	if alone := len(problem.Blocks) == 1 && problem.Links.Len() == 0 && !r.pricers.Plain(); alone || slices.Contains(config.Skip, strategies()[0].key) {
		if r.pricers != nil {
			r.pricers.Close()
		}
		r.boundTaskEnded.Store(true)
		chosen = slices.DeleteFunc(chosen, func(s strategy) bool { return !s.unguided })
	}
	if !slices.ContainsFunc(chosen, func(s strategy) bool { return s.key == "lp" }) {
		r.rootLP.Store(&rootLP{bound: math.Inf(-1)})
	}
	var jobs []func(context.Context) error
	for _, s := range chosen {
		copies := 1
		if s.perThreads > 0 && !work.IsMetered(ctx) {
			copies = max(config.Threads/s.perThreads, 1)
		}
		for copy := range copies {
			task := r.taskFor(s)
			jobs = append(jobs, func(ctx context.Context) error {
				running := s.role == fallback && account.Written().Begun != nil
				if r.columns.leads && !s.onMaster && !running && !r.followMaster(ctx) {
					return nil
				}
				err := leaveToMIP(s.run(r, ctx, task, copy), s.key == "reduced")
				if err != nil {
					finish()
				}
				return err
			})
		}
	}
	return work.All(ctx, jobs...)
}

// prepare sets the problem to work on, and reports false if its bounds show it to be infeasible.
func (r *run) prepare(structure *split.Structure) bool {
	box := bounds.Of(structure.Model)
	if !box.Propagate(structure.Model) {
		return false
	}
	r.model, r.whole = structure.Model, reduced.New(structure, r.ledger.Sign, box, math.Inf(1))
	r.columns = r.aggregate()
	// The caller's own repair and the other processes know only the model as it was given.
	if r.copied != nil || r.columns.symmetric || r.Repair != nil || r.Spread != nil {
		return true
	}
	structure, r.copied = withCapacityBlock(r.whole)
	return structure == nil || r.prepare(structure)
}

// best returns the best solution as a point of our model, and its value.
func (r *run) best() ([]float64, float64) {
	point, objective := r.ledger.Best()
	if point == nil || r.copied == nil {
		return point, objective
	}
	point = slices.Grow(slices.Clip(point), len(r.copied))
	for _, j := range r.copied {
		point = append(point, point[j])
	}
	return point, objective
}

// leaveToMIP lets the MIP solver's failure on a block or a master end only the task that
// met it. The reduced problem can finish any model, and a fault that lasts shows there.
func leaveToMIP(err error, last bool) error {
	if errors.As(err, &reduced.GeneralError{}) || errors.Is(err, solver.ErrNumerical) && !last {
		return nil
	}
	return err
}

// offer hands a point to the ledger, and credits the task with what it gains.
func (r *run) offer(task *share.Task, point []float64) {
	if point != nil {
		r.offerTrimmed(task, point[:len(point)-len(r.copied)])
	}
}

// offerTrimmed is offer for a point of the ledger's model.
func (r *run) offerTrimmed(task *share.Task, point []float64) {
	if before, bound := r.ledger.Objective(), r.ledger.Bound(); r.ledger.OfferBy(ledger.Strategy{Name: task.Name, Letter: task.Letter}, point) {
		credit(task, before-r.ledger.Objective(), before-bound)
	}
}

// prove records a bound on a problem with the given cutoff, and credits the task with what it gains.
func (r *run) prove(task *share.Task, bound, cutoff float64) {
	before := r.ledger.Bound()
	bound = min(bound, cutoff)
	if r.ledger.RaiseBoundBy(ledger.Strategy{Name: task.Name, Letter: task.Letter}, bound); bound > before {
		credit(task, r.ledger.Bound()-before, r.openGap(before))
	}
}

// credit tells a task what share of the gap it has closed; the first bound or solution counts in full.
func credit(task *share.Task, gain, gap float64) {
	if closed := gain / gap; closed >= 0 && closed < 1 {
		task.Gain(closed)
	} else {
		task.Gain(1)
	}
}

// openGap returns the distance from bound to the best solution, or a guess while there is none.
func (r *run) openGap(bound float64) float64 {
	if objective := r.ledger.Objective(); !math.IsInf(objective, 1) {
		return max(objective-bound, 0)
	}
	return 0.02 * (1 + math.Abs(bound))
}

// awaitTurn holds back a task that copies the problem for each try, until there
// is a guide and the cheaper tasks have had time in proportion to that copying.
// They often finish a large model alone. It reports false if ctx ends first.
func (r *run) awaitTurn(ctx context.Context) bool {
	return r.board.await(ctx) && (!r.native || work.Sleep(ctx, r.sizeTime()))
}

// awaitConvergence waits a while for the bundle method to converge.
func (r *run) awaitConvergence(ctx context.Context, patience time.Duration) {
	for began := work.Now(ctx); !r.boundTaskEnded.Load() && work.Since(ctx, began) < patience; {
		if g := r.board.latest.Load(); g != nil && g.converged || !work.Sleep(ctx, 10*time.Millisecond) {
			return
		}
	}
}

// sizeTime is about how long a few dozen passes over the model take.
func (r *run) sizeTime() time.Duration {
	const perNonzero = 500 * time.Nanosecond
	return time.Duration(len(r.model.Matrix.Index)) * perNonzero
}
