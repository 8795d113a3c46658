package diagram

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// softRow is a resource whose slack has too many values to be a variable. A path pays for the slack at its end.
type softRow struct {
	column  int32
	coef    float64
	integer bool
	// The sum of the other terms, plus coef times the slack, must be within limits. It may miss them by give.
	limits span
	give   float64
	// within is what the slack may be.
	within span
}

// newSoftRow takes a row's column at as its slack. It returns nil for an integer one that the rest of the row would leave a fraction.
func newSoftRow(r presolve.Row, at int, integer bool, give float64, box bounds.Box) *softRow {
	j, unit := r.Cols[at], math.Abs(r.Coefs[at])
	s := &softRow{column: j, coef: r.Coefs[at], integer: integer, limits: span{r.Lower, r.Upper}, within: span{box.Lower[j], box.Upper[j]}}
	if integer {
		if slices.ContainsFunc(r.Coefs, func(coef float64) bool { return !presolve.Close(coef/unit, math.Round(coef/unit)) }) {
			return nil
		}
		lower, upper := r.Lower-give-presolve.Roundoff(r.Lower), r.Upper+give+presolve.Roundoff(r.Upper)
		s.limits = span{unit * tolerance.Ceil(lower/unit), unit * tolerance.Floor(upper/unit)}
	}
	if math.IsInf(s.within.most, 1) {
		// It never needs to rise further than makes the row tight.
		rest := restOf(r, at, box)
		s.within.most = s.within.least
		for _, limit := range []float64{s.limits.least, s.limits.most} {
			if !math.IsInf(limit, 0) {
				s.within.most = max(s.within.most, 0, math.Ceil((limit-rest.least)/s.coef), math.Ceil((limit-rest.most)/s.coef))
			}
		}
	}
	return s
}

func (s span) clamp(value float64) float64 { return min(max(value, s.least), s.most) }

func between(a, b float64) span { return span{min(a, b), max(a, b)} }

// penalty is a soft row at the costs and bounds of one call. It is convex in the sum of the row's other terms.
type penalty struct {
	softRow
	// up and down are the costs of a unit of slack above 0 and below it.
	up, down float64
	// slopes enclose the penalty's, and 0.
	slopes span
	// aim is the cheapest sum at the multiplier in hand, and floor what it costs there.
	aim, floor float64
}

func (p *pricer) penaltyOf(row *softRow, cost []float64) *penalty {
	j, other := row.column, p.slacks.opposite[row.column]
	own, allowed := &penalty{softRow: *row, up: cost[j], down: -cost[j]}, span{math.Inf(-1), math.Inf(1)}
	if row.integer {
		allowed.least, allowed.most = tolerance.WholeRange(p.box.Lower[j], p.box.Upper[j])
	}
	if other != none {
		if own.down = cost[other]; row.integer && allowed.least <= 0 {
			least, most := tolerance.WholeRange(p.box.Lower[other], p.box.Upper[other])
			if allowed.least = -most; least > 0 {
				allowed.most = -least
			}
		}
	}
	if math.IsInf(own.up, 0) {
		own.up, allowed.most = 0, min(allowed.most, 0)
	}
	if math.IsInf(own.down, 0) {
		own.down, allowed.least = 0, max(allowed.least, 0)
	}
	own.within = span{max(own.within.least, allowed.least), min(own.within.most, allowed.most)}
	slopes := between(-own.up/row.coef, own.down/row.coef)
	own.slopes = span{min(slopes.least, 0), max(slopes.most, 0)}
	return own
}

// sums returns those that the slack can make up for.
func (p *penalty) sums() span {
	if p.within.least > p.within.most {
		return span{math.Inf(1), math.Inf(-1)}
	}
	adds := between(p.coef*p.within.least, p.coef*p.within.most)
	// A huge bound must not lend its rounding error to the other end.
	return span{p.limits.least - adds.most - p.give - presolve.Roundoff(adds.most), p.limits.most - adds.least + p.give + presolve.Roundoff(adds.least)}
}

// at returns the cheapest slack at a sum, and its cost.
func (p *penalty) at(sum float64) (slack, cost float64) {
	needed := between((p.limits.least-sum)/p.coef, (p.limits.most-sum)/p.coef)
	cost = math.Inf(1)
	for _, value := range [3]float64{needed.clamp(0), needed.least, needed.most} {
		value = p.within.clamp(value)
		if price := p.up*max(value, 0) + p.down*max(-value, 0); price < cost {
			slack, cost = value, price
		}
	}
	return slack, cost
}

func (p *penalty) cost(sum float64) float64 {
	_, cost := p.at(sum)
	return cost
}

// cheapest returns the sum in a finite span at which the penalty less multiplier × sum is least. Of several, it takes the one closest to near.
func (p *penalty) cheapest(multiplier float64, sums span, near float64) float64 {
	best, least := near, math.Inf(1)
	try := func(sum float64) {
		sum = sums.clamp(sum)
		if cost := p.cost(sum) - multiplier*sum; cost < least || cost == least && math.Abs(sum-near) < math.Abs(best-near) {
			best, least = sum, cost
		}
	}
	try(near)
	try(sums.least)
	try(sums.most)
	for _, slack := range [3]float64{p.within.least, 0, p.within.most} {
		try(p.limits.least - p.coef*slack)
		try(p.limits.most - p.coef*slack)
	}
	return best
}

// beyond returns what a path pays above the floor, if it can end only at some sums.
func (p *penalty) beyond(multiplier float64, sums span) float64 {
	if sums.clamp(p.aim) == p.aim {
		return 0
	}
	sum := p.cheapest(multiplier, sums, p.aim)
	return max(p.cost(sum)-multiplier*sum-p.floor, 0)
}

// loadPenalties gives the soft rows their costs, and the limits that their slacks then leave.
func (s *searcher) loadPenalties(cost []float64) {
	for k, row := range s.soft {
		if row != nil {
			s.penalties[k] = s.penaltyOf(row, cost)
			sums := s.penalties[k].sums()
			s.limits[k] = span{max(sums.least, s.ahead[k].least-row.give), min(sums.most, s.ahead[k].most+row.give)}
		}
	}
}

// placeSlacks writes them into the solution, given a whole path's sums.
func (s *searcher) placeSlacks(sums []float64) {
	for k, p := range s.penalties {
		if p == nil {
			continue
		}
		slack, _ := p.at(sums[k])
		if p.integer {
			slack = math.Round(slack)
		}
		if other := s.slacks.opposite[p.column]; slack < 0 && other != none {
			s.values[other] = -slack
		} else {
			s.values[p.column] = slack
		}
	}
}
