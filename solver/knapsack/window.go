package knapsack

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
	"github.com/vprpc/vprpc/solver/internal/siderows"
)

// leastWindowItems leaves smaller blocks to a list of their solutions, which is quicker than a table.
const leastWindowItems = 12

// window prices binaries whose load in one row must lie between two limits,
// by a table over the exact load. An item of negative weight starts at 1, and
// taking it sets it to 0.
type window struct {
	constants   presolve.Constants
	items       []windowItem
	least, most int
	box         bounds.Box
	// toGo[i*(most+1)+w] is the least cost of the items from i on, after a load of w.
	toGo []float64
	// reach[w] is the least cost at which the items so far load w.
	reach, values []float64
}

type windowItem struct {
	column  int32
	weight  int
	flipped bool
}

// newWindow returns nil unless b is one two-sided row of small whole weights over binaries.
func newWindow(b *presolve.Block) *window {
	if b.Infeasible || len(b.Rows) != 1 {
		return nil
	}
	row, weights := b.Row(b.Rows[0]), make([]float64, len(b.Lower))
	if math.IsInf(row.Lower, 0) || math.IsInf(row.Upper, 0) {
		return nil
	}
	for k, j := range row.Cols {
		weights[j] = row.Coefs[k]
	}
	w, start := &window{constants: b.Constants(), values: make([]float64, len(b.Lower))}, 0.0
	for j, weight := range weights {
		if b.Fixed(int32(j)) {
			continue
		}
		if !b.Binary(int32(j)) || weight != math.Floor(weight) || math.Abs(weight) > maxCells {
			return nil
		}
		start += min(weight, 0)
		w.items = append(w.items, windowItem{int32(j), int(math.Abs(weight)), weight < 0})
	}
	slack := b.Give(b.Rows[0]) + presolve.Roundoff(maxCells)
	least, most := math.Ceil(row.Lower-start-slack), math.Floor(row.Upper-start+slack)
	if len(w.items) < leastWindowItems || most < 0 || (most+1)*float64(len(w.items)+1) > maxCells {
		return nil
	}
	w.least, w.most = int(max(least, 0)), int(most)
	return w
}

// costs returns what it costs to leave the item, and to take it.
func (w *window) costs(it windowItem, cost []float64) (leave, take float64) {
	atZero, atOne := 0.0, cost[it.column]
	if w.box.Lower[it.column] > 0 {
		atZero = math.Inf(1)
	}
	if w.box.Upper[it.column] < 1 {
		atOne = math.Inf(1)
	}
	if it.flipped {
		return atOne, atZero
	}
	return atZero, atOne
}

func (w *window) SetBounds(lower, upper []float64) { w.box = bounds.Box{Lower: lower, Upper: upper} }

func (w *window) Generate(ctx context.Context, request solver.Request) (solver.Offer, error) {
	return siderows.Generate(ctx, w, w.box, request)
}

// fixedCost returns what the fixed columns cost, or +Inf if the box bars their values.
func (w *window) fixedCost(cost []float64) float64 {
	if !w.constants.Within(w.box.Lower, w.box.Upper) {
		return math.Inf(1)
	}
	return w.constants.Cost(cost)
}

func (w *window) Name() string { return name }

func (w *window) stage(i int) []float64 { return w.toGo[i*(w.most+1) : (i+1)*(w.most+1)] }

// fill works the table out, and returns the least cost: +Inf if there is no solution.
func (w *window) fill(cost []float64) float64 {
	if w.toGo == nil {
		w.toGo = make([]float64, (len(w.items)+1)*(w.most+1))
		for load := range min(w.least, w.most+1) {
			w.stage(len(w.items))[load] = math.Inf(1)
		}
	}
	for i := len(w.items) - 1; i >= 0; i-- {
		here, next, weight := w.stage(i), w.stage(i+1), w.items[i].weight
		leave, take := w.costs(w.items[i], cost)
		for load := range here {
			if here[load] = leave + next[load]; load+weight <= w.most && take+next[load+weight] < here[load] {
				here[load] = take + next[load+weight]
			}
		}
	}
	return w.fixedCost(cost) + w.toGo[0]
}

func (w *window) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	best := w.fill(cost)
	work.Add(ctx, 2*len(w.toGo))
	if math.IsInf(best, 1) {
		return solver.NoSolution(solver.Infeasible), nil
	}
	w.constants.Reset(w.values)
	load := 0
	for i, it := range w.items {
		leave, take := w.costs(it, cost)
		next := w.stage(i + 1)
		taken := load+it.weight <= w.most && take+next[load+it.weight] < leave+next[load]
		if taken {
			load += it.weight
		}
		if taken != it.flipped {
			w.values[it.column] = 1
		}
	}
	return solver.Result{Status: solver.Optimal, Objective: best, Bound: best, Values: w.values}, nil
}

func (w *window) Probe(_ context.Context, cost, atZero, atOne []float64) {
	w.constants.Probe(w.fill(cost), atZero, atOne)
	w.reach = zeros(w.reach, w.most+1)
	for load := range w.reach {
		w.reach[load] = math.Inf(1)
	}
	w.reach[0] = w.fixedCost(cost)
	for i, it := range w.items {
		leave, take := w.costs(it, cost)
		next, left, taken := w.stage(i+1), math.Inf(1), math.Inf(1)
		for load := w.most; load >= 0; load-- {
			leaving, taking := w.reach[load]+leave, math.Inf(1)
			if load >= it.weight {
				taking = w.reach[load-it.weight] + take
			}
			left, taken = min(left, leaving+next[load]), min(taken, taking+next[load])
			w.reach[load] = min(leaving, taking)
		}
		if atZero[it.column], atOne[it.column] = left, taken; it.flipped {
			atZero[it.column], atOne[it.column] = taken, left
		}
	}
}
