package benders

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// rounder rounds points of the master so that they keep its own rows.
type rounder struct {
	base     *model.Model
	columns  model.Sparse
	integers []int32
	// loosening is the side to which each column loosens the subproblem.
	loosening []float64
	// tried holds the points that have been evaluated.
	tried map[string]bool
}

func newRounder(p *problem, base *model.Model) *rounder {
	return &rounder{base, base.Matrix.Transpose(base.NumCols()), p.integers, p.loosening(), map[string]bool{}}
}

// round returns x with whole numbers in its integer columns, or nil. A column
// goes to its loosening side if it has come at least the threshold of the way,
// unless that must break a row. The columns nearest that side go first.
func (r *rounder) round(x []float64, threshold float64) []float64 {
	low, high := slices.Clone(x), slices.Clone(x)
	var order []int32
	for _, k := range r.integers {
		if low[k], high[k] = math.Floor(x[k]+tolerance.Fractional), math.Ceil(x[k]-tolerance.Fractional); low[k] < high[k] {
			order = append(order, k)
		}
	}
	least, most := make([]float64, r.base.NumRows()), make([]float64, r.base.NumRows())
	for i := range least {
		cols, coefs := r.base.Matrix.Line(i)
		for k, j := range cols {
			least[i], most[i] = least[i]+subproblems.LeastTerm(coefs[k], low[j], high[j]), most[i]-subproblems.LeastTerm(-coefs[k], low[j], high[j])
		}
		if least[i] > r.base.RowUpper[i]+tolerance.Feasibility || most[i] < r.base.RowLower[i]-tolerance.Feasibility {
			return nil
		}
	}
	progress := func(k int32) float64 {
		if r.loosening[k] < 0 {
			return math.Ceil(x[k]) - x[k]
		}
		return x[k] - math.Floor(x[k])
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(progress(b), progress(a)) })
	for _, k := range order {
		up := (progress(k) >= threshold) == (r.loosening[k] >= 0)
		if !r.fix(k, up, least, most) {
			if up = !up; !r.fix(k, up, least, most) {
				return nil
			}
		}
		if up {
			low[k] = high[k]
		}
	}
	return low
}

// fix narrows the rows' least and most activities for rounding a column, if they can then still hold.
func (r *rounder) fix(col int32, up bool, least, most []float64) bool {
	rows, coefs := r.columns.Line(int(col))
	for k, i := range rows {
		rises, size := up == (coefs[k] > 0), math.Abs(coefs[k])
		if rises && least[i]+size > r.base.RowUpper[i]+tolerance.Feasibility || !rises && most[i]-size < r.base.RowLower[i]-tolerance.Feasibility {
			return false
		}
	}
	for k, i := range rows {
		if up == (coefs[k] > 0) {
			least[i] += math.Abs(coefs[k])
		} else {
			most[i] -= math.Abs(coefs[k])
		}
	}
	return true
}

// round looks for a solution near a fractional point of the master, unless the
// run has evaluated its allowance of rounded points.
func (r *run) round(ctx context.Context, x []float64, allowance int) error {
	const mostTried = 1 << 16
	for _, threshold := range []float64{0.5, 0} {
		if r.how.NoRounding || len(r.rounder.tried) >= min(allowance, mostTried) {
			break
		}
		point := r.rounder.round(x, threshold)
		name := ""
		if point != nil {
			name = key(point, r.problem.integers)
		}
		if name == "" || r.rounder.tried[name] || r.master.estimateAt(point).bound >= r.cutoff() {
			continue
		}
		r.rounder.tried[name] = true
		relaxed, err := r.evaluate(ctx, point)
		if err == nil && r.problem.integerParts() && relaxed.cost < r.cutoff() && r.affordsExact() {
			_, err = r.solveAt(ctx, point, relaxed, false)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
