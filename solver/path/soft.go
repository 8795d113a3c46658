package path

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver/path/internal/labelling"
	"github.com/vprpc/vprpc/solver/path/internal/network"
)

// soft is how labels pay for the levels and slacks that have a cost.
type soft struct {
	// costed says that there is any.
	costed bool
	// delays and rebates are by arc, and nil if no time has a cost. A rebate comes off the arc's cost.
	delays  [][]labelling.Hinge
	rebates []float64
	// hourly is the cost of the shift's length, in the order's unit.
	hourly float64
	// penalties are on rows over binaries.
	penalties []rowPenalty
	// guessed are the columns that labels take to be at their cheapest bound, which a route may not allow.
	guessed []int32
}

type rowPenalty struct {
	row *network.Row
	labelling.Hinge
}

// priceSoftColumns reports false if their cost has no bound.
func (p *pricer) priceSoftColumns() bool {
	n := p.net
	p.soft = soft{}
	p.priceShift()
	for j, kind := range n.Kind {
		if kind != network.Level || p.cost[j] == 0 {
			continue
		}
		p.costed = p.costed || n.Lower[j] < n.Upper[j]
		if arrival := p.arrivals[int32(j)]; arrival != nil && p.cost[j] > 0 && n.Lower[j] < n.Upper[j] {
			p.delay(arrival, labelling.Hinge{Free: n.Lower[j] * arrival.Unit, Rate: p.cost[j] / arrival.Unit})
		} else {
			p.guessed = append(p.guessed, int32(j))
		}
		p.constant += p.cheapest(int32(j))
	}
	for _, e := range n.Slacks {
		row, cost := &n.Rows[e.Row], p.cost[e.Col]
		if cost == 0 {
			continue
		}
		p.costed, p.constant = true, p.constant+p.cheapest(e.Col)
		free := e.Free + n.Lower[e.Col]
		switch {
		case cost > 0 && len(row.Levels) == 0:
			p.penalties = append(p.penalties, rowPenalty{row, labelling.Hinge{Free: free, Rate: cost, Whole: n.Integer[e.Col]}})
		case cost > 0 && len(row.Levels) == 1 && len(row.Binaries) == 0 && row.Levels[0].Coef > 0 && p.arrivals[row.Levels[0].Col] != nil && !n.Integer[e.Col]:
			arrival := p.arrivals[row.Levels[0].Col]
			scale := arrival.Unit / row.Levels[0].Coef
			p.delay(arrival, labelling.Hinge{Free: free * scale, Rate: cost / scale})
		default:
			p.guessed = append(p.guessed, e.Col)
		}
	}
	return !math.IsInf(p.constant, -1)
}

// priceShift takes the cost of the shift's length out of those of its start and end.
func (p *pricer) priceShift() {
	s := p.net.Shift
	if s == nil {
		return
	}
	hourly := -p.cost[s.Start.Col] / s.Start.Coef
	rest := p.cost[s.End.Col]/s.End.Coef - hourly
	if math.Abs(rest) <= tolerance.Noise*hourly {
		rest = 0
	}
	if hourly <= 0 || rest < 0 {
		return
	}
	p.costed, p.hourly, p.cost[s.Start.Col], p.cost[s.End.Col] = true, hourly, 0, rest*s.End.Coef
	p.rebates = make([]float64, len(s.Busy))
	for a, step := range s.Busy {
		if !p.net.Blocked[a] {
			p.rebates[a] = -hourly * step.Use
		}
	}
}

// longest returns how long a shift should last at most: 0 if its length has a cost, and +Inf if it does not matter.
func (p *pricer) longest() float64 {
	switch s := p.net.Shift; {
	case p.hourly > 0:
		return 0
	case s != nil && s.Limited:
		return s.Most
	}
	return math.Inf(1)
}

// timed reports whether the call has costs or limits that only a forward search by time can count.
func (p *pricer) timed() bool { return p.delays != nil || !math.IsInf(p.longest(), 1) }

// layWaiting adds the resources that give the shift's length, if that matters.
func (p *pricer) layWaiting() {
	problem, s := &p.problem, p.net.Shift
	if problem.Waiting = nil; math.IsInf(p.longest(), 1) {
		return
	}
	problem.Waiting = &labelling.Waiting{Rate: p.hourly, Most: math.Inf(1), Latest: len(problem.Resources), Busy: len(problem.Resources) + 1}
	if problem.Resources = append(problem.Resources, s.Latest); s.Limited {
		problem.Resources, problem.Waiting.Most = append(problem.Resources, s.Busy), s.Most+s.Give
	}
}

// cheapest returns the least that a column with a cost can add within the block's bounds.
func (p *pricer) cheapest(j int32) float64 {
	return min(p.cost[j]*p.net.Lower[j], p.cost[j]*p.net.Upper[j])
}

func (p *pricer) delay(arrival *network.Arrival, hinge labelling.Hinge) {
	if p.delays == nil {
		p.delays = make([][]labelling.Hinge, len(p.net.Tail))
	}
	if p.rebates == nil {
		p.rebates = make([]float64, len(p.net.Tail))
	}
	idle := hinge.At(arrival.Idle * arrival.Unit)
	p.constant += idle
	for _, a := range arrival.Arcs {
		p.delays[a], p.rebates[a] = append(p.delays[a], hinge), p.rebates[a]+idle
	}
}

// leastCost bounds the cost of a route of at most one arc, which was last checked, whatever its times.
func (p *pricer) leastCost(route labelling.Route) float64 {
	if !math.IsInf(p.longest(), 1) {
		cost := p.fixed + route.Cost
		if len(route.Arcs) == 0 && p.hourly > 0 {
			return cost + p.hourly*p.net.Shift.Least
		}
		for _, a := range route.Arcs {
			for k := 0; p.delays != nil && k < len(p.delays[a]); k++ {
				cost += p.delays[a][k].At(p.net.Order[a].Floor)
			}
		}
		return cost
	}
	cost := p.column(route).Cost
	for _, j := range p.guessed {
		cost -= p.cost[j]*p.checker.Point[j] - p.cheapest(j)
	}
	return cost
}
