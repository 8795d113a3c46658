package duality_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

var inf = math.Inf(1)

func viewOf(m *model.Model) duality.LP {
	return duality.LP{Cost: m.Cost, Lower: slices.Concat(m.ColLower, m.RowLower), Upper: slices.Concat(m.ColUpper, m.RowUpper), Rows: &m.Matrix}
}

func TestWrongDualsGiveTrueBounds(t *testing.T) {
	rng, closed, solved := rand.New(rand.NewPCG(1, 2)), 0, 0
	for range 300 {
		m := &model.Model{}
		for range 6 {
			m.AddColumn(float64(rng.IntN(10)), 0, []float64{5, 1e9, inf}[rng.IntN(3)], false)
		}
		for range 4 {
			coefs := make([]float64, 3)
			for k := range coefs {
				coefs[k] = float64(2*rng.IntN(5) - 1)
			}
			first := int32(rng.IntN(4))
			m.AddRow(float64(rng.IntN(20)), inf, []int32{first, first + 1, first + 2}, coefs)
		}
		truth, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{})
		if err != nil || truth.Status != solver.Optimal {
			continue
		}
		lp, at := viewOf(m), slices.Clone(truth.Values)
		for i := range m.NumRows() {
			at = append(at, lp.Activity(i, truth.Values))
		}
		for _, size := range []float64{1e-10, 1e-7, 1} {
			duals := slices.Clone(truth.Duals)
			for i := range duals {
				duals[i] += size * duals[i] * rng.NormFloat64()
			}
			var prices duality.Prices
			result, proven := prices.Optimum(lp, duals, at)
			if result.Bound > truth.Objective+1e-9 {
				t.Fatalf("duals that are off by %v give the bound %v on an optimum of %v", size, result.Bound, truth.Objective)
			}
			if size == 1e-10 {
				if solved++; proven {
					closed++
				}
			}
		}
	}
	if solved < 100 || 10*closed < 8*solved {
		t.Errorf("slightly wrong duals were mended in %d of %d LPs", closed, solved)
	}
}

func TestASlightPriceCountsOverAWideRange(t *testing.T) {
	m := &model.Model{}
	m.AddRow(0, inf, []int32{m.AddColumn(-1e-8, 0, 1e9, false)}, []float64{1})
	var prices duality.Prices
	if result, proven := prices.Optimum(viewOf(m), []float64{0}, []float64{0, 0}); proven || result.Bound > -10 {
		t.Errorf("the bound is %v, proven %v, where the optimum is -10", result.Bound, proven)
	}
}

func TestInfeasibleMeansBeyondTheTolerance(t *testing.T) {
	for miss, want := range map[float64]solver.Status{0: solver.Optimal, 3e-7: solver.Optimal, 3e-6: solver.Optimal, 5e-6: solver.Infeasible, 90: solver.Infeasible} {
		m := &model.Model{}
		for range 3 {
			m.AddColumn(1, 0, 100, false)
		}
		m.AddRow(300+miss, inf, []int32{0, 1, 2}, []float64{1, 1, 1})
		lp, general, prover := viewOf(m), duality.General{Solver: solvertest.Highs(t)}, duality.Prover{Loosen: duality.Loosening(m)}
		got, err := prover.Tolerantly(lp, func() (solver.Result, error) { return general.Solve(t.Context(), lp, &prover.Prices) })
		if err != nil || got.Status != want || got.Values != nil && !m.Feasible(got.Values) || !slices.Equal(lp.Upper, viewOf(m).Upper) {
			t.Errorf("a miss of %v: %s at %v, %v; want %s", miss, got.Status, got.Values, err, want)
		}
		general.Close()
	}
}

func TestAWidenedLPsBoundAllowsForTheRestOfTheTolerance(t *testing.T) {
	// The first two rows meet only within the tolerance, which at its edge also lets y be 0.
	m := &model.Model{}
	y, x := m.AddColumn(1, 0, 9, true), m.AddColumn(0, -inf, inf, false)
	m.AddRow(-inf, 0, []int32{x}, []float64{1})
	m.AddRow(3e-7, inf, []int32{x}, []float64{1})
	m.AddRow(0.9, inf, []int32{y, x}, []float64{1, 1e6})
	lp, general, prover := viewOf(m), duality.General{Solver: solvertest.Highs(t)}, duality.Prover{Loosen: duality.Loosening(m)}
	defer general.Close()
	got, err := prover.Tolerantly(lp, func() (solver.Result, error) { return general.Solve(t.Context(), lp, &prover.Prices) })
	if err != nil || got.Status != solver.Optimal || !m.Feasible([]float64{0, 9.5e-7}) || got.Bound > 0 {
		t.Errorf("%s with the bound %v, %v; a solution costs 0", got.Status, got.Bound, err)
	}
}
