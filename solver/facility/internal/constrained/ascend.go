package constrained

import "math"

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
	// overshoot puts the target above the cutoff, so that a bound which can reach it does so in finitely many steps.
	overshoot = 1e-3
	// momentum is the share of the last direction that the next one keeps.
	momentum = 0.5
	// memory is the share of a site's openness that outlives a step.
	memory = 0.9
)

// ascend raises n.bound, and reports whether n may still hold a better solution.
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
		keep := min(memory, float64(step)/float64(step+1))
		for site, share := range p.share {
			p.openness[site] = keep*p.openness[site] + (1-keep)*share
		}
		if s.fix && !p.fixSites(n, bound) {
			return false
		}
		norm, settled := p.steer(n)
		if settled {
			copy(p.openness, p.share)
			return true
		}
		length := boldness * (p.target(best) - bound) / norm
		for k, d := range p.direction {
			lower, upper := p.limits(k)
			price := n.price[k] + length*d
			// Between two limits that differ the bound has a kink at 0, where a step stops.
			if lower < upper && (price*n.price[k] < 0 || price > 0 && lower < -math.MaxFloat64) {
				price = 0
			}
			n.price[k] = price
		}
	}
	copy(n.price, p.bestPrice)
	return true
}

// target returns the bound that the steps aim at.
func (p *pricer) target(bound float64) float64 {
	if p.found {
		return p.best.cost + overshoot*(p.magnitude+p.best.cost-bound)
	}
	return min(bound+0.1*math.Abs(bound)+p.large, 2*p.worst)
}

// steer blends the subgradient into the direction. It returns the direction's squared
// length, and whether the subgradient is zero.
func (p *pricer) steer(n *node) (norm float64, settled bool) {
	settled = true
	for k, activity := range p.activity {
		lower, upper := p.limits(k)
		slope := 0.0
		if price := n.price[k]; price > 0 || price == 0 && activity < lower {
			slope = lower - activity
		} else if price < 0 || activity > upper {
			slope = upper - activity
		}
		d := slope + momentum*p.direction[k]
		if n.price[k] == 0 && lower < upper && d*slope <= 0 {
			d = slope
		}
		settled = settled && math.Abs(slope) <= negligible
		p.direction[k] = d
		norm += d * d
	}
	return max(norm, 0.1), settled
}

// fixSites decides the sites whose reduced cost alone would close the gap, and reports false if nothing is left.
func (p *pricer) fixSites(n *node, bound float64) bool {
	gap, moved := p.cutoff-bound, false
	for site, reduced := range p.reduced {
		if n.states[site] != free || math.Abs(reduced) < gap {
			continue
		}
		if n.states[site], moved = closed, true; reduced < 0 {
			n.states[site] = open
		}
	}
	return !moved || p.propagate(n.states)
}
