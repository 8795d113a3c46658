package benders

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// withSlack returns an LP with slack in every row, minimising the slack. Its
// duals prove a part infeasible with any solver, where a Farkas ray would need
// one that gives rays.
func withSlack(lp *model.Model) *model.Model {
	loose := &model.Model{}
	for j := range lp.NumCols() {
		loose.AddColumn(0, lp.ColLower[j], lp.ColUpper[j], false)
	}
	for i := range lp.NumRows() {
		cols, coefs := lp.Matrix.Line(i)
		if !math.IsInf(lp.RowLower[i], 0) {
			cols, coefs = append(cols, loose.AddColumn(1, 0, math.Inf(1), false)), append(coefs, 1)
		}
		if !math.IsInf(lp.RowUpper[i], 0) {
			cols, coefs = append(cols, loose.AddColumn(1, 0, math.Inf(1), false)), append(coefs, -1)
		}
		loose.AddRow(lp.RowLower[i], lp.RowUpper[i], cols, coefs)
	}
	return loose
}

// feasibilityCuts returns a cut for each part that is infeasible at the current
// bounds. If all miss by no more than rounding error, it returns none, and
// widens the rows by that much.
func (b *batch) feasibilityCuts(ctx context.Context) (cuts []*cut, err error) {
	if b.elastic == nil {
		if b.elastic, err = b.engine.open(withSlack(b.lp)); err != nil {
			return nil, err
		}
	}
	result, err := b.solveWithin(ctx, b.elastic)
	if err != nil {
		return nil, err
	}
	if result.Status != solver.Optimal {
		return nil, errTrouble
	}
	now := &b.current
	for _, s := range b.spans {
		miss := 0.0
		for i := s.firstRow; i < s.endRow; i++ {
			activity := b.lp.Matrix.Dot(i, result.Values)
			miss = max(miss, now.rowLower[i]-activity, activity-now.rowUpper[i])
			now.rowLower[i], now.rowUpper[i] = min(now.rowLower[i], activity), max(now.rowUpper[i], activity)
		}
		if miss > feasibility {
			cuts = append(cuts, b.dualCut(s, feasibilityCut, result.Duals))
		}
	}
	return cuts, nil
}
