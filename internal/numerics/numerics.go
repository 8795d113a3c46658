// Package numerics puts a model into a form on which a solver's absolute
// tolerances mean what they should: big-M coefficients no larger than the rows
// need, origins and units in which values, coefficients and costs are of ordinary
// size, and rows of integers that mean exactly what the model's check accepts.
// A model that has that form already is left as it is.
package numerics

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

// Conditioned is a model in good form. It has the original's columns and rows,
// and the same solutions in other units. All factors are powers of two, so
// nothing is lost on the way there and back.
type Conditioned struct {
	// Model shares with Original whatever is unchanged.
	Model, Original *model.Model
	// Leaks lists the rows whose M is still too large.
	Leaks []Leak
	// Odd says that the original has very large or very small numbers.
	Odd bool
	// CostFactor times the original objective is Model's.
	CostFactor float64

	// unit is the original size of 1 in each column, and rowFactor what each
	// row was multiplied by. They are nil if all are 1.
	unit, rowFactor []float64
	// origin is the original value of 0 in each column; nil if all are 0.
	origin []float64
	// typical is the size of a value of each column of Model; nil if all are about 1.
	typical []float64
}

// Condition tightens m's big-M rows, moves far origins, and scales its columns, rows and costs.
// Integer columns keep their units.
func Condition(m *model.Model) *Conditioned { return condition(m, true) }

// ConditionRows is [Condition] with every column left in its own units.
func ConditionRows(m *model.Model) *Conditioned { return condition(m, false) }

// ConditionCosts is [Condition] for the costs alone.
func ConditionCosts(m *model.Model) *Conditioned {
	c := &Conditioned{Model: m, Original: m}
	c.scaleCosts()
	return c
}

func condition(m *model.Model, columns bool) *Conditioned {
	c := &Conditioned{Model: tolerate(m), Original: m}
	if c.Odd = !ordinary(m); c.Odd {
		box := impliedBox(c.Model, math.Inf(1))
		if c.shiftOrigins(box); c.origin != nil {
			// A shifted limit shows the rounding error that it had, and what the rows imply is sharper near 0.
			c.Model = tolerate(c.Model)
			box = impliedBox(c.Model, math.Inf(1))
		}
		c.Model = tighten(c.Model, box, false)
		c.typical = typicalValues(c.Model, box)
		if columns {
			c.scaleColumns()
		}
		// An idle row's M is arbitrary, so it must wait until the units are known.
		c.Model = tighten(c.Model, bounds.Box{Lower: c.inUnits(box.Lower), Upper: c.inUnits(box.Upper)}, true)
		c.scaleRows()
		c.convertOpen()
		c.Leaks = c.findLeaks(c.Model)
		c.convertRepairs()
	}
	c.scaleCosts()
	return c
}

// tolerate gives m the room that the model's check leaves for rounded data.
func tolerate(m *model.Model) *model.Model {
	for _, values := range [][]float64{m.Matrix.Value, m.RowLower, m.RowUpper, m.ColLower, m.ColUpper} {
		for _, value := range values {
			if value != math.Floor(value) {
				return Widen(unround(m))
			}
		}
	}
	return m
}

// ordinary reports whether m's rows and bounds leave no reason to look closer.
func ordinary(m *model.Model) bool {
	const least, most, mostBound, widest = 1e-2, 1e5, 1e6, 1e3
	odd := func(bound, least, most float64) bool {
		size := math.Abs(bound)
		return size != 0 && size < least || size > most && size <= math.MaxFloat64
	}
	for j, integer := range m.Integer {
		if m.ColLower[j] >= farOffset || m.ColUpper[j] <= -farOffset || !integer && (odd(m.ColLower[j], least, mostBound) || odd(m.ColUpper[j], least, mostBound)) {
			return false
		}
	}
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		if len(coefs) == 0 {
			if m.RowLower[i] > 0 || m.RowUpper[i] < 0 {
				return false
			}
			continue
		}
		small, large := sizeRange(coefs)
		if small < least || large > most || large > widest*small {
			return false
		}
		if odd(m.RowLower[i], least*max(large, 1), mostBound*small) || odd(m.RowUpper[i], least*max(large, 1), mostBound*small) {
			// The limits of a row of integers that cannot reach them say nothing.
			below, above := bounds.Box{Lower: m.ColLower, Upper: m.ColUpper}.Span(cols, coefs).Binds(m.RowLower[i], m.RowUpper[i])
			if below || above || slices.ContainsFunc(cols, func(j int32) bool { return !m.Integer[j] }) {
				return false
			}
		}
	}
	return m.Open == nil
}

// sizeRange returns the least and the greatest absolute value.
func sizeRange(values []float64) (small, large float64) {
	small = math.MaxFloat64
	for _, value := range values {
		size := math.Abs(value)
		if size < small {
			small = size
		}
		if size > large {
			large = size
		}
	}
	return small, large
}

// Sense returns the sign that turns m's objective into one to minimise.
func Sense(m *model.Model) float64 {
	if m.Maximize {
		return -1
	}
	return 1
}

// ScalesColumns reports whether some column has other units than the original's.
func (c *Conditioned) ScalesColumns() bool { return c.unit != nil }

// ToModel returns a point of the original as one of Model. Nil stays nil.
func (c *Conditioned) ToModel(point []float64) []float64 {
	return c.inUnits(convert(point, c.origin, difference))
}

func (c *Conditioned) inUnits(values []float64) []float64 { return convert(values, c.unit, over) }

// ToOriginal returns a point of Model as one of the original. Nil stays nil.
func (c *Conditioned) ToOriginal(point []float64) []float64 {
	return convert(convert(point, c.unit, product), c.origin, func(value, origin float64) float64 { return value + origin })
}

func difference(value, origin float64) float64 { return value - origin }

func over(value, factor float64) float64 { return value / factor }

func product(value, factor float64) float64 { return value * factor }

// DualsToModel returns the original's duals as Model's. Nil stays nil.
func (c *Conditioned) DualsToModel(duals []float64) []float64 {
	return convert(times(duals, c.CostFactor), c.rowFactor, over)
}

// DualsToOriginal returns Model's duals as the original's. Nil stays nil.
func (c *Conditioned) DualsToOriginal(duals []float64) []float64 {
	return convert(times(duals, 1/c.CostFactor), c.rowFactor, product)
}

// Accepts reports whether a feasible point of Model passes the original's check too.
func (c *Conditioned) Accepts(point []float64) bool {
	return c.Model == c.Original || c.Original.Feasible(c.ToOriginal(point))
}

func convert(values, factors []float64, by func(value, factor float64) float64) []float64 {
	if values == nil || factors == nil {
		return values
	}
	converted := make([]float64, len(values))
	for k, value := range values {
		converted[k] = by(value, factors[k])
	}
	return converted
}

func times(values []float64, factor float64) []float64 {
	if factor == 1 {
		return values
	}
	return convert(values, values, func(value, _ float64) float64 { return value * factor })
}
