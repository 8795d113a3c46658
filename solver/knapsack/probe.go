package knapsack

import (
	"context"
	"math"
)

// maxCells caps the table of an exact probe.
const maxCells = 1 << 18

// prober holds the scratch space of Probe.
type prober struct {
	atZero, atOne []float64
	// left and moved bound the profit with each column at its start, and a step from it.
	left, moved []float64
	// before[i*width+w] is the most that the items before i earn in room w;
	// after is the same for the items after the present one.
	before, after []float64
}

func (p *pricer) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	for j := range atZero {
		atZero[j], atOne[j] = math.Inf(1), math.Inf(1)
	}
	k, b := &p.packing, &p.prober
	for _, v := range p.inBox() {
		if !k.load(v, cost) {
			continue
		}
		b.left, b.moved = zeros(b.left, len(v.columns)), zeros(b.moved, len(v.columns))
		if v.whole && k.room[0] < maxCells/float64(len(k.items)+1) {
			b.byTable(k, cost)
		} else {
			p.solve(ctx)
			b.byReducedCost(k, cost)
		}
		b.translate(k, cost)
		for j := range atZero {
			atZero[j], atOne[j] = min(atZero[j], b.atZero[j]), min(atOne[j], b.atOne[j])
		}
	}
}

// translate turns bounds on the profit into bounds on the block's cost.
func (b *prober) translate(k *packing, cost []float64) {
	b.atZero, b.atOne = zeros(b.atZero, len(cost)), zeros(b.atOne, len(cost))
	k.constants.Probe(k.offset-k.bound, b.atZero, b.atOne)
	for at, c := range k.columns {
		if !c.binary {
			continue
		}
		left, moved := k.offset-b.left[at], k.offset-b.moved[at]
		if c.span == 0 || !k.fits(int32(at), 1) {
			moved = math.Inf(1)
		}
		switch {
		case math.IsInf(cost[c.index], 1):
			b.atOne[c.index] = math.Inf(1)
		case c.start == 0:
			b.atZero[c.index], b.atOne[c.index] = left, moved
		default:
			b.atZero[c.index], b.atOne[c.index] = moved, left
		}
	}
}

// reducedProfit returns the profit of a step of a column, less its room at the row prices.
func (k *packing) reducedProfit(at int32, step, profit float64) float64 {
	for r, weight := range k.weightsOf(at) {
		profit -= k.duals[r] * weight * step
	}
	return profit
}

// relaxedProfit returns the Lagrangean bound at the row prices.
func (k *packing) relaxedProfit() float64 {
	bound := 0.0
	for r, room := range k.room {
		bound += k.duals[r] * room
	}
	for _, it := range k.items {
		bound += max(k.reducedProfit(it.column, it.step, it.profit), 0)
	}
	return bound
}

func (b *prober) byReducedCost(k *packing, cost []float64) {
	relaxed := k.relaxedProfit()
	for at, c := range k.columns {
		b.left[at], b.moved[at] = k.bound, k.bound
		if c.span > 0 && k.fits(int32(at), 1) {
			reduced := k.reducedProfit(int32(at), 1, -c.direction*cost[c.index])
			b.left[at], b.moved[at] = min(k.bound, relaxed-max(reduced, 0)), min(k.bound, relaxed+min(reduced, 0))
		}
	}
}

// byTable joins, for each item, the best packings of the items before and after it.
func (b *prober) byTable(k *packing, cost []float64) {
	room := int(k.room[0])
	width := room + 1
	b.before, b.after = zeros(b.before, (len(k.items)+1)*width), zeros(b.after, width)
	row := func(i int) []float64 { return b.before[i*width : (i+1)*width] }
	for i, it := range k.items {
		copy(row(i+1), row(i))
		admit(row(i+1), it)
	}
	all := row(len(k.items))
	k.bound = all[room]
	for at, c := range k.columns {
		b.left[at] = k.bound
		if weight := k.weights[at]; weight <= k.room[0] {
			b.moved[at] = all[room-int(weight)] - c.direction*cost[c.index]
		}
	}
	for i := len(k.items) - 1; i >= 0; i-- {
		it := k.items[i]
		b.left[it.column] = bestSplit(row(i), b.after, room)
		b.moved[it.column] = bestSplit(row(i), b.after, room-int(it.weight)) + it.profit
		admit(b.after, it)
	}
}

// admit updates the best profit for each room to allow one more item.
func admit(profits []float64, it item) {
	to := profits[int(it.weight):]
	from := profits[:len(to)]
	for w := len(to) - 1; w >= 0; w-- {
		to[w] = larger(to[w], from[w]+it.profit)
	}
}

func bestSplit(first, second []float64, room int) float64 {
	best := 0.0
	for w, profit := range first[:room+1] {
		best = larger(best, profit+second[room-w])
	}
	return best
}

// larger is max for numbers that are not negative. Their bits are in the same
// order, and an integer max needs neither a branch nor a test for NaN.
func larger(a, b float64) float64 {
	return math.Float64frombits(max(math.Float64bits(a), math.Float64bits(b)))
}
