package benders

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/solver"
)

// cutIntegerParts goes on from a node's last estimate with the cuts that heed the
// parts' integer columns. As Angulo, Ahmed and Dey advise, it is called only once
// the far cheaper LP cuts have nothing left to say.
func (t *tree) cutIntegerParts(ctx context.Context, n *node, e estimate, within box) (_ estimate, err error) {
	for round, added := 0, 0; err == nil && n.bound < t.cutoff(); round++ {
		switch integral := t.problem.integral(e.x); {
		case t.problem.dual || !integral && t.wantsHulls():
			added, err = t.cutHulls(ctx, n, e, within, round)
		case integral && t.canWait(n):
			n.waits = true
			return e, nil
		case integral:
			added, err = t.cutExactly(ctx, n, e, within)
		default:
			added = 0
		}
		if added == 0 || err != nil {
			break
		}
		if t.problem.dual {
			e, err = t.boundNode(ctx, n)
		} else {
			e, err = t.cutNode(ctx, n)
		}
	}
	return e, err
}

// canWait reports whether a node's exact solves may be put off until its bound is
// the least. By then a better solution has often made them needless.
func (t *tree) canWait(n *node) bool { return n.bound > t.open.leastBound() && !t.affordsExact() }

// affordsExact reports whether exact solves that only might give a better solution are due.
func (r *run) affordsExact() bool {
	return math.IsInf(r.account.Objective(), 1) || 4*r.sub.work[subproblems.Exact] < r.sub.work[subproblems.Relax]
}

// cutExactly solves the parts as MIPs at an integral estimate, adds the integer
// L-shaped cuts that it breaks, and returns their number.
func (t *tree) cutExactly(ctx context.Context, n *node, e estimate, within box) (int, error) {
	x := t.problem.rounded(e.x)
	name := key(x, t.problem.linking)
	if added := t.master.addBroken(t.lShaped[name], e); added > 0 {
		return added, nil
	}
	relaxed, err := t.evaluate(ctx, x)
	if err != nil || !relaxed.feasible() {
		return t.master.addBroken(relaxed.cuts, e), err
	}
	answers, err := t.solveAt(ctx, x, relaxed, !t.problem.mixed())
	if err != nil {
		return 0, err
	}
	t.exactPoints++
	scope, home := (*node)(nil), t.problem.masterBox()
	if slices.ContainsFunc(t.problem.linking, func(k int32) bool { return x[k] != home.lower[k] && x[k] != home.upper[k] }) {
		scope, home = n, within
	}
	for at, part := range t.problem.mips {
		answers[part].Cut = t.sub.lShapedCut(answers[part], relaxed.answers[part].Cut, t.problem.sees[at], x, home)
	}
	cuts := t.sub.sumUp(x, answers).cuts
	for _, c := range cuts {
		c.scope = scope
	}
	if scope == nil {
		t.lShaped[name] = cuts
	}
	return t.master.addBroken(cuts, e), nil
}

// lShapedCut lifts a part's LP cut to its exact bound at x, and lets it fall back
// by the next whole point: Laporte and Louveaux's cut, with the LP cut in place of
// a constant floor. That needs every column that the part sees to be integer and at
// a bound of the box. Where the part is infeasible, the cut forbids x alone.
func (s *subproblem) lShapedCut(exact subproblems.Answer, relaxed *subproblems.Cut, sees []int32, x []float64, within box) *subproblems.Cut {
	infeasible, lift := exact.Status == solver.Infeasible, exact.Bound-relaxed.At(x)
	unfit := func(k int32) bool {
		return !s.problem.Integer[s.problem.master().Cols[k]] || x[k] != within.lower[k] && x[k] != within.upper[k]
	}
	switch {
	case lift > 0 && !slices.ContainsFunc(sees, unfit):
	case infeasible:
		return nil
	default:
		return relaxed
	}
	if infeasible {
		lift = 1
	} else {
		s.builder.Add(1, relaxed.Constant, relaxed.Cols, relaxed.Coefs)
	}
	s.builder.Add(lift, 1, nil, nil)
	for at, k := range sees {
		away := 1.0
		if x[k] > within.lower[k] {
			away = -1
		}
		s.builder.Add(-lift*away, -x[k], sees[at:at+1], []float64{1})
	}
	return s.builder.Take()
}

// solveAt solves the integer parts at an integral point, given their LPs there, and
// offers the solution. Each part gets a short search first, and if thorough a full
// one where that fell short. It stops once the bounds show the point to be no use.
func (r *run) solveAt(ctx context.Context, x []float64, relaxed evaluation, thorough bool) ([]subproblems.Answer, error) {
	defer r.account.Spend("integer subproblems", time.Now())
	// Rounding must not leave a part that has used all the room short of the cutoff.
	const spare = 1e-6
	answers, bound, left := slices.Clone(relaxed.answers), relaxed.cost, slices.Clone(r.problem.mips)
	for _, part := range left {
		answers[part].Status, answers[part].Cost = solver.Unknown, math.Inf(1)
	}
	offer := func() { r.offer(x, evaluation{answers: answers, cost: r.sub.cost(x, answers)}) }
	// Even a search that is cut short may have found something.
	defer offer()
	request := subproblems.Request{Task: subproblems.Exact, Point: x, Solutions: true, Slack: r.slack(relaxed.cost)}
	for _, request.Quick = range []bool{true, false} {
		for request.Parts = range slices.Chunk(left, max(8, len(r.problem.mips)/16)) {
			if bound >= r.cutoff() {
				return answers, nil
			}
			request.Room = (r.cutoff() - relaxed.cost) * (1 + spare)
			wave, err := r.sub.ask(ctx, request)
			for at, found := range wave {
				if found.Status == "" {
					continue
				}
				known := &answers[request.Parts[at]]
				bound += max(found.Bound-known.Bound, 0)
				if known.Status, known.Bound = found.Status, max(known.Bound, found.Bound); found.Cost < known.Cost {
					known.Cost, known.Solution = found.Cost, found.Solution
				}
			}
			if err != nil {
				return nil, err
			}
		}
		offer()
		if left = slices.DeleteFunc(left, func(part int32) bool { return answers[part].Status == solver.Optimal }); !thorough || len(left) == 0 {
			break
		}
	}
	return answers, nil
}

// slack returns how far each integer part may stay from its optimum, at a point of about this cost.
func (r *run) slack(cost float64) float64 {
	p := r.problem
	if math.IsInf(cost, 0) {
		return 0
	}
	size := min(math.Abs(p.toLedger(cost)), math.Abs(r.account.Objective()))
	return r.account.Gap() / 4 * size / p.unit / float64(len(p.mips))
}
