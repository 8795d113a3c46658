package constrained

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
)

const (
	// relativeTolerance is the share of a solution's terms below which a gain is rounding error.
	relativeTolerance = tolerance.Noise

	rootSteps, nodeSteps, leafSteps = 40, 12, 12
	// roundEvery counts nodes between local searches.
	roundEvery = 32
	// skew is the openness at which a site is best to branch on.
	skew = 0.75
	// tieBreak weighs what decides between sites that score alike.
	tieBreak = 1e-3
	// frontierBytes caps the open nodes; beyond it the search goes depth first.
	frontierBytes = 4 << 20
	// firstLeafNodes is for the MIP at a leaf, and grows each time that the leaf comes up again.
	firstLeafNodes, mostLeafNodes, hastyNodes = 50, 1 << 22, 30
)

// node is the problem with some sites decided.
type node struct {
	states []state
	// price holds the multipliers of the clients' rows, then of the dualized side rows.
	price []float64
	bound float64
	// leafNodes is 0 unless the node is a leaf whose MIP has run out of nodes.
	leafNodes int
}

// Before puts the least bound first.
func (n *node) Before(other *node) bool { return n.bound < other.bound }

func (p *pricer) copyOf(n *node) *node {
	c := &node{}
	if last := len(p.spare) - 1; last >= 0 {
		c, p.spare = p.spare[last], p.spare[:last]
	}
	c.states, c.price, c.bound, c.leafNodes = append(c.states[:0], n.states...), append(c.price[:0], n.price...), n.bound, 0
	return c
}

func (p *pricer) release(n *node) {
	const mostSpare = 64
	if len(p.spare) < mostSpare {
		p.spare = append(p.spare, n)
	}
}

// raiseRoot bounds the root while rounds pay, and leaves it as the one open node unless that closes it.
func (p *pricer) raiseRoot(ctx context.Context) {
	n := p.copyOf(&p.root)
	for round := 0; ; round++ {
		gap := p.cutoff - n.bound
		alive := p.ascend(n, schedule{steps: max(rootSteps, len(n.states)/3), patience: 4, fix: true})
		work.Add(ctx, 10*rootSteps*len(p.given))
		if round == 0 || !slices.Contains(n.states, closed) || !p.warm {
			copy(p.root.price, n.price)
		}
		if alive {
			p.round(ctx, n)
		}
		left := p.cutoff - n.bound
		if !alive || left <= 0 {
			break
		}
		if ctx.Err() != nil || left > 0.8*gap || round == 0 && p.warm && p.found {
			p.near = append(p.near, n)
			break
		}
	}
	p.warm = true
}

// search closes open nodes until none is left, ctx ends, or it has visited so many.
func (p *pricer) search(ctx context.Context, mostNodes int) {
	room := frontierBytes / (8*len(p.root.price) + len(p.root.states) + 100)
	for visits := 0; len(p.near)+len(p.far) > 0 && visits < mostNodes && (visits%8 != 0 || !work.Ended(ctx, 400*len(p.given))); visits++ {
		var n *node
		if last := len(p.near) - 1; last >= 0 {
			n, p.near = p.near[last], p.near[:last]
		} else {
			n = p.far.Next()
		}
		site := p.visit(ctx, n)
		if site == none {
			continue
		}
		other := p.copyOf(n)
		if n.states[site], other.states[site] = open, closed; len(p.far) < room {
			p.far.Add(other)
		} else {
			p.near = append(p.near, other)
		}
		p.near = append(p.near, n)
	}
}

// visit bounds a node, and returns the site to branch on; or none, having disposed of the node.
func (p *pricer) visit(ctx context.Context, n *node) int32 {
	p.nodes++
	alive := n.bound < p.cutoff && p.propagate(n.states)
	if alive && slices.Contains(n.states, free) {
		alive = p.ascend(n, schedule{steps: nodeSteps, patience: 3, fix: true})
	}
	site := p.mostUndecided(n)
	switch {
	case !alive:
	case site == none:
		n.leafNodes = max(4*n.leafNodes, firstLeafNodes)
		before := p.nodes
		if n.bound = p.complete(ctx, n, n.leafNodes, false); n.bound >= p.cutoff {
			break
		}
		if p.nodes-before >= n.leafNodes && n.leafNodes < mostLeafNodes || ctx.Err() != nil {
			p.far.Add(n)
			return none
		}
		p.abandoned = min(p.abandoned, n.bound)
	default:
		if p.visits++; p.visits%roundEvery == 0 {
			p.round(ctx, n)
		}
		return site
	}
	p.release(n)
	return none
}

// mostUndecided returns the free site to branch on, or none.
func (p *pricer) mostUndecided(n *node) int32 {
	best, choice := math.Inf(-1), int32(none)
	for site, state := range n.states {
		if state != free {
			continue
		}
		share := p.openness[site]
		if score := (min(share/skew, (1-share)/(1-skew)) + tieBreak*share) * (p.income[site] + tieBreak*p.large); score > best {
			best, choice = score, int32(site)
		}
	}
	return choice
}

// bound returns the least bound of what is not closed.
func (p *pricer) bound() float64 {
	least := p.abandoned
	if len(p.far) > 0 {
		least = min(least, p.far[0].bound)
	}
	for _, n := range p.near {
		least = min(least, n.bound)
	}
	return least
}

// round searches around the sites that the relaxation mostly opens at a node.
func (p *pricer) round(ctx context.Context, n *node) {
	for site, state := range n.states {
		p.chosen[site] = state == open || state == free && p.openness[site] >= 0.5
	}
	if !p.decoupled {
		p.tryChosen(ctx, n)
		p.adjustTo(n)
	}
	p.descend()
	p.tryChosen(ctx, n)
}

// tryChosen looks for a good solution with the chosen sites, from a node's multipliers.
func (p *pricer) tryChosen(ctx context.Context, from *node) {
	if p.assign(false) >= p.cutoff {
		return
	}
	n := p.copyOf(from)
	defer p.release(n)
	n.bound = math.Inf(-1)
	for site, chosen := range p.chosen {
		if n.states[site] = closed; chosen {
			n.states[site] = open
		}
	}
	if p.propagate(n.states) {
		p.complete(ctx, n, hastyNodes, true)
	}
}
