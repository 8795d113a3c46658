package numerics

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Values from farOffset on, within narrowShare of each other, are an offset and a small
// range. From clockOffset on, which Unix times have passed, they are so whatever their range.
const farOffset, clockOffset, narrowShare = 1 << 20, 1 << 29, 0.01

// shiftOrigins measures from a nearby origin each column that the box keeps far from 0.
// Columns with like offsets get the same origin, so that rows of their differences stay as they are.
func (c *Conditioned) shiftOrigins(box bounds.Box) {
	m := c.Model
	origin := make([]float64, m.NumCols())
	var far []int
	for j, lower := range box.Lower {
		nearest := min(max(0, lower), box.Upper[j])
		if size := math.Abs(nearest); size >= clockOffset && size < largestBound || size >= farOffset && box.Upper[j]-lower <= narrowShare*size {
			origin[j], far = math.Trunc(nearest), append(far, j)
		}
	}
	slices.SortFunc(far, func(a, b int) int { return cmp.Compare(origin[a], origin[b]) })
	for k := 1; k < len(far); k++ {
		if shared := origin[far[k-1]]; origin[far[k]]-shared <= narrowShare*math.Abs(shared) {
			origin[far[k]] = shared
		}
	}
	for _, p := range m.Products {
		origin[p.Column], origin[p.Left], origin[p.Right] = 0, 0, 0
	}
	if slices.ContainsFunc(origin, func(value float64) bool { return value != 0 }) {
		c.origin, c.Model = origin, shifted(*m, origin)
	}
}

// shifted returns m with its columns measured from an origin, which may be nil.
func shifted(m model.Model, origin []float64) *model.Model {
	if origin == nil {
		return &m
	}
	m.Constant = m.Objective(origin)
	m.ColLower, m.ColUpper = convert(m.ColLower, origin, difference), convert(m.ColUpper, origin, difference)
	m.RowLower, m.RowUpper = slices.Clone(m.RowLower), slices.Clone(m.RowUpper)
	for i := range m.NumRows() {
		var moved tolerance.Sum
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			moved.Add(coefs[k] * origin[j])
		}
		m.RowLower[i] = less(m.RowLower[i], moved) - max(lostDigits(m.RowLower[i]), lostUnits(moved))
		m.RowUpper[i] = less(m.RowUpper[i], moved) + max(lostDigits(m.RowUpper[i]), lostUnits(moved))
	}
	return &m
}

// lostUnits returns the room that the model's check gives a row whose terms are so large that it comes to whole units.
func lostUnits(terms tolerance.Sum) float64 {
	if room := usable * tolerance.Rounding * terms.Magnitude; room >= 0.5 {
		return room
	}
	return 0
}

// lostDigits returns the rounding error of a limit so large that this exceeds the tolerance near 0.
func lostDigits(limit float64) float64 {
	const wholeUpTo, units = 1 << 53, 4
	size := math.Abs(limit)
	lost := units * (math.Nextafter(size, math.MaxFloat64) - size)
	if !(lost > units*tolerance.Feasibility/2) || size < wholeUpTo && size == math.Floor(size) {
		return 0
	}
	return lost
}
