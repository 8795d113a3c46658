package reduced

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

// Pricers solves the blocks of a problem at changing prices. Different blocks
// may be used from different goroutines.
//
// A price of +Inf holds a column at 0, and one of -Inf holds a binary at 1.
type Pricers struct {
	problem *Problem
	picker  pricing.Picker
	blocks  []blockSolver
	rounds  dispatch.Solver
	// rivalsBeaten counts the blocks on which the MIP solver did no better. Each puts off its next try.
	rivalsBeaten atomic.Int32
	// slowBlocks counts those that have ever been cut short.
	slowBlocks atomic.Int32
	// beatenBefore and slowBefore are those counts as the round began, which no order of its blocks can change.
	beatenBefore, slowBefore int32
}

type blockSolver struct {
	view
	// boxed stands in for the oracle when the block is unbounded.
	oracle, boxed *pricing.Oracle
	boxedView     *view
	// sided says that the oracle has side rows, and challenged that the MIP solver has been tried in its place.
	sided, challenged bool
	// prices are those of the last exact answer.
	prices []float64
	answer Answer
	// pass is the work of going over the block once.
	pass int

	// took is a running mean of an exact solve's time.
	took time.Duration
	// patience limits an exact solve, and doubles whenever one is cut short.
	patience       time.Duration
	cutShort, slow bool
}

// Answer is what solving a block gave.
type Answer struct {
	// Bound is a lower bound on the block's priced cost: -Inf if none is
	// known, +Inf if the block has no solution.
	Bound float64
	// Solution is valid when Found is set.
	Solution Solution
	Found    bool
}

// GeneralError says that the MIP solver failed on a block. It may yet solve the model whole.
type GeneralError struct{ error }

// NewPricers picks a solver for each block. Close it afterwards.
func NewPricers(p *Problem, picker pricing.Picker, each pricing.Loop) *Pricers {
	return NewPricersUnless(context.Background(), p, picker, each)
}

// NewPricersUnless is like [NewPricers], but returns nil if ctx ends first.
func NewPricersUnless(ctx context.Context, p *Problem, picker pricing.Picker, each pricing.Loop) *Pricers {
	ps := &Pricers{problem: p, picker: picker, blocks: make([]blockSolver, len(p.Blocks)), rounds: dispatch.Local(dispatch.Set{})}
	err := each(len(p.Blocks), func(b int) error {
		if block := &ps.blocks[b]; ctx.Err() == nil {
			sub := p.BlockModel(b)
			pricer, seen := p.pick(picker, b, sub)
			// A HiGHS session holds over 100 kB, however small its block.
			const mostSessions = 2000
			if pricer == nil && b >= mostSessions {
				pricer = pricing.NewFrugal(picker.General, sub)
			}
			block.view, block.oracle, block.pass = seen, picker.Adapt(pricer, seen.model), pricing.Pass(sub)
			_, block.sided = pricer.(solver.Relaxer)
			block.patience = block.firstPatience()
		}
		return ctx.Err()
	})
	if err != nil {
		ps.Close()
		return nil
	}
	// Building the blocks and recognising their shapes takes some dozens of passes.
	for b := range ps.blocks {
		work.Add(ctx, 50*ps.blocks[b].pass)
	}
	return ps
}

// Close frees the block solvers.
func (ps *Pricers) Close() {
	ps.rounds.Close()
	for b := range ps.blocks {
		ps.blocks[b].oracle.Close()
		ps.blocks[b].boxed.Close()
	}
}

// Native reports whether every block has a shape that we know.
func (ps *Pricers) Native() bool {
	return !slices.ContainsFunc(ps.blocks, func(b blockSolver) bool { return b.oracle.IsGeneral() })
}

// Plain reports whether every block has such a shape, and no side rows.
func (ps *Pricers) Plain() bool {
	return ps.Native() && !slices.ContainsFunc(ps.blocks, func(b blockSolver) bool { return b.sided })
}

// Solve minimises prices over block b. A block that takes too long answers with
// the solution and the bound that it has, and gets more time in the next call.
func (ps *Pricers) Solve(ctx context.Context, b int, prices []float64) (Answer, error) {
	block := &ps.blocks[b]
	ctx, join := work.Fork(ctx, block.pass)
	defer join()
	if answer, holds := ps.recall(ctx, b, prices); holds {
		block.cutShort = false
		return answer, nil
	}
	answer, err := ps.priceInTime(ctx, b, prices)
	if answer.Unbounded {
		answer, err = ps.priceBoxed(ctx, b, prices)
	}
	return ps.accept(ctx, b, prices, answer, err)
}

