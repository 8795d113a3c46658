package decomp

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// exactMultipliers solves the Lagrangean dual of m, from a result's multipliers.
// A run stops once it has a proof, for which rough ones may do; and it derives
// bounds from the linking rows, which take over a part of their prices.
func (d *driver) exactMultipliers(ctx context.Context, m *model.Model, result Result, took time.Duration) []float64 {
	const leastTime = 500 * time.Millisecond
	if needsNoPrices(m, result) {
		return result.Multipliers
	}
	ctx, stop := work.WithTimeout(ctx, max(leastTime, took/2))
	defer stop()
	structure, err := split.New(m)
	if err != nil {
		return result.Multipliers
	}
	sense, each := numerics.Sense(m), pricing.Threads(d.options.Threads)
	p := reduced.New(structure, sense, bounds.Of(m), math.Inf(1))
	pricers := reduced.NewPricers(p, d.options.picker(), each)
	defer pricers.Close()
	dual := bundle.New(p, pricers)
	dual.Each = each
	dual.StartAt(structure.Prices(p.Links.Origin, result.Multipliers))
	dual.AddPoint(result.Values)
	if _, err := dual.Evaluate(ctx, bundle.Exact); err != nil || ctx.Err() != nil || !dual.Ready() {
		return result.Multipliers
	}
	approach(ctx, dual)
	dual.AddPoint(result.Values)
	duals := make([]float64, m.NumRows())
	for k, multiplier := range dual.Vertex(ctx, d.options.Solver) {
		duals[p.Links.Origin[k]] = 0 - sense*multiplier
	}
	return duals
}

// approach fills the pools near the optimum, where column generation alone would zigzag.
func approach(ctx context.Context, dual *bundle.Dual) {
	const mostSteps, precision = 500, 1e-7
	ctx, stop := work.Share(ctx, 0.5)
	defer stop()
	for step := 0; step < mostSteps && ctx.Err() == nil; step++ {
		dual.Activate()
		if _, err := dual.Step(ctx, bundle.Exact); err != nil || dual.Promise() <= precision*(1+math.Abs(dual.Estimate())) && !dual.Activate() {
			return
		}
	}
}

// needsNoPrices reports whether a large model was proven at zero multipliers. A
// small one may have been left to the MIP solver before they could move.
func needsNoPrices(m *model.Model, result Result) bool {
	const large = 200_000
	return len(m.Matrix.Index) > large && result.Multipliers != nil && !slices.ContainsFunc(result.Multipliers, func(u float64) bool { return u != 0 })
}
