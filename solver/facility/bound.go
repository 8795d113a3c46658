package facility

import "math"

// node is the problem with some sites decided.
type node struct {
	free, open []int32
	// paid is the cost of the open sites.
	paid float64
	// price holds the multipliers. None exceeds its client's limit: the
	// cheapest way to serve it that is certain to be there.
	price, priceLimit []float64
	// bound is the best lower bound known.
	bound float64
}

func newNode(p *problem) *node {
	return &node{
		free: make([]int32, 0, p.numSites()), open: make([]int32, 0, p.numSites()),
		price: make([]float64, len(p.clients)), priceLimit: make([]float64, len(p.clients)),
	}
}

func (n *node) copyFrom(other *node) {
	n.free, n.open = append(n.free[:0], other.free...), append(n.open[:0], other.open...)
	n.paid, n.bound = other.paid, other.bound
	copy(n.price, other.price)
	copy(n.priceLimit, other.priceLimit)
}

// openSite opens a site that the caller takes out of n.free.
func (p *pricer) openSite(n *node, site int32) {
	n.open = append(n.open, site)
	n.paid += p.siteCost[site]
	for _, r := range p.siteRoutes[site] {
		c := r.client
		if cost := p.routeCost[r.number] - p.base[c]; cost < n.priceLimit[c] {
			n.priceLimit[c], n.price[c] = cost, min(n.price[c], cost)
		}
	}
}

// schedule says how long to move the multipliers.
type schedule struct {
	// Steps get shorter after patience of them with no gain.
	steps, patience int
	// fix allows deciding sites by their reduced cost.
	fix bool
}

const (
	// firstLength is the first step, as a share of the one that would reach the target.
	firstLength, shrink = 1.5, 0.6
	// overshoot puts the target above the incumbent, so that a bound which can
	// reach the incumbent does so in finitely many steps.
	overshoot = 1e-3
	// momentum is the share of the last direction that the next one keeps.
	momentum = 0.5
	// headroom is how far past a multiplier its client's reach is widened.
	headroom = 1.15
	// memory is the share of a site's average openness that outlives a step.
	memory = 0.9
)

// relax returns the Lagrangean bound at n.price. It leaves the reduced cost of
// each free site in p.reduced, and in p.served how many would serve each client.
func (p *pricer) relax(n *node) float64 {
	price, served := n.price, p.served
	bound := n.paid
	for c, v := range price {
		bound += v
		if v > p.reach[c] {
			p.widen(c, min(headroom*v, p.fallback[c]))
		}
	}
	clear(served)
	for _, site := range n.free {
		routes, income := p.near[site], 0.0
		for _, r := range routes {
			income += positive(price[r.client] - r.cost)
		}
		reduced := p.siteCost[site] - income
		p.reduced[site] = reduced
		if reduced < 0 {
			bound += reduced
			for _, r := range routes {
				served[r.client] += int32(math.Float64bits(r.cost-price[r.client]) >> 63)
			}
		}
	}
	return bound
}

// ascend raises n.bound, and reports whether n may still hold a better plan.
// It leaves the best multipliers in n.price.
func (p *pricer) ascend(n *node, s schedule) bool {
	clear(p.direction)
	best, stalls, boldness := math.Inf(-1), 0, firstLength
	for step := range s.steps {
		bound := p.relax(n)
		if bound > best {
			best, stalls, n.bound = bound, 0, max(n.bound, bound)
			copy(p.bestPrice, n.price)
		} else if stalls++; stalls >= s.patience {
			boldness, stalls = boldness*shrink, 0
		}
		if n.bound >= p.cutoff {
			return false
		}
		p.average(n, step)
		norm, settled := p.steer(n)
		if settled {
			// The relaxed sites serve each client once, so they are the node's best plan.
			p.offerRelaxed(n)
			return false
		}
		if s.fix {
			if p.fixSites(n, bound); len(n.free) == 0 {
				p.offerRelaxed(n)
				return false
			}
		}
		length := boldness * (p.best.cost*(1+overshoot) - bound) / norm
		for c, d := range p.direction {
			v := positive(n.price[c] + length*d)
			if v > n.priceLimit[c] {
				v = n.priceLimit[c]
			}
			n.price[c] = v
		}
	}
	for c, v := range p.bestPrice {
		n.price[c] = min(v, n.priceLimit[c])
	}
	return true
}

// average tracks how often the relaxation opens each free site.
func (p *pricer) average(n *node, step int) {
	keep := min(memory, float64(step)/float64(step+1))
	for _, site := range n.free {
		p.openness[site] = keep*p.openness[site] + (1-keep)*float64(math.Float64bits(p.reduced[site])>>63)
	}
}

// steer blends the subgradient into p.direction and returns its squared
// length, and whether the subgradient is zero.
func (p *pricer) steer(n *node) (norm float64, settled bool) {
	var unmet int32
	for c, served := range p.served {
		slope := 1 - served
		d := float64(slope) + momentum*p.direction[c]
		if n.price[c] >= n.priceLimit[c] {
			slope, d = min(slope, 0), -positive(-d)
		}
		unmet |= slope
		p.direction[c] = d
		norm += d * d
	}
	return max(norm, 1), unmet == 0
}

// fixSites decides the sites whose reduced cost alone would close the gap.
func (p *pricer) fixSites(n *node, bound float64) {
	gap, free := p.cutoff-bound, n.free[:0]
	for _, site := range n.free {
		switch reduced := p.reduced[site]; {
		case reduced >= gap:
		case -reduced >= gap:
			p.openSite(n, site)
		default:
			free = append(free, site)
		}
	}
	n.free = free
}
