package colgen

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// clip sets to 0 each dual whose sign its row does not allow.
func (m *master) clip(duals []float64) {
	for i, dual := range duals {
		if dual > 0 && math.IsInf(m.lower[i], -1) || dual < 0 && math.IsInf(m.upper[i], 1) {
			duals[i] = 0
		}
	}
}

func (m *master) reducedCost(c *column, duals []float64) float64 {
	cost := m.costOf(c)
	if !c.ray {
		cost -= duals[m.countRow(c.class)]
	}
	for e, i := range c.rows {
		cost -= duals[i] * c.loads[e]
	}
	for k, e := range m.extra {
		if dual := duals[m.base+k]; dual != 0 {
			cost -= dual * e.coef(m.p, c)
		}
	}
	return cost
}

// dualValue returns the Lagrangean function at some duals, but for what the blocks add.
func (m *master) dualValue(duals []float64) float64 {
	value := m.costWeight() * m.constant
	for i, dual := range duals {
		if dual > 0 {
			value += dual * m.lower[i]
		} else if dual < 0 {
			value += dual * m.upper[i]
		}
	}
	for j := m.p.FirstMasterVar; int(j) < m.p.Totals.NumCols(); j++ {
		cost, size := m.pricedCost(j, duals)
		at := m.totals.Lower[j]
		if cost < 0 {
			at = m.totals.Upper[j]
		}
		// What the LP's tolerance leaves of a reduced cost of 0 must not meet an infinite bound.
		if cost != 0 && (!math.IsInf(at, 0) || math.Abs(cost) > tolerance.Precise*size) {
			value += cost * at
		}
	}
	return value
}

// pricedCost returns the reduced cost of a master variable, and the size of its terms.
func (m *master) pricedCost(j int32, duals []float64) (cost, size float64) {
	cost = m.costWeight() * m.p.Totals.Cost[j]
	size = math.Abs(cost)
	rows, coefs := m.p.ByCol.Line(int(j))
	for e, i := range rows {
		cost, size = cost-duals[i]*coefs[e], size+math.Abs(duals[i]*coefs[e])
	}
	for k, e := range m.extra {
		cost -= duals[m.base+k] * lookUp(e.cols, e.coefs, j)
	}
	return cost, size
}
