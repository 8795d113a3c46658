package nested

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// cut is constant + slopes·state. An optimality cut is at most a cost, and a feasibility cut at most 0.
type cut struct {
	constant float64
	slopes   []float64
	// leeway is how far above 0 a feasibility cut may be at a solution, which may miss the rows behind it a little.
	leeway float64
}

func (c *cut) at(state []float64) float64 {
	sum, state := c.constant, state[:len(c.slopes)]
	for k, slope := range c.slopes {
		sum += slope * state[k]
	}
	return sum
}

// exceeds reports whether a cut's value is far enough above another to move an LP.
func exceeds(value, other float64) bool {
	return value-other > 3*tolerance.Simplex+tolerance.Closed*math.Abs(value)
}

// highest returns the cut that is greatest at a state, or nil, and its value.
func highest(cuts []*cut, state []float64) (best *cut, value float64) {
	value = math.Inf(-1)
	for _, c := range cuts {
		if at := c.at(state); at > value {
			best, value = c, at
		}
	}
	return best, value
}

// learn gives the future the cuts of a fan's visits that raise its cost at that state, or forbid it, and returns their number.
func (f *fan) learn() (added int) {
	for k := range f.groups {
		g, whole := &f.groups[k], true
		for at := g.from; at < g.to; at++ {
			v := &f.visits[at]
			if whole = whole && v.feasible && v.cut != nil; v.feasible || v.cut == nil {
				continue
			}
			c := f.sum(at, at+1, func(*branch) float64 { return 1 })
			if _, known := highest(f.feasibility, f.state); c.at(f.state) > max(2*known, 0) {
				f.feasibility, added = append(f.feasibility, c), added+1
			}
		}
		if !whole || g.weight == 0 {
			continue
		}
		c := f.sum(g.from, g.to, func(b *branch) float64 { return b.weight / g.weight })
		if _, known := highest(g.cuts, f.state); exceeds(c.at(f.state), max(known, g.floor)) {
			g.cuts, added = append(g.cuts, c), added+1
		}
	}
	f.cuts += added
	return added
}

// sum adds up the cuts of some visits, over the future's state.
func (f *fan) sum(from, to int, weigh func(*branch) float64) *cut {
	c, sizes := &cut{slopes: make([]float64, len(f.state))}, make([]float64, len(f.state))
	var constant tolerance.DualBound
	for at := from; at < to; at++ {
		b, own := &f.branches[at], f.visits[at].cut
		weight := weigh(b)
		constant.AddConstant(weight * own.constant)
		c.leeway += weight * own.leeway
		for k, slope := range own.slopes {
			c.slopes[b.reads[k]] += weight * slope
			sizes[b.reads[k]] += math.Abs(weight * slope)
		}
	}
	for k, slope := range c.slopes {
		if math.Abs(slope) <= tolerance.Noise*sizes[k] {
			constant.AddConstant(slope * f.state[k])
			c.slopes[k] = 0
		}
	}
	c.constant = constant.Limit()
	return c
}
