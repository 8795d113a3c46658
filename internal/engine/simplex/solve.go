package simplex

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// The tolerances here only steer the pivots. No answer rests on them.
const (
	infinity        = math.MaxFloat64
	primalTolerance = 1e-8
	dualTolerance   = 1e-9
	pivotTolerance  = 1e-9
	// pivotDrift is how far a pivot from the row may differ from that from the column.
	pivotDrift = 1e-7
	// unweighed marks a basic variable whose weight is yet to be worked out.
	unweighed = -1
)

// iteration is the state of one solve.
type iteration struct {
	ownsMatrix bool
	// far stands in for a missing bound towards which a reduced cost pulls, and
	// leaning says that some variable has been put there.
	far     float64
	leaning bool
	// slight is a pull that is not worth leaning for.
	slight float64
	// perturbed says that the reduced costs have been moved to break ties.
	perturbed bool
	objective float64
	// moving is the matrix by rows, or free, which lacks the held columns.
	moving           *model.Sparse
	free             model.Sparse
	pivots, heldCols int

	// These are by row of the factors.
	basicValue, basicLower, basicUpper, basicWeight []float64
	// inverse is the leaving row of the basis's inverse, and column the entering column.
	inverse, column, work, duals []float64
	// inverseRows and columnRows list where those may not be 0, and lists has the memory for that.
	inverseRows, columnRows []int32
	lists                   [3][]int32
	// suspects lists the rows whose variables may be outside their bounds, while the solves are sparse.
	suspects  []int32
	suspected []bool
	// row is the leaving row of the tableau by variable, and touched lists its entries.
	row        []float64
	touched    []int32
	candidates []candidate
	flips      []int32
}

// ending is how a run of pivots ends.
type ending int

const (
	optimal ending = iota
	infeasible
	cutOff
	// worn asks for new factors, and stuck gives up.
	worn
	stuck
)

// Solve ignores the options. The result's slices hold until the next call. An LP
// with no optimum because it is unbounded has the status Unknown.
func (lp *LP) Solve(ctx context.Context, _ solver.Options) (solver.Result, error) {
	defer lp.countProofs()
	return lp.prover.Tolerantly(lp.view(), func() (solver.Result, error) { return lp.solve(ctx), nil })
}

func (lp *LP) solve(ctx context.Context) solver.Result {
	lp.allocate()
	cutoff := lp.Cutoff
	for try := range 6 {
		if try == 4 {
			lp.Load(nil)
		}
		switch lp.run(ctx, cutoff) {
		case optimal:
			if result, ok := lp.checkOptimum(); ok {
				return result
			}
			lp.slight = dualTolerance
		case infeasible:
			if lp.prover.Refutes(lp.view(), lp.inverse, lp.value) {
				return lp.prover.Refuted()
			}
		case cutOff:
			lp.solveDuals()
			if bound := lp.prover.Bound(lp.view(), lp.duals, lp.value, cutoff); bound >= cutoff {
				return solver.Result{Status: solver.Infeasible, Objective: math.NaN(), Bound: bound}
			}
			cutoff = infinity
		default:
			if ctx.Err() != nil || try >= 4 {
				return solver.NoSolution(solver.Unknown)
			}
		}
		if lp.factored, lp.priced = false, false; lp.leaning && try%2 == 1 {
			lp.far *= 1e3
		}
	}
	return solver.NoSolution(solver.Unknown)
}

func (lp *LP) allocate() {
	m, all := lp.m, lp.n+lp.m
	lp.far, lp.slight = 1e6, tolerance.Simplex/2
	if len(lp.value) == all && len(lp.duals) == m && lp.value != nil {
		return
	}
	lp.value, lp.reduced, lp.row = sized(lp.value, all), sized(lp.reduced, all), zeroed(lp.row, all)
	lp.touched = lp.touched[:0]
	for _, vector := range []*[]float64{&lp.basicValue, &lp.basicLower, &lp.basicUpper, &lp.basicWeight, &lp.inverse, &lp.column, &lp.work, &lp.duals} {
		*vector = sized(*vector, m)
	}
}

