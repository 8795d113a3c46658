package presolve

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
)

// freeColumnSingletons substitutes the columns that one equation defines and no other row
// holds, such as a subtotal of the cost. A bound that can bind stays, as the row's limit.
func (w *work) freeColumnSingletons() bool {
	b := w.newBatch()
	for i, row := range w.equations {
		for _, j := range w.definable(row) {
			if w.use(j).rows != 1 {
				continue
			}
			p, ok := w.solve(i, j, w.RowLower[i])
			if ok && (p.impliedFree() || p.total() || w.isObjective(j)) && !w.lastStock(p) && !w.switchesFlow(p) && b.addPivot(p) {
				w.Substituted++
				break
			}
		}
	}
	b.dualizeObjective()
	return b.apply()
}

// dualizeObjective sees to it that a bound on the whole cost does not keep the blocks together.
func (b *batch) dualizeObjective() {
	for _, p := range b.pivots {
		if b.Dualized != nil && b.isObjective(p.col) {
			b.own()
			b.Dualized[p.row] = true
		}
	}
}

// isObjective reports whether column j is the only one with a cost.
func (w *work) isObjective(j int32) bool {
	if w.Cost[j] == 0 {
		return false
	}
	w.index()
	return w.costed == 1
}

// lastStock reports whether a column is what is left at the end of a chain of balances, which is no subtotal.
func (w *work) lastStock(p pivot) bool {
	return w.Cost[p.col] != 0 && slices.ContainsFunc(w.carried(p), func(j int32) bool { return w.Cost[j] != 0 })
}

// slackColumns folds into each equation's limits a column with no cost that no other row holds.
func (w *work) slackColumns() bool {
	return w.foldSlacks(func(_ int, _ model.Linear, j int32) bool { return w.Cost[j] == 0 })
}

// costedSlackColumns folds a slack such as trim loss, whose cost passes to the row's other columns.
// A penalty in a balance, an assignment, a linking row or a subproblem is part of the textbook form.
func (w *work) costedSlackColumns() bool {
	// A greater cost would drown those that it is added to.
	const dwarfs = 1e3
	last, largest := none, 0.0
	return w.Master == nil && !w.allBinary && w.foldSlacks(func(i int, row model.Linear, j int32) bool {
		if w.binary(j) || !w.kept(i) || w.use(j).rows != 1 {
			return false
		}
		if i != last {
			last, largest = i, 0
			if slices.ContainsFunc(row.Coefs, func(coef float64) bool { return math.Abs(coef) != math.Abs(row.Coefs[0]) }) && !w.inNetwork(row.Columns) {
				largest = 1
				for _, k := range row.Columns {
					if w.use(k).rows > 1 {
						largest = max(largest, math.Abs(w.Cost[k]))
					}
				}
			}
		}
		return math.Abs(w.Cost[j]) < dwarfs*largest
	})
}

func (w *work) foldSlacks(wanted func(i int, row model.Linear, j int32) bool) bool {
	b := w.newBatch()
	for i, row := range w.equations {
		slack := int32(none)
		for _, j := range row.Columns {
			if wanted(i, row, j) && w.use(j).rows == 1 && (slack == none || w.Integer[slack] || !w.Integer[j]) {
				slack = j
			}
		}
		// Of two opposite binaries, the one in no other row may be the one to keep.
		if slack == none || w.binary(slack) && w.opposites(i) {
			continue
		}
		if p, ok := w.solve(i, slack, w.RowLower[i]); ok && !w.switchesFlow(p) && b.addPivot(p) {
			w.Slacks++
		}
	}
	return b.apply()
}
