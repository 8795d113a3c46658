package vprpc

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/internal/start"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/highs"
)

// patience is how long a search may go on after its context has ended before
// it is left behind, and the best that it has reported is returned instead.
const patience = 1250 * time.Millisecond

// Solve solves m whole with s, or with the default of [OpenSolver] if s is nil.
//
// It returns within 1.25 s of the end of ctx whatever the solver does, and
// never with less than options.Start. Should the solver fail, the result beside
// the error holds what it found until then.
//
// Several objectives are optimised in turn, the highest priority first, and all
// before ctx ends. The status is optimal only if that of every turn is.
func Solve(ctx context.Context, s solver.Solver, m *model.Model, options solver.Options) (solver.Result, error) {
	if err := start.Check(m, options.Start); err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	if err := memory.Check("solving the model whole", memory.PerSolverNonzero*float64(len(m.Matrix.Index))); err != nil {
		return solver.NoSolution(solver.Unknown), fmt.Errorf("%w; decomposing it takes less", err)
	}
	s, err := orDefault(ctx, s)
	if err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	if len(m.Objectives) > 0 {
		return solveInTurn(ctx, s, m, options)
	}
	seen := newWitness(m, options.Start, options.Met)
	watched := options
	watched.Met = seen.guarded(options.Met)
	watched.Improved = func(values []float64) {
		seen.do(func() {
			if seen.keep(values) && options.Improved != nil {
				options.Improved(values)
			}
		})
	}
	watched.Progress = func(_, bound float64) {
		seen.do(func() {
			if seen.last.Bound = bound; options.Progress != nil {
				options.Progress(seen.last.Objective, bound)
			}
		})
	}
	limit, cancel := await.Grace(ctx, patience)
	defer cancel()
	result, returned, err := await.Until(limit, func() (solver.Result, error) { return s.Solve(ctx, m, watched) })
	seen.close()
	if !returned || err != nil {
		result = solver.NoSolution(solver.Unknown)
		result.Bound = seen.last.Bound
	}
	if stopped := result.Status == solver.Unknown || result.Status == solver.Feasible; stopped && !seen.keep(result.Values) && seen.values != nil {
		result.Status, result.Values, result.Objective = solver.Feasible, seen.values, seen.last.Objective
	}
	if result.Status == solver.Infeasible && seen.values != nil {
		result.Status, result.Values, result.Objective = solver.Feasible, seen.values, seen.last.Objective
		result.Warnings = append(result.Warnings, "no proof: "+s.Name()+" calls the model infeasible, though it has this solution")
	}
	if !returned {
		return result, nil
	}
	return result, err
}

// Decompose is [decomp.Solve] with nothing to set up. Without options.Solver it
// takes the default of [OpenSolver], and it splits a model that has no
// annotation as [Split] does. It returns within 1.25 s of the end of ctx;
// if the search has not ended by then, the result has no Blocks, Multipliers or Phases.
// Several objectives are optimised as by [Solve].
func Decompose(ctx context.Context, m *model.Model, options decomp.Options) (decomp.Result, error) {
	if err := start.Check(m, options.Start); err != nil {
		return newWitness(m, nil, nil).result(), err
	}
	if len(m.Objectives) > 0 {
		return decomposeInTurn(ctx, m, options)
	}
	seen := newWitness(m, options.Start, options.Met)
	watched := options
	watched.Met = seen.guarded(options.Met)
	watched.Improved = func(values []float64, objective float64) {
		seen.do(func() {
			if seen.keep(values); options.Improved != nil {
				options.Improved(values, objective)
			}
		})
	}
	watched.Progress = func(now decomp.Progress) {
		seen.do(func() {
			if seen.note(now); options.Progress != nil {
				options.Progress(now)
			}
		})
	}
	var err error
	if watched.Solver, err = orDefault(ctx, options.Solver); err != nil {
		return seen.result(), err
	}
	limit, cancel := await.Grace(ctx, patience)
	defer cancel()
	var own *decomp.Early
	if !Annotated(m) && options.Early == nil {
		own = decomp.BeginEarly(ctx, m, watched)
		watched.Early = own
	}
	result, returned, err := await.Until(limit, func() (decomp.Result, error) {
		defer own.Close()
		annotated, _ := splitFor(m, options)
		watched.Guessed = options.Guessed || annotated != m
		return decomp.Solve(ctx, annotated, watched)
	})
	seen.close()
	if !returned {
		seen.keep(watched.Early.Best())
		result, err = seen.result(), nil
		result.Method = methodFor(m, options.Method)
	}
	return result, err
}

