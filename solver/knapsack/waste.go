package knapsack

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/smallmip"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// wasted prices a block whose only equation has a variable for the room that is left, such as
// a roll's trim loss. Its inner pricer has an inequality in the place of both.
type wasted struct {
	*pricer
	// held is the block within the last bounds set.
	held  model.Model
	waste int32
	// The waste is level less shares times the other columns.
	level  float64
	shares []float64
	// roundoff is the error of that sum.
	roundoff float64

	cost, upper []float64
}

// withWaste returns nil unless the block is a knapsack once that variable is gone.
func withWaste(block *model.Model) solver.Pricer {
	row, rows := none, make([]int, block.NumCols())
	for i := range block.NumRows() {
		if block.RowLower[i] == block.RowUpper[i] {
			if row != none {
				return nil
			}
			row = i
		}
	}
	if row == none {
		return nil
	}
	for _, j := range block.Matrix.Index {
		rows[j]++
	}
	cols, coefs := block.Matrix.Line(row)
	at := slices.IndexFunc(cols, func(j int32) bool { return !block.Integer[j] && rows[j] == 1 && block.ColLower[j] == 0 })
	if at < 0 {
		return nil
	}
	w := &wasted{held: *block, waste: cols[at], level: block.RowLower[row] / coefs[at], shares: make([]float64, block.NumCols())}
	for k, j := range cols {
		w.shares[j] = coefs[k] / coefs[at]
	}
	w.shares[w.waste] = 0
	w.roundoff = presolve.Roundoff(max(math.Abs(w.level), slices.Max(w.shares), -slices.Min(w.shares)))
	rest := &model.Model{Cost: block.Cost, ColLower: block.ColLower, ColUpper: slices.Clone(block.ColUpper), Integer: block.Integer}
	for i := range block.NumRows() {
		if line, values := block.Matrix.Line(i); i != row {
			rest.AddRow(block.RowLower[i], block.RowUpper[i], line, values)
		}
	}
	// The row keeps its scale and its continuous column, and so its tolerance.
	full, empty := block.RowLower[row], presolve.Minus(block.RowLower[row], coefs[at]*block.ColUpper[w.waste])
	rest.AddRow(min(full, empty), max(full, empty), cols, coefs)
	rest.ColUpper[w.waste] = 0
	if w.pricer, _ = asWritten(rest, false).(*pricer); w.pricer == nil {
		return nil
	}
	return w
}

// substituted returns the costs with the waste's spread over the other columns, and the constant that leaves.
func (w *wasted) substituted(cost []float64) ([]float64, float64) {
	price := cost[w.waste]
	if math.IsInf(price, 1) {
		price = 0 // That only relaxes the block.
	}
	w.cost = append(w.cost[:0], cost...)
	for j, share := range w.shares {
		w.cost[j] -= price * share
	}
	w.cost[w.waste] = 0
	return w.cost, price * w.level
}

func (w *wasted) SetBounds(lower, upper []float64) {
	w.held.ColLower, w.held.ColUpper, w.upper = lower, upper, append(w.upper[:0], upper...)
	w.upper[w.waste] = 0
	w.pricer.SetBounds(lower, w.upper)
}

func (w *wasted) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	if math.IsInf(cost[w.waste], 1) {
		return w.priceFull(ctx, cost), nil
	}
	inner, constant := w.substituted(cost)
	result, err := w.pricer.Price(ctx, inner)
	result.Objective += constant
	result.Bound += constant
	if result.Values == nil {
		return result, err
	}
	left := w.level
	for j, share := range w.shares {
		left -= share * result.Values[j]
	}
	waste := w.settled(left)
	added := cost[w.waste] * (waste - left)
	result.Values[w.waste], result.Objective, result.Bound = waste, result.Objective+added, result.Bound+added
	return result, err
}

// priceFull branches on the block's LP, for the rare call that allows no waste.
func (w *wasted) priceFull(ctx context.Context, cost []float64) solver.Result {
	m := w.held
	m.Cost, m.ColUpper = slices.Clone(cost), slices.Clone(m.ColUpper)
	for j, c := range cost {
		if math.IsInf(c, 1) {
			m.Cost[j], m.ColUpper[j] = 0, 0
		}
	}
	lp := simplex.Of(&m)
	lp.Tolerate(duality.Loosening(&m))
	search := smallmip.Search{Model: &m, LP: lp, Cutoff: math.Inf(1), MostNodes: math.MaxInt}
	outcome, _ := search.Run(ctx) // An LP with no fallback has no errors.
	switch {
	case !outcome.Complete:
		return solver.NoSolution(solver.Unknown)
	case outcome.Values == nil:
		return solver.NoSolution(solver.Infeasible)
	}
	return solver.Result{Status: solver.Optimal, Objective: outcome.Objective, Bound: outcome.Objective, Values: outcome.Values}
}

// settled returns 0 for a waste that is rounding error, or that overfills the row within its tolerance.
func (w *wasted) settled(waste float64) float64 {
	if waste < w.roundoff {
		return 0
	}
	return waste
}

func (w *wasted) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	inner, constant := w.substituted(cost)
	w.pricer.Probe(ctx, inner, atZero, atOne)
	atOne[w.waste] = atZero[w.waste]
	for j := range cost {
		atZero[j] += constant
		atOne[j] += constant
	}
}

func (w *wasted) Generate(ctx context.Context, request solver.Request) (solver.Offer, error) {
	var constant float64
	request.Cost, constant = w.substituted(request.Cost)
	request.Cutoff -= constant
	offer, err := w.pricer.Generate(ctx, request)
	offer.Bound += constant
	for k := range offer.Columns {
		c, left := &offer.Columns[k], w.level
		for e, j := range c.Cols {
			left -= w.shares[j] * c.Values[e]
		}
		if c.Cost += constant; w.settled(left) > 0 {
			at, _ := slices.BinarySearch(c.Cols, w.waste)
			c.Cols, c.Values = slices.Insert(slices.Clip(c.Cols), at, w.waste), slices.Insert(slices.Clip(c.Values), at, left)
		}
	}
	return offer, err
}
