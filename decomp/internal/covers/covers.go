// Package covers reads a master's rows as knapsacks over their binaries, and finds
// the lifted covers that a point breaks.
package covers

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/cover"
	"github.com/vprpc/vprpc/internal/bounds"
)

// worthCutting is how far from 0 and 1 a value must be for its row to be looked at.
const worthCutting = 1e-3

// Finder knows the columns of one master.
type Finder struct {
	Box     bounds.Box
	Integer []bool
	// LeastViolation keeps out the covers that would hardly move the master.
	LeastViolation float64

	separator cover.Separator
	knapsack  cover.Row
	cols      []int32
	point     []float64
}

// Cut is Coefs·x[Cols] ≤ Limit.
type Cut struct {
	Cols  []int32
	Coefs []float64
	Limit float64
}

// Separate looks for a cover of side × coefs·x[cols] ≤ capacity that x breaks. A
// column that is no free binary counts with the least that it can weigh.
func (f *Finder) Separate(cols []int32, coefs []float64, side, capacity float64, x []float64) (Cut, bool) {
	if math.IsInf(capacity, 0) {
		return Cut{}, false
	}
	weights, uneven, fractional := f.knapsack.Weights[:0], false, false
	f.cols, f.point = f.cols[:0], f.point[:0]
	for k, j := range cols {
		weight, lower, upper := side*coefs[k], f.Box.Lower[j], f.Box.Upper[j]
		if !f.Integer[j] || lower != 0 || upper != 1 {
			capacity -= min(weight*lower, weight*upper)
			continue
		}
		weights, f.cols, f.point = append(weights, weight), append(f.cols, j), append(f.point, min(x[j], 1))
		uneven = uneven || math.Abs(weight) != math.Abs(weights[0]) || capacity/weight != math.Floor(capacity/weight)
		fractional = fractional || x[j] > worthCutting && x[j] < 1-worthCutting
	}
	// Even weights and a whole capacity are their own hull.
	if f.knapsack = (cover.Row{Weights: weights, Capacity: capacity}); !uneven || !fractional || math.IsInf(capacity, 0) {
		return Cut{}, false
	}
	lifted, found := f.separator.Separate(f.knapsack, f.point)
	if !found || lifted.Violation(f.point) < f.LeastViolation {
		return Cut{}, false
	}
	cut := Cut{Coefs: slices.Clone(lifted.Coefs), Limit: lifted.Limit}
	for _, item := range lifted.Items {
		cut.Cols = append(cut.Cols, f.cols[item])
	}
	return cut, true
}
