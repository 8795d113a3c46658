package reduced

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/round"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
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
	rounds  round.Solver
	// rivalsBeaten counts the blocks on which the MIP solver did no better. Each puts off its next try.
	rivalsBeaten atomic.Int32
	// slowBlocks counts those that have ever been cut short.
	slowBlocks atomic.Int32
	// beatenBefore and slowBefore are those counts as the round began, which no order of its blocks can change.
	beatenBefore, slowBefore int32
}

type blockSolver struct {
	pricer solver.Pricer
	// boxed stands in when the block is unbounded.
	boxed solver.Pricer
	// rival is the MIP solver, which may yet prove quicker than a pricer of side rows.
	rival *pricing.General
	// prices are those of the last exact answer.
	prices []float64
	answer Answer
	holder holder
	// pass is the work of going over the block once.
	pass int

	// took is a running mean of an exact solve's time, and spent the sum of all the time used.
	took, spent time.Duration
	calls       int
	// patience limits an exact solve, and doubles whenever one is cut short.
	patience       time.Duration
	cutShort, slow bool
}

func (b *blockSolver) charge(began time.Time) {
	b.spent, b.calls = b.spent+time.Since(began), b.calls+1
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
	ps := &Pricers{problem: p, picker: picker, blocks: make([]blockSolver, len(p.Blocks)), rounds: round.Local(round.Set{})}
	err := each(len(p.Blocks), func(b int) error {
		if block := &ps.blocks[b]; ctx.Err() == nil {
			sub := p.BlockModel(b)
			block.pricer, block.pass = ps.pick(b, sub), pricing.Pass(sub)
			block.patience = firstPatience(block.pricer)
		}
		return ctx.Err()
	})
	if err != nil {
		for _, block := range ps.blocks {
			pricing.Release(block.pricer)
		}
		return nil
	}
	// Building the blocks and recognising their shapes takes some dozens of passes.
	for b := range ps.blocks {
		work.Add(ctx, 50*ps.blocks[b].pass)
	}
	return ps
}

func (ps *Pricers) pick(b int, block *model.Model) solver.Pricer {
	p := ps.problem
	source := p.Blocks[b].Source
	if source < 0 {
		return pricing.Picker{}.Recognize(block)
	}
	// What is left of a schedule may look like a stable set, but the race's winner is still the quicker.
	shapeless, recognize := &p.shapeless[source], ps.picker.Recognize
	won := ps.picker.Winner != nil && shapeless.Load()
	if won {
		recognize = ps.picker.Winner
	}
	if pricer := recognize(block); pricer != nil {
		return pricer
	}
	if !p.narrowed(b) {
		shapeless.Store(true)
	} else if won || !shapeless.Load() {
		// Dropping columns and rows can spoil a shape that the whole block has.
		whole := p.Structure.BlockModel(source)
		if pricer := recognize(whole); pricer == nil {
			shapeless.Store(true)
		} else if narrowed := narrow(pricer, p, b, &p.Structure.Blocks[source]); narrowed != nil && (won || !p.capsManyFlows(b, whole)) {
			return narrowed
		} else {
			pricing.Release(pricer)
		}
	}
	if won {
		if pricer := ps.picker.Recognize(block); pricer != nil {
			return pricer
		}
	}
	if pricer := ps.picker.Rival(block); pricer != nil {
		return pricer
	}
	// A HiGHS session holds over 100 kB, however small its block.
	const mostSessions = 2000
	general := pricing.NewGeneral(ps.picker.General, block)
	general.Frugal = b >= mostSessions
	return general
}

// Solver names the special-purpose solver that the first block gets, or gives "". It also lists the model's rows that are its side rows.
func (p *Problem) Solver(picker pricing.Picker) (name string, sideRows []int32) {
	if len(p.Blocks) == 0 {
		return picker.NameFor(&model.Model{}), nil
	}
	pricer := (&Pricers{problem: p, picker: picker}).pick(0, p.BlockModel(0))
	defer pricing.Release(pricer)
	if isGeneral(pricer) {
		return "", nil
	}
	if relaxer, has := pricer.(solver.Relaxer); has {
		var row Row
		kept := slices.DeleteFunc(slices.Clone(p.Structure.Blocks[p.Blocks[0].Source].Rows), func(i int32) bool { return !p.narrowRow(i, &row) })
		for _, i := range relaxer.SideRows() {
			sideRows = append(sideRows, kept[i])
		}
	}
	return pricer.Name(), sideRows
}

