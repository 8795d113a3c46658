package lotsize

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

const (
	// Beyond these, the block is more of a knapsack, and its functions have too many pieces.
	mostSuppliesAPeriod, mostBatchSizes, mostBatches = 4, 8, 200
	// largestExact is the largest whole total that rounding error cannot confuse with the next.
	largestExact = 0.1 / tolerance.Rounding
)

// span is a closed interval, which is empty if its ends cross.
type span struct{ least, most float64 }

var nothing = span{math.Inf(1), math.Inf(-1)}

func (s span) empty() bool { return s.least > s.most }

// meet returns what two spans share. Ends that differ by rounding error alone become one.
func (s span) meet(other span) span {
	s = span{max(s.least, other.least), min(s.most, other.most)}
	if !math.IsInf(s.most, 0) && presolve.Close(s.least, s.most) {
		s.least = s.most
	}
	return s
}

// meetWithin is meet, but where the two miss each other by no more than give, it returns the nearer end of s.
func (s span) meetWithin(other span, give float64) span {
	both := s.meet(other)
	if both.empty() && !s.empty() && both.least-both.most <= give+presolve.Roundoff(both.least) {
		end := s.clamp(both.most)
		return span{end, end}
	}
	return both
}

func (s span) times(factor float64) span {
	if factor < 0 {
		return span{factor * s.most, factor * s.least}
	}
	return span{factor * s.least, factor * s.most}
}

// whole returns the span of the integers in s.
func (s span) whole() span {
	return span{math.Ceil(s.least - presolve.Roundoff(s.least)), math.Floor(s.most + presolve.Roundoff(s.most))}
}

func (s span) clamp(value float64) float64 { return min(max(value, s.least), s.most) }

// flow is a column, of which a unit counts as gain units of the total. The slack of a row has no column.
type flow struct {
	column, setup int32
	gain          float64
	// play is how far a solution may take the column past its ranges.
	play float64
	// ranges are the column's with the setup at 0 and at 1; without a setup they are alike.
	ranges [2]span
	// batched says that the column is integer, where the total need not be.
	batched bool
}

// ends returns the sizes of the finite ends of its ranges, in units of the total.
func (f *flow) ends() (ends []float64) {
	for _, end := range []float64{f.ranges[0].least, f.ranges[0].most, f.ranges[1].least, f.ranges[1].most} {
		if !math.IsInf(end, 0) {
			ends = append(ends, math.Abs(end*f.gain))
		}
	}
	return ends
}

func slack(room span) flow {
	return flow{column: none, setup: none, gain: 1, ranges: [2]span{room, room}}
}

// checkpoint is a period's end. The total of the supplies so far equals that of its outlets, which
// are the demand so far, as a slack, and any stock and backlog.
type checkpoint struct {
	// after counts those supplies.
	after   int
	outlets []flow
	// A unit of the period's row counts as scale units of the total.
	scale float64
	leeway
	// drift is how far the total may stray if every row and column so far uses its tolerance.
	drift float64
}

// chain is a whole block. Its last checkpoint comes after all supplies.
type chain struct {
	supplies    []flow
	checkpoints []checkpoint
	// whole says that some quantity is integer, and so is every limit on the total.
	whole bool
	// batchSize, unless 0, is the unit of the supplies that are integer, although the limits are not whole numbers of it.
	batchSize float64
	// summed says that each row holds the total so far, and not a period's balance.
	summed bool
	// size is that of the demands, and reach is above every quantity at a vertex.
	size, reach float64
}

// orient scales a chain so that production counts as itself, and moves
// what leaves in the last period from the supplies to the outlets.
func (c *chain) orient(integer []bool) {
	const setupVotes = 1e6
	unit, sign := 0.0, 0.0
	for f := range c.flows {
		if f.column != none && f.setup != f.column && integer[f.column] {
			unit = math.Abs(f.gain)
		}
	}
	for _, f := range c.supplies {
		if f.setup != none {
			sign += setupVotes * math.Copysign(1, f.gain)
		} else if f.column != none {
			sign += math.Copysign(1, f.gain)
		}
	}
	for f := range c.flows {
		// Rounding error would come of counting in batches that the data are no multiples of.
		if slices.ContainsFunc(f.ends(), func(end float64) bool { return unit != 0 && !isWhole(end/unit) }) {
			unit = 0
		}
	}
	if unit == 0 {
		unit = 1
	}
	for f := range c.flows {
		f.gain /= math.Copysign(unit, sign)
	}
	for t := range c.checkpoints {
		c.checkpoints[t].scale /= unit
	}
	last, from := &c.checkpoints[len(c.checkpoints)-1], 0
	if len(c.checkpoints) > 1 {
		from = c.checkpoints[len(c.checkpoints)-2].after
	}
	for k := len(c.supplies) - 1; k >= from; k-- {
		if f := c.supplies[k]; f.setup == none && f.ranges[1].times(f.gain).most <= 0 {
			f.gain = -f.gain
			last.outlets, last.after, c.supplies = append(last.outlets, f), last.after-1, slices.Delete(c.supplies, k, k+1)
		}
	}
}

