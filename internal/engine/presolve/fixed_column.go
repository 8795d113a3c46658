package presolve

import (
	"math"

	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// fixedColumns moves each column of one value into the limits of its rows.
func (w *work) fixedColumns() bool {
	b := w.newBatch()
	for j := range int32(w.NumCols()) {
		value := w.ColLower[j]
		// A continuous column that has lost its rows would hide that the objective takes whole values.
		idle := w.eliminated != nil && !w.Integer[j] && numerics.Sense(&w.Model)*w.Cost[j] > 0 && !math.IsInf(value, -1) && value < w.ColUpper[j] && w.use(j).rows == 0
		if value != w.ColUpper[j] && !idle || w.eliminated != nil && w.eliminated[j] || w.factor(j) || w.Integer[j] && value != math.Floor(value) {
			continue
		}
		if b.add(w.newStep(j, model.Linear{Constant: value})) {
			w.Fixed++
		}
	}
	return b.apply()
}
