package diagram

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/pricertest"
)

// alternateDays returns a block of binaries, of which no two in a row are 1.
func alternateDays(days int) (block *model.Model, cols []int32) {
	block = &model.Model{}
	for j := range days {
		if cols = append(cols, block.AddColumn(0, 0, 1, true)); j > 0 {
			block.AddRow(-inf, 1, cols[j-1:], []float64{1, 1})
		}
	}
	return block, cols
}

func TestAHugeBoundOnAShortfallAllowsNoExcess(t *testing.T) {
	for _, most := range []float64{1e3, 1e12, 1e20} {
		block, cols := alternateDays(9)
		block.AddRow(300, 300, append(cols, block.AddColumn(0, 0, most, false)), []float64{101.001, 17, 199, 33, 71, 140, 29, 88, 150.37, 1})
		cost := []float64{-9, 0, -9, 0, 0, 0, 0, 0, 0, 0.001}
		pricertest.CheckPrice(t, recognize(t, block), block, cost, func(*model.Model) float64 { return -8.999 })
	}
}

// Divided by the slack's coefficient, the goal misses a whole number by rounding error.
func TestALargeGoalWithAWholeSlack(t *testing.T) {
	block, cols := alternateDays(5)
	const goal = 12345678.1
	block.AddRow(goal, goal, append(cols, block.AddColumn(0, 0, 2e8, true)), []float64{10, 20, 30, 40, 50, 0.1})
	pricertest.CheckPrice(t, recognize(t, block), block, []float64{-1, 0, -1, 0, -1, 0}, func(*model.Model) float64 { return -3 })
}

// Each output has a few values, although the coefficients have no large step in common.
func TestShortRowsNeedNoPenalties(t *testing.T) {
	block, cols := alternateDays(24)
	for k := 1; k < len(cols); k++ {
		block.AddRow(-inf, 0, []int32{cols[k-1], cols[k], block.AddColumn(0, 0, 200, false)}, []float64{-37.123, -120.457, 1})
	}
	if p, known := Recognizer()(block).(*pricer); !known || p.limits != nil {
		t.Error("the block has no diagram of all its rows")
	}
}

func TestAGoalIsMetByANarrowBeam(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	block, cols := alternateDays(90)
	var minutes, cost []float64
	for range cols {
		minutes, cost = append(minutes, 300+300*rng.Float64()), append(cost, -10*rng.Float64())
	}
	block.AddRow(12000, 12000, append(cols, block.AddColumn(0, 0, inf, false), block.AddColumn(0, 0, inf, false)), append(minutes, 1, -1))
	p := Recognizer()(block).(*pricer)
	if result, _ := p.Price(t.Context(), append(cost, 1, 1)); result.Status != solver.Optimal || len(p.searcher.trail) > 500_000 {
		t.Errorf("%s after %d paths", result.Status, len(p.searcher.trail))
	}
}

func TestAPairKeepsItsRaisedLowerBounds(t *testing.T) {
	for _, weight := range []float64{1, 500} {
		block, cols := alternateDays(7)
		coefs := []float64{weight, 2, 3, 1, 2, 3, weight, 1, -1}
		block.AddRow(20, 20, append(cols, block.AddColumn(0, 0, inf, true), block.AddColumn(0, 0, inf, true)), coefs)
		p, within, cost := Recognizer()(block).(*pricer), *block, slices.Repeat([]float64{1}, len(coefs))
		within.ColLower = append(make([]float64, len(cols)), 2, 3)
		p.SetBounds(within.ColLower, within.ColUpper)
		result, _ := p.Price(t.Context(), cost)
		if result.Values != nil && !within.Feasible(result.Values) || !math.IsNaN(result.Bound) {
			t.Errorf("weight %v: %+v", weight, result)
		}
	}
}
