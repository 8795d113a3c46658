package portfolio

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/branchprice"
	"github.com/vprpc/vprpc/decomp/internal/heuristic/sweep"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// hasSwitches reports whether some binaries are in no block, beside some blocks that they could switch.
func (r *run) hasSwitches() bool {
	switches := 0
	for b := range r.whole.Blocks {
		if r.whole.IsSwitch(b) {
			switches++
		}
	}
	return switches > 0 && len(r.whole.Structure.Blocks) > 0
}

// searchSwitches is the task that anneals the switches of the best solution, ever
// longer, and has branch and price place the blocks under each outcome.
func (r *run) searchSwitches(ctx context.Context, task *share.Task, _ int) error {
	const mostMoves = 1 << 14
	if !r.board.await(ctx) || !r.awaitSolution(ctx) {
		return nil
	}
	task.Start()
	defer task.Stop()
	p, random := r.whole, rand.New(rand.NewPCG(uint64(r.Seed), math.MaxUint64-3))
	pricers := reduced.NewPricersUnless(ctx, p, r.Picker, pausing(task.Pause))
	if pricers == nil {
		return nil
	}
	defer pricers.Close()
	flipper, history := sweep.NewFlipper(sweep.New(p, pricers, random, task.Pause)), &branchprice.Pseudocosts{}
	for moves := 100; ctx.Err() == nil; moves = min(3*moves/2, mostMoves) {
		// Switches that touch no block are annealed without pricing one, which is where the task else gives way.
		task.Pause()
		g := r.board.latest.Load()
		best, _ := r.best()
		start, inside := p.ProjectAll(best)
		if !inside {
			return nil
		}
		average := g.problem.Lift(g.dual.Average(nil))
		began := task.Used()
		last, err := flipper.Anneal(ctx, start, func(j int32) float64 { return average[p.Origin[j]] }, moves,
			func(solutions []reduced.Solution) { r.offer(task, p.Assemble(solutions)) })
		if err == nil && branchable(p) {
			g = r.board.latest.Load()
			box := g.problem.ModelBox()
			for b, block := range p.Blocks {
				if p.IsSwitch(b) {
					box.Fix(p.Origin[block.From], float64(len(last[b].Cols)))
				}
			}
			_, err = r.priceBriefly(ctx, task, g, box, branchprice.Search{Rule: branchprice.Dive{Pseudocosts: history, Noise: random}}, max(task.Used()-began, 200*time.Millisecond))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// awaitSolution waits until there is one, and reports false if ctx ends first.
func (r *run) awaitSolution(ctx context.Context) bool {
	for math.IsInf(r.ledger.Objective(), 1) {
		if !work.Sleep(ctx, 20*time.Millisecond) {
			return false
		}
	}
	return true
}
