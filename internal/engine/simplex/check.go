package simplex

import (
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/solver"
)

// view returns the LP as it stands, in its own memory.
func (lp *LP) view() duality.LP {
	return duality.LP{Cost: lp.cost, Lower: lp.Lower, Upper: lp.Upper, Rows: &lp.matrix.Rows}
}

// Prices returns those behind the last answer, which hold until the next solve.
func (lp *LP) Prices() *duality.Prices { return &lp.prover.Prices }

// LooseBound is [duality.Prover.LooseBound].
func (lp *LP) LooseBound() float64 { return lp.prover.LooseBound(lp.view()) }

// Tolerate sets how far the LP may be missed before it counts as infeasible. At first it is held exactly.
func (lp *LP) Tolerate(loosen duality.Loosener) { lp.prover.Loosen = loosen }

// checkOptimum returns the basis's solution, if that keeps every bound and row
// and its duals prove that none is better.
func (lp *LP) checkOptimum() (solver.Result, bool) {
	view, activity := lp.view(), lp.work
	clear(activity)
	for j, value := range lp.value[:lp.n] {
		if value != 0 {
			lp.addColumn(activity, int32(j), value)
		}
	}
	for i, value := range activity {
		if !view.Admits(lp.n+i, value) {
			return solver.Result{}, false
		}
	}
	for _, v := range lp.basic {
		if int(v) < lp.n && !view.Admits(int(v), lp.value[v]) {
			return solver.Result{}, false
		}
	}
	lp.solveDuals()
	result, proven := lp.prover.Optimum(view, lp.duals, lp.value)
	// The next solve starts from these reduced costs.
	copy(lp.reduced[copy(lp.reduced, lp.prover.Reduced):], lp.prover.Duals)
	lp.priced, lp.perturbed = !lp.prover.Mended, false
	return result, proven
}

// countProofs adds the prover's work to the LP's.
func (lp *LP) countProofs() { lp.Work, lp.prover.Work = lp.Work+lp.prover.Work, 0 }
