package network

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver/path/internal/labelling"
)

// order picks a resource that never falls along a route. It reports false unless
// the clocks rule out every cycle but a few loops, since a solution could hold it apart from its route.
func (n *Network) order() bool {
	var inner []int32
	for a := range n.Tail {
		if n.Tail[a] != source && n.Head[a] != sink {
			inner = append(inner, int32(a))
		}
	}
	if !n.readLoops(n.cyclic(slices.Clone(inner))) {
		return false
	}
	for _, c := range n.clocks {
		n.Windows = append(n.Windows, c.resource(n.Blocked))
	}
	best, narrowest := none, math.Inf(1)
	for k, steps := range n.Windows {
		if stops := n.stopsAllowed(steps, inner); stops < narrowest {
			best, narrowest = k, stops
		}
	}
	n.ByLoad = n.tightestLoad(inner, narrowest)
	if best != none {
		n.Order, n.ordering = n.Windows[best], n.clocks[best]
		n.Windows = slices.Delete(n.Windows, best, best+1)
		n.Shift = n.readShift()
		return true
	}
	rank := n.components(inner)
	n.Order = make(labelling.Resource, len(n.Tail))
	for a := range n.Order {
		n.Order[a] = labelling.Step{Limit: float64(rank[n.Tail[a]]), Use: math.Inf(-1), Floor: float64(rank[n.Head[a]])}
	}
	return true
}

// tightestLoad returns the capacity row that allows the fewest stops, if fewer than given; or nil.
func (n *Network) tightestLoad(inner []int32, stops float64) (best labelling.Resource) {
	for i := range n.Rows {
		row, reach := &n.Rows[i], 0
		for _, t := range row.Binaries {
			reach += n.SetBy.Start[t.Col+1] - n.SetBy.Start[t.Col]
		}
		if len(row.Levels) > 0 || len(row.Binaries) < 2 || 2*reach < len(inner) {
			continue
		}
		for side := range row.Sides {
			if steps := n.asLoad(row, side); steps != nil && n.stopsAllowed(steps, inner) < stops {
				best, stops = steps, n.stopsAllowed(steps, inner)
			}
		}
	}
	return best
}

// asLoad restates a side of a row, with each column that makes room at 1. It returns nil if more than one does.
func (n *Network) asLoad(row *Row, side Side) labelling.Resource {
	steps, room, makers := make(labelling.Resource, len(n.Tail)), row.room(side), 0
	for _, t := range row.Binaries {
		weight := side.Sign * t.Coef
		if weight < 0 {
			if makers++; makers > 1 {
				return nil
			}
			continue
		}
		arcs, _ := n.SetBy.Line(int(t.Col))
		for _, a := range arcs {
			steps[a].Use += weight
		}
	}
	for a, step := range steps {
		steps[a] = labelling.Step{Limit: room + row.Allowance - step.Use, Use: step.Use, Floor: step.Use}
	}
	return steps
}

// stopsAllowed estimates how many arcs fit into a window of a resource. It is +Inf for one that can fall.
func (n *Network) stopsAllowed(steps labelling.Resource, inner []int32) float64 {
	width, use := 0.0, 0.0
	for _, a := range inner {
		switch s := steps[a]; {
		case n.Blocked[a]:
		case s.Use >= 0:
			width, use = width+max(0, s.Limit+s.Use-s.Floor), use+s.Use
		case s.Floor < s.Limit:
			return math.Inf(1)
		}
	}
	if use == 0 {
		return math.Inf(1)
	}
	return width / use
}

// cyclic strikes out the arcs that can be in no cycle, and returns the rest. Where a
// clock cannot fall within a strong component, it cannot rise on a cycle there either.
func (n *Network) cyclic(arcs []int32) []int32 {
	// A rise must be this many times the clock's give, or the cycle's rows could share it out.
	const leastRise = 10
	for len(arcs) > 0 {
		before, component := len(arcs), n.components(arcs)
		arcs = slices.DeleteFunc(arcs, func(a int32) bool { return component[n.Tail[a]] != component[n.Head[a]] })
		for _, c := range n.clocks {
			rise := func(a int32) float64 { return max(c.legs[a].use, c.legs[a].head.sure.early-c.legs[a].tail.sure.late) }
			falls := make([]bool, n.Nodes)
			for _, a := range arcs {
				falls[component[n.Tail[a]]] = falls[component[n.Tail[a]]] || rise(a) < -tolerance.Precise
			}
			arcs = slices.DeleteFunc(arcs, func(a int32) bool { return !falls[component[n.Tail[a]]] && rise(a) > leastRise*c.give })
		}
		if len(arcs) == before {
			break
		}
	}
	return arcs
}

// components numbers the strong components, by Tarjan's method, so that no arc leads to a lower number.
func (n *Network) components(arcs []int32) []int32 {
	next := make([][]int32, n.Nodes)
	for _, a := range arcs {
		next[n.Tail[a]] = append(next[n.Tail[a]], n.Head[a])
	}
	component, depth := slices.Repeat([]int32{none}, n.Nodes), make([]int, n.Nodes)
	number := int32(n.Nodes)
	var stack []int32
	var visit func(v int32) int
	visit = func(v int32) int {
		stack = append(stack, v)
		depth[v] = len(stack)
		low := depth[v]
		for _, w := range next[v] {
			if depth[w] == 0 {
				low = min(low, visit(w))
			} else if component[w] == none {
				low = min(low, depth[w])
			}
		}
		if low == depth[v] {
			number--
			for _, w := range stack[low-1:] {
				component[w] = number
			}
			stack = stack[:low-1]
		}
		return low
	}
	for v := range int32(n.Nodes) {
		if depth[v] == 0 {
			visit(v)
		}
	}
	return component
}
