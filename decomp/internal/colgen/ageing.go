package colgen

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// review ages the columns after a solve, and takes out the oldest once the LP has
// many. It also deletes the freed rows. The solution stays that of the LP.
func (m *master) review() {
	const leastKept, keptPerRow = 30, 2
	columns := 0
	for k := range m.vars {
		if v := &m.vars[k]; v.column != nil {
			if v.idle, columns = v.idle+1, columns+1; m.values[m.masterVars+k] > 0 {
				v.idle = 0
			}
		}
	}
	gone := make([]bool, len(m.vars))
	if kept := leastKept + keptPerRow*len(m.lower); columns > 2*kept {
		for _, k := range m.leastUseful(columns - kept) {
			gone[k] = true
		}
	}
	const mostFreed = 8
	var freed []int32
	for k, e := range m.extra {
		if !e.held {
			freed = append(freed, int32(m.base+k))
		}
	}
	if len(freed) > mostFreed {
		for k, v := range m.vars {
			gone[k] = gone[k] || v.mends != nil && slices.Contains(m.extra, extraRow{v.mends, false})
		}
		m.lp.DeleteRows(freed)
		m.lower, m.upper, m.duals = without(m.lower, freed), without(m.upper, freed), without(m.duals, freed)
		m.extra = slices.DeleteFunc(m.extra, func(e extraRow) bool { return !e.held })
	}
	m.deleteVariables(gone)
}

// leastUseful returns up to count columns, none of them in the basis.
func (m *master) leastUseful(count int) []int {
	type rated struct {
		at        int
		staleness float64
	}
	var all []rated
	for k, v := range m.vars {
		if v.column == nil || v.idle == 0 || len(v.cols) == 0 {
			continue
		}
		if cost := math.Abs(m.reducedCost(v.column, m.duals)); cost > tolerance.Margin(tolerance.Objective, v.cost) {
			if v.barred {
				cost = math.Inf(1)
			}
			all = append(all, rated{k, cost * math.Sqrt(float64(v.idle))})
		}
	}
	slices.SortFunc(all, func(a, b rated) int { return cmp.Compare(b.staleness, a.staleness) })
	worst := make([]int, min(count, len(all)))
	for k := range worst {
		worst[k] = all[k].at
	}
	return worst
}

func (m *master) deleteVariables(gone []bool) {
	var deleted []int32
	kept := m.vars[:0]
	for k, v := range m.vars {
		if !gone[k] {
			kept = append(kept, v)
			continue
		}
		if deleted = append(deleted, int32(m.masterVars+k)); v.column != nil {
			delete(m.known, v.key)
		}
	}
	if len(deleted) > 0 {
		m.lp.DeleteCols(deleted)
		m.vars, m.values = kept, without(m.values, deleted)
	}
}

// without removes the entries at some rising positions, in place.
func without(values []float64, positions []int32) []float64 {
	kept := values[:0]
	for at, value := range values {
		if len(positions) > 0 && int(positions[0]) == at {
			positions = positions[1:]
		} else {
			kept = append(kept, value)
		}
	}
	return kept
}

// nearBasis returns up to count admitted columns of least reduced cost, for a child node to start from.
func (m *master) nearBasis(count int) []*column {
	var all []weighted
	for k, v := range m.vars[:len(m.values)-m.masterVars] {
		if v.column != nil && !v.barred {
			all = append(all, weighted{v.column, m.reducedCost(v.column, m.duals) - m.values[m.masterVars+k]})
		}
	}
	slices.SortFunc(all, func(a, b weighted) int { return cmp.Compare(a.weight, b.weight) })
	columns := make([]*column, min(count, len(all)))
	for k := range columns {
		columns[k] = all[k].column
	}
	return columns
}
