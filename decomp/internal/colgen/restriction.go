package colgen

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/colgen/aggregate"
	"github.com/vprpc/vprpc/internal/bounds"
)

// decision is one step away from the root. It never changes; nil is the root itself.
type decision struct {
	parent *decision
	limits []limit
	row    *row
	pair   *pair
	// taken are columns that a dive has given to one block each.
	taken []*column
}

// limit narrows a total.
type limit struct {
	total        int32
	lower, upper float64
}

// pair keeps two columns of a class together, or apart, in all its blocks.
type pair struct {
	class    int
	cols     [2]int32
	together bool
}

// restriction is what a chain of decisions comes to.
type restriction struct {
	totals  bounds.Box
	classes []classRules
	rows    []*row
	taken   []*column
}

// classRules restrict the blocks of a class that have taken no column.
type classRules struct {
	count int
	box   bounds.Box
	// needed lists the columns that the decisions keep from 0.
	needed          []int32
	together, apart [][2]int32
	// parts divide the solutions so that none straddles a row's region. Those in barred may not be used.
	parts, barred [][]test
}

// restrict returns nil if the decisions plainly leave no solution.
func restrict(p *aggregate.Problem, last *decision) *restriction {
	r := &restriction{totals: bounds.Of(p.Totals), classes: make([]classRules, len(p.Classes))}
	for k, c := range p.Classes {
		r.classes[k] = classRules{count: len(c.Blocks), parts: [][]test{nil}}
	}
	r.follow(last)
	used := r.take(p)
	if !r.totals.Propagate(p.Totals) {
		return nil
	}
	for k, c := range p.Classes {
		if !r.classes[k].narrow(c, r.totals, used) {
			return nil
		}
	}
	return r
}

func (r *restriction) follow(d *decision) {
	if d == nil {
		return
	}
	r.follow(d.parent)
	for _, l := range d.limits {
		r.totals.Lower[l.total], r.totals.Upper[l.total] = max(r.totals.Lower[l.total], l.lower), min(r.totals.Upper[l.total], l.upper)
	}
	r.taken = append(r.taken, d.taken...)
	if d.pair != nil {
		if rules := &r.classes[d.pair.class]; d.pair.together {
			rules.together = append(rules.together, d.pair.cols)
		} else {
			rules.apart = append(rules.apart, d.pair.cols)
		}
	}
	if d.row == nil {
		return
	}
	if region := d.row.region; region != nil {
		rules := &r.classes[region.class]
		if rules.divide(region.tests); d.row.upper == 0 {
			rules.parts = slices.DeleteFunc(rules.parts, func(part []test) bool { return within(part, region.tests) })
			rules.barred = append(rules.barred, region.tests)
			return
		}
	}
	r.rows = append(r.rows, d.row)
}

func within(part, tests []test) bool {
	return len(part) >= len(tests) && slices.Equal(part[:len(tests)], tests)
}

func (rules *classRules) divide(tests []test) {
	at := slices.IndexFunc(rules.parts, func(part []test) bool { return within(tests, part) })
	if at < 0 {
		return
	}
	for depth := len(rules.parts[at]); depth < len(tests); depth++ {
		rules.parts = append(rules.parts, append(slices.Clone(tests[:depth]), tests[depth].opposite()))
	}
	rules.parts[at] = tests
}

// take counts the taken columns in, and returns how much of each total they use, or nil.
func (r *restriction) take(p *aggregate.Problem) []float64 {
	if len(r.taken) == 0 {
		return nil
	}
	used := make([]float64, p.FirstMasterVar)
	for _, c := range r.taken {
		r.classes[c.class].count--
		for k, j := range c.cols {
			used[p.Classes[c.class].From+j] += c.values[k]
		}
	}
	for k, c := range p.Classes {
		if count := float64(r.classes[k].count); int(count) < len(c.Blocks) {
			for j, lower := range c.Model.ColLower {
				if total := c.From + int32(j); c.Model.Integer[j] && !math.IsInf(lower, -1) {
					r.totals.Lower[total] = max(r.totals.Lower[total], used[total]+count*lower)
				}
			}
		}
	}
	return used
}

// narrow finds the bounds that the totals' put on each block, and reports false if those cross.
func (rules *classRules) narrow(c *aggregate.Class, totals bounds.Box, used []float64) bool {
	m := c.Model
	rules.box = bounds.Of(m)
	if rules.count == 0 {
		return true
	}
	others := float64(rules.count - 1)
	for j, integer := range m.Integer {
		if !integer {
			continue
		}
		lower, upper := totals.Lower[int(c.From)+j], totals.Upper[int(c.From)+j]
		if used != nil {
			lower, upper = lower-used[int(c.From)+j], upper-used[int(c.From)+j]
		}
		if others > 0 {
			lower, upper = lower-others*m.ColUpper[j], upper-others*m.ColLower[j]
		}
		if lower > m.ColLower[j] {
			rules.box.Lower[j] = lower
		}
		if upper < m.ColUpper[j] {
			rules.box.Upper[j] = upper
		}
		if rules.box.Lower[j] > rules.box.Upper[j] {
			return false
		}
		if lower > 0 || upper < 0 {
			rules.needed = append(rules.needed, int32(j))
		}
	}
	return len(rules.parts) > 0
}

func (r *restriction) admits(p *aggregate.Problem, c *column) bool {
	rules, integer := &r.classes[c.class], p.Classes[c.class].Model.Integer
	if rules.count == 0 || c.ray {
		return c.ray
	}
	for k, j := range c.cols {
		value, lower, upper := c.values[k], rules.box.Lower[j], rules.box.Upper[j]
		if integer[j] && (value < lower || value > upper) && (!c.relaxed || upper == 0) {
			return false
		}
	}
	return (c.relaxed || !slices.ContainsFunc(rules.needed, func(j int32) bool { return c.value(j) == 0 })) &&
		!slices.ContainsFunc(rules.together, func(pair [2]int32) bool { return c.value(pair[0]) != c.value(pair[1]) }) &&
		!slices.ContainsFunc(rules.apart, func(pair [2]int32) bool { return c.value(pair[0]) > 0 && c.value(pair[1]) > 0 }) &&
		!slices.ContainsFunc(rules.barred, func(tests []test) bool { return passes(c, tests) })
}

// in returns the bounds and the pairs apart of one part, or false if it is empty.
func (rules *classRules) in(part []test) (box bounds.Box, apart [][2]int32, possible bool) {
	box, apart = rules.box, slices.Clip(rules.apart)
	if len(part) > 0 {
		box = box.Clone()
	}
	for _, t := range part {
		switch {
		case t.fails && t.other != alone:
			apart = append(apart, [2]int32{t.col, t.other})
		case t.fails:
			box.Upper[t.col] = min(box.Upper[t.col], t.least-1)
		case t.other != alone:
			if box.Lower[t.other] = max(box.Lower[t.other], t.least); box.Lower[t.other] > box.Upper[t.other] {
				return box, nil, false
			}
			fallthrough
		default:
			box.Lower[t.col] = max(box.Lower[t.col], t.least)
		}
		if box.Lower[t.col] > box.Upper[t.col] {
			return box, nil, false
		}
	}
	return box, apart, true
}
