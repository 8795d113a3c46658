package solver

import (
	"context"

	"github.com/vprpc/vprpc/model"
)

// Pricer minimises changing costs over one fixed block. One goroutine uses it at a time.
type Pricer interface {
	// Name says what solves the block, such as "facility location".
	Name() string
	// Price minimises cost·x, with one cost per column of the block. A cost of
	// +Inf, given only to a column whose lower bound is 0, holds it at 0.
	// Result.Values need stay valid only until the next call. If ctx ends
	// first, Result.Bound is still a valid bound, or NaN.
	Price(ctx context.Context, cost []float64) (Result, error)
}

// Recognizer returns a Pricer for a block whose rows and bounds have a shape
// that it knows, and nil for any other. It ignores the block's costs and names.
//
// The driver has moved the limits of each row of integer columns out as far as the
// tolerance allows, so a Pricer holds such rows exactly. It may miss any other row by 1e-6,
// and must not rule out a choice of integers that misses by less.
type Recognizer func(block *model.Model) Pricer

// Prober is a Pricer that can also bound the cost of forcing a column, which
// lets a driver fix columns by reduced cost.
type Prober interface {
	Pricer
	// Probe fills atZero[j] and atOne[j], for each binary column j, with lower
	// bounds on the least cost·x when x[j] is 0 and when it is 1; +Inf if the
	// block cannot do that. For other columns both are a bound on the least cost·x.
	Probe(ctx context.Context, cost, atZero, atOne []float64)
}

// Improver is a Pricer with a heuristic that is much quicker than Price.
type Improver interface {
	Pricer
	// Improve looks for a good solution near the last one. Its status is Unknown if
	// it has none, and its Bound is valid or NaN.
	Improve(cost []float64) Result
}

// Bounder is a Pricer that can be held to narrower bounds without being built
// again. Any other is made to set a column to 1 by a large negative cost.
type Bounder interface {
	Pricer
	// SetBounds applies to later calls. The bounds lie within the block's own, and
	// differ from them on integer columns only. The slices stay unchanged until the next call.
	SetBounds(lower, upper []float64)
}

// Starter is a Pricer that gains from knowing a solution, as a cutoff and a
// place for local search to begin.
type Starter interface {
	Pricer
	// Start gives the next call a solution of the block, which may break narrower
	// bounds. The Pricer may keep the slice.
	Start(point []float64)
}

// Relaxer is a Pricer that knows the shape of only some of its block's rows, and
// enforces the others by multipliers and branching.
type Relaxer interface {
	Pricer
	// SideRows lists those others, in rising order.
	SideRows() []int32
}
