package pricing

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/solver"
)

// Probe implements [solver.Prober].
func (b *box) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	least := math.Inf(-1)
	if result, _ := b.Price(ctx, cost); result.Status == solver.Optimal {
		least = result.Bound
	}
	spread(least, cost, b.lower, b.upper, atZero, atOne)
}

// Probe implements [solver.Prober] by the reduced costs of the block's LP.
func (g *General) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	g.relax = true
	result, _, err := g.solveFor(ctx, solver.Request{Cost: cost})
	g.relax = false
	least, reducedCost := math.Inf(-1), make([]float64, len(cost))
	if err == nil && result.Duals != nil {
		var prices duality.Prices
		unscaled, scale := g.priced, costScale(cost)
		unscaled.Cost = slices.Clone(unscaled.Cost)
		for j := range cost {
			unscaled.Cost[j] /= scale
		}
		least = prices.Relaxation(&unscaled, result)
		for j := range prices.Reduced {
			reducedCost[j] = prices.Slope(j)
		}
	}
	spread(least, reducedCost, g.priced.ColLower, g.priced.ColUpper, atZero, atOne)
	for j, integer := range g.block.Integer {
		if !integer {
			atZero[j], atOne[j] = least, least
		}
	}
}

// spread adds to the least cost what moving each 0-1 column off its cheaper bound costs.
func spread(least float64, reducedCost, lower, upper, atZero, atOne []float64) {
	for j, d := range reducedCost {
		atZero[j], atOne[j] = least, least
		if lower[j] == 0 && upper[j] == 1 && !math.IsInf(least, -1) {
			atZero[j] += max(-d, 0)
			atOne[j] += max(d, 0)
		}
	}
}
