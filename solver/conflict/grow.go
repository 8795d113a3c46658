package conflict

import (
	"context"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// grow solves for a few rows, adds rows that the solution breaks, and repeats.
// It returns Infeasible once the rows conflict, and Feasible if none is broken.
func (f *finder) grow(ctx context.Context, integrality bool) (solver.Status, error) {
	m := *f.model
	if !integrality {
		m.Integer = make([]bool, m.NumCols())
	}
	point, chosen, count := make([]float64, m.NumCols()), make([]bool, m.NumRows()), 0
	for j := range point {
		lower, upper := m.ColLower[j], m.ColUpper[j]
		if m.Integer[j] {
			lower, upper = tolerance.WholeRange(lower, upper)
		}
		point[j] = min(max(0, lower), upper)
	}
	for ctx.Err() == nil {
		var broken []int32
		for _, violation := range m.Violations(point) {
			if violation.Kind == model.RowViolation && !chosen[violation.Index] {
				broken = append(broken, int32(violation.Index))
			}
		}
		if len(broken) == 0 {
			return solver.Feasible, nil
		}
		count += f.choose(chosen, broken, max(count, 32))
		set := f.withAllBounds(marked(chosen), integrality)
		p := set.part()
		result, err := f.solver.Solve(ctx, p.Model, solver.Options{})
		if result.Status == solver.Infeasible {
			f.best, f.nodeLimit = set, max(f.nodeLimit, 4*result.Nodes)
		}
		if err != nil || result.Values == nil {
			return result.Status, err
		}
		for k, j := range p.columns {
			point[j] = result.Values[k]
		}
	}
	return solver.Unknown, nil
}

// choose marks up to quota more rows and returns how many: the broken ones and
// then their neighbours, so that the set doubles even along a chain of rows.
func (f *finder) choose(chosen []bool, broken []int32, quota int) int {
	added := slices.Clone(broken[:min(len(broken), quota)])
	for _, i := range added {
		chosen[i] = true
	}
	passed, seen := make([]bool, len(chosen)), make([]bool, f.model.NumCols())
	count := len(added)
	for next := 0; next < len(added) && count < quota; next++ {
		cols, _ := f.model.Matrix.Line(int(added[next]))
		for _, j := range cols {
			if seen[j] {
				continue
			}
			seen[j] = true
			rows, _ := f.byColumn.Line(int(j))
			for _, i := range rows {
				if passed[i] || count == quota {
					continue
				}
				if passed[i], added = true, append(added, i); !chosen[i] {
					chosen[i] = true
					count++
				}
			}
		}
	}
	return count
}