func (c *chain) flows(yield func(*flow) bool) {
	for k := range c.supplies {
		if !yield(&c.supplies[k]) {
			return
		}
	}
	for _, point := range c.checkpoints {
		for k := range point.outlets {
			if !yield(&point.outlets[k]) {
				return
			}
		}
	}
}

// tractable measures the chain, and reports whether dynamic programming suits it.
func (c *chain) tractable(b *presolve.Block) bool {
	var batches []float64
	setups, wholeData := 0, true
	for f := range c.flows {
		if f.column != none && f.setup != f.column && b.Integer[f.column] {
			c.whole, wholeData = true, wholeData && presolve.Close(math.Abs(f.gain), 1)
		}
		for _, end := range f.ends() {
			c.reach, wholeData = c.reach+end, wholeData && isWhole(end)
			if f.column == none {
				c.size = max(c.size, end)
			}
		}
		if f.setup == none {
			continue
		}
		batch := f.ranges[1].times(f.gain)
		if setups++; batch.least == batch.most && !slices.ContainsFunc(batches, func(size float64) bool { return presolve.Close(size, batch.most) }) {
			batches = append(batches, batch.most)
		}
	}
	c.reach = math.Ceil(c.reach) + 1
	c.addUpDrift()
	return setups > 0 && len(c.checkpoints) > 1 && (wholeData || !c.whole || c.batch(b.Integer)) && c.sound() &&
		len(c.supplies) <= mostSuppliesAPeriod*len(c.checkpoints) && len(batches) <= mostBatchSizes
}

// addUpDrift sums the misses that stay in the total: those of supplies and balances. An outlet, or a row
// that holds the whole total, moves only its own checkpoint's limits, from which a later one may be reached.
func (c *chain) addUpDrift() {
	play := func(flows []flow) (sum float64) {
		for _, f := range flows {
			sum += f.play * math.Abs(f.gain)
		}
		return sum
	}
	carried, from := 0.0, 0
	for t := range c.checkpoints {
		point := &c.checkpoints[t]
		own := play(point.outlets)
		if carried += play(c.supplies[from:point.after]); c.summed {
			own += point.scale * point.stretch
		} else {
			carried += point.scale * point.stretch
		}
		point.drift, carried, from = carried+own, max(carried, own), point.after
	}
}

// batch has the integer quantities count batches of one size. It reports false unless they are supplies with few values.
func (c *chain) batch(integer []bool) bool {
	c.whole = false
	at := 0
	for f := range c.flows {
		if at++; f.column == none || f.setup == f.column || !integer[f.column] {
			continue
		}
		f.batched, c.batchSize = true, cmp.Or(c.batchSize, math.Abs(f.gain))
		if at > len(c.supplies) || math.Abs(f.gain) != c.batchSize || slices.ContainsFunc(f.ranges[:], func(r span) bool { return r.most-r.least > mostBatches }) {
			return false
		}
	}
	return true
}

// sound reports whether the totals' rounding error is well within what every row allows. It
// is not if stock decays over a long horizon, since the totals then grow with each period.
func (c *chain) sound() bool {
	exact := c.size <= largestExact
	for f := range c.flows {
		exact = exact && math.Abs(f.gain) == 1
		for _, r := range f.ranges {
			exact = exact && r.least == math.Floor(r.least) && r.most == math.Floor(r.most)
		}
	}
	const margin = 4
	return exact || !slices.ContainsFunc(c.checkpoints, func(point checkpoint) bool {
		return !(margin*tolerance.Rounding*c.size <= point.scale*cmp.Or(point.give, tolerance.Feasibility))
	})
}

// noise is how far two totals near this one may be apart, and count as the same.
func (c *chain) noise(total float64) float64 { return presolve.Roundoff(c.size + math.Abs(total)) }

// allowance is how far a total may miss what checkpoint t asks of it.
func (c *chain) allowance(t int, total float64) float64 {
	return c.checkpoints[t].scale*c.checkpoints[t].give + c.noise(total)
}

// slip is the allowance for a search, which must rule out no plan that the model's check accepts.
// If the best plan needs more than each row's own allowance, it is not written, and the call gives only a bound.
func (c *chain) slip(t int, total float64) float64 { return c.checkpoints[t].drift + c.noise(total) }

func isWhole(value float64) bool {
	return math.Abs(value-math.Round(value)) <= tolerance.Whole+presolve.Roundoff(value)
}
