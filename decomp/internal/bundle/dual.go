// Package bundle maximises the Lagrangean dual by a proximal bundle method.
//
// Each block keeps a pool of its solutions, the atoms. A step mixes each
// block's atoms so as to minimise an augmented Lagrangean of the linking rows;
// that is the dual of the proximal problem, so it yields both the next
// multipliers and the averaged primal point. The mixing is done by pairwise
// moves of weight, which need no LP or QP solver and cost only the atoms' nonzeros.
package bundle

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// Dual is the state of the method on one problem. One goroutine uses it at a time.
type Dual struct {
	// Each runs work on every block, perhaps side by side.
	Each pricing.Loop
	// Sweeps caps the passes over the pools in one step.
	Sweeps int

	problem *reduced.Problem
	pricers *reduced.Pricers
	// rows holds the problem's linking rows, then the cuts. A row gets a
	// multiplier only once it is active: once the averaged point has broken it.
	rows     *reduced.Rows
	isActive []bool
	active   []int32
	// twins gives the block that is solved in each one's place while nothing is held.
	twins []int
	// turn deals out the extra solutions among twins.
	turn int
	// holds restricts the binaries at a node of a search tree; nil at the root.
	holds []Hold

	pools []pool
	// center is the best multipliers so far, and value the dual function there
	// as the pools show it, which is exact after an exact evaluation.
	center []float64
	value  float64
	// stride is the proximal parameter, in cost per typical coefficient.
	stride   float64
	failures int
	promise  float64
	work     *workspace
}

// workspace is shared by the duals of one search tree.
type workspace struct {
	prices   []float64
	answers  []reduced.Answer
	heldCost []float64
	solved   []int
	// load is the activity of the averaged point, trial the multipliers that
	// it implies, and rate each row's proximal parameter.
	load, trial, rate []float64
	dense             []float64
	move              move
	order             []int32
}

// New starts at zero multipliers. Call [Dual.Evaluate] first.
func New(p *reduced.Problem, pricers *reduced.Pricers) *Dual {
	d := &Dual{Each: pricing.Threads(1), Sweeps: 100, problem: p, pricers: pricers, pools: make([]pool, len(p.Blocks)), promise: math.Inf(1)}
	d.work = &workspace{
		prices:   make([]float64, len(p.Cost)),
		answers:  make([]reduced.Answer, len(p.Blocks)),
		heldCost: make([]float64, len(p.Blocks)),
	}
	d.setRows(p.Links, make([]float64, p.Links.Len()), make([]bool, p.Links.Len()))
	return d
}

func (d *Dual) setRows(rows *reduced.Rows, center []float64, isActive []bool) {
	n := rows.Len()
	d.rows, d.center, d.isActive = rows, center, isActive
	d.twins = d.problem.Twins(rows)
	d.work.load, d.work.trial = make([]float64, n), make([]float64, n)
	d.work.rate, d.work.dense = make([]float64, n), make([]float64, n)
	d.refreshAtoms()
}

// StartAt replaces the multipliers, leaving out any of a sign that its row forbids. Call [Dual.Evaluate] next.
func (d *Dual) StartAt(multipliers []float64) {
	clear(d.center)
	if multipliers == nil {
		return
	}
	for i, u := range multipliers {
		if u > 0 && !math.IsInf(d.rows.Upper[i], 1) || u < 0 && !math.IsInf(d.rows.Lower[i], -1) {
			d.center[i], d.isActive[i] = u, true
		}
	}
	d.refreshAtoms()
}

// Problem returns the problem whose dual this is.
func (d *Dual) Problem() *reduced.Problem { return d.problem }

// Rows returns the linking rows, then the cuts.
func (d *Dual) Rows() *reduced.Rows { return d.rows }

// Multipliers returns the best multipliers, one per row of [Dual.Rows].
func (d *Dual) Multipliers() []float64 { return d.center }

// Estimate returns the dual function at the best multipliers as the pools show
// it. It is no bound after guessed evaluations.
func (d *Dual) Estimate() float64 { return d.value }

// Promise returns how much the last step suggests that the bound can still rise.
func (d *Dual) Promise() float64 { return d.promise }

// Evaluate solves the blocks at the best multipliers, and returns the bound
// that proves on the problem: -Inf for none, +Inf if a block has no solution.
func (d *Dual) Evaluate(ctx context.Context, mode Mode) (float64, error) {
	bound, err := d.solveBlocks(ctx, d.center, mode)
	if err == nil && d.Ready() {
		d.value = d.modelValue(d.center)
	}
	return bound, err
}

// Ready reports whether every block has a solution in its pool, as [Dual.Step] needs.
func (d *Dual) Ready() bool {
	for b := range d.pools {
		if len(d.pools[b].entries) == 0 {
			return false
		}
	}
	return true
}

// Step tries new multipliers, and returns the bound that they prove.
func (d *Dual) Step(ctx context.Context, mode Mode) (float64, error) {
	if d.stride == 0 {
		d.stride = d.firstStride()
	}
	solved := d.mix(ctx)
	trial := d.work.trial
	predicted := d.modelValue(trial) - d.value
	if mode == Guessed {
		d.startFromPools(trial)
	}
	bound, err := d.solveBlocks(ctx, trial, mode)
	if err != nil {
		return bound, err
	}
	if mode == Guessed {
		d.value = d.modelValue(d.center)
	}
	gained := d.modelValue(trial) - d.value
	d.adaptStride(predicted, gained, solved)
	if gained > 0 {
		copy(d.center, trial)
		d.value += gained
	}
	return bound, d.diversify(ctx, trial)
}

