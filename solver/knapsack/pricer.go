package knapsack

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver"
)

type pricer struct {
	// own are the block's variants, and variants those that the box leaves, narrowed to it.
	own, variants []*variant
	narrowed      []variant
	box           bounds.Box
	// stale says that the box has changed since the variants were narrowed.
	stale  bool
	values []float64

	packing packing
	core    core
	tree    tree
	prober  prober
	// packer is nil until the first request.
	packer *packer
}

// packing is a variant at given costs: take items, for the most profit, within
// the room of each row. The variant's cost is offset less that profit.
type packing struct {
	*variant
	offset float64
	room   []float64
	// items all have a positive profit, and fit if they cannot be divided.
	items []item
	// divisible counts the items that may be taken in part.
	divisible int
	// wanted is the profit up to which a packing is of no use.
	wanted float64

	// The answer: the share taken of each item, its profit, a bound on any
	// profit, and a price per row for reduced costs.
	taken         []float64
	profit, bound float64
	duals         []float64
}

// item moves a column by step.
type item struct {
	// weight is that in the first row, and ratio is profit / weight.
	profit, weight, ratio, step float64
	column                      int32
	divisible                   bool
}

func (p *pricer) Name() string { return name }

func (p *pricer) SetBounds(lower, upper []float64) {
	p.box, p.stale = bounds.Box{Lower: lower, Upper: upper}, true
}

// inBox returns the variants within the bounds.
func (p *pricer) inBox() []*variant {
	if p.stale {
		if p.variants, p.stale = p.variants[:0], false; p.narrowed == nil {
			p.narrowed = make([]variant, len(p.own))
		}
		for k, own := range p.own {
			if p.narrowed[k].narrow(own, p.box) {
				p.variants = append(p.variants, &p.narrowed[k])
			}
		}
	}
	return p.variants
}

func (p *pricer) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	return p.price(ctx, p.inBox(), cost, math.Inf(1)), nil
}

// price may overlook the solutions that cost as much as the cutoff.
func (p *pricer) price(ctx context.Context, variants []*variant, cost []float64, cutoff float64) solver.Result {
	best, bound, k := math.Inf(1), math.Inf(1), &p.packing
	for _, v := range variants {
		if !k.load(v, cost) {
			continue
		}
		// The margin keeps the bound at the cutoff in spite of rounding.
		k.wanted = k.offset - cutoff - tolerance.Noise*(math.Abs(k.offset)+math.Abs(cutoff))
		p.solve(ctx)
		bound = min(bound, k.offset-k.bound)
		if k.offset-k.profit < best {
			best = k.offset - k.profit
			k.write(p.values, cost)
		}
	}
	if math.IsInf(best, 1) {
		return solver.NoSolution(solver.Infeasible)
	}
	result := solver.Result{Status: solver.Optimal, Objective: best, Bound: bound, Values: p.values}
	if bound < best {
		result.Status = solver.Feasible
	}
	return result
}

// solve fills in the answer of the loaded packing.
func (p *pricer) solve(ctx context.Context) {
	k := &p.packing
	k.taken, k.duals, k.profit = zeros(k.taken, len(k.items)), zeros(k.duals, len(k.room)), 0
	oneKind := k.divisible == 0 || k.divisible == len(k.items)
	if len(k.room) > 1 || !oneKind || !p.core.solve(ctx, k) {
		p.tree.solve(ctx, k)
	}
}

// load lists the items worth taking, and reports whether the variant has a solution.
func (k *packing) load(v *variant, cost []float64) bool {
	k.variant, k.offset, k.wanted = v, v.constants.Cost(cost), 0
	k.room = append(k.room[:0], v.capacity...)
	for at := range v.columns {
		c := &v.columns[at]
		switch unit := cost[c.index]; {
		case c.start == 0:
		case unit <= math.MaxFloat64:
			k.offset += unit * c.start
		case c.lower != 0:
			return false
		default:
			for r, weight := range v.weightsOf(int32(at)) {
				k.room[r] -= weight * c.span
			}
		}
	}
	for _, room := range k.room {
		if room < 0 {
			return false
		}
	}
	k.items, k.divisible = k.items[:0], 0
	for at := range v.columns {
		c := &v.columns[at]
		if profit := -c.direction * cost[c.index]; profit > 0 && profit <= math.MaxFloat64 {
			k.addItems(int32(at), profit)
		}
	}
	return k.offset <= math.MaxFloat64
}

// addItems gives an integer column items of 1, 2, 4, ... steps, which add up to any value.
func (k *packing) addItems(at int32, profit float64) {
	c, weight := &k.columns[at], k.weightsOf(at)[0]
	if !c.integer && c.span > 0 {
		k.items = append(k.items, item{profit * c.span, weight * c.span, profit / weight, c.span, at, true})
		k.divisible++
		return
	}
	for size, left := 1.0, c.span; left > 0; size, left = 2*size, left-size {
		if step := min(size, left); k.fits(at, step) {
			k.items = append(k.items, item{profit * step, weight * step, profit / weight, step, at, false})
		}
	}
}

func (k *packing) fits(at int32, step float64) bool {
	for r, weight := range k.weightsOf(at) {
		if weight*step > k.room[r] {
			return false
		}
	}
	return true
}

// write turns the answer into a point of the block.
func (k *packing) write(point, cost []float64) {
	k.constants.Reset(point)
	for at := range k.columns {
		if c := &k.columns[at]; c.start != 0 && cost[c.index] <= math.MaxFloat64 {
			point[c.index] = c.start
		}
	}
	for i, share := range k.taken {
		c := &k.columns[k.items[i].column]
		point[c.index] += c.direction * k.items[i].step * share
	}
}

// leastGain returns by how much a packing must beat another to count as better,
// given a bound on the profit and what the room is worth at the row prices. The
// rounding error of a forcing profit is allowed for, but no share of it.
func (k *packing) leastGain(bound, worth float64) float64 {
	slack := tolerance.Noise*worth + tolerance.Rounding*bound
	for _, it := range k.items {
		if it.divisible || it.profit != math.Floor(it.profit) {
			return slack
		}
	}
	return max(slack, 1-100*slack)
}

// zeros returns n zeros, in the memory of s if that is enough.
func zeros(s []float64, n int) []float64 {
	if n > cap(s) {
		return make([]float64, n, 2*n)
	}
	clear(s[:n])
	return s[:n]
}
