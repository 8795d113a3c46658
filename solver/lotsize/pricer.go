package lotsize

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/columnpool"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
	"github.com/vprpc/vprpc/solver/internal/siderows"
)

type pricer struct {
	chain     *chain
	block     *presolve.Block
	constants presolve.Constants
	// loose are the columns that stand in no row, unless with their own setup.
	loose []flow
	terms
	values []float64

	problem problem
	path    path
	// relaxed says that the path has been solved.
	relaxed bool
	levels  levels
	pool    columnpool.Pool
	order   []int
	costs   []float64
}

func (p *pricer) Name() string { return name }

func (p *pricer) SetBounds(lower, upper []float64) { p.box = bounds.Box{Lower: lower, Upper: upper} }

// load puts the columns outside the chain into the values, and returns what they cost and a bound on the rest.
// The sum is +Inf only if there is no solution, and the first is -Inf if they have no cheapest value.
func (p *pricer) load(cost []float64) (outside, bound float64) {
	p.problem.chain, p.relaxed, p.cost = p.chain, false, cost
	if outside = p.constants.Cost(cost); math.IsInf(outside, 1) || !p.constants.Within(p.box.Lower, p.box.Upper) || !p.problem.load(&p.terms) {
		return 0, math.Inf(1)
	}
	p.constants.Reset(p.values)
	for k := range p.loose {
		f := &p.loose[k]
		s, on := p.source(f), 0
		value, least := s.alone(0)
		if other, cost := s.alone(1); cost < least {
			value, least, on = other, cost, 1
		}
		if math.IsInf(least, 1) {
			return 0, least
		}
		if p.values[f.column], outside = value, outside+least; f.setup != none {
			p.values[f.setup] = float64(on)
		}
	}
	if p.relaxed = p.path.load(&p.problem); !p.relaxed {
		return outside, math.Inf(-1)
	}
	return outside, p.path.solve()
}

func (p *pricer) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	outside, bound := p.load(cost)
	return p.settle(ctx, cost, outside, bound), nil
}

// settle solves the loaded problem.
func (p *pricer) settle(ctx context.Context, cost []float64, outside, bound float64) solver.Result {
	status, least := solver.Optimal, math.Inf(1)
	if math.IsInf(bound, 1) {
		status = solver.Infeasible
	} else if !p.relaxed || !p.follow(none) {
		status, least = p.solveLevels(ctx)
		if status == solver.Optimal && !p.problem.write(p.values, p.integer) {
			// Quantities of very different sizes have left rounding error in the plan, and in its cost.
			status = solver.Unknown
		}
	}
	result := solver.NoSolution(status)
	switch {
	case status == solver.Optimal && math.IsInf(outside, -1):
		result.Status = solver.Unbounded
	case status == solver.Optimal:
		result.Values, result.Objective = p.values, 0
		for j, value := range p.values {
			if value != 0 {
				result.Objective += cost[j] * value
			}
		}
		// The plan is traced back through the functions, and may have strayed from the cheapest.
		strayed := result.Objective - (outside + least)
		if result.Bound = result.Objective; strayed > tolerance.Margin(tolerance.Objective, result.Objective) {
			result.Bound -= strayed
		}
		if strayed > tolerance.Margin(tolerance.Feasibility, result.Objective) {
			result.Status = solver.Feasible
		}
	case status == solver.Unknown && !math.IsInf(outside+bound, -1):
		result.Bound = outside + bound
	}
	return result
}

// follow writes a plan of the path into the values, and reports whether it is a solution.
func (p *pricer) follow(lot int) bool {
	p.path.trace(&p.problem, lot)
	return p.problem.write(p.values, p.integer)
}

// solveLevels holds the quantities that have no bound within twice the chain's reach. If
// there is a cheapest plan, that leaves one; and if not, a wider limit gives a cheaper plan.
func (p *pricer) solveLevels(ctx context.Context) (solver.Status, float64) {
	limit, mostTotal := 2*p.chain.reach, p.mostTotal()
	p.problem.limit(limit)
	least := p.levels.solve(ctx, &p.problem, mostTotal)
	if !math.IsInf(least, 1) && !p.relaxed && p.problem.nears(limit) {
		p.problem.limit(2 * limit)
		wide := p.levels.solve(ctx, &p.problem, mostTotal)
		if wide < least-tolerance.Margin(tolerance.Objective, least) {
			return solver.Unbounded, wide
		}
		least = wide
	}
	switch {
	case math.IsNaN(least):
		return solver.Unknown, least
	case math.IsInf(least, 1):
		return solver.Infeasible, least
	}
	return solver.Optimal, least
}

