package benders

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/frontier"
)

// node is a box of the master that is still to be searched.
type node struct {
	parent *node
	// changes tighten the parent's box.
	changes []change
	bound   float64
	depth   int
	// made is the branching that made the node, and cuts are those that bound
	// at its parent. Both are dropped once it has been visited.
	made *branching
	cuts []*cut
	// waits says that the node's exact solves have been put off.
	waits bool
	// visited is the number of the last visit to it or to a node below it.
	visited int
}

type change struct {
	col          int32
	lower, upper float64
}

// box narrows the root's box down to the node's.
func (n *node) box(b box) box {
	for ; n != nil; n = n.parent {
		for _, c := range n.changes {
			b.lower[c.col], b.upper[c.col] = max(b.lower[c.col], c.lower), min(b.upper[c.col], c.upper)
		}
	}
	return b
}

// split returns the children in which a column is at most last, and above it.
func (n *node) split(col int32, last float64) []*node {
	return []*node{n.child(change{col, math.Inf(-1), last}), n.child(change{col, last + 1, math.Inf(1)})}
}

func (n *node) child(by change) *node {
	return &node{parent: n, changes: []change{by}, bound: n.bound, depth: n.depth + 1}
}

// openNodes is the nodes that are left. It goes depth first for a while, since the
// master is warm there and dives find solutions, and then on to the least bound.
type openNodes struct {
	near []*node
	far  frontier.Queue[*node]
	// dive counts the nodes since the last jump.
	dive int
}

func (f *openNodes) size() int { return len(f.near) + len(f.far) }

// postpone takes back a node, which will not return until its bound is the least.
func (f *openNodes) postpone(n *node) { f.far.Add(n) }

func (f *openNodes) leastBound() float64 {
	least := math.Inf(1)
	if len(f.far) > 0 {
		least = f.far[0].bound
	}
	for _, n := range f.near {
		least = min(least, n.bound)
	}
	return least
}

// next takes in the last node's children, the favourite first, and returns the node to visit, or nil.
func (f *openNodes) next(children []*node, cutoff float64) *node {
	const (
		longestDive = 30
		// A dive leaves nodes that have come this far from the least bound to the cutoff.
		hopeless = 0.8
	)
	for _, child := range slices.Backward(children) {
		f.near = append(f.near, child)
	}
	f.dive++
	least := f.leastBound()
	for descending := len(children) > 0; len(f.near) > 0; descending = false {
		n := f.near[len(f.near)-1]
		f.near = f.near[:len(f.near)-1]
		if unpromising := n.bound > least+hopeless*(cutoff-least); !unpromising && (descending || f.dive < longestDive) {
			return n
		}
		f.far.Add(n)
	}
	if len(f.far) == 0 {
		return nil
	}
	f.dive = 0
	return f.far.Next()
}

// Before puts the least bound first.
func (n *node) Before(other *node) bool { return n.bound < other.bound }
