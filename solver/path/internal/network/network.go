// Package network reads a block as a choice of one route through a graph.
//
// What it finds is a relaxation: every solution of the block is a route that keeps the
// [Network.Windows], with one of the [Network.LoopSets]. A [Checker] tells whether a route, in turn, keeps every row.
package network

import (
	"slices"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/path/internal/labelling"
)

const (
	none         = -1
	source, sink = labelling.Source, labelling.Sink
	// mostSwitches keeps down the cases, each of which is searched alone.
	mostSwitches = 3
)

// Network is a block as a graph.
type Network struct {
	*System
	labelling.Graph
	// Sets lists, by arc, the binary columns that it sets to 1. SetBy is its transpose.
	Sets, SetBy model.Sparse
	// Switches are the binary columns that no arc sets.
	Switches []int32
	// Windows are the times and loads that big-M rows carry along a route, but for the graph's order.
	Windows []labelling.Resource
	// Shift is nil if the order is no time with a start and an end.
	Shift *Shift
	// ByLoad, unless nil, is a row that leaves room for fewer stops than the order does, and so orders labels better.
	ByLoad labelling.Resource
	// Blocked marks the arcs that no solution uses.
	Blocked []bool
	// LoopSets are the sets of Loops that share no node, the empty one first.
	Loops    []*Loop
	LoopSets [][]*Loop

	clocks []*clock
	// ordering is the clock that is the graph's order, or nil.
	ordering *clock
	// idle is the value of each level that a route does not reach, and least and most enclose its others.
	idle, least, most []float64
	// widens marks the nodes whose windows a second visit would widen.
	widens []bool
}

// Read returns the block's network, or nil if the block may have solutions that are not one route and some loops.
func Read(block *model.Model) *Network {
	if !hasBalanceRows(block) {
		return nil
	}
	system := newSystem(block)
	if system == nil {
		return nil
	}
	if n := readFlow(system, false); n != nil || !hasLooseBalances(system) {
		return n
	}
	return readFlow(system, true)
}

func readFlow(system *System, loose bool) *Network {
	for flow := range flowsOf(system, loose) {
		n := build(system, flow)
		// Flow rows have no direction. The times tell it.
		if n != nil && len(n.clocks) > 0 && n.clocks[0].runsBackward {
			n = build(system, flow.reversed())
		}
		if n != nil {
			return n
		}
	}
	return nil
}

func build(system *System, f *flow) *Network {
	n := &Network{System: system, Graph: labelling.Graph{Nodes: len(f.visits)}, Blocked: make([]bool, len(f.arcs)), widens: make([]bool, len(f.visits))}
	var ones []float64
	for _, a := range f.arcs {
		n.Tail, n.Head = append(n.Tail, a.tail), append(n.Head, a.head)
		cols := slices.Concat(a.cols, f.visits[a.head])
		if a.tail == source {
			cols = append(cols, f.visits[source]...)
		}
		for len(ones) < len(cols) {
			ones = append(ones, 1)
		}
		n.Sets.Append(cols, ones[:len(cols)])
	}
	n.SetBy = n.Sets.Transpose(len(system.Lower))
	free := 0
	for j, kind := range system.Kind {
		if arcs, _ := n.SetBy.Line(j); kind == Binary && len(arcs) == 0 {
			n.Switches = append(n.Switches, int32(j))
			free += int(system.Upper[j] - system.Lower[j])
		}
	}
	if free > mostSwitches || !n.readClocks(f) || !n.order() {
		return nil
	}
	n.readPairs()
	return n
}