// Close frees the block solvers, and tells the picker's meter of their time.
func (ps *Pricers) Close() {
	ps.rounds.Close()
	for b := range ps.blocks {
		block := &ps.blocks[b]
		if ps.picker.Meter != nil && block.calls > 0 {
			ps.picker.Meter(block.pricer.Name(), block.spent, block.calls)
		}
		pricing.Release(block.pricer)
		pricing.Release(block.boxed)
		if block.rival != nil {
			block.rival.Close()
		}
	}
}

// Native reports whether every block has a shape that we know.
func (ps *Pricers) Native() bool {
	return !slices.ContainsFunc(ps.blocks, func(b blockSolver) bool { return isGeneral(b.pricer) })
}

// Plain reports whether every block has such a shape, and no side rows.
func (ps *Pricers) Plain() bool {
	return ps.Native() && !slices.ContainsFunc(ps.blocks, func(b blockSolver) bool { return hasSideRows(b.pricer) })
}

func isGeneral(pricer solver.Pricer) bool {
	_, is := pricer.(*pricing.General)
	return is
}

func hasSideRows(pricer solver.Pricer) bool {
	_, has := pricer.(solver.Relaxer)
	return has
}

// Solve minimises prices over block b. A block that takes too long answers with
// the solution and the bound that it has, and gets more time in the next call.
func (ps *Pricers) Solve(ctx context.Context, b int, prices []float64) (Answer, error) {
	block := &ps.blocks[b]
	ctx, join := work.Fork(ctx, block.pass)
	defer join()
	if answer, holds := ps.recall(b, prices); holds {
		block.cutShort = false
		return ps.audited(ctx, b, prices, answer), nil
	}
	result, reward, err := ps.priceInTime(ctx, b, prices)
	unbounded := err == nil && result.Status == solver.Unbounded
	if unbounded {
		result, err = ps.priceBoxed(ctx, b, prices)
	}
	if err != nil {
		return Answer{Bound: math.Inf(-1)}, ps.failure(b, err)
	}
	if unbounded {
		// What holds within artificial bounds proves nothing.
		result.Status, result.Bound = solver.Unknown, math.NaN()
	}
	return ps.audited(ctx, b, prices, ps.accept(b, prices, result, reward)), nil
}

func (ps *Pricers) failure(b int, err error) error {
	block := &ps.blocks[b]
	if err = fmt.Errorf("solving a block with %s: %w", block.pricer.Name(), err); isGeneral(block.pricer) {
		return GeneralError{err}
	}
	return err
}

// accept turns a pricer's result into an answer, and remembers an exact one.
func (ps *Pricers) accept(b int, prices []float64, result solver.Result, reward float64) Answer {
	answer := ps.answerOf(b, prices, result)
	switch {
	case result.Status == solver.Infeasible:
		answer.Bound = math.Inf(1)
	case !math.IsNaN(result.Bound):
		answer.Bound = result.Bound + reward
		if reward > 0 && !answer.Found && answer.Bound > ps.dearest(b, prices)+tolerance.Feasibility*reward {
			answer.Bound = math.Inf(1) // the block cannot hold all those columns at 1
		}
	}
	if block := &ps.blocks[b]; result.Status == solver.Optimal && solver.Gap(result.Objective, result.Bound) <= tolerance.Feasibility {
		block.prices, block.answer = append(block.prices[:0], prices...), answer
	}
	return answer
}

// dearest returns the most that the columns of block b which are not held can cost.
func (ps *Pricers) dearest(b int, prices []float64) float64 {
	p, from, sum := ps.problem, int(ps.problem.Blocks[b].From), 0.0
	for k, price := range prices {
		if price != 0 && !math.IsInf(price, 0) {
			sum += max(price*p.Lower[from+k], price*p.Upper[from+k])
		}
	}
	return sum
}

