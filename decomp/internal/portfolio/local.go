package portfolio

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/heuristic/local"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

// searchLocally is the task that searches the bare matrix, in ever longer runs. They start from the averaged
// point and from the best solution by turns. It waits while the other strategies keep the gap narrow.
func (r *run) searchLocally(ctx context.Context, task *share.Task, _ int) error {
	random := rand.New(rand.NewPCG(uint64(r.Seed), math.MaxUint64-4))
	limit := 50*time.Millisecond + r.sizeTime()/4
	for round := 0; work.Sleep(ctx, headStart/20); {
		if solver.Gap(r.ledger.Objective(), r.ledger.Bound()) < narrowGap/2 || !r.awaitConvergenceIfQuick(ctx) {
			continue
		}
		task.Start()
		box, guess := r.whole.ModelBox(), []float64(nil)
		best, _ := r.best()
		if g := r.board.latest.Load(); g != nil {
			box, guess = r.coreBox(g, best, round), g.problem.Lift(g.dual.Average(nil))
		}
		if best != nil && (round%2 == 1 || guess == nil) {
			guess = best
		}
		before := r.ledger.Objective()
		r.searchBoxLocally(ctx, task, box, guess, random, limit)
		if best, objective := r.best(); objective < before && r.ledger.Finder().Name == task.Name && slices.Contains(r.model.Integer, false) {
			r.completeByLP(ctx, task, best)
		}
		task.Stop()
		round, limit = round+1, limit+limit/4
	}
	return nil
}

// searchBoxLocally searches from a guess, which may be nil, until the task has spent limit with no better solution.
func (r *run) searchBoxLocally(ctx context.Context, task *share.Task, box bounds.Box, guess []float64, random *rand.Rand, limit time.Duration) {
	const slice = 1_000_000
	work.Add(ctx, 40*len(r.model.Matrix.Index))
	sub := reduced.NewSubmodel(r.model, r.ledger.Sign, box)
	search := local.New(sub.Model, sub.Part(guess), random)
	for until := task.Used() + limit; task.Used() < until && ctx.Err() == nil; task.Pause() {
		var found []float64
		before := r.ledger.Objective()
		search.Run(ctx, slice, before, func(point []float64) { found = append(found[:0], point...) })
		if found != nil {
			if r.offer(task, sub.Lift(found)); r.ledger.Objective() < before {
				until = task.Used() + limit
			}
		}
	}
}

// awaitConvergenceIfQuick gives blocks of known shapes a moment to show the way. It reports false if ctx has ended.
func (r *run) awaitConvergenceIfQuick(ctx context.Context) bool {
	if r.shaped {
		r.awaitConvergence(ctx, headStart/2+r.sizeTime()-work.Since(ctx, r.started))
	}
	return ctx.Err() == nil
}
