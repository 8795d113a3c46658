package knapsack

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/work"
)

// maxChanges caps the memory of the dynamic programme, at some tens of megabytes.
const maxChanges = 1 << 19

// core solves a packing of one row. It starts from the items of best ratio that
// fit, and in turn lets the next item in and the last one out. It keeps each
// state that no lighter one beats and whose bound beats the best packing known.
type core struct {
	// states are in rising order of weight, and so of profit.
	states, next []state
	changes      []change
	// best is the best state that fits; another must reach need.
	best       state
	need, gain float64
}

type state struct {
	weight, profit float64
	last           int32 // in changes, or none
}

// change is a link of the list of items in which a state differs from the start.
type change struct{ item, previous int32 }

// solve reports false if it ran out of room for states; k then holds a packing and no proof.
func (c *core) solve(ctx context.Context, k *packing) bool {
	items, room := k.items, k.room[0]
	if k.divisible > 0 {
		room = max(room-k.give[0], 0)
	}
	slices.SortFunc(items, func(a, b item) int {
		if a.ratio > b.ratio {
			return -1
		}
		if a.ratio < b.ratio {
			return 1
		}
		return 0
	})
	start, split := state{last: none}, 0
	for ; split < len(items) && start.weight+items[split].weight <= room; split++ {
		start.weight, start.profit = start.weight+items[split].weight, start.profit+items[split].profit
		k.taken[split] = 1
	}
	k.profit, k.bound = start.profit, start.profit
	if split == len(items) {
		return true
	}
	k.duals[0] = items[split].ratio
	k.bound += (room - start.weight) * k.duals[0]
	if k.divisible > 0 {
		k.taken[split], k.profit = (room-start.weight)/items[split].weight, k.bound
		return true
	}

	c.gain = k.leastGain(k.bound, room*k.duals[0])
	c.fillGreedily(k, start, split)
	c.states = append(c.states[:0], start)
	c.expand(ctx, k, split)
	for at := c.best.last; at != none; at = c.changes[at].previous {
		i := c.changes[at].item
		k.taken[i] = 1 - k.taken[i]
	}
	k.profit = c.best.profit
	if len(c.states) == 0 {
		k.bound = k.profit
	}
	return len(c.states) == 0 || len(c.changes) <= maxChanges
}

func (c *core) fillGreedily(k *packing, s state, split int) {
	c.changes = c.changes[:0]
	for i := split + 1; i < len(k.items); i++ {
		if it := &k.items[i]; s.weight+it.weight <= k.room[0] {
			c.changes = append(c.changes, change{int32(i), s.last})
			s = state{s.weight + it.weight, s.profit + it.profit, int32(len(c.changes) - 1)}
		}
	}
	c.best, c.need = s, s.profit+c.gain
}

// expand leaves states only if it was stopped.
func (c *core) expand(ctx context.Context, k *packing, split int) {
	items := k.items
	// A change to an item costs at least its reduced profit.
	settled := func(i int) bool {
		return k.bound-math.Abs(items[i].profit-k.duals[0]*items[i].weight) < c.need
	}
	in, out := split, split-1
	for turn := 0; len(c.states) > 0; turn++ {
		if len(c.changes) > maxChanges || turn%8 == 7 && work.Ended(ctx, 200*len(c.states)) {
			return
		}
		for in < len(items) && settled(in) {
			in++
		}
		for out >= 0 && settled(out) {
			out--
		}
		var i int
		var sign float64
		switch {
		case in < len(items) && (turn%2 == 0 || out < 0):
			i, sign, in = in, 1, in+1
		case out >= 0:
			i, sign, out = out, -1, out-1
		default:
			c.states = c.states[:0]
			return
		}
		fill, shed := 0.0, math.MaxFloat64
		if in < len(items) {
			fill = items[in].ratio
		}
		if out >= 0 {
			shed = min(shed, items[out].ratio)
		}
		c.merge(int32(i), sign*items[i].weight, sign*items[i].profit, k.room[0], fill, shed)
	}
}

// merge joins the states with their copies changed by an item. From then on, a
// unit of spare room earns at most fill, and a unit of excess costs at least shed.
func (c *core) merge(i int32, weight, profit, room, fill, shed float64) {
	// The sentinel ends both walks.
	states := append(c.states, state{weight: math.Inf(1)})
	next, highest := c.next[:0], math.Inf(-1)
	same, moved := 0, 0
	for range 2 * len(c.states) {
		s, from := states[same], &states[moved]
		changed := from.weight+weight < s.weight
		if changed {
			s = state{from.weight + weight, from.profit + profit, from.last}
			moved++
		} else {
			same++
		}
		if s.profit <= highest {
			continue
		}
		highest = s.profit
		spare, rate := room-s.weight, fill
		if spare < 0 {
			rate = shed
		}
		if s.profit+spare*rate < c.need {
			continue
		}
		if changed {
			c.changes = append(c.changes, change{i, s.last})
			s.last = int32(len(c.changes) - 1)
		}
		if spare >= 0 && s.profit > c.best.profit {
			c.best, c.need = s, s.profit+c.gain
		}
		if n := len(next); n > 0 && next[n-1].weight == s.weight {
			next = next[:n-1]
		}
		next = append(next, s)
	}
	c.states, c.next = next, states
}