// Annotated reports whether m says how to decompose it.
func Annotated(m *model.Model) bool { return m.Dualized != nil || m.Block != nil || m.Master != nil }

// Annotate returns m split as the best of [decomp.Suggest], and all the
// suggestions. A model that is [Annotated], or that nothing splits, is returned
// as it is, with none.
func Annotate(m *model.Model) (*model.Model, []decomp.Suggestion) {
	return annotateFor(m, decomp.Options{})
}

func annotateFor(m *model.Model, options decomp.Options) (*model.Model, []decomp.Suggestion) {
	if Annotated(m) {
		return m, nil
	}
	suggestions := decomp.SuggestFor(m, options)
	if len(suggestions) == 0 {
		return m, nil
	}
	return suggestions[0].Apply(m), suggestions
}

// Split is [Annotate] for a method. Under [decomp.Auto] it takes a promising
// master from [decomp.SuggestMasters] instead, unless the best
// split by rows is promising too. The Benders methods are never given a guess.
// The first suggestion is the one taken, unless m is returned as it is.
func Split(m *model.Model, method decomp.Method) (*model.Model, []decomp.Suggestion) {
	return splitFor(m, decomp.Options{Method: method})
}

func splitFor(m *model.Model, options decomp.Options) (*model.Model, []decomp.Suggestion) {
	method := options.Method
	if method == decomp.Benders || method == decomp.BendersPaper {
		return m, nil
	}
	annotated, suggestions := annotateFor(m, options)
	if Annotated(m) || method != "" && method != decomp.Auto || len(suggestions) > 0 && suggestions[0].Promising {
		return annotated, suggestions
	}
	masters := decomp.SuggestMasters(m)
	if len(masters) > 0 && masters[0].Promising {
		return masters[0].Apply(m), slices.Concat(masters, suggestions)
	}
	return annotated, slices.Concat(suggestions, masters)
}

func orDefault(ctx context.Context, s solver.Solver) (solver.Solver, error) {
	if s != nil {
		return s, nil
	}
	return OpenSolver(ctx, "", highs.Config{})
}

// witness remembers the best that a search has reported, in case it never returns.
type witness struct {
	model   *model.Model
	mu      sync.Mutex
	closed  bool
	values  []float64
	last    decomp.Progress
	history []decomp.Progress
	// met, if set, sees each solution, since not every search reports to it.
	met func([]float64)
}

func newWitness(m *model.Model, first []float64, met func([]float64)) *witness {
	w := &witness{model: m, met: met, last: decomp.Progress{Bound: math.NaN(), Objective: math.NaN(), Gap: math.NaN()}}
	w.keep(slices.Clone(first))
	return w
}

// do runs a callback, unless the search has been left behind.
func (w *witness) do(callback func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.closed {
		callback()
	}
}

// guarded returns a callback that runs as under do, or nil if it is.
func (w *witness) guarded(callback func([]float64)) func([]float64) {
	if callback == nil {
		return nil
	}
	return func(values []float64) { w.do(func() { callback(values) }) }
}

func (w *witness) close() { w.do(func() { w.closed = true }) }

// note records progress. The history's steps grow with the time, so it stays short.
func (w *witness) note(now decomp.Progress) {
	w.last = now
	if n := len(w.history); n == 0 || now.Elapsed > w.history[n-1].Elapsed*101/100 {
		w.history = append(w.history, now)
	}
}

// keep takes values as the best solution, unless it has one as good.
func (w *witness) keep(values []float64) bool {
	if values == nil {
		return false
	}
	if w.met != nil {
		w.met(values)
	}
	objective := w.model.Objective(values)
	if w.model.Maximize && objective <= w.last.Objective || !w.model.Maximize && objective >= w.last.Objective {
		return false
	}
	w.values, w.last.Objective = values, objective
	return true
}

func (w *witness) result() decomp.Result {
	result := decomp.Result{Status: solver.Unknown, Values: w.values, Iterations: w.last.Iteration, History: append(w.history, w.last)}
	result.Objective, result.Bound, result.Gap = w.last.Objective, w.last.Bound, solver.Gap(w.last.Objective, w.last.Bound)
	if w.values != nil {
		result.Status = solver.Feasible
	}
	return result
}
