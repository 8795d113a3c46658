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
	slice, kept := leastSlice, slices.Clone(s.essential)
	stalled, retries := false, thinRetries
	for gap, bound := math.Inf(1), math.Inf(-1); ; {
		last, err := s.moveTowards(ctx, multipliers)
		// Multipliers that have far to go leave one core after another behind.
		if err != nil || ctx.Err() != nil || s.WholeFits && s.best.strain > farOff {
			return err
		}
		var cutoff float64
		kept, cutoff = s.choose(kept, s.best, last)
		began := work.Now(ctx)
		c := s.newCore(kept)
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
			lean: !stalled && len(c.origin) > leanColumns,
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
		if 4*s.share*float64(s.model.NumCols()) <= s.mostColumns() {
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
		if err != nil {
			return nil, err
		}
		better := s.best == nil || p.bound >= s.best.bound
		if first = cmp.Or(first, p); better {
			s.best = p
			s.ledger.SetMultipliers(s.linking, p.multipliers)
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

// mostColumns returns the size of the largest core that fits in memory, with a margin.
func (s *sifter) mostColumns() float64 {
	return float64(s.model.NumCols()) * memory.Free().Bytes / (1.5 * portfolio.Footprint(s.model))
}

// choose returns the columns of the next core, and the value below which it holds every solution.
// Those of the last core stay while there is room: they are why its multipliers were no more extreme.
func (s *sifter) choose(before selection, best, last *pass) (selection, float64) {
	const mostGrowth = 3
	threshold, surest := s.ledger.Threshold(s.ledger.Target()), best
	if last.cutoff() > best.cutoff() {
		surest = last
	}
	kept := slices.Clone(s.essential)
	incumbent, _ := s.ledger.Best()
	for j, value := range incumbent {
		if value != 0 {
			kept.add(int32(j))
		}
	}
	s.admit(kept, surest, threshold)
	if surest.cutoff() >= threshold {
		return kept, surest.cutoff()
	}
	s.admit(kept, best, threshold)
	s.admit(kept, last, threshold)
	merged := slices.Clone(kept)
	for w, word := range before {
		merged[w] |= word
	}
	if count := merged.count(); count <= mostGrowth*kept.count() && float64(count) <= s.mostColumns() {
		kept = merged
	}
	return kept, surest.cutoff()
}
