package reduced

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

const (
	// untimed is the mean time below which a block is spared the cost of a timer.
	untimed = 200 * time.Microsecond
	// rivalAfter is the patience from which the MIP solver also tries a block with side rows.
	rivalAfter = 500 * time.Millisecond
)

// firstPatience is short for a pricer that goes on where it was stopped.
func firstPatience(pricer solver.Pricer) time.Duration {
	if hasSideRows(pricer) {
		return 10 * time.Millisecond
	}
	return 250 * time.Millisecond
}

// CutShort reports whether some block's last solve ran out of patience.
func (ps *Pricers) CutShort() bool {
	return slices.ContainsFunc(ps.blocks, func(b blockSolver) bool { return b.cutShort })
}

// priceInTime solves block b within its patience. It also returns what to add to the bound.
func (ps *Pricers) priceInTime(ctx context.Context, b int, prices []float64) (result solver.Result, reward float64, err error) {
	block, began := &ps.blocks[b], work.Now(ctx)
	defer block.charge(time.Now())
	cost, reward := block.holder.apply(block.pricer, ps.boxOf(b), prices)
	limit := ps.slice(ctx, block)
	hurried := limit < block.patience
	if block.took > 0 && block.took < untimed && !hasSideRows(block.pricer) {
		result, err = block.pricer.Price(ctx, cost)
		block.cutShort = false
	} else {
		result, block.cutShort, err = priceWithin(ctx, block.pricer, cost, limit)
	}
	if unsettled := result.Status == solver.Feasible || result.Status == solver.Unknown; unsettled && err == nil && ctx.Err() == nil &&
		(!block.cutShort && givesUp(block.pricer) || hasSideRows(block.pricer) && !hurried && ps.rivalDue(block)) {
		result, reward = ps.challenge(ctx, b, prices, result, reward)
	}
	if block.cutShort {
		if ps.markSlow(block); !hurried {
			block.patience *= 2
		}
	}
	block.took = max((block.took+work.Since(ctx, began))/2, 1)
	return result, reward, err
}

// givesUp reports whether a pricer's answer with no proof, in time, means that the block is beyond its arithmetic.
func givesUp(pricer solver.Pricer) bool {
	switch pricer.(type) {
	case *narrowed, narrowedImprover:
		// These hold binaries by rewards, and have no solution where a reward is too small.
		return false
	}
	return !isGeneral(pricer)
}

// rivalDue reports whether a block has grown slow enough for the MIP solver's first try.
func (ps *Pricers) rivalDue(block *blockSolver) bool {
	return block.rival == nil && block.patience >= rivalAfter<<min(ps.beatenBefore, 10)
}

func (ps *Pricers) markSlow(block *blockSolver) {
	if !block.slow {
		block.slow = true
		ps.slowBlocks.Add(1)
	}
}

// slice returns how long a solve may take. Near the deadline, a pricer that goes on where
// it was stopped gets ever less, since a round that misses a block proves nothing.
func (ps *Pricers) slice(ctx context.Context, block *blockSolver) time.Duration {
	if !hasSideRows(block.pricer) {
		return block.patience
	}
	left, limited := work.Left(ctx)
	if !limited {
		return block.patience
	}
	return min(block.patience, max(left/time.Duration(2*max(ps.slowBefore, 1)), firstPatience(block.pricer)))
}

func priceWithin(ctx context.Context, pricer solver.Pricer, cost []float64, patience time.Duration) (result solver.Result, cutShort bool, err error) {
	limited, stop := work.WithTimeout(ctx, patience)
	defer stop()
	result, err = pricer.Price(limited, cost)
	unsettled := result.Status == solver.Feasible || result.Status == solver.Unknown
	return result, unsettled && limited.Err() != nil && ctx.Err() == nil, err
}

// challenge gives the MIP solver as long on a block as its pricer has had in vain.
// If it proves more, it takes the block over.
func (ps *Pricers) challenge(ctx context.Context, b int, prices []float64, first solver.Result, reward float64) (solver.Result, float64) {
	block := &ps.blocks[b]
	if block.rival == nil {
		block.rival = pricing.NewGeneral(ps.picker.General, ps.problem.BlockModel(b))
	}
	defer block.rival.Close()
	if first.Values != nil {
		block.rival.Start(slices.Clone(first.Values))
	}
	held := holder{raised: true}
	cost, _ := held.apply(block.rival, ps.boxOf(b), prices)
	second, cutShort, err := priceWithin(ctx, block.rival, cost, max(block.patience, rivalAfter))
	if proves := second.Status == solver.Infeasible || second.Bound > first.Bound+reward || math.IsNaN(first.Bound) && !math.IsNaN(second.Bound); err != nil || !proves {
		ps.rivalsBeaten.Add(1)
		return first, reward
	}
	pricing.Release(block.pricer)
	block.pricer, block.holder, block.cutShort = block.rival, held, cutShort
	return second, 0
}
