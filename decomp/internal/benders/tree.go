package benders

import (
	"container/heap"
	"context"
	"errors"
	"math"
	"slices"
)

// node is a box of the master that is still to be searched.
type node struct {
	parent *node
	// changes tighten the parent's box.
	changes []change
	bound   float64
	depth   int
	// made is the branching that made the node, until its gain has been noted.
	made *branching
}

type change struct {
	col          int32
	lower, upper float64
}

// queue is a heap of nodes, least bound first.
type queue []*node

func (q queue) Len() int           { return len(q) }
func (q queue) Less(a, b int) bool { return q[a].bound < q[b].bound }
func (q queue) Swap(a, b int)      { q[a], q[b] = q[b], q[a] }
func (q *queue) Push(n any)        { *q = append(*q, n.(*node)) }
func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// tree is the second phase: a branch-and-cut search over the master's LP. All
// cuts hold in the whole tree.
type tree struct {
	*run
	core []float64
	open queue
	// closed is the least bound of the boxes that have been dropped.
	closed  float64
	history pseudocosts
	// completed and tried hold the master points that were given to complete and to round.
	completed map[string]float64
	tried     map[string]bool
	nodes     int
}

func (r *run) branchAndCut(ctx context.Context) error {
	core, err := r.cutRoot(ctx)
	if err != nil && !errors.Is(err, errTrouble) {
		return err
	}
	t := &tree{
		run: r, core: core, closed: math.Inf(1), history: newPseudocosts(r.master.width),
		completed: map[string]float64{}, tried: map[string]bool{},
	}
	next := &node{bound: math.Inf(-1)}
	for next != nil && ctx.Err() == nil {
		children, err := t.visit(ctx, next)
		if err != nil {
			return err
		}
		next = t.choose(children)
		bound := t.closed
		if next != nil {
			bound = min(bound, next.bound, t.leastOpen())
		}
		t.report(bound)
	}
	return nil
}

func (t *tree) leastOpen() float64 {
	if len(t.open) == 0 {
		return math.Inf(1)
	}
	return t.open[0].bound
}

// report raises the ledger's bound, to the goal if only rounding error keeps it short of that.
func (t *tree) report(bound float64) {
	if t.raiseBound(bound); bound >= t.cutoff() {
		t.account.RaiseBound(t.account.Goal())
	}
}

// cutoff returns the bound at which a box can hold no solution that is worth finding.
func (t *tree) cutoff() float64 {
	cutoff := t.problem.fromLedger(t.account.Threshold(t.account.Goal()))
	if math.IsInf(cutoff, 0) {
		return cutoff
	}
	// Each group's cuts may fall short by the master's tolerance.
	return cutoff - min(feasibility*float64(t.sub.groups), 1e-8*math.Abs(cutoff))
}

// choose queues the children and returns the node to visit next, or nil. It
// dives into the first child while that looks promising, since the master is
// warm there and dives find solutions.
func (t *tree) choose(children []*node) *node {
	var next *node
	for k, child := range children {
		least := min(t.leastOpen(), child.bound)
		if k == 0 && !(child.bound > least+0.5*(t.cutoff()-least)) {
			next = child
		} else {
			heap.Push(&t.open, child)
		}
	}
	if next == nil && len(t.open) > 0 {
		next = heap.Pop(&t.open).(*node)
	}
	return next
}

func (t *tree) boxOf(n *node) box {
	b := t.problem.masterBox()
	for ; n != nil; n = n.parent {
		for _, c := range n.changes {
			b.lower[c.col], b.upper[c.col] = max(b.lower[c.col], c.lower), min(b.upper[c.col], c.upper)
		}
	}
	return b
}

