// Package cover finds cover inequalities of 0-1 knapsack rows that a fractional
// point violates, and strengthens them by lifting.
//
// A cover is a set of items that do not fit together, so that all but one at
// most can be taken. [Exact] and [Greedy] look for the most violated one over
// several rows, as in chapter 5 of T. Bektaş, Discrete Location Models for
// Content Distribution (2005), and [Lift] strengthens it. A [Separator] does
// both steps for one row, fast enough to call on every row of a large model.
//
// Weights may have any sign: an item of negative weight stands in a cover by
// being left out. A cut holds at every 0-1 point that is within 1e-6 of its row.
package cover

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/knapsack"
)

const (
	// minViolation is the least by which a point must break a cut.
	minViolation = tolerance.Fractional
	// integral is how far from 0 or 1 a value may be and count as whole.
	integral = tolerance.Whole
	// A row may be exceeded by feasible, plus rounding times the sum of its weights.
	feasible, rounding = tolerance.Feasibility, tolerance.Noise
)

// Row is the constraint Weights·x ≤ Capacity on binary x. Its numbers are finite.
type Row struct {
	Weights  []float64
	Capacity float64
}

// Cut is the inequality Σ Coefs[k]·x[Items[k]] ≤ Limit. Its numbers are whole,
// and its items, which are positions in a row's Weights, are in rising order.
type Cut struct {
	Items []int32
	Coefs []float64
	Limit float64
}

// Violation returns by how much a point exceeds the cut's limit.
func (c Cut) Violation(point []float64) float64 {
	sum := -c.Limit
	for k, j := range c.Items {
		sum += c.Coefs[k] * point[j]
	}
	return sum
}

// Cover is a cover inequality, with the position of the row that it comes from.
type Cover struct {
	Cut
	Row int
}

// item is a column of a row, complemented if its weight is negative.
type item struct {
	index         int32
	complemented  bool
	weight, value float64
	// coef is the item's coefficient in the cut being built.
	coef int
}

func (it item) fractional() bool { return it.value > integral && !it.taken() }

func (it item) taken() bool { return it.value >= 1-integral }

// positive is a row whose weights are all positive, with a point.
type positive struct {
	items []item
	// capacity includes the margin by which the row may be exceeded.
	capacity, margin float64
}

func (p *positive) load(row Row, point []float64) {
	p.items, p.capacity = p.items[:0], row.Capacity
	total := 0.0
	for j, weight := range row.Weights {
		total += math.Abs(weight)
		switch value := min(max(point[j], 0), 1); {
		case weight > 0:
			p.items = append(p.items, item{index: int32(j), weight: weight, value: value})
		case weight < 0:
			p.items = append(p.items, item{index: int32(j), complemented: true, weight: -weight, value: 1 - value})
			p.capacity -= weight
		}
	}
	p.margin = feasible + rounding*total
	p.capacity += p.margin
}

// cutOf returns Σ coef·item ≤ limit in the row's own columns. It reorders items.
func cutOf(items []item, limit int) Cut {
	slices.SortFunc(items, func(a, b item) int { return cmp.Compare(a.index, b.index) })
	cut := Cut{Limit: float64(limit)}
	for _, it := range items {
		coef := float64(it.coef)
		if it.complemented {
			cut.Limit, coef = cut.Limit-coef, -coef
		}
		if it.coef != 0 {
			cut.Items, cut.Coefs = append(cut.Items, it.index), append(cut.Coefs, coef)
		}
	}
	return cut
}

// Exact returns the most violated cover of any row, and false if the point
// violates none. It is the thesis's generalised cover separation (GCS), whose
// integer programme is the least of one knapsack problem per row. As there, a
// cover holds every item that the point takes whole, so it may not be minimal.
// If ctx ends first, the cover is valid but may not be the most violated.
func Exact(ctx context.Context, rows []Row, point []float64) (Cover, bool) {
	return mostViolated(rows, point, func(p *positive) []item { return p.cheapestCover(ctx) })
}

// Greedy is like [Exact], but may miss a violated cover. It is the thesis's
// procedure GR: each row takes items by rising (1 − x) / weight until they do not fit.
func Greedy(rows []Row, point []float64) (Cover, bool) {
	return mostViolated(rows, point, func(p *positive) []item {
		slices.SortStableFunc(p.items, byRatio)
		return p.firstCover()
	})
}

func byRatio(a, b item) int { return cmp.Compare((1-a.value)*b.weight, (1-b.value)*a.weight) }

func mostViolated(rows []Row, point []float64, find func(*positive) []item) (best Cover, found bool) {
	var p positive
	most := minViolation
	for r, row := range rows {
		p.load(row, point)
		items, violation := find(&p), 1.0
		for k := range items {
			items[k].coef = 1
			violation -= 1 - items[k].value
		}
		if len(items) > 0 && violation > most {
			best, found, most = Cover{cutOf(items, len(items)-1), r}, true, violation
		}
	}
	return best, found
}

// firstCover returns the fewest leading items that do not fit, or nil if all do.
func (p *positive) firstCover() []item {
	weight := 0.0
	for k, it := range p.items {
		if weight += it.weight; weight > p.capacity {
			return p.items[:k+1]
		}
	}
	return nil
}

// cheapestCover returns the cover with the least Σ (1 − value) among the items
// that are not 0, or nil. It packs the items to leave out into the spare weight.
func (p *positive) cheapestCover(ctx context.Context) []item {
	p.items = slices.DeleteFunc(p.items, func(it item) bool { return it.value <= integral })
	// The second margin keeps the knapsack solver's own tolerance out of the cover.
	spare := -p.capacity - p.margin
	var m model.Model
	var cols []int32
	var weights []float64
	for _, it := range p.items {
		spare += it.weight
		if it.fractional() {
			cols, weights = append(cols, m.AddColumn(it.value-1, 0, 1, true)), append(weights, it.weight)
		}
	}
	if spare < 0 {
		return nil
	}
	m.AddRow(math.Inf(-1), spare, cols, weights)
	leftOut, err := knapsack.Recognize(&m).Price(ctx, m.Cost)
	if err != nil {
		return nil
	}
	col := -1
	return slices.DeleteFunc(p.items, func(it item) bool {
		if !it.fractional() {
			return false
		}
		col++
		return leftOut.Values[col] > 0.5
	})
}
