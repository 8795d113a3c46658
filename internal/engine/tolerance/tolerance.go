// Package tolerance says what feasible means, and how a bound is made safe. The
// model's check, the ledger and every block solver take their tolerances from it.
//
// A tolerance is absolute, plus what floating point needs at the size of the
// terms. So a time in Unix seconds is held as closely as one in minutes.
package tolerance

import "math"

// What a solution may be off by.
const (
	// Feasibility is how far a row or a bound may be missed.
	Feasibility = 1e-6
	// Integrality is how far an integer column may be from the integer that it then counts as.
	Integrality = 1e-5
	// SmallCoefficient is the size below which a row's tolerance shrinks with its coefficients.
	SmallCoefficient = 1e-3
	// LargeCoefficient is the size above which a term counts less of the distance by which its column passes a bound.
	LargeCoefficient = 1e2
)

// Strict is the least by which continuous values differ: x < y stands for x ≤ y − Strict.
const Strict = 1e-4

// The errors of arithmetic, as shares of the sum of the sizes of a value's terms.
const (
	// Rounding is the error of a sum of products.
	Rounding = 1e-14
	// Noise is the error of a value that comes from a linear system or a long recurrence.
	Noise = 1e-12
)

// What the algorithms take as equal.
const (
	// Whole is how far a computed value may be from the integer that it stands for.
	Whole = 1e-9
	// Fractional is how far from an integer an LP's value must be to be worth a branch or a cut.
	Fractional = 1e-6
	// Objective is the share of their size within which two objective values are the same.
	Objective = 1e-9
	// Closed is the share within which a bound has met its target. It leaves most of Objective to rounding.
	Closed = Objective / 10
	// Zero is the size below which a solution's value is left out.
	Zero = 1e-11
	// Precise is the feasibility and integrality tolerance of a solver that is asked to take care.
	Precise = 1e-9
	// Simplex is how far an LP's answer may miss a row, and its cost the bound that its duals prove.
	Simplex = 1e-7
)

// Row returns how far a row may be missed, given the largest size of its
// coefficients and the sum of the sizes of its terms.
func Row(largestCoefficient, magnitude float64) float64 {
	// A row of tiny coefficients would otherwise pass at every point.
	if largestCoefficient > 0 && largestCoefficient < SmallCoefficient {
		return Feasibility*largestCoefficient + Rounding*magnitude
	}
	return At(magnitude)
}

// At returns how far a bound, or a row of ordinary coefficients, may be missed at a value.
func At(value float64) float64 { return Feasibility + Rounding*math.Abs(value) }

// Overshoot returns how far past its bound a continuous column counts in a term with a given coefficient.
// Were it the whole tolerance, a coefficient of 1e6 would turn it into a unit of room.
func Overshoot(coefficient float64) float64 {
	return Feasibility * min(1, LargeCoefficient/math.Abs(coefficient))
}

// Within reports whether a value keeps its bounds.
func Within(value, lower, upper float64) bool {
	slack := At(value)
	return value >= lower-slack && value <= upper+slack
}

// WholeRange returns the least and the greatest integer that keep an integer column's bounds.
func WholeRange(lower, upper float64) (least, most float64) {
	return math.Ceil(lower - Feasibility), math.Floor(upper + Feasibility)
}

// Floor rounds a computed value down, unless it is an integer but for its error.
func Floor(value float64) float64 { return math.Floor(value + Whole) }

// Ceil rounds a computed value up, unless it is an integer but for its error.
func Ceil(value float64) float64 { return math.Ceil(value - Whole) }

// Margin returns a share of a value's size, or of 1 for a value near 0.
func Margin(share, value float64) float64 { return share * (1 + math.Abs(value)) }
