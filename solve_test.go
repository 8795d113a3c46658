package vprpc_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// scripted is a solver that does as it is told.
type scripted func(solver.Options) (solver.Result, error)

func (scripted) Name() string { return "scripted" }

func (s scripted) Solve(_ context.Context, _ *model.Model, options solver.Options) (solver.Result, error) {
	return s(options)
}

func TestSolveKeepsTheBestWhateverTheSolverDoes(t *testing.T) {
	m := mustCompile("var x integer >= 0, <= 9; maximize z: x;")
	died := errors.New("died")
	for name, c := range map[string]struct {
		solve        scripted
		value, bound float64
		err          error
		took         time.Duration
	}{
		"hangs": {func(o solver.Options) (solver.Result, error) {
			o.Improved([]float64{5})
			o.Progress(5, 8)
			time.Sleep(time.Hour)
			o.Improved([]float64{6})
			return solver.NoSolution(solver.Infeasible), nil
		}, 5, 8, nil, 11250 * time.Millisecond},
		"dies": {func(o solver.Options) (solver.Result, error) {
			o.Improved([]float64{5})
			o.Progress(5, 8)
			return solver.Result{}, died
		}, 5, 8, died, 0},
		"ignores the start": {func(o solver.Options) (solver.Result, error) {
			o.Improved([]float64{1})
			return solver.Result{Status: solver.Feasible, Objective: 1, Bound: 9, Values: []float64{1}}, nil
		}, 3, 9, nil, 0},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
			defer cancel()
			start, heard := time.Now(), []float64{3}
			got, err := vprpc.Solve(ctx, c.solve, m, solver.Options{Start: []float64{3}, Improved: func(v []float64) { heard = v }})
			took := time.Since(start)
			time.Sleep(2 * time.Hour)
			if got.Status != solver.Feasible || got.Objective != c.value || got.Values[0] != c.value || got.Bound != c.bound || err != c.err {
				t.Errorf("a solver that %s gives %+v, %v", name, got, err)
			}
			if took != c.took || heard[0] != c.value {
				t.Errorf("a solver that %s took %v, and last reported %v", name, took, heard)
			}
		})
	}
}

// stuck is a block solver that ignores its context.
type stuck struct{}

func (stuck) Name() string { return "stuck" }

func (stuck) Price(context.Context, []float64) (solver.Result, error) {
	time.Sleep(time.Hour)
	return solver.NoSolution(solver.Unknown), nil
}

func TestDecomposeLeavesAStuckBlockBehind(t *testing.T) {
	m := mustCompile(jobs)
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		defer cancel()
		start := time.Now()
		got, err := vprpc.Decompose(ctx, m, decomp.Options{
			Method:       decomp.Paper,
			Solver:       scripted(nil),
			Start:        []float64{1, 0, 0, 1, 0, 1, 1, 0},
			BlockSolvers: []solver.Recognizer{func(*model.Model) solver.Pricer { return stuck{} }},
		})
		if took := time.Since(start); err != nil || got.Status != solver.Feasible || got.Objective != 15 || !math.IsNaN(got.Bound) || took != 11250*time.Millisecond {
			t.Errorf("got %+v, %v after %v", got, err, took)
		}
		time.Sleep(24 * time.Hour)
	})
}

func TestExplainWarns(t *testing.T) {
	const chain = "var x{1..20} binary; minimize z: sum{i in 1..20} x[i]; "
	for text, want := range map[string][]string{
		jobs: nil,
		chain + "s.t. all: sum{i in 1..20} x[i] >= 1;":                                                              {"nothing is dualized", "the model stays one giant block"},
		chain + "@dualize s.t. all: sum{i in 1..20} x[i] >= 1;":                                                     {"no block is left"},
		chain + "@dualize s.t. d: x[1] + x[20] >= 1; s.t. c{i in 1..19: i != 18}: x[i] <= x[i+1];":                  {"one giant block, #1, has 18 of the 20"},
		"@master var y binary; var x integer >= 0; minimize z: 1e12 * y + x; s.t. c: x + y >= 1; s.t. d: x <= 9*y;": {"there are integer variables in 1 subproblem", "the objective's coefficients run from 1 to"},
	} {
		plan, err := vprpc.Explain(mustCompile(text), decomp.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.EqualFunc(plan.Warnings, want, strings.HasPrefix) {
			t.Errorf("%s\ngives %q, not %q", text, plan.Warnings, want)
		}
	}
}

func TestNoValueComesFromAMadeUpM(t *testing.T) {
	m := mustCompile(`
		@block(k) var x{k in 1..2}; @block(k) var y{k in 1..2}; @block(k) var b{k in 1..2} binary;
		minimize z: b[1] + 2 * b[2];
		far{k in 1..2}: x[k] >= 5 or x[k] <= -5; above{k in 1..2}: b[k] = 0 ==> y[k] >= x[k];
		@dualize one: b[1] + b[2] >= 1;`)
	highs := solvertest.Highs(t)
	whole, err := vprpc.Solve(t.Context(), highs, m, solver.Options{Threads: 1})
	split, failure := vprpc.Decompose(t.Context(), m, decomp.Options{Solver: highs, Threads: 1})
	if err != nil || failure != nil || whole.Status != solver.Optimal || split.Status != solver.Optimal {
		t.Fatal(whole.Status, err, split.Status, failure)
	}
	for _, values := range [][]float64{whole.Values, split.Values} {
		if m.Objective(values) != 1 || slices.Min(values) < -5 || slices.Max(values) > 5 {
			t.Errorf("got %v", values)
		}
	}
}

func TestDecomposeKeepsWhatTheMIPSolverFoundBeforeTheRunBegan(t *testing.T) {
	m := mustCompile(strings.NewReplacer("@dualize", "").Replace(jobs))
	m.Block = nil
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		defer cancel()
		got, err := vprpc.Decompose(ctx, m, decomp.Options{
			Threads: 2,
			Solver: scripted(func(o solver.Options) (solver.Result, error) {
				o.Improved([]float64{1, 0, 0, 1, 0, 1, 1, 0})
				o.Improved(make([]float64, 8))
				return solver.NoSolution(solver.Unknown), nil
			}),
			BlockSolvers: []solver.Recognizer{func(*model.Model) solver.Pricer {
				time.Sleep(time.Hour)
				return nil
			}},
		})
		if err != nil || got.Status != solver.Feasible || got.Objective != 15 {
			t.Errorf("got %+v, %v", got, err)
		}
		time.Sleep(240 * time.Hour)
	})
}
