package facility

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

const (
	// relativeTolerance is the share of a plan's cost below which a gain is rounding error.
	relativeTolerance = tolerance.Noise

	rootSteps, nodeSteps = 25, 12
	// polishEvery and trimEvery count nodes between local searches, and between
	// fresh lists of near routes.
	polishEvery, trimEvery = 32, 16
	// With fewer than manySites free, a warm root gets one round only.
	manySites = 100
	// skew is the openness at which a site is best to branch on.
	skew = 0.75
)

// search makes p.best optimal and returns its cost, or a lower bound if ctx ends first.
func (p *pricer) search(ctx context.Context) float64 {
	p.nodes, p.whole = 0, p.integral()
	root := p.root()
	p.relax(root) // collects the near routes in one go
	p.resume(ctx, false)
	alive := p.raiseRoot(ctx, root)
	p.remember(root)
	if !alive {
		return p.best.cost
	}
	bound := p.branch(ctx, 0) // may change p.best
	return min(bound, p.best.cost)
}

// raiseRoot bounds the root, and reports whether it must be branched on. It goes
// on while rounds pay: a node costs more, and closes less, the more sites are free.
func (p *pricer) raiseRoot(ctx context.Context, root *node) bool {
	for round := 0; ; round++ {
		gap := p.cutoff - root.bound
		if !p.ascend(root, schedule{steps: max(rootSteps, len(root.free)/4), patience: 4, fix: true}) {
			return false
		}
		p.offerRounded(ctx, root)
		left := p.cutoff - root.bound
		if left <= 0 || ctx.Err() != nil || left > gap/2 || round == 0 && p.warm && len(root.free) < manySites {
			return left > 0
		}
	}
}

// root returns the node with nothing decided, at the last call's multipliers.
func (p *pricer) root() *node {
	n := p.stack[0]
	n.free, n.open, n.paid, n.bound = n.free[:0], n.open[:0], 0, 0
	for site := range int32(p.numSites()) {
		if p.optional(site) {
			n.free = append(n.free, site)
		}
	}
	copy(n.priceLimit, p.fallback)
	clear(n.price)
	if p.warm {
		for c, v := range p.lastPrice {
			n.price[c] = min(max(v-p.base[c], 0), n.priceLimit[c])
		}
	}
	return n
}

func (p *pricer) remember(root *node) {
	for c, v := range root.price {
		p.lastPrice[c] = v + p.base[c]
	}
	p.warm = true
}

// resume makes p.best the last call's plan, improved for the present costs.
func (p *pricer) resume(ctx context.Context, thorough bool) {
	p.best.open = slices.DeleteFunc(p.best.open, func(site int32) bool { return !p.optional(site) })
	p.evaluate(&p.best)
	p.descend(ctx, &p.best, thorough)
	p.setCutoff()
}

// setCutoff finds the bound from which a node holds nothing better than p.best.
func (p *pricer) setCutoff() {
	slack := relativeTolerance * p.best.cost
	p.cutoff = p.best.cost - slack
	if p.whole {
		p.cutoff = min(p.cutoff, p.best.cost-1+slack)
	}
}

// branch searches below the node at a depth of the stack, whose bound has been
// raised. It returns the least bound of what ctx made it leave, or +Inf.
func (p *pricer) branch(ctx context.Context, depth int) float64 {
	if depth+1 == len(p.stack) {
		p.stack = append(p.stack, newNode(&p.problem))
	}
	n, child := p.stack[depth], p.stack[depth+1]
	for {
		if ctx.Err() != nil {
			return n.bound
		}
		at := p.mostUndecided(n)
		site := n.free[at]
		n.free = slices.Delete(n.free, at, at+1)
		child.copyFrom(n)
		p.openSite(child, site)
		if p.visit(ctx, child) && !math.IsInf(p.branch(ctx, depth+1), 1) {
			return n.bound
		}
		if !p.visit(ctx, n) {
			return math.Inf(1)
		}
	}
}

// visit bounds a node, and reports whether it must be branched on.
func (p *pricer) visit(ctx context.Context, n *node) bool {
	if p.nodes++; p.nodes%trimEvery == 0 {
		p.forgetNear() // other nodes' multipliers have left the lists long
	}
	if !p.ascend(n, schedule{steps: nodeSteps, patience: 3, fix: true}) {
		return false
	}
	if p.nodes%polishEvery == 0 {
		p.offerRounded(ctx, n)
	}
	return n.bound < p.cutoff
}

// mostUndecided returns the position in n.free of the site to branch on.
func (p *pricer) mostUndecided(n *node) int {
	best, choice := math.Inf(-1), 0
	for at, site := range n.free {
		share := p.openness[site]
		if score := min(share/skew, (1-share)/(1-skew)) * p.siteCost[site]; score > best {
			best, choice = score, at
		}
	}
	return choice
}

// offerRelaxed tries the sites that the last relaxation opened.
func (p *pricer) offerRelaxed(n *node) {
	p.trial.open = append(p.trial.open[:0], n.open...)
	for _, site := range n.free {
		if p.reduced[site] < 0 {
			p.trial.open = append(p.trial.open, site)
		}
	}
	p.evaluate(&p.trial)
	p.keepBetter()
}

// offerRounded searches around the sites that the relaxation mostly opens.
func (p *pricer) offerRounded(ctx context.Context, n *node) {
	p.trial.open = append(p.trial.open[:0], n.open...)
	for _, site := range n.free {
		if p.openness[site] >= 0.5 {
			p.trial.open = append(p.trial.open, site)
		}
	}
	p.evaluate(&p.trial)
	p.descend(ctx, &p.trial, false)
	p.keepBetter()
}

func (p *pricer) keepBetter() {
	if p.trial.cost < p.best.cost {
		p.best, p.trial = p.trial, p.best
		p.setCutoff()
	}
}
