package colgen

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/solver"
)

// peek guesses the LP's value after one more decision, with no new columns and no propagation.
// The master stays in its node, with its last solution.
func (m *master) peek(ctx context.Context, step *decision, cutoff float64) float64 {
	var changed []int32
	var lower, upper, wasLower, wasUpper []float64
	change := func(v int, low, high float64) {
		changed, lower, upper = append(changed, int32(v)), append(lower, low), append(upper, high)
		wasLower, wasUpper = append(wasLower, m.lp.Lower[v]), append(wasUpper, m.lp.Upper[v])
	}
	for _, l := range step.limits {
		if v := int(l.total - m.p.FirstMasterVar); v >= 0 {
			change(v, max(l.lower, m.lp.Lower[v]), min(l.upper, m.lp.Upper[v]))
		}
	}
	class, breaks := m.barredBy(step)
	for k, v := range m.vars {
		if v.column != nil && v.class == class && !v.barred && !v.ray && breaks(v.column) {
			change(m.masterVars+k, 0, 0)
		}
	}
	m.lp.SetColBounds(changed, lower, upper)
	defer m.lp.SetColBounds(changed, wasLower, wasUpper)
	if step.row != nil && breaks == nil {
		held := m.heldRows()
		m.holdRows(append(slices.Clip(held), step.row))
		defer m.holdRows(held)
	}
	const pivots = 40
	if !m.lp.Retired() {
		return m.constant + m.lp.Peek(pivots, cutoff-m.constant)
	}
	if result, err := m.lp.Solve(ctx, solver.Options{}); err == nil && result.Status == solver.Optimal {
		return m.constant + result.Objective
	}
	return math.Inf(-1)
}

// barredBy returns the class whose columns a branching decision may bar, or -1, and a test for those.
func (m *master) barredBy(step *decision) (class int, breaks func(*column) bool) {
	switch {
	case step.pair != nil:
		return step.pair.class, func(c *column) bool {
			first, second := c.value(step.pair.cols[0]), c.value(step.pair.cols[1])
			return step.pair.together && first != second || !step.pair.together && first > 0 && second > 0
		}
	case step.row != nil && step.row.region != nil && step.row.upper == 0:
		return step.row.region.class, func(c *column) bool { return passes(c, step.row.region.tests) }
	case step.row != nil || step.limits[0].total >= m.p.FirstMasterVar:
		return -1, nil
	}
	l := step.limits[0]
	class = m.p.ClassOf(l.total)
	return class, func(c *column) bool {
		value := c.value(l.total - m.p.Classes[class].From)
		return value < l.lower || value > l.upper
	}
}

func (m *master) heldRows() (rows []*row) {
	for _, e := range m.extra {
		if e.held {
			rows = append(rows, e.row)
		}
	}
	return rows
}
