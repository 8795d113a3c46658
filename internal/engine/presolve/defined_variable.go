package presolve

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
)

// definedVariables substitutes each named sum into the other rows that hold it.
func (w *work) definedVariables() bool {
	// The matrix may grow to this many times its size, and a small one by a little more.
	const mostGrowth, allowance = 3, 1000
	var order []int32
	best := map[int32]definition{}
	for i, row := range w.equations {
		for _, j := range w.definable(row) {
			d, ok := w.define(i, j)
			if !ok {
				continue
			}
			rival, seen := best[j]
			if !seen {
				order = append(order, j)
			}
			if !seen || d.links < rival.links || d.links == rival.links && d.fill < rival.fill {
				best[j] = d
			}
		}
	}
	b, room := w.newBatch(), mostGrowth*len(w.original.Matrix.Index)+allowance-len(w.Matrix.Index)
	// A free column is surely a name, and another of its row may only look like one.
	for _, free := range []bool{true, false} {
		for _, j := range order {
			if d := best[j]; w.free(j) == free && d.fill <= room && b.addPivot(w.withoutSwitchedBounds(d.pivot)) {
				room -= d.fill
				w.Substituted++
				w.nest(d.pivot)
			}
		}
		if len(b.taken) > 0 {
			break
		}
	}
	return b.apply()
}

// definition is a pivot with the entries that it adds, and the number of its columns that other equations hold.
type definition struct {
	pivot
	fill, links int
}

// definable lists the few columns that an equation may be the definition of: one
// that is free, one that stands alone on its side, and the only one with a cost.
func (w *work) definable(row model.Linear) (cols []int32) {
	const mostFree = 4
	var counts [3]int
	var last [3]int32
	for k, j := range row.Columns {
		side := 0
		if row.Coefs[k] < 0 {
			side = 1
		}
		counts[side], last[side] = counts[side]+1, j
		if w.binary(j) {
			continue
		}
		if w.Cost[j] != 0 {
			counts[2], last[2] = counts[2]+1, j
		}
		if w.free(j) && len(cols) < mostFree {
			cols = append(cols, j)
		}
	}
	for kind, j := range last {
		if counts[kind] == 1 && !slices.Contains(cols, j) {
			cols = append(cols, j)
		}
	}
	return cols
}

// define reports false unless equation i names a sum, and to write that out would spoil no shape.
func (w *work) define(i int, j int32) (definition, bool) {
	// A sum may be written out a few times, or often if it is short.
	const mostCopies, deepest = 4, 2
	u, length := w.use(j), len(w.row(i).Columns)
	d := definition{fill: (int(u.rows) - 1) * (length - 2)}
	// A binary that kept rows hold is worth branching on, unless it is only another's second name.
	alias := length == 2 && u.equations == 1 && w.Cost[j] == 0 && !w.passesFlow(i)
	// Written into a kept row, a linking sum would tie the blocks.
	if u.rows == 1 || d.fill > mostCopies*(length+int(u.rows)) || !w.kept(i) && u.kept > 0 || w.binary(j) && u.kept > 1 && !alias {
		return d, false
	}
	var ok bool
	if d.pivot, ok = w.solve(i, j, w.RowLower[i]); !ok || !d.impliedFree() && !d.total() || w.opposites(i) && w.binary(j) || !alias && w.switchesFlow(d.pivot) {
		return d, false
	}
	for _, k := range d.form.Columns {
		if w.use(k).equations > 1 {
			d.links++
		}
	}
	switch {
	case u.equations <= 1:
		// The first lot is its demand plus one stock.
		return d, !w.lastStock(d.pivot) && (len(d.form.Columns) > 1 || len(w.carried(d.pivot)) == 0)
	case w.depth != nil && w.depth[i] >= deepest:
		return d, false
	case w.free(j):
		return d, d.links == 0 || d.total() || d.form.Constant == 0 && u.kept == u.equations
	}
	// Between two equations, a column with a cost, a capacity or a switch is a stock or an arc.
	return d, d.impliedFree() && w.Cost[j] == 0 && u.kept == u.equations
}

// withoutSwitchedBounds drops the bounds that a row such as load ≤ C·open implies, which would be a second capacity row.
func (w *work) withoutSwitchedBounds(p pivot) pivot {
	rows, coefs := w.column(p.col)
	for k, i := range rows {
		row := w.row(int(i))
		direction, limit := w.side(int(i))
		if len(row.Columns) != 2 || direction == 0 || !w.kept(int(i)) || w.binary(p.col) {
			continue
		}
		other := 1 - slices.Index(row.Columns, p.col)
		if !w.binary(row.Columns[other]) {
			continue
		}
		weight := direction * coefs[k]
		if implied := (limit - min(direction*row.Coefs[other], 0)) / weight; weight > 0 && minus(p.upper, implied) >= 0 {
			p.upper = math.Inf(1)
		} else if weight < 0 && minus(implied, p.lower) >= 0 {
			p.lower = math.Inf(-1)
		}
	}
	return p
}

// nest notes that a pivot goes into other equations, so that a chain of balances is not unrolled.
func (w *work) nest(p pivot) {
	w.own()
	rows, _ := w.column(p.col)
	for _, i := range rows {
		if int(i) != p.row && w.equation(int(i)) {
			w.depth[i] = max(w.depth[i], min(w.depth[p.row], math.MaxUint8-1)+1)
		}
	}
}

// carried returns the stock or backlog that a pivot's row passes to another, if it is a balance:
// it then has one or two quantities that one other equation holds.
func (w *work) carried(p pivot) (stocks []int32) {
	const mostStocks = 2
	if w.free(p.col) || !w.kept(p.row) {
		return nil
	}
	for _, j := range p.form.Columns {
		if !w.binary(j) && w.use(j).equations == 2 {
			if stocks = append(stocks, j); len(stocks) > mostStocks {
				return nil
			}
		}
	}
	return stocks
}

// switchesFlow reports whether a pivot is a binary in the balance of a flow, such as a visit or a vehicle's use.
func (w *work) switchesFlow(p pivot) bool {
	return w.binary(p.col) && w.kept(p.row) && w.inNetwork(p.form.Columns)
}

// passesFlow reports whether a column of equation i is in another kept one that has no constant.
func (w *work) passesFlow(i int) bool {
	return slices.ContainsFunc(w.row(i).Columns, func(j int32) bool {
		rows, _ := w.column(j)
		return slices.ContainsFunc(rows, func(k int32) bool {
			return int(k) != i && w.kept(int(k)) && w.equation(int(k)) && w.RowLower[k] == 0
		})
	})
}

// inNetwork reports whether another kept equation holds one of the columns of a kept equation.
func (w *work) inNetwork(cols []int32) bool {
	return slices.ContainsFunc(cols, func(j int32) bool { return w.use(j).equations > 1 })
}
