package facility

import (
	"context"
	"math"
)

const probeSteps = 60

func (p *pricer) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	if !p.start(cost) {
		p.constants.Probe(math.Inf(1), atZero, atOne)
		return
	}
	least := p.offset + min(p.search(ctx), p.best.cost*(1-relativeTolerance))
	p.constants.Probe(least, atZero, atOne)

	root := p.root()
	p.cutoff = p.best.cost * (1 - relativeTolerance)
	// No site is fixed, so that the multipliers speak for all.
	p.ascend(root, schedule{steps: probeSteps, patience: 4})
	bound := p.offset + p.relax(root)
	for site, f := range p.siteCost {
		if !p.optional(int32(site)) {
			p.reduced[site] = f - p.rebate[site]
		}
	}
	for site, j := range p.siteCols {
		if p.binary[j] {
			atZero[j] = max(least, bound-min(p.reduced[site], 0))
			atOne[j] = max(least, bound+max(p.reduced[site], 0))
		}
	}
	for c := range p.clients {
		p.probeArcs(c, root.price[c]+p.base[c], bound, cost, atOne)
	}
}

// probeArcs bounds the cost of using each arc of a client, given its multiplier
// and the Lagrangean bound.
func (p *pricer) probeArcs(c int, price, bound float64, cost, atOne []float64) {
	to := p.first[c+1]
	if own := p.clients[c].own; own != none {
		to--
		if p.clients[c].demand != atLeastOnce {
			// The arc shuts the client's own site.
			bound -= min(p.reduced[own], 0)
		}
	}
	for r := p.first[c]; r < to; r++ {
		opened := bound + positive(p.reduced[p.routeSite[r]]) + positive(price-p.routeCost[r]) - price
		raise := func(j int32) {
			if p.binary[j] && opened+cost[j] > atOne[j] {
				atOne[j] = opened + cost[j]
			}
		}
		raise(p.routeCol[r])
		for _, j := range p.sparesOf(r) {
			raise(j)
		}
	}
}
