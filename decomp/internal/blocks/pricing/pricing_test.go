package pricing_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

func TestPricersAgreeWithAFreshSolve(t *testing.T) {
	highs, names := solvertest.Highs(t), map[string]int{}
	for seed := range uint64(40) {
		structure, err := split.New(blocktest.Draw(seed))
		if err != nil {
			t.Fatal(err)
		}
		random := rand.New(rand.NewPCG(seed, 2))
		for b := range structure.Blocks {
			block := structure.BlockModel(b)
			general := pricing.NewGeneral(highs, block)
			if b%2 == 1 {
				general = pricing.NewFrugal(highs, block)
			}
			for _, pricer := range []solver.Pricer{pricing.Picker{Recognizers: []solver.Recognizer{pricing.Enumerate}}.Recognize(block), general} {
				for round := 0; pricer != nil && round < 2; round++ {
					names[pricer.Name()]++
					checkPricer(t, highs, pricer.(solver.Prober), block, random)
				}
			}
			general.Close()
		}
	}
	if names["enumeration"] < 50 || names["highs"] < 50 {
		t.Errorf("too few blocks of some kind: %v", names)
	}
}

func TestGeneralTakesCostsOfAnySize(t *testing.T) {
	block := &model.Model{}
	cols := []int32{block.AddColumn(0, 0, 1, true), block.AddColumn(0, 0, 1, true), block.AddColumn(0, 0, 1, true)}
	block.AddRow(5, 6, cols, []float64{2, 3, 4})
	general := pricing.NewGeneral(solvertest.Highs(t), block)
	defer general.Close()
	for k, unit := range []float64{1, 1e-9, 1e21, 1e-12} {
		// The better of the two solutions changes each time, so a warm start does not have it.
		cost := []float64{-unit, -2 * unit, -2 * unit}
		cost[1+k%2] = -3 * unit
		result, err := general.Price(t.Context(), cost)
		if err != nil || !(math.Abs(result.Objective/unit+4) < 1e-6 && math.Abs(result.Bound/unit+4) < 1e-6) {
			t.Errorf("in units of %g: %+v, %v; want -4", unit, result, err)
		}
	}
}

func checkPricer(t *testing.T, highs solver.Solver, pricer solver.Prober, block *model.Model, random *rand.Rand) {
	t.Helper()
	ctx, n := context.Background(), block.NumCols()
	whole := *block
	whole.Cost, whole.ColUpper = make([]float64, n), slices.Clone(block.ColUpper)
	cost := make([]float64, n)
	for j := range cost {
		if whole.Cost[j], cost[j] = 0, math.Inf(1); block.ColLower[j] != 0 || random.IntN(8) > 0 {
			cost[j] = float64(random.IntN(21) - 10)
			whole.Cost[j] = cost[j]
		} else {
			whole.ColUpper[j] = 0
		}
	}
	want, err := highs.Solve(ctx, &whole, solver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	got, err := pricer.Price(ctx, cost)
	if err != nil || got.Status != want.Status || math.Abs(got.Objective-want.Objective) > 1e-6 || math.Abs(got.Bound-want.Objective) > 1e-5 {
		t.Fatalf("%s gave %+v, %v; want %+v", pricer.Name(), got, err, want)
	}
	j := random.IntN(n)
	if want.Status != solver.Optimal {
		return
	}
	probed := [2][]float64{make([]float64, n), make([]float64, n)}
	pricer.Probe(ctx, cost, probed[0], probed[1])
	for k, atZero := range probed[0] {
		if whole.ColUpper[k] == 0 && atZero > want.Objective+1e-6 {
			t.Fatalf("%s: probe says %v for column %d at 0, where it is held at a least cost of %v", pricer.Name(), atZero, k, want.Objective)
		}
	}
	if !block.Integer[j] || block.ColLower[j] != 0 || whole.ColUpper[j] != 1 {
		return
	}
	whole.ColLower = slices.Clone(block.ColLower)
	for value, bounds := range probed {
		whole.ColLower[j], whole.ColUpper[j] = float64(value), float64(value)
		if held, err := highs.Solve(ctx, &whole, solver.Options{}); err != nil || bounds[j] > held.Objective+1e-6 {
			t.Fatalf("%s: probe says %v for column %d at %d, but %+v, %v", pricer.Name(), bounds[j], j, value, held, err)
		}
	}
}
