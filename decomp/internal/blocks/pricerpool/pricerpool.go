// Package pricerpool answers questions about blocks that it knows only by their
// descriptions. It serves the processes that never see the whole model, and a
// model too large to have a solver for each block.
package pricerpool

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/internal/bounds"
)

// Pool holds the solvers of one [dispatch.Set]. It is safe for concurrent use.
type Pool struct {
	picker pricing.Picker
	frugal bool

	mu sync.Mutex
	// idle holds the solvers that are not in use, by block or, if frugal, by shape.
	idle map[int][]*blockPricer
	// columns counts those of all the idle solvers.
	columns int
}

// blockPricer is a problem of one block, with its solver.
type blockPricer struct {
	problem *reduced.Problem
	pricers *reduced.Pricers
	// oracle has their place where the requests are for columns.
	oracle  *pricing.Oracle
	columns int
	// These are scratch space for shortlists.
	atZero, atOne []float64
	ranked        []candidate
}

// frugalColumns caps the idle solvers of a frugal pool, at about 300 bytes a column.
const frugalColumns = 500_000

// New returns an empty pool. Close it afterwards.
func New(picker pricing.Picker, frugal bool) *Pool {
	return &Pool{picker: picker, frugal: frugal, idle: map[int][]*blockPricer{}}
}

// Answer solves block b. The questions about a block are all for columns, or all for one solution.
func (p *Pool) Answer(ctx context.Context, b int, block dispatch.Block, question dispatch.Question) (dispatch.Reply, error) {
	key := b
	if p.frugal {
		key = block.Shape
	}
	at := p.take(key)
	if at == nil {
		at = newBlockPricer(block, p.picker, question.Most > 0)
	}
	defer p.putBack(key, at)
	if at.oracle != nil {
		answer, err := at.oracle.Price(ctx, question.Request)
		return dispatch.Reply{Answer: answer}, err
	}
	reply, err := at.pricers.Reply(ctx, question)
	if err == nil && question.Shortlist > 0 && ctx.Err() == nil && !math.IsInf(reply.Bound, 1) {
		at.shortlist(ctx, question, &reply)
	}
	return reply, err
}

func newBlockPricer(block dispatch.Block, picker pricing.Picker, forColumns bool) *blockPricer {
	m, box := block.Model(), block.Box
	if forColumns {
		return &blockPricer{oracle: picker.Oracle(m), columns: m.NumCols()}
	}
	if box.Lower == nil {
		box = bounds.Box{Lower: m.ColLower, Upper: m.ColUpper}
	}
	problem := reduced.New(split.Whole(m), 1, box, math.Inf(1))
	return &blockPricer{problem: problem, pricers: reduced.NewPricers(problem, picker, pricing.Threads(1)), columns: len(problem.Cost)}
}

func (at *blockPricer) close() {
	if at.oracle.Close(); at.pricers != nil {
		at.pricers.Close()
	}
}

func (p *Pool) take(key int) *blockPricer {
	p.mu.Lock()
	defer p.mu.Unlock()
	idle := p.idle[key]
	if len(idle) == 0 {
		return nil
	}
	at := idle[len(idle)-1]
	p.idle[key], p.columns = slices.Delete(idle, len(idle)-1, len(idle)), p.columns-at.columns
	return at
}

func (p *Pool) putBack(key int, at *blockPricer) {
	p.mu.Lock()
	defer p.mu.Unlock()
	// Blocks come round in the same order, so the solvers that are kept should be the first, not the latest.
	if _, known := p.idle[key]; p.frugal && !known && p.columns > frugalColumns {
		at.close()
		return
	}
	p.idle[key], p.columns = append(p.idle[key], at), p.columns+at.columns
}

// Forget frees the solver that block b has to itself.
func (p *Pool) Forget(b int) {
	if p.frugal {
		return
	}
	if at := p.take(b); at != nil {
		at.close()
	}
}

// Close frees the solvers.
func (p *Pool) Close() {
	for _, idle := range p.idle {
		for _, at := range idle {
			at.close()
		}
	}
	clear(p.idle)
	p.columns = 0
}
