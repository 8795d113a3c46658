package subproblems

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver"
)

// listing holds the solutions of a tiny part, cheapest first. The part's columns
// are all integer and each row has at most one master column, so the master
// points at which a solution holds form a box.
type listing struct{ options []option }

type option struct {
	cost float64
	// The boxes count by position among the columns that the part sees. The solution
	// keeps its rows exactly in the first, which may be empty, and within the tolerance in the second.
	exact, loose bounds.Box
	solution     Vector
}

// lister goes through the solutions depth first.
type lister struct {
	*visit
	// rows and coefs give the piece's rows of each column.
	columns []Vector
	// least and most bound each row's own terms, given the columns set so far.
	least, most []float64
	// rowLower and rowUpper are what the master's bounds allow those terms.
	rowLower, rowUpper []float64
	values             []float64
	options            []option
	budget             int
}

// list returns nil unless the part has the form of a listing, and few solutions.
func (v *visit) list() *listing {
	const mostCols, mostNodes = 60, 20_000
	m := v.model
	if len(v.Cols) > mostCols || slices.ContainsFunc(v.Cols, func(j int32) bool { return !m.Integer[j] || m.ColUpper[j]-m.ColLower[j] > mostNodes }) {
		return nil
	}
	l := &lister{visit: v, columns: make([]Vector, len(v.Cols)), values: make([]float64, len(v.Cols)), budget: mostNodes}
	for at, i := range v.Rows {
		least, most, rowLower, rowUpper := 0.0, 0.0, m.RowLower[i], m.RowUpper[i]
		masters, shares := v.link.Line(at)
		if len(masters) > 1 {
			return nil
		}
		for k, j := range masters {
			rowLower, rowUpper = rowLower+LeastTerm(-shares[k], v.lower[j], v.upper[j]), rowUpper-LeastTerm(shares[k], v.lower[j], v.upper[j])
		}
		cols, coefs := m.Matrix.Line(int(i))
		for k, j := range cols {
			if own, found := slices.BinarySearch(v.Cols, j); found {
				l.columns[own].add(int32(at), coefs[k])
				least, most = least+LeastTerm(coefs[k], m.ColLower[j], m.ColUpper[j]), most-LeastTerm(-coefs[k], m.ColLower[j], m.ColUpper[j])
			}
		}
		// The sums go up and down many times.
		slack := v.leeway(int32(at)) + tolerance.Noise*(math.Abs(least)+math.Abs(most))
		for _, share := range shares {
			slack += math.Abs(share) * tolerance.Feasibility
		}
		l.least, l.most, l.rowLower, l.rowUpper = append(l.least, least), append(l.most, most), append(l.rowLower, rowLower-slack), append(l.rowUpper, rowUpper+slack)
	}
	if l.descend(0, 0); l.budget < 0 {
		return nil
	}
	slices.SortStableFunc(l.options, func(a, b option) int { return cmp.Compare(a.cost, b.cost) })
	listed := &listing{}
	for _, o := range l.options {
		if !slices.ContainsFunc(listed.options, func(cheaper option) bool { return within(o.loose, cheaper.loose) }) {
			listed.options = append(listed.options, o)
		}
	}
	return listed
}

func within(inner, outer bounds.Box) bool {
	for k := range inner.Lower {
		if inner.Lower[k] < outer.Lower[k] || inner.Upper[k] > outer.Upper[k] {
			return false
		}
	}
	return true
}

func (l *lister) descend(k int, cost float64) {
	const perSolution = 10
	if k == len(l.Cols) {
		l.budget -= perSolution
		l.keep(cost)
		return
	}
	j := l.Cols[k]
	lower, upper := l.model.ColLower[j], l.model.ColUpper[j]
	for value := lower; value <= upper && l.budget >= 0; value++ {
		l.budget--
		if l.values[k] = value; l.narrow(k, lower, upper, 1) {
			l.descend(k+1, cost+l.model.Cost[j]*value)
		}
		l.narrow(k, lower, upper, -1)
	}
}

// narrow counts column k at its value in place of its bounds, or with a sign of
// -1 undoes that. It reports whether the column's rows can still hold.
func (l *lister) narrow(k int, lower, upper, sign float64) bool {
	holds := true
	for at, i := range l.columns[k].Index {
		coef := l.columns[k].Value[at]
		l.least[i] += sign * (coef*l.values[k] - LeastTerm(coef, lower, upper))
		l.most[i] += sign * (coef*l.values[k] + LeastTerm(-coef, lower, upper))
		holds = holds && l.least[i] <= l.rowUpper[i] && l.most[i] >= l.rowLower[i]
	}
	return holds
}

