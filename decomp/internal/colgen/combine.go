package colgen

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// combine has the MIP solver choose among whole columns: the given ones and the master's own.
// It may take as long as a few hundred rounds do, and longer in later passes.
func (s *Search) combine(ctx context.Context, columns []*column, pass int) error {
	p, m := s.p, s.master
	for _, v := range m.vars {
		if v.column != nil {
			columns = append(columns, v.column)
		}
	}
	seen := map[uint64]bool{}
	columns = slices.DeleteFunc(append(columns, s.emptyColumns()...), func(c *column) bool {
		defer func() { seen[c.key] = true }()
		return c.relaxed || seen[c.key]
	})
	mip := &model.Model{Constant: p.Totals.Constant}
	mip.RowLower, mip.RowUpper = m.baseBounds(nil)
	var byCol model.Sparse
	for j := int(p.FirstMasterVar); j < p.Totals.NumCols(); j++ {
		mip.AddColumn(p.Totals.Cost[j], p.Totals.ColLower[j], p.Totals.ColUpper[j], p.Totals.Integer[j])
		byCol.Append(p.ByCol.Line(j))
	}
	for _, c := range columns {
		class := p.Classes[c.class]
		if c.ray {
			mip.AddColumn(c.cost, 0, math.Inf(1), false)
		} else {
			mip.AddColumn(c.cost, 0, float64(len(class.Blocks)), slices.Contains(class.Model.Integer, true))
		}
		byCol.Append(c.entries(m.countRow(c.class), nil, nil))
	}
	mip.Matrix = byCol.Transpose(m.base)
	limited, stop := work.WithTimeout(ctx, time.Duration(100+20*pass)*(s.pace.lp+s.pace.heuristic))
	defer stop()
	offer := func(values []float64) {
		var support []weighted
		for k, value := range values[m.masterVars:] {
			if value > tolerance.Fractional || value > 0 && columns[k].ray {
				support = append(support, weighted{columns[k], value})
			}
		}
		s.offerMix(support, values[:m.masterVars])
	}
	watch := func(_, bound float64) {
		if !math.IsNaN(bound) && bound >= s.threshold() {
			stop()
		}
		s.Pause()
	}
	result, err := s.Picker.General.Solve(limited, mip, solver.Options{Gap: s.Ledger.Gap(), Improved: offer, Progress: watch})
	if result.Values != nil && result.Status != solver.Unbounded {
		offer(result.Values)
	}
	return err
}
