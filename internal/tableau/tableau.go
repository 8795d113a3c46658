// Package tableau solves a small LP again and again by the dual simplex method
// on a dense tableau. On LPs of a few dozen rows that takes microseconds, where
// a general solver spends far longer on setting up.
//
// The tableau's arithmetic is not trusted. Each answer is proven by package
// duality, and an LP whose answer cannot be goes to a general solver.
package tableau

import (
	"context"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// LP is a minimising LP whose bounds and rows may be edited, as in a [solver.Session].
//
// Its variables are the columns, followed by the activity of each row. As many
// as there are columns are nonbasic, and the table gives the others in terms of them.
type LP struct {
	cost         []float64
	rows         rows
	lower, upper []float64
	fallback     solver.Solver
	prover       duality.Prover

	table    [][]float64
	basic    []basic
	nonbasic []nonbasic
	// reduced gives the objective in terms of the nonbasic variables.
	reduced []float64

	values, duals, residual []float64
	entering                []candidate
	nonzero                 []int32
}

type row struct {
	cols  []int32
	coefs []float64
}

type rows []row

func (r *rows) Line(i int) ([]int32, []float64) { return (*r)[i].cols, (*r)[i].coefs }

type basic struct {
	variable int
	value    float64
}

type nonbasic struct {
	variable int
	// lower and upper are the variable's bounds, or stand-ins for missing ones.
	value, lower, upper float64
}

// New returns the relaxation of m, which must minimise and have no constant.
// With no fallback, an LP that fails the check has the status Unknown.
func New(m *model.Model, fallback solver.Solver) *LP {
	n := m.NumCols()
	lp := &LP{
		cost: m.Cost, lower: slices.Clone(m.ColLower), upper: slices.Clone(m.ColUpper), fallback: fallback,
		nonbasic: make([]nonbasic, n), reduced: make([]float64, n), residual: make([]float64, n),
	}
	lp.Tolerate(duality.Loosening(m))
	lp.reset()
	lp.AddRows(m.RowLower, m.RowUpper, &m.Matrix)
	return lp
}

// reset goes back to the basis of all rows, which clears any rounding error.
func (lp *LP) reset() {
	copy(lp.reduced, lp.cost)
	for j := range lp.nonbasic {
		lp.nonbasic[j] = nonbasic{variable: j}
	}
	for i, r := range lp.rows {
		lp.basic[i] = basic{variable: len(lp.cost) + i}
		clear(lp.table[i])
		for k, j := range r.cols {
			lp.table[i][j] = r.coefs[k]
		}
	}
}

// SetCosts replaces the costs, and keeps the slice.
func (lp *LP) SetCosts(cost []float64) {
	lp.cost = cost
	for c, v := range lp.nonbasic {
		if lp.reduced[c] = 0; v.variable < len(cost) {
			lp.reduced[c] = cost[v.variable]
		}
	}
	for r, v := range lp.basic {
		if v.variable < len(cost) && cost[v.variable] != 0 {
			addMultiple(lp.reduced, cost[v.variable], lp.table[r])
		}
	}
}

// SetColBounds changes the bounds of some columns.
func (lp *LP) SetColBounds(cols []int32, lower, upper []float64) {
	for k, j := range cols {
		lp.lower[j], lp.upper[j] = lower[k], upper[k]
	}
}

// AddRows appends one row per line of entries, which it keeps.
func (lp *LP) AddRows(lower, upper []float64, entries *model.Sparse) {
	n := len(lp.cost)
	dense, lines := make([]float64, n), make([]float64, n*len(lower))
	old := lp.basic
	for i := range lower {
		cols, coefs := entries.Line(i)
		for k, j := range cols {
			dense[j] = coefs[k]
		}
		line := lines[i*n : (i+1)*n]
		for c, v := range lp.nonbasic {
			if v.variable < n {
				line[c] = dense[v.variable]
			}
		}
		for r, v := range old {
			if v.variable < n && dense[v.variable] != 0 {
				addMultiple(line, dense[v.variable], lp.table[r])
			}
		}
		clear(dense)
		lp.basic = append(lp.basic, basic{variable: n + len(lp.rows)})
		lp.rows, lp.table = append(lp.rows, row{cols, coefs}), append(lp.table, line)
	}
	lp.lower, lp.upper = append(lp.lower, lower...), append(lp.upper, upper...)
}

// DeleteRows removes rows, given in rising order; later rows move up. The basis
// stays optimal if their duals were 0.
func (lp *LP) DeleteRows(rows []int32) {
	const gone = -1
	n := len(lp.cost)
	renamed := make([]int, len(lp.lower))
	for _, i := range rows {
		renamed[n+int(i)] = gone
	}
	intact := true
	for c, v := range lp.nonbasic {
		if renamed[v.variable] == gone {
			intact = intact && lp.makeBasic(c, func(variable int) bool { return renamed[variable] != gone })
		}
	}
	count := 0
	for v := range renamed {
		if renamed[v] != gone {
			renamed[v], lp.lower[count], lp.upper[count] = count, lp.lower[v], lp.upper[v]
			if v >= n {
				lp.rows[count-n] = lp.rows[v-n]
			}
			count++
		}
	}
	kept := 0
	for r, v := range lp.basic {
		if renamed[v.variable] != gone {
			lp.basic[kept].variable, lp.table[kept] = renamed[v.variable], lp.table[r]
			kept++
		}
	}
	for c := range lp.nonbasic {
		lp.nonbasic[c].variable = renamed[lp.nonbasic[c].variable]
	}
	lp.lower, lp.upper = lp.lower[:count], lp.upper[:count]
	lp.rows, lp.basic, lp.table = lp.rows[:count-n], lp.basic[:count-n], lp.table[:count-n]
	if !intact {
		lp.reset()
	}
}

// Solve ignores the options. The result's slices hold until the next call.
func (lp *LP) Solve(ctx context.Context, _ solver.Options) (solver.Result, error) {
	return lp.prover.Tolerantly(lp.view(), func() (solver.Result, error) { return lp.solveEither(ctx) })
}

func (lp *LP) solveEither(ctx context.Context) (solver.Result, error) {
	// The second try starts from a clean table.
	for range 2 {
		if result, ok := lp.solve(ctx); ok {
			return result, nil
		}
		lp.reset()
	}
	if lp.fallback == nil {
		return solver.NoSolution(solver.Unknown), nil
	}
	general := duality.General{Solver: lp.fallback}
	defer general.Close()
	return general.Solve(ctx, lp.view(), lp.Prices())
}

func (lp *LP) solve(ctx context.Context) (solver.Result, bool) {
	switch end, r := lp.iterate(ctx); end {
	case solver.Optimal:
		return lp.checkOptimum()
	case solver.Infeasible:
		if lp.provesInfeasible(r) {
			return lp.prover.Refuted(), true
		}
	}
	return solver.NoSolution(solver.Unknown), ctx.Err() != nil
}

// Close does nothing: an LP holds only memory.
func (lp *LP) Close() {}
