// Package fixedcharge solves blocks in which a flow supplies fixed demands, and binaries open its arcs or
// its sources through big-M rows: Steiner trees, multicast, and location on a network.
//
// The big M makes the LP weak. With a commodity for each demand the bound is strong, and dual ascent finds it
// (ascent.go) for a search on the binaries (search.go). Where only sources have charges, the block is facility
// location over shortest paths (sources.go). Both leave out the capacities, so each solution is held to the block.
package fixedcharge

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// leastDemand keeps a demand from being met within the tolerance, with nothing opened.
const leastDemand = 1e3 * tolerance.Feasibility

// Recognize knows such a block. The Pricer is a [solver.Bounder], a [solver.Prober] and a [solver.Improver].
// It gives no proof for a call in which a flow has a negative cost, or a capacity binds.
func Recognize(block *model.Model) solver.Pricer {
	b := presolve.New(block)
	if b.Infeasible {
		return nil
	}
	n := read(b)
	if n == nil {
		return nil
	}
	least := leastDemand + float64(len(n.arcs))*tolerance.Feasibility + seepage(b)
	if slices.ContainsFunc(n.demands, func(d demand) bool { return d.amount < least }) {
		return nil
	}
	p := &pricer{block: *block, constants: b.Constants(), location: newLocation(n), values: make([]float64, block.NumCols())}
	p.network, p.unitCost, p.charges = n, make([]float64, len(n.arcs)), make([]float64, len(n.switches))
	return p
}

// seepage returns the flow that the rows' tolerances let through for free. A small coefficient magnifies its row's.
func seepage(b *presolve.Block) (flow float64) {
	for _, i := range b.Rows {
		smallest := math.Inf(1)
		for _, coef := range b.Row(i).Coefs {
			smallest = min(smallest, math.Abs(coef))
		}
		flow += b.Give(i) / smallest
	}
	return flow
}

type pricer struct {
	search
	location *location
	// block has the caller's bounds.
	block     model.Model
	constants presolve.Constants
	values    []float64
}

func (*pricer) Name() string { return "fixed-charge flow" }

// OverlooksCapacities tells the driver not to pass on the upper bounds that it derives for the flows.
func (*pricer) OverlooksCapacities() {}

func (p *pricer) SetBounds(lower, upper []float64) { p.block.ColLower, p.block.ColUpper = lower, upper }

// load sets the search's costs, and returns what is paid in any case. It reports false if a flow's cost is negative.
func (p *pricer) load(cost []float64) (paid float64, regular bool) {
	paid, regular = p.constants.Cost(cost), true
	for at, a := range p.arcs {
		if j := a.column; j != none {
			if p.unitCost[at] = cost[j]; p.block.ColUpper[j] <= 0 {
				p.unitCost[at] = math.Inf(1)
			}
			regular = regular && p.unitCost[at] >= 0
		}
	}
	for y, j := range p.switches {
		if p.charges[y] = cost[j]; p.block.ColUpper[j] < 1 {
			p.charges[y] = math.Inf(1)
		}
		if p.isOn(y, cost) {
			paid, p.charges[y] = paid+p.charges[y], 0
		}
	}
	if !p.constants.Within(p.block.ColLower, p.block.ColUpper) {
		paid = math.Inf(1)
	}
	return paid, regular
}

// isOn reports whether a switch is best left open, even with no flow.
func (p *pricer) isOn(y int, cost []float64) bool {
	j := p.switches[y]
	return p.block.ColLower[j] > 0 || cost[j] < 0 && p.block.ColUpper[j] >= 1
}

// relax solves the block without its capacities. The result has a solution only if that keeps them.
func (p *pricer) relax(ctx context.Context, cost []float64, guess bool) solver.Result {
	const guessNodes = 3
	result := solver.NoSolution(solver.Unknown)
	paid, regular := p.load(cost)
	if !regular {
		return result
	}
	var bound float64
	switch {
	case p.location != nil:
		bound = p.location.solve(ctx, &p.search, guess)
	case guess:
		bound = p.solve(ctx, guessNodes)
	default:
		bound = p.solve(ctx, math.MaxInt)
	}
	if result.Bound = paid + bound; math.IsInf(result.Bound, 1) {
		return solver.NoSolution(solver.Infeasible)
	}
	if !math.IsInf(p.best.cost, 1) && p.block.Feasible(p.point(cost)) {
		if result.Status, result.Objective, result.Values = solver.Feasible, paid+p.best.cost, p.values; bound >= p.best.cost {
			result.Status = solver.Optimal
		}
	}
	return result
}

// point returns the best design as values of the columns.
func (p *pricer) point(cost []float64) []float64 {
	p.constants.Reset(p.values)
	for y, j := range p.switches {
		if p.isOn(y, cost) {
			p.values[j] = 1
		}
	}
	for at, a := range p.arcs {
		if flow := p.best.flow[at]; flow > 0 && a.column != none {
			if p.values[a.column] = flow; a.charge != none {
				p.values[p.switches[a.charge]] = 1
			}
		}
	}
	return p.values
}

func (p *pricer) Improve(cost []float64) solver.Result { return p.Guess(context.Background(), cost) }

// Guess is Improve, within a context.
func (p *pricer) Guess(ctx context.Context, cost []float64) solver.Result {
	return p.relax(ctx, cost, true)
}

func (p *pricer) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	return p.relax(ctx, cost, false), nil
}

func (p *pricer) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	paid, regular := p.load(cost)
	if !regular {
		p.constants.Probe(math.Inf(-1), atZero, atOne)
		return
	}
	var zero, one []float64
	if l := p.location; l != nil {
		l.load(ctx, &p.search)
		zero, one = make([]float64, len(l.cost)), make([]float64, len(l.cost))
		l.sites.Probe(ctx, l.cost, zero, one)
	} else {
		p.unpaid = append(p.unpaid[:0], p.charges...)
		bound := p.run(p.unitCost)
		for _, unpaid := range p.unpaid {
			zero, one = append(zero, bound), append(one, bound+unpaid)
		}
	}
	least := min(zero[0], one[0])
	p.constants.Probe(paid+least, atZero, atOne)
	for y, j := range p.switches {
		if !p.isOn(y, cost) {
			atZero[j], atOne[j] = paid+zero[y], paid+one[y]
		}
	}
}
