package presolve

import (
	"slices"

	"github.com/vprpc/vprpc/model"
)

// compact numbers the columns and rows that are left, under their own names.
func (w *work) compact() *Reduced {
	for i := range w.original.Dualized {
		if negativeLink(w.original, i) {
			w.own()
			w.Negated++
		}
	}
	if !slices.Contains(w.eliminated, false) {
		return AsWritten(w.original)
	}
	r := &Reduced{Original: w.original, Counts: w.Counts, steps: w.steps, height: w.NumRows(), cols: unmarked(w.eliminated), places: unmarked(w.dropped)}
	for _, i := range r.places {
		r.rows = append(r.rows, w.sourceOf(i))
	}
	m := w.Submodel(r.cols, r.places)
	m.Constant, m.BlockNames = w.Constant, w.BlockNames
	m.Dualized, m.Block, m.Master = pick(w.Dualized, r.places), pick(w.Block, r.cols), pick(w.Master, r.cols)
	r.negated = negateLinks(m)
	m.StageOf = pick(w.StageOf, r.cols)
	place := func(j int32) int32 {
		at, _ := slices.BinarySearch(r.cols, j)
		return int32(at)
	}
	for _, p := range w.Products {
		m.Products = append(m.Products, model.Product{Column: place(p.Column), Left: place(p.Left), Right: place(p.Right)})
	}
	for _, stage := range w.Repairs {
		m.Repairs = append(m.Repairs, reducedStage{stage, r})
	}
	r.Model = m
	return r
}

// negativeLink reports whether row i is dualized, and has no positive term.
func negativeLink(m *model.Model, i int) bool {
	_, coefs := m.Matrix.Line(i)
	return m.Dualized[i] && len(coefs) > 0 && !slices.ContainsFunc(coefs, func(coef float64) bool { return coef >= 0 })
}

// negateLinks turns those round, whether they were written so or a substitution left them, and lists them.
// The methods look for sums such as those of an assignment.
func negateLinks(m *model.Model) (rows []int32) {
	for i := range m.Dualized {
		if _, coefs := m.Matrix.Line(i); negativeLink(m, i) {
			for k := range coefs {
				coefs[k] = -coefs[k]
			}
			m.RowLower[i], m.RowUpper[i], rows = 0-m.RowUpper[i], 0-m.RowLower[i], append(rows, int32(i))
		}
	}
	return rows
}

func unmarked(marks []bool) (list []int32) {
	for k, marked := range marks {
		if !marked {
			list = append(list, int32(k))
		}
	}
	return list
}

// pick returns the values at some places. Nil stays nil.
func pick[T any](values []T, places []int32) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(places))
	for k, at := range places {
		picked[k] = values[at]
	}
	return picked
}
