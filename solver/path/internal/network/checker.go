package network

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// Checker turns routes into points, and holds them to the rows at the cost of their own nonzeros.
type Checker struct {
	// Point has a value for each column, after [Checker.Place].
	Point []float64
	// Strained says that Point, as far as it has been checked, misses something within the
	// tolerance. The rows have been restated, so only the block's own check can then pass it.
	Strained bool

	n *Network
	// rowsOf lists the rows of each binary column, and restless those that can break with all of them at 0.
	rowsOf   model.Sparse
	restless []int32
	// others are the columns that are not binary.
	others []int32

	ones, touched []int32
	sum           []float64
}

// NewChecker returns a checker for one goroutine.
func (n *Network) NewChecker() *Checker {
	c := &Checker{n: n, Point: slices.Clone(n.idle), sum: make([]float64, len(n.Rows))}
	var byRow model.Sparse
	var cols []int32
	var coefs []float64
	for i := range n.Rows {
		row := &n.Rows[i]
		cols, coefs = cols[:0], coefs[:0]
		for _, t := range row.Binaries {
			cols, coefs = append(cols, t.Col), append(coefs, t.Coef)
		}
		byRow.Append(cols, coefs)
		if !holdsWithin(row, n.least, n.most) {
			c.restless = append(c.restless, int32(i))
		}
	}
	c.rowsOf = byRow.Transpose(len(n.Kind))
	for j, kind := range n.Kind {
		if kind > Binary {
			c.others = append(c.others, int32(j))
		}
	}
	return c
}

// Place makes Point the route and some loops with their earliest schedule. On lists the switches that are on, and the loops' columns.
// If it has a [Shift], it leaves late enough to last no longer than longest, where it can.
func (c *Checker) Place(route, on []int32, loops []*Loop, longest float64) {
	n := c.n
	for _, j := range c.ones {
		c.Point[j] = 0
	}
	for _, i := range c.touched {
		c.sum[i] = 0
	}
	for _, j := range c.others {
		c.Point[j] = n.idle[j]
	}
	c.ones, c.touched, c.Strained = append(c.ones[:0], on...), c.touched[:0], false
	for _, a := range route {
		cols, _ := n.Sets.Line(int(a))
		c.ones = append(c.ones, cols...)
	}
	for _, j := range c.ones {
		c.Point[j] = 1
		rows, coefs := c.rowsOf.Line(int(j))
		for k, i := range rows {
			c.sum[i] += coefs[k]
		}
		c.touched = append(c.touched, rows...)
	}
	for _, d := range n.Totals {
		c.set(d.Col, d.Constant+c.sum[d.Row])
	}
	for k, clock := range n.clocks {
		for _, loop := range loops {
			c.stampLoop(k, loop, math.Inf(-1))
		}
		arrival := c.schedule(k, route, loops, math.Inf(-1))
		if clock == n.ordering && n.Shift != nil && len(route) > 0 && !math.IsInf(longest, 1) {
			c.schedule(k, route, loops, clock.departure(route, arrival, longest))
		}
	}
	for _, e := range n.Slacks {
		sum := c.sum[e.Row]
		for _, t := range n.Rows[e.Row].Levels {
			sum += t.Coef * c.Point[t.Col]
		}
		c.set(e.Col, min(n.Least(e, sum), n.Upper[e.Col]))
		c.Strained = c.Strained || strains(sum-e.Free-c.Point[e.Col], n.Rows[e.Row].Allowance)
	}
}

// schedule sets the levels of clock k along a route that leaves no sooner than now, and returns the last.
func (c *Checker) schedule(k int, route []int32, loops []*Loop, now float64) float64 {
	clock := c.n.clocks[k]
	for _, a := range route {
		l := &clock.legs[a]
		now = c.stamp(clock, l.tail, now)
		now = c.stamp(clock, l.head, now+l.use)
		if loop := loopAt(loops, c.n.Head[a]); loop != nil {
			now = c.stampLoop(k, loop, now)
		}
	}
	return now
}

// stampLoop is stamp for all the levels of clock k on a loop.
func (c *Checker) stampLoop(k int, loop *Loop, now float64) float64 {
	clock := c.n.clocks[k]
	for _, v := range loop.nodes {
		now = c.stamp(clock, reading{col: clock.level[v], window: loop.windows[k]}, now)
	}
	return now
}

// stamp sets a level to the earliest that it can be from now on, and returns that.
func (c *Checker) stamp(clock *clock, r reading, now float64) float64 {
	if r.col == none {
		return math.Inf(-1)
	}
	unit := clock.unit[r.col]
	now = max(now, r.early)
	if c.n.Integer[r.col] {
		now = math.Abs(unit) * math.Ceil(now/math.Abs(unit)-tolerance.Feasibility)
	}
	c.set(r.col, min(max(now/unit, c.n.least[r.col]), c.n.most[r.col]))
	return now
}

func (c *Checker) set(j int32, value float64) {
	if whole := math.Round(value); math.Abs(value-whole) < tolerance.Noise+presolve.Roundoff(value) || c.n.Integer[j] && math.Abs(value-whole) < tolerance.Whole {
		value = whole + 0
	}
	c.Point[j] = value
}

// strains reports whether a miss takes more than a trifle of an allowance.
func strains(miss, allowance float64) bool {
	const trifle = tolerance.Precise / tolerance.Feasibility
	return miss > trifle*min(allowance, tolerance.Feasibility) && miss > tolerance.Rounding
}

// Broken returns a row that Point breaks, one without levels if there is any, or -1.
func (c *Checker) Broken() int {
	broken := none
	for _, rows := range [2][]int32{c.touched, c.restless} {
		for _, i := range rows {
			row, sum, magnitude := &c.n.Rows[i], c.sum[i], 0.0
			for _, t := range row.Levels {
				term := t.Coef * c.Point[t.Col]
				sum, magnitude = sum+term, magnitude+math.Abs(term)
			}
			if sum >= row.Lower && sum <= row.Upper {
				continue
			}
			miss := max(row.Lower-sum, sum-row.Upper)
			if c.Strained = c.Strained || strains(miss, row.Allowance); miss > row.Allowance+tolerance.Rounding*magnitude {
				if broken = int(i); len(row.Levels) == 0 {
					return broken
				}
			}
		}
	}
	return broken
}

// Within reports whether the general columns of Point keep the given bounds, and are whole where they must be.
func (c *Checker) Within(lower, upper []float64) bool {
	return !slices.ContainsFunc(c.others, func(j int32) bool {
		value := c.Point[j]
		if value < lower[j] || value > upper[j] {
			c.Strained = c.Strained || strains(max(lower[j]-value, value-upper[j]), tolerance.Feasibility)
		}
		return !tolerance.Within(value, lower[j], upper[j]) || c.n.Integer[j] && value != math.Round(value)
	})
}

// Nonzeros returns Point in sparse form, in new slices.
func (c *Checker) Nonzeros() (cols []int32, values []float64) {
	slices.Sort(c.ones)
	size := len(c.ones) + len(c.others)
	cols, values = make([]int32, 0, size), make([]float64, 0, size)
	for ones, others := c.ones, c.others; len(ones)+len(others) > 0; {
		from := &ones
		if len(ones) == 0 || len(others) > 0 && others[0] < ones[0] {
			from = &others
		}
		if j := (*from)[0]; c.Point[j] != 0 {
			cols, values = append(cols, j), append(values, c.Point[j])
		}
		*from = (*from)[1:]
	}
	return cols, values
}
