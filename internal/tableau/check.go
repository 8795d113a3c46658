package tableau

import (
	"slices"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/solver"
)

// view returns the LP as it stands, in its own memory.
func (lp *LP) view() duality.LP {
	return duality.LP{Cost: lp.cost, Lower: lp.lower, Upper: lp.upper, Rows: &lp.rows}
}

// Prices returns those behind the last answer, which hold until the next solve.
func (lp *LP) Prices() *duality.Prices { return &lp.prover.Prices }

// LooseBound is [duality.Prover.LooseBound].
func (lp *LP) LooseBound() float64 { return lp.prover.LooseBound(lp.view()) }

// Tolerate sets how far the LP may be missed before it counts as infeasible. At
// first that is as far as its model may be, and nil holds it exactly.
func (lp *LP) Tolerate(loosen duality.Loosener) { lp.prover.Loosen = loosen }

// read takes the variables' values from the table, and the rows' duals from a line of it.
func (lp *LP) read(line []float64, sign float64) {
	n := len(lp.cost)
	lp.values, lp.duals = slices.Grow(lp.values[:0], len(lp.lower))[:len(lp.lower)], slices.Grow(lp.duals[:0], len(lp.rows))[:len(lp.rows)]
	clear(lp.duals)
	for c, v := range lp.nonbasic {
		if lp.values[v.variable] = v.value; v.variable >= n {
			lp.duals[v.variable-n] = sign * line[c]
		}
	}
	for _, v := range lp.basic {
		lp.values[v.variable] = v.value
	}
}

// checkOptimum returns the basis's solution, if that keeps every bound and row
// and its duals prove that none is better.
func (lp *LP) checkOptimum() (solver.Result, bool) {
	lp.read(lp.reduced, 1)
	n, view := len(lp.cost), lp.view()
	for i := range lp.rows {
		lp.values[n+i] = view.Activity(i, lp.values)
	}
	for v, value := range lp.values {
		if !view.Admits(v, value) {
			return solver.Result{}, false
		}
	}
	return lp.prover.Optimum(view, lp.duals, lp.values)
}

// provesInfeasible reports whether row r of the table is a Farkas certificate.
func (lp *LP) provesInfeasible(r int) bool {
	n, v := len(lp.cost), lp.basic[r]
	sign := 1.0
	if v.value < lp.lower[v.variable] {
		sign = -1
	}
	if lp.read(lp.table[r], sign); v.variable >= n {
		lp.duals[v.variable-n] = -sign
	}
	return lp.prover.Refutes(lp.view(), lp.duals, lp.values)
}
