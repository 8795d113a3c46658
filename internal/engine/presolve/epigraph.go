package presolve

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/numerics"
)

// objectiveVariables substitutes each column that its cost presses against its only row, as in cost ≥ sum.
func (w *work) objectiveVariables() bool {
	b := w.newBatch()
	for j := range w.costedAmounts {
		if p, _, ok := w.epigraph(j, 1); ok && b.addPivot(p) {
			w.Substituted++
		}
	}
	b.dualizeObjective()
	return b.apply()
}

// topUps rewrites each column that is the larger of a few sums as the longest of
// them plus a top-up. That sum's cost then falls on its own columns.
func (w *work) topUps() bool {
	const mostSums = 4
	b := w.newBatch()
	for j := range w.costedAmounts {
		p, rise, ok := w.epigraph(j, mostSums)
		if !ok || w.master(j) || len(p.form.Columns) < 2 || p.least >= p.upper || p.most <= p.lower {
			continue
		}
		rows, _ := w.column(j)
		if len(rows) < 2 || slices.ContainsFunc(rows, func(i int32) bool { return !w.kept(int(i)) || b.solved[int(i)] }) {
			continue
		}
		p.form.Columns, p.form.Coefs = append(p.form.Columns, j), append(p.form.Coefs, rise)
		if b.addPivot(p) {
			w.TopUps++
			for _, i := range rows {
				b.solved[int(i)] = true
			}
		}
	}
	for _, p := range b.pivots {
		w.boundTopUp(p)
	}
	return b.apply()
}

// boundTopUp lets the column's far bound limit each sum by itself, which leaves the top-up in no further row.
func (w *work) boundTopUp(p pivot) {
	w.own()
	far, room := p.upper, p.upper-p.least
	if rise := p.form.Coefs[len(p.form.Coefs)-1]; rise < 0 {
		far, room = p.lower, p.most-p.lower
	}
	rows, coefs := w.column(p.col)
	for k, i := range rows {
		if row := w.row(int(i)); int(i) != p.row && !math.IsInf(far, 0) {
			w.addRow(int(i), minus(w.RowLower[i], coefs[k]*far), minus(w.RowUpper[i], coefs[k]*far), without(row, slices.Index(row.Columns, p.col)))
		}
	}
	w.ColLower[p.col], w.ColUpper[p.col] = 0, room
}

// costedAmounts yields the columns that have a cost, binaries aside.
func (w *work) costedAmounts(yield func(int32) bool) {
	for j := range int32(w.NumCols()) {
		if !w.binary(j) && w.Cost[j] != 0 && !yield(j) {
			return
		}
	}
}

// epigraph finds whether column j has a few rows, which all hold it back from where its cost would take it.
// It returns the longest of those that do so before the column's bound does, and the direction in which the cost rises.
func (w *work) epigraph(j int32, mostRows int) (best pivot, rise float64, found bool) {
	rise = math.Copysign(1, numerics.Sense(&w.Model)*w.Cost[j])
	rows, coefs := w.column(j)
	if len(rows) > mostRows {
		return best, 0, false
	}
	for k, i := range rows {
		if direction, _ := w.side(int(i)); direction*coefs[k]*rise >= 0 {
			return best, 0, false
		}
	}
	for _, i := range rows {
		if w.costedIn(int(i)) > mostCosted {
			continue
		}
		direction, limit := w.side(int(i))
		p, ok := w.solve(int(i), j, direction*limit)
		if ok && (rise > 0 && p.least >= p.lower || rise < 0 && p.most <= p.upper) && len(p.form.Columns) > len(best.form.Columns) {
			best, found = p, true
		}
	}
	return best, rise, found
}

// mostCosted keeps a long row from being solved for each of its columns in turn.
const mostCosted = 8

// costedIn counts the columns that row i holds back, binaries aside, up to just over mostCosted.
func (w *work) costedIn(i int) (count int) {
	direction, _ := w.side(i)
	row, sense := w.row(i), numerics.Sense(&w.Model)
	for k := 0; k < len(row.Columns) && count <= mostCosted; k++ {
		if j := row.Columns[k]; !w.binary(j) && direction*row.Coefs[k]*sense*w.Cost[j] < 0 {
			count++
		}
	}
	return count
}
