package shard

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// InMemory tells the worker that its blocks come from a model that the caller holds whole, and
// has conditioned. Since those cannot fail to be made, open, unless nil, may send them to other processes.
func (l *Local) InMemory(open dispatch.Opener, columns int) {
	if l.inMemory = true; open == nil {
		return
	}
	l.rounds = open(dispatch.Set{
		Count: len(l.model.Owners), Columns: columns, Frugal: true,
		Describe: func(b int) dispatch.Block { return l.describe(l.held(b)) },
		Cost:     func(b int) []float64 { return l.prices(l.held(b), nil) },
	})
}

// held returns a block of a model in memory. A block that is sent away is asked for several times in a row.
func (l *Local) held(b int) *blockwise.Block {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.last == nil || l.lastNumber != b {
		l.last, _ = l.model.Block(context.Background(), b)
		l.lastNumber = b
	}
	return l.last
}

func (l *Local) describe(block *blockwise.Block) dispatch.Block {
	return dispatch.Block{Shape: block.Shape, Model: func() *model.Model { return l.shapeOf(block).model }}
}

// prices returns what a minimising block pays for each of its free columns.
func (l *Local) prices(block *blockwise.Block, multipliers []float64) []float64 {
	prices, sign := make([]float64, block.Model.NumCols()), numerics.Sense(l.model.Frame)
	for k := 0; k < len(block.Links) && multipliers != nil; k++ {
		term := block.Links[k]
		prices[term.Col] += multipliers[term.Row] * term.Coef
	}
	for j, cost := range block.Model.Cost {
		prices[j] += sign * cost
	}
	free := l.shapeOf(block).free
	if free == nil {
		return prices
	}
	for k, j := range free {
		prices[k] = prices[j]
	}
	return prices[:len(free)]
}

func (l *Local) price(ctx context.Context, request Request, threads int, answers []Answer) error {
	blocks, place := make([]int, len(answers)), make(map[int]int, len(answers))
	for k, order := range request.Orders {
		blocks[k], place[order.Block], answers[k].Reply.Bound = order.Block, k, math.Inf(-1)
	}
	ask := func(b int, block *blockwise.Block) dispatch.Question {
		prices := l.prices(block, request.Multipliers)
		return dispatch.Question{Request: pricing.Cheapest(prices, false), Patience: request.Orders[place[b]].Patience, Shortlist: int(math.Ceil(request.Share * float64(len(prices))))}
	}
	return l.rounds.Solve(ctx, dispatch.Round{
		Blocks: blocks,
		Each:   pricing.Threads(threads),
		Ask:    func(b int) dispatch.Question { return ask(b, l.held(b)) },
		Take:   func(b int, reply dispatch.Reply) { l.take(l.held(b), reply, &answers[place[b]]) },
		Here: func(b int) error {
			if ctx.Err() != nil {
				return nil
			}
			block, err := l.block(ctx, b, request.CostFactor)
			if ctx.Err() != nil {
				return nil
			} else if err != nil {
				return err
			}
			question, reply := ask(b, block), dispatch.Reply{Floor: math.Inf(1)}
			switch {
			case len(question.Cost) > 0:
				reply, err = l.pool.Answer(ctx, b, l.describe(block), question)
			case block.Model.Feasible(make([]float64, block.Model.NumCols())):
				reply.Columns = []solver.Column{{}}
			default:
				reply.Bound, reply.Floor = math.Inf(1), 0
			}
			l.take(block, reply, &answers[place[b]])
			return err
		},
	})
}

// take turns a reply on the free columns into an answer.
func (l *Local) take(block *blockwise.Block, reply dispatch.Reply, answer *Answer) {
	inBlock := func(cols []int32) []int32 {
		if free := l.shapeOf(block).free; free != nil {
			cols = slices.Clone(cols)
			for k, j := range cols {
				cols[k] = free[j]
			}
		}
		return cols
	}
	if answer.Solved = len(reply.Columns) > 0; answer.Solved {
		l.check(block, pointOf(block, inBlock(reply.Columns[0].Cols), reply.Columns[0].Values), answer)
	}
	reply.Columns, reply.Shortlist = nil, inBlock(reply.Shortlist)
	answer.Reply = reply
}
