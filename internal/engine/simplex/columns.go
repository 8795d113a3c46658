package simplex

import (
	"slices"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// SetRowBounds changes the bounds of some rows.
func (lp *LP) SetRowBounds(rows []int32, lower, upper []float64) {
	for k, i := range rows {
		lp.Lower[lp.n+int(i)], lp.Upper[lp.n+int(i)] = lower[k], upper[k]
	}
}

// editColumns gives the LP columns of its own, and up to date. Call [LP.followColumns] after the edit.
func (lp *LP) editColumns() *model.Sparse {
	if !lp.ownsMatrix {
		lp.edit()
	}
	if lp.stale {
		lp.transpose()
	}
	lp.priced = false
	return &lp.matrix.Cols
}

// followColumns brings the matrix's rows up to date, in the memory that they have.
func (lp *LP) followColumns() {
	turned := LP{matrix: &Matrix{Rows: lp.matrix.Cols, Cols: lp.matrix.Rows}, n: lp.m, m: lp.n}
	turned.transpose()
	lp.matrix.Rows, lp.Work = turned.matrix.Cols, lp.Work+turned.Work
}

// AddCols appends one column per line of entries, at its lower bound. The factors stay.
func (lp *LP) AddCols(cost, lower, upper []float64, entries *model.Sparse) {
	cols, n, added := lp.editColumns(), lp.n, len(cost)
	for j := range cost {
		cols.Append(entries.Line(j))
	}
	lp.cost, lp.n = append(lp.cost, cost...), n+added
	lp.Lower, lp.Upper = slices.Insert(lp.Lower, n, lower...), slices.Insert(lp.Upper, n, upper...)
	lp.state, lp.weight = slices.Insert(lp.state, n, make([]state, added)...), slices.Insert(lp.weight, n, make([]float64, added)...)
	for r, v := range lp.basic {
		if int(v) >= n {
			lp.basic[r] += int32(added)
		}
	}
	lp.followColumns()
}

// DeleteCols removes columns, given in rising order; later columns move up. The basis
// stays optimal if those columns were out of it, at 0.
func (lp *LP) DeleteCols(gone []int32) {
	cols, kept, size := lp.editColumns(), 0, 0
	n := lp.n - len(gone)
	for v := range lp.state {
		if len(gone) > 0 && int(gone[0]) == v {
			gone = gone[1:]
			continue
		}
		if v < lp.n {
			rows, coefs := cols.Line(v)
			cols.Start[kept], lp.cost[kept] = size, lp.cost[v]
			copy(cols.Index[size:], rows)
			size += copy(cols.Value[size:], coefs)
		}
		lp.Lower[kept], lp.Upper[kept], lp.state[kept], lp.weight[kept] = lp.Lower[v], lp.Upper[v], lp.state[v], lp.weight[v]
		kept++
	}
	cols.Start, cols.Index, cols.Value = append(cols.Start[:n], size), cols.Index[:size], cols.Value[:size]
	lp.n, lp.cost, lp.factored = n, lp.cost[:n], false
	lp.Lower, lp.Upper, lp.state, lp.weight = lp.Lower[:kept], lp.Upper[:kept], lp.state[:kept], lp.weight[:kept]
	lp.followColumns()
}

// AddCols appends one column per line of entries.
func (b *Backed) AddCols(cost, lower, upper []float64, entries *model.Sparse) {
	b.LP.AddCols(cost, lower, upper, entries)
	b.general.Edit(func(s solver.Session) { s.AddCols(cost, lower, upper, entries) })
}

// DeleteCols removes columns, given in rising order; later columns move up.
func (b *Backed) DeleteCols(cols []int32) {
	b.LP.DeleteCols(cols)
	b.general.Edit(func(s solver.Session) { s.DeleteCols(cols) })
}
