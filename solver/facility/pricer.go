package facility

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

type pricer struct {
	problem
	constants presolve.Constants
	values    []float64

	// best and lastPrice are the warm start of the next call.
	best      plan
	lastPrice []float64
	warm      bool

	// The state of a search.
	stack  []*node
	cutoff float64
	whole  bool
	nodes  int

	// Scratch space: a plan, then per client, then per site.
	trial                              plan
	direction, bestPrice               []float64
	served                             []int32
	reduced, openness, saving, swapped []float64
	marked                             []bool
}

func newPricer(s *shape) *pricer {
	p := &pricer{problem: newProblem(newNetwork(s)), constants: s.Constants(), values: make([]float64, len(s.Lower))}
	p.best, p.trial, p.stack = newPlan(&p.problem), newPlan(&p.problem), []*node{newNode(&p.problem)}
	for _, perClient := range []*[]float64{&p.lastPrice, &p.direction, &p.bestPrice} {
		*perClient = make([]float64, len(p.clients))
	}
	for _, perSite := range []*[]float64{&p.reduced, &p.openness, &p.saving, &p.swapped} {
		*perSite = make([]float64, p.numSites())
	}
	p.served, p.marked = make([]int32, len(p.clients)), make([]bool, p.numSites())
	return p
}

func (p *pricer) Name() string { return name }

func (p *pricer) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	if !p.start(cost) {
		return solver.NoSolution(solver.Infeasible), nil
	}
	bound := p.search(ctx)
	result := p.result(cost)
	result.Nodes = p.nodes
	if bound >= p.cutoff {
		result.Status, result.Bound = solver.Optimal, result.Objective
	} else {
		result.Bound = min(p.offset+bound, result.Objective)
	}
	return result, nil
}

// Improve returns a solution that no add, drop or swap of a site makes cheaper,
// starting from the last one.
func (p *pricer) Improve(cost []float64) solver.Result {
	if !p.start(cost) {
		return solver.NoSolution(solver.Unknown)
	}
	p.resume(context.Background(), true)
	return p.result(cost)
}

// start loads the costs, and reports whether the block has a solution.
func (p *pricer) start(cost []float64) bool {
	fixed := p.constants.Cost(cost)
	if math.IsInf(fixed, 0) || !p.load(cost) {
		return false
	}
	p.offset += fixed
	return true
}

// result turns p.best into a point of the block.
func (p *pricer) result(cost []float64) solver.Result {
	p.constants.Reset(p.values)
	objective := p.constants.Cost(cost)
	take := func(j int32) {
		if p.values[j] == 0 {
			p.values[j] = 1
			objective += cost[j]
		}
	}
	chosen := p.chooseRoutes()
	for site, j := range p.siteCols {
		if p.marked[site] {
			take(j)
		}
	}
	for c, r := range chosen {
		if own := p.clients[c].own; r == none || own != none && p.marked[own] {
			continue
		}
		arc := p.routeCol[r]
		for _, j := range p.sparesOf(r) {
			if cost[j] < cost[arc] {
				arc = j
			}
		}
		take(arc)
	}
	for _, e := range p.extras {
		if cost[e.col] < 0 && p.marked[e.site] {
			take(e.col)
		}
	}
	clear(p.marked)
	return solver.Result{Status: solver.Feasible, Objective: objective, Bound: math.NaN(), Values: p.values}
}

// chooseRoutes returns each client's route under p.best, and marks the open sites.
func (p *pricer) chooseRoutes() []int32 {
	chosen := p.served
	copy(chosen, p.fallbackRoute)
	for _, site := range p.best.open {
		p.marked[site] = true
		for _, r := range p.siteRoutes[site] {
			if p.routeCost[r.number]-p.base[r.client] <= p.best.nearest[r.client] {
				chosen[r.client] = r.number
			}
		}
	}
	for _, r := range chosen {
		if r != none {
			p.marked[p.routeSite[r]] = true
		}
	}
	for site, rebate := range p.rebate {
		p.marked[site] = p.marked[site] || rebate > 0
	}
	return chosen
}
