// Package solver defines what a back end offers: a [Solver] for whole models,
// a [Session] for a model that is edited and solved again, and a [Pricer] for
// a block whose costs alone change. The back ends are its subpackages.
//
// Time limits come from the context. A solve whose context ends returns
// promptly with the best it has, and no error.
package solver

import (
	"context"
	"errors"
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Status says what a solve has shown.
type Status string

// The statuses, spelled as the command line reports them.
const (
	// Optimal means a solution proven to be within the requested gap.
	Optimal Status = "optimal"
	// Feasible means a solution without that proof.
	Feasible   Status = "feasible"
	Infeasible Status = "infeasible"
	// Unbounded means that the model has solutions, and none is best.
	Unbounded Status = "unbounded"
	// Unknown means that the solve stopped with no solution and no proof.
	Unknown Status = "unknown"
)

// Solver solves whole models. It is safe for concurrent use.
type Solver interface {
	Name() string
	Solve(ctx context.Context, m *model.Model, options Options) (Result, error)
}

// Options tune one solve. The zero value asks for the exact optimum on one thread.
type Options struct {
	// Gap is the relative gap, as [Gap] measures it, at which to stop.
	Gap     float64
	Threads int
	// Relax ignores integrality.
	Relax bool
	// Start is a feasible point to begin from; a back end may ignore it.
	Start []float64
	// NodeLimit, if positive, caps the branch-and-bound nodes; a back end may ignore it.
	NodeLimit int
	// Improved, if set, receives each better solution, and may keep the slice.
	Improved func(values []float64)
	// Met, if set, receives points that the solve has met, better or not. They
	// are not all feasible, and it must neither keep nor change them.
	Met func(values []float64)
	// Turn, if set, is told by vprpc.Solve as the turn of each of several objectives begins.
	Turn func(model.Objective)
	// Rival, if set, returns the best solution found elsewhere, or nil. A back end may ask for it from time to time, to prune by.
	Rival func() []float64
	// Progress, if set, receives the best objective and bound (NaN when not
	// known) from time to time. No callback runs after the solve returns.
	Progress func(objective, bound float64)
}

// Result is the outcome of a solve, in the model's own sense and with its constant.
type Result struct {
	Status Status
	// Objective is the value of Values, and Bound a proven bound on the
	// optimum. Each is NaN when it is not known.
	Objective, Bound float64
	// Values has one entry per column, or is nil when there is no solution.
	Values []float64
	// Duals has one entry per row for an LP solved to optimality: the
	// objective's change per unit of the row's active bound. Otherwise nil.
	Duals []float64
	// Nodes counts branch-and-bound nodes, where the back end tells.
	Nodes int
	// Warnings say why the back end's claim was not believed, and name the row at fault.
	Warnings []string
	// Turns is set by vprpc.Solve for a model with several objectives. The
	// objective, bound and duals are then the first turn's. A Solver heeds only that one.
	Turns []Turn
}

// NoSolution returns a result with the given status and no figures.
func NoSolution(status Status) Result {
	return Result{Status: status, Objective: math.NaN(), Bound: math.NaN()}
}

// Gap returns |objective - bound| / |objective|, or NaN when either is not
// known. At an objective of 0 it divides by the bound instead.
func Gap(objective, bound float64) float64 {
	difference := math.Abs(objective - bound)
	switch {
	case math.IsNaN(difference) || math.IsInf(difference, 0):
		return math.NaN()
	case difference <= absoluteGap:
		return 0
	case objective == 0:
		return 1
	}
	return difference / math.Abs(objective)
}

// ErrNumerical marks a failure that the model's numbers have caused. Another way to solve it may succeed.
var ErrNumerical = errors.New("numerical trouble")

// absoluteGap is the difference below which an objective and a bound are equal.
const absoluteGap = tolerance.Objective
