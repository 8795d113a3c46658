package presolve

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// rewrite makes the matrix anew, with the steps taken and the dropped rows empty.
func (w *work) rewrite(steps []step) {
	stepOf := slices.Repeat([]int32{none}, w.NumCols())
	for k, s := range steps {
		stepOf[s.col] = int32(k)
	}
	old, size := w.Matrix, len(w.Matrix.Index)
	w.Matrix = model.Sparse{Start: make([]int, 0, len(old.Start)), Index: make([]int32, 0, size), Value: make([]float64, 0, size)}
	w.byCol, w.uses = model.Sparse{}, nil
	sum := accumulator{after: make([]int32, w.NumCols())}
	for i := range w.NumRows() {
		cols, coefs := old.Line(i)
		if slices.ContainsFunc(cols, func(j int32) bool { return stepOf[j] != none }) {
			var constant tolerance.Sum
			for k, j := range cols {
				if stepOf[j] == none {
					sum.add(j, coefs[k])
				} else if s := &steps[stepOf[j]]; s.row != i {
					constant.Add(coefs[k] * s.form.Constant)
					for at, term := range s.form.Columns {
						sum.add(term, coefs[k]*s.form.Coefs[at])
					}
				}
			}
			cols, coefs = sum.take()
			w.RowLower[i], w.RowUpper[i] = lessConstant(w.RowLower[i], constant), lessConstant(w.RowUpper[i], constant)
		}
		if w.derived[i] || len(cols) == 0 && w.kept(i) {
			w.dropImpliedLimits(i, model.Linear{Columns: cols, Coefs: coefs})
		}
		if w.dropped[i] {
			cols, coefs = nil, nil
		}
		w.Matrix.Append(cols, coefs)
	}
}

// lessConstant is [minus] for a sum, whose large terms may have cancelled.
func lessConstant(limit float64, constant tolerance.Sum) float64 {
	if rest := minus(limit, constant.Value()); math.Abs(rest) > tolerance.Rounding/10*constant.Magnitude {
		return rest
	}
	return 0
}

func (w *work) dropImpliedLimits(i int, row model.Linear) {
	least, most := row.Range(w.ColLower, w.ColUpper)
	below, above := minus(least, w.RowLower[i]) >= 0 || math.IsInf(w.RowLower[i], -1), minus(w.RowUpper[i], most) >= 0 || math.IsInf(w.RowUpper[i], 1)
	switch {
	case below && above:
		w.drop(i)
	case w.equation(i):
	case below:
		w.RowLower[i] = math.Inf(-1)
	case above:
		w.RowUpper[i] = math.Inf(1)
	}
}

// accumulator adds up the terms of a row.
type accumulator struct {
	// after is one more than each column's place, or 0.
	after, cols []int32
	coefs       []float64
}

func (a *accumulator) add(j int32, coef float64) {
	if at := a.after[j]; at > 0 {
		a.coefs[at-1] = minus(a.coefs[at-1], -coef)
		return
	}
	a.cols, a.coefs = append(a.cols, j), append(a.coefs, coef)
	a.after[j] = int32(len(a.cols))
}

// take returns the terms that have not cancelled, valid until the next add.
func (a *accumulator) take() (cols []int32, coefs []float64) {
	cols, coefs = a.cols[:0], a.coefs[:0]
	for k, j := range a.cols {
		if a.after[j] = 0; a.coefs[k] != 0 {
			cols, coefs = append(cols, j), append(coefs, a.coefs[k])
		}
	}
	a.cols, a.coefs = a.cols[:0], a.coefs[:0]
	return cols, coefs
}
