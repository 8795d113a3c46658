package reduced

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Spread lets [Pricers.SolveAll] and [Pricers.ProbeAll] use other processes. It does nothing for nil.
func (ps *Pricers) Spread(open dispatch.Opener) {
	if open != nil {
		ps.rounds.Close()
		p := ps.problem
		cost := func(b int) []float64 { return p.Cost[p.Blocks[b].From:p.Blocks[b].To] }
		ps.rounds = open(dispatch.Set{Count: len(p.Blocks), Columns: len(p.Cost), Describe: ps.describe, Cost: cost})
	}
}

func (ps *Pricers) describe(b int) dispatch.Block {
	p, block := ps.problem, ps.problem.Blocks[b]
	described := dispatch.Block{Shape: b, Model: func() *model.Model { return p.BlockModel(b) }}
	if ps.blocks[b].place != nil {
		cols := p.Structure.Blocks[block.Source].Cols
		described.Shape += len(p.Blocks)
		described.Model = func() *model.Model { return p.Structure.BlockModel(block.Source) }
		described.Box = bounds.Box{Lower: make([]float64, len(cols)), Upper: make([]float64, len(cols))}
		for k, origin := range cols {
			if j := p.Position[origin]; j >= 0 {
				described.Box.Lower[k], described.Box.Upper[k] = p.Lower[j], p.Upper[j]
			}
		}
	}
	return described
}

// SolveAll solves or guesses the given blocks, and fills in their answers. Those
// that ctx leaves no time for stay as they are. A block's prices may be asked for more than once.
func (ps *Pricers) SolveAll(ctx context.Context, each pricing.Loop, guess bool, blocks []int, prices func(b int) []float64, answers []Answer) error {
	ps.beatenBefore, ps.slowBefore = ps.rivalsBeaten.Load(), ps.slowBlocks.Load()
	solve := ps.Solve
	if guess {
		solve = ps.Guess
	}
	return ps.rounds.Solve(ctx, dispatch.Round{
		Blocks: blocks,
		Each:   each,
		Here: func(b int) (err error) {
			if ctx.Err() == nil {
				answers[b], err = solve(ctx, b, prices(b))
			}
			return err
		},
		Ask: func(b int) dispatch.Question {
			return dispatch.Question{Request: pricing.Cheapest(prices(b), guess), Patience: ps.blocks[b].patience}
		},
		Take: func(b int, reply dispatch.Reply) {
			block := &ps.blocks[b]
			if answers[b] = (Answer{Bound: reply.Bound, Found: len(reply.Columns) > 0}); answers[b].Found {
				answers[b].Solution = new(view).solution(ps.problem, b, reply.Columns[0])
			}
			block.patience, block.cutShort = reply.Patience, reply.CutShort
			if reply.Exact {
				block.prices, block.answer = append(block.prices[:0], prices(b)...), answers[b]
			}
		},
	})
}

// ProbeAll is [Pricers.Probe] for every block, into arrays over all the columns.
func (ps *Pricers) ProbeAll(ctx context.Context, each pricing.Loop, prices func(b int) []float64, atZero, atOne []float64) error {
	blocks := make([]int, len(ps.blocks))
	for b := range blocks {
		blocks[b] = b
	}
	for j := range atZero {
		atZero[j], atOne[j] = math.Inf(-1), math.Inf(-1)
	}
	return ps.rounds.Solve(ctx, dispatch.Round{
		Blocks: blocks,
		Each:   each,
		Here: func(b int) error {
			block := ps.problem.Blocks[b]
			ps.Probe(ctx, b, prices(b), atZero[block.From:block.To], atOne[block.From:block.To])
			return nil
		},
		Ask: func(b int) dispatch.Question {
			return dispatch.Question{Request: pricing.Cheapest(prices(b), false), Probe: true}
		},
		Take: func(b int, reply dispatch.Reply) {
			copy(atZero[ps.problem.Blocks[b].From:], reply.AtZero)
			copy(atOne[ps.problem.Blocks[b].From:], reply.AtOne)
		},
	})
}

// Reply answers a question for one solution of the only block of a problem, but for the shortlist.
func (ps *Pricers) Reply(ctx context.Context, question dispatch.Question) (reply dispatch.Reply, err error) {
	block, solve := &ps.blocks[0], ps.Solve
	if question.Probe {
		reply.AtZero, reply.AtOne = make([]float64, len(question.Cost)), make([]float64, len(question.Cost))
		ps.Probe(ctx, 0, question.Cost, reply.AtZero, reply.AtOne)
		return reply, nil
	} else if question.Heuristic {
		solve = ps.Guess
	}
	if question.Patience > 0 {
		// The solver may have served a quicker block last.
		block.patience, block.took = question.Patience, 0
	}
	answer, err := solve(ctx, 0, question.Cost)
	if answer.Found {
		reply.Columns = []solver.Column{{Cols: answer.Solution.Cols, Values: answer.Solution.Values}}
	}
	reply.Bound, reply.Exact, reply.CutShort, reply.Patience = answer.Bound, slices.Equal(block.prices, question.Cost), block.cutShort, block.patience
	return reply, err
}