func (l *lister) keep(cost float64) {
	d := len(l.link.seen)
	room := make([]float64, 4*d)
	o := option{cost, bounds.Box{Lower: room[:d], Upper: room[d : 2*d]}, bounds.Box{Lower: room[2*d : 3*d], Upper: room[3*d:]}, nonzeros(l.values)}
	for k, j := range l.link.seen {
		leeway := duality.ColumnLeeway(l.model.Integer[l.colOf(j)], l.lower[j], l.upper[j])
		o.exact.Lower[k], o.exact.Upper[k] = l.lower[j], l.upper[j]
		o.loose.Lower[k], o.loose.Upper[k] = l.lower[j]-leeway, l.upper[j]+leeway
	}
	activity, size := make([]float64, len(l.Rows)), make([]float64, len(l.Rows))
	for at, k := range o.solution.Index {
		for place, i := range l.columns[k].Index {
			term := l.columns[k].Value[place] * o.solution.Value[at]
			activity[i], size[i] = activity[i]+term, size[i]+math.Abs(term)
		}
	}
	for at, i := range l.Rows {
		lower, upper := l.model.RowLower[i]-activity[at], l.model.RowUpper[i]-activity[at]
		least, most := duality.Widen(lower, upper, l.leeway(int32(at))+tolerance.Rounding*size[at])
		masters, shares := l.link.Line(at)
		if len(masters) == 0 {
			if least > 0 || most < 0 {
				return
			}
			continue
		}
		k, _ := slices.BinarySearch(l.link.seen, masters[0])
		lower, upper = limit{coef: shares[0]}.bounds(lower, upper)
		if least, most = (limit{coef: shares[0]}).bounds(least, most); l.model.Integer[l.colOf(masters[0])] {
			least, most = math.Ceil(least), math.Floor(most)
			lower, upper = least, most
		}
		o.exact.Lower[k], o.exact.Upper[k] = max(o.exact.Lower[k], lower), min(o.exact.Upper[k], upper)
		if o.loose.Lower[k], o.loose.Upper[k] = max(o.loose.Lower[k], least), min(o.loose.Upper[k], most); o.loose.Lower[k] > o.loose.Upper[k] {
			return
		}
	}
	l.options = append(l.options, o)
}

func pick(values []float64, at []int32) []float64 {
	picked := make([]float64, len(at))
	for k, j := range at {
		picked[k] = values[j]
	}
	return picked
}

// bestAt returns the cheapest solution at a master point.
func (l *listing) bestAt(x []float64, seen []int32, solution bool) Answer {
options:
	for _, o := range l.options {
		for k, j := range seen {
			if x[j] < o.loose.Lower[k] || x[j] > o.loose.Upper[k] {
				continue options
			}
		}
		answer := Answer{Status: solver.Optimal, Cost: o.cost, Bound: o.cost, Work: 4 * len(l.options)}
		if solution {
			answer.Solution = o.solution
		}
		return answer
	}
	return unsolved(solver.Infeasible)
}

// price returns the least of cost - prices·z over the solutions and the points z of
// a box at which they hold, with that point and cost; or +Inf.
func (l *listing) price(prices, lower, upper []float64) (least float64, best sample) {
	corner := func(o *option, k int) float64 {
		at := o.exact.Lower[k]
		if prices[k] > 0 {
			at = o.exact.Upper[k]
		}
		// This is the inner loop, and min and max take far longer on floats.
		if at < lower[k] {
			return lower[k]
		} else if at > upper[k] {
			return upper[k]
		}
		return at
	}
	least = math.Inf(1)
	var chosen *option
options:
	for at := range l.options {
		o := &l.options[at]
		value := o.cost
		for k, price := range prices {
			if o.loose.Lower[k] > upper[k] || o.loose.Upper[k] < lower[k] {
				continue options
			}
			value -= price * corner(o, k)
		}
		if value < least {
			least, chosen = value, o
		}
	}
	if chosen == nil {
		return least, best
	}
	var bound tolerance.DualBound
	bound.AddConstant(chosen.cost)
	best = sample{make([]float64, len(prices)), chosen.cost}
	for k, price := range prices {
		best.point[k] = corner(chosen, k)
		bound.AddConstant(-price * best.point[k])
	}
	return bound.Limit(), best
}
