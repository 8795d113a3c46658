package portfolio

import "github.com/vprpc/vprpc/model"

// Footprint estimates the bytes that [Run] takes beside the model once all its
// strategies are at work. A run that ends early takes half of that.
func Footprint(m *model.Model) float64 { return FootprintOf(m.NumCols(), len(m.Matrix.Index)) }

// FootprintOf is [Footprint] for a model of that size.
func FootprintOf(columns, nonzeros int) float64 {
	const perColumn, perNonzero = 350, 50
	return perColumn*float64(columns) + perNonzero*float64(nonzeros)
}
