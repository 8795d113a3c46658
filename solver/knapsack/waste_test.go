package knapsack

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/pricertest"
)

func TestTrimLossMayBeAVariable(t *testing.T) {
	oracle := pricertest.BySolver(t, solvertest.Highs(t))
	for seed := range uint64(8) {
		rng, block := rand.New(rand.NewPCG(seed, 9)), &model.Model{}
		cols, coefs := []int32{block.AddColumn(0, 0, math.Inf(1), false)}, []float64{1 + float64(seed%3)}
		for range 5 {
			cols, coefs = append(cols, block.AddColumn(0, 0, float64(1+rng.IntN(3)), true)), append(coefs, float64(7+rng.IntN(20)))
		}
		room := 50.0
		if seed%2 == 0 {
			cols, coefs, room = append(cols, block.AddColumn(0, 0, 1, true)), append(coefs, -room), 0
		}
		block.AddRow(room, room, cols, coefs)
		pricer, is := Recognize(block).(*wasted)
		if !is {
			t.Fatalf("seed %d: not recognised", seed)
		}
		pricertest.ConformGenerator(t, rng, pricer, block, oracle)
		pricertest.Conform(t, rng, pricer, block, oracle)
	}
}

func TestWasteThatMeetsItsBoundButForRoundingFits(t *testing.T) {
	block := &model.Model{}
	waste := block.AddColumn(0, 0, 1953.1249999999998, false)
	block.AddRow(2.56, 2.56, []int32{waste}, []float64{0.00131072})
	if result, _ := withWaste(block).Price(t.Context(), []float64{1}); result.Status != solver.Optimal || math.Abs(result.Objective-1953.125) > 1e-9 {
		t.Errorf("the block is %s at %v", result.Status, result.Objective)
	}
}
