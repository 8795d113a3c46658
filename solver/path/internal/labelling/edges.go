package labelling

import (
	"cmp"
	"math"
	"slices"
)

// edge is an open arc, as one direction of the search meets it.
type edge struct {
	Step
	cost  float64
	marks Marks
	// barred is the bit of the far node in the near one's memory, and leaves that of the near node in the far one's.
	barred, leaves uint64
	to, arc        int32
}

// method says how much of a problem a sweep looks at.
type method struct {
	// heuristic keeps routes elementary, and compares labels without their memories.
	heuristic bool
	// coarse compares labels by cost and order alone.
	coarse bool
	// arcs, if positive, is how many of the most promising are kept at each node.
	arcs int
	// beam is how many of a heuristic's labels a node keeps in each bucket.
	beam int
}

var (
	exact      = method{}
	heuristics = [...]method{
		{heuristic: true, coarse: true, arcs: 6, beam: 1},
		{heuristic: true, arcs: 12, beam: 2},
		{heuristic: true, arcs: 20, beam: 6},
	}
)

func newSweep(g *Graph, m *memory, backward bool) *sweep {
	s := &sweep{
		memory: m, backward: backward, near: g.Tail, far: g.Head, root: Source, end: Sink,
		order: slices.Clone(g.Order), arcs: make([][]int32, g.Nodes), edges: make([][]edge, g.Nodes),
		settled: make([][]label, g.Nodes), kept: make([]int, g.Nodes), onRoute: make([]int32, g.Nodes), earliest: slices.Repeat([]float64{math.Inf(1)}, g.Nodes),
		first: math.Inf(1), last: math.Inf(-1),
	}
	if backward {
		s.near, s.far, s.root, s.end = s.far, s.near, s.end, s.root
	}
	for a := range s.order {
		if backward {
			s.order[a] = s.order[a].reversed()
		}
		if s.near[a] != s.root || s.far[a] != s.end {
			s.arcs[s.near[a]] = append(s.arcs[s.near[a]], int32(a))
		}
		s.earliest[s.far[a]] = min(s.earliest[s.far[a]], s.order[a].Floor)
		if step := s.order[a]; s.far[a] != s.end && !math.IsInf(step.Floor, 0) {
			s.first = min(s.first, step.Floor)
		}
		if step := s.order[a]; s.near[a] != s.root && !math.IsInf(step.Limit, 0) {
			s.last = max(s.last, step.Limit)
		}
	}
	if s.first > s.last {
		s.first, s.last = 0, 0
	}
	s.buckets = min(mostBuckets, 1+mostCells/g.Nodes)
	const leastRange = 1e-6
	s.scale = float64(s.buckets) / (s.last - s.first + leastRange)
	for _, arcs := range s.arcs {
		slices.SortStableFunc(arcs, func(a, b int32) int { return cmp.Compare(s.order[b].Limit, s.order[a].Limit) })
	}
	return s
}

// load lays out the open arcs of a problem.
func (s *sweep) load(p *Problem, how method) {
	width := len(p.Resources)
	s.method, s.prices, s.cutoff, s.size = how, p.Prices, math.Inf(1), 0
	s.delays, s.penalties, s.waitRule = p.Delays, p.Penalties, p.Waiting
	s.steps = slices.Grow(s.steps[:0], width*len(s.order))[:width*len(s.order)]
	if how.arcs > 0 {
		s.lookAhead(p.Cost)
	}
	for v, arcs := range s.arcs {
		edges, worst := s.edges[v][:0], math.Inf(1)
		if how.arcs > 0 && int32(v) != s.root {
			worst = s.worstKept(arcs, p.Cost)
		}
		for _, a := range arcs {
			to := s.far[a]
			if p.Cost[a] > math.MaxFloat64 || how.arcs > 0 && to != s.end && p.Cost[a]+s.cheapest[to] > worst {
				continue
			}
			e := edge{Step: s.order[a], cost: p.Cost[a], to: to, arc: a}
			if len(p.Prices) > 0 {
				e.marks = p.Marks[a]
			}
			if !how.heuristic {
				e.barred, e.leaves = s.memory.bit(int32(v), to), s.memory.bit(to, int32(v))
			}
			for k, resource := range p.Resources {
				step := resource[a]
				if s.backward {
					step = step.reversed()
				}
				s.steps[int(a)*width+k] = step
			}
			edges = append(edges, e)
		}
		s.edges[v], s.size = edges, s.size+len(edges)
	}
	s.start(width)
}

// lookAhead finds the cheapest arc onward from each node, since a node's reward may lie on the arcs that leave it.
func (s *sweep) lookAhead(cost []float64) {
	s.cheapest = s.cheapest[:0]
	for _, arcs := range s.arcs {
		least := math.Inf(1)
		for _, a := range arcs {
			if cost[a] < least {
				least = cost[a]
			}
		}
		s.cheapest = append(s.cheapest, least)
	}
}

// worstKept returns the promise of the last arc that the method keeps at a node.
func (s *sweep) worstKept(arcs []int32, cost []float64) float64 {
	kept := s.promises[:0]
	for range s.method.arcs {
		kept = append(kept, math.Inf(1))
	}
	for _, a := range arcs {
		promise, at := cost[a]+s.cheapest[s.far[a]], len(kept)-1
		if promise >= kept[at] {
			continue
		}
		for ; at > 0 && kept[at-1] > promise; at-- {
			kept[at] = kept[at-1]
		}
		kept[at] = promise
	}
	s.promises = kept
	return kept[len(kept)-1]
}