// startFromPools has each block's local search begin at its cheapest atom. From its
// last solution alone it would miss whole regions, and the multipliers would drift there.
func (d *Dual) startFromPools(multipliers []float64) {
	for b := range d.pools {
		if cheapest, _ := d.pools[b].cheapest(multipliers); cheapest != nil {
			d.pricers.Start(b, cheapest.Solution)
		}
	}
}

// pricesOf fills in block b's costs at the given multipliers, under the holds.
func (d *Dual) pricesOf(b int, multipliers []float64) []float64 {
	block, byCol := d.problem.Blocks[b], &d.rows.ByCol
	prices := d.work.prices[block.From:block.To]
	cost := d.problem.Cost[block.From:block.To]
	starts := byCol.Start[block.From : block.To+1]
	d.work.heldCost[b] = 0
	for k := range prices {
		hold := Free
		if d.holds != nil {
			hold = d.holds[int(block.From)+k]
		}
		if hold == AtZero {
			prices[k] = math.Inf(1)
			continue
		}
		price := cost[k]
		for e := starts[k]; e < starts[k+1]; e++ {
			price += byCol.Value[e] * multipliers[byCol.Index[e]]
		}
		if prices[k] = price; hold == AtOne {
			d.work.heldCost[b] += price
			prices[k] = math.Inf(-1)
		}
	}
	return prices
}

func (d *Dual) solveBlocks(ctx context.Context, multipliers []float64, mode Mode) (float64, error) {
	answers, blocks := d.work.answers, d.work.solved[:0]
	for b := range answers {
		if answers[b] = (reduced.Answer{Bound: math.Inf(-1)}); d.standIn(b) == b {
			blocks = append(blocks, b)
		}
	}
	d.work.solved = blocks
	prices := func(b int) []float64 { return d.pricesOf(b, multipliers) }
	if err := d.pricers.SolveAll(ctx, d.Each, mode == Guessed, blocks, prices, answers); err != nil {
		return math.Inf(-1), err
	}
	bound := d.offset(multipliers)
	magnitude := math.Abs(bound)
	for b := range answers {
		if twin := d.standIn(b); twin != b {
			answers[b] = answers[twin]
			answers[b].Solution = d.problem.Copy(answers[twin].Solution, twin, b)
		}
		answer := answers[b]
		if math.IsInf(answer.Bound, 1) {
			return answer.Bound, nil
		}
		bound += answer.Bound + d.work.heldCost[b]
		magnitude += math.Abs(answer.Bound)
		if answer.Found {
			d.Add(b, answer.Solution)
		}
	}
	// Multipliers that have overflowed prove nothing, and a NaN would pass for a closed node.
	if math.IsNaN(bound) {
		return math.Inf(-1), nil
	}
	// Huge multipliers must not turn rounding error into a bound.
	return bound - tolerance.Rounding*magnitude, nil
}

// offset returns the part of the dual function that no block holds.
func (d *Dual) offset(multipliers []float64) float64 {
	sum := d.problem.Constant
	for _, i := range d.active {
		if u := multipliers[i]; u > 0 {
			sum -= u * d.rows.Upper[i]
		} else if u < 0 {
			sum -= u * d.rows.Lower[i]
		}
	}
	return sum
}

// modelValue returns the dual function with each block limited to its pool.
func (d *Dual) modelValue(multipliers []float64) float64 {
	sum := d.offset(multipliers)
	for b := range d.pools {
		_, least := d.pools[b].cheapest(multipliers)
		sum += least
	}
	return sum
}

// Relaxed returns the blocks' solutions in the last evaluation, or nil if one had none.
func (d *Dual) Relaxed() []reduced.Solution {
	solutions := make([]reduced.Solution, len(d.work.answers))
	for b, answer := range d.work.answers {
		if !answer.Found {
			return nil
		}
		solutions[b] = answer.Solution
	}
	return solutions
}

// Feasible returns the blocks' last solutions as a point of the model, if they keep the linking rows; or nil.
func (d *Dual) Feasible() []float64 {
	solutions := d.Relaxed()
	if solutions == nil {
		return nil
	}
	links, load := d.problem.Links, d.work.dense
	defer clear(load)
	for _, s := range solutions {
		links.Load(load, s, 1)
	}
	for i := range int32(links.Len()) {
		if links.Excess(i, load[i]) > bounds.Slack(load[i]) {
			return nil
		}
	}
	return d.problem.Assemble(solutions)
}

// Size returns about how many bytes a clone takes. Most atoms are shared, so it counts a few for each block.
func (d *Dual) Size() int {
	const perEntry, perNonzero = 40, 24
	size := 8 * len(d.center)
	for _, p := range d.pools {
		if n := len(p.entries); n > 0 {
			size += perEntry*n + perNonzero*(len(p.entries[n-1].Cols)+len(p.entries[n-1].rows))*min(n, 4)
		}
	}
	return size
}

// Clone returns a copy that shares the workspace and the pricers, so it must
// stay on the same goroutine.
func (d *Dual) Clone() *Dual {
	c := *d
	c.center = slices.Clone(d.center)
	c.pools = make([]pool, len(d.pools))
	for b := range d.pools {
		c.pools[b].entries = slices.Clone(d.pools[b].entries)
	}
	return &c
}
