// Package flow solves blocks that are minimum-cost flows, such as a depot's buses on a time-space network, an
// assignment, or shifts that cover consecutive hours. With whole data their LP has a whole optimum,
// which the network simplex method finds from the last one.
package flow

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/incidence"
	"github.com/vprpc/vprpc/solver/internal/presolve"
	"github.com/vprpc/vprpc/solver/internal/siderows"
)

// largestBound keeps the sums of flows exact as floats.
const largestBound = 1 << 36

// Recognize knows a block whose rows balance flows, or add up columns that each stand in consecutive rows,
// and whose bounds and limits are whole. The Pricer is a [solver.Generator] and a [solver.Prober].
func Recognize(block *model.Model) solver.Pricer {
	for i := range block.NumRows() {
		if _, coefs := block.Matrix.Line(i); len(coefs) > 2 && weighted(coefs[1:]) {
			return nil
		}
	}
	b := presolve.New(block)
	if b.Infeasible || len(b.Rows) == 0 {
		return nil
	}
	g := incidence.Balances(b, b.Rows)
	if g == nil {
		if g = incidence.Intervals(b, b.Rows); g == nil {
			return nil
		}
	}
	p := &pricer{constants: b.Constants(), box: bounds.Of(block), integer: block.Integer, values: make([]float64, block.NumCols())}
	placed := make([]bool, block.NumCols())
	for _, a := range g.Arcs {
		if a.Column != incidence.NoColumn {
			placed[a.Column] = true
		}
	}
	for j := range int32(len(placed)) {
		if p.binary = append(p.binary, b.Binary(j)); !placed[j] && !b.Fixed(j) {
			g.Arcs = append(g.Arcs, incidence.Arc{Column: j, Lower: b.Lower[j], Upper: b.Upper[j]})
		}
	}
	odd := func(bound float64) bool {
		return bound != math.Floor(bound) || math.Abs(bound) > largestBound && !math.IsInf(bound, 0)
	}
	if slices.ContainsFunc(g.Arcs, func(a incidence.Arc) bool { return odd(a.Lower) || odd(a.Upper) }) {
		return nil
	}
	p.graph, p.simplex = g.Arcs, newSimplex(g)
	return p
}

// RecognizeWithSideRows knows a flow with a few weighted rows over its binaries, such as a path within a limit
// on delay. It branches where the cheapest flow breaks them. The graph may have cycles.
func RecognizeWithSideRows(block *model.Model) solver.Pricer {
	const rowsPerSideRow = 5
	var side []int32
	for i := range block.NumRows() {
		if _, coefs := block.Matrix.Line(i); weighted(coefs) {
			if side = append(side, int32(i)); !siderows.OverBinaries(block, i) || rowsPerSideRow*len(side) > block.NumRows() {
				return nil
			}
		}
	}
	if side == nil {
		return nil
	}
	return siderows.Enforce(block, side, Recognize)
}

func weighted(coefs []float64) bool {
	return slices.ContainsFunc(coefs, func(coef float64) bool { return math.Abs(coef) != math.Abs(coefs[0]) })
}

type pricer struct {
	*simplex
	graph           []incidence.Arc
	constants       presolve.Constants
	box             bounds.Box
	integer, binary []bool
	values          []float64
}

func (*pricer) Name() string { return "network flow" }

func (p *pricer) Generate(ctx context.Context, request solver.Request) (solver.Offer, error) {
	return siderows.Generate(ctx, p, p.box, request)
}

func (p *pricer) SetBounds(lower, upper []float64) { p.box = bounds.Box{Lower: lower, Upper: upper} }

// load gives the arcs their costs and bounds, and reports false if those cross.
func (p *pricer) load(cost []float64) bool {
	for at, a := range p.graph {
		if j := a.Column; j != incidence.NoColumn {
			if p.integer[j] {
				least, most := tolerance.WholeRange(p.box.Lower[j], p.box.Upper[j])
				a.Lower, a.Upper = max(a.Lower, least), min(a.Upper, most)
			}
			if p.arcs[at].cost = cost[j]; cost[j] > math.MaxFloat64 {
				p.arcs[at].cost, a.Upper = 0, min(a.Upper, 0)
			}
		}
		if a.Lower > a.Upper {
			return false
		}
		p.loads[at].lower, p.loads[at].upper = int64(max(a.Lower, -endless)), int64(min(a.Upper, endless))
	}
	return p.constants.Within(p.box.Lower, p.box.Upper) && !math.IsInf(p.constants.Cost(cost), 1)
}

func (p *pricer) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	work.Add(ctx, 30*len(p.arcs))
	if !p.load(cost) {
		return solver.NoSolution(solver.Infeasible), nil
	}
	if status := p.solve(ctx); status != solver.Optimal {
		return solver.NoSolution(status), nil
	}
	least := p.constants.Cost(cost)
	p.constants.Reset(p.values)
	for at, a := range p.graph {
		if flow := float64(p.loads[at].flow); flow != 0 && a.Column != incidence.NoColumn {
			p.values[a.Column], least = flow, least+flow*cost[a.Column]
		}
	}
	return solver.Result{Status: solver.Optimal, Objective: least, Bound: least, Values: p.values}, nil
}

// Probe adds to the least cost the reduced cost of moving each binary off its bound.
func (p *pricer) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	result, _ := p.Price(ctx, cost)
	least := math.Inf(-1)
	switch result.Status {
	case solver.Optimal:
		least = result.Bound
	case solver.Infeasible:
		least = math.Inf(1)
	}
	p.constants.Probe(least, atZero, atOne)
	for at, a := range p.graph {
		if j := a.Column; j != incidence.NoColumn && p.binary[j] && result.Status == solver.Optimal {
			reduced, noise := p.reduced(&p.arcs[at])
			other := atOne
			if p.values[j] == 1 {
				other, reduced = atZero, -reduced
			}
			if other[j] += max(reduced-noise, 0); reduced >= huge || p.loads[at].lower == p.loads[at].upper {
				other[j] = math.Inf(1)
			}
		}
	}
}
