package path

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/solver/path/internal/labelling"
	"github.com/vprpc/vprpc/solver/path/internal/network"
)

// sortRows finds the rows over binaries that hold a switch.
func (p *pricer) sortRows() {
	for i := range p.net.Rows {
		row := &p.net.Rows[i]
		if len(row.Levels) == 0 && slices.ContainsFunc(row.Binaries, func(t network.Term) bool { return p.isSwitch(t.Col) }) {
			p.switched = append(p.switched, row)
		}
	}
}

// room returns what a side of a row over binaries leaves for the arcs, with its allowance.
func (p *pricer) room(row *network.Row, side network.Side) float64 {
	room := side.Limit + row.Allowance
	for _, t := range row.Binaries {
		if slices.Contains(p.on, t.Col) {
			room -= side.Sign * t.Coef
		}
	}
	return room
}

// layResources gives the search the windows, the limits of the loops, and the rows that are enforced, held or penalised.
func (p *pricer) layResources() {
	p.problem.Resources, p.problem.Penalties = append(p.problem.Resources[:0], p.net.Windows...), p.problem.Penalties[:0]
	if p.labels == p.byLoad {
		p.problem.Resources = append(p.problem.Resources, p.net.Order)
	}
	for _, loop := range p.loops {
		p.problem.Resources = append(p.problem.Resources, loop.Limits...)
	}
	p.layWaiting()
	for _, row := range slices.Concat(p.enforced, p.held) {
		for side := range row.Sides {
			p.addResource(row, side, p.room(row, side), math.Inf(1))
		}
	}
	for _, penalty := range p.penalties {
		free := p.room(penalty.row, network.Side{Sign: 1, Limit: penalty.Free})
		if !penalty.Whole {
			free -= penalty.row.Allowance
		}
		if room, added := p.addResource(penalty.row, network.Side{Sign: 1}, p.room(penalty.row, network.Side{Sign: 1, Limit: penalty.row.Upper}), free); added {
			penalty.Free = free
			p.problem.Penalties = append(p.problem.Penalties, labelling.Penalty{Hinge: penalty.Hinge, Resource: len(p.problem.Resources) - 1, Room: room})
		}
	}
}

// addResource restates one side of a row as steps, if a route could use more than
// its room or than what is free. It returns the room, cut down to what a route can use.
func (p *pricer) addResource(row *network.Row, side network.Side, room, free float64) (float64, bool) {
	n, used := p.net, len(p.problem.Resources)
	for len(p.spare) <= used {
		p.spare = append(p.spare, make(labelling.Resource, len(n.Tail)))
	}
	steps := p.spare[used]
	p.weight = slices.Grow(p.weight[:0], len(steps))[:len(steps)]
	clear(p.weight)
	for _, t := range row.Binaries {
		arcs, _ := n.SetBy.Line(int(t.Col))
		for _, a := range arcs {
			p.weight[a] += side.Sign * t.Coef
		}
	}
	least, most := p.extent()
	reach := most.first + most.inner + most.last
	if reach <= min(room, free) {
		return 0, false
	}
	room = min(room, reach+row.Allowance)
	for a, weight := range p.weight {
		before, after := least.first+least.inner, least.inner+least.last
		if n.Tail[a] == labelling.Source {
			before = 0
		}
		if n.Head[a] == labelling.Sink {
			after = 0
		}
		if steps[a] = (labelling.Step{Limit: room - weight - after, Use: weight, Floor: before + weight}); before > steps[a].Limit {
			p.problem.Cost[a] = math.Inf(1)
		}
	}
	p.problem.Resources = append(p.problem.Resources, steps)
	return room, true
}

// parts are the weights of a route's first arc, of its last, and of all between.
type parts struct{ first, inner, last float64 }

// extent encloses them for the routes that visit no node twice.
func (p *pricer) extent() (least, most parts) {
	n, inf := p.net, math.Inf(1)
	least, most = parts{inf, 0, inf}, parts{-inf, 0, -inf}
	// Each node is left once and entered once, which gives two estimates.
	type span struct{ least, most float64 }
	leaving, entering := make([]span, n.Nodes), make([]span, n.Nodes)
	for a, weight := range p.weight {
		switch tail, head := n.Tail[a], n.Head[a]; {
		case p.problem.Cost[a] > math.MaxFloat64 || tail == labelling.Source && head == labelling.Sink:
		case tail == labelling.Source:
			least.first, most.first = min(least.first, weight), max(most.first, weight)
		case head == labelling.Sink:
			least.last, most.last = min(least.last, weight), max(most.last, weight)
		case weight < 0:
			leaving[tail].least, entering[head].least = min(leaving[tail].least, weight), min(entering[head].least, weight)
		default:
			leaving[tail].most, entering[head].most = max(leaving[tail].most, weight), max(entering[head].most, weight)
		}
	}
	var out, in span
	for v := range leaving {
		out, in = span{out.least + leaving[v].least, out.most + leaving[v].most}, span{in.least + entering[v].least, in.most + entering[v].most}
	}
	least.inner, most.inner = max(out.least, in.least), min(out.most, in.most)
	return least, most
}

// keeps reports whether the checker's point keeps a row of a decision.
func (p *pricer) keeps(row *network.Row) bool {
	sum := 0.0
	for _, t := range row.Binaries {
		sum += t.Coef * p.checker.Point[t.Col]
	}
	return sum >= row.Lower-row.Allowance && sum <= row.Upper+row.Allowance
}