// Guess looks for a good solution of block b more quickly than [Pricers.Solve],
// where the block's solver has a way. The answer's bound is valid, but may be weak.
func (ps *Pricers) Guess(ctx context.Context, b int, prices []float64) (Answer, error) {
	block := &ps.blocks[b]
	if !pricing.Guesses(block.pricer) {
		return ps.Solve(ctx, b, prices)
	}
	ctx, join := work.Fork(ctx, block.pass)
	defer join()
	if answer, holds := ps.recall(b, prices); holds {
		return ps.audited(ctx, b, prices, answer), nil
	}
	began := time.Now()
	cost, reward := block.holder.apply(block.pricer, ps.boxOf(b), prices)
	result, err := pricing.Guess(ctx, block.pricer, cost)
	if block.charge(began); err != nil {
		return Answer{Bound: math.Inf(-1)}, ps.failure(b, err)
	}
	if answer := ps.accept(b, prices, result, reward); answer.Found || math.IsInf(answer.Bound, 1) {
		return ps.audited(ctx, b, prices, answer), nil
	}
	return ps.Solve(ctx, b, prices)
}

// Start tells block b's solver of a solution, if it has a use for one.
func (ps *Pricers) Start(b int, s Solution) {
	if starter, can := ps.blocks[b].pricer.(solver.Starter); can {
		starter.Start(ps.pointOf(b, s))
	}
}

func (ps *Pricers) pointOf(b int, s Solution) []float64 {
	block := ps.problem.Blocks[b]
	point := make([]float64, block.To-block.From)
	for k, j := range s.Cols {
		point[j-block.From] = s.Values[k]
	}
	return point
}

// Probe bounds the block's priced cost with each binary column at 0 and at 1.
// Where the block's solver cannot tell, the bounds are -Inf.
func (ps *Pricers) Probe(ctx context.Context, b int, prices, atZero, atOne []float64) {
	block := &ps.blocks[b]
	prober, can := block.pricer.(solver.Prober)
	if !can {
		for j := range prices {
			atZero[j], atOne[j] = math.Inf(-1), math.Inf(-1)
		}
		return
	}
	ctx, join := work.Fork(ctx, block.pass)
	defer join()
	began := time.Now()
	cost, reward := block.holder.apply(prober, ps.boxOf(b), prices)
	prober.Probe(ctx, cost, atZero, atOne)
	for j := range prices {
		atZero[j] += reward
		atOne[j] += reward
	}
	block.charge(began)
	if log := audit.Of(ctx); log != nil {
		log.RecordProbe(ps.claim(b, prices), atZero, atOne)
	}
}

func (ps *Pricers) boxOf(b int) bounds.Box {
	p, block := ps.problem, ps.problem.Blocks[b]
	return bounds.Box{Lower: p.Lower[block.From:block.To], Upper: p.Upper[block.From:block.To]}
}

func (ps *Pricers) answerOf(b int, prices []float64, result solver.Result) Answer {
	answer := Answer{Bound: math.Inf(-1)}
	if result.Values == nil || result.Status == solver.Unbounded {
		return answer
	}
	for j, price := range prices {
		if Held(price) && result.Values[j] < 0.5 {
			return answer
		}
	}
	answer.Solution, answer.Found = ps.problem.SolutionOf(b, result.Values), true
	return answer
}

// priceBoxed solves an unbounded block within wide artificial bounds. That
// proves nothing, but the far point it finds steers the prices away from the ray.
func (ps *Pricers) priceBoxed(ctx context.Context, b int, prices []float64) (solver.Result, error) {
	block := &ps.blocks[b]
	if block.boxed == nil {
		sub := ps.problem.BlockModel(b)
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
		box := ps.boxOf(b).Clone()
		for j := range box.Lower {
			box.Lower[j], box.Upper[j] = max(box.Lower[j], -reach), min(box.Upper[j], reach)
		}
		sub.ColLower, sub.ColUpper = box.Lower, box.Upper
		block.boxed = pricing.Picker{General: ps.picker.General}.Pick(sub)
	}
	cost, _ := new(holder).reward(prices)
	return block.boxed.Price(ctx, cost)
}
