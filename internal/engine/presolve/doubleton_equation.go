package presolve

import (
	"math"
	"slices"
)

// doubletonEquations eliminates one of two columns where a kept row says that y = 1 − x, for a binary x.
// Either the earlier of each pair goes or the later, whichever leaves the plainer rows.
func (w *work) doubletonEquations() bool {
	type pair struct {
		row  int
		cols [2]int32
	}
	var pairs []pair
	gone, affected := [2]map[int32]bool{{}, {}}, map[int32]bool{}
	for i, row := range w.equations {
		if len(row.Columns) != 2 || !w.kept(i) || row.Coefs[0] != row.Coefs[1] || row.Coefs[0] != w.RowLower[i] {
			continue
		}
		x, y := slices.Min(row.Columns), slices.Max(row.Columns)
		// A pair that is a block by itself hides nothing.
		if !w.opposable(x, y) && !w.opposable(y, x) || w.use(x).kept+w.use(y).kept == 2 {
			continue
		}
		pairs, gone[0][x], gone[1][y] = append(pairs, pair{i, [2]int32{x, y}}), true, true
		for _, j := range row.Columns {
			rows, _ := w.column(j)
			for _, k := range rows {
				affected[k] = true
			}
		}
	}
	lead := 0
	for i := range affected {
		lead += w.plainness(int(i), gone[1]) - w.plainness(int(i), gone[0])
	}
	side, b := 1, w.newBatch()
	if lead < 0 {
		side = 0
	}
	for _, pair := range pairs {
		x, y := pair.cols[1-side], pair.cols[side]
		if !w.Integer[x] {
			x, y = y, x
		}
		if w.isChoice(x, y, gone[side]) {
			continue
		}
		if p, ok := w.solve(pair.row, y, w.RowLower[pair.row]); ok && b.addPivot(p) {
			w.Complemented++
		}
	}
	return b.apply()
}

// opposable reports whether x is a binary, and y can be 1 − x.
func (w *work) opposable(x, y int32) bool {
	return w.binary(x) && w.ColLower[y] <= 0 && w.ColUpper[y] >= 1
}

// The grades of a row's likeness to those of textbooks.
const (
	obscure = iota
	// packing is a capacity or a conflict.
	packing
	// balanced is a flow's or a switch's row, which has no constant, or an assignment.
	balanced
)

// plainness grades row i as it would be with 1 − x for each column x that is turned.
func (w *work) plainness(i int, turned map[int32]bool) int {
	row, lower, upper := w.row(i), w.RowLower[i], w.RowUpper[i]
	least, most := math.Inf(1), math.Inf(-1)
	for k, coef := range row.Coefs {
		if turned[row.Columns[k]] {
			lower, upper, coef = minus(lower, coef), minus(upper, coef), -coef
		}
		least, most = min(least, coef), max(most, coef)
	}
	switch {
	case least < 0 && most > 0 && (lower == 0 || upper == 0), least == most && lower == least && upper == least:
		return balanced
	case least > 0 && !math.IsInf(upper, 1), most < 0 && !math.IsInf(lower, -1):
		return packing
	}
	return obscure
}

// isChoice reports whether x and y are two things to choose from, such as arcs or sites: to eliminate y would spoil a row, and mend none.
func (w *work) isChoice(x, y int32, turned map[int32]bool) bool {
	rows, _ := w.column(y)
	if slices.ContainsFunc(rows, func(i int32) bool { return w.plainness(int(i), turned) > w.plainness(int(i), nil) }) {
		return false
	}
	worst := balanced
	for _, i := range w.balancedRows(y, x) {
		worst = min(worst, w.plainness(int(i), turned))
	}
	// A conflict that is written with y looks like a switch.
	return worst == obscure || worst == packing && len(w.balancedRows(x, y)) > 0
}

// balancedRows lists the kept rows of that grade which hold column j, and not the other.
func (w *work) balancedRows(j, other int32) []int32 {
	rows, _ := w.column(j)
	others, _ := w.column(other)
	return slices.DeleteFunc(slices.Clone(rows), func(i int32) bool {
		_, shared := slices.BinarySearch(others, i)
		return shared || !w.kept(int(i)) || w.plainness(int(i), nil) != balanced
	})
}
