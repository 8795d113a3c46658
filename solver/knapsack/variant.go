package knapsack

import (
	"math"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

const (
	// maxUnits is the largest weight, in units of its row, that counts as whole.
	maxUnits = 1e7
	// maxSpan keeps the steps of an integer column exact.
	maxSpan = 1 << 50
	// farthestStart limits how far from its values a column may start, since the loads and the profits then cancel.
	farthestStart = 1e6
)

// variant is a block with its setup column fixed. Each column starts at the
// bound where it takes least room, and items move it away from there.
type variant struct {
	constants presolve.Constants
	columns   []column
	// Whole items may use all of a row's capacity. Divisible ones leave its give, which is the row's tolerance.
	capacity, give []float64
	// weights has one entry per row for each column, per unit that it moves.
	weights []float64
	// whole says that there is one row, whose weights and capacity are whole
	// numbers, and that no item can be divided.
	whole bool
	// sparse says that the rows are more than a few, and mostly zeros.
	sparse bool
}

type column struct {
	index           int32
	integer, binary bool
	// The column is start + direction·t, with t from 0 to span.
	start, direction, span float64
	lower                  float64
}

func (v *variant) weightsOf(at int32) []float64 {
	rows := int32(len(v.capacity))
	return v.weights[at*rows : (at+1)*rows]
}

// newVariant returns nil if b is no knapsack.
func newVariant(b *presolve.Block) *variant {
	if len(b.Rows) > maxRows {
		return nil
	}
	v := &variant{constants: b.Constants(), capacity: make([]float64, max(len(b.Rows), 1)), give: make([]float64, max(len(b.Rows), 1))}
	position := make([]int32, len(b.Lower))
	for j := range int32(len(b.Lower)) {
		if !b.Fixed(j) {
			position[j] = int32(len(v.columns))
			v.columns = append(v.columns, column{
				index: j, integer: b.Integer[j], binary: b.Binary(j),
				start: b.Lower[j], span: b.Upper[j] - b.Lower[j], lower: b.Lower[j],
			})
		}
	}
	v.weights = make([]float64, len(v.columns)*len(v.capacity))
	nonzeros := 0
	for r, i := range b.Rows {
		row := b.Row(i)
		v.give[r] = b.Give(i)
		if nonzeros += len(row.Cols); !v.addRow(b, r, row, position) {
			return nil
		}
	}
	v.sparse = len(b.Rows) > maxSparseRows && 2*nonzeros < len(v.weights)
	v.whole = len(v.capacity) == 1
	for r := range v.capacity {
		v.whole = v.makeWhole(r) && v.whole
	}
	for at := range v.columns {
		if !v.limitSpan(int32(at)) {
			return nil
		}
	}
	return v
}

func (v *variant) addRow(b *presolve.Block, r int, row presolve.Row, position []int32) bool {
	sign, room := 1.0, row.Upper
	if math.IsInf(room, 1) {
		sign, room = -1, -row.Lower
	} else if !math.IsInf(row.Lower, -1) {
		return false
	}
	magnitude := math.Abs(room)
	for k, j := range row.Cols {
		c, a := &v.columns[position[j]], sign*row.Coefs[k]
		if c.direction*a < 0 {
			return false
		}
		if c.direction = math.Copysign(1, a); a < 0 {
			c.start = b.Upper[j]
		}
		room -= a * c.start
		magnitude += math.Abs(a * c.start)
		v.weightsOf(position[j])[r] = math.Abs(a)
	}
	v.give[r] += presolve.Roundoff(magnitude)
	v.capacity[r] = room + v.give[r]
	return !math.IsInf(magnitude, 0)
}

// makeWhole divides a row over integer columns by the greatest common divisor
// of its weights, and rounds its capacity down. It reports whether it could.
func (v *variant) makeWhole(r int) bool {
	heaviest := 0.0
	for at, c := range v.columns {
		if !c.integer {
			return false
		}
		heaviest = max(heaviest, v.weightsOf(int32(at))[r])
	}
	if heaviest == 0 {
		return true
	}
	unit := heaviest
	for at := range v.columns {
		rest := v.weightsOf(int32(at))[r]
		for rest > heaviest/maxUnits {
			unit, rest = rest, math.Abs(math.Remainder(unit, rest))
		}
		unit = heaviest / math.Round(heaviest/unit) // sheds the error of the remainders
	}
	for at := range v.columns {
		units := v.weightsOf(int32(at))[r] / unit
		if math.Abs(units-math.Round(units)) > presolve.Roundoff(units)/2 {
			return false
		}
	}
	for at := range v.columns {
		weights := v.weightsOf(int32(at))
		weights[r] = math.Round(weights[r] / unit)
	}
	v.capacity[r], v.give[r] = math.Floor(v.capacity[r]/unit), 0
	return true
}

// limitSpan bounds a column by the rows, if it needs that, and reports whether its range suits a knapsack.
func (v *variant) limitSpan(at int32) bool {
	c := &v.columns[at]
	if c.direction == 0 {
		c.direction = 1
	}
	if c.span > 1 && (c.direction > 0 || c.lower != 0) {
		for r, weight := range v.weightsOf(at) {
			room := v.capacity[r]
			if !c.integer {
				room -= v.give[r]
			}
			if weight > 0 {
				c.span = min(c.span, max(room, 0)/weight)
			}
		}
		if c.integer {
			c.span = math.Floor(c.span)
		}
	}
	return c.span < maxSpan && !math.IsInf(c.start, 0) && min(c.span, math.Abs(c.start)) <= farthestStart
}

// narrow makes v the part of another variant that lies in a box, and reports whether there is any.
func (v *variant) narrow(own *variant, box bounds.Box) bool {
	columns, capacity := append(v.columns[:0], own.columns...), append(v.capacity[:0], own.capacity...)
	*v = *own
	v.columns, v.capacity = columns, capacity
	for at := range columns {
		c := &columns[at]
		if !c.integer {
			continue
		}
		lower, upper := tolerance.WholeRange(box.Lower[c.index], box.Upper[c.index])
		least, most := max(0, lower-c.start), min(c.span, upper-c.start)
		if c.direction < 0 {
			least, most = max(0, c.start-upper), min(c.span, c.start-lower)
		}
		if least > most {
			return false
		}
		c.start, c.span, c.lower = c.start+c.direction*least, most-least, max(c.lower, lower)
		for r := 0; least > 0 && r < len(capacity); r++ {
			capacity[r] -= least * v.weightsOf(int32(at))[r]
		}
	}
	return v.constants.Within(box.Lower, box.Upper)
}
