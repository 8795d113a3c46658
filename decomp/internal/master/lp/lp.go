// Package lp solves the restricted master as a linear program. Its duals are a
// vertex, where the bundle method's multipliers only come close to one.
package lp

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/master"
	"github.com/vprpc/vprpc/decomp/internal/master/bundle"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Finish generates columns from the pools of a dual, which must be able to keep
// the linking rows, until the LP's duals maximise the Lagrangean bound or ctx
// ends. It returns the best multipliers seen, the dual's own included.
func Finish(ctx context.Context, dual *bundle.Dual, s solver.Solver) []float64 {
	const fewRounds = 5
	best := slices.Clone(dual.Multipliers())
	bestBound, err := dual.Evaluate(ctx, master.Exact)
	for round, columns := 0, 0; err == nil && ctx.Err() == nil; round++ {
		m := restrictedMaster(dual)
		if m.NumCols() == columns {
			break
		}
		columns = m.NumCols()
		var result solver.Result
		if result, err = s.Solve(ctx, m, solver.Options{}); err != nil || result.Duals == nil {
			break
		}
		multipliers := result.Duals[:len(best)]
		for i := range multipliers {
			multipliers[i] = 0 - multipliers[i]
		}
		dual.StartAt(multipliers)
		var bound float64
		bound, err = dual.Evaluate(ctx, master.Exact)
		optimal := bound >= result.Objective-tolerance.Margin(tolerance.Objective, result.Objective)
		if optimal || bound > bestBound {
			best, bestBound = slices.Clone(dual.Multipliers()), bound
		}
		// The duals of a degenerate LP may wander for long around multipliers that are already as good.
		if optimal || round >= fewRounds && bestBound >= result.Objective-tolerance.Margin(tolerance.Feasibility, result.Objective) {
			break
		}
	}
	return best
}

// restrictedMaster has a column for each pooled solution; the linking rows, then one for each block.
func restrictedMaster(dual *bundle.Dual) *model.Model {
	p, links := dual.Problem(), dual.Rows()
	m := &model.Model{Constant: p.Constant}
	ones := slices.Repeat([]float64{1}, len(p.Blocks))
	m.RowLower, m.RowUpper = slices.Concat(links.Lower, ones), slices.Concat(links.Upper, ones)
	var byCol model.Sparse
	load := make([]float64, links.Len())
	for b := range p.Blocks {
		dual.Atoms(b, func(solution reduced.Solution, _ float64) {
			rows, acts := links.Activity(solution, load)
			byCol.Append(append(rows, int32(links.Len()+b)), append(acts, 1))
			m.AddColumn(solution.Cost, 0, math.Inf(1), false)
		})
	}
	m.Matrix = byCol.Transpose(m.NumRows())
	return m
}
