package portfolio

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/branchprice"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

// searchByMIP is the task that has the MIP solver search small parts of the model.
// If the solver fails on one, only this task ends: a fault that lasts shows on the reduced problem.
func (r *run) searchByMIP(ctx context.Context, task *share.Task, _ int) error {
	if !r.board.await(ctx) {
		return nil
	}
	if r.native {
		work.Sleep(ctx, headStart/2)
		r.awaitConvergence(ctx, 3*r.sizeTime())
	}
	random := rand.New(rand.NewPCG(uint64(r.Seed), math.MaxUint64))
	blocks := len(r.board.latest.Load().atoms)
	kinds := []neighbourhood{{kind: rounding, size: 0.8}, {kind: pooledBlocks, size: 1}, {kind: related, size: 0.1}, {kind: cheapest, size: 0.03}, {kind: freeBlocks, size: min(2/float64(blocks), 1)}}
	if len(r.whole.Structure.Linking) > 0 && !r.whole.BlocksLinkedByBinaries() && !r.hasSparseFlows() {
		kinds = append(kinds, neighbourhood{kind: freeRows, size: 0.2})
	}
	fixedShare, limit := 1.0, 500*time.Millisecond+min(5*r.sizeTime(), 500*time.Millisecond)
	for ctx.Err() == nil {
		err := r.withMIPTurn(ctx, task, func() error {
			g := r.board.latest.Load()
			best, before := r.best()
			if best == nil {
				result, err := r.solveBriefly(ctx, task, roundingBox(g, fixedShare, random), limit)
				if result.Status == solver.Infeasible {
					fixedShare *= 0.7
				} else if result.Values == nil {
					limit += limit / 2
				}
				return err
			}
			kind, began := nextOf(kinds), task.Used()
			result, err := r.solveBriefly(ctx, task, r.boxOf(kind, g, best, random), limit)
			if result.Status != solver.Optimal && kind.size*float64(blocks) < 1.5 && kind.kind == freeBlocks {
				limit += limit / 2
			}
			took := task.Used() - began
			kind.charge(took, result.Objective < before-tolerance.Margin(tolerance.Objective, before))
			complete := result.Status == solver.Optimal || result.Status == solver.Infeasible
			switch {
			case kind.kind == related:
				// Many small ones gain more than a few large ones.
				kind.adapt(took < limit/4, math.MaxInt)
			case complete && kind.size == 1:
				// It would only repeat itself.
				kind.charge(limit/2, false)
			case complete && took < limit/8:
				kind.size = min(2*kind.size, 1)
			default:
				kind.adapt(complete, blocks)
			}
			return err
		})
		if err != nil {
			break
		}
	}
	return nil
}

// searchByPrice is the task that dives, and searches neighbourhoods, by our own branch and price.
func (r *run) searchByPrice(ctx context.Context, task *share.Task, _ int) error {
	if !r.awaitTurn(ctx) {
		return nil
	}
	task.Start()
	defer task.Stop()
	// A dive copies the problem, which beyond this many columns takes more time and memory than it is worth.
	const largeDive = 200_000
	random := rand.New(rand.NewPCG(uint64(r.Seed), math.MaxUint64-1))
	blocks := len(r.board.latest.Load().atoms)
	kinds := []neighbourhood{{kind: agreement, size: 0.3}, {kind: freeBlocks, size: min(4/float64(blocks), 1)}}
	history := &branchprice.Pseudocosts{}
	for round, dives := 0, 0; ctx.Err() == nil; round++ {
		g := r.board.latest.Load()
		best, _ := r.best()
		// Every so often the limit grows, since small neighbourhoods get used up.
		limit := 100*time.Millisecond + task.Used()/30
		var err error
		if best == nil || round >= 8*dives*dives && len(g.problem.Cost) <= largeDive {
			dives++
			_, err = r.priceBriefly(ctx, task, g, g.problem.ModelBox(), branchprice.Search{Rule: branchprice.Dive{Pseudocosts: history, Noise: random}}, 5*limit)
		} else {
			kind := &kinds[round%len(kinds)]
			var complete bool
			complete, err = r.priceBriefly(ctx, task, g, r.boxOf(kind, g, best, random), branchprice.Search{Rule: history}, limit)
			kind.adapt(complete, blocks)
		}
		if err != nil {
			return err
		}
		task.Pause()
	}
	return nil
}

// priceBriefly searches a box by branch and price until the task has spent limit on it.
func (r *run) priceBriefly(ctx context.Context, task *share.Task, g *guide, box bounds.Box, search branchprice.Search, limit time.Duration) (bool, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	until := task.Used() + limit
	search.Pause = func() {
		if task.Pause(); task.Used() > until {
			stop()
		}
	}
	return r.partialAscent(task, g, search.Pause).searchBox(ctx, box, r.ledger.Target(), search)
}

// withMIPTurn runs a heuristic when no other is using the MIP solver and the task has a thread.
func (r *run) withMIPTurn(ctx context.Context, task *share.Task, heuristic func() error) error {
	// The thread comes first, so that a task with little claim to one holds up no other.
	task.Start()
	defer task.Stop()
	select {
	case <-r.mipTurn:
	default:
		if task.Stop(); !work.Await(ctx, r.mipTurn, work.Forever) {
			return nil
		}
		task.Start()
	}
	defer func() { r.mipTurn <- struct{}{} }()
	if ctx.Err() != nil {
		return nil
	}
	return heuristic()
}

// solveBriefly searches a box until the task has spent limit on it.
func (r *run) solveBriefly(ctx context.Context, task *share.Task, box bounds.Box, limit time.Duration) (solver.Result, error) {
	// The first LP cannot be paused, so a box whose LP alone would overrun the limit is not tried.
	const nonzerosPerSecond = 500_000
	if free := float64(box.Free()) / float64(1+r.model.NumCols()); free*float64(len(r.model.Matrix.Index)) > nonzerosPerSecond*limit.Seconds() {
		return solver.NoSolution(solver.Unknown), nil
	}
	ctx, stop := work.WithTimeout(ctx, 8*limit)
	defer stop()
	until := task.Used() + limit
	// A limit on nodes tells the solver that no proof rests on this, so it spares the second look.
	return r.solveBox(ctx, task, box, solver.Options{Gap: r.ledger.Gap() / 2, NodeLimit: math.MaxInt32, Progress: func(_, _ float64) {
		if task.Used() > until {
			stop()
		}
	}})
}
