package flow

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/incidence"
)

const (
	none = -1
	// endless is the bound of an arc that has none.
	endless = 1 << 60
)

// price is a cost in which any flow on artificial arcs outweighs the rest, so no big M spoils the digits.
type price struct {
	cost       float64
	artificial int32
}

type arc struct {
	price
	tail, head int32
	// mayRise and mayFall say that the flow is not at that bound.
	mayRise, mayFall bool
}

type load struct{ flow, lower, upper int64 }

// node is one of the spanning tree. Its arc leads to or from its parent.
type node struct{ parent, arc, depth, firstChild, next, previous int32 }

// simplex is the primal network simplex method. After the real arcs, each node has an artificial one to the root and one from it.
type simplex struct {
	arcs      []arc
	loads     []load
	real      int
	nodes     []node
	potential []price
	// cursor is where the search for an entering arc goes on, and noise the reduced cost that counts as 0.
	cursor int
	noise  float64
}

func newSimplex(g *incidence.Graph) *simplex {
	s := &simplex{real: len(g.Arcs), nodes: make([]node, g.Nodes), potential: make([]price, g.Nodes), loads: make([]load, len(g.Arcs))}
	for _, a := range g.Arcs {
		s.arcs = append(s.arcs, arc{tail: a.Tail, head: a.Head})
	}
	for v := range int32(g.Nodes) {
		s.arcs = append(s.arcs, arc{price: price{artificial: 1}, tail: v}, arc{price: price{artificial: 1}, head: v})
		s.loads = append(s.loads, load{upper: endless}, load{upper: endless})
	}
	s.nodes[incidence.Root].firstChild = none
	return s
}

// solve starts from the last flow and tree, within the bounds that the loads now have.
func (s *simplex) solve(ctx context.Context) solver.Status {
	const patience = 20
	if s.rebalance(); s.nodes[incidence.Root].firstChild == none {
		s.plantStar()
	}
	s.reprice()
	for pivots := 1; ; pivots++ {
		entering, rises := s.entering()
		switch {
		case entering == none:
			return s.outcome()
		case !s.pivot(entering, rises):
			return solver.Unbounded
		case pivots%256 == 0 && work.Ended(ctx, 256*(100+len(s.nodes)/2)):
			return solver.Unknown
		case pivots == patience*len(s.arcs):
			// New bounds can leave a tree that cycles. One that is planted afresh is strongly feasible.
			for a := range s.loads {
				s.loads[a].flow = 0
			}
			s.rebalance()
			s.plantStar()
			s.reprice()
		}
	}
}

func (s *simplex) outcome() solver.Status {
	for _, l := range s.loads[s.real:] {
		if l.flow > 0 {
			return solver.Infeasible
		}
	}
	return solver.Optimal
}

func (s *simplex) setFlow(a int32, flow int64) {
	l := &s.loads[a]
	l.flow, s.arcs[a].mayRise, s.arcs[a].mayFall = flow, flow < l.upper, flow > l.lower
}

// rebalance brings each flow within its bounds, and lets the artificial arcs make up for that.
func (s *simplex) rebalance() {
	surplus := make([]int64, len(s.nodes))
	for a, l := range s.loads[:s.real] {
		flow := min(max(l.flow, l.lower), l.upper)
		s.setFlow(int32(a), flow)
		surplus[s.arcs[a].head] += flow
		surplus[s.arcs[a].tail] -= flow
	}
	surplus[incidence.Root] = 0
	for v, amount := range surplus {
		s.setFlow(int32(s.real+2*v), max(amount, 0))
		s.setFlow(int32(s.real+2*v+1), max(-amount, 0))
	}
}

// plantStar hangs every node from the root, by an artificial arc on which it could send the root more.
func (s *simplex) plantStar() {
	s.nodes[incidence.Root] = node{parent: none, firstChild: none}
	for v := int32(1); int(v) < len(s.nodes); v++ {
		a := int32(s.real) + 2*v
		if s.loads[a+1].flow > 0 {
			a++
		}
		s.nodes[v].firstChild = none
		s.hang(v, incidence.Root, a)
	}
}

func (s *simplex) hang(v, parent, a int32) {
	n, first := &s.nodes[v], s.nodes[parent].firstChild
	if n.parent, n.arc, n.next, n.previous, s.nodes[parent].firstChild = parent, a, first, none, v; first != none {
		s.nodes[first].previous = v
	}
}

func (s *simplex) unhang(v int32) {
	n := s.nodes[v]
	if n.previous == none {
		s.nodes[n.parent].firstChild = n.next
	} else {
		s.nodes[n.previous].next = n.next
	}
	if n.next != none {
		s.nodes[n.next].previous = n.previous
	}
}

