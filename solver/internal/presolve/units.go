package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// InUnits offers a block to a recognizer with each continuous column that starts
// at 0 measured as a share of the most that the rows allow it. A flow that counts
// viewers then looks like one that serves a client. With integers set, general
// integer columns are treated so too, which is right if the pricer leaves them all at 0 or 1.
func InUnits(block *model.Model, integers bool, recognize solver.Recognizer) solver.Pricer {
	scalable := func(j int) bool {
		return block.ColLower[j] == 0 && block.ColUpper[j] > 0 && (!block.Integer[j] || integers && block.ColUpper[j] > 1)
	}
	var scaled *model.Model
	var units []float64
	var box bounds.Box
	for j := range block.NumCols() {
		if !scalable(j) {
			continue
		}
		if scaled == nil {
			if box = bounds.Of(block); !box.Imply(block, 1, math.Inf(1)) || !box.Sharpen(block) {
				return recognize(block)
			}
			dropNominalBounds(block, box)
			copied := *block
			scaled, units = &copied, slices.Repeat([]float64{1}, block.NumCols())
			scaled.ColUpper, scaled.Integer = slices.Clone(block.ColUpper), slices.Clone(block.Integer)
		}
		if unit := box.Upper[j]; unit > 0 && !math.IsInf(unit, 1) {
			units[j], scaled.ColUpper[j], scaled.Integer[j] = unit, 1, false
		}
	}
	if scaled == nil {
		return recognize(block)
	}
	if !slices.ContainsFunc(units, func(unit float64) bool { return unit != 1 }) {
		return recognize(scaled)
	}
	scaled.Matrix.Value = slices.Clone(block.Matrix.Value)
	for k, j := range block.Matrix.Index {
		scaled.Matrix.Value[k] *= units[j]
	}
	inner, recognized := recognize(scaled).(shaped)
	if !recognized {
		return nil
	}
	p := &inUnits{shaped: inner, units: units, cost: make([]float64, len(units)), values: make([]float64, len(units))}
	if sided, has := inner.(relaxed); has {
		return &relaxedInUnits{inUnits: p, inner: sided}
	}
	return p
}

// dropNominalBounds takes from the box each upper bound that the rows have not lowered, and that would let
// its column dwarf the rest of a row. Such a bound means none, and is no unit to measure the column by.
func dropNominalBounds(block *model.Model, box bounds.Box) {
	const dwarfs = 1000
	nominal := func(j int32) bool { return box.Upper[j] > 1 && box.Upper[j] >= block.ColUpper[j] }
	for i := range block.NumRows() {
		cols, coefs := block.Matrix.Line(i)
		if !slices.ContainsFunc(cols, nominal) {
			continue
		}
		rest := 0.0
		for _, limit := range [2]float64{block.RowLower[i], block.RowUpper[i]} {
			if !math.IsInf(limit, 0) {
				rest = max(rest, math.Abs(limit))
			}
		}
		for k, j := range cols {
			if !nominal(j) {
				rest += math.Abs(coefs[k] * box.Upper[j])
			}
		}
		for k, j := range cols {
			if nominal(j) && math.Abs(coefs[k])*box.Upper[j] > dwarfs*rest {
				box.Upper[j] = math.Inf(1)
			}
		}
	}
}

// shaped is what every pricer of a known shape can do.
type shaped interface {
	solver.Prober
	solver.Improver
}

// relaxed is what one can do that enforces side rows.
type relaxed interface {
	solver.Bounder
	solver.Starter
	solver.Relaxer
}

type inUnits struct {
	shaped
	units, cost, values []float64
}

func (p *inUnits) scaled(cost []float64) []float64 {
	for j, unit := range p.units {
		p.cost[j] = cost[j] * unit
	}
	return p.cost
}

func (p *inUnits) unscaled(result solver.Result) solver.Result {
	if result.Values != nil {
		for j, unit := range p.units {
			p.values[j] = result.Values[j] * unit
		}
		result.Values = p.values
	}
	return result
}

func (p *inUnits) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	result, err := p.shaped.Price(ctx, p.scaled(cost))
	return p.unscaled(result), err
}

func (p *inUnits) Improve(cost []float64) solver.Result {
	return p.unscaled(p.shaped.Improve(p.scaled(cost)))
}

func (p *inUnits) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	p.shaped.Probe(ctx, p.scaled(cost), atZero, atOne)
}

type relaxedInUnits struct {
	*inUnits
	inner relaxed
}

func (p *relaxedInUnits) SideRows() []int32 { return p.inner.SideRows() }

// SetBounds passes them on as they are: only those of integer columns count, whose unit is 1.
func (p *relaxedInUnits) SetBounds(lower, upper []float64) { p.inner.SetBounds(lower, upper) }

func (p *relaxedInUnits) Start(point []float64) {
	shares := make([]float64, len(point))
	for j, unit := range p.units {
		shares[j] = point[j] / unit
	}
	p.inner.Start(shares)
}
