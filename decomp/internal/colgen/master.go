package colgen

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/colgen/aggregate"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// errLP says that the restricted master has no optimum, which only its numbers or a master variable with no bound can cause.
var errLP = errors.New("the restricted master has no optimum")

// The penalty on artificials grows by steps, until that would swamp the costs.
const penaltyGrowth, mostRaises = 8, 12

// master is the restricted master LP. Its rows are the linking rows, one for each
// class's count, and the extra ones. Its variables are the master variables, then vars.
type master struct {
	p  *aggregate.Problem
	lp *simplex.Backed
	// base is the number of rows before the extra ones, and masterVars that of the variables before vars.
	base, masterVars int
	extra            []extraRow
	lower, upper     []float64
	vars             []variable
	known            map[uint64]bool

	*restriction
	// constant includes the cost of the taken columns.
	constant float64
	// penalty is the cost of an artificial variable. In the search for a Farkas proof, nothing else has one.
	penalty float64
	farkas  bool

	// objective, values and duals are those of the last solve.
	objective     float64
	values, duals []float64
}

type extraRow struct {
	*row
	// held is false for a row that the node does not have. It is free until it can be deleted with no loss of the basis.
	held bool
}

// variable is a column, or else an artificial that lets a row be broken.
type variable struct {
	*column
	// mends is an artificial's row, if that is an extra one.
	mends *row
	// barred holds it at 0.
	barred bool
	// idle counts the reviews at which it has been of no use.
	idle int
}

func newMaster(p *aggregate.Problem, s solver.Solver, penalty float64) *master {
	totals, first := p.Totals, p.FirstMasterVar
	m := &master{p: p, base: totals.NumRows() + len(p.Classes), masterVars: totals.NumCols() - int(first), known: map[uint64]bool{}, penalty: penalty}
	m.lower, m.upper = m.baseBounds(nil)
	lp := &model.Model{RowLower: m.lower, RowUpper: m.upper}
	var byCol model.Sparse
	for j := int(first); j < totals.NumCols(); j++ {
		lp.AddColumn(totals.Cost[j], totals.ColLower[j], totals.ColUpper[j], false)
		byCol.Append(p.ByCol.Line(j))
	}
	for i := range int32(m.base) {
		upper := m.upper[i]
		if int(i) >= totals.NumRows() {
			upper = math.Inf(1) // Using too many blocks would make a column of negative cost a ray.
		}
		for _, sign := range artificialSigns(m.lower[i], upper) {
			lp.AddColumn(penalty, 0, math.Inf(1), false)
			byCol.Append([]int32{i}, []float64{sign})
			m.vars = append(m.vars, variable{})
		}
	}
	lp.Matrix = byCol.Transpose(m.base)
	m.lp = simplex.Back(simplex.Of(lp), s, false)
	return m
}

func artificialSigns(lower, upper float64) (signs []float64) {
	if !math.IsInf(lower, -1) {
		signs = append(signs, 1)
	}
	if !math.IsInf(upper, 1) {
		signs = append(signs, -1)
	}
	return signs
}

func (m *master) countRow(class int) int { return m.p.Totals.NumRows() + class }

func (m *master) baseBounds(taken []*column) (lower, upper []float64) {
	lower, upper = slices.Clone(m.p.Totals.RowLower), slices.Clone(m.p.Totals.RowUpper)
	for i, trimmed := range m.p.Trimmed {
		if trimmed {
			// That keeps its dual from going negative, which saves many rounds.
			upper[i] = math.Inf(1)
		}
	}
	for _, c := range m.p.Classes {
		lower, upper = append(lower, float64(len(c.Blocks))), append(upper, float64(len(c.Blocks)))
	}
	for _, c := range taken {
		lower[m.countRow(c.class)]--
		upper[m.countRow(c.class)]--
		for e, i := range c.rows {
			lower[i] -= c.loads[e]
			upper[i] -= c.loads[e]
		}
	}
	return lower, upper
}

// impose makes the LP that of a restriction with some cuts.
func (m *master) impose(r *restriction, cuts []*row) {
	m.restriction, m.constant = r, m.p.Totals.Constant
	for _, c := range r.taken {
		m.constant += c.cost
	}
	m.holdRows(slices.Concat(r.rows, cuts))
	var changed []int32
	var lower, upper []float64
	for j := range int32(m.masterVars) {
		total := m.p.FirstMasterVar + j
		if m.p.Totals.Integer[total] {
			changed, lower, upper = append(changed, j), append(lower, r.totals.Lower[total]), append(upper, r.totals.Upper[total])
		}
	}
	for k := range m.vars {
		if v := &m.vars[k]; v.column != nil && v.barred == r.admits(m.p, v.column) {
			v.barred = !v.barred
			changed, lower, upper = append(changed, int32(m.masterVars+k)), append(lower, 0), append(upper, m.most(*v))
		}
	}
	m.lp.SetColBounds(changed, lower, upper)
}

// most returns a column's upper bound. It never binds, but lets the dual simplex method start anywhere.
func (m *master) most(v variable) float64 {
	if v.barred {
		return 0
	} else if v.ray {
		return math.Inf(1)
	}
	return float64(len(m.p.Classes[v.class].Blocks) + 1)
}

