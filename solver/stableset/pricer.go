package stableset

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/columnpool"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/groups"
)

// Branch and bound gets quickNodes for a heuristic request, and spareNodes for
// a request for many solutions once it has some.
const quickNodes, spareNodes = 200, 20_000

type pricer struct {
	variants []variant
	box      bounds.Box
	integer  []bool
	values   []float64

	set   groups.Set
	graph graph
	local local
	exact exact
	pool  columnpool.Pool
}

func (p *pricer) Name() string { return name }

func (p *pricer) SetBounds(lower, upper []float64) { p.box = bounds.Box{Lower: lower, Upper: upper} }

func (p *pricer) Generate(ctx context.Context, request solver.Request) (solver.Offer, error) {
	p.pool.Reset(request)
	open := math.Inf(1)
	for _, v := range p.variants {
		open = min(open, p.search(ctx, v, request))
	}
	return p.pool.Offer(open), nil
}

// search adds a variant's solutions to the pool, and returns a bound on those that it may have missed.
func (p *pricer) search(ctx context.Context, v variant, request solver.Request) float64 {
	if !p.set.Load(v.box, p.box, request, v.conflicts) {
		return math.Inf(1)
	}
	p.graph.load(&p.set)
	keep := func(stable []int) bool { return p.pool.Add(p.set.Column(p.graph.maximal(stable))) }
	p.local.search(ctx, &p.graph, p.set.Cost-request.Cutoff, request.Most, keep)
	mostNodes := math.MaxInt
	if request.Heuristic {
		mostNodes = quickNodes
	} else if request.Most > 1 && p.pool.Len() > 0 {
		mostNodes = spareNodes
	}
	threshold := p.set.Cost - p.pool.Best()
	if p.pool.Len() > 0 {
		threshold += margin * math.Abs(threshold)
	}
	stable, found, open := p.exact.solve(ctx, &p.graph, threshold, mostNodes)
	if found {
		keep(stable)
	}
	return p.set.Cost - open
}

func (p *pricer) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	offer, err := p.Generate(ctx, solver.Request{Cost: cost, Cutoff: math.Inf(1), Most: 1})
	return columnpool.Result(offer, p.values), err
}

func (p *pricer) Improve(cost []float64) solver.Result {
	offer, _ := p.Generate(context.Background(), solver.Request{Cost: cost, Cutoff: math.Inf(1), Most: 1, Heuristic: true})
	if len(offer.Columns) == 0 {
		return solver.NoSolution(solver.Unknown)
	}
	return columnpool.Result(offer, p.values)
}

// Probe bounds each variant quickly, and adds the cost of a column that only does harm.
func (p *pricer) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	for j := range cost {
		atZero[j], atOne[j] = math.Inf(1), math.Inf(1)
	}
	request := solver.Request{Cost: cost, Cutoff: math.Inf(1), Most: 1, Heuristic: true}
	for _, v := range p.variants {
		p.pool.Reset(request)
		least := p.pool.Offer(p.search(ctx, v, request)).Bound
		for j := 0; j < len(cost) && !math.IsInf(least, 1); j++ {
			switch {
			case p.set.Base[j] > 0:
				atOne[j] = min(atOne[j], least)
			case min(v.box.Upper[j], p.box.Upper[j]) > 0:
				atZero[j], atOne[j] = min(atZero[j], least), min(atOne[j], least+max(cost[j], 0))
			default:
				atZero[j] = min(atZero[j], least)
			}
		}
	}
	for j, integer := range p.integer {
		if !integer {
			atZero[j] = min(atZero[j], atOne[j])
			atOne[j] = atZero[j]
		}
	}
}
