package sifting

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/internal/blockwise"
)

// Where the blocks' solutions break only a few linking rows, only the blocks in those rows
// need change. A core of them alone proves no bound, but it is far smaller than one of all.

// bystanders returns the best pass's solution of each block that has no term
// in a broken row, and nil for the others. It returns nil unless they are most.
func (s *sifter) bystanders() []*blockwise.Part {
	p := s.best
	if p.excess == nil {
		return nil
	}
	held, involved := p.point().Parts, 0
	for b, part := range held {
		if !p.answers[b].Feasible || slices.ContainsFunc(part.Links, func(term blockwise.Term) bool { return p.excess[term.Row] != 0 }) {
			held[b], involved = nil, involved+1
		}
	}
	if involved == 0 || 2*involved > s.Blocks {
		return nil
	}
	return held
}

// ease searches the core of the blocks that are not held. It returns that core's multipliers, if they are new.
func (s *sifter) ease(ctx context.Context, held []*blockwise.Part, limit time.Duration) ([]float64, error) {
	kept := make(selection, s.Blocks)
	for b, part := range held {
		if part == nil {
			kept.admitBlock(b, s.best, math.Inf(1))
		}
	}
	c, err := s.newCore(ctx, kept, held)
	if c == nil {
		return nil, err
	}
	rule := stopRule{
		cutoff: math.Inf(-1), gap: s.ledger.Gap() / 4, limit: limit, near: s.above(farOff), giveUp: s.above(5 * farOff),
		lean: c.model.NumCols() > leanColumns,
	}
	next, err := s.search(ctx, c, s.best.multipliers, rule)
	if next.bound >= rule.giveUp || slices.Equal(next.multipliers, s.best.multipliers) {
		return nil, err
	}
	return next.multipliers, err
}
