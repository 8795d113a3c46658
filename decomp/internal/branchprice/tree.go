// Package branchprice proves bounds by branch and price: a search over binary
// columns, with a master problem at every node and fixing by Lagrangean reduced cost.
package branchprice

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/bounds"
)

// Search is one exhaustive search for solutions below a problem's cutoff.
type Search struct {
	Ledger *ledger.Ledger
	Rule   Rule
	Order  Order
	// Prove takes each bound that the order BestBound reaches on the way.
	Prove func(bound float64)
	// Offer takes each point that seems feasible.
	Offer func(point []float64)
	// Pause is called at every node, to let other work run.
	Pause func()
	// SolveBox solves the model exactly within bounds that fix every binary,
	// offers the solution, and returns its bound. Only problems whose linking
	// rows hold other columns need it.
	SolveBox func(ctx context.Context, box bounds.Box) (float64, error)

	problem   *reduced.Problem
	domain    *domain
	exclusive []int32
	// mixed says that the linking rows hold more than binaries.
	mixed bool
	// switches marks the binaries that are decided first.
	switches []bool
	// completed is the last whole-numbered averaged point that was given to SolveBox.
	completed []float64
	penalties bundle.Penalties
	average   []float64
	gain      []float64
	// proven is the least bound of the parts that could be neither closed nor split.
	proven float64
}

// Run searches below the root, all of whose rows must be active. It returns a
// bound on the model: the target that it reached, or -Inf if ctx ended first.
func (s *Search) Run(ctx context.Context, root *bundle.Dual) (float64, error) {
	s.problem = root.Problem()
	s.domain, s.exclusive = newDomain(s.problem), bundle.ExclusiveRows(s.problem)
	s.mixed = !s.problem.LinkedByBinaries()
	s.switches = switchesOf(s.problem)
	s.gain, s.proven = make([]float64, len(s.problem.Cost)), math.Inf(1)
	var err error
	if s.Order == BestBound {
		err = s.bestBoundFirst(ctx, root)
	} else {
		_, err = s.visit(ctx, root)
	}
	if err != nil || ctx.Err() != nil {
		return math.Inf(-1), err
	}
	return min(s.proven, s.target()), nil
}

func (s *Search) target() float64 { return min(s.problem.Cutoff, s.Ledger.Target()) }

func (s *Search) threshold() float64 { return s.Ledger.Threshold(s.target()) }

// visit closes the node that the domain describes, depth first, and returns the node's own bound.
func (s *Search) visit(ctx context.Context, m *bundle.Dual) (float64, error) {
	bound, on, first, err := s.expand(ctx, m)
	if err != nil || first == bundle.Free {
		return bound, err
	}
	for _, hold := range [2]bundle.Hold{first, opposite(first)} {
		if bound >= s.threshold() || ctx.Err() != nil {
			break
		}
		mark, reached := len(s.domain.trail), math.Inf(1)
		if s.domain.hold(on.Column, hold); s.domain.propagate() {
			reached, err = s.visit(ctx, m.Clone())
		}
		s.domain.undo(mark)
		if err != nil {
			return bound, err
		}
		s.Rule.Learn(on, hold, min(reached, s.threshold())-bound)
	}
	return bound, nil
}

// expand bounds the node that the domain describes. It returns what to branch on
// and the hold to try first, which is Free if the node is done with.
func (s *Search) expand(ctx context.Context, m *bundle.Dual) (bound float64, on Candidate, first bundle.Hold, err error) {
	s.Pause()
	bound, open, err := s.bound(ctx, m)
	if !open || err != nil || ctx.Err() != nil {
		return bound, on, bundle.Free, err
	}
	switch on, first = s.branch(m); {
	case first == bundle.Free:
		err = s.settleLeaf(ctx, m)
	case s.mixed && !fractional(on.Value):
		err = s.completeAverage(ctx)
	}
	return bound, on, first, err
}

// bound raises the node's bound and fixes what it can. It reports whether the node stays open.
func (s *Search) bound(ctx context.Context, m *bundle.Dual) (bound float64, open bool, err error) {
	const mostRounds = 4
	bound = math.Inf(-1)
	for round := range mostRounds {
		m.Restrict(s.domain.holds)
		reached, err := s.ascend(ctx, m)
		if bound = max(bound, reached); err != nil || bound >= s.threshold() {
			return bound, false, err
		}
		s.average = m.Average(s.average)
		if round == mostRounds-1 || !m.Ready() || s.farFromClosing(bound) {
			break
		}
		if err := m.Probe(ctx, &s.penalties); err != nil {
			return bound, false, err
		}
		moved, feasible := s.fix()
		if !feasible {
			return math.Inf(1), false, nil
		}
		if !moved {
			break
		}
	}
	return bound, true, nil
}

// farFromClosing reports whether a node counts only for its bound: reduced costs would fix little there.
func (s *Search) farFromClosing(bound float64) bool {
	const wideGap = 0.01
	return s.Order == BestBound && s.threshold()-bound > wideGap*math.Abs(bound)
}

// ascend runs the bundle method until the node closes or is unlikely to.
func (s *Search) ascend(ctx context.Context, m *bundle.Dual) (float64, error) {
	const mostSteps = 20
	bound, err := m.Evaluate(ctx, bundle.Exact)
	leastSteps := 3
	if s.farFromClosing(bound) {
		leastSteps = 8
	}
	for step := 0; err == nil && ctx.Err() == nil; step++ {
		s.offerRelaxed(m)
		threshold := s.threshold()
		if bound >= threshold || !m.Ready() || step >= mostSteps ||
			step >= leastSteps && m.Promise() < threshold-bound {
			break
		}
		var reached float64
		reached, err = m.Step(ctx, bundle.Exact)
		bound = max(bound, reached)
	}
	return bound, err
}

func (s *Search) offerRelaxed(m *bundle.Dual) {
	if point := m.Feasible(); point != nil {
		s.Offer(point)
	}
}

// fix holds the columns whose other value would close the node. It reports
// whether that cuts off the averaged point, and false if nothing is left.
func (s *Search) fix() (moved, feasible bool) {
	p := &s.penalties
	if math.IsInf(p.Bound, -1) {
		return false, true
	}
	p.Strengthen(s.problem, s.exclusive, s.gain)
	room, mark := s.threshold()-p.Bound, len(s.domain.trail)
	for j := range int32(len(p.AtOne)) {
		notOne, notZero := p.AtOne[j] >= room, p.AtZero[j] >= room
		switch {
		case !notOne && !notZero || !s.domain.open(j):
		case notOne && notZero:
			return false, false
		case notOne:
			s.domain.hold(j, bundle.AtZero)
		default:
			s.domain.hold(j, bundle.AtOne)
		}
	}
	if !s.domain.propagate() {
		return false, false
	}
	for _, j := range s.domain.trail[mark:] {
		if distance(s.domain.holds[j], s.average[j]) > 0.05 {
			return true, true
		}
	}
	return false, true
}

// distance returns how far a hold moves a column from its value.
func distance(hold bundle.Hold, value float64) float64 {
	if hold == bundle.AtOne {
		return 1 - value
	}
	return value
}
