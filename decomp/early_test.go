package decomp_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// scripted is a solver that does as a test says.
type scripted func(context.Context, solver.Options) (solver.Result, error)

func (scripted) Name() string { return "scripted" }

func (s scripted) Solve(ctx context.Context, _ *model.Model, options solver.Options) (solver.Result, error) {
	return s(ctx, options)
}

func TestAnEarlySolveLeavesTheAnswerRight(t *testing.T) {
	highs, seen := solvertest.Highs(t), map[solver.Status]int{}
	failing := scripted(func(context.Context, solver.Options) (solver.Result, error) {
		return solver.NoSolution(solver.Unknown), errors.New("out of order")
	})
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			annotated := blocktest.Draw(seed)
			m := *annotated
			m.Dualized, m.Block, m.BlockNames = nil, nil, nil
			if seed%3 == 0 && slices.Contains(m.Integer, true) && slices.Contains(m.Integer, false) {
				guess := m
				guess.Master, annotated = m.Integer, &guess
			}
			options := decomp.Options{Solver: highs, Threads: 2, Guessed: true, Met: func([]float64) {}}
			if seed%4 == 0 {
				first, _ := highs.Solve(t.Context(), &m, solver.Options{Gap: 1})
				options.Start = first.Values
			}
			early := options
			if seed%5 == 0 {
				early.Solver = failing
			}
			if options.Early = decomp.BeginEarly(t.Context(), &m, early); options.Early == nil {
				t.Fatal("no early solve")
			}
			defer options.Early.Close()
			result, err := decomp.Solve(t.Context(), annotated, options)
			if err != nil {
				t.Fatal(err)
			}
			truth := blocktest.Check(t, highs, &m, blocktest.Claim{Status: result.Status, Objective: result.Objective, Bound: result.Bound, Values: result.Values})
			if seen[truth]++; result.Status != truth {
				t.Errorf("status %s (objective %v, bound %v), want %s", result.Status, result.Objective, result.Bound, truth)
			}
		})
	}
	if len(seen) < 3 {
		t.Errorf("the models were only %v", seen)
	}
}

func TestAnEarlySolveCountsThoughTheRunGetsNoTime(t *testing.T) {
	m, highs := solvertest.Knapsacks(12, 3), solvertest.Highs(t)
	want, err := highs.Solve(t.Context(), m, solver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	ctx, interrupt := context.WithCancel(t.Context())
	early := decomp.BeginEarly(ctx, m, decomp.Options{Threads: 2, Solver: scripted(func(_ context.Context, options solver.Options) (solver.Result, error) {
		options.Improved(make([]float64, m.NumCols()))
		options.Improved(want.Values)
		interrupt()
		return solver.Result{Status: solver.Feasible, Values: want.Values, Objective: want.Objective, Bound: want.Objective + 7}, nil
	})})
	defer early.Close()
	<-ctx.Done()
	var metFirst atomic.Bool
	got, err := decomp.Solve(ctx, m, decomp.Options{Solver: highs, Threads: 2, Early: early, Met: func(values []float64) {
		if slices.Max(values) == 0 {
			metFirst.Store(true)
		}
	}})
	if !metFirst.Load() {
		t.Error("the first solution was not passed on")
	}
	if err != nil || got.Status != solver.Feasible || got.Objective != want.Objective || got.Bound != want.Objective+7 {
		t.Errorf("%s at %v with the bound %v and error %v; want %v and 7 more", got.Status, got.Objective, got.Bound, err, want.Objective)
	}
}

// watching notes a solve that begins before the early one has ended.
type watching struct {
	solver.Solver
	ended, overlapped atomic.Bool
}

func (w *watching) Solve(ctx context.Context, m *model.Model, options solver.Options) (solver.Result, error) {
	if !w.ended.Load() {
		w.overlapped.Store(true)
	}
	return w.Solver.Solve(ctx, m, options)
}

func TestAnEarlySolveGivesItsThreadToARunOnALeakyModel(t *testing.T) {
	m, w := solvertest.FixedCharge(2, 1e12), &watching{Solver: solvertest.Highs(t)}
	early := decomp.BeginEarly(t.Context(), m, decomp.Options{Threads: 2, Solver: scripted(func(ctx context.Context, _ solver.Options) (solver.Result, error) {
		<-ctx.Done()
		w.ended.Store(true)
		return solver.NoSolution(solver.Unknown), nil
	})})
	defer early.Close()
	if result, err := decomp.Solve(t.Context(), m, decomp.Options{Solver: w, Threads: 2, Early: early}); err != nil || result.Status != solver.Optimal || w.overlapped.Load() {
		t.Errorf("%s, with the error %v; the early solve ran beside another: %v", result.Status, err, w.overlapped.Load())
	}
}

// An external solver has a process to end and a folder to remove before the command exits.
func TestClosingAnEarlySolveWaitsForItToCleanUp(t *testing.T) {
	m := solvertest.Knapsacks(12, 3)
	synctest.Test(t, func(t *testing.T) {
		for takes, awaited := range map[time.Duration]bool{800 * time.Millisecond: true, time.Minute: false} {
			var clean atomic.Bool
			decomp.BeginEarly(t.Context(), m, decomp.Options{Threads: 2, Solver: scripted(func(ctx context.Context, _ solver.Options) (solver.Result, error) {
				<-ctx.Done()
				time.Sleep(takes)
				clean.Store(true)
				return solver.NoSolution(solver.Unknown), nil
			})}).Close()
			if clean.Load() != awaited {
				t.Errorf("a solver that takes %v to end was awaited: %v", takes, !awaited)
			}
			time.Sleep(takes)
		}
	})
}

func TestNoEarlySolveBeginsWithoutASolver(t *testing.T) {
	if decomp.BeginEarly(t.Context(), solvertest.Knapsacks(12, 3), decomp.Options{Threads: 2}) != nil {
		t.Error("it began")
	}
}