// run pivots, with new factors now and then, until the solve ends.
func (lp *LP) run(ctx context.Context, cutoff float64) ending {
	lp.moving, lp.pivots = &lp.matrix.Rows, 0
	defer func(before int) { work.Add(ctx, lp.Work-before+10*(lp.m+lp.n)) }(lp.Work)
	for budget := 1000 + 20*lp.m + lp.n/4; budget > 0 && ctx.Err() == nil; budget-- {
		if !lp.factored && !lp.factor() {
			break
		}
		if !lp.priced {
			lp.price()
		}
		lp.place()
		end := lp.iterate(cutoff, &budget)
		for r, v := range lp.basic {
			lp.value[v], lp.weight[v] = lp.basicValue[r], lp.basicWeight[r]
		}
		if end != worn {
			lp.priced = lp.priced && !lp.perturbed && lp.moving != &lp.free
			return end
		}
		lp.factored = false
	}
	return stuck
}

// solveDuals works out the duals from the factors.
func (lp *LP) solveDuals() {
	for r, v := range lp.basic {
		if lp.duals[r] = 0; int(v) < lp.n {
			lp.duals[r] = lp.cost[v]
		}
	}
	lp.factors.solveTransposed(lp.duals)
	for i, s := range lp.state[lp.n:] {
		if s == inBasis {
			lp.duals[i] = 0
		}
	}
}

// price works out the reduced costs by which to pivot.
func (lp *LP) price() {
	lp.solveDuals()
	reduced := lp.reduced
	copy(reduced, lp.cost)
	for i, dual := range lp.duals {
		v := lp.n + i
		// A dual towards a missing bound that is this small is rounding error.
		if math.Abs(dual) <= dualTolerance && (dual > 0 && lp.Lower[v] < -infinity || dual < 0 && lp.Upper[v] > infinity) {
			dual = 0
		}
		if reduced[v] = dual; dual != 0 {
			cols, coefs := lp.matrix.Rows.Line(i)
			for k, j := range cols {
				reduced[j] -= dual * coefs[k]
			}
			lp.Work += len(cols)
		}
	}
	lp.priced, lp.perturbed = true, false
}

// place puts each nonbasic variable at the bound that its reduced cost asks
// for, which makes any basis dual feasible, and works out the basic ones.
func (lp *LP) place() {
	x := lp.basicValue
	clear(x)
	lp.leaning, lp.objective, lp.heldCols = false, 0, 0
	states := lp.state
	lowers, uppers, values, reduced := lp.Lower[:len(states)], lp.Upper[:len(states)], lp.value[:len(states)], lp.reduced[:len(states)]
	for v, s := range states {
		if s == inBasis {
			continue
		}
		lower, upper, cost := lowers[v], uppers[v], reduced[v]
		value := lower
		switch {
		case lower == upper:
			if s = held; v < lp.n {
				lp.heldCols++
			}
		case cost > dualTolerance && lower >= -infinity:
			s = atLower
		default:
			s, value = lp.side(s, lower, upper, cost)
		}
		if states[v], values[v] = s, value; value != 0 {
			lp.objective += cost * value
			lp.addColumn(x, int32(v), -value)
		}
	}
	lp.factors.solve(x)
	for r, v := range lp.basic {
		lp.basicLower[r], lp.basicUpper[r], lp.basicWeight[r] = lowers[v], uppers[v], lp.weight[v]
	}
	lp.suspect(lp.factors.every)
	lp.Work += 2*len(states) + lp.factors.size()
}

func (lp *LP) side(was state, lower, upper, cost float64) (state, float64) {
	slight := lp.slight
	up := cost < -dualTolerance || cost <= dualTolerance && was == atUpper
	noLower, noUpper := lower < -infinity, upper > infinity
	switch {
	case !noUpper && (up || noLower && cost <= slight):
		return atUpper, upper
	case !noLower && (!up || cost >= -slight):
		return atLower, lower
	case math.Abs(cost) <= slight:
		return atZero, 0
	}
	if lp.leaning = true; up {
		return atUpper, max(lower, 0) + lp.far
	}
	return atLower, min(upper, 0) - lp.far
}

// addColumn adds a multiple of a variable's column to x.
func (lp *LP) addColumn(x []float64, v int32, times float64) {
	if int(v) >= lp.n {
		x[int(v)-lp.n] -= times
		return
	}
	rows, coefs := lp.matrix.Cols.Line(int(v))
	for k, i := range rows {
		x[i] += times * coefs[k]
	}
}
