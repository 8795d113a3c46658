package diagram

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// mostSlackValues caps those of a variable that stands in one row.
const mostSlackValues = 200

// slacks are the columns that soften one row of integers, as overtime does a limit on hours.
type slacks struct {
	// step is the spacing of a continuous slack's values at the vertices, or 0.
	step []float64
	// capped lists the slacks that were given an upper bound, and rays those that could have risen without end, alone or in pairs.
	capped []int32
	rays   [][2]int32
}

// readSlacks bounds each slack by the most that it can be at a vertex.
func readSlacks(b *presolve.Block, box bounds.Box) slacks {
	s, rows := slacks{step: make([]float64, len(box.Lower))}, make([]int, len(box.Lower))
	for _, i := range b.Rows {
		for _, j := range b.Row(i).Cols {
			rows[j]++
		}
	}
	for _, i := range b.Rows {
		r := b.Row(i)
		var places []int
		regular := true
		for k, j := range r.Cols {
			if bounded := !math.IsInf(box.Upper[j], 1); !bounded || !b.Integer[j] {
				places, regular = append(places, k), regular && rows[j] == 1
			}
			regular = regular && !math.IsInf(box.Lower[j], -1)
		}
		if regular && (len(places) == 1 || len(places) == 2 && math.Abs(r.Coefs[places[0]]) == math.Abs(r.Coefs[places[1]])) {
			s.read(b, box, r, places)
		}
	}
	return s
}

func (s *slacks) read(b *presolve.Block, box bounds.Box, r presolve.Row, places []int) {
	limits := slices.DeleteFunc([]float64{r.Lower, r.Upper}, func(limit float64) bool { return math.IsInf(limit, 0) })
	// At a vertex the row is tight, and all slacks but one are at a bound. So that one is on the grid of these.
	grid, least, most := slices.Clone(limits), 0.0, 0.0
	for k, j := range r.Cols {
		low, high := r.Coefs[k]*box.Lower[j], r.Coefs[k]*box.Upper[j]
		if math.IsInf(high, 0) {
			high = low
		}
		if least, most = least+min(low, high), most+max(low, high); b.Integer[j] {
			grid = append(grid, r.Coefs[k])
		} else {
			grid = append(grid, low, high)
		}
	}
	step := numerics.CommonStep(grid)
	var open []int
	for _, k := range places {
		j, coef := r.Cols[k], r.Coefs[k]
		if !b.Integer[j] {
			s.step[j] = step / math.Abs(coef)
		}
		if !math.IsInf(box.Upper[j], 1) {
			continue
		}
		rise := 0.0
		for _, limit := range limits {
			rise = max(rise, (limit-least)/coef, (limit-most)/coef)
		}
		if b.Integer[j] {
			rise = math.Ceil(rise)
		}
		box.Upper[j], s.capped, open = box.Lower[j]+rise, append(s.capped, j), append(open, k)
		if coef > 0 && math.IsInf(r.Upper, 1) || coef < 0 && math.IsInf(r.Lower, -1) {
			s.rays = append(s.rays, [2]int32{j, j})
		}
	}
	if len(open) == 2 && r.Coefs[open[0]] == -r.Coefs[open[1]] {
		s.rays = append(s.rays, [2]int32{r.Cols[open[0]], r.Cols[open[1]]})
	}
}

// cover reports whether the caps leave an optimum at these costs, with the bounds narrowed from own to box.
func (s *slacks) cover(cost []float64, own, box bounds.Box) bool {
	return !slices.ContainsFunc(s.rays, func(ray [2]int32) bool { return cost[ray[0]]+cost[ray[1]] < 0 }) &&
		!slices.ContainsFunc(s.capped, func(j int32) bool { return box.Lower[j] > own.Lower[j] })
}
