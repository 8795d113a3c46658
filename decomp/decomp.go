// Package decomp solves a model by its annotations: by Lagrangean relaxation
// of its dualized rows, or by Benders decomposition around its master columns.
//
// Whatever the method, a bound is proven, and a solution has been checked
// against the whole model.
package decomp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/start"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Options steer [Solve]. The time limit is the context's deadline.
type Options struct {
	// Method is Auto when empty.
	Method Method
	// Solver takes the blocks, repair stages and master problems that need a
	// MIP or LP solver. It is required.
	Solver solver.Solver
	// Gap is the relative gap at which to stop; 0 asks for the exact optimum.
	Gap float64
	// Threads is the number of cores to use; 0 means all.
	Threads int
	// Seed seeds the heuristics.
	Seed int64
	// Repeatable steers the run by counted work instead of the clock, so that the same
	// model and seed give the same result unless the context ends first. It is slower.
	Repeatable bool
	// WorkLimit, if positive, makes the run repeatable and ends it after so many units of work. One is about a second on one core.
	WorkLimit float64
	// Start is a feasible point to improve on.
	Start []float64
	// StartMultipliers, if set, is where the Lagrangean methods begin. It is laid
	// out as [Result.Multipliers]; a value of the wrong sign counts as 0.
	StartMultipliers []float64
	// ExactMultipliers asks a run of [Auto] that ends with a proof to go on to the
	// multipliers that maximise the Lagrangean bound, for at most half a second or half as long again.
	ExactMultipliers bool
	// Guessed says that the annotations are only a suggestion. [Auto] may then go on with a split that does much better, and gives no multipliers.
	Guessed bool
	// Early, if set, is what [BeginEarly] gave for the same model, annotated or not. The run takes it over, and may use it only once.
	Early *Early
	// BlockSolvers are offered each block before the built-in solvers are.
	BlockSolvers []solver.Recognizer
	// OnlyBlockSolvers, if set, lists the built-in ones that may be used; see [BlockSolverNames]. Solver takes the other blocks.
	OnlyBlockSolvers []string
	// Repair, if set, is given relaxed points, one at a time, and returns a
	// point that it hopes is feasible, or nil. It may change its argument.
	Repair func(ctx context.Context, relaxed []float64) ([]float64, error)
	// Progress, if set, is called after each iteration and each better bound
	// or solution: maybe thousands of times a second, but never twice at once.
	Progress func(Progress)
	// Improved, if set, receives each better solution. It may keep the slice,
	// but not change it. The search waits while it runs.
	Improved func(values []float64, objective float64)
	// Met and Turn are as in [solver.Options]. Met may be called by several goroutines at once.
	Met  func(values []float64)
	Turn func(model.Objective)
	// Priced, if set, receives the multipliers about once a second while they change,
	// laid out as [Result.Multipliers]. It may keep the slice.
	Priced func(multipliers []float64)
	// Ranks, if set, share the blocks of [Auto] and the parts of the Benders methods.
	Ranks *Ranks

	// sifted is the result of a search, block by block, that this one takes up.
	sifted *Result
}

func (o Options) threads() int {
	if o.Threads <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return o.Threads
}

// Progress is the state of a run at one moment.
type Progress struct {
	Iteration int
	// Bound, Objective and Gap are NaN while not known.
	Bound, Objective, Gap float64
	Elapsed               time.Duration
	// Nodes counts those of the branch-and-price trees.
	Nodes int
	// Finder is the letter of the strategy that found the best solution, or 0.
	Finder rune
	// Phase names the strategy that proved the bound. It may be empty.
	Phase string
}

// Phase is what one kind of work took and gave, added up over threads.
type Phase struct {
	Name string
	Time time.Duration
	// Calls counts a strategy's turns, or the blocks that a block solver was asked to solve.
	Calls int
	// Solutions counts the times that it found a better solution.
	Solutions int
	// Bound is the best that it proved, or NaN.
	Bound float64
}

// Result is the outcome of [Solve].
type Result struct {
	Status solver.Status
	// Method is the one that ran: Benders, where Auto chose it.
	Method Method
	// Objective, Bound and Gap are NaN when not known.
	Objective, Bound, Gap float64
	// Values has one entry per column, or is nil when there is no solution.
	Values     []float64
	Iterations int
	// Work is what a repeatable run has done, in the units of [Options.WorkLimit].
	Work float64
	// Blocks counts the blocks, or the parts of a Benders subproblem.
	Blocks int
	// Multipliers has one entry per row, with the sign of [solver.Result.Duals]
	// and 0 unless the row is dualized. It is nil for Benders.
	Multipliers []float64
	// History holds the moments at which bound or solution improved, and the last.
	History []Progress
	Phases  []Phase
	// BlockTimes has the time of each kind of block solver under [Auto]. The phases include it.
	BlockTimes []Phase
	// SwitchedTo names the constraints that were dualized in the end, if the run left a split that was [Options.Guessed].
	SwitchedTo []string
	// Advice says, after a run that has ended with a gap, what limited it and what to try next.
	Advice []string
	// Warnings say why a proof is withheld, and name the row at fault.
	Warnings []string
	// Turns is set by vprpc.Decompose for a model with several objectives, of which [Solve] heeds only
	// the first. The objective, bound, multipliers and history are then the first turn's.
	Turns []solver.Turn
}

// Solve decomposes m. When ctx ends it returns the best solution and bound so
// far, and no error. Should a solver or repair stage fail, the result beside
// the error still holds what was found until then.
func Solve(ctx context.Context, m *model.Model, options Options) (Result, error) {
	method, err := checkOptions(m, &options)
	if err != nil {
		return resultOf(ledger.Blank()), err
	}
	if err := checkMemory(m, method); err != nil {
		return resultOf(ledger.Blank()), err
	}
	ctx, limited, stop := options.onClock(ctx)
	defer stop()
	if options.repeats() && method != Auto {
		// Only Auto's threads have a fixed order.
		options.Threads = 1
	}
	result, err := newDriver(m, method, options).solve(ctx, limited)
	result.Work = workDone(ctx)
	return result, err
}

// checkOptions fills in the defaults and returns the method to run.
func checkOptions(m *model.Model, options *Options) (Method, error) {
	if err := m.Validate(); err != nil {
		return "", err
	}
	switch {
	case options.Solver == nil:
		return "", errors.New("decomp: Options.Solver is nil; highs.Load gives one")
	case !(options.Gap >= 0 && options.Gap <= 1):
		return "", fmt.Errorf("the gap must be from 0 to 1, not %v", options.Gap)
	}
	if err := cmp.Or(start.Check(m, options.Start), options.checkBlockSolvers(), options.checkRepeatable()); err != nil {
		return "", err
	}
	if n := len(options.StartMultipliers); n != 0 && n != m.NumRows() {
		return "", fmt.Errorf("there are %d starting multipliers, but the model has %d rows", n, m.NumRows())
	}
	options.Threads = options.threads()
	return options.Method.resolve(m)
}

func resultOf(record ledger.Record) Result {
	result := Result{
		Status:      record.Status,
		Objective:   record.Objective,
		Bound:       record.Bound,
		Gap:         record.Gap,
		Values:      record.Values,
		Iterations:  record.Iteration,
		Multipliers: record.Multipliers,
	}
	for _, moment := range record.History {
		result.History = append(result.History, Progress(moment))
	}
	for _, phase := range record.Phases {
		result.Phases = append(result.Phases, Phase(phase))
	}
	for _, phase := range record.BlockTimes {
		result.BlockTimes = append(result.BlockTimes, Phase(phase))
	}
	return result
}
