package ledger

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// grid is the set of values that the objective can take: origin plus multiples
// of step, or any value when step is 0.
type grid struct {
	origin, step float64
	// allowance is the share of a step by which a bound may pass a solution.
	allowance float64
}

func objectiveGrid(m *model.Model, sign, costFactor float64) grid {
	for _, scale := range []float64{1, 10, 100, 1000} {
		if divisor, ok := commonDivisor(m, scale/costFactor); ok {
			origin := m.Constant
			for j, cost := range m.Cost {
				if cost != 0 && m.ColLower[j] == m.ColUpper[j] {
					origin += cost * m.ColLower[j]
				}
			}
			return grid{sign * origin, float64(divisor) / scale * costFactor, allowance(m)}
		}
	}
	return grid{}
}

// allowance is wider if m has a continuous column. A solution may then miss rows
// that an LP's bound holds exactly, and so gain their prices times the tolerance.
func allowance(m *model.Model) float64 {
	// mostPrices is the sum of those prices, in steps, that is allowed for.
	const mostPrices = 1e4
	for j, integer := range m.Integer {
		if !integer && m.ColLower[j] != m.ColUpper[j] {
			return mostPrices * tolerance.Feasibility
		}
	}
	return tolerance.Integrality
}

// commonDivisor returns the greatest common divisor of the scaled costs, if
// they are all whole and fall on integer columns. Fixed columns do not count.
func commonDivisor(m *model.Model, scale float64) (int64, bool) {
	divisor := int64(0)
	for j, cost := range m.Cost {
		if cost == 0 || m.ColLower[j] == m.ColUpper[j] {
			continue
		}
		scaled := math.Abs(cost * scale)
		whole := math.RoundToEven(scaled)
		if !m.Integer[j] || scaled > 1e15 || math.Abs(scaled-whole) > tolerance.Rounding/10*scaled {
			return 0, false
		}
		for rest := int64(whole); rest != 0 && divisor != 1; {
			divisor, rest = rest, divisor%rest
		}
	}
	return divisor, true
}

// noise is how far the tolerance and floating-point error may have pushed a bound above its true value.
func (g grid) noise(value float64) float64 {
	return min(g.allowance*g.step+tolerance.Objective*math.Abs(value), g.step/4)
}

func (g grid) up(bound float64) float64 {
	if g.step == 0 || math.IsInf(bound, 0) {
		return bound
	}
	return g.origin + g.step*math.Ceil((bound-g.noise(bound)-g.origin)/g.step)
}

func (g grid) threshold(target float64) float64 {
	switch {
	case math.IsInf(target, 0):
		return target
	case g.step == 0:
		return target - tolerance.Margin(tolerance.Closed, target)
	}
	return g.up(target) - g.step + 2*g.noise(target)
}
