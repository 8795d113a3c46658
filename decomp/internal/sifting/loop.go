package sifting

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/portfolio"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/memory"
)

const (
	// firstShare is the part of each block that the first core has.
	firstShare = 0.022
	// farOff is the strain on a pass's solutions, or the distance of a core's bound above
	// the pass's, from which the multipliers have a long way to go.
	farOff = 0.02
	// thinRetries is how often a core that lacks a few alternatives gets just those, before all shortlists grow.
	thinRetries = 4
	// leanColumns is the size from which a core first gets only the strategies that take little memory.
	leanColumns = 50_000
)

// sift alternates passes and cores, from the given multipliers.
func (s *sifter) sift(ctx context.Context, multipliers []float64) error {
	const slicePerPass, slicePerBuild, leastSlice = 2, 10, time.Second
	s.share = firstShare
	slice, eased := leastSlice, false
	var kept selection
	stalled, retries := false, thinRetries
	for gap, bound := math.Inf(1), math.Inf(-1); ; {
		last, err := s.moveTowards(ctx, multipliers)
		// Multipliers that have far to go leave one core after another behind.
		if err != nil || ctx.Err() != nil || s.WholeFits && s.best.strain > farOff {
			return err
		}
		if held := s.bystanders(); held != nil && !eased {
			eased = true
			if multipliers, err = s.ease(ctx, held, max(slice, slicePerPass*last.took)); err != nil || ctx.Err() != nil {
				return err
			} else if multipliers != nil {
				continue
			}
		}
		var cutoff float64
		kept, cutoff = s.choose(kept, s.best, last)
		began := work.Now(ctx)
		c, err := s.newCore(ctx, kept, nil)
		if c == nil {
			return err
		}
		slice = max(slice, slicePerPass*last.took, slicePerBuild*work.Since(ctx, began))
		if err := memory.Check("the model's core", portfolio.Footprint(c.model)/2); err != nil {
			return err
		}
		if target := s.ledger.Target(); cutoff >= s.ledger.Threshold(target) {
			_, err := s.search(ctx, c, s.best.multipliers, stopRule{cutoff: target, gap: s.ledger.Gap(), giveUp: math.Inf(1)})
			return err
		}
		rule := stopRule{
			cutoff: cutoff, gap: s.ledger.Gap() / 2, limit: slice, near: s.above(farOff), giveUp: s.above(5 * farOff),
			lean: !stalled && c.model.NumCols() > leanColumns,
		}
		next, err := s.search(ctx, c, s.best.multipliers, rule)
		if err != nil || ctx.Err() != nil {
			return err
		}
		thin := next.bound >= rule.giveUp
		if multipliers = next.multipliers; multipliers == nil || thin && slices.Equal(multipliers, s.best.multipliers) {
			multipliers = s.nudged(s.best)
		}
		gapBefore, boundBefore := gap, bound
		gap, bound = s.ledger.Objective()-s.ledger.Bound(), s.ledger.Bound()
		if thin && retries > 0 && s.best.strain <= farOff {
			retries--
			continue
		}
		if gap < 0.7*gapBefore || !thin && bound-boundBefore > farOff/4*math.Abs(bound) {
			continue
		}
		if s.share >= mostShare && s.WholeFits {
			return nil
		}
		if !thin {
			stalled, slice = true, slice+slice/2
		}
		// A core has the shortlists of two passes.
		if 4*s.share*float64(s.Columns) <= s.mostColumns() {
			s.share = min(2*s.share, 1)
		}
	}
}

// above returns the value that lies a share above the best pass's bound, or +Inf if that has none.
func (s *sifter) above(share float64) float64 {
	if math.IsInf(s.best.bound, 0) {
		return math.Inf(1)
	}
	return s.best.bound + share*(1+math.Abs(s.best.bound))
}

// moveTowards makes a pass at the given multipliers, and returns it. A core lacks the columns that
// would have held them back, so while the bound is no better it makes others ever nearer the best.
func (s *sifter) moveTowards(ctx context.Context, multipliers []float64) (first *pass, err error) {
	const mostTries, shrink = 4, 0.3
	for range mostTries {
		p, err := s.solveBlocks(ctx, multipliers, s.share)
		if p == nil {
			return nil, err
		}
		better := s.best == nil || p.bound >= s.best.bound
		if first = cmp.Or(first, p); better {
			s.best = p
			s.ledger.SetMultipliers(s.Linking, p.multipliers)
		}
		s.ledger.RaiseBound(p.bound)
		s.ledger.Iterate()
		if ctx.Err() == nil {
			s.weigh(p)
		}
		if better || ctx.Err() != nil || slices.Equal(multipliers, s.best.multipliers) {
			break
		}
		multipliers = slices.Clone(multipliers)
		for k, u := range s.best.multipliers {
			multipliers[k] = u + shrink*(multipliers[k]-u)
		}
	}
	return first, nil
}
