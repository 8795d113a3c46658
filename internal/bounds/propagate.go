package bounds

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Propagate tightens the box by what m's rows imply, and reports false if they
// leave no point in it. A finite bound of a continuous column moves only to 0,
// when that fixes it: other moves gain little and hide a block's shape.
func (b Box) Propagate(m *model.Model) bool {
	const mostPasses = 8
	for j, lower := range b.Lower {
		if lower > b.Upper[j]+tolerance.Feasibility {
			return false
		}
	}
	return propagator{Box: b, integer: m.Integer}.run(m, objectiveRow{}, mostPasses)
}

// Cap tightens the box by sign × m's objective ≤ cutoff, which gives bounds to
// columns that only their cost holds back. It reports false if no point is left.
func (b Box) Cap(m *model.Model, sign, cutoff float64) bool {
	row := objectiveOf(m, sign, cutoff)
	_, feasible := propagator{Box: b, integer: m.Integer}.tighten(row.cols, row.coefs, math.Inf(-1), row.upper)
	return feasible
}

// Imply tightens every bound, continuous ones too, by m's rows and by sign ×
// m's objective ≤ cutoff, which may be +Inf. Its result does not depend on the
// units of the columns. It reports false if it finds that no point is left.
func (b Box) Imply(m *model.Model, sign, cutoff float64) bool {
	// Bounds that shrink by a share each pass need many, which a small model can afford.
	const leastPasses, mostPasses, work = 8, 200, 5_000_000
	const leastShare = 0.02
	passes := min(max(work/(1+len(m.Matrix.Index)), leastPasses), mostPasses)
	return propagator{Box: b, integer: m.Integer, leastShare: leastShare}.run(m, objectiveOf(m, sign, cutoff), passes)
}

// Sharpen makes one more pass, which also takes the moves that are too small for [Box.Imply].
func (b Box) Sharpen(m *model.Model) bool {
	return propagator{Box: b, integer: m.Integer, leastShare: tolerance.Precise}.run(m, objectiveRow{}, 1)
}

type objectiveRow struct {
	cols  []int32
	coefs []float64
	upper float64
}

func objectiveOf(m *model.Model, sign, cutoff float64) (row objectiveRow) {
	if math.IsInf(cutoff, 1) {
		return row
	}
	for j, cost := range m.Cost {
		if cost != 0 {
			row.cols, row.coefs = append(row.cols, int32(j)), append(row.coefs, sign*cost)
		}
	}
	row.upper = cutoff - sign*m.Constant
	return row
}

// accumulated is how many times a row's own rounding error its bounds may be off, as earlier deductions have added theirs.
const accumulated = 100

type propagator struct {
	Box
	integer []bool
	// leastShare, unless 0, lets the finite bounds of continuous columns move too, by that share or more.
	leastShare float64
}

func (p propagator) thorough() bool { return p.leastShare > 0 }

func (p propagator) run(m *model.Model, objective objectiveRow, passes int) bool {
	for pass := range passes {
		changed, feasible := p.tighten(objective.cols, objective.coefs, math.Inf(-1), objective.upper)
		for i, n := 0, m.NumRows(); i < n && feasible; i++ {
			// Going to and fro carries a bound along a chain of periods in either direction.
			row := i
			if pass%2 == 1 {
				row = n - 1 - i
			}
			cols, coefs := m.Matrix.Line(row)
			var moved bool
			moved, feasible = p.tighten(cols, coefs, m.RowLower[row], m.RowUpper[row])
			changed = changed || moved
		}
		if !changed || !feasible {
			return feasible
		}
	}
	return true
}

func (p propagator) tighten(cols []int32, coefs []float64, lower, upper float64) (moved, feasible bool) {
	s := p.Span(cols, coefs)
	roomAbove, roomBelow := upper-s.least, s.most-lower
	if !s.Allows(lower, upper) {
		// Where large terms cancel, the small activity hides their error.
		noise := accumulated * max(p.roundingError(cols, coefs, 1), p.roundingError(cols, coefs, -1))
		return false, s.Allows(lower-noise, upper+noise)
	}
	if s.leastInfinite <= 1 && !math.IsInf(upper, 1) && roomAbove < s.widest {
		moved = p.limitTerms(cols, coefs, 1, roomAbove, Slack(s.least), s.leastInfinite)
	}
	if s.mostInfinite <= 1 && !math.IsInf(lower, -1) && roomBelow < s.widest {
		if moved {
			s = p.Span(cols, coefs)
		}
		moved = p.limitTerms(cols, coefs, -1, s.most-lower, Slack(s.most), s.mostInfinite) || moved
	}
	return moved, true
}

// Slack is how far a row with this activity may be off before it counts as broken.
func Slack(activity float64) float64 {
	return tolerance.Feasibility + tolerance.Noise*math.Abs(activity)
}

// limitTerms lets no term of direction × row rise more than room above its least value.
func (p propagator) limitTerms(cols []int32, coefs []float64, direction, room, margin float64, infinite int) bool {
	noise := 0.0
	if p.thorough() {
		noise = p.roundingError(cols, coefs, direction)
	}
	moved := false
	for k, j := range cols {
		// Mirror the column where need be, so that the term rises with it.
		coef, from, to, mirror := direction*coefs[k], p.Lower[j], p.Upper[j], 1.0
		if coef < 0 {
			coef, from, to, mirror = -coef, -to, -from, -1
		}
		var limit float64
		switch {
		case infinite == 0:
			limit = from + max(room, 0)/coef
		case math.IsInf(from, -1):
			limit = room / coef
		default:
			continue
		}
		if p.integer[j] {
			limit = tolerance.Floor(limit + (margin+noise)/coef)
		} else if noise > 0 {
			limit = denoised(limit, from, noise/coef)
		}
		if limit >= to || !p.worthMoving(j, from, to, limit) {
			continue
		}
		moved = true
		if mirror > 0 {
			p.Upper[j] = limit
		} else {
			p.Lower[j] = 0 - limit
		}
	}
	return moved
}

// denoised widens a limit by its rounding error, unless that alone sets it apart
// from 0 or from the other bound: such a sliver would pass for the column's scale.
func denoised(limit, from, noise float64) float64 {
	switch {
	case limit-from <= accumulated*noise:
		return from
	case math.Abs(limit) <= accumulated*noise:
		return 0
	}
	return limit + noise
}

// worthMoving reports whether a column's range should end at limit instead of to.
func (p propagator) worthMoving(j int32, from, to, limit float64) bool {
	const largestUseful = 1e12
	switch {
	case p.thorough() && !p.integer[j]:
		return to-limit > p.leastShare*min(limit-from, math.Abs(limit))
	case math.Abs(limit) > largestUseful:
		return false
	}
	return p.integer[j] || math.IsInf(to, 1) || limit == 0 && from == 0
}

// roundingError bounds the error in the least value of direction × row, where large terms cancel.
func (p propagator) roundingError(cols []int32, coefs []float64, direction float64) float64 {
	size := 0.0
	for k, j := range cols {
		if term := math.Abs(min(direction*coefs[k]*p.Lower[j], direction*coefs[k]*p.Upper[j])); term <= math.MaxFloat64 {
			size += term
		}
	}
	return tolerance.Rounding / 10 * size
}
