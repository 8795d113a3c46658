package presolve

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// singletonRows turns each kept row over one column into bounds, unless these would cross.
func (w *work) singletonRows() bool {
	before := w.Bounds
	for i := range w.NumRows() {
		at := w.Matrix.Start[i]
		if w.Matrix.Start[i+1] != at+1 || !w.kept(i) || w.RowLower[i] > w.RowUpper[i] {
			continue
		}
		j, coef := w.Matrix.Index[at], w.Matrix.Value[at]
		from, to := w.RowLower[i], w.RowUpper[i]
		if w.Integer[j] {
			// Half the allowance for rounding is left for the check's own product.
			from, to = from-tolerance.Row(math.Abs(coef), math.Abs(from)/2), to+tolerance.Row(math.Abs(coef), math.Abs(to)/2)
		}
		lower, upper := min(from/coef, to/coef), max(from/coef, to/coef)
		if w.Integer[j] {
			lower, upper = math.Ceil(lower), math.Floor(upper)
		}
		if lower, upper = max(lower, w.ColLower[j])+0, min(upper, w.ColUpper[j])+0; lower <= upper {
			w.drop(i)
			w.ColLower[j], w.ColUpper[j] = lower, upper
			w.Bounds++
		}
	}
	if w.Bounds > before {
		w.rewrite(nil)
	}
	return w.Bounds > before
}
