package model

import (
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// Condition is all of Parts, or one of them if Any, or else Form ≤ 0 if it is a Comparison.
type Condition struct {
	Comparison, Any bool
	Form            Linear
	Parts           []Condition
}

func (m *Model) holds(c *Condition, point []float64) bool {
	if c.Comparison {
		return m.atMostZero(c.Form, point)
	}
	for k := range c.Parts {
		if m.holds(&c.Parts[k], point) == c.Any {
			return c.Any
		}
	}
	return !c.Any
}

// Definition gives an added column its value from earlier columns. That is
// Args[0] where If holds and else Args[1]; or Curve at Args[0]; or, with neither,
// the greatest of Args, or the least.
type Definition struct {
	Column int32
	Least  bool
	Args   []Linear
	If     *Condition
	Curve  *Curve
}

func (m *Model) defined(d *Definition, point []float64) float64 {
	arg := func(k int) float64 {
		value, _ := m.valueOf(d.Args[k], point)
		return value
	}
	switch {
	case d.Curve != nil:
		return d.Curve.At(arg(0))
	case d.If != nil && !m.holds(d.If, point):
		return arg(1)
	case d.If != nil:
		return arg(0)
	}
	value := arg(0)
	for k := 1; k < len(d.Args); k++ {
		if other := arg(k); other < value == d.Least {
			value = other
		}
	}
	return value
}

// Complete gives each added column the value that it stands for, which its rows
// may only bound. A point whose own columns keep the model as written is then feasible.
func (m *Model) Complete(point []float64) {
	var definitions []Definition
	if m.Logic != nil {
		definitions = m.Logic.Definitions
	}
	for products := m.Products; len(products)+len(definitions) > 0; {
		if len(definitions) == 0 || len(products) > 0 && products[0].Column < definitions[0].Column {
			p := products[0]
			point[p.Column], products = point[p.Left]*point[p.Right], products[1:]
		} else {
			d := &definitions[0]
			point[d.Column], definitions = m.defined(d, point)+0, definitions[1:]
		}
	}
}

// Completed returns a copy of a point made [Model.Complete], if the model has
// logic and that copy is feasible and no worse; and otherwise the point itself.
func (m *Model) Completed(point []float64) []float64 {
	completed, _ := m.completion(point)
	return completed
}

// Follows reports whether the added columns of a point can do without their values, as [Model.Completed] gives ones as good.
func (m *Model) Follows(point []float64) bool {
	_, follows := m.completion(point)
	return follows
}

func (m *Model) completion(point []float64) ([]float64, bool) {
	if m.Logic == nil || point == nil {
		return point, false
	}
	completed := slices.Clone(point)
	m.Complete(completed)
	loss := m.Objective(completed) - m.Objective(point)
	if m.Maximize {
		loss = -loss
	}
	if loss <= tolerance.Margin(tolerance.Objective, m.Objective(point)) && m.Feasible(completed) {
		return completed, true
	}
	return point, false
}

// Curve is a continuous piecewise-linear function. It has one slope more than breakpoints.
type Curve struct {
	Breakpoints, Slopes []float64
	// Zero is an argument at which the value is 0.
	Zero float64
}

// At returns the curve's value.
func (c *Curve) At(x float64) (value float64) {
	for k, slope := range c.Slopes {
		from, to := c.Zero, x
		if k > 0 {
			from, to = max(from, c.Breakpoints[k-1]), max(to, c.Breakpoints[k-1])
		}
		if k < len(c.Breakpoints) {
			from, to = min(from, c.Breakpoints[k]), min(to, c.Breakpoints[k])
		}
		if slope != 0 && from != to {
			value += float64(slope * (to - from))
		}
	}
	return value
}
