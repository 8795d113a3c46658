package presolve

import (
	"math"

	"github.com/vprpc/vprpc/model"
)

// fixedColumns moves each column of one value into the limits of its rows.
func (w *work) fixedColumns() bool {
	b := w.newBatch()
	for j := range int32(w.NumCols()) {
		value := w.ColLower[j]
		if value != w.ColUpper[j] || w.eliminated != nil && w.eliminated[j] || w.factor(j) || w.Integer[j] && value != math.Floor(value) {
			continue
		}
		if b.add(w.newStep(j, model.Linear{Constant: value})) {
			w.Fixed++
		}
	}
	return b.apply()
}
