package numerics

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// largestBound keeps a scaled bound well short of where solvers take it as infinite.
const largestBound = 1e15

// powerOfTwo returns the greatest that is at most value.
func powerOfTwo(value float64) float64 { return math.Ldexp(1, min(max(math.Ilogb(value), -300), 300)) }

func factorAt(factors []float64, k int) float64 {
	if factors == nil {
		return 1
	}
	return factors[k]
}

// mostFactor returns how much a pair of limits may grow. One that is huge already is loose, and may become infinite.
func mostFactor(lower, upper float64) float64 {
	return max(largestBound/max(lower, -upper, math.SmallestNonzeroFloat64), 1)
}

// scaleColumns changes the units of the columns whose values are far from
// ordinary. Large values shrink no more than they must, as the guess may be too high.
func (c *Conditioned) scaleColumns() {
	const small, large, shrunk = 1.0 / 32, 1 << 14, 1 << 10
	m := c.Model
	unit := slices.Repeat([]float64{1}, m.NumCols())
	for j, typical := range c.typical {
		if typical < small {
			unit[j] = powerOfTwo(max(typical, 1/mostFactor(m.ColLower[j], m.ColUpper[j])))
		} else if typical > large {
			unit[j] = powerOfTwo(typical / shrunk)
		}
	}
	for _, p := range m.Products {
		unit[p.Column] = unit[p.Left] * unit[p.Right]
	}
	if !slices.ContainsFunc(unit, func(unit float64) bool { return unit != 1 }) {
		return
	}
	c.unit, c.Model, c.typical = unit, withUnits(*m, unit), convert(c.typical, unit, over)
}

// withUnits returns m with its columns in other units, which may be nil.
func withUnits(m model.Model, unit []float64) *model.Model {
	if unit == nil {
		return &m
	}
	m.ColLower, m.ColUpper, m.Cost = convert(m.ColLower, unit, over), convert(m.ColUpper, unit, over), convert(m.Cost, unit, product)
	m.Matrix.Value = slices.Clone(m.Matrix.Value)
	for k, j := range m.Matrix.Index {
		m.Matrix.Value[k] *= unit[j]
	}
	return &m
}

func (c *Conditioned) convertRepairs() {
	if c.unit == nil && c.origin == nil {
		return
	}
	m := *c.Model
	m.Repairs = slices.Clone(m.Repairs)
	for k, stage := range m.Repairs {
		m.Repairs[k] = scaledStage{stage, c}
	}
	c.Model = &m
}

// scaledStage lets a repair stage work in the original's units.
type scaledStage struct {
	model.Stage
	c *Conditioned
}

func (s scaledStage) Build(ctx context.Context, point []float64) (*model.Model, func(solution, point []float64) error, error) {
	stage, apply, err := s.Stage.Build(ctx, s.c.ToOriginal(point))
	return stage, func(solution, point []float64) error {
		original := s.c.ToOriginal(point)
		err := apply(solution, original)
		copy(point, s.c.ToModel(original))
		return err
	}, err
}

// scaleRows lifts the rows that any point would satisfy within a tolerance, and
// lowers those that rounding error alone would break.
func (c *Conditioned) scaleRows() {
	for i := range c.Model.NumRows() {
		if factor := rowFactor(c.Model, i, c.typical); factor != 1 {
			if c.rowFactor == nil {
				c.rowFactor = slices.Repeat([]float64{1}, c.Model.NumRows())
			}
			c.rowFactor[i] = factor
		}
	}
	if c.rowFactor != nil {
		c.Model = withRowsTimes(*c.Model, c.rowFactor)
	}
}

// withRowsTimes returns m with each row multiplied by its factor. The factors may be nil.
func withRowsTimes(m model.Model, factors []float64) *model.Model {
	if factors == nil {
		return &m
	}
	m.RowLower, m.RowUpper, m.Matrix.Value = convert(m.RowLower, factors, product), convert(m.RowUpper, factors, product), slices.Clone(m.Matrix.Value)
	for i, factor := range factors {
		_, coefs := m.Matrix.Line(i)
		for k := range coefs {
			coefs[k] *= factor
		}
	}
	return &m
}

func rowFactor(m *model.Model, i int, typical []float64) float64 {
	const small, large, largestCoefficient = 1.0 / 32, 1 << 10, 1e9
	cols, coefs := m.Matrix.Line(i)
	if len(cols) == 0 {
		if missed := max(m.RowLower[i], -m.RowUpper[i]); missed > tolerance.Feasibility && missed < small {
			return powerOfTwo(2 / missed)
		}
		return 1
	}
	// Continuous columns set the scale, since a big M beside them must not.
	smallest, largest := sizeRange(coefs)
	leading := 0.0
	for k, j := range cols {
		if !m.Integer[j] && m.ColLower[j] < m.ColUpper[j] {
			leading = max(leading, math.Abs(coefs[k])*min(typical[j], 1))
		}
	}
	switch _, coef, step := namedSum(m, i); {
	case leading == 0 && largest < small:
		return powerOfTwo(min(2/largest, mostFactor(m.RowLower[i], m.RowUpper[i])))
	case leading == 0:
	case leading < small:
		return powerOfTwo(max(min(2/leading, largestCoefficient/largest, mostFactor(m.RowLower[i], m.RowUpper[i])), 1))
	case step > large && coef > 1 && coef < small*step:
		// HiGHS's presolve loses optima where such a sum is in the millions.
		return powerOfTwo(max(large/step, 1/coef))
	case smallest > large:
		return powerOfTwo(large / smallest)
	}
	return 1
}

// scaleCosts lifts the smallest costs that count above a solver's tolerance on
// reduced costs, as far as the largest allow, and lowers costs that are all huge.
func (c *Conditioned) scaleCosts() {
	const (
		leastLargest, leastSmallest, mostLargest = 0.1, 1e-3, 1e8
		// negligible is the share of the greatest effect on the objective that is rounding error.
		negligible = 1e-11
	)
	m := *c.Model
	effect := func(j int) float64 {
		return math.Abs(m.Cost[j]) * min(m.ColUpper[j]-m.ColLower[j], 1e3*factorAt(c.typical, j))
	}
	greatest, smallest, largest := 0.0, math.Inf(1), 0.0
	for j, cost := range m.Cost {
		if cost != 0 {
			if size := math.Abs(cost); size > largest && effect(j) > 0 {
				largest = size
			}
			if size := math.Abs(cost); size < smallest {
				smallest = size
			}
		}
	}
	if smallest < leastSmallest {
		for j := range m.Cost {
			greatest = max(greatest, effect(j))
		}
		smallest = largest
		for j, cost := range m.Cost {
			if effect(j) > negligible*greatest {
				smallest = min(smallest, math.Abs(cost))
			}
		}
	}
	c.CostFactor = 1
	switch {
	case largest == 0:
	case largest < leastLargest || smallest < leastSmallest:
		c.CostFactor = powerOfTwo(max(min(max(2/largest, 20*leastSmallest/smallest), mostLargest/largest), 1))
	case largest > mostLargest:
		c.CostFactor = powerOfTwo(min(max(mostLargest/largest, 2/smallest), 1))
	}
	if c.CostFactor != 1 {
		m.Cost, m.Constant, c.Model = times(m.Cost, c.CostFactor), m.Constant*c.CostFactor, &m
	}
}
