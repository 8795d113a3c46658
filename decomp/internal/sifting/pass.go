package sifting

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/shard"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// pass is what solving every block at one set of multipliers gave.
type pass struct {
	// multipliers has one for each linking row.
	multipliers []float64
	bound       float64
	answers     []shard.Answer
	took        time.Duration
	// masterVars has the value of each column in no block.
	masterVars []float64
	// excess says by how much the blocks' solutions exceed each linking row's upper
	// bound, or if negative miss its lower one. It is nil if a block has none.
	excess []float64
	// strain is about the share of those solutions that must change to keep the rows.
	strain float64
}

// cutoff returns the value below which every solution uses only shortlisted binaries.
func (p *pass) cutoff() float64 {
	floor := math.Inf(1)
	for b := range p.answers {
		floor = min(floor, p.answers[b].Reply.Floor)
	}
	if math.IsInf(floor, 1) {
		return floor
	}
	return p.bound + floor
}

// solveBlocks makes a pass, and has each block shortlist the given share of its columns. It may return nil if ctx ends.
func (s *sifter) solveBlocks(ctx context.Context, multipliers []float64, share float64) (*pass, error) {
	defer s.ledger.Spend("passes over all blocks", time.Now())
	began := work.Now(ctx)
	answers, err := s.price(ctx, shard.Request{Task: shard.Price, Orders: shard.Everything(s.Blocks), Multipliers: multipliers, Share: share})
	if err != nil || answers == nil {
		return nil, err
	}
	p := &pass{multipliers: multipliers, answers: answers, took: work.Since(ctx, began)}
	bound := s.priceFrame(p)
	for b := range answers {
		bound.AddConstant(answers[b].Reply.Bound)
	}
	if p.bound = bound.Value(); slices.ContainsFunc(answers, func(a shard.Answer) bool { return math.IsInf(a.Reply.Bound, 1) }) {
		p.bound = math.Inf(1)
	}
	return p, nil
}

// price gives the blocks that ran out of patience more of it while they are few, which is far cheaper than another pass.
func (s *sifter) price(ctx context.Context, request shard.Request) (all []shard.Answer, err error) {
	const mostRounds, few = 4, 8
	for range mostRounds {
		orders := request.Orders
		for k := range orders {
			orders[k].Patience = s.patience[orders[k].Block]
		}
		answers, err := s.do(ctx, request)
		if err != nil {
			return nil, err
		} else if all == nil {
			all = answers
		}
		request.Orders = nil
		for k, answer := range answers {
			b := orders[k].Block
			if s.patience[b] = answer.Reply.Patience; answer.Reply.Bound >= all[b].Reply.Bound {
				all[b] = answer
			}
			if answer.Reply.CutShort {
				request.Orders = append(request.Orders, shard.Order{Block: b})
			}
		}
		if request.Orders == nil || few*len(request.Orders) > s.Blocks || ctx.Err() != nil {
			break
		}
	}
	return all, nil
}

// priceFrame puts each column in no block at its cheaper bound, and returns the part of the dual function that no block holds.
func (s *sifter) priceFrame(p *pass) (bound tolerance.DualBound) {
	m := s.Frame
	bound.AddConstant(s.ledger.Sign * m.Constant)
	prices, sizes := make([]float64, m.NumCols()), make([]float64, m.NumCols())
	for i, u := range p.multipliers {
		bound.Add(-u, 0, m.RowLower[i], m.RowUpper[i], 0)
		cols, coefs := m.Matrix.Line(i)
		for e, j := range cols {
			prices[j], sizes[j] = prices[j]+u*coefs[e], sizes[j]+math.Abs(u*coefs[e])
		}
	}
	for j, cost := range m.Cost {
		lower, upper := m.ColLower[j], m.ColUpper[j]
		if m.Integer[j] {
			lower, upper = tolerance.WholeRange(lower, upper)
		}
		price, value := prices[j]+s.ledger.Sign*cost, min(max(0, lower), upper)
		if bound.Add(price, sizes[j]+math.Abs(cost), lower, upper, value); price > 0 {
			value = lower
		} else if price < 0 {
			value = upper
		}
		p.masterVars = append(p.masterVars, value)
	}
	return bound
}
