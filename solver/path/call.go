package path

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/path/internal/labelling"
	"github.com/vprpc/vprpc/solver/path/internal/network"
)

// call is a request, restated over the binary columns.
type call struct {
	solver.Request
	// cost has the totals' costs folded in, and constant is what is paid whatever the route.
	cost     []float64
	constant float64
	// nodeLower and nodeUpper are the bounds in force.
	nodeLower, nodeUpper []float64
	// decided are the rows that bounds and pairs add, and held those of them that are resources.
	decided, held []*network.Row
	soft
	labels *labelling.Search

	// The case in hand: its loops, the columns that they and the switches set, what those add to the constant, and the search.
	loops   []*network.Loop
	on      []int32
	fixed   float64
	problem labelling.Problem
	banned  []bool
	spare   []labelling.Resource
	weight  []float64
}

// mostHeldAtOnce is how many decisions become resources before any route has broken them.
const mostHeldAtOnce = 6

func (p *pricer) prepare() {
	n := p.net
	p.checker, p.arrivals, p.byTime = n.NewChecker(), n.Arrivals(), labelling.New(&n.Graph)
	if graph := n.Graph; n.ByLoad != nil {
		graph.Order = n.ByLoad
		p.byLoad = labelling.New(&graph)
	}
	p.sortRows()
}

// restate reports false for a request that labels cannot express.
func (p *pricer) restate(request solver.Request) bool {
	n := p.net
	if p.checker == nil {
		p.prepare()
	}
	p.Request, p.constant, p.decided, p.held = request, 0, p.decided[:0], p.held[:0]
	p.cost, p.nodeLower, p.nodeUpper = append(p.cost[:0], request.Cost...), append(p.nodeLower[:0], p.lower...), append(p.nodeUpper[:0], p.upper...)
	for j, kind := range n.Kind {
		if p.cost[j] > math.MaxFloat64 {
			p.cost[j], p.nodeUpper[j] = 0, 0
		}
		switch kind {
		case network.Zero:
			if p.nodeLower[j] > 0 {
				p.decide(1, 1)
			}
		case network.Binary:
			if p.nodeLower[j] > 0 || n.Lower[j] > 0 {
				p.nodeLower[j] = 1
				p.decide(1, math.Inf(1), network.Term{Col: int32(j), Coef: 1})
			}
		case network.Total, network.Slack, network.Level:
		}
	}
	for _, d := range n.Totals {
		terms := n.Rows[d.Row].Binaries
		p.constant += p.cost[d.Col] * d.Constant
		for _, t := range terms {
			p.cost[t.Col] += p.cost[d.Col] * t.Coef
		}
		if p.nodeLower[d.Col] > n.Lower[d.Col] || p.nodeUpper[d.Col] < n.Upper[d.Col] {
			p.decide(p.nodeLower[d.Col]-d.Constant, p.nodeUpper[d.Col]-d.Constant, terms...)
		}
	}
	for _, pair := range request.Together {
		if pair[0] != pair[1] {
			p.decide(0, 0, network.Term{Col: pair[0], Coef: 1}, network.Term{Col: pair[1], Coef: -1})
		}
	}
	for _, pair := range request.Apart {
		p.decide(math.Inf(-1), 1, network.Term{Col: pair[0], Coef: 1}, network.Term{Col: pair[1], Coef: 1})
	}
	p.held = append(p.held, p.decided[:min(len(p.decided), mostHeldAtOnce)]...)
	general := func(j int32) bool { return n.Kind[j] > network.Binary }
	hasGeneral := func(pair [2]int32) bool { return general(pair[0]) || general(pair[1]) }
	bounded := p.priceSoftColumns()
	if p.labels = p.byTime; p.byLoad != nil && !p.timed() {
		p.labels = p.byLoad
	}
	return bounded && len(request.Charges) <= labelling.MostCharges &&
		!slices.ContainsFunc(request.Together, hasGeneral) && !slices.ContainsFunc(request.Apart, hasGeneral) &&
		!slices.ContainsFunc(request.Charges, func(c solver.Charge) bool { return slices.ContainsFunc(c.Cols, general) })
}

