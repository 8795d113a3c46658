package presolve

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
)

// pivot is a row, at one of its limits, solved for a column.
type pivot struct {
	step
	coef, limit float64
	// least and most are the range of the form.
	least, most float64
}

// solve reports false if the column must stay as it is.
func (w *work) solve(i int, j int32, limit float64) (pivot, bool) {
	row := w.row(i)
	at := slices.Index(row.Columns, j)
	p := pivot{step: w.newStep(j, without(row, at)), coef: row.Coefs[at], limit: limit}
	for k := range p.form.Coefs {
		p.form.Coefs[k] /= -p.coef
	}
	p.row, p.form.Constant = i, limit/p.coef
	p.least, p.most = p.form.Range(w.ColLower, w.ColUpper)
	return p, len(row.Columns) > 1 && p.lower <= p.upper && !w.factor(j) && (!p.integer || w.impliedInteger(p.form)) && w.sparesMaster(p) && w.keepsTolerance(p)
}

// keepsTolerance reports whether a row of integers would accept the choices that the column's
// bounds do. A large coefficient makes their tolerance count for much more than the row's own.
func (w *work) keepsTolerance(p pivot) bool {
	const large = 1e3
	return math.Abs(p.coef) < large || p.integer || p.impliedFree() || slices.ContainsFunc(p.form.Columns, func(j int32) bool { return !w.Integer[j] })
}

// without returns a copy of a form that lacks one term.
func without(f model.Linear, at int) model.Linear {
	return model.Linear{Columns: slices.Concat(f.Columns[:at], f.Columns[at+1:]), Coefs: slices.Concat(f.Coefs[:at], f.Coefs[at+1:])}
}

func (p pivot) impliedFree() bool { return p.least >= p.lower && p.most <= p.upper }

// total reports whether the column is a sum of the others, rather than what that sum exceeds a demand by.
func (p pivot) total() bool {
	return slices.Min(p.form.Coefs) > 0 && (p.least >= p.lower || p.form.Constant == 0 && len(p.form.Columns) > 1)
}

// impliedInteger reports whether a form takes only whole values.
func (w *work) impliedInteger(f model.Linear) bool {
	for k, j := range f.Columns {
		if !w.Integer[j] || f.Coefs[k] != math.Floor(f.Coefs[k]) {
			return false
		}
	}
	return f.Constant == math.Floor(f.Constant)
}

// sparesMaster reports whether Benders decomposition can do without the column. One of the
// master's may go if the subproblem does not depend on it, or if it only adds up others.
func (w *work) sparesMaster(p pivot) bool {
	if !w.master(p.col) {
		return true
	}
	rows, _ := w.column(p.col)
	if len(rows) == 1 && p.impliedFree() {
		return true
	}
	return !slices.ContainsFunc(rows, func(i int32) bool {
		return slices.ContainsFunc(w.row(int(i)).Columns, func(j int32) bool { return !w.master(j) })
	})
}
