package bundle

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Vertex solves the restricted master as an LP, whose duals are a vertex, where the bundle method's multipliers only come
// close to one. It generates columns from the pools, which must be able to keep the linking rows, until the duals maximise
// the Lagrangean bound or ctx ends. It returns the best multipliers seen, the dual's own included.
func (d *Dual) Vertex(ctx context.Context, s solver.Solver) []float64 {
	const fewRounds = 5
	best := slices.Clone(d.Multipliers())
	bestBound, err := d.Evaluate(ctx, Exact)
	for round, columns := 0, 0; err == nil && ctx.Err() == nil; round++ {
		m := d.restrictedMaster()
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
		d.StartAt(multipliers)
		var bound float64
		bound, err = d.Evaluate(ctx, Exact)
		optimal := bound >= result.Objective-tolerance.Margin(tolerance.Objective, result.Objective)
		if optimal || bound > bestBound {
			best, bestBound = slices.Clone(d.Multipliers()), bound
		}
		// The duals of a degenerate LP may wander for long around multipliers that are already as good.
		if optimal || round >= fewRounds && bestBound >= result.Objective-tolerance.Margin(tolerance.Feasibility, result.Objective) {
			break
		}
	}
	return best
}

// restrictedMaster has a column for each pooled solution; the linking rows, then one for each block.
func (d *Dual) restrictedMaster() *model.Model {
	p, links := d.Problem(), d.Rows()
	m := &model.Model{Constant: p.Constant}
	ones := slices.Repeat([]float64{1}, len(p.Blocks))
	m.RowLower, m.RowUpper = slices.Concat(links.Lower, ones), slices.Concat(links.Upper, ones)
	var byCol model.Sparse
	load := make([]float64, links.Len())
	for b := range p.Blocks {
		d.Atoms(b, func(solution reduced.Solution, _ float64) {
			rows, acts := links.Activity(solution, load)
			byCol.Append(append(rows, int32(links.Len()+b)), append(acts, 1))
			m.AddColumn(solution.Cost, 0, math.Inf(1), false)
		})
	}
	m.Matrix = byCol.Transpose(m.NumRows())
	return m
}