func (p *pricer) decide(lower, upper float64, terms ...network.Term) {
	p.decided = append(p.decided, network.NewRow(lower, upper, terms))
}

// cases yields once for each setting of the switches and set of loops that may have a solution, with its search laid out.
func (p *pricer) cases(yield func() bool) {
	var free, forced []int32
	for _, j := range p.net.Switches {
		if p.nodeLower[j] > 0 {
			forced = append(forced, j)
		} else if p.nodeUpper[j] > 0 {
			free = append(free, j)
		}
	}
	for setting := range len(p.net.LoopSets) << len(free) {
		p.loops, p.on, p.fixed = p.net.LoopSets[setting>>len(free)], append(p.on[:0], forced...), p.constant
		for _, loop := range p.loops {
			p.on = append(p.on, loop.Cols...)
		}
		for k, j := range free {
			if setting>>k&1 == 1 {
				p.on = append(p.on, j)
			}
		}
		if p.ban() {
			p.priceArcs()
			if !yield() {
				return
			}
		}
	}
}

// ban marks the columns that the route must not set in the case in hand. It reports false if the case has no solution.
func (p *pricer) ban() bool {
	p.banned = p.banned[:0]
	for _, upper := range p.nodeUpper {
		p.banned = append(p.banned, upper < 1)
	}
	for _, row := range slices.Concat(p.switched, p.decided) {
		for side := range row.Sides {
			room := p.room(row, side)
			for _, t := range row.Binaries {
				if !p.isSettled(t.Col) {
					room -= min(0, side.Sign*t.Coef)
				}
			}
			if room < 0 {
				return false
			}
			for _, t := range row.Binaries {
				p.banned[t.Col] = p.banned[t.Col] || side.Sign*t.Coef > room && !p.isSettled(t.Col)
			}
		}
	}
	for _, j := range p.on {
		if p.banned[j] {
			return false
		}
		p.banned[j] = true
	}
	return true
}

// isSettled reports whether the case in hand gives column j its value.
func (p *pricer) isSettled(j int32) bool { return p.isSwitch(j) || slices.Contains(p.on, j) }

func (p *pricer) isSwitch(j int32) bool { return p.net.SetBy.Start[j] == p.net.SetBy.Start[j+1] }

func (p *pricer) priceArcs() {
	n, problem := p.net, &p.problem
	problem.Cost, problem.Prices = problem.Cost[:0], problem.Prices[:0]
	for a, closed := range n.Blocked {
		cost := 0.0
		for _, j := range n.Sets.Index[n.Sets.Start[a]:n.Sets.Start[a+1]] {
			cost, closed = cost+p.cost[j], closed || p.banned[j]
		}
		if closed {
			cost = math.Inf(1)
		}
		problem.Cost = append(problem.Cost, cost)
	}
	problem.Delays = p.delays
	for a, rebate := range p.rebates {
		problem.Cost[a] -= rebate
	}
	for _, j := range p.on {
		p.fixed += p.cost[j]
	}
	if len(p.Charges) > 0 {
		problem.Marks = slices.Grow(problem.Marks[:0], len(n.Tail))[:len(n.Tail)]
		clear(problem.Marks)
	}
	for _, charge := range p.Charges {
		p.mark(charge)
	}
}

func (p *pricer) mark(charge solver.Charge) {
	problem, switchedOn := &p.problem, 0
	meet := func(a int32) {
		if problem.Marks[a].Flip(len(problem.Prices)) {
			problem.Cost[a] += charge.Price
		}
	}
	for _, j := range charge.Cols {
		arcs, _ := p.net.SetBy.Line(int(j))
		for _, a := range arcs {
			meet(a)
		}
		if slices.Contains(p.on, j) {
			switchedOn++
		}
	}
	p.fixed += charge.Price * float64(switchedOn/2)
	for a := 0; switchedOn%2 == 1 && a < len(p.net.Tail); a++ {
		if p.net.Tail[a] == labelling.Source {
			meet(int32(a))
		}
	}
	problem.Prices = append(problem.Prices, charge.Price)
}