// visit bounds a node, and returns its children unless that closes it.
func (t *tree) visit(ctx context.Context, n *node) ([]*node, error) {
	if n.bound >= t.cutoff() {
		t.closed = min(t.closed, n.bound)
		return nil, nil
	}
	t.nodes++
	within := t.boxOf(n)
	t.master.retire()
	t.master.restrict(within)
	e, err := t.cutNode(ctx, n)
	// Unbounded integer columns can be split for ever without gain.
	tooDeep := n.depth > 2*len(t.problem.integers)+64
	switch {
	case errors.Is(err, errTrouble) || errors.Is(err, errUnboundedMaster):
		return nil, t.finish(ctx, n, within)
	case err != nil:
		return nil, err
	}
	if n.made != nil {
		t.history.note(*n.made, min(e.bound, t.cutoff()))
		n.made = nil
	}
	integral := e.x != nil && t.problem.integral(e.x)
	if n.bound < t.cutoff() {
		if integral {
			err = t.complete(ctx, e.x)
		} else {
			t.fixByReducedCost(n, e, within)
			err = t.round(ctx, e.x)
		}
	}
	switch {
	case err != nil:
		return nil, err
	case n.bound >= t.cutoff():
		t.closed = min(t.closed, n.bound)
		return nil, nil
	case tooDeep:
		return nil, t.finish(ctx, n, within)
	case integral:
		return t.splitIntegral(ctx, n, e.x, within)
	}
	return t.branch(ctx, n, e, within)
}

// cutNode raises the node's bound by cuts, and returns the last estimate, which
// is of the master as it stands. At an integral point it goes on while any cut
// is broken. At a fractional one it stops once cuts cannot close the node.
func (t *tree) cutNode(ctx context.Context, n *node) (estimate, error) {
	mostRounds := 10
	const mostStalls = 200
	enough := false
	for rounds, stalls := 0, 0; stalls < mostStalls; stalls++ {
		e, err := t.relaxMaster(ctx)
		if err != nil {
			return e, err
		}
		if e.bound > n.bound {
			n.bound, stalls = e.bound, 0
			t.report(min(t.closed, t.leastOpen(), n.bound))
		}
		if n.bound >= t.cutoff() {
			return e, nil
		}
		t.master.age(e)
		if t.master.recall(e) {
			continue
		}
		integral := t.problem.integral(e.x)
		if enough && !integral {
			return e, nil
		}
		cost, added, err := t.separate(ctx, e, integral)
		if err != nil || added == 0 || n.bound >= t.cutoff() {
			return e, err
		}
		rounds++
		enough = rounds >= mostRounds || cost < t.cutoff() && cost-e.bound < 1*(min(t.cutoff(), t.leastOpen()+1e9)-e.bound)
	}
	return estimate{}, errTrouble
}

// separate adds the cuts that an estimate breaks, and returns their number and
// the cost of its point. It solves the parts a hair towards the core point: of
// the many duals that are optimal at the point itself, that picks the one that
// is best at the core, as Magnanti and Wong's Pareto-optimal cuts do.
func (t *tree) separate(ctx context.Context, e estimate, integral bool) (cost float64, added int, err error) {
	hair := 1e-4
	if t.core != nil {
		found, err := t.evaluate(ctx, between(t.core, e.x, 1-hair))
		if err != nil {
			return 0, 0, err
		}
		cost, added = found.cost, t.master.addBroken(found.cuts, e)
		improves := cost < t.problem.fromLedger(t.account.Objective())
		if !integral || added > 0 && !improves {
			return cost, added, nil
		}
	}
	x := e.x
	if integral {
		x = t.problem.rounded(x)
	}
	found, err := t.evaluate(ctx, x)
	if added == 0 {
		added = t.master.addBroken(found.cuts, e)
	}
	return found.cost, added, err
}

// fixByReducedCost holds at its bound each integer column that one step away
// from it would take the node past the cutoff.
func (t *tree) fixByReducedCost(n *node, e estimate, within box) {
	reduced, cutoff := t.master.reducedCosts(e), t.cutoff()
	for _, k := range t.problem.integers {
		at, away := within.lower[k], e.bound+math.Abs(reduced[k])
		if reduced[k] < 0 {
			at = within.upper[k]
		}
		if away >= cutoff && e.x[k] == at && within.lower[k] < within.upper[k] {
			within.lower[k], within.upper[k] = at, at
			n.changes, t.closed = append(slices.Clip(n.changes), change{k, at, at}), min(t.closed, away)
		}
	}
}
