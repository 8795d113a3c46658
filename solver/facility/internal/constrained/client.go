package constrained

import (
	"math"

	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// offer is a way to serve a client.
type offer struct {
	// Of its reach, used is taken.
	cost, reach, used float64
	arc               int32
}

// demand returns how much client c must and may take beside the chosen sites.
func (p *pricer) demand(c int) (least, most float64) {
	least, most = p.lower[c], p.upper[c]
	if own := p.clients[c].own; own != none && p.chosen[own] {
		least, most = least-1, most-1
	}
	return max(least, 0), most
}

// serve returns client c's cheapest arcs to chosen sites, in order, enough for its
// demand and one unit more; and by how much they miss its limits.
func (p *pricer) serve(c int, adjust bool) (offers []offer, missed float64) {
	least, most := p.demand(c)
	offers = p.offers[:0]
	// No arc that costs enough or more is of use.
	enough, arcs := math.Inf(1), p.arcs[:p.first[c+1]]
	for k, sorted := p.first[c], p.first[c]+p.eager[c]; int(k) < len(arcs); k++ {
		a := &arcs[k]
		if a.cost >= enough && k >= sorted {
			break
		}
		if !p.chosen[a.site] || a.cost > math.MaxFloat64 {
			continue
		}
		next := offer{cost: a.cost, reach: a.reach, arc: k}
		if adjust {
			next.cost = p.adjusted(a)
		}
		at := len(offers)
		for offers = append(offers, next); at > 0 && offers[at-1].cost > next.cost; at-- {
			offers[at] = offers[at-1]
		}
		offers[at] = next
		wanted := least + 1 - negligible
		for _, o := range offers {
			if wanted -= o.reach; wanted <= 0 {
				if enough = o.cost; most > least {
					enough = max(enough, 0)
				}
				break
			}
		}
	}
	p.offers = offers
	for k := range offers {
		o, wanted := &offers[k], least
		if o.cost < 0 {
			wanted = most
		}
		if wanted <= presolve.Roundoff(1) {
			break
		}
		o.used = min(o.reach, wanted)
		least, most = least-o.used, most-o.used
	}
	if missed = max(least, -most); missed <= p.clients[c].allowance {
		missed = 0
	}
	return offers, missed
}

// margins is what a change in supply means to a client.
type margins struct {
	offers []offer
	// missed is the demand that is not met, surplus what is taken beyond it, and room what more may be.
	missed, surplus, room float64
	// large is the cost of a unit missed.
	large float64
}

// saving returns the gain from a further arc; or from one that must be taken.
func (m *margins) saving(cost, reach float64, forced bool) float64 {
	part := min(reach, m.missed)
	gain, reach := part*(m.large-cost), reach-part
	room := m.room - part
	for k := len(m.offers) - 1; k >= -1 && reach > 0; k-- {
		if room > 0 && (k < 0 || m.offers[k].cost < 0) && (cost < 0 || forced) {
			part = min(reach, room)
			gain, reach, room = gain-part*cost, reach-part, 0
		}
		if k >= 0 && m.offers[k].used > 0 {
			if m.offers[k].cost <= cost && !forced {
				break
			}
			part = min(reach, m.offers[k].used)
			gain, reach = gain+part*(m.offers[k].cost-cost), reach-part
		}
	}
	return gain
}

// replacement returns the cost of making up an amount without the offer at a position.
func (m *margins) replacement(amount float64, without int) float64 {
	cost, needed := 0.0, amount-m.surplus
	for k, o := range m.offers {
		wanted := needed
		if o.cost < 0 {
			wanted = amount
		}
		if part := min(o.reach-o.used, wanted); k != without && part > 0 {
			cost, needed, amount = cost+part*o.cost, needed-part, amount-part
		}
	}
	return cost + max(needed, 0)*m.large
}
