package benders

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// mostIdle is the number of solves for which a cut may be slack and stay in the master.
const mostIdle = 1

// master is the master problem: its own columns and rows, then one column per
// group for that group's cost, and the cuts.
type master struct {
	session *simplex.Backed
	base    *model.Model
	// width counts the master's own columns.
	width  int
	bounds box
	floors []float64
	// leeways says how far a solution may miss each of the master's own rows.
	leeways []float64
	// blind marks the groups of whose cost nothing is known yet. Their column is held at 0.
	blind []bool
	// cuts are the rows after those of base; the first few are pinned there.
	cuts   []*cut
	pinned int
	// stepped and largestCost are those of the problem.
	stepped     bool
	largestCost float64
	// cutoff is the bound at which a solve may stop.
	cutoff float64
}

// estimate is a solution of the master.
type estimate struct {
	// bound is +Inf if the master is infeasible, and -Inf while a group is blind.
	bound float64
	// x has the master's own columns, and costs those of the groups.
	x, costs []float64
	duals    []float64
	// slopes says how fast the bound surely rises as each of x leaves its bound.
	slopes []float64
}

func newMaster(p *problem, how method, floors []float64) *master {
	base := p.Submodel(p.master().Cols, p.master().Rows)
	base.Variables, base.Constraints = nil, nil
	m := &master{
		base: base, width: base.NumCols(), bounds: p.masterBox(), floors: floors,
		stepped: p.stepped, largestCost: p.largestCost(), cutoff: math.Inf(1),
		blind: make([]bool, len(floors)),
	}
	for i := range base.NumRows() {
		m.leeways = append(m.leeways, duality.RowLeeway(base, i))
	}
	for group, floor := range floors {
		if m.blind[group] = math.IsInf(floor, 0); m.blind[group] {
			base.AddColumn(1, 0, 0, false)
		} else {
			base.AddColumn(1, floor, math.Inf(1), false)
		}
	}
	m.session = simplex.Back(simplex.Of(base), how.Solver, how.general)
	m.session.Tolerate(m.loosen)
	return m
}

// loosen is the master's [duality.Loosener].
func (m *master) loosen(lower, upper []float64) {
	// The groups' costs are no columns of the model, and stay as they are.
	n := m.base.NumCols()
	duality.Loosen(lower, upper, m.base.Integer[:m.width], nil)
	duality.Loosen(lower[n:], upper[n:], nil, m.leeways)
	for k, c := range m.cuts {
		lower[n+m.base.NumRows()+k] -= c.Leeway
	}
}

func (m *master) hasBlind() bool { return slices.Contains(m.blind, true) }

// restrict sets the bounds of the master's own columns.
func (m *master) restrict(to box) {
	var cols []int32
	for k := range m.width {
		if to.lower[k] != m.bounds.lower[k] || to.upper[k] != m.bounds.upper[k] {
			cols = append(cols, int32(k))
			m.bounds.lower[k], m.bounds.upper[k] = to.lower[k], to.upper[k]
		}
	}
	if cols != nil {
		m.session.SetColBounds(cols, gather(to.lower, cols), gather(to.upper, cols))
	}
}

// solveLP solves the master's relaxation. It returns errUnboundedMaster if that has no optimum.
func (m *master) solveLP(ctx context.Context) (estimate, error) {
	result, err := m.session.Solve(ctx, solver.Options{Relax: true})
	if result.Status == solver.Infeasible && !math.IsInf(result.Bound, 1) {
		if result.Bound = m.tolerant(result.Bound); result.Bound < m.cutoff {
			m.stopAt(math.Inf(1))
			result, err = m.session.Solve(ctx, solver.Options{Relax: true})
		}
	}
	if err = checkSolved(ctx, result, err); err != nil {
		return estimate{}, err
	}
	if result.Status == solver.Optimal {
		result.Bound = m.tolerant(result.Bound)
		for k, c := range m.cuts {
			if result.Duals[m.base.NumRows()+k] != 0 {
				c.idle = 0
			}
		}
	}
	e, err := m.read(result)
	if e.x != nil {
		prices := m.session.Prices()
		e.slopes = make([]float64, m.width)
		for k := range e.slopes {
			e.slopes[k] = prices.Slope(k)
		}
	}
	return e, err
}

// tolerant returns the last solve's bound, less what a solution can gain from the tolerance where that counts.
func (m *master) tolerant(bound float64) float64 {
	if loose := m.session.LooseBound(); m.stepped || duality.Matters(bound-loose, bound, m.largestCost) {
		return loose
	}
	return bound
}

func (m *master) read(result solver.Result) (estimate, error) {
	switch result.Status {
	case solver.Infeasible:
		if result.Bound >= m.cutoff {
			return estimate{bound: result.Bound}, nil
		}
		return estimate{bound: math.Inf(1)}, nil
	case solver.Unbounded:
		return estimate{}, errUnboundedMaster
	}
	values := slices.Clone(result.Values)
	e := estimate{bound: result.Bound, x: values[:m.width], costs: values[m.width:], duals: slices.Clone(result.Duals)}
	for k, value := range e.x {
		// A continuous column that is farther out leans on the tolerance, and a cut may need that.
		if inside := min(max(value, m.bounds.lower[k]), m.bounds.upper[k]); m.base.Integer[k] || math.Abs(inside-value) <= 10*tolerance.Precise || !tolerance.Within(value, inside, inside) {
			e.x[k] = inside
		}
	}
	for group, blind := range m.blind {
		if blind {
			e.bound, e.costs[group] = math.Inf(-1), math.Inf(-1)
		}
	}
	return e, nil
}

