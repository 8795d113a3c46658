package benders

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver"
)

// Where integer parts see continuous master columns, the tree is the dual
// decomposition of Carøe and Schultz. Each part has its own copy of those columns,
// Lagrangean cuts price the copies' equality, and a node is split on the column
// where the copies disagree most. The cuts hold within the node's box, and grow
// exact as that shrinks.

// wantsHulls reports whether Lagrangean cuts are due although the master is all
// integer: when LP cuts have let many points through to exact solves.
func (t *tree) wantsHulls() bool {
	return t.exactPoints >= t.how.hullsAfter && t.sub.work[subproblems.Convexify] <= t.sub.work[subproblems.Exact]+t.sub.work[subproblems.Relax]
}

// cutHulls adds the Lagrangean cuts that an estimate breaks, and returns their
// number. It adds none once they could raise the bound but little.
func (t *tree) cutHulls(ctx context.Context, n *node, e estimate, within box, round int) (int, error) {
	const mostRounds = 40
	p := t.problem
	t.spread = nil
	x, integral := e.x, p.integral(e.x)
	if integral {
		x = p.rounded(x)
	}
	relaxed, err := t.evaluate(ctx, x)
	if err != nil || round >= mostRounds {
		return 0, err
	}
	if !relaxed.feasible() {
		return t.master.addBroken(relaxed.cuts, e), nil
	}
	answers, err := t.convexify(ctx, x, relaxed, within)
	if answers == nil {
		if err == nil {
			n.bound = math.Inf(1)
		}
		return 0, err
	}
	found, reach := t.sub.sumUp(x, answers), p.masterCost(x)
	if integral {
		t.offer(x, found)
	}
	t.spread = make([]float64, len(x))
	for _, answer := range answers {
		reach += answer.Bound
		for at, k := range answer.Spread.Index {
			t.spread[k] += min(answer.Spread.Value[at], 1e30)
		}
	}
	// Cuts can take the node's bound as far as reach, and no farther.
	if short := min(t.cutoff()-reach, 0.05*math.Abs(reach)); reach-e.bound < short/4 {
		return 0, nil
	}
	for _, c := range found.cuts {
		c.scope = n
	}
	return t.master.addBroken(found.cuts, e), nil
}

// convexify returns the LPs' answers with those of the integer parts replaced by
// Lagrangean ones, or nil if the box holds no solution.
func (t *tree) convexify(ctx context.Context, x []float64, relaxed evaluation, within box) ([]subproblems.Answer, error) {
	defer t.account.Spend("Lagrangean cuts", time.Now())
	const dualRounds, integerRounds = 30, 6
	p := t.problem
	implied := bounds.Box{Lower: within.lower, Upper: within.upper}.Clone()
	if implied.Imply(p.masterModel, 1, math.Inf(1)); p.dual {
		implied.Admit(x)
	} else {
		implied = bounds.Box{Lower: within.lower, Upper: within.upper}
	}
	request := subproblems.Request{
		Task: subproblems.Convexify, Parts: p.mips, Point: x, Solutions: p.integral(x), Slack: t.slack(relaxed.cost),
		Lower: implied.Lower, Upper: implied.Upper, Rounds: integerRounds,
	}
	if p.dual {
		request.Rounds = dualRounds
	}
	hulls, err := t.sub.ask(ctx, request)
	if err != nil {
		return nil, err
	}
	answers := slices.Clone(relaxed.answers)
	for at, part := range p.mips {
		switch hull := hulls[at]; {
		case hull.Status == solver.Infeasible:
			return nil, nil
		case hull.Cut == nil:
			answers[part].Cost = math.Inf(1)
		case hull.Bound < answers[part].Bound:
			answers[part].Cost, answers[part].Solution, answers[part].Spread = hull.Cost, hull.Solution, hull.Spread
		default:
			answers[part] = hull
		}
	}
	return answers, nil
}

// splitCopies splits a node at x on the continuous column whose copies disagree
// most, so that x lies on the edge of both children. It returns nil if they agree.
func (t *tree) splitCopies(n *node, x []float64, within box) []*node {
	const narrowest, margin = tolerance.Feasibility, 0.02
	col := int32(-1)
	for k, spread := range t.spread {
		if spread > 0 && within.upper[k]-within.lower[k] > narrowest && (col < 0 || spread > t.spread[col]) {
			col = int32(k)
		}
	}
	if col < 0 || !t.problem.dual {
		return nil
	}
	lower, upper := within.lower[col], within.upper[col]
	if t.problem.masterModel.Integer[col] {
		return n.split(col, min(math.Round(x[col]), upper-1))
	}
	at := min(max(x[col], lower+margin*(upper-lower)), upper-margin*(upper-lower))
	return []*node{n.child(change{col, at, upper}), n.child(change{col, lower, at})}
}
