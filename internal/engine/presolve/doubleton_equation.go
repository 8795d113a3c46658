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
	gone, now := [2]map[int32]bool{{}, {}}, map[int32]look{}
	for i, row := range w.equations {
		if !w.opposites(i) {
			continue
		}
		x, y := slices.Min(row.Columns), slices.Max(row.Columns)
		// A pair that is a block by itself hides nothing.
		if w.use(x).kept+w.use(y).kept == 2 {
			continue
		}
		pairs, gone[0][x], gone[1][y] = append(pairs, pair{i, [2]int32{x, y}}), true, true
		for _, j := range row.Columns {
			rows, _ := w.column(j)
			for _, k := range rows {
				now[k] = look{}
			}
		}
	}
	lead, then := 0, [2]map[int32]look{{}, {}}
	for i := range now {
		now[i], then[0][i], then[1][i] = w.lookOf(i, nil), w.lookOf(i, gone[0]), w.lookOf(i, gone[1])
		lead += then[1][i].grade - then[0][i].grade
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
		if w.isChoice(x, y, now, then[side]) {
			continue
		}
		if p, ok := w.solve(pair.row, y, w.RowLower[pair.row]); ok && b.addPivot(p) {
			w.Complemented++
		}
	}
	return b.apply()
}

// opposites reports whether equation i is kept, and says that y = 1 − x for a binary x.
func (w *work) opposites(i int) bool {
	row := w.row(i)
	if len(row.Columns) != 2 || !w.kept(i) || row.Coefs[0] != row.Coefs[1] || row.Coefs[0] != w.RowLower[i] {
		return false
	}
	x, y := row.Columns[0], row.Columns[1]
	return (w.binary(x) || w.binary(y)) && max(w.ColLower[x], w.ColLower[y]) <= 0 && min(w.ColUpper[x], w.ColUpper[y]) >= 1
}

// The grades of a row's likeness to those of textbooks.
const (
	obscure = iota
	// weighted is a capacity or a cover.
	weighted
	// plain is a conflict, or a flow's or a switch's row, which has no constant.
	plain
	assignment
)

// look is a row's grade, and whether it has no constant.
type look struct {
	grade       int
	homogeneous bool
}

// lookOf judges row i as it would be with 1 − x for each column x that is turned.
func (w *work) lookOf(i int32, turned map[int32]bool) look {
	row, lower, upper := w.row(int(i)), w.RowLower[i], w.RowUpper[i]
	least, most := math.Inf(1), math.Inf(-1)
	for k, coef := range row.Coefs {
		if turned[row.Columns[k]] {
			lower, upper, coef = minus(lower, coef), minus(upper, coef), -coef
		}
		least, most = min(least, coef), max(most, coef)
	}
	if most < 0 {
		least, most, lower, upper = -most, -least, -upper, -lower
	}
	l := look{obscure, lower == 0 || upper == 0}
	switch unit := least == most; {
	case unit && lower == least && upper == least:
		l.grade = assignment
	case unit && upper == least, least < 0 && l.homogeneous:
		l.grade = plain
	case least > 0 && (!math.IsInf(upper, 1) || unit && lower == least):
		l.grade = weighted
	}
	return l
}

// isChoice reports whether x and y are two things to choose from, such as arcs or sites: to
// eliminate y would spoil a flow's or a switch's row, and mend none. It is given the rows' looks now and then.
func (w *work) isChoice(x, y int32, now, then map[int32]look) bool {
	rowsOfX, _ := w.column(x)
	rowsOfY, _ := w.column(y)
	var switched, balanced, spoils, mends bool
	for _, i := range rowsOfX {
		if w.kept(int(i)) && now[i].homogeneous {
			switched, balanced = true, balanced || w.equation(int(i))
		}
	}
	// To contract an arc does no harm unless it has a length or a time.
	flows := balanced && w.use(y).kept > w.use(y).equations
	for _, i := range rowsOfY {
		spoiled := w.kept(int(i)) && now[i].homogeneous && !then[i].homogeneous
		// A conflict that is written with y looks like a switch, and an assignment like a flow. But then x has none,
		// or is in a balance, as a plant's state is, where y only looks like a switch.
		spoils = spoils || spoiled && (switched && (!balanced || w.equation(int(i))) || then[i].grade < plain)
		mends = mends || then[i].grade > now[i].grade && (!spoiled || !flows)
	}
	return spoils && !mends
}
