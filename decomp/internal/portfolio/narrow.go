package portfolio

import (
	"cmp"
	"context"
	"math"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// probe finds what holding each binary would add to the bound.
func (a *ascent) probe(ctx context.Context) error {
	p, penalties := a.dual.Problem(), &bundle.Penalties{}
	err := a.dual.Probe(ctx, penalties)
	a.record(penalties.Bound)
	if err == nil && !math.IsInf(penalties.Bound, 0) {
		penalties.Strengthen(p, bundle.ExclusiveRows(p), make([]float64, len(p.Cost)))
		a.penalties = penalties
	}
	return err
}

// narrowIfWorthwhile fixes columns by reduced cost, and moves to the smaller
// problem if that has markedly fewer columns, or has lost its infinite bounds.
func (a *ascent) narrowIfWorthwhile(ctx context.Context) error {
	p, target := a.dual.Problem(), a.target()
	gap := target - a.dual.Estimate()
	if math.IsInf(target, 1) || gap > 0.7*a.probedGap || a.over(ctx) {
		return nil
	}
	first := math.IsInf(a.probedGap, 1)
	a.probedGap = gap
	if err := a.probe(ctx); err != nil || a.over(ctx) {
		return err
	}
	box := a.boxBelow(target)
	if first && !p.Bounded() {
		if !box.Cap(a.model, a.ledger.Sign, target) {
			a.record(math.Inf(1))
			return nil
		}
	} else if 4*box.Free() > 3*p.Free() {
		return nil
	}
	return a.moveTo(ctx, box, target)
}

// boxBelow returns bounds that hold every solution below target.
func (a *ascent) boxBelow(target float64) bounds.Box {
	if a.penalties == nil || math.IsInf(target, 1) {
		return a.dual.Problem().ModelBox()
	}
	return a.penalties.Box(a.dual.Problem(), a.ledger.Threshold(target))
}

// moveTo narrows the problem to a box that holds every solution below target.
func (a *ascent) moveTo(ctx context.Context, box bounds.Box, target float64) error {
	if ctx.Err() != nil {
		return nil
	}
	work.Add(ctx, 20*len(a.model.Matrix.Index))
	p := a.dual.Problem().Narrow(box, target)
	if ctx.Err() != nil {
		return nil
	}
	if p == nil {
		a.bound = math.Inf(1)
		a.claim(target, target)
		return nil
	}
	pricers := reduced.NewPricersUnless(ctx, p, a.Picker, a.each)
	if pricers == nil {
		return nil
	}
	if known := cmp.Or(a.pricers, a.parent); known != nil {
		pricers.Inherit(known)
	}
	a.adopt(a.dual.Rebase(p, pricers), pricers)
	return a.evaluate(ctx, bundle.Exact)
}
