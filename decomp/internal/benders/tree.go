package benders

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// tree is the second phase: a branch-and-cut search over the master's LP. Cuts
// from the parts' LPs hold in the whole tree.
type tree struct {
	*run
	core  []float64
	open  openNodes
	nodes int
	// closed is the least bound of the boxes that have been dropped.
	closed float64
	// completed holds a bound for each integral point that was solved exactly.
	completed map[string]float64
	// lShaped holds the cuts of the points at which the parts were solved exactly, and exactPoints counts them.
	lShaped     map[string][]*cut
	exactPoints int
	// hope is the least bound of a node that has been put off.
	hope float64
	// spread says how far the parts' copies of each master column disagreed at the last estimate.
	spread []float64

	history      pseudocosts
	covers       *coverFinder
	consultant   consultant
	choicesTried bool
}

func (r *run) branchAndCut(ctx context.Context) error {
	covers := newCoverFinder(r.problem, r.master)
	r.rounder = newRounder(r.problem, r.master.base)
	core, err := r.cutRootWithCovers(ctx, covers)
	if err != nil && !isNumerical(err) {
		return err
	}
	t := &tree{
		run: r, core: core, closed: math.Inf(1), hope: math.Inf(1), completed: map[string]float64{}, lShaped: map[string][]*cut{},
		covers:     covers,
		consultant: consultant{r.how.consultAfter, slices.Clone(r.master.cuts)},
	}
	if err := t.dive(ctx); err != nil && !isNumerical(err) {
		return err
	}
	for n := (&node{bound: math.Inf(-1)}); n != nil && ctx.Err() == nil; {
		children, err := t.visit(ctx, n)
		if err != nil {
			return err
		}
		if n = t.open.next(children, min(t.cutoff(), t.hope)); n == nil {
			t.report(math.Inf(1))
			break
		}
		t.report(n.bound)
		if t.givesUp() {
			return t.solveWhole(ctx)
		}
		if settled, err := t.searchChoices(ctx); settled || err != nil && !isNumerical(err) {
			return err
		}
		if err := t.consult(ctx); err != nil && !isNumerical(err) {
			return err
		}
	}
	return nil
}

func isNumerical(err error) bool { return errors.Is(err, ErrNumerical) }

// report raises the ledger's bound, given that of the node in hand.
func (t *tree) report(inHand float64) { t.prove(min(inHand, t.closed, t.open.leastBound())) }

// prove raises the ledger's bound: to the target, if only rounding error keeps it short of that.
func (r *run) prove(bound float64) {
	if r.raiseBound(bound); min(bound, r.refused) >= r.cutoff() {
		r.account.RaiseBoundBy(ledger.Strategy{Name: "master"}, r.account.Target())
	}
}

// cutoff returns the bound at which a box can hold no solution that is worth finding.
func (r *run) cutoff() float64 {
	cutoff := r.problem.fromLedger(r.account.Threshold(r.account.Target()))
	// Where the objective has a step, anything less would let a better solution through.
	if r.problem.stepped || math.IsInf(cutoff, 0) {
		return cutoff
	}
	// Each group's cuts may fall short by the master's tolerance.
	return cutoff - min(leastExcess*float64(r.sub.groups), tolerance.Margin(10*tolerance.Objective, cutoff))
}

// drop closes a node if its bound has reached the cutoff, and reports whether it did.
func (t *tree) drop(n *node) bool {
	if n.bound < t.cutoff() {
		return false
	}
	t.closed = min(t.closed, n.bound)
	return true
}

// visit bounds a node, and returns its children unless that closes it.
func (t *tree) visit(ctx context.Context, n *node) ([]*node, error) {
	if t.drop(n) {
		return nil, nil
	}
	t.nodes++
	within := n.box(t.problem.masterBox())
	children, err := t.explore(ctx, n, within)
	if isNumerical(err) {
		return nil, t.finish(ctx, n, within)
	}
	return children, err
}

