package nested

import (
	"cmp"
	"context"
	"math"

	"github.com/vprpc/vprpc/decomp/internal/benders/parts"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// solveWhole gives a first stage with integer columns to the general solver, with all its cuts.
// The workspace has just given the answer of its relaxation.
func (s *search) solveWhole(ctx context.Context, w *workspace, n *node, relaxed answer) (answer, error) {
	lp, mip := w.lp.Model(), &model.Model{}
	for j, cost := range lp.Cost {
		mip.AddColumn(cost, lp.ColLower[j], lp.ColUpper[j], j < n.width && n.integer[j])
	}
	for i := range n.leeways {
		cols, coefs := n.rows.Line(i)
		mip.AddRow(lp.RowLower[i], lp.RowUpper[i], cols, coefs)
	}
	add := func(cuts []*cut, group int) {
		for _, c := range cuts {
			var limit tolerance.DualBound
			limit.AddConstant(c.constant)
			cols, coefs := w.rowOf(heldCut{c, group})
			for k, j := range cols {
				// A coefficient that the solver would drop gives way to its least effect.
				if math.Abs(coefs[k]) <= parts.FaintCoefficient {
					limit.Add(-coefs[k], 0, mip.ColLower[j], mip.ColUpper[j], 0)
					coefs[k] = 0
				}
			}
			mip.AddRow(limit.Limit(), math.Inf(1), cols, coefs)
		}
	}
	for k, g := range n.groups() {
		if add(g.cuts, k); k == 0 {
			add(n.future.feasibility, -1)
		}
		if len(g.cuts) > 0 {
			mip.ColLower[n.width+k], mip.ColUpper[n.width+k] = g.floor, math.Inf(1)
		}
	}
	result, err := s.Solver.Solve(ctx, mip, solver.Options{Threads: s.Threads})
	switch err = cmp.Or(err, ctx.Err()); {
	case err != nil:
		return answer{}, err
	case result.Status == solver.Infeasible && math.IsInf(s.reach, 1):
		return answer{cut: &cut{constant: 1}}, nil
	case result.Status == solver.Infeasible:
		return answer{}, nil
	case result.Status != solver.Optimal:
		return answer{}, errTrouble
	}
	point, a := numerics.Cleaned(mip, result.Values), answer{feasible: true, cut: relaxed.cut}
	// Within a reach, or with a blind group, only the relaxation's prices prove anything.
	if a.cut != nil && math.IsInf(s.reach, 1) {
		a.cut = &cut{constant: max(a.cut.constant, result.Bound)}
	}
	for _, j := range n.passes {
		a.next = append(a.next, point[j])
	}
	a.take(n, point, true)
	return a, nil
}
