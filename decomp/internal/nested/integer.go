package nested

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/smallmip"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// solveWhole solves a first stage with its integer columns, and all its cuts.
// The workspace has just given the answer of its relaxation.
func (s *search) solveWhole(ctx context.Context, w *workspace, n *node, relaxed answer) (answer, error) {
	// Where the relaxation has given a cut, the cuts bound the stage and it needs no reach.
	reach := s.reach
	if relaxed.cut != nil {
		reach = math.Inf(1)
	}
	result, err := s.solveMIP(ctx, w.mip(n, reach, true))
	if err == nil && result.Status == solver.Infeasible && !math.IsInf(reach, 1) {
		anywhere := w.mip(n, math.Inf(1), true)
		clear(anywhere.Cost)
		if result, err = s.solveMIP(ctx, anywhere); result.Status != solver.Infeasible {
			return answer{}, err
		}
	}
	switch {
	case err != nil:
		return answer{}, err
	case result.Status == solver.Infeasible:
		return answer{cut: &cut{constant: 1}}, nil
	case result.Status != solver.Optimal:
		return answer{}, errTrouble
	case n.future != nil && n.future.feasibility != nil:
		// The leeways count where they admit other integers, and not where continuous columns only slip.
		exact, err := s.solveMIP(ctx, w.mip(n, reach, false))
		if err == nil && exact.Status == solver.Optimal && exact.Bound-result.Bound <= tolerance.Margin(100*tolerance.Feasibility, result.Bound) {
			result = exact
		}
	}
	// The LP keeps the cuts more closely, and leans on their leeways only if it must.
	fixed := *n
	fixed.lower, fixed.upper = slices.Clone(n.lower), slices.Clone(n.upper)
	for j, integer := range n.integer {
		if integer {
			fixed.lower[j], fixed.upper[j] = math.Round(result.Values[j]), math.Round(result.Values[j])
		}
	}
	a, err := w.answer(ctx, &fixed, nil, s.reach, true)
	if err == nil && !a.feasible {
		err = errTrouble
	}
	if a.cut = relaxed.cut; a.cut != nil {
		a.cut = &cut{constant: max(a.cut.constant, result.Bound)}
	}
	return a, err
}

// solveMIP tries plain branching first, which for a few columns ends before the general solver has set up.
func (s *search) solveMIP(ctx context.Context, mip *model.Model) (solver.Result, error) {
	const mostNodes = 300
	mip = numerics.Widen(mip)
	lp := simplex.Of(mip)
	lp.Tolerate(duality.Loosening(mip))
	found, err := (&smallmip.Search{Model: mip, LP: lp, Cutoff: math.Inf(1), MostNodes: mostNodes}).Run(ctx)
	result := solver.Result{Status: solver.Optimal, Objective: found.Objective, Bound: found.Bound, Values: found.Values}
	if err == nil && (!found.Complete || found.Values == nil) {
		result, err = s.Solver.Solve(ctx, mip, solver.Options{Threads: s.Threads, Start: found.Values})
	}
	return result, cmp.Or(err, ctx.Err())
}

// mip returns the node with its integer columns and all the future's cuts, if loose with their leeways.
func (w *workspace) mip(n *node, reach float64, loose bool) *model.Model {
	w.moveTo(n, nil, reach)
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
			if limit.AddConstant(c.constant); loose {
				limit.AddConstant(-c.leeway)
			}
			cols, coefs := w.rowOf(heldCut{c, group})
			for k, j := range cols {
				// A coefficient that the solver would drop gives way to its least effect.
				if math.Abs(coefs[k]) <= subproblems.FaintCoefficient {
					limit.Add(-coefs[k], 0, mip.ColLower[j], mip.ColUpper[j], 0)
					coefs[k] = 0
				}
			}
			mip.AddRow(limit.Limit(), math.Inf(1), cols, coefs)
		}
	}
	for k, g := range n.groups() {
		if len(g.cuts) > 0 {
			mip.ColLower[n.width+k], mip.ColUpper[n.width+k] = g.floor, math.Inf(1)
		}
		if add(g.cuts, k); k == 0 {
			add(n.future.feasibility, -1)
		}
	}
	return mip
}
