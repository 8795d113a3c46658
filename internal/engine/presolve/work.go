package presolve

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
)

const none = -1

// work is a model under reduction. Its columns and rows keep their numbers,
// and it shares the original's arrays until the first change.
type work struct {
	model.Model
	Counts
	original *model.Model
	steps    []step

	// eliminated marks the columns that are gone, and dropped the rows. They are nil until the first change.
	eliminated, dropped []bool
	// derived marks the rows whose limits were a column's bounds, and so go once they are implied.
	derived []bool
	// depth counts the equations that have been nested into each row.
	depth []uint8
	// sources gives the row that each added row came from.
	sources []int32
	// factors marks the columns of products, which the ledger must find as they are. It may be nil.
	factors []bool
	masters int
	// allBinary spares a large model of binaries alone the look-ups, until the first change.
	allBinary bool

	// byCol and uses are made when first needed after a change, and so is the count of the columns with a cost.
	byCol  model.Sparse
	uses   []use
	costed int
}

// use counts the rows that hold a column: all, the kept ones, and the kept equations.
type use struct{ rows, kept, equations int32 }

func newWork(m *model.Model) *work {
	w, binaries := &work{Model: *m, original: m}, 0
	for j := range int32(m.NumCols()) {
		if w.binary(j) {
			binaries++
		}
	}
	w.allBinary = binaries == m.NumCols()
	if len(m.Products) > 0 {
		w.factors = make([]bool, m.NumCols())
	}
	for _, p := range m.Products {
		w.factors[p.Column], w.factors[p.Left], w.factors[p.Right] = true, true, true
	}
	for _, master := range m.Master {
		if master {
			w.masters++
		}
	}
	return w
}

// own must precede any change.
func (w *work) own() {
	if w.eliminated != nil {
		return
	}
	for _, values := range []*[]float64{&w.Cost, &w.ColLower, &w.ColUpper, &w.RowLower, &w.RowUpper} {
		*values = slices.Clone(*values)
	}
	a := &w.Matrix
	w.allBinary = false
	a.Start, a.Index, a.Value, w.Dualized = slices.Clip(a.Start), slices.Clip(a.Index), slices.Clip(a.Value), slices.Clone(w.Dualized)
	w.eliminated, w.dropped = make([]bool, w.NumCols()), make([]bool, w.NumRows())
	w.derived, w.depth = make([]bool, w.NumRows()), make([]uint8, w.NumRows())
}

// addRow appends a kept row that follows from a column's bound and the source row.
func (w *work) addRow(source int, lower, upper float64, f model.Linear) {
	w.AddRow(lower, upper, f.Columns, f.Coefs)
	w.sources = append(w.sources, w.sourceOf(int32(source)))
	w.dropped, w.derived, w.depth = append(w.dropped, false), append(w.derived, true), append(w.depth, 0)
}

func (w *work) sourceOf(i int32) int32 {
	if added := int(i) - w.original.NumRows(); added >= 0 {
		return w.sources[added]
	}
	return i
}

// drop takes out a row. Its entries go with the next [work.rewrite].
func (w *work) drop(i int) {
	w.own()
	w.dropped[i], w.RowLower[i], w.RowUpper[i] = true, math.Inf(-1), math.Inf(1)
}

func (w *work) index() {
	if w.uses != nil {
		return
	}
	w.byCol, w.uses = w.Matrix.Transpose(w.NumCols()), make([]use, w.NumCols())
	w.costed = 0
	for j := range w.uses {
		if w.Cost[j] != 0 {
			w.costed++
		}
		rows, _ := w.byCol.Line(j)
		u := use{rows: int32(len(rows))}
		for _, i := range rows {
			if w.kept(int(i)) {
				if u.kept++; w.equation(int(i)) {
					u.equations++
				}
			}
		}
		w.uses[j] = u
	}
}

func (w *work) column(j int32) (rows []int32, coefs []float64) {
	w.index()
	return w.byCol.Line(int(j))
}

func (w *work) use(j int32) use {
	w.index()
	return w.uses[j]
}

func (w *work) kept(i int) bool     { return w.Dualized == nil || !w.Dualized[i] }
func (w *work) equation(i int) bool { return w.RowLower[i] == w.RowUpper[i] }
func (w *work) master(j int32) bool { return w.Master != nil && w.Master[j] }
func (w *work) factor(j int32) bool { return w.factors != nil && w.factors[j] }

func (w *work) binary(j int32) bool {
	return w.allBinary || w.Integer[j] && w.ColLower[j] == 0 && w.ColUpper[j] == 1
}

func (w *work) free(j int32) bool {
	return math.IsInf(w.ColLower[j], -1) && math.IsInf(w.ColUpper[j], 1)
}

// side reads a row with one limit as direction × row ≤ limit. The direction is 0 for any other row.
func (w *work) side(i int) (direction, limit float64) {
	switch below, above := math.IsInf(w.RowLower[i], -1), math.IsInf(w.RowUpper[i], 1); {
	case below == above:
		return 0, 0
	case below:
		return 1, w.RowUpper[i]
	}
	return -1, -w.RowLower[i]
}

// equations yields each equation with its entries.
func (w *work) equations(yield func(int, model.Linear) bool) {
	for i, lower := range w.RowLower {
		if lower == w.RowUpper[i] && !yield(i, w.row(i)) {
			return
		}
	}
}

func (w *work) row(i int) model.Linear {
	cols, coefs := w.Matrix.Line(i)
	return model.Linear{Columns: cols, Coefs: coefs}
}
