package choice

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// node is a part of the search: for each block, those of some settings that agree with its fixed bits.
type node struct {
	bound  float64
	prices []float64
	blocks []narrowed
	// words is about the memory that the node holds, with half of what it shares with its sibling.
	words int
}

type narrowed struct {
	// among is shared with other nodes.
	among       []uint64
	fixed, bits uint64
	// favourites were in the parent's averaged solution.
	favourites []uint64
}

func (n narrowed) admits(setting uint64) bool { return setting&n.fixed == n.bits }

// visit is the work on one node.
type visit struct {
	*Problem
	*node
	cutoff float64
	// live lists each block's settings that may still be in a better solution.
	live   [][]uint64
	values [][]float64
	cores  []core
	// found is the best solution met, and cost its value.
	found []uint64
	cost  float64
	// closed is the least bound of what the visit has dropped.
	closed   float64
	children []*node
}

func (v *visit) run(ctx context.Context, rounds int) {
	const steps = 100
	v.cores, v.values = make([]core, len(v.Problem.blocks)), make([][]float64, len(v.Problem.blocks))
	for at, n := range v.node.blocks {
		var live []uint64
		for _, setting := range n.among {
			if n.admits(setting) {
				live = append(live, setting)
			}
		}
		if v.live = append(v.live, live); live == nil {
			return
		}
		for _, setting := range n.favourites {
			if n.admits(setting) {
				v.cores[at].add(v.Problem.blocks[at], setting)
			}
		}
	}
	best, prices := v.priceAll(v.prices), v.prices
	for round := 0; round < rounds && v.bound < v.cutoff && ctx.Err() == nil; round++ {
		var hoped float64
		prices, hoped = v.ascend(v.cores, prices, v.cutoff+0.002*math.Abs(v.cutoff), steps)
		if bound := v.priceAll(prices); bound > best {
			best, v.prices = bound, prices
		}
		// More rounds cannot take the bound past what the cores promise.
		if prices = v.prices; hoped-best < (v.cutoff-best)/10 && round >= rounds/4 {
			break
		}
	}
	if v.bound >= v.cutoff {
		v.closed = min(v.closed, v.bound)
		return
	}
	v.improve()
	v.branch()
}

// priceAll prices every live setting, and returns the bound. It drops those that
// would take that to the cutoff, and brings the best into the cores.
func (v *visit) priceAll(prices []float64) float64 {
	const newcomers = 20
	var sum tolerance.DualBound
	sum.AddConstant(v.constant)
	least := make([]float64, len(v.live))
	for _, price := range prices {
		sum.AddConstant(price)
	}
	for at, b := range v.Problem.blocks {
		v.values[at] = b.price(v.values[at][:0], v.live[at], prices)
		least[at] = slices.Min(v.values[at])
		sum.AddConstant(least[at])
	}
	bound := sum.Value()
	if v.bound = max(v.bound, bound); v.bound >= v.cutoff {
		return bound
	}
	for at, b := range v.Problem.blocks {
		kept, values := v.live[at][:0], v.values[at][:0]
		for k, value := range v.values[at] {
			if with := bound + (value - least[at]); with < v.cutoff {
				kept, values = append(kept, v.live[at][k]), append(values, value)
			} else if with < v.closed {
				v.closed = with
			}
		}
		v.live[at] = kept
		for _, k := range leastFew(values, newcomers) {
			v.cores[at].add(b, kept[k])
		}
	}
	return bound
}

// leastFew returns the places of the least values, so many at most.
func leastFew(values []float64, count int) (places []int) {
	for at, value := range values {
		if len(places) == count && value >= values[places[count-1]] {
			continue
		}
		to, _ := slices.BinarySearchFunc(places, value, func(place int, value float64) int { return cmp.Compare(values[place], value) })
		places = slices.Insert(places[:min(len(places), count-1)], to, at)
	}
	return places
}

// branch splits the node on the bit that the averaged solution is least sure of,
// for what hangs on it. With no bit to split on, the node is one solution.
func (v *visit) branch() {
	const leastShare, leastDoubt = 1e-4, 1e-3
	chosen, bit, most := -1, 0, -1.0
	next, words := slices.Clone(v.node.blocks), v.parts
	for at, b := range v.Problem.blocks {
		c, some, all := &v.cores[at], uint64(0), ^uint64(0)
		for _, setting := range v.live[at] {
			some, all = some|setting, all&setting
		}
		next[at].fixed, next[at].bits, next[at].favourites = ^(some ^ all), all, nil
		if 3*len(v.live[at]) < 2*len(next[at].among) {
			next[at].among = slices.Clone(v.live[at])
		}
		on := make([]float64, len(b.cols))
		for k, share := range c.share {
			if share < leastShare {
				continue
			}
			next[at].favourites = append(next[at].favourites, c.settings[k])
			for place := range on {
				on[place] += share * float64(c.settings[k]>>place&1)
			}
		}
		words += 8 + (len(next[at].favourites)+min(len(next[at].among), len(v.live[at])))/2
		for place, share := range on {
			if score := (share*(1-share) + leastDoubt) * b.stakes[place]; (some^all)>>place&1 == 1 && score > most {
				chosen, bit, most = at, place, score
			}
		}
	}
	if chosen < 0 {
		only := make([]uint64, len(v.live))
		for at := range only {
			only[at] = v.live[at][0]
		}
		v.closed = min(v.closed, v.consider(only))
		return
	}
	for value := range uint64(2) {
		child := &node{v.bound, v.prices, slices.Clone(next), words}
		child.blocks[chosen].fixed |= 1 << bit
		child.blocks[chosen].bits |= value << bit
		v.children = append(v.children, child)
	}
}

// consider returns the cost of a solution, and keeps it if it is the best.
func (v *visit) consider(settings []uint64) float64 {
	cost := v.costOf(settings)
	if cost < v.cost {
		v.found, v.cost = slices.Clone(settings), cost
	}
	return cost
}

// improve starts from the cores' best settings, and swaps one at a time for the core's best answer to the others.
func (v *visit) improve() {
	held, negated := make([]int, len(v.cores)), make([]float64, v.parts)
	for at, c := range v.cores {
		held[at] = c.best
	}
	for at, calm, left := 0, 0, 10*len(held); calm < len(held) && left > 0; at, left = (at+1)%len(held), left-1 {
		for part := range negated {
			least := v.priceLimits[part]
			for other := range v.cores {
				if charge := v.cores[other].charges[held[other]][part]; other != at && charge < least {
					least = charge
				}
			}
			negated[part] = -least
		}
		c := &v.cores[at]
		c.best = held[at]
		if c.price(negated, never); c.best != held[at] {
			held[at], calm = c.best, 0
		}
		calm++
	}
	settings := make([]uint64, len(held))
	for at, k := range held {
		settings[at] = v.cores[at].settings[k]
	}
	v.consider(settings)
}