func (t *tree) explore(ctx context.Context, n *node, within box) ([]*node, error) {
	for above := n; above != nil && t.problem.integerParts(); above = above.parent {
		above.visited = t.nodes
	}
	t.master.keep(func(c *cut) bool { return c.idle <= mostIdle && (c.scope == nil || c.scope.visited == t.nodes) })
	t.master.restrict(within)
	t.master.restore(n.cuts)
	n.waits = false
	e, err := t.cutNode(ctx, n)
	if err == nil && t.problem.integerParts() {
		e, err = t.cutIntegerParts(ctx, n, e, within)
	}
	if err != nil {
		return nil, err
	}
	if n.made != nil {
		t.history.note(*n.made, min(e.bound, t.cutoff()))
	}
	if n.made, n.cuts = nil, nil; t.drop(n) {
		return nil, nil
	}

	if n.waits {
		n.cuts, t.hope = t.keepable(t.master.binding(e)), min(t.hope, n.bound)
		t.open.postpone(n)
		return nil, nil
	}
	integral := t.problem.integral(e.x)
	if integral {
		err = t.complete(ctx, e.x)
	} else {
		t.fixByReducedCost(n, e, within)
		err = t.round(ctx, e.x, 50+t.nodes/10)
	}
	switch {
	case err != nil || t.drop(n):
		return nil, err
	case n.depth > t.problem.deepest():
		// Unbounded integer columns can be split for ever without gain.
		return nil, t.finish(ctx, n, within)
	case integral:
		return t.splitIntegral(ctx, n, e, within)
	}
	return t.branch(ctx, n, e, within)
}

// cutNode raises the node's bound by cuts, and returns the last estimate: that
// of the master as it stands, unless the node can be dropped. At an integral
// point it goes on while any cut is broken. At a fractional one it stops after
// a few rounds, or once the point's true cost shows that cuts cannot close the node.
func (t *tree) cutNode(ctx context.Context, n *node) (estimate, error) {
	const (
		mostRounds = 3
		mostStalls = 200
	)
	rounds, coverRounds := 0, 0
	for stalls := 0; stalls < mostStalls; stalls++ {
		before := n.bound
		e, err := t.boundNode(ctx, n)
		if err != nil || n.bound >= t.cutoff() {
			return e, err
		}
		if n.bound > before {
			stalls = 0
		}
		integral := t.problem.integral(e.x)
		if !integral && coverRounds < mostRounds && t.master.addBroken(t.covers.separate(e.x, t.master.binding(e)), e) > 0 {
			coverRounds++
			continue
		}
		if !integral && rounds >= mostRounds {
			return e, nil
		}
		if stalls == 0 && rounds > mostRounds && len(t.master.cuts) > t.master.crowded() {
			t.master.retire()
			continue
		}
		cost, added, err := t.separate(ctx, e, integral)
		if err != nil || added == 0 || n.bound >= t.cutoff() {
			return e, err
		}
		if rounds++; cost < t.cutoff() {
			rounds = max(rounds, mostRounds)
		}
	}
	return estimate{}, errTrouble
}

// relaxBelow is [run.relaxMaster], which may stop at the cutoff with a bound and no point.
func (t *tree) relaxBelow(ctx context.Context) (estimate, error) {
	t.master.stopAt(t.cutoff())
	defer t.master.stopAt(math.Inf(1))
	return t.relaxMaster(ctx)
}

// boundNode solves the master as it stands, and raises the node's bound to that.
func (t *tree) boundNode(ctx context.Context, n *node) (estimate, error) {
	e, err := t.relaxBelow(ctx)
	if err == nil && e.bound > n.bound {
		n.bound = e.bound
		t.report(n.bound)
	}
	if err == nil && n.bound < t.cutoff() {
		t.master.age(e)
	}
	return e, err
}

// separate adds the cuts that an estimate breaks, and returns the cost of its
// point and their number. It solves the parts a hair towards the core point: of
// the many duals that are optimal at the point itself, that picks the one that
// is best at the core, as Magnanti and Wong's Pareto-optimal cuts do.
func (t *tree) separate(ctx context.Context, e estimate, integral bool) (cost float64, added int, err error) {
	const hair = 1e-3
	if t.core != nil && !t.sub.sharp {
		found, err := t.evaluate(ctx, between(t.core, e.x, 1-hair))
		if err != nil {
			return 0, 0, err
		}
		cost, added = found.cost, t.master.addBroken(found.cuts, e)
		if improves := cost < t.problem.fromLedger(t.account.Objective()); !integral || added > 0 && !improves {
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
	reduced, cutoff := e.slopes, t.cutoff()
	for _, k := range t.problem.integers {
		at, away := within.lower[k], e.bound+math.Abs(reduced[k])
		if reduced[k] < 0 {
			at = within.upper[k]
		}
		if away >= cutoff && reduced[k] != 0 && within.lower[k] < within.upper[k] {
			within.lower[k], within.upper[k] = at, at
			n.changes, t.closed = append(n.changes, change{k, at, at}), min(t.closed, away)
		}
	}
}
