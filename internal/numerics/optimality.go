package numerics

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Shortfall is what the duals of an LP leave unproven.
type Shortfall struct {
	// Gain is about the most by which the objective could still improve.
	Gain float64
	// Price is the reduced cost or dual that has the largest share in it, and Name its column's or row's.
	Price float64
	Name  string
}

// CheckOptimal holds a solution of an LP to its duals. Each reduced cost or dual
// of the wrong sign counts, however small, times the distance that its column
// or row could move; so the verdict does not depend on units. It reports false
// if that adds up to more than a millionth of the objective's terms.
// A reduced cost below dualError of its own terms is taken as 0.
func CheckOptimal(m *model.Model, values, duals []float64, dualError float64) (Shortfall, bool) {
	const digits, noise, allowed = tolerance.Feasibility, tolerance.Noise / 10, tolerance.Feasibility
	_, largestCost := sizeRange(m.Cost)
	_, largestValue := sizeRange(values)
	var short Shortfall
	worst, far := 0.0, 1e3*max(1, largestValue)
	count := func(price, size, value, lower, upper float64, name func(int) string, k int) {
		if math.Abs(price) <= dualError*size+noise*largestCost {
			return
		}
		distance := value - lower
		if Sense(m)*price < 0 {
			distance = upper - value
		}
		// Rounding moves a value off the bound at which it stands.
		distance -= digits * max(1, math.Abs(value))
		if distance > 1e19 {
			distance = far
		}
		if gain := math.Abs(price) * distance; gain > 0 {
			if short.Gain += gain; gain > worst {
				worst, short.Price, short.Name = gain, price, name(k)
			}
		}
	}
	reduced, size := slices.Clone(m.Cost), make([]float64, m.NumCols())
	for i, dual := range duals {
		if dual == 0 {
			continue
		}
		cols, coefs := m.Matrix.Line(i)
		activity, magnitude := 0.0, 0.0
		for k, j := range cols {
			reduced[j] -= dual * coefs[k]
			size[j] += math.Abs(dual * coefs[k])
			activity, magnitude = activity+coefs[k]*values[j], magnitude+math.Abs(coefs[k]*values[j])
		}
		count(dual, 0, activity, m.RowLower[i]+digits*magnitude, m.RowUpper[i]-digits*magnitude, m.RowName, i)
	}
	terms := 0.0
	for j, value := range values {
		count(reduced[j], size[j], value, m.ColLower[j], m.ColUpper[j], m.ColName, j)
		terms += math.Abs(m.Cost[j] * value)
	}
	return short, short.Gain <= allowed*terms
}
