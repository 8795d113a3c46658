package reduced

import (
	"context"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/engine/work"
)

const (
	// untimed is the mean time below which a block is spared the cost of a timer.
	untimed = 200 * time.Microsecond
	// rivalAfter is the patience from which the MIP solver also tries a block with side rows.
	rivalAfter = 500 * time.Millisecond
)

// firstPatience is short for a pricer that goes on where it was stopped.
func (b *blockSolver) firstPatience() time.Duration {
	if b.sided {
		return 10 * time.Millisecond
	}
	return 250 * time.Millisecond
}

// CutShort reports whether some block's last solve ran out of patience.
func (ps *Pricers) CutShort() bool {
	return slices.ContainsFunc(ps.blocks, func(b blockSolver) bool { return b.cutShort })
}

// priceInTime solves block b within its patience.
func (ps *Pricers) priceInTime(ctx context.Context, b int, prices []float64) (answer pricing.Answer, err error) {
	block, began := &ps.blocks[b], work.Now(ctx)
	request, limit := block.request(prices), ps.slice(ctx, block)
	hurried := limit < block.patience
	if block.took > 0 && block.took < untimed && !block.sided {
		answer, err = block.oracle.Price(ctx, request)
		block.cutShort = false
	} else {
		answer, block.cutShort, err = priceWithin(ctx, block.oracle, request, limit)
	}
	if block.sided && !answer.Settled() && err == nil && ctx.Err() == nil && !hurried && ps.rivalDue(block) {
		answer = ps.challenge(ctx, block, request, answer)
	}
	if block.cutShort {
		if ps.markSlow(block); !hurried {
			block.patience *= 2
		}
	}
	block.took = max((block.took+work.Since(ctx, began))/2, 1)
	return answer, err
}

// rivalDue reports whether a block has grown slow enough for the MIP solver's first try.
func (ps *Pricers) rivalDue(block *blockSolver) bool {
	return !block.challenged && block.patience >= rivalAfter<<min(ps.beatenBefore, 10)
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
	if !block.sided {
		return block.patience
	}
	left, limited := work.Left(ctx)
	if !limited {
		return block.patience
	}
	return min(block.patience, max(left/time.Duration(2*max(ps.slowBefore, 1)), block.firstPatience()))
}

func priceWithin(ctx context.Context, oracle *pricing.Oracle, request pricing.Request, patience time.Duration) (answer pricing.Answer, cutShort bool, err error) {
	limited, stop := work.WithTimeout(ctx, patience)
	defer stop()
	answer, err = oracle.Price(limited, request)
	return answer, !answer.Settled() && limited.Err() != nil && ctx.Err() == nil, err
}

// challenge gives the MIP solver as long on a block as its pricer has had in vain.
// If it proves more, it takes the block over.
func (ps *Pricers) challenge(ctx context.Context, block *blockSolver, request pricing.Request, first pricing.Answer) pricing.Answer {
	rival := ps.picker.Adapt(nil, block.model)
	for _, column := range first.Columns {
		rival.Start(column)
	}
	second, cutShort, err := priceWithin(ctx, rival, request, max(block.patience, rivalAfter))
	if block.challenged = true; err != nil || second.Bound <= first.Bound {
		ps.rivalsBeaten.Add(1)
		rival.Close()
		return first
	}
	block.oracle.Close()
	block.oracle, block.sided, block.cutShort = rival, false, cutShort
	return second
}
