package colgen

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/colgen/aggregate"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// candidate is a sum that the master's solution leaves fractional, though it must be whole.
type candidate struct {
	// key names it in the pseudocosts.
	key   int32
	value float64
	// prior is its worth, against 1, while nothing is known of it.
	prior float64
	// child makes the decision that rounds it up or down.
	child func(up bool) decision
}

func (c candidate) distance(up bool) float64 {
	if up {
		return math.Ceil(c.value) - c.value
	}
	return c.value - math.Floor(c.value)
}

// rounded returns the bounds on a sum after branching on its value.
func rounded(value float64, up bool) (lower, upper float64) {
	if up {
		return math.Ceil(value), math.Inf(1)
	}
	return math.Inf(-1), math.Floor(value)
}

// candidates returns the ways to branch of the first rule that has any. The last rule
// has one whenever the solution is not whole.
func (s *Search) candidates() []candidate {
	support := s.master.support()
	totals := s.master.totalsOf(support)
	if found := append(s.onTotals(totals), s.onFleets(totals)...); len(found) > 0 {
		return found
	}
	var found []candidate
	for _, rule := range []func(int, []weighted, []float64) []candidate{s.onPairs, s.onRegions} {
		for k, c := range s.p.Classes {
			if len(c.Blocks) > 1 {
				found = append(found, rule(k, slices.DeleteFunc(slices.Clone(support), func(c weighted) bool { return c.class != k }), totals)...)
			}
		}
		if len(found) > 0 {
			break
		}
	}
	return found
}

// onTotals branches on the model's own columns, summed over the identical blocks.
func (s *Search) onTotals(totals []float64) (found []candidate) {
	box := s.master.totals
	for at, value := range totals {
		j := int32(at)
		if !s.p.Totals.Integer[j] || !fractional(value) || value < box.Lower[j] || value > box.Upper[j] {
			continue
		}
		c, shared := candidate{key: j, value: value, prior: 1}, false
		if j < s.p.FirstMasterVar {
			k := s.p.ClassOf(j)
			class := s.p.Classes[k]
			if j == class.From+class.Opener && class.Opener >= 0 && s.onlyCost(j) {
				continue
			}
			shared, c.prior = len(class.Blocks) > 1, s.reach[j]
			if shared && class.Model.ColUpper[j-class.From] == 1 && box.Upper[j] > 1 {
				c.prior = fleetPrior
			}
		}
		c.child = func(up bool) decision {
			lower, upper := rounded(value, up)
			d := decision{limits: []limit{{j, lower, upper}}}
			// The blocks' own bounds keep a total from rising above its least.
			if shared && upper != s.p.Totals.ColLower[j] {
				d.row = &row{lower: lower, upper: upper, cols: []int32{j}, coefs: []float64{1}}
			}
			return d
		}
		found = append(found, c)
	}
	return found
}

// fleetPrior is the prior of a count of blocks, such as the vehicles in use, which decides much.
const fleetPrior = 30

// fleetsOf returns sums of totals that count blocks in use: a class's first few long rows that allow one binary or none.
func fleetsOf(p *aggregate.Problem) (fleets [][]int32) {
	const leastLength, mostPerClass = 5, 3
	for _, c := range p.Classes {
		m, room := c.Model, mostPerClass
		for i := 0; i < m.NumRows() && len(c.Blocks) > 1 && room > 0; i++ {
			cols, coefs := m.Matrix.Line(i)
			if len(cols) < leastLength || slices.Min(coefs) != slices.Max(coefs) || m.RowLower[i] == m.RowUpper[i] ||
				m.RowUpper[i] != coefs[0] && m.RowLower[i] != coefs[0] || slices.ContainsFunc(cols, func(j int32) bool { return !m.Integer[j] }) {
				continue
			}
			fleet := slices.Sorted(slices.Values(cols))
			for k := range fleet {
				fleet[k] += c.From
			}
			fleets, room = append(fleets, fleet), room-1
		}
	}
	// Penalties are a fleet too: whichever row is left short, the count says that one is.
	var penalties []int32
	for j := p.FirstMasterVar; int(j) < p.Totals.NumCols(); j++ {
		if p.Totals.Integer[j] && p.Totals.Cost[j] > 0 {
			penalties = append(penalties, j)
		}
	}
	if len(penalties) >= leastLength {
		fleets = append(fleets, penalties)
	}
	return fleets
}

func (s *Search) onFleets(totals []float64) (found []candidate) {
	for k, fleet := range s.fleets {
		value := 0.0
		for _, j := range fleet {
			value += totals[j]
		}
		if fractional(value) {
			found = append(found, candidate{key: int32(len(totals) + k), value: value, prior: fleetPrior, child: func(up bool) decision {
				lower, upper := rounded(value, up)
				return decision{row: &row{lower: lower, upper: upper, cols: fleet, coefs: slices.Repeat([]float64{1}, len(fleet))}}
			}})
		}
	}
	return found
}

