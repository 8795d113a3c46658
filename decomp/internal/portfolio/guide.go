package portfolio

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// guide is what the dual method knows at one moment. It never changes.
type guide struct {
	problem *reduced.Problem
	// dual is a copy that may be read and rebased, but not stepped.
	dual *bundle.Dual
	// atoms holds each block's pooled solutions.
	atoms [][]weighted
	// relaxed holds the blocks' solutions at the last multipliers, or is nil.
	relaxed []reduced.Solution
	// penalties is nil unless the problem has been probed.
	penalties *bundle.Penalties
	converged bool
	// steps counts those made so far, and stepTime is their mean time.
	steps    int
	stepTime time.Duration
}

// weighted is a block solution with its share in the averaged point.
type weighted struct {
	reduced.Solution
	weight float64
}

func guideOf(dual *bundle.Dual) *guide {
	p := dual.Problem()
	g := &guide{
		problem: p,
		dual:    dual.Clone(),
		atoms:   make([][]weighted, len(p.Blocks)),
		relaxed: dual.Relaxed(),
	}
	for b := range p.Blocks {
		dual.Atoms(b, func(solution reduced.Solution, weight float64) {
			g.atoms[b] = append(g.atoms[b], weighted{solution, weight})
		})
	}
	return g
}

// draw picks one atom per block, each with the chance of its weight.
func (g *guide) draw(uniform func() float64) []reduced.Solution {
	picked := make([]reduced.Solution, len(g.atoms))
	for b, atoms := range g.atoms {
		left := uniform()
		for _, atom := range atoms {
			picked[b] = atom.Solution
			if left -= atom.weight; left <= 0 {
				break
			}
		}
	}
	return picked
}

// board is where the latest guide is posted.
type board struct {
	latest atomic.Pointer[guide]
	once   sync.Once
	posted chan struct{}
}

func newBoard() *board { return &board{posted: make(chan struct{})} }

func (b *board) post(g *guide) {
	b.latest.Store(g)
	b.once.Do(func() { close(b.posted) })
}

// await waits for the first guide, and reports false if ctx ends first.
func (b *board) await(ctx context.Context) bool {
	return work.Await(ctx, b.posted, work.Forever) && ctx.Err() == nil
}
