package facility

import (
	"context"
	"math"
)

// plan is a choice of sites, with what each client pays under it.
type plan struct {
	// open lists the optional sites that are chosen.
	open []int32
	cost float64
	// nearest and second are a client's two cheapest ways to be served; server
	// is the position in open of the first, or none.
	nearest, second []float64
	server          []int32
}

func newPlan(p *problem) plan {
	clients := len(p.clients)
	return plan{
		open:    make([]int32, 0, p.numSites()),
		nearest: make([]float64, clients), second: make([]float64, clients), server: make([]int32, clients),
	}
}

// evaluate fills in a plan from its open sites.
func (p *pricer) evaluate(s *plan) {
	nearest, second, server := s.nearest, s.second, s.server
	copy(nearest, p.fallback)
	copy(second, p.fallback)
	for c := range server {
		server[c] = none
	}
	s.cost = 0
	for at, site := range s.open {
		s.cost += p.siteCost[site]
		for _, r := range p.siteRoutes[site] {
			c := r.client
			if cost := p.routeCost[r.number] - p.base[c]; cost < second[c] {
				if cost < nearest[c] {
					cost, nearest[c], server[c] = nearest[c], cost, int32(at)
				}
				second[c] = cost
			}
		}
	}
	for _, cost := range nearest {
		s.cost += cost
	}
}

// descend applies the best add, drop or swap to an evaluated plan until none
// gains or ctx ends. Unless thorough, it may overlook swaps that need routes
// which are not yet near.
func (p *pricer) descend(ctx context.Context, s *plan, thorough bool) {
	for ctx.Err() == nil {
		needed, beyond := s.nearest, headroom
		if thorough {
			needed, beyond = s.second, 1
		}
		for c, reach := range needed {
			if reach > p.reach[c] {
				p.widen(c, min(beyond*reach, p.fallback[c]))
			}
		}
		add, drop := p.bestMove(s)
		switch {
		case add == none && drop == none:
			return
		case drop == none:
			s.open = append(s.open, add)
		case add == none:
			s.open[drop] = s.open[len(s.open)-1]
			s.open = s.open[:len(s.open)-1]
		default:
			s.open[drop] = add
		}
		before := s.cost
		if p.evaluate(s); s.cost >= before {
			return // the gain was rounding error
		}
	}
}

// bestMove returns the site to add and the position of the one to drop; either may be none.
func (p *pricer) bestMove(s *plan) (add, drop int32) {
	// saving[1+k] is the gain from dropping open[k]; saving[0] takes the clients with no server.
	saving, swapped := p.saving[:len(s.open)+1], p.swapped[:len(s.open)+1]
	for at, site := range s.open {
		saving[1+at] = p.siteCost[site]
		p.marked[site] = true
	}
	for c, at := range s.server {
		saving[1+at] -= s.second[c] - s.nearest[c]
	}
	saving[0] = 0
	add, drop = none, none
	best := relativeTolerance * math.Abs(s.cost)
	for at, gain := range saving {
		if gain > best {
			best, drop = gain, int32(at-1)
		}
	}
	copy(swapped, saving)
	for site, routes := range p.near {
		if p.marked[site] || !p.optional(int32(site)) {
			p.marked[site] = false
			continue
		}
		gain := -p.siteCost[site]
		for _, r := range routes {
			now := positive(s.nearest[r.client] - r.cost)
			gain += now
			swapped[1+s.server[r.client]] += positive(s.second[r.client]-r.cost) - now
		}
		if at, more := s.takeBestSwap(routes, swapped, saving); gain+more > best {
			best, add, drop = gain+more, int32(site), at-1
		}
	}
	return add, drop
}

// takeBestSwap returns the position and value of the largest entry of swapped,
// where position 0 counts as 0, and resets swapped to saving.
func (s *plan) takeBestSwap(routes []nearRoute, swapped, saving []float64) (best int32, most float64) {
	swapped[0] = 0
	if len(swapped) <= 4*len(routes) {
		for at, gain := range swapped {
			if gain > most {
				best, most = int32(at), gain
			}
		}
		copy(swapped, saving)
		return best, most
	}
	// A swap of sites that share no client gains only if the add or the drop does.
	for _, r := range routes {
		at := 1 + s.server[r.client]
		if swapped[at] > most {
			best, most = at, swapped[at]
		}
		swapped[at] = saving[at]
	}
	return best, most
}