// mostTotal returns a total that some cheapest plan stays within, or +Inf. The last batch may pass what is needed.
func (p *pricer) mostTotal() float64 {
	for _, s := range p.problem.sources {
		for _, within := range s.ranges {
			if !within.empty() && (within.least != 0 || s.unit < 0 && !p.relaxed) {
				return math.Inf(1)
			}
		}
	}
	if p.relaxed {
		return p.path.nodes[len(p.problem.sources)].need + p.chain.batchSize
	}
	// Making less costs no more, once past the total that each checkpoint likes best.
	mostTotal := 0.0
	for _, sinks := range p.problem.sinks {
		best := 0.0
		for _, s := range sinks {
			if s.unit < 0 {
				best += s.most
			} else {
				best += s.least
			}
		}
		if math.IsNaN(best) || math.IsInf(best, 0) {
			return math.Inf(1)
		}
		mostTotal = max(mostTotal, best)
	}
	return mostTotal + p.chain.batchSize
}

// Generate offers, beside the best plan, the best with a lot in each other period.
func (p *pricer) Generate(ctx context.Context, request solver.Request) (solver.Offer, error) {
	if len(request.Together)+len(request.Apart)+len(request.Charges) > 0 {
		return siderows.Generate(ctx, p, p.box, request)
	}
	outside, bound := p.load(request.Cost)
	if math.IsInf(bound, 1) {
		return solver.Offer{Bound: bound}, nil
	}
	if outside+bound >= request.Cutoff {
		return solver.Offer{Bound: outside + bound}, nil
	}
	result := p.settle(ctx, request.Cost, outside, bound)
	switch {
	case result.Status == solver.Infeasible:
		return solver.Offer{Bound: math.Inf(1)}, nil
	case math.IsNaN(result.Bound):
		return solver.NoOffer(), nil
	case result.Values == nil || result.Objective >= request.Cutoff:
		return solver.Offer{Bound: result.Bound}, nil
	}
	p.pool.Reset(request)
	if p.pool.AddPoint(p.values); p.relaxed && !p.pool.Full() {
		p.addRivals(request.Cutoff - outside)
	}
	return p.pool.Offer(result.Bound), nil
}

func (p *pricer) addRivals(cutoff float64) {
	p.path.solveForward()
	p.order = p.order[:0]
	for k := range p.problem.sources {
		if p.path.withLot(k) < cutoff {
			p.order = append(p.order, k)
		}
	}
	slices.SortFunc(p.order, func(a, b int) int { return cmp.Compare(p.path.withLot(a), p.path.withLot(b)) })
	// The lots of one plan all lead to it.
	previous := math.Inf(-1)
	for _, k := range p.order {
		if cost := p.path.withLot(k); !p.pool.Full() && !presolve.Close(previous, cost) && p.follow(k) {
			previous = cost
			p.pool.AddPoint(p.values)
		}
	}
}

// Probe is exact where no capacity binds.
func (p *pricer) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	outside, bound := p.load(cost)
	result := p.settle(ctx, cost, outside, bound)
	least := result.Bound
	if result.Status == solver.Infeasible {
		least = math.Inf(1)
	} else if math.IsNaN(least) {
		least = math.Inf(-1)
	}
	if p.constants.Probe(least, atZero, atOne); !p.relaxed || math.IsInf(least, 0) {
		return
	}
	for k, f := range p.loose {
		if s := p.source(&p.loose[k]); f.setup != none && p.block.Binary(f.setup) {
			_, off := s.alone(0)
			_, on := s.alone(1)
			atZero[f.setup], atOne[f.setup] = least+off-min(off, on), least+on-min(off, on)
		}
	}
	p.path.solveForward()
	p.costs = slices.Grow(p.costs[:0], len(p.chain.supplies))[:len(p.chain.supplies)]
	p.path.withoutLots(p.costs)
	for k, f := range p.chain.supplies {
		if f.setup == none || !p.block.Binary(f.setup) {
			continue
		}
		s := p.problem.sources[k]
		off, on := p.costs[k]-min(s.setupCost, 0), min(p.path.withLot(k), bound+max(s.setupCost, 0))
		if s.ranges[0].empty() {
			off, on = math.Inf(1), bound
		} else if s.ranges[1].empty() {
			off, on = bound, math.Inf(1)
		}
		atZero[f.setup], atOne[f.setup] = max(least, outside+off), max(least, outside+on)
	}
}
