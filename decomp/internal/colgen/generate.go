package colgen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// effort says how far column generation goes.
type effort int

const (
	// guess stops when the block solvers' heuristics find nothing.
	guess effort = iota
	// prove stops once more columns could hardly raise the bound.
	prove
	// converge goes on to the LP's optimum.
	converge
)

// relaxation is the state of column generation at one node.
type relaxation struct {
	bound float64
	// solved says that the master holds a solution with no artificials, and that the bound does not prune the node.
	solved bool
	// hasty is content with a few rounds, as befits a dive for a first solution.
	hasty bool
	// proof is the best round that bounded every class, or nil.
	proof *proof
	// raised, if set, hears of each better bound.
	raised func(bound float64)
}

type proof struct {
	prices
	least []float64
	bound float64
}

// generate solves the relaxation of the node that the master is in.
func (s *Search) generate(ctx context.Context, node *relaxation, how effort) error {
	m, penalty := s.master, s.penalty
	for raises := 0; ; raises++ {
		m.setCosts(penalty, false)
		node.solved = false
		if err := s.iterate(ctx, node, how); err != nil || node.bound >= s.threshold() {
			return err
		}
		if node.solved = m.feasible(); node.solved {
			s.penalty = m.penalty
			return nil
		}
		if how == guess && (raises == 2 || m.objective >= s.threshold()) {
			return nil
		}
		if raises == mostRaises {
			return errLP
		}
		if raises == 1 && how != guess {
			if infeasible, err := s.farkas(ctx); err != nil || infeasible {
				if infeasible {
					node.bound = math.Inf(1)
				}
				return err
			}
		}
		penalty = penaltyGrowth * m.penalty
	}
}

// farkas prices with no costs but the artificials', which either finds columns that
// do without those, or duals that prove that there are none.
func (s *Search) farkas(ctx context.Context) (infeasible bool, err error) {
	saved, phase := s.smoothing, relaxation{bound: math.Inf(-1)}
	defer func() { s.smoothing = saved }()
	s.smoothing.restart(prices{})
	s.master.setCosts(s.master.penalty, true)
	err = s.iterate(ctx, &phase, converge)
	return err == nil && phase.bound >= farkasProof, err
}

// farkasProof is a sum of artificials that tolerances cannot explain.
const farkasProof = 10 * tolerance.Feasibility

// iterate adds columns until the bound is good enough or there are no more.
func (s *Search) iterate(ctx context.Context, node *relaxation, how effort) error {
	const fewRounds = 3
	m := s.master
	for rounds := 0; ; rounds++ {
		began := work.Now(ctx)
		if err := m.solve(ctx); err != nil {
			return err
		}
		m.review()
		blend(&s.pace.lp, work.Since(ctx, began))
		if !m.farkas && m.objective < s.Ledger.Objective() && m.feasible() && m.whole() {
			s.offerSolution()
		}
		if node.hasty && rounds >= fewRounds && m.feasible() {
			return nil
		}
		if added, err := s.improve(ctx, node, how); err != nil || !added {
			return err
		}
	}
}

// improve prices until the LP has new columns, and reports false if it needs none.
func (s *Search) improve(ctx context.Context, node *relaxation, how effort) (bool, error) {
	m := s.master
	heuristic := !s.pace.exactIsCheap()
	for misses := 0; !s.enough(node, how); misses++ {
		s.Pause()
		duals, own := s.smoothing.point(m, misses)
		r, err := s.price(ctx, duals, heuristic)
		if err != nil || ctx.Err() != nil {
			return false, cmp.Or(ctx.Err(), err)
		}
		s.record(node, duals, r)
		if misses == 0 {
			s.tune(r)
		}
		s.smoothing.learn(m, duals, r, heuristic)
		leastGain := s.leastGain()
		useful := slices.DeleteFunc(r.columns, func(c *column) bool { return m.reducedCost(c, m.duals) > -leastGain/2 })
		switch {
		case s.enough(node, how):
		case m.add(useful) > 0:
			return true, nil
		case r.cutShort || !own:
		case heuristic && how != guess && r.bound < r.estimate-leastGain*float64(2*len(s.p.Source.Blocks)):
			heuristic = false
		default:
			return false, nil
		}
	}
	return false, nil
}

func (s *Search) record(node *relaxation, duals []float64, r round) {
	if r.bound > node.bound {
		if node.bound = r.bound; node.raised != nil {
			node.raised(r.bound)
		}
	}
	if !math.IsInf(r.bound, 0) && (node.proof == nil || r.bound >= node.proof.bound) {
		node.proof = &proof{s.master.keep(duals), r.least, r.bound}
	}
}

// enough reports whether more columns would be of no use.
func (s *Search) enough(node *relaxation, how effort) bool {
	const smallShare = 0.003
	m, threshold := s.master, s.threshold()
	if m.farkas {
		return node.bound >= farkasProof || m.feasible()
	}
	left := m.objective - node.bound
	switch {
	case node.bound >= threshold || left <= tolerance.Margin(tolerance.Closed, m.objective):
		return true
	case how != prove || !m.feasible():
		return false
	}
	return s.Ledger.RoundUp(node.bound) >= s.Ledger.RoundUp(m.objective) || left < smallShare*(threshold-m.objective) && !math.IsInf(threshold, 1)
}
