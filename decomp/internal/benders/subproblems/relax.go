package subproblems

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/solver"
)

func unsolved(status solver.Status) Answer {
	if status == solver.Infeasible {
		return Answer{Status: status, Cost: math.Inf(1), Bound: math.Inf(1)}
	}
	return Answer{Status: status, Cost: math.Inf(1), Bound: math.Inf(-1)}
}

func infeasibleBy(cut *Cut) Answer {
	answer := unsolved(solver.Infeasible)
	answer.Cut = cut
	return answer
}

func (v *visit) relax(ctx context.Context) (Answer, error) {
	if v.knapsack != nil {
		if answer, filled := v.fillKnapsack(); filled {
			return answer, nil
		}
	}
	w := v.moveTo(v.request.Point)
	if k := v.uncross(); k >= 0 {
		v.addBound(k, 1)
		v.addBound(k, -1)
		return infeasibleBy(v.builder.TakeScaled()), nil
	}
	result, err := w.lp.Solve(ctx, solver.Options{})
	if err == nil && result.Status == solver.Infeasible {
		return v.refute(ctx)
	}
	if err != nil || result.Status != solver.Optimal {
		return unsolved(result.Status), err
	}
	if v.loose = v.stepped || duality.Matters(result.Objective-result.Bound, result.Bound, 1); v.loose {
		result.Bound = w.lp.LooseBound()
	}
	v.addPrices(w.lp.Prices())
	answer := Answer{Status: solver.Optimal, Cost: result.Objective, Bound: result.Bound, Cut: v.builder.Take(), Sharp: 2*len(v.switches) > len(v.link.seen)}
	if v.request.Solutions && v.leansTooFar(result.Values) {
		answer.Cost = math.Inf(1)
	} else if v.request.Solutions {
		answer.Solution = nonzeros(result.Values)
	}
	return answer, nil
}

// leansTooFar reports whether an LP has kept a row only by passing bounds. Beside a large coefficient the model's check counts less of that.
func (v *visit) leansTooFar(values []float64) bool {
	for k, j := range v.Cols {
		if max(v.model.ColLower[j]-values[k], values[k]-v.model.ColUpper[j]) > tolerance.Precise {
			return !numerics.Relaxation(v.withCopies()).Feasible(slices.Concat(values[:len(v.Cols)], pick(v.request.Point, v.link.seen)))
		}
	}
	return false
}

// refute gives the feasibility cut of an LP that has been shown infeasible. The least
// slack that its rows need makes a deeper cut than the first ray that the simplex method meets.
func (v *visit) refute(ctx context.Context) (Answer, error) {
	prices := v.space.lp.Prices()
	if !v.space.lp.Retired() {
		result, err := v.solveElastic(ctx)
		if err != nil {
			return unsolved(solver.Unknown), err
		}
		if result.Status == solver.Optimal && result.Bound > 0 {
			prices = v.space.elastic.Prices()
		}
	}
	v.loose = true
	v.addPrices(prices)
	return infeasibleBy(v.builder.TakeScaled()), nil
}

// uncross makes the bounds of a column meet if they cross within the tolerance. It
// returns the column whose bounds cross the most beyond that, or -1.
func (v *visit) uncross() int {
	w := v.space
	lowers, uppers := w.lp.Lower, w.lp.Upper
	var least, most []float64
	worst, widest := -1, 0.0
	for k, lower := range lowers[:len(v.Cols)] {
		if lower <= uppers[k] {
			continue
		}
		if least == nil {
			least, most = make([]float64, len(lowers)), make([]float64, len(lowers))
			v.loosen(least, most)
		}
		if excess := least[k] - most[k]; excess <= 0 {
			// A row is kept exactly if it can be, since scaling may have widened its tolerance.
			switch {
			case w.upperFrom[k] < 0 && lower <= most[k]:
			case w.lowerFrom[k] < 0 && uppers[k] >= least[k]:
				lowers[k] = uppers[k]
			default:
				lowers[k] = (max(least[k], uppers[k]) + min(most[k], lower)) / 2
			}
			uppers[k] = lowers[k]
		} else if excess > widest {
			worst, widest = k, excess
		}
	}
	v.loose = worst >= 0
	return worst
}

// addPrices adds to the cut the Lagrangean bound that the prices give at any point of the master.
func (v *visit) addPrices(prices *duality.Prices) {
	w, rows := v.space, &v.shape.matrix.Rows
	shut := v.shutRows()
	for _, row := range shut {
		cols, coefs := rows.Line(int(row.row))
		prices.Subtract(-prices.Duals[row.row], cols, coefs)
	}
	for _, row := range shut {
		cols, coefs := rows.Line(int(row.row))
		prices.Duals[row.row] = v.bestDual(row, prices)
		prices.Subtract(prices.Duals[row.row], cols, coefs)
	}
	for i, dual := range prices.Duals {
		if dual != 0 {
			v.addRow(v.shape.rows[i], dual)
		}
	}
	for k, price := range prices.Reduced[:len(v.Cols)] {
		switch {
		case price == 0 || price > 0 && w.lowerFrom[k] < 0 && w.lp.Lower[k] == 0 && !v.loose:
		case prices.Slope(k) == 0:
			v.builder.AddLeast(price, prices.Size[k], w.lp.Lower[k], w.lp.Upper[k], prices.At(k))
		default:
			v.addBound(k, price)
		}
	}
}

// solveElastic minimises the slack that the rows need.
func (v *visit) solveElastic(ctx context.Context) (solver.Result, error) {
	w, n, m := v.space, len(v.Cols), len(v.shape.rows)
	if w.elastic == nil {
		lp := duality.LP{Cost: w.cost, Lower: w.lp.Lower, Upper: w.lp.Upper, Rows: &v.shape.matrix.Rows}
		w.elastic = simplex.Of(lp.Model(true))
	}
	if w != v.home {
		w.elastic.Load(&v.elastic)
		defer w.elastic.Save(&v.elastic)
	}
	copy(w.elastic.Lower, w.lp.Lower[:n])
	copy(w.elastic.Upper, w.lp.Upper[:n])
	copy(w.elastic.Lower[n+2*m:], w.lp.Lower[n:])
	copy(w.elastic.Upper[n+2*m:], w.lp.Upper[n:])
	return w.elastic.Solve(ctx, solver.Options{})
}
