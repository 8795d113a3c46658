package tolerance

import "math"

// DualBound sums the lower bound that any row prices y give on a minimised LP:
// each y[i] times a limit of its row, and each reduced cost c[j] − y·A[j] times a
// bound of its column (Neumaier and Shcherbina, 2004). It holds however wrong y
// is: a price of the wrong sign counts, times the whole range that it can move.
type DualBound struct{ sum, magnitude float64 }

// Add counts the least that price×x can be, for x from lower to upper.
//
// size is the sum of the sizes of the terms that price was computed from, or 0 if
// it is exact. A price that is only their noise stands for 0, and is taken at the
// point at, since no computed prices could bound a free column otherwise.
func (b *DualBound) Add(price, size, lower, upper, at float64) {
	switch {
	case price == 0:
		return
	case math.Abs(price) <= Noise*size:
	case price > 0:
		at = lower
	default:
		at = upper
	}
	b.sum += price * at
	b.magnitude += max(math.Abs(price), size) * math.Abs(at)
}

// AddConstant counts a term that does not vary.
func (b *DualBound) AddConstant(value float64) { b.Add(value, 0, 1, 1, 1) }

// Value returns the bound, less its rounding error; −Inf if the prices give none.
func (b *DualBound) Value() float64 {
	if bound := b.sum - Rounding*b.magnitude; !math.IsNaN(bound) {
		return bound
	}
	return math.Inf(-1)
}

// Limit is Value for a bound that becomes a limit in another LP, whose own proof
// allows for a slight error. Left unrounded, it keeps that LP's vertex at 5, not 4.99999999999995.
func (b *DualBound) Limit() float64 {
	bound := b.Value()
	if b.sum-bound <= Closed+Noise*math.Abs(b.sum) {
		return b.sum
	}
	return bound
}
