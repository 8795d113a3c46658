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

// Spacing says how far apart the values lie that some columns can add to the objective. Those of several blocks add up.
type Spacing struct {
	// The values are Fixed plus multiples of Divisor / 10^Digits, unless they are Uneven.
	Fixed   float64
	Divisor int64
	Digits  int
	Uneven  bool
	// Continuous says that a column is, and is not fixed.
	Continuous bool
}

// SpacingOf returns that of m's columns, whose costs have been multiplied by a factor. Fixed keeps that factor.
func SpacingOf(m *model.Model, costFactor float64) Spacing {
	const mostDigits = 3
	for digits := range mostDigits + 1 {
		if divisor, ok := commonDivisor(m, math.Pow10(digits)/costFactor); ok {
			s := Spacing{Divisor: divisor, Digits: digits}
			for j, cost := range m.Cost {
				if m.ColLower[j] != m.ColUpper[j] {
					s.Continuous = s.Continuous || !m.Integer[j]
				} else if cost != 0 {
					s.Fixed += cost * m.ColLower[j]
				}
			}
			return s
		}
	}
	return Spacing{Uneven: true}
}

// Add takes in the spacing of other columns.
func (s *Spacing) Add(other Spacing) {
	// No divisor is above 1e15, so three more digits fit.
	for ; s.Digits < other.Digits; s.Digits++ {
		s.Divisor *= 10
	}
	for ; other.Digits < s.Digits; other.Digits++ {
		other.Divisor *= 10
	}
	for rest := other.Divisor; rest != 0; {
		s.Divisor, rest = rest, s.Divisor%rest
	}
	s.Fixed, s.Uneven, s.Continuous = s.Fixed+other.Fixed, s.Uneven || other.Uneven, s.Continuous || other.Continuous
}

func (s Spacing) grid(constant, sign, costFactor float64) grid {
	if s.Uneven {
		return grid{}
	}
	g := grid{sign * (constant + s.Fixed), float64(s.Divisor) / math.Pow10(s.Digits) * costFactor, tolerance.Integrality}
	if s.Continuous {
		// A solution may then miss rows that an LP's bound holds exactly, and so gain their prices
		// times the tolerance. mostPrices is the sum of those prices, in steps, that is allowed for.
		const mostPrices = 1e4
		g.allowance = mostPrices * tolerance.Feasibility
	}
	return g
}

func objectiveGrid(m *model.Model, sign, costFactor float64) grid {
	return SpacingOf(m, costFactor).grid(m.Constant, sign, costFactor)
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
