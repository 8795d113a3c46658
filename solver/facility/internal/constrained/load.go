package constrained

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// state is what is decided about a site.
type state int8

const (
	free state = iota
	closed
	open
)

// problem is the block at given costs and bounds. Each arc is measured from its
// lower bound, whose cost is in offset and whose loads are off the limits.
type problem struct {
	*frame
	// given holds the caller's costs, and cost those per unit of demand.
	given, cost, narrowLower, narrowUpper []float64

	offset   float64
	siteCost []float64
	states   []state
	// floor is each arc's lower bound, and reach how far it can rise; by column.
	floor, reach []float64
	// lower and upper are the limits of the clients' rows, then of the side rows.
	lower, upper []float64
	// worst exceeds the cost of any solution, and large that of any one site and arc.
	worst, large float64
	whole        bool
	// endless says that a slack with no upper bound has a negative cost.
	endless bool
}

func newProblem(f *frame) problem {
	cols, sites, rows := len(f.Lower), len(f.siteCols)+1, len(f.clients)+len(f.rows)
	return problem{
		frame: f, siteCost: make([]float64, sites), states: make([]state, sites),
		floor: make([]float64, cols), reach: make([]float64, cols), lower: make([]float64, rows), upper: make([]float64, rows),
	}
}

// boundsOf returns a column's bounds under the narrower ones and the costs.
func (p *problem) boundsOf(j int32) (lower, upper float64) {
	lower, upper = p.Lower[j], p.Upper[j]
	if p.narrowLower != nil && p.Integer[j] {
		lower, upper = max(lower, p.narrowLower[j]), min(upper, p.narrowUpper[j])
	}
	if p.cost[j] > math.MaxFloat64 {
		upper = 0
	}
	return lower, upper
}

// load takes in the costs, and reports false if the bounds alone leave no solution.
func (p *problem) load(cost []float64) bool {
	if p.given = append(p.given[:0], cost...); p.sizes == nil {
		p.cost = p.given
	} else {
		p.cost = p.cost[:0]
		for j, size := range p.sizes {
			p.cost = append(p.cost, cost[j]/size)
		}
	}
	p.offset, p.worst, p.large, p.whole, p.endless = p.constants.Cost(cost), 1, 1, p.allInteger, false
	if math.IsInf(p.offset, 1) || !p.constantsFit() {
		return false
	}
	for c, client := range p.clients {
		p.lower[c], p.upper[c] = client.lower, client.upper
	}
	for r, row := range p.rows {
		p.lower[len(p.clients)+r], p.upper[len(p.clients)+r] = row.lower, row.upper
	}
	p.states[p.always()] = open
	for site, j := range p.siteCols {
		switch lower, upper := p.boundsOf(j); {
		case lower > upper:
			return false
		case upper == 0:
			p.states[site], p.siteCost[site] = closed, 0
		case lower == 1:
			p.states[site], p.siteCost[site] = open, p.note(cost[j], 1)
		default:
			p.states[site], p.siteCost[site] = free, p.note(cost[j], 1)
		}
	}
	for k := range p.arcs {
		if !p.loadArc(&p.arcs[k]) {
			return false
		}
	}
	for _, s := range p.slacks {
		p.endless = p.endless || cost[s.col] < 0 && math.IsInf(p.reach[s.col], 1)
		if cost[s.col] >= 0 || p.endless {
			p.reach[s.col] = min(p.reach[s.col], max(s.enough-p.floor[s.col], 0))
		}
		p.note(min(cost[s.col], math.MaxFloat64), p.reach[s.col])
	}
	for k := p.first[len(p.clients)]; k < int32(len(p.arcs)); k++ {
		p.arcs[k].reach = p.reach[p.arcs[k].col]
	}
	for c, eager := range p.eager {
		sortByCost(p.arcs[p.first[c]+eager : p.first[c+1]])
	}
	p.large *= 4
	return true
}

func (p *problem) constantsFit() bool {
	if p.narrowLower == nil {
		return true
	}
	for j, value := range p.Lower {
		if p.Integer[j] && value == p.Upper[j] && (value < p.narrowLower[j] || value > p.narrowUpper[j]) {
			return false
		}
	}
	return true
}

