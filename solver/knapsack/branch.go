package knapsack

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// tree solves any packing by depth-first branch and bound. Items that their
// reduced costs settle leave the tableau, so deep nodes are very small.
//
// The tableau only proposes prices and packings. Every bound is the Lagrangean
// one at those prices, summed from the data, and so holds whatever they are.
type tree struct {
	*packing
	stack []*tableau
	// share holds, for each item that is fixed at the present node, how much is taken.
	share []float64
	// scaled has each item's column of a first tableau, in rows that are multiplied by scales.
	scaled, scales []float64
	// reduced has the free items' profits at the prices.
	prices  []price
	reduced []float64
	// used and poured are the room that whole and divisible items take.
	used, poured []float64
	gain         float64
	// open is the most that a node may earn whose LP could not be solved.
	open  float64
	nodes int
}

// price is that of a scaled row, where it is not 0.
type price struct {
	row   int
	value float64
}

// solve improves the packing that k holds until it is optimal or ctx ends.
func (b *tree) solve(ctx context.Context, k *packing) {
	b.packing, b.nodes, b.open = k, 0, 0
	b.share, b.reduced = zeros(b.share, len(k.items)), zeros(b.reduced, len(k.items))
	b.scale()
	root := b.at(0)
	root.basic, root.nonbasic, root.earned, root.left = root.basic[:0], root.nonbasic[:0], 0, append(root.left[:0], k.room...)
	for i := range k.items {
		root.nonbasic = append(root.nonbasic, variable{item: int32(i)})
	}
	b.restart(root)
	k.bound = b.boundOf(root)
	clear(k.duals)
	worth := 0.0
	for _, p := range b.prices {
		k.duals[p.row] = p.value * b.scales[p.row]
		worth += k.duals[p.row] * k.room[p.row]
	}
	if b.gain = k.leastGain(k.bound, worth); b.search(ctx, 0) {
		k.bound = max(b.open, k.wanted)
	}
	k.bound = max(k.bound, k.profit)
}

// scale lays out the items' columns, with each row scaled to a room of 1.
func (b *tree) scale() {
	b.scales, b.scaled = b.scales[:0], b.scaled[:0]
	for _, room := range b.room {
		b.scales = append(b.scales, 1/cmp.Or(room, 1))
	}
	for _, it := range b.items {
		for r, weight := range b.weightsOf(it.column) {
			b.scaled = append(b.scaled, weight*it.step*b.scales[r])
		}
		b.scaled = append(b.scaled, -it.profit)
	}
}

// pourable returns the scaled room of row r in a node's LP, which leaves out the row's give.
func (b *tree) pourable(t *tableau, r int) float64 {
	if room := t.left[r] - b.give[r]; room > 0 {
		return room * b.scales[r]
	}
	return 0
}

// restart solves a node from the data, with every free item taken, which is dual feasible.
func (b *tree) restart(t *tableau) {
	t.nonbasic = slices.DeleteFunc(append(t.nonbasic, t.basic...), func(v variable) bool { return v.item == none || v.fixed })
	t.basic, t.value, t.entries = t.basic[:0], t.value[:0], t.entries[:0]
	for r := range b.room {
		t.basic, t.value = append(t.basic, variable{item: none, row: int32(r)}), append(t.value, b.pourable(t, r))
	}
	t.value = append(t.value, t.earned)
	for j, v := range t.nonbasic {
		t.nonbasic[j].mirrored = false
		t.entries = append(t.entries, b.scaled[int(v.item)*len(t.value):][:len(t.value)]...)
		t.mirrorColumn(j)
	}
	t.optimise(math.Inf(-1))
}

// boundOf returns the Lagrangean bound at a node's prices, and leaves them and the reduced profits.
func (b *tree) boundOf(t *tableau) float64 {
	bound, rows, prices := t.earned, len(b.room), b.prices[:0]
	for j, v := range t.nonbasic {
		if v.item != none {
			continue
		}
		if value := t.entries[j*(rows+1)+rows]; value > 0 {
			prices = append(prices, price{int(v.row), value})
			bound += value * b.pourable(t, int(v.row))
		}
	}
	b.prices = prices
	for _, variables := range [2][]variable{t.basic, t.nonbasic} {
		for _, v := range variables {
			if v.item == none || v.fixed {
				continue
			}
			column := b.scaled[int(v.item)*(rows+1):][:rows+1]
			reduced := -column[rows]
			for _, p := range prices {
				reduced -= p.value * column[p.row]
			}
			b.reduced[v.item] = reduced
			bound += (reduced + math.Abs(reduced)) / 2 // A branch here would often be mispredicted.
		}
	}
	return bound
}

func (b *tree) at(depth int) *tableau {
	if depth == len(b.stack) {
		b.stack = append(b.stack, new(tableau))
	}
	return b.stack[depth]
}

