package path

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/path/internal/labelling"
	"github.com/vprpc/vprpc/solver/path/internal/network"
)

// errBeyondLabels says that the best route is no solution, and that the relaxation cannot be tightened against it.
var errBeyondLabels = errors.New("labels cannot settle this search")

// generate answers a request, whose costs may be +Inf. With toOptimum, it goes on until the bound meets the first column.
func (p *pricer) generate(ctx context.Context, request solver.Request, toOptimum bool) (solver.Offer, error) {
	offer, err := solver.Offer{Bound: request.Cutoff}, errBeyondLabels
	if p.restate(request) {
		err = nil
		for range p.cases {
			if err = p.searchCase(ctx, &offer, toOptimum); err != nil {
				break
			}
		}
	}
	if request.Heuristic || err != nil {
		offer.Bound = math.Inf(-1)
	}
	if err != nil && !request.Heuristic && ctx.Err() == nil {
		return p.solveGenerally(ctx)
	}
	slices.SortStableFunc(offer.Columns, byCost)
	kept := offer.Columns[:0]
	for _, column := range offer.Columns {
		// There may be two ways to part a solution into a route and loops.
		same := func(other solver.Column) bool { return slices.Equal(other.Cols, column.Cols) }
		if len(kept) < request.Most && (p.net.Loops == nil || !slices.ContainsFunc(kept, same)) {
			kept = append(kept, column)
		}
	}
	offer.Columns = kept
	return offer, nil
}

func byCost(a, b solver.Column) int { return cmp.Compare(a.Cost, b.Cost) }

// searchCase adds the case in hand to an offer.
func (p *pricer) searchCase(ctx context.Context, offer *solver.Offer, toOptimum bool) error {
	trivial, least := p.trivialColumns()
	// Some of the routes will be false.
	p.problem.Cutoff, p.problem.Most = p.Cutoff-p.fixed, min(p.Most, 1<<16)+10
	if p.Heuristic {
		offer.Columns = slices.Concat(offer.Columns, trivial, p.guess(ctx))
		return nil
	}
	p.problem.Most *= 2
	for {
		p.layResources()
		routes, err := p.labels.Exact(ctx, &p.problem)
		if err != nil {
			return err
		}
		columns, tightened := p.sift(routes)
		columns = append(columns, trivial...)
		slices.SortStableFunc(columns, byCost)
		bound := least
		if len(routes) > 0 {
			bound = min(bound, routes[0].Cost+p.fixed)
		}
		if bound >= offer.Bound-tolerance.Precise-tolerance.Noise*(math.Abs(bound)+math.Abs(p.fixed)) {
			bound = offer.Bound // The same sum in another order may differ.
		}
		settled := bound >= offer.Bound || len(columns) > 0 && (!toOptimum || reaches(bound, columns[0].Cost))
		if !settled && tightened {
			continue
		}
		offer.Columns, offer.Bound = append(offer.Columns, columns...), min(offer.Bound, bound)
		if !settled {
			return errBeyondLabels
		}
		return nil
	}
}

// guess tries heuristics, the quickest first, until one finds a fair share of the columns wanted.
func (p *pricer) guess(ctx context.Context) (best []solver.Column) {
	// An effort that failed last time gets another chance now and then.
	if p.guesses++; p.guesses%4 == 0 {
		p.effort = max(0, p.effort-1)
	}
	for effort := p.effort; effort < labelling.Efforts && len(best) <= p.Most/8; {
		p.layResources()
		columns, tightened := p.sift(p.labels.Quick(ctx, &p.problem, effort))
		if len(columns) > len(best) {
			best = columns
		}
		if p.effort = effort; !tightened {
			effort++
		}
	}
	if len(best) == 0 {
		p.effort = 0 // The next call is likely to be for another node.
	}
	return best
}

// trivialRoutes returns those that visit nothing, and are in no search: the empty one, and single arcs.
func (p *pricer) trivialRoutes() []labelling.Route {
	routes := []labelling.Route{{}}
	for a, tail := range p.net.Tail {
		if tail == labelling.Source && p.net.Head[a] == labelling.Sink && !math.IsInf(p.problem.Cost[a], 1) {
			routes = append(routes, labelling.Route{Arcs: []int32{int32(a)}, Cost: p.problem.Cost[a]})
		}
	}
	return routes
}

// trivialColumns returns those of them that are of use, and a bound on all that may be solutions.
func (p *pricer) trivialColumns() (columns []solver.Column, least float64) {
	least = math.Inf(1)
	for _, route := range p.trivialRoutes() {
		broken, sound := p.check(route.Arcs)
		if sound {
			columns = p.keep(columns, route)
		}
		if broken == nil {
			least = min(least, p.leastCost(route))
		}
	}
	return columns, least
}

// sift returns the routes that are solutions, and tightens the relaxation against the best of those that are not.
func (p *pricer) sift(routes []labelling.Route) (columns []solver.Column, tightened bool) {
	const mostLessons = 8
	lessons := 0
	for _, route := range routes {
		if len(columns) == p.Most || route.Cost+p.fixed >= p.Cutoff {
			break
		}
		learnt := false
		if !p.labels.Elementary(route.Arcs) {
			learnt = lessons < mostLessons && len(columns) == 0 && p.labels.Forbid(route.Arcs)
		} else if broken, sound := p.check(route.Arcs); sound {
			columns = p.keep(columns, route)
		} else if broken != nil && lessons < mostLessons {
			learnt = p.enforce(broken)
		}
		if learnt {
			lessons++
		}
	}
	return columns, lessons > 0
}

// check places a route, and reports whether it is a solution. If it breaks a row over binaries, it returns that.
func (p *pricer) check(route []int32) (broken *network.Row, sound bool) {
	p.checker.Place(route, p.on, p.loops, p.longest())
	for _, row := range p.decided {
		if !p.keeps(row) {
			return row, false
		}
	}
	i := p.checker.Broken()
	if i >= 0 && len(p.net.Rows[i].Levels) == 0 {
		return &p.net.Rows[i], false
	}
	return nil, i < 0 && p.checker.Within(p.nodeLower, p.nodeUpper) && (!p.checker.Strained || p.block.Feasible(p.checker.Point))
}

// enforce makes a row a resource, and reports whether it was none yet.
func (p *pricer) enforce(row *network.Row) bool {
	rows := &p.enforced
	if slices.Contains(p.decided, row) {
		rows = &p.held
	}
	if slices.Contains(*rows, row) {
		return false
	}
	*rows = append(*rows, row)
	return true
}

// keep appends the route that was last checked, if it is below the cutoff.
func (p *pricer) keep(columns []solver.Column, route labelling.Route) []solver.Column {
	if column := p.column(route); column.Cost < p.Cutoff {
		return append(columns, column)
	}
	return columns
}

// column returns the route that was last checked.
func (p *pricer) column(route labelling.Route) solver.Column {
	cols, values := p.checker.Nonzeros()
	if p.costed {
		return solver.Column{Cols: cols, Values: values, Cost: p.costOf(cols, p.checker.Point)}
	}
	return solver.Column{Cols: cols, Values: values, Cost: route.Cost + p.fixed}
}

// costOf prices a point by its nonzero columns, with the charges.
func (p *pricer) costOf(cols []int32, point []float64) (cost float64) {
	for _, j := range cols {
		if !math.IsInf(p.Cost[j], 1) {
			cost += p.Cost[j] * point[j]
		}
	}
	for _, charge := range p.Charges {
		sum := 0.0
		for _, j := range charge.Cols {
			sum += point[j]
		}
		cost += charge.Price * math.Floor(sum/2)
	}
	return cost
}
