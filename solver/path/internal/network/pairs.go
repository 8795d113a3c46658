package network

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/solver/path/internal/labelling"
)

// precedence reads a row as: one level exceeds another by at least a positive lead.
func (r *Row) precedence() (earlier, later int32, lead float64) {
	if len(r.Binaries) > 0 || len(r.Levels) != 2 || r.Levels[0].Coef != -r.Levels[1].Coef {
		return none, none, 0
	}
	for side := range r.Sides {
		p, q := r.Levels[0], r.Levels[1]
		if side.Sign*p.Coef < 0 {
			p, q = q, p
		}
		if side.Limit < 0 {
			return p.Col, q.Col, -side.Limit / math.Abs(p.Coef)
		}
	}
	return none, none, 0
}

// keepLeads raises the lower bounds of the later levels, so that those which a route does not reach can rest there.
func (s *System) keepLeads() {
	for i := range s.Rows {
		if earlier, later, lead := s.Rows[i].precedence(); lead > 0 && !s.Integer[later] {
			s.Lower[later] = max(s.Lower[later], min(s.Lower[earlier]+lead, s.Upper[later]))
		}
	}
}

// readPairs finds the equations that have a route visit two nodes or neither, and the rows that say which comes first.
func (n *Network) readPairs() {
	// A lead must be this many times the clock's give, or a route's rows could share it out.
	const leastLead = 100
	paired, leads := make([]bool, n.Nodes), map[[2]int32]bool{}
	// A loop may visit one node of a pair, and the route the other.
	for v := range paired {
		paired[v] = loopAt(n.Loops, int32(v)) != nil
	}
	for i := range n.Rows {
		c := n.ordering
		if earlier, later, lead := n.Rows[i].precedence(); c != nil && lead > 0 && c.unit[earlier] == c.unit[later] && lead*c.unit[later] > leastLead*c.give {
			leads[[2]int32{earlier, later}] = true
		}
	}
	for i := range n.Rows {
		u, v := n.pairIn(&n.Rows[i])
		if u <= sink || v <= sink || paired[u] || paired[v] || len(n.Pairs) == labelling.MostPairs {
			continue
		}
		pair := labelling.Pair{First: u, Second: v}
		if c := n.ordering; c != nil && leads[[2]int32{c.level[v], c.level[u]}] {
			pair = labelling.Pair{First: v, Second: u, Ordered: true}
		} else if c != nil {
			pair.Ordered = leads[[2]int32{c.level[u], c.level[v]}]
		}
		n.Pairs, paired[u], paired[v] = append(n.Pairs, pair), true, true
	}
}

// pairIn returns the two nodes whose visits a row equates, or none.
func (n *Network) pairIn(row *Row) (u, v int32) {
	if len(row.Levels) > 0 || row.Lower != 0 || row.Upper != 0 || len(row.Binaries) < 2 {
		return none, none
	}
	var first [2]int32
	for side, sign := range [2]float64{1, -1} {
		at := slices.IndexFunc(row.Binaries, func(t Term) bool { return sign*t.Coef > 0 })
		if at < 0 || n.SetBy.Start[row.Binaries[at].Col] == n.SetBy.Start[row.Binaries[at].Col+1] {
			return none, none
		}
		first[side] = n.SetBy.Index[n.SetBy.Start[row.Binaries[at].Col]]
	}
	weights, size := map[int32]float64{}, math.Abs(row.Binaries[0].Coef)
	for _, t := range row.Binaries {
		arcs, _ := n.SetBy.Line(int(t.Col))
		if len(arcs) == 0 {
			return none, none
		}
		for _, a := range arcs {
			weights[a] += t.Coef / size
		}
	}
	// A visit is counted on the arcs that leave the node, or on those that enter it.
	for _, ends := range [][2][]int32{{n.Tail, n.Tail}, {n.Head, n.Head}, {n.Tail, n.Head}, {n.Head, n.Tail}} {
		u, v = ends[0][first[0]], ends[1][first[1]]
		fits := u != v
		for a := int32(0); fits && int(a) < len(n.Tail); a++ {
			fits = ends[0][a] != u && ends[1][a] != v || weights[a] == oneIf(ends[0][a] == u)-oneIf(ends[1][a] == v)
		}
		for a, weight := range weights {
			fits = fits && weight == oneIf(ends[0][a] == u)-oneIf(ends[1][a] == v)
		}
		if fits {
			return u, v
		}
	}
	return none, none
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
