package presolve

import (
	"maps"
	"slices"

	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// complementedBinaries turns round the binaries that say "closed" where the
// shapes have "open", or "not chosen" where they have "chosen".
func (w *work) complementedBinaries() bool {
	turned := w.notChosen()
	if turned == nil {
		turned = w.closedSwitches()
	}
	b := w.newBatch()
	for _, j := range turned {
		if !w.factor(j) && b.add(w.newStep(j, model.Linear{Columns: []int32{j}, Coefs: []float64{-1}, Constant: 1})) {
			w.Complemented++
		}
	}
	return b.apply()
}

// notChosen lists the binaries of the equations which say that all but one of them are 1.
func (w *work) notChosen() (cols []int32) {
	for i, row := range w.equations {
		if n := len(row.Columns); n > 2 && w.RowLower[i] == float64(n-1)*row.Coefs[0] && slices.Min(row.Coefs) == slices.Max(row.Coefs) &&
			!slices.ContainsFunc(row.Columns, func(j int32) bool { return !w.binary(j) || w.factor(j) || w.opens(j, false) || w.assigned(j, false) }) {
			cols = append(cols, row.Columns...)
		}
	}
	return cols
}

// closedSwitches lists the binaries z whose rows read x ≤ M·(1 − z).
func (w *work) closedSwitches() (cols []int32) {
	closes, overAmounts := map[int32]int32{}, map[int32]bool{}
	var shared [][]int32
	for i := range w.NumRows() {
		closers, amounts := w.closers(i)
		for _, j := range closers {
			closes[j]++
		}
		if len(closers) == 1 {
			overAmounts[closers[0]] = overAmounts[closers[0]] || amounts
		} else if closers != nil {
			shared = append(shared, closers)
		}
	}
	onlyCloses := func(j int32) bool { return closes[j] == w.use(j).kept-w.use(j).equations }
	// Binaries that keep each other out are the vertices of a graph, unless all but one are its leaves.
	vertex := map[int32]bool{}
	for _, closers := range shared {
		hubs := slices.DeleteFunc(slices.Clone(closers), func(j int32) bool { return closes[j] == 1 || !onlyCloses(j) })
		for _, j := range closers {
			vertex[j] = vertex[j] || len(hubs) != 1 || hubs[0] != j
		}
	}
	for _, j := range slices.Sorted(maps.Keys(closes)) {
		rewarded := numerics.Sense(&w.Model)*w.Cost[j] <= 0
		if overAmounts[j] && !w.opens(j, true) || rewarded && !vertex[j] && onlyCloses(j) && w.use(j).equations <= 1 && !w.assigned(j, true) {
			cols = append(cols, j)
		}
	}
	return cols
}

// closers lists the binaries that at 1 hold all else in a kept row at 0, and reports whether any of that is continuous.
func (w *work) closers(i int) (cols []int32, amounts bool) {
	direction, limit := w.side(i)
	if !(limit > 0) || !w.kept(i) {
		return nil, false
	}
	row := w.row(i)
	for k, j := range row.Columns {
		weight := direction * row.Coefs[k]
		if weight < 0 || w.ColLower[j] != 0 {
			return nil, false
		}
		if amounts = amounts || !w.Integer[j]; weight == limit && w.binary(j) {
			cols = append(cols, j)
		}
	}
	return cols, amounts
}

// opens reports whether a binary is the switch y of some row x ≤ M·y, if need be one with a continuous column.
func (w *work) opens(j int32, amounts bool) bool {
	rows, coefs := w.column(j)
	for k, i := range rows {
		if direction, limit := w.side(int(i)); limit == 0 && direction*coefs[k] < 0 &&
			(!amounts || slices.ContainsFunc(w.row(int(i)).Columns, func(x int32) bool { return !w.Integer[x] })) {
			return true
		}
	}
	return false
}

// assigned reports whether a binary at 1 fills an equation by itself or, if linking is set, any dualized row.
func (w *work) assigned(j int32, linking bool) bool {
	rows, coefs := w.column(j)
	for k, i := range rows {
		counts := !linking && w.equation(int(i)) || linking && !w.kept(int(i))
		if counts && (coefs[k] == w.RowLower[i] || coefs[k] == w.RowUpper[i]) {
			return true
		}
	}
	return false
}
