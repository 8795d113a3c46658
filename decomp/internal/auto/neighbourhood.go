package auto

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/reduced"
	"github.com/vprpc/vprpc/decomp/internal/share"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// neighbourhood is one way to fix most of the model around the best solution.
type neighbourhood struct {
	// pooled frees only the columns on which a pooled block solution differs
	// from the best one; otherwise whole blocks are freed.
	pooled bool
	// blocks is how many are freed. It grows while the MIP solver copes.
	blocks float64
}

// searchNeighbourhoods is the lane that has the MIP solver search small parts of the model.
func (r *run) searchNeighbourhoods(ctx context.Context) error {
	if !r.board.await(ctx) {
		return nil
	}
	lane := r.scheduler.Lane(2, 2*time.Second)
	if r.native {
		lane.Weight = 1
		sleep(ctx, headStart/2)
	}
	random := rand.New(rand.NewPCG(uint64(r.Seed), math.MaxUint64))
	kinds := []neighbourhood{{true, float64(len(r.board.latest.Load().atoms))}, {false, 2}}
	fixedShare, limit := 1.0, 500*time.Millisecond
	for round := 0; ctx.Err() == nil; round++ {
		err := r.withMIPTurn(ctx, lane, "neighbourhood search", func() error {
			g := r.board.latest.Load()
			best, _ := r.ledger.Best()
			if best == nil {
				result, err := r.solveBriefly(ctx, lane, roundingBox(g, fixedShare, random), limit)
				if result.Status == solver.Infeasible {
					fixedShare *= 0.7
				} else {
					limit += limit / 2
				}
				return err
			}
			kind := &kinds[round%len(kinds)]
			result, err := r.solveBriefly(ctx, lane, kind.box(g, best, random), limit)
			if result.Status == solver.Optimal {
				kind.blocks = min(1.3*kind.blocks, float64(len(g.atoms)))
			} else if kind.blocks /= 1.5; kind.blocks < 1 {
				kind.blocks, limit = 1, limit+limit/2
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// withMIPTurn runs a heuristic when no other is using the MIP solver and the lane has a thread.
func (r *run) withMIPTurn(ctx context.Context, lane *share.Lane, phase string, heuristic func() error) error {
	// The thread comes first, so that a lane with little claim to one holds up no other.
	lane.Start()
	defer lane.Stop()
	select {
	case r.mipTurn <- struct{}{}:
	default:
		lane.Stop()
		select {
		case r.mipTurn <- struct{}{}:
		case <-ctx.Done():
			return nil
		}
		lane.Start()
	}
	defer func() { <-r.mipTurn }()
	if ctx.Err() != nil {
		return nil
	}
	defer r.ledger.Spend(phase, time.Now())
	return heuristic()
}

// solveBriefly searches a box until the lane has spent limit on it.
func (r *run) solveBriefly(ctx context.Context, lane *share.Lane, box reduced.Box, limit time.Duration) (solver.Result, error) {
	ctx, stop := context.WithTimeout(ctx, 3*limit)
	defer stop()
	until := lane.Used() + limit
	return r.solveBox(ctx, lane, box, solver.Options{Gap: r.ledger.Gap() / 2, Progress: func(_, _ float64) {
		if lane.Used() > until {
			stop()
		}
	}})
}

// roundingBox keeps the integer columns of a share of the blocks within the
// range that their pooled solutions span.
func roundingBox(g *guide, fixedShare float64, random *rand.Rand) reduced.Box {
	p := g.problem
	box := p.ModelBox()
	for b, block := range p.Blocks {
		if block.Source == model.NoBlock || random.Float64() >= fixedShare {
			continue
		}
		for j := block.From; j < block.To; j++ {
			if p.Integer[j] {
				box.Lower[p.Origin[j]], box.Upper[p.Origin[j]] = math.Inf(1), math.Inf(-1)
			}
		}
		admitAtoms(box, g, b)
	}
	return box
}

// box fixes the integer columns at the best solution, except in a few random blocks.
func (n neighbourhood) box(g *guide, best []float64, random *rand.Rand) reduced.Box {
	p := g.problem
	box := p.ModelBox()
	box.Admit(best)
	large := p.Free() > largeCore
	for rank, b := range random.Perm(len(p.Blocks)) {
		freed := rank < int(math.Round(n.blocks))
		if p.Blocks[b].Source == model.NoBlock || freed && !n.pooled {
			continue
		}
		for _, j := range p.Structure.Blocks[p.Blocks[b].Source].Cols {
			if p.Structure.Model.Integer[j] || large && !freed {
				box.Fix(j, best[j])
			}
		}
		if freed {
			admitAtoms(box, g, b)
		}
	}
	return box
}

// admitAtoms widens the box to hold each pooled solution of block b.
func admitAtoms(box reduced.Box, g *guide, b int) {
	p, block := g.problem, g.problem.Blocks[b]
	for _, atom := range g.atoms[b] {
		next := 0
		for j := block.From; j < block.To; j++ {
			value := 0.0
			if next < len(atom.Cols) && atom.Cols[next] == j {
				value = atom.Values[next]
				next++
			}
			if origin := p.Origin[j]; p.Integer[j] {
				box.Lower[origin], box.Upper[origin] = min(box.Lower[origin], value), max(box.Upper[origin], value)
			}
		}
	}
}
