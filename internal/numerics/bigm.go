package numerics

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// impliedBox returns bounds that hold every solution of m whose minimised cost
// is at most cutoff. If there is none any box would do, and it returns m's own:
// the verdict is a solver's.
func impliedBox(m *model.Model, cutoff float64) bounds.Box {
	box := bounds.Of(m)
	if !box.Imply(m, Sense(m), cutoff+tolerance.Feasibility*math.Abs(cutoff-Sense(m)*m.Constant)+tolerance.Noise*math.Abs(m.Constant)) {
		return bounds.Of(m)
	}
	return box
}

// Tighten takes Model, or one that differs from it in bounds, and lowers each M
// to what the solutions need whose minimised cost is at most cutoff. It returns
// the result and the leaks that remain.
func (c *Conditioned) Tighten(m *model.Model, cutoff float64) (*model.Model, []Leak) {
	m = closeOpen(m, cutoff)
	tight := tighten(m, impliedBox(m, cutoff), true)
	return tight, c.findLeaks(tight)
}

// safeRatio is a leak on which any solver can be believed.
const safeRatio = 1e4

// Restrict returns m with each leak's M lowered to a safe size, whatever that
// cuts off. Its solutions are m's, but its bounds say nothing of m.
func Restrict(m *model.Model, leaks []Leak) *model.Model {
	e := editor{original: m, box: bounds.Of(m)}
	for _, leak := range leaks {
		if side, oneSided := sideOf(m, leak.Row); oneSided {
			safe := math.Abs(leak.M) / leak.Ratio * safeRatio
			e.shrink(side, safe, safe)
		}
	}
	return restrictOpen(e.result(), leaks)
}

// Relax returns m without the rows that leak. Its bounds hold for m.
func Relax(m *model.Model, leaks []Leak) *model.Model {
	relaxed := *m
	relaxed.Open = nil
	relaxed.RowLower, relaxed.RowUpper, relaxed.Matrix.Value = slices.Clone(m.RowLower), slices.Clone(m.RowUpper), slices.Clone(m.Matrix.Value)
	for _, leak := range leaks {
		relaxed.RowLower[leak.Row], relaxed.RowUpper[leak.Row] = math.Inf(-1), math.Inf(1)
		_, coefs := relaxed.Matrix.Line(leak.Row)
		for k := range coefs {
			coefs[k] = 1
		}
	}
	return &relaxed
}

// side is a row with one limit, read as direction × row ≤ limit.
type side struct {
	row              int
	direction, limit float64
}

func sideOf(m *model.Model, i int) (side, bool) {
	lower, upper := m.RowLower[i], m.RowUpper[i]
	if math.IsInf(upper, 1) {
		return side{i, -1, -lower}, !math.IsInf(lower, -1)
	}
	return side{i, 1, upper}, math.IsInf(lower, -1)
}

// tighten lowers each coefficient of an integer column that is far larger than
// its row needs. One step of such a column away from the bound at which the row
// is tightest lets the row hold throughout the box, and still does afterwards.
// With idle set, a row that cannot bind gets an M of the size of its other coefficients.
func tighten(m *model.Model, box bounds.Box, idle bool) *model.Model {
	// A smaller gain is not worth hiding the modeller's row from a recognizer.
	const worthwhile, harmless = 4, 1e3
	e := editor{original: m, box: box}
	for i := range m.NumRows() {
		s, oneSided := sideOf(m, i)
		if !oneSided {
			continue
		}
		cols, coefs := m.Matrix.Line(i)
		// Integer terms are summed apart: they cancel against the limit without error.
		whole, rest, size, largest, swing := -s.limit, 0.0, 0.0, 0.0, 0.0
		for k, j := range cols {
			term := s.direction * coefs[k] * e.tightest(s, coefs[k], j)
			if m.Integer[j] {
				whole, largest = whole+term, max(largest, math.Abs(coefs[k]))
			} else {
				rest, size = rest+term, size+math.Abs(term)
				swing += math.Abs(coefs[k]) * (box.Upper[j] - box.Lower[j])
			}
		}
		needed := whole + rest + 10*tolerance.Rounding*size
		if !(needed <= math.MaxFloat64) {
			continue
		}
		// An excess that the tolerance covers needs no M, unless the row's values are all that small.
		tolerated := needed <= tolerance.Row(largest, 0) && (swing < needed/2 || swing > harmless*needed)
		if !tolerated && needed > 10*tolerance.Noise*size+tolerance.Rounding/10*largest {
			if largest > worthwhile*needed {
				e.shrink(s, worthwhile*needed, roundUp(needed))
			}
		} else if smallest, _ := sizeRange(coefs); idle && largest > harmless*smallest {
			e.shrink(s, harmless*smallest, smallest)
		}
	}
	return e.result()
}

// roundUp returns a number with few digits that is at least value, but for rounding error.
func roundUp(value float64) float64 {
	if whole := math.Round(value); math.Abs(value-whole) <= 10*tolerance.Noise*value {
		return whole
	}
	step := math.Ldexp(1, math.Ilogb(value)-10)
	return step * math.Ceil(value/step+tolerance.Fractional)
}

// editor changes the limits of rows and the coefficients of integer columns, in a copy that it makes when first needed.
type editor struct {
	original, edited *model.Model
	box              bounds.Box
}

// tightest returns the bound of a column at which its term leaves a side the least room.
func (e *editor) tightest(s side, coef float64, j int32) float64 {
	if s.direction*coef > 0 {
		return e.box.Upper[j]
	}
	return e.box.Lower[j]
}

// shrink gives the size to to each integer column's coefficient that exceeds
// above. The side stays the same where those columns are at their tightest.
func (e *editor) shrink(s side, above, to float64) {
	cols, coefs := e.original.Matrix.Line(s.row)
	removed, added := 0.0, 0.0
	for k, j := range cols {
		bound := e.tightest(s, coefs[k], j)
		if !e.original.Integer[j] || math.Abs(coefs[k]) <= above || math.IsInf(bound, 0) {
			continue
		}
		m, coef := e.copy(), math.Copysign(to, coefs[k])
		removed, added = removed+coefs[k]*bound, added+coef*bound
		m.Matrix.Value[m.Matrix.Start[s.row]+k] = coef
		// Beyond its implied bounds the new row would be looser than the old.
		m.ColLower[j], m.ColUpper[j] = e.box.Lower[j], e.box.Upper[j]
	}
	if m := e.edited; m != nil {
		m.RowLower[s.row], m.RowUpper[s.row] = m.RowLower[s.row]-removed+added, m.RowUpper[s.row]-removed+added
	}
}

func (e *editor) copy() *model.Model {
	if e.edited == nil {
		m := *e.original
		m.Matrix.Value = slices.Clone(m.Matrix.Value)
		m.ColLower, m.ColUpper = slices.Clone(m.ColLower), slices.Clone(m.ColUpper)
		m.RowLower, m.RowUpper = slices.Clone(m.RowLower), slices.Clone(m.RowUpper)
		e.edited = &m
	}
	return e.edited
}

func (e *editor) result() *model.Model {
	if e.edited == nil {
		return e.original
	}
	return e.edited
}