// excess returns by how much the estimate breaks a cut, or 0 if that is within rounding error.
func (e estimate) excess(c *cut) float64 {
	value := c.At(e.x)
	excess, noise := value, leastExcess
	if c.owner != feasibilityCut {
		excess, noise = value-e.costs[c.owner], leastExcess+tolerance.Objective/10*math.Abs(value)
	}
	if excess <= noise {
		return 0
	}
	return excess
}

// addBroken adds the cuts that any of the estimates breaks, and returns their number.
func (m *master) addBroken(cuts []*cut, estimates ...estimate) int {
	var broken []*cut
	for _, c := range cuts {
		if slices.ContainsFunc(estimates, func(e estimate) bool { return e.excess(c) > 0 }) {
			broken = append(broken, c)
		}
	}
	m.add(broken)
	return len(broken)
}

func (m *master) add(cuts []*cut) {
	if len(cuts) == 0 {
		return
	}
	var rows model.Sparse
	var row terms
	lower := make([]float64, len(cuts))
	for at, c := range cuts {
		for group := c.owner; group <= c.owner+c.further; group++ {
			if group != feasibilityCut && m.blind[group] {
				m.blind[group] = false
				m.session.SetColBounds([]int32{int32(m.width + group)}, []float64{math.Inf(-1)}, []float64{math.Inf(1)})
			}
		}
		m.rowOf(c, &row)
		rows.Append(row.cols, row.coefs)
		lower[at], c.idle, c.active = c.Constant, 0, true
	}
	m.session.AddRows(lower, slices.Repeat([]float64{math.Inf(1)}, len(cuts)), &rows)
	m.cuts = append(m.cuts, cuts...)
}

// rowOf fills row with the terms of the cut, whose lower bound is then its constant.
func (m *master) rowOf(c *cut, row *terms) {
	row.reset()
	for k, j := range c.Cols {
		row.add(j, -c.Coefs[k])
	}
	for group := c.owner; group != feasibilityCut && group <= c.owner+c.further; group++ {
		row.add(int32(m.width+group), 1)
	}
}

// binding returns the cuts that have a dual in the estimate.
func (m *master) binding(e estimate) []*cut {
	var cuts []*cut
	for k, dual := range e.duals[m.base.NumRows():] {
		if dual != 0 {
			cuts = append(cuts, m.cuts[k])
		}
	}
	return cuts
}

// restore brings cuts back into the master.
func (m *master) restore(cuts []*cut) {
	m.add(slices.DeleteFunc(slices.Clone(cuts), func(c *cut) bool { return c.active }))
}

// pin keeps every cut that the master has now in it for good.
func (m *master) pin() { m.pinned = len(m.cuts) }

// age counts one more solve for the cuts that have no dual in the estimate. Later cuts keep their age.
func (m *master) age(e estimate) {
	for k, c := range m.cuts[:min(len(m.cuts), len(e.duals)-m.base.NumRows())] {
		if c.idle++; e.duals[m.base.NumRows()+k] != 0 {
			c.idle = 0
		}
	}
}

// refresh counts the optimality cuts that the estimate lies on as binding, with or without a dual.
func (m *master) refresh(e estimate) {
	for _, c := range m.cuts {
		if c.owner == feasibilityCut || c.idle == 0 {
			continue
		}
		slack := -c.At(e.x)
		for _, cost := range e.costs[c.owner : c.owner+c.further+1] {
			slack += cost
		}
		if slack <= leastExcess {
			c.idle = 0
		}
	}
}

// crowded returns the number of cuts past which most must be slack.
func (m *master) crowded() int { return 2 * m.base.NumCols() }

// retire removes the cuts that have been idle for long.
func (m *master) retire() { m.retireAfter(mostIdle) }

func (m *master) retireAfter(solves int) { m.keep(func(c *cut) bool { return c.idle <= solves }) }

// keep removes the cuts that are neither pinned nor wanted.
func (m *master) keep(wanted func(*cut) bool) {
	var rows []int32
	kept := m.cuts[:m.pinned]
	for k, c := range m.cuts[m.pinned:] {
		if c.active = wanted(c); c.active {
			kept = append(kept, c)
		} else {
			rows = append(rows, int32(m.base.NumRows()+m.pinned+k))
		}
	}
	if m.cuts = kept; rows != nil {
		m.session.DeleteRows(rows)
	}
}

// estimateAt returns the least costs at x that the known cuts allow. Their sum is the bound.
func (m *master) estimateAt(x []float64) estimate {
	e := estimate{x: x, costs: slices.Clone(m.floors)}
	for _, c := range m.cuts {
		if value := c.At(x); c.owner != feasibilityCut && c.further == 0 {
			e.costs[c.owner] = max(e.costs[c.owner], value)
		} else if c.owner == feasibilityCut && value > leastExcess+c.Leeway {
			e.bound = math.Inf(1)
			return e
		}
	}
	for k, value := range x {
		e.bound += m.base.Cost[k] * value
	}
	for _, cost := range e.costs {
		e.bound += cost
	}
	return e
}