// search explores the node at a depth of the stack, and reports false if ctx ended first.
func (b *tree) search(ctx context.Context, depth int) bool {
	t := b.at(depth)
	for fresh := false; !slices.ContainsFunc(t.left, negative); {
		if !t.optimise(b.need()) {
			b.restart(t)
		}
		bound := b.boundOf(t)
		if bound < b.need() {
			break
		}
		r, rounded := b.mostFractional(t)
		if rounded > b.profit {
			b.offer(t)
		}
		if bound <= b.profit || bound < b.need() {
			break
		}
		if b.nodes++; b.nodes%256 == 1 && work.Ended(ctx, 500*min(b.nodes, 256)) {
			return false
		}
		b.fixByReducedCost(t, bound)
		// A leaf whose packing falls short of its bound has lost digits on the way.
		leaf := r == none && b.anyWhole(t) == none
		if leaf && fresh {
			if bound > b.profit+tolerance.Margin(tolerance.Objective, b.profit) {
				b.open = max(b.open, bound)
			}
			break
		}
		if fresh = leaf; leaf {
			b.restart(t)
			continue
		}
		child := b.at(depth + 1)
		child.copyFrom(t)
		if r != none {
			first := min(max(math.Round(t.value[r]), 0), 1)
			b.fixBasic(child, r, first)
			if !b.search(ctx, depth+1) {
				return false
			}
			b.fixBasic(t, r, 1-first)
			continue
		}
		// Only the tolerances made the node look solved: branch on any item.
		j := b.anyWhole(t)
		b.fixNonbasic(child, j)
		if !b.search(ctx, depth+1) {
			return false
		}
		t.mirrorColumn(j)
		b.fixNonbasic(t, j)
	}
	return true
}

// need returns the least bound at which a node is worth searching.
func (b *tree) need() float64 { return max(b.profit+b.gain, b.wanted) }

func negative(room float64) bool { return room < 0 }

func (b *tree) isWhole(v variable) bool {
	return v.item != none && !v.fixed && !b.items[v.item].divisible
}

// mostFractional returns the row to branch on, or none, and the node's profit
// with its fractional items left out.
func (b *tree) mostFractional(t *tableau) (row int, rounded float64) {
	row, rounded = none, t.profit()
	best := -1.0
	for r, v := range t.basic {
		if !b.isWhole(v) {
			continue
		}
		share, profit := v.share(t.value[r]), b.items[v.item].profit
		if share < 1-tolerance.Whole {
			rounded -= share * profit
		}
		if score := max(min(share, 1-share), 0) * profit; score > best {
			row, best = r, score
		}
	}
	return row, rounded
}

func (b *tree) anyWhole(t *tableau) int {
	for j, v := range t.nonbasic {
		if b.isWhole(v) {
			return j
		}
	}
	return none
}

func (b *tree) fixBasic(t *tableau, r int, value float64) {
	if value > 0 {
		t.mirrorRow(r, 1)
	}
	t.basic[r].fixed = true
	b.fix(t, t.basic[r])
}

func (b *tree) fixNonbasic(t *tableau, j int) {
	b.fix(t, t.nonbasic[j])
	t.removeColumn(j)
}

// fix settles a variable's item at the variable's 0.
func (b *tree) fix(t *tableau, v variable) {
	if b.share[v.item] = v.share(0); !v.mirrored {
		return
	}
	it := &b.items[v.item]
	t.earned += it.profit
	for r, weight := range b.weightsOf(it.column) {
		t.left[r] -= weight * it.step
	}
}

// fixByReducedCost follows [tree.boundOf].
func (b *tree) fixByReducedCost(t *tableau, bound float64) {
	gap := bound - b.need()
	for j := len(t.nonbasic) - 1; j >= 0; j-- {
		if v := t.nonbasic[j]; v.item != none && math.Abs(b.reduced[v.item]) > gap && b.isWhole(v) && v.mirrored == (b.reduced[v.item] > 0) {
			b.fixNonbasic(t, j)
		}
	}
}

// offer rounds the node's solution down, and keeps it if it truly fits and is better.
func (b *tree) offer(t *tableau) {
	for _, v := range t.nonbasic {
		if v.item != none {
			b.share[v.item] = v.share(0)
		}
	}
	for r, v := range t.basic {
		if b.isWhole(v) {
			b.share[v.item] = tolerance.Floor(min(max(v.share(t.value[r]), 0), 1))
		} else if v.item != none && !v.fixed {
			b.share[v.item] = min(max(v.share(t.value[r]), 0), 1)
		}
	}
	b.used, b.poured = zeros(b.used, len(b.room)), zeros(b.poured, len(b.room))
	for i, it := range b.items {
		load := b.used
		if it.divisible {
			load = b.poured
		}
		for r, weight := range b.weightsOf(it.column) {
			load[r] += weight * it.step * b.share[i]
		}
	}
	for r, room := range b.room {
		if b.used[r] > room {
			return
		}
		// An excess of more than rounding error comes off the divisible items of that row alone.
		if left := max(room-b.give[r]-b.used[r], 0); b.poured[r] > 0 && b.used[r]+b.poured[r] > room-b.give[r]/2 {
			for i, it := range b.items {
				if it.divisible && b.weightsOf(it.column)[r] > 0 {
					b.share[i] *= left / b.poured[r]
				}
			}
		}
	}
	profit := 0.0
	for i, it := range b.items {
		profit += it.profit * b.share[i]
	}
	if profit > b.profit {
		b.profit = profit
		copy(b.taken, b.share)
	}
}