// note counts a cost towards the sizes of the problem, and returns it.
func (p *problem) note(cost, reach float64) float64 {
	if size := math.Abs(cost) * reach; size <= math.MaxFloat64 && reach > 0 {
		p.worst += size
		if size > p.large {
			p.large = size
		}
		p.whole = p.whole && cost == math.Floor(cost)
	}
	return cost
}

func (p *problem) loadArc(a *arc) bool {
	j := a.col
	// Mostly the cost alone has changed.
	if cost := p.cost[j]; a.unheld && p.narrowLower == nil && cost <= math.MaxFloat64 && p.states[a.site] != closed {
		a.cost = p.note(cost, a.reach)
		return true
	}
	lower, upper := p.boundsOf(j)
	if p.states[a.site] == closed {
		upper = 0
	}
	p.floor[j], p.reach[j], a.reach, a.cost = lower, upper-lower, upper-lower, math.Inf(1)
	a.unheld = lower == 0 && upper > 0 && upper == p.Upper[j] && p.clientOf[j] != none
	if upper > lower {
		a.cost = p.note(p.cost[j], upper-lower)
	}
	if lower == 0 || lower > upper {
		return lower <= upper
	}
	p.offset += p.cost[j] * lower
	p.states[a.site] = open
	if c := p.clientOf[j]; c != none {
		p.lower[c], p.upper[c] = p.lower[c]-lower, p.upper[c]-lower
	}
	rows, coefs := p.byCol.Line(int(j))
	for k, r := range rows {
		at := len(p.clients) + int(r)
		p.lower[at], p.upper[at] = p.lower[at]-coefs[k]*lower, p.upper[at]-coefs[k]*lower
	}
	return true
}

// sortByCost is quick where the order has changed little since the last costs.
func sortByCost(arcs []arc) {
	moves := 12 * len(arcs)
	for k := 1; k < len(arcs); k++ {
		if arcs[k].cost >= arcs[k-1].cost {
			continue
		}
		a, at := arcs[k], k
		for ; at > 0 && arcs[at-1].cost > a.cost; at-- {
			arcs[at] = arcs[at-1]
		}
		arcs[at] = a
		if moves -= k - at; moves < 0 {
			slices.SortFunc(arcs, func(a, b arc) int { return cmp.Compare(a.cost, b.cost) })
			return
		}
	}
}

// propagate decides the sites that the rows over sites leave no choice for, and
// reports false if one of those rows cannot be kept.
func (p *problem) propagate(states []state) bool {
	for changed := true; changed; {
		changed = false
		for _, r := range p.siteRows {
			moved, feasible := p.propagateRow(r, states)
			if !feasible {
				return false
			}
			changed = changed || moved
		}
	}
	return true
}

func (p *problem) propagateRow(r int32, states []state) (moved, feasible bool) {
	cols, coefs := p.byRow.Line(int(r))
	at := len(p.clients) + int(r)
	above, below, widest := p.upper[at]+p.rows[r].allowance, p.rows[r].allowance-p.lower[at], 0.0
	for k, j := range cols {
		switch coef := coefs[k]; {
		case p.siteOf[j] == none:
			above -= coef * p.reach[j]
		case states[p.siteOf[j]] == open:
			above, below = above-coef, below+coef
		case states[p.siteOf[j]] == closed:
		case coef > 0:
			below, widest = below+coef, max(widest, coef)
		default:
			above, widest = above-coef, max(widest, -coef)
		}
	}
	if above < 0 || below < 0 || widest <= min(above, below) {
		return false, above >= 0 && below >= 0
	}
	for k, j := range cols {
		switch site, coef := p.siteOf[j], coefs[k]; {
		case site == none || states[site] != free:
		case coef > above || -coef > below:
			states[site] = closed
		case coef > below || -coef > above:
			states[site] = open
		}
	}
	return true, true
}

// negligible is an excess in a scaled row that is too small to steer by. It decides no feasibility: each row's allowance does.
const negligible = tolerance.Precise
