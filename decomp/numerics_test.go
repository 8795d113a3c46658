package decomp_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

var (
	models   = flag.Uint64("models", 80, "how many models each of the property tests of numerics and side rows draws")
	patience = flag.Duration("patience", time.Minute, "how long one of them may take")
)

// eachWay solves m whole, by its dualized rows and by Benders.
func eachWay(t *testing.T, s solver.Solver, m *model.Model, check func(way string, result decomp.Result)) {
	t.Helper()
	ctx, stop := context.WithTimeout(t.Context(), *patience)
	defer stop()
	whole, err := s.Solve(ctx, m, solver.Options{})
	if err != nil {
		t.Errorf("solve: %v", err)
	}
	check("solve", decomp.Result{Status: whole.Status, Objective: whole.Objective, Bound: whole.Bound, Values: whole.Values, Warnings: whole.Warnings})
	dualized, master := *m, *m
	dualized.Master, master.Dualized, master.Block = nil, nil, nil
	for way, annotated := range map[string]*model.Model{"dualize": &dualized, "benders": &master} {
		if way == "benders" && !slices.Contains(m.Master, true) {
			continue
		}
		result, err := decomp.Solve(ctx, annotated, decomp.Options{Solver: s, Threads: 1})
		if err != nil {
			t.Errorf("%s: %v", way, err)
		}
		check(way, result)
	}
}

// wantSame holds a result to the truth about a model whose objective is factor times another's.
func wantSame(t *testing.T, way string, m *model.Model, got decomp.Result, truth solver.Result, factor float64) {
	t.Helper()
	if got.Status != truth.Status || got.Warnings != nil || math.Abs(got.Objective/factor-truth.Objective) > 2e-6*(1+math.Abs(truth.Objective)) {
		t.Errorf("%s: %s %v %q, want %s %v", way, got.Status, got.Objective/factor, got.Warnings, truth.Status, truth.Objective)
	}
	if got.Values != nil && !m.Feasible(got.Values) {
		t.Errorf("%s: the solution breaks %+v", way, m.Violations(got.Values)[0])
	}
}

func TestBigMDoesNotChangeTheOptimum(t *testing.T) {
	highs := solvertest.Highs(t)
	for seed := range *models {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			small := solvertest.FixedCharge(seed, 1000)
			truth, err := highs.Solve(t.Context(), small, solver.Options{})
			if err != nil {
				t.Fatal(err)
			}
			m := solvertest.FixedCharge(seed, math.Pow10(6+int(seed/5%4)))
			eachWay(t, highs, m, func(way string, got decomp.Result) { wantSame(t, way, m, got, truth, 1) })
		})
	}
}

func TestUnitsDoNotChangeTheOptimum(t *testing.T) {
	highs := solvertest.Highs(t)
	for seed := range *models {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			plain := solvertest.FixedCharge(seed/4, 1000)
			if seed%4 != 0 {
				plain = blocktest.Draw(2*seed + 1)
				if seed%4 == 1 {
					clear(plain.Integer)
				}
				plain.Master = make([]bool, plain.NumCols())
				for j := range plain.Master {
					plain.Master[j] = j%3 == 0 || plain.Integer[j] && seed%8 != 2
				}
			}
			truth, err := highs.Solve(t.Context(), plain, solver.Options{})
			if err != nil {
				t.Fatal(err)
			}
			m, factor := solvertest.Rescale(seed, plain)
			eachWay(t, highs, m, func(way string, got decomp.Result) { wantSame(t, way, m, got, truth, factor) })
		})
	}
}

func TestRoundedDataIsNotCalledInfeasible(t *testing.T) {
	m := &model.Model{}
	var linked []int32
	for range 3 {
		var cols []int32
		for i := range 3 {
			cols = append(cols, m.AddColumn(float64(1+i), 0, 0.33333333, false), m.AddColumn(-1, 0, 1, true))
		}
		m.AddRow(1, math.Inf(1), cols, []float64{1, -1, 1, -1, 1, -1})
		linked = append(linked, cols[1])
	}
	m.AddRow(math.Inf(-1), 1, linked, []float64{1, 1, 1})
	m.Dualized = []bool{false, false, false, true}
	eachWay(t, solvertest.Highs(t), m, func(way string, got decomp.Result) {
		wantSame(t, way, m, got, solver.Result{Status: solver.Optimal, Objective: 6}, 1)
	})
}

func TestARowThatLosesItsContinuousColumnKeepsItsTolerance(t *testing.T) {
	for _, fixing := range [][2]float64{{1, 1}, {math.Inf(-1), 0}} {
		m := &model.Model{}
		var firsts []int32
		for range 2 {
			cols := []int32{m.AddColumn(-1, 0, 1, true), m.AddColumn(-1, 0, 1, true), m.AddColumn(-1, 0, 1, true), m.AddColumn(0, 0, 5, false)}
			m.AddRow(fixing[0], fixing[1], cols[3:], []float64{1})
			m.AddRow(math.Inf(-1), 1+fixing[1], cols, []float64{0.33333334, 0.33333334, 0.33333334, 1})
			firsts = append(firsts, cols[0])
		}
		m.AddRow(1, math.Inf(1), firsts, []float64{1, 1})
		m.Dualized = []bool{false, false, false, false, true}
		eachWay(t, solvertest.Highs(t), m, func(way string, got decomp.Result) {
			wantSame(t, way, m, got, solver.Result{Status: solver.Optimal, Objective: -6}, 1)
		})
	}
}

// stumbling fails on every LP, as HiGHS does on some that are badly scaled.
type stumbling struct{ solver.Solver }

func (s stumbling) Solve(ctx context.Context, m *model.Model, options solver.Options) (solver.Result, error) {
	if options.Relax || m.Dualized == nil {
		return solver.NoSolution(solver.Unknown), fmt.Errorf("model status 15: %w", solver.ErrNumerical)
	}
	return s.Solver.Solve(ctx, m, options)
}

func TestNumericalTroubleLeavesTheVerdictToTheWholeModel(t *testing.T) {
	m := &model.Model{}
	var all []int32
	for range 2 {
		cols := []int32{m.AddColumn(1, 0, 9, true), m.AddColumn(1, 0, 9, true), m.AddColumn(1, 0, 9, false)}
		m.AddRow(0, 0, cols, []float64{2, -2, 3})
		m.AddRow(0, 0, cols, []float64{1, -1, -1})
		all = append(all, cols[0], cols[1])
	}
	m.AddRow(7, 7, all, []float64{1, 1, 1, 1})
	m.Dualized = []bool{false, false, false, false, true}
	result, err := decomp.Solve(t.Context(), m, decomp.Options{Solver: stumbling{solvertest.Highs(t)}})
	if err != nil || result.Status != solver.Infeasible {
		t.Errorf("an odd sum of pairs is %s: %v", result.Status, err)
	}
}
