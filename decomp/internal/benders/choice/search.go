package choice

import (
	"cmp"
	"context"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"
)

// Account is what a search tells, and asks.
type Account interface {
	// Cutoff is the bound at which a node may be dropped. It must be finite.
	Cutoff() float64
	// Offer is given a good point of the master.
	Offer(ctx context.Context, x []float64) error
	// Raise is given a bound on every solution, after each batch of nodes.
	Raise(bound float64)
}

// Search runs branch and bound, least bound first, from the master point of some
// solution. It gives up if its first bound is not above known, or if the open
// nodes would take too much memory.
func (p *Problem) Search(ctx context.Context, account Account, start []float64, known float64, threads int) error {
	// The batch is the same on any number of threads, and so the search is.
	const batch, rootRounds, nodeRounds, mostWords = 16, 60, 6, 1 << 27
	root, settings := &node{bound: math.Inf(-1)}, make([]uint64, len(p.blocks))
	for at, b := range p.blocks {
		for bit, k := range b.cols {
			settings[at] |= uint64(math.Round(start[k])) << bit
		}
		root.blocks = append(root.blocks, narrowed{among: b.settings})
	}
	settings = p.polish(ctx, settings)
	if err := account.Offer(ctx, p.point(settings)); err != nil {
		return err
	}
	root.prices = p.leastCharges(settings, -1)
	open, closed, rounds := []*node{root}, math.Inf(1), rootRounds
	for len(open) > 0 && (open[0] == root || root.bound > known) && wordsOf(open) < mostWords {
		var workers errgroup.Group
		workers.SetLimit(max(threads, 1))
		visits, cutoff := make([]visit, min(batch, len(open))), account.Cutoff()
		for at := range visits {
			visits[at] = visit{Problem: p, node: open[len(open)-1-at], cutoff: cutoff, cost: cutoff, closed: math.Inf(1)}
			workers.Go(func() error {
				visits[at].run(ctx, rounds)
				return ctx.Err()
			})
		}
		if err := workers.Wait(); err != nil {
			return err
		}
		open, rounds = slices.Delete(open, len(open)-len(visits), len(open)), nodeRounds
		for _, v := range visits {
			if v.found != nil && v.cost < account.Cutoff() {
				if err := account.Offer(ctx, p.point(p.polish(ctx, v.found))); err != nil {
					return err
				}
			}
			closed = min(closed, v.closed)
			for _, child := range v.children {
				at, _ := slices.BinarySearchFunc(open, child, func(a, b *node) int { return cmp.Compare(b.bound, a.bound) })
				open = slices.Insert(open, at, child)
			}
		}
		for cutoff = account.Cutoff(); len(open) > 0 && open[0].bound >= cutoff; open = open[1:] {
			closed, open[0] = min(closed, open[0].bound), nil
		}
		if len(open) > 0 {
			account.Raise(min(closed, open[len(open)-1].bound))
		}
	}
	if len(open) == 0 {
		account.Raise(closed)
	}
	return nil
}

func wordsOf(nodes []*node) (words int) {
	for _, n := range nodes {
		words += n.words
	}
	return words
}

func (p *Problem) point(settings []uint64) []float64 {
	x := make([]float64, p.width)
	for at, b := range p.blocks {
		for bit, k := range b.cols {
			x[k] = float64(settings[at] >> bit & 1)
		}
	}
	return x
}

// leastCharges returns the least that the blocks, bar one, charge each part.
func (p *Problem) leastCharges(settings []uint64, bar int) []float64 {
	least, charges := slices.Repeat([]float64{never}, p.parts), make([]float64, p.parts)
	for at, b := range p.blocks {
		if at != bar {
			b.charges(settings[at], charges)
			for part, charge := range charges {
				least[part] = min(least[part], charge)
			}
		}
	}
	return least
}

func (p *Problem) costOf(settings []uint64) float64 {
	cost := p.constant
	for at, b := range p.blocks {
		cost += b.ownCost(settings[at])
	}
	for _, charge := range p.leastCharges(settings, -1) {
		cost += charge
	}
	return cost
}

// polish swaps one block's setting at a time for the best of all, while that gains.
func (p *Problem) polish(ctx context.Context, settings []uint64) []uint64 {
	cost := p.costOf(settings)
	for at, calm := 0, 0; calm < len(settings) && ctx.Err() == nil; at, calm = (at+1)%len(settings), calm+1 {
		b, prices, trial := p.blocks[at], p.leastCharges(settings, at), slices.Clone(settings)
		for part, limit := range p.priceLimits {
			prices[part] = min(prices[part], limit)
		}
		trial[at] = b.settings[leastFew(b.price(nil, b.settings, prices), 1)[0]]
		if lower := p.costOf(trial); lower < cost {
			settings, cost, calm = trial, lower, 0
		}
	}
	return settings
}

// weigh finds what hangs on each bit, and for each part a price above any that it can pay.
func (p *Problem) weigh() {
	p.priceLimits = make([]float64, p.parts)
	for _, b := range p.blocks {
		b.stakes = make([]float64, len(b.cols))
		for part, base := range b.base {
			if base >= never/2 {
				continue
			}
			most := math.Abs(base)
			for bit, charge := range b.charge {
				stake := math.Abs(charge[1][part] - charge[0][part])
				if stake >= never/2 {
					stake = math.Abs(base)
				}
				b.stakes[bit], most = b.stakes[bit]+stake, most+stake+math.Abs(math.Mod(min(charge[0][part], charge[1][part]), never))
			}
			p.priceLimits[part] = max(p.priceLimits[part], 10*most+1)
		}
	}
}