func (s *simplex) reprice() {
	largest := 0.0
	for _, a := range s.arcs[:s.real] {
		largest = max(largest, math.Abs(a.cost))
	}
	s.noise = tolerance.Rounding * largest
	for v := s.nodes[incidence.Root].firstChild; v != none; v = s.nodes[v].next {
		s.settle(v)
	}
}

// settle sets the depths and potentials of a subtree from those of its parent, so that no error builds up over the pivots.
func (s *simplex) settle(top int32) {
	for v := top; ; {
		n := &s.nodes[v]
		a, above := &s.arcs[n.arc], s.potential[n.parent]
		if n.depth = s.nodes[n.parent].depth + 1; a.head == v {
			s.potential[v] = price{above.cost + a.cost, above.artificial + a.artificial}
		} else {
			s.potential[v] = price{above.cost - a.cost, above.artificial - a.artificial}
		}
		if n.firstChild != none {
			v = n.firstChild
			continue
		}
		for v != top && s.nodes[v].next == none {
			v = s.nodes[v].parent
		}
		if v == top {
			return
		}
		v = s.nodes[v].next
	}
}

// reduced returns an arc's reduced cost, which is huge if it would change the artificial flow, and its rounding error.
func (s *simplex) reduced(a *arc) (cost, noise float64) {
	tail, head := &s.potential[a.tail], &s.potential[a.head]
	if artificial := a.artificial + tail.artificial - head.artificial; artificial != 0 {
		return float64(artificial) * huge, 0
	}
	return a.cost + tail.cost - head.cost, s.noise + tolerance.Rounding*math.Abs(tail.cost)
}

const huge = 1e200

// entering returns the arc that gains most in the first stretch of arcs that has one, or none.
func (s *simplex) entering() (best int32, rises bool) {
	stretch, gain := 10+int(math.Sqrt(float64(len(s.arcs)))), 0.0
	best = none
	for seen := 0; seen < len(s.arcs) && best == none; {
		end := min(s.cursor+stretch, len(s.arcs))
		for at := s.cursor; at < end; at++ {
			a := &s.arcs[at]
			cost, noise := s.reduced(a)
			if -cost > gain+noise && a.mayRise || cost > gain+noise && a.mayFall {
				best, rises, gain = int32(at), cost < 0, math.Abs(cost)
			}
		}
		seen, s.cursor = seen+end-s.cursor, end%len(s.arcs)
	}
	return best, rises
}

// room returns how much more an arc can carry, forwards or backwards.
func (s *simplex) room(a int32, forwards bool) int64 {
	if l := &s.loads[a]; forwards {
		return l.upper - l.flow
	}
	return s.loads[a].flow - s.loads[a].lower
}

func (s *simplex) push(a int32, forwards bool, amount int64) {
	if !forwards {
		amount = -amount
	}
	s.setFlow(a, s.loads[a].flow+amount)
}

// pivot sends flow round the cycle that an arc closes, and reports false if nothing stops it.
func (s *simplex) pivot(entering int32, rises bool) bool {
	from, to := s.arcs[entering].tail, s.arcs[entering].head
	if !rises {
		from, to = to, from
	}
	// Of the arcs that block, the last one from the apex leaves, which keeps the tree strongly feasible.
	down, up := int64(math.MaxInt64), s.room(entering, rises)
	cutDown, cutUp := int32(none), int32(none)
	u, v := from, to
	for u != v {
		if s.nodes[u].depth > s.nodes[v].depth {
			if room := s.room(s.nodes[u].arc, s.arcs[s.nodes[u].arc].head == u); room < down {
				down, cutDown = room, u
			}
			u = s.nodes[u].parent
		} else {
			if room := s.room(s.nodes[v].arc, s.arcs[s.nodes[v].arc].tail == v); room <= up {
				up, cutUp = room, v
			}
			v = s.nodes[v].parent
		}
	}
	amount, apex := min(down, up), u
	if amount > endless/2 {
		return false
	}
	if amount > 0 {
		s.push(entering, rises, amount)
		for u := from; u != apex; u = s.nodes[u].parent {
			s.push(s.nodes[u].arc, s.arcs[s.nodes[u].arc].head == u, amount)
		}
		for v := to; v != apex; v = s.nodes[v].parent {
			s.push(s.nodes[v].arc, s.arcs[s.nodes[v].arc].tail == v, amount)
		}
	}
	if down < up {
		s.graft(from, cutDown, to, entering)
	} else if cutUp != none {
		s.graft(to, cutUp, from, entering)
	}
	return true
}

// graft cuts off the subtree at cut, and hangs it from another parent by its node top.
func (s *simplex) graft(top, cut, parent, a int32) {
	for v := top; ; {
		old := s.nodes[v]
		s.unhang(v)
		if s.hang(v, parent, a); v == cut {
			break
		}
		v, parent, a = old.parent, v, old.arc
	}
	s.settle(top)
}
