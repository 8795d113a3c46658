package benders

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// mostIdle is the number of solves for which a cut may be slack before it leaves the master.
const mostIdle = 5

// poolNonzeros caps the cuts that are kept aside.
const poolNonzeros = 200000

// master is the master problem: its own columns and rows, then one column per
// group for that group's cost, and the cuts.
type master struct {
	session solver.Session
	base    *model.Model
	// width counts the master's own columns.
	width  int
	bounds box
	floors []float64
	// blind marks the groups of whose cost nothing is known yet. Their column is held at 0.
	blind []bool
	// cuts are the rows after those of base; the first few are pinned there.
	cuts   []*cut
	pinned int
	// pool holds cuts that have left, oldest first.
	pool []*cut
}

// estimate is a solution of the master.
type estimate struct {
	// bound is +Inf if the master is infeasible, and -Inf while a group is blind.
	bound float64
	// x has the master's own columns, and costs those of the groups.
	x, costs []float64
	duals    []float64
}

func newMaster(p *problem, backEnd solver.Solver, floors []float64, integer bool) (*master, error) {
	base := p.Submodel(p.master().Cols, p.master().Rows)
	base.Variables, base.Constraints = nil, nil
	m := &master{base: base, width: base.NumCols(), bounds: p.masterBox(), floors: floors, blind: make([]bool, len(floors))}
	if !integer {
		clear(base.Integer)
	}
	for group, floor := range floors {
		if m.blind[group] = math.IsInf(floor, 0); m.blind[group] {
			base.AddColumn(1, 0, 0, false)
		} else {
			base.AddColumn(1, floor, math.Inf(1), false)
		}
	}
	var err error
	m.session, err = solver.Open(backEnd, base)
	return m, err
}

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
	if err = checkLP(ctx, result, err, m.base.NumRows()+len(m.cuts)); err != nil {
		return estimate{}, err
	}
	return m.read(result, result.Objective)
}

func (m *master) read(result solver.Result, bound float64) (estimate, error) {
	switch result.Status {
	case solver.Infeasible:
		return estimate{bound: math.Inf(1)}, nil
	case solver.Unbounded:
		return estimate{}, errUnboundedMaster
	}
	values := slices.Clone(result.Values)
	e := estimate{bound: bound, x: values[:m.width], costs: values[m.width:], duals: result.Duals}
	for k, value := range e.x {
		e.x[k] = min(max(value, m.bounds.lower[k]), m.bounds.upper[k])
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
	value := c.at(e.x)
	excess, noise := value, feasibility
	if c.owner != feasibilityCut {
		excess, noise = value-e.costs[c.owner], feasibility+1e-10*math.Abs(value)
	}
	if excess <= noise {
		return 0
	}
	return excess
}

// addBroken adds the cuts that the estimate breaks, and returns their number.
func (m *master) addBroken(cuts []*cut, e estimate) int {
	var broken []*cut
	for _, c := range cuts {
		if e.excess(c) > 0 {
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
		row.reset()
		for k, j := range c.cols {
			row.add(j, -c.coefs[k])
		}
		if c.owner != feasibilityCut {
			col := int32(m.width + c.owner)
			row.add(col, 1)
			if m.blind[c.owner] {
				m.blind[c.owner] = false
				m.session.SetColBounds([]int32{col}, []float64{math.Inf(-1)}, []float64{math.Inf(1)})
			}
		}
		rows.Append(row.cols, row.coefs)
		lower[at], c.idle = c.constant, 0
	}
	m.session.AddRows(lower, slices.Repeat([]float64{math.Inf(1)}, len(cuts)), &rows)
	m.cuts = append(m.cuts, cuts...)
}

// pin keeps every cut that the master has now in it for good.
func (m *master) pin() { m.pinned = len(m.cuts) }

// age counts one more solve for the cuts that have no dual in the estimate.
func (m *master) age(e estimate) {
	for k, c := range m.cuts {
		if c.idle++; e.duals[m.base.NumRows()+k] != 0 {
			c.idle = 0
		}
	}
}

// retire moves the cuts that have been idle for long into the pool.
func (m *master) retire() {
	var rows []int32
	kept := m.cuts[:m.pinned]
	for k, c := range m.cuts[m.pinned:] {
		if c.idle > mostIdle {
			rows, m.pool = append(rows, int32(m.base.NumRows()+m.pinned+k)), append(m.pool, c)
		} else {
			kept = append(kept, c)
		}
	}
	if m.cuts = kept; rows != nil {
		m.session.DeleteRows(rows)
	}
	size := 0
	for k, c := range slices.Backward(m.pool) {
		if size += len(c.cols) + 1; size > poolNonzeros {
			m.pool = slices.Delete(m.pool, 0, k)
			break
		}
	}
}

// recall brings back from the pool the cut of each group that the estimate
// breaks the most, and the broken feasibility cuts. It reports whether there were any.
func (m *master) recall(e estimate) bool {
	type choice struct {
		at     int
		excess float64
	}
	best := make([]choice, len(m.floors))
	for at, c := range m.pool {
		switch excess := e.excess(c); {
		case excess == 0:
		case c.owner == feasibilityCut:
			best = append(best, choice{at, excess})
		case excess > best[c.owner].excess:
			best[c.owner] = choice{at, excess}
		}
	}
	slices.SortFunc(best, func(a, b choice) int { return cmp.Compare(a.at, b.at) })
	var cuts []*cut
	for _, chosen := range best {
		if chosen.excess > 0 {
			cuts, m.pool[chosen.at] = append(cuts, m.pool[chosen.at]), nil
		}
	}
	m.pool = slices.DeleteFunc(m.pool, func(c *cut) bool { return c == nil })
	m.add(cuts)
	return cuts != nil
}

// reducedCosts returns those of the master's own columns. No cut may have been
// added or retired since the estimate was made.
func (m *master) reducedCosts(e estimate) []float64 {
	reduced := slices.Clone(m.base.Cost[:m.width])
	for i, dual := range e.duals {
		if dual == 0 {
			continue
		}
		var cols []int32
		var coefs []float64
		if i < m.base.NumRows() {
			cols, coefs = m.base.Matrix.Line(i)
		} else {
			c := m.cuts[i-m.base.NumRows()]
			cols, coefs, dual = c.cols, c.coefs, -dual
		}
		for k, j := range cols {
			reduced[j] -= dual * coefs[k]
		}
	}
	return reduced
}