// onlyCost reports whether a total is the objective, on which branching says nothing new.
func (s *Search) onlyCost(j int32) bool {
	paid := func(cost float64) bool { return cost != 0 }
	return !slices.ContainsFunc(s.p.Totals.Cost[:j], paid) && !slices.ContainsFunc(s.p.Totals.Cost[j+1:], paid)
}

// onPairs branches on how many blocks hold both of two items. Where each item is in at
// most one block, that keeps them together or apart everywhere (Ryan and Foster).
func (s *Search) onPairs(class int, support []weighted, totals []float64) (found []candidate) {
	const everywhere = -1
	type place struct {
		part int
		cols [2]int32
	}
	c, rules, box := s.p.Classes[class], &s.master.classes[class], s.master.totals
	both := map[place]float64{}
	var items []int32
	for _, column := range support {
		items = slices.DeleteFunc(append(items[:0], column.cols...), func(j int32) bool {
			return !c.Model.Integer[j] || c.Model.ColLower[j] < 0 || s.p.ByCol.Start[c.From+j] == s.p.ByCol.Start[c.From+j+1]
		})
		part := slices.IndexFunc(rules.parts, func(part []test) bool { return passes(column.column, part) })
		for at, i := range items {
			for _, j := range items[at+1:] {
				if max(box.Upper[c.From+i], box.Upper[c.From+j]) <= 1 && max(c.Model.ColUpper[i], c.Model.ColUpper[j]) <= 1 {
					both[place{everywhere, [2]int32{i, j}}] += column.weight
				} else if part >= 0 {
					both[place{part, [2]int32{i, j}}] += column.weight
				}
			}
		}
	}
	for _, at := range slices.SortedFunc(maps.Keys(both), func(a, b place) int {
		return cmp.Or(a.part-b.part, int(a.cols[0]-b.cols[0]), int(a.cols[1]-b.cols[1]))
	}) {
		i, j, value := c.From+at.cols[0], c.From+at.cols[1], both[at]
		if !fractional(value) || at.part == everywhere && (value > 1 || value > max(totals[i], totals[j])-tolerance.Fractional) {
			continue
		}
		key := -1 - int32((int64(i)*int64(s.p.FirstMasterVar)+int64(j))%math.MaxInt32)
		next := candidate{key: key, value: value, prior: s.pull(i) * s.pull(j), child: func(up bool) decision { return decision{pair: &pair{class, at.cols, up}} }}
		if at.part != everywhere {
			next.child = onCount(&region{class, append(slices.Clone(rules.parts[at.part]), test{col: at.cols[0], other: at.cols[1], least: 1})}, value)
		}
		found = append(found, next)
	}
	most := 0.0
	for _, c := range found {
		most = max(most, c.prior)
	}
	for k := range found {
		found[k].prior = 0.1 + found[k].prior/max(most, math.SmallestNonzeroFloat64)
	}
	return found
}

// pull returns how strongly the duals act on a total.
func (s *Search) pull(j int32) float64 { return math.Abs(s.p.ByCol.Dot(int(j), s.master.duals)) }

func onCount(where *region, value float64) func(up bool) decision {
	return func(up bool) decision {
		lower, upper := rounded(value, up)
		return decision{row: &row{lower: lower, upper: upper, region: where}}
	}
}

// onRegions divides a part by bounds until a piece has a fractional count (Vanderbeck).
func (s *Search) onRegions(class int, support []weighted, _ []float64) (found []candidate) {
	integer := s.p.Classes[class].Model.Integer
	for _, part := range s.master.classes[class].parts {
		tests, inside := slices.Clone(part), passing(support, part)
		for unsettled(inside, integer) && !fractional(weightOf(inside)) {
			t := separating(inside, integer)
			if yes := passing(inside, []test{t}); !unsettled(yes, integer) {
				t = t.opposite()
			}
			tests, inside = append(tests, t), passing(inside, []test{t})
		}
		if value := weightOf(inside); fractional(value) {
			found = append(found, candidate{key: math.MinInt32, value: value, prior: 1, child: onCount(&region{class, tests}, value)})
		}
	}
	return found
}

func passing(columns []weighted, tests []test) []weighted {
	return slices.DeleteFunc(slices.Clone(columns), func(c weighted) bool { return !passes(c.column, tests) })
}

func unsettled(columns []weighted, integer []bool) bool {
	return slices.ContainsFunc(byPattern(columns, integer), func(group []weighted) bool { return fractional(weightOf(group)) })
}

// separating returns a test that only some of the columns pass, with a fractional count if it can. Their patterns must differ.
func separating(columns []weighted, integer []bool) (best test) {
	bestScore := -1.0
	for _, c := range columns {
		for k, j := range c.cols {
			if !integer[j] {
				continue
			}
			for _, least := range []float64{c.values[k], c.values[k] + 1} {
				t := test{col: j, other: alone, least: least}
				yes := passing(columns, []test{t})
				if score := math.Abs(weightOf(yes) - math.Round(weightOf(yes))); len(yes) > 0 && len(yes) < len(columns) && score > bestScore {
					best, bestScore = t, score
				}
			}
		}
	}
	return best
}
