package network

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver/internal/presolve"
	"github.com/vprpc/vprpc/solver/path/internal/labelling"
)

// Each subset of a cluster's arcs is looked at, and each set of loops is searched alone.
const mostClusterArcs, mostLoopSets = 12, 128

// Loop is a closed walk on which no clock moves, as between two customers at one place with no service
// time. The rows let a solution hold it as well as a route, which may touch it or not.
type Loop struct {
	// Cols are the binary columns that it sets to 1.
	Cols []int32
	// Limits are what it asks of the route: to meet it at most once, and then within the windows of all its nodes.
	Limits []labelling.Resource

	nodes []int32
	// windows gives, by clock, what those windows have in common.
	windows []window
}

// readLoops lists the sets of loops on the arcs that may be in a cycle. It reports false if they are too many, or some cycle is of another kind.
func (n *Network) readLoops(cyclic []int32) bool {
	n.LoopSets = [][]*Loop{nil}
	for _, a := range cyclic {
		if len(n.clocks) == 0 || slices.ContainsFunc(n.clocks, func(c *clock) bool { return math.Abs(c.legs[a].use) > tolerance.Precise }) {
			return false
		}
	}
	component, byCluster := n.components(cyclic), make([][]int32, n.Nodes)
	for _, a := range cyclic {
		byCluster[component[n.Tail[a]]] = append(byCluster[component[n.Tail[a]]], a)
	}
	for _, cluster := range byCluster {
		if len(cluster) > mostClusterArcs {
			return false
		} else if cluster != nil {
			n.Clusters = append(n.Clusters, n.headsOf(cluster))
		}
		for subset := 1; subset < 1<<len(cluster); subset++ {
			var arcs []int32
			for k, a := range cluster {
				if subset>>k&1 == 1 {
					arcs = append(arcs, a)
				}
			}
			if n.isClosedWalk(arcs) && !n.addLoop(arcs, cluster) {
				return false
			}
		}
	}
	return true
}

func (n *Network) headsOf(arcs []int32) (nodes []int32) {
	for _, a := range arcs {
		if !slices.Contains(nodes, n.Head[a]) {
			nodes = append(nodes, n.Head[a])
		}
	}
	return nodes
}

func (n *Network) isClosedWalk(arcs []int32) bool {
	var tails, heads []int32
	for _, a := range arcs {
		tails, heads = append(tails, n.Tail[a]), append(heads, n.Head[a])
	}
	slices.Sort(tails)
	if slices.Sort(heads); !slices.Equal(tails, heads) {
		return false
	}
	component := n.components(arcs)
	return !slices.ContainsFunc(heads, func(v int32) bool { return component[v] != component[heads[0]] })
}

// addLoop adds a closed walk, if the rows allow it, to each set that has none of its nodes. It reports false if labels could not count it.
func (n *Network) addLoop(arcs, cluster []int32) bool {
	loop := &Loop{nodes: n.headsOf(arcs)}
	for _, a := range arcs {
		cols, _ := n.Sets.Line(int(a))
		loop.Cols = append(loop.Cols, cols...)
	}
	if slices.Sort(loop.Cols); len(slices.Compact(slices.Clone(loop.Cols))) < len(loop.Cols) || n.rulesOut(loop.Cols) {
		return true
	}
	if slices.ContainsFunc(loop.nodes, func(v int32) bool { return n.widens[v] }) {
		return false
	}
	for _, c := range n.clocks {
		common := window{math.Inf(-1), math.Inf(1)}
		for _, a := range arcs {
			common = common.meet(c.legs[a].tail.window).meet(c.legs[a].head.window)
		}
		// Each of the loop's rows may be missed a little.
		give := float64(len(arcs)+1) * (c.give + tolerance.Precise + tolerance.Rounding*math.Abs(common.late))
		if common.early > common.late+give {
			return true
		}
		// Labels pay for a level that the route does not reach as if it were idle.
		if slices.ContainsFunc(loop.nodes, func(v int32) bool { return presolve.Minus(n.idle[c.level[v]]*c.unit[c.level[v]], common.early) > 0 }) {
			return false
		}
		loop.windows, loop.Limits = append(loop.windows, common), append(loop.Limits, n.heldTo(c, loop.nodes, window{common.early - give, common.late + give}))
	}
	// An arc by which a route came back to the loop would be in a cycle.
	meetings := slices.Repeat(labelling.Resource{{Limit: 1}}, len(n.Tail))
	for a, head := range n.Head {
		if slices.Contains(loop.nodes, head) && !slices.Contains(cluster, int32(a)) {
			meetings[a] = labelling.Step{Use: 1, Floor: 1}
		}
	}
	loop.Limits = append(loop.Limits, meetings)
	for _, set := range n.LoopSets {
		if !slices.ContainsFunc(loop.nodes, func(v int32) bool { return loopAt(set, v) != nil }) {
			n.LoopSets = append(n.LoopSets, append(slices.Clip(set), loop))
		}
	}
	n.Loops = append(n.Loops, loop)
	return len(n.LoopSets) <= mostLoopSets
}

// rulesOut reports whether a row over binaries keeps some columns from all being 1.
func (n *Network) rulesOut(cols []int32) bool {
	for i := range n.Rows {
		row := &n.Rows[i]
		for side := range row.Sides {
			room := row.room(side) + row.Allowance
			for _, t := range row.Binaries {
				if side.Sign*t.Coef > 0 && slices.Contains(cols, t.Col) {
					room -= side.Sign * t.Coef
				}
			}
			if room < 0 && len(row.Levels) == 0 {
				return true
			}
		}
	}
	return false
}

// heldTo returns a clock as a resource, with some nodes held to a window.
func (n *Network) heldTo(c *clock, nodes []int32, w window) labelling.Resource {
	held := *c
	held.legs = slices.Clone(c.legs)
	for a := range held.legs {
		l := &held.legs[a]
		if slices.Contains(nodes, n.Tail[a]) {
			l.tail.window = l.tail.meet(w)
		}
		if slices.Contains(nodes, n.Head[a]) {
			l.head.window = l.head.meet(w)
		}
	}
	return held.resource(make([]bool, len(held.legs)))
}

// loopAt returns the one of some loops that passes node v, or nil.
func loopAt(loops []*Loop, v int32) *Loop {
	for _, loop := range loops {
		if slices.Contains(loop.nodes, v) {
			return loop
		}
	}
	return nil
}