// accept puts an oracle's answer in the problem's terms, and remembers an exact one.
func (ps *Pricers) accept(ctx context.Context, b int, prices []float64, given pricing.Answer, err error) (Answer, error) {
	block, answer := &ps.blocks[b], Answer{Bound: given.Bound, Found: len(given.Columns) > 0}
	if err != nil {
		if err = fmt.Errorf("solving a block with %s: %w", block.oracle.Name(), err); block.oracle.IsGeneral() {
			err = GeneralError{err}
		}
		return answer, err
	}
	if answer.Found {
		answer.Solution = block.solution(ps.problem, b, given.Columns[0])
	} else if answer.Bound > ps.dearest(b, prices) {
		answer.Bound = math.Inf(1)
	}
	if given.Exact {
		block.prices, block.answer = append(block.prices[:0], prices...), answer
	}
	if block.place != nil || answer.Bound != given.Bound {
		ps.audit(ctx, b, prices, answer)
	}
	return answer, nil
}

// dearest returns more than any solution of block b can cost. A bound beyond it shows that the held columns cannot all be 1.
func (ps *Pricers) dearest(b int, prices []float64) float64 {
	// A bound's error grows with the reward that holds a column, which is a few times the sum of the prices.
	const rewardFactor = 4
	p, from, sum := ps.problem, int(ps.problem.Blocks[b].From), rewardFactor*tolerance.Feasibility
	for k, price := range prices {
		if price != 0 && !math.IsInf(price, 0) {
			sum += max(price*p.Lower[from+k], price*p.Upper[from+k]) + rewardFactor*tolerance.Feasibility*math.Abs(price)
		}
	}
	return sum
}

// audit records an answer that is not just as an oracle gave it, if the run is audited.
func (ps *Pricers) audit(ctx context.Context, b int, prices []float64, answer Answer) {
	if log := audit.Of(ctx); log != nil {
		m := ps.problem.BlockModel(b)
		claim := audit.Claim{Solver: ps.blocks[b].oracle.Name(), Model: audit.Priced(m, bounds.Of(m), prices), Bound: answer.Bound}
		if answer.Found {
			claim.Points = [][]float64{pricing.Point(new(view).column(ps.problem, b, answer.Solution), len(prices))}
		}
		log.Record(claim)
	}
}

// Guess looks for a good solution of block b more quickly than [Pricers.Solve],
// where the block's solver has a way. The answer's bound is valid, but may be weak.
func (ps *Pricers) Guess(ctx context.Context, b int, prices []float64) (Answer, error) {
	block := &ps.blocks[b]
	if !block.oracle.Guesses() {
		return ps.Solve(ctx, b, prices)
	}
	ctx, join := work.Fork(ctx, block.pass)
	defer join()
	if answer, holds := ps.recall(ctx, b, prices); holds {
		return answer, nil
	}
	request := block.request(prices)
	request.Heuristic = true
	given, err := block.oracle.Price(ctx, request)
	if answer, err := ps.accept(ctx, b, prices, given, err); err != nil || answer.Found || math.IsInf(answer.Bound, 1) {
		return answer, err
	}
	return ps.Solve(ctx, b, prices)
}

// Start tells block b's solver of a solution, if it has a use for one.
func (ps *Pricers) Start(b int, s Solution) {
	block := &ps.blocks[b]
	block.oracle.Start(block.column(ps.problem, b, s))
}

// Probe bounds the block's priced cost with each binary column at 0 and at 1.
// Where the block's solver cannot tell, the bounds are -Inf.
func (ps *Pricers) Probe(ctx context.Context, b int, prices, atZero, atOne []float64) {
	block := &ps.blocks[b]
	ctx, join := work.Fork(ctx, block.pass)
	defer join()
	if block.place == nil {
		block.oracle.Probe(ctx, block.request(prices), atZero, atOne)
		return
	}
	zero, one := make([]float64, len(block.origin)), make([]float64, len(block.origin))
	block.oracle.Probe(ctx, block.request(prices), zero, one)
	for j, k := range block.place {
		atZero[j], atOne[j] = zero[k], one[k]
	}
}

// priceBoxed solves an unbounded block within wide artificial bounds. That
// proves nothing, but the far point it finds steers the prices away from the ray.
func (ps *Pricers) priceBoxed(ctx context.Context, b int, prices []float64) (pricing.Answer, error) {
	block := &ps.blocks[b]
	if block.boxed == nil {
		sub := *block.model
		reach := 1.0
		links := ps.problem.Links
		for _, limits := range [][]float64{sub.ColLower, sub.ColUpper, sub.RowLower, sub.RowUpper, links.Lower, links.Upper} {
			for _, bound := range limits {
				if !math.IsInf(bound, 0) {
					reach = max(reach, math.Abs(bound))
				}
			}
		}
		reach = math.Ceil(100 * reach)
		box := bounds.Of(&sub)
		for j := range box.Lower {
			box.Lower[j], box.Upper[j] = max(box.Lower[j], -reach), min(box.Upper[j], reach)
		}
		sub.ColLower, sub.ColUpper = box.Lower, box.Upper
		block.boxed = pricing.Picker{General: ps.picker.General}.Oracle(&sub)
		block.boxedView = &view{model: &sub, place: block.place, fixed: block.fixed}
	}
	answer, err := block.boxed.Price(ctx, block.boxedView.request(prices))
	answer.Bound, answer.Exact = math.Inf(-1), false
	return answer, err
}