// holdRows enforces the given extra rows, and frees the others.
func (m *master) holdRows(rows []*row) {
	for k := range m.extra {
		m.extra[k].held = false
	}
	for _, r := range rows {
		if at := slices.IndexFunc(m.extra, func(e extraRow) bool { return e.row == r }); at >= 0 {
			m.extra[at].held = true
		} else {
			m.addRow(r)
		}
	}
	lower, upper := m.baseBounds(m.taken)
	for _, e := range m.extra {
		low, high := math.Inf(-1), math.Inf(1)
		if e.held {
			low, high = e.lower, e.upper
			for _, c := range m.taken {
				low, high = low-e.coef(m.p, c), high-e.coef(m.p, c)
			}
		}
		lower, upper = append(lower, low), append(upper, high)
	}
	var changed []int32
	var lows, highs []float64
	for i := range lower {
		if lower[i] != m.lower[i] || upper[i] != m.upper[i] {
			changed, lows, highs = append(changed, int32(i)), append(lows, lower[i]), append(highs, upper[i])
		}
	}
	m.lp.SetRowBounds(changed, lows, highs)
	m.lower, m.upper = lower, upper
}

func (m *master) addRow(r *row) {
	var index []int32
	var value []float64
	for k, j := range r.cols {
		if j >= m.p.FirstMasterVar {
			index, value = append(index, j-m.p.FirstMasterVar), append(value, r.coefs[k])
		}
	}
	for k, v := range m.vars {
		if v.column != nil {
			if coef := r.coef(m.p, v.column); coef != 0 {
				index, value = append(index, int32(m.masterVars+k)), append(value, coef)
			}
		}
	}
	var entries model.Sparse
	entries.Append(index, value)
	m.lp.AddRows([]float64{r.lower}, []float64{r.upper}, &entries)
	for _, sign := range artificialSigns(r.lower, r.upper) {
		var entry model.Sparse
		entry.Append([]int32{int32(len(m.lower))}, []float64{sign})
		m.vars = append(m.vars, variable{mends: r})
		m.lp.AddCols([]float64{m.costOf(nil)}, []float64{0}, []float64{math.Inf(1)}, &entry)
	}
	m.extra, m.lower, m.upper = append(m.extra, extraRow{r, true}), append(m.lower, r.lower), append(m.upper, r.upper)
}

// add puts in those of the columns that are new and that the restriction admits, and returns their number.
func (m *master) add(columns []*column) int {
	var cost, upper []float64
	var entries model.Sparse
	var index []int32
	var value []float64
	for _, c := range columns {
		if m.known[c.key] || !m.admits(m.p, c) {
			continue
		}
		index, value = c.entries(m.countRow(c.class), index[:0], value[:0])
		for k, e := range m.extra {
			if coef := e.coef(m.p, c); coef != 0 {
				index, value = append(index, int32(m.base+k)), append(value, coef)
			}
		}
		entries.Append(index, value)
		m.known[c.key], m.vars, cost = true, append(m.vars, variable{column: c}), append(cost, m.costOf(c))
		upper = append(upper, m.most(variable{column: c}))
	}
	if len(cost) > 0 {
		m.lp.AddCols(cost, make([]float64, len(cost)), upper, &entries)
	}
	return len(cost)
}

// costOf returns the cost of a column, or of an artificial.
func (m *master) costOf(c *column) float64 {
	switch {
	case c == nil && m.farkas:
		return 1
	case c == nil:
		return m.penalty
	}
	return m.costWeight() * c.cost
}

// costWeight is 0 in the search for a Farkas proof, and otherwise 1.
func (m *master) costWeight() float64 {
	if m.farkas {
		return 0
	}
	return 1
}

func (m *master) setCosts(penalty float64, farkas bool) {
	if penalty == m.penalty && farkas == m.farkas {
		return
	}
	m.penalty, m.farkas = penalty, farkas
	cost := make([]float64, 0, m.masterVars+len(m.vars))
	for _, c := range m.p.Totals.Cost[m.p.FirstMasterVar:] {
		cost = append(cost, m.costWeight()*c)
	}
	for _, v := range m.vars {
		cost = append(cost, m.costOf(v.column))
	}
	m.lp.SetCosts(cost)
}

func (m *master) solve(ctx context.Context) error {
	if !m.lp.Retired() {
		m.lp.Descend(ctx)
	}
	result, err := m.lp.Solve(ctx, solver.Options{})
	// A master variable with no bound may gain more from breaking a row than that costs.
	for raises := 0; result.Status == solver.Unbounded && raises < mostRaises; raises++ {
		m.setCosts(penaltyGrowth*m.penalty, m.farkas)
		result, err = m.lp.Solve(ctx, solver.Options{})
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil || result.Status != solver.Optimal || len(result.Duals) != len(m.lower):
		return errLP
	}
	m.objective, m.values, m.duals = result.Objective+m.costWeight()*m.constant, append(m.values[:0], result.Values...), append(m.duals[:0], result.Duals...)
	m.clip(m.duals)
	return nil
}

// feasible reports whether the last solution uses no artificial.
func (m *master) feasible() bool {
	for k, v := range m.vars {
		if v.column == nil && m.values[m.masterVars+k] > tolerance.Feasibility {
			return false
		}
	}
	return true
}

// support returns the solutions that the last solve has used.
func (m *master) support() []weighted { return m.used(false) }

func (m *master) used(rays bool) (used []weighted) {
	for k, value := range m.values[m.masterVars:] {
		if c := m.vars[k].column; c != nil && c.ray == rays && value > tolerance.Precise {
			used = append(used, weighted{c, value})
		}
	}
	return used
}
