package portfolio

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// largeDive is the number of columns beyond which a dive, which copies the
// problem at every level, takes more time and memory than it is worth.
const largeDive = 200_000

// diveByBlocks is the task that fixes block after block at a solution that has
// much weight in the averaged point, and lets the multipliers follow. Unlike
// branching on columns, this works for blocks that are alike and for general integers.
func (r *run) diveByBlocks(ctx context.Context, task *share.Task, _ int) error {
	if !r.awaitTurn(ctx) {
		return nil
	}
	// A dive is only as good as the averaged point that it starts from.
	began := work.Now(ctx)
	ready := func(g *guide) bool {
		return (g.converged || work.Since(ctx, began) > headStart) && len(g.problem.Cost) <= largeDive
	}
	for !ready(r.board.latest.Load()) {
		if !work.Sleep(ctx, 10*time.Millisecond) {
			return nil
		}
	}
	task.Start()
	defer task.Stop()
	random := rand.New(rand.NewPCG(uint64(r.Seed), math.MaxUint64-2))
	// Each dive fixes fewer blocks at a time than the last.
	for levels := 8; ctx.Err() == nil; levels = min(2*levels, 1<<10) {
		box, err := r.dive(ctx, task, r.board.latest.Load(), levels, random)
		if err != nil {
			return err
		}
		// The last blocks seldom fit by luck, so the MIP solver places them.
		if _, err := r.solveBriefly(ctx, task, box, 300*time.Millisecond); err != nil {
			return nil
		}
		task.Pause()
	}
	return nil
}

// dive returns the bounds from a little before it ended.
func (r *run) dive(ctx context.Context, task *share.Task, g *guide, levels int, random *rand.Rand) (bounds.Box, error) {
	const precision = 0.02
	a := r.partialAscent(task, g, task.Pause)
	defer a.close()
	var path []fixedBlock
	batch := 1 + len(g.atoms)/levels
	for at := g; ctx.Err() == nil; at = guideOf(a.dual) {
		p := at.problem
		box, picked := fixHeaviest(at, batch, random)
		if len(picked) == 0 {
			break
		}
		path = append(path, picked...)
		if err := a.moveTo(ctx, box, r.ledger.Target()); err != nil {
			return box, err
		}
		if err := a.converge(ctx, precision); err != nil {
			return box, err
		}
		if a.over(ctx) || a.dual.Problem() == p || !a.dual.Ready() {
			break
		}
	}
	box := g.problem.ModelBox()
	for _, block := range path[:max(len(path)-batch-2-random.IntN(2+len(path)/4), 0)] {
		block.fix(box)
	}
	return box, nil
}

// fixedBlock holds the values of a block's integer columns, by the model's columns.
type fixedBlock struct {
	cols   []int32
	values []float64
}

func (f fixedBlock) fix(box bounds.Box) {
	for k, j := range f.cols {
		box.Fix(j, f.values[k])
	}
}

// fixHeaviest fixes up to count blocks that are still free, each at a heavy
// atom that the linking rows have room for beside the others.
func fixHeaviest(g *guide, count int, random *rand.Rand) (bounds.Box, []fixedBlock) {
	p := g.problem
	type candidate struct {
		block int
		atom  weighted
		score float64
	}
	var candidates []candidate
	for b, atoms := range g.atoms {
		for _, atom := range atoms {
			if atom.weight > 0 && len(atom.Cols) > 0 && p.Blocks[b].Source >= 0 {
				candidates = append(candidates, candidate{b, atom, atom.weight * (1 + 0.3*random.Float64())})
			}
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	room, box := reduced.NewRoom(p), p.ModelBox()
	var picked []fixedBlock
	for _, c := range candidates {
		if len(picked) < count && room.Take(c.block, c.atom.Solution) {
			var fixed fixedBlock
			for j, value := range p.Values(c.block, c.atom.Solution) {
				if p.Integer[j] {
					fixed.cols, fixed.values = append(fixed.cols, p.Origin[j]), append(fixed.values, value)
				}
			}
			fixed.fix(box)
			picked = append(picked, fixed)
		}
	}
	return box, picked
}

// partialAscent returns an ascent from a guide, for a part of its problem. It calls pause now and then.
func (r *run) partialAscent(task *share.Task, g *guide, pause func()) *ascent {
	return &ascent{run: r, task: task, each: pausing(pause), dual: g.dual, partial: true, bound: math.Inf(-1)}
}

// pausing returns a loop on one thread that calls pause now and then.
func pausing(pause func()) pricing.Loop {
	return func(count int, work func(int) error) error {
		return pricing.Each(count, 1, func(b int) error {
			if b%8 == 0 {
				pause()
			}
			return work(b)
		})
	}
}
