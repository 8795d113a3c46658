package knapsack

import (
	"context"
	"math"
)

// integral is how far from 0 or 1 a share may be and count as whole.
const integral = 1e-9

// tree solves any packing by depth-first branch and bound. Items that their
// reduced costs settle leave the tableau, so deep nodes are very small.
type tree struct {
	*packing
	stack []*tableau
	// share holds, for each item that is fixed at the present node, how much is taken.
	share []float64
	// used and poured are the room that whole and divisible items take.
	used, poured []float64
	gain         float64
	nodes        int
}

// solve improves the packing that k holds until it is optimal or ctx ends.
func (b *tree) solve(ctx context.Context, k *packing) {
	b.packing, b.nodes = k, 0
	b.share = zeros(b.share, len(k.items))
	root := b.start()
	root.optimise(math.Inf(-1))
	// The bound is taken from the prices, since the tableau's own profit has
	// lost digits to any forcing profit that passed through it.
	worth := 0.0
	clear(k.duals)
	for j, v := range root.nonbasic {
		if price := root.column(j)[len(k.room)]; v.item == none && price > 0 {
			k.duals[v.row] = price / b.scale(int(v.row))
			worth += k.duals[v.row] * k.room[v.row]
		}
	}
	k.bound = k.relaxedProfit()
	b.gain = k.leastGain(k.bound, worth)
	if b.search(ctx, 0) {
		k.bound = k.profit
	}
}

func (b *tree) scale(r int) float64 {
	if b.room[r] == 0 {
		return 1
	}
	return b.room[r]
}

// start returns the tableau with every item taken, which is dual feasible.
func (b *tree) start() *tableau {
	t := b.at(0)
	t.basic, t.nonbasic, t.value, t.entries = t.basic[:0], t.nonbasic[:0], t.value[:0], t.entries[:0]
	for r, room := range b.room {
		t.basic, t.value = append(t.basic, variable{item: none, row: int32(r)}), append(t.value, room/b.scale(r))
	}
	t.value = append(t.value, 0)
	for i, it := range b.items {
		t.nonbasic = append(t.nonbasic, variable{item: int32(i)})
		for r, weight := range b.weightsOf(it.column) {
			t.entries = append(t.entries, weight*it.step/b.scale(r))
		}
		t.entries = append(t.entries, -it.profit)
		t.mirrorColumn(i)
	}
	return t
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
	for t.optimise(b.profit + b.gain) {
		r, rounded := b.mostFractional(t)
		if rounded > b.profit {
			b.offer(t)
		}
		if t.profit() < b.profit+b.gain {
			break
		}
		if b.nodes++; b.nodes%256 == 1 && ctx.Err() != nil {
			return false
		}
		b.fixByReducedCost(t)
		child := b.at(depth + 1)
		child.copyFrom(t)
		if r != none {
			first := math.Round(t.value[r])
			b.fixBasic(child, r, first)
			if !b.search(ctx, depth+1) {
				return false
			}
			b.fixBasic(t, r, 1-first)
			continue
		}
		// Only the tolerances made the node look solved: branch on any item.
		j := b.anyWhole(t)
		if j == none {
			break
		}
		b.fixNonbasic(child, j)
		if !b.search(ctx, depth+1) {
			return false
		}
		t.mirrorColumn(j)
		b.fixNonbasic(t, j)
	}
	return true
}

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
		if share < 1-integral {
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
	b.share[t.basic[r].item] = t.basic[r].share(0)
}

func (b *tree) fixNonbasic(t *tableau, j int) {
	b.share[t.nonbasic[j].item] = t.nonbasic[j].share(0)
	t.removeColumn(j)
}

func (b *tree) fixByReducedCost(t *tableau) {
	gap := t.profit() - b.profit - b.gain
	for j := len(t.nonbasic) - 1; j >= 0; j-- {
		if t.column(j)[len(t.basic)] > gap && b.isWhole(t.nonbasic[j]) {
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
			b.share[v.item] = math.Floor(min(max(v.share(t.value[r]), 0), 1) + integral)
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
	trim := 1.0
	for r, room := range b.room {
		if b.used[r] > room {
			return
		}
		if b.used[r]+b.poured[r] > room {
			trim = min(trim, (room-b.used[r])/b.poured[r])
		}
	}
	profit := 0.0
	for i, it := range b.items {
		if it.divisible {
			b.share[i] *= trim
		}
		profit += it.profit * b.share[i]
	}
	if profit > b.profit {
		b.profit = profit
		copy(b.taken, b.share)
	}
}
