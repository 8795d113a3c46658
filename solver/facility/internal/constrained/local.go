package constrained

import (
	"math"
	"slices"
)

// local is a choice of sites, appraised at the root's multipliers on the rows that
// hold arcs, and with a penalty for each row over sites that it breaks.
type local struct {
	chosen []bool
	list   []int32
	// place gives each chosen site's position in list.
	place []int32
	// siteLoad has the activity of each side row's sites.
	siteLoad []float64
	// add, drop and both are the gains of opening a site, of closing one, and what
	// doing both at once gains beyond their sum, by site and position in list.
	add, drop, both []float64
	offers          []offer
	// siteCredit is what the multipliers take off each site's cost, and arcPrice
	// those multipliers; it is nil where arcs are in no side row.
	siteCredit, arcPrice, arcToll []float64
}

func newLocal(f *frame) local {
	sites := len(f.siteCols) + 1
	return local{
		chosen: make([]bool, sites), place: make([]int32, sites), siteLoad: make([]float64, len(f.rows)),
		add: make([]float64, sites), drop: make([]float64, sites), siteCredit: make([]float64, sites), arcToll: make([]float64, sites),
	}
}

// adjustTo makes local search see the rows that hold arcs through a node's multipliers.
func (p *pricer) adjustTo(n *node) {
	if p.decoupled {
		return
	}
	p.relax(n)
	p.arcPrice = append(p.arcPrice[:0], n.price...)
	for k, r := range p.dualized {
		if p.rows[r].sitesOnly {
			p.arcPrice[len(p.clients)+k] = 0
		}
	}
	copy(p.arcToll, p.toll)
	for site, j := range p.siteCols {
		p.siteCredit[site] = p.credit(j, p.arcPrice)
		if c := p.capacities[site]; c.row != none {
			p.siteCredit[site] += p.toll[site] * (p.upper[len(p.clients)+int(c.row)] + c.room)
		}
	}
}

func (p *pricer) adjusted(a *arc) float64 {
	if p.arcPrice == nil {
		return a.cost
	}
	cost := a.cost + a.weight*p.arcToll[a.site]
	if a.priced {
		cost -= p.credit(a.col, p.arcPrice)
	}
	return cost
}

// penalty returns what a row over sites costs at a load.
func (p *pricer) penalty(r int32, load float64) float64 {
	row, at := &p.rows[r], len(p.clients)+int(r)
	excess, cost := max(load-p.upper[at], p.lower[at]-load), 0.0
	if excess > negligible && row.slack != none && p.reach[row.slack] > 0 {
		used := min(excess/row.give, p.reach[row.slack])
		excess, cost = excess-used*row.give, used*max(p.cost[row.slack], 0)
	}
	if excess > row.allowance {
		cost += p.large * float64(len(p.clients)) * (1 + excess/row.step)
	}
	return cost
}

// flipCost returns the change in the penalties from opening (direction 1) or closing (-1) a site.
func (p *pricer) flipCost(site int32, direction float64) float64 {
	change := 0.0
	rows, coefs := p.byCol.Line(int(p.siteCols[site]))
	for k, r := range rows {
		if p.rows[r].sitesOnly {
			change += p.penalty(r, p.siteLoad[r]+direction*coefs[k]) - p.penalty(r, p.siteLoad[r])
		}
	}
	return change
}

func (p *pricer) shiftLoad(site int32, direction float64) {
	rows, coefs := p.byCol.Line(int(p.siteCols[site]))
	for k, r := range rows {
		p.siteLoad[r] += direction * coefs[k]
	}
}

// appraise returns the penalised cost of the chosen sites, and works out the gain of each move.
func (p *pricer) appraise() float64 {
	p.list = p.list[:0]
	clear(p.siteLoad)
	total := 0.0
	for site := range p.always() {
		cost := p.siteCost[site] - p.siteCredit[site]
		p.add[site], p.drop[site] = -cost, cost
		if p.chosen[site] {
			p.place[site], p.list = int32(len(p.list)), append(p.list, site)
			p.shiftLoad(site, 1)
			total += cost
		}
	}
	for _, r := range p.siteRows {
		total += p.penalty(r, p.siteLoad[r])
	}
	size := len(p.chosen) * len(p.list)
	p.both = slices.Grow(p.both[:0], size)[:size]
	clear(p.both)
	for c := range p.clients {
		total += p.appraiseClient(c)
	}
	for k := p.first[len(p.clients)]; k < int32(len(p.arcs)); k++ {
		a := &p.arcs[k]
		if cost := p.adjusted(a); cost < 0 && a.site != p.always() {
			p.add[a.site], p.drop[a.site] = p.add[a.site]-cost*a.reach, p.drop[a.site]+cost*a.reach
			if p.chosen[a.site] {
				total += cost * a.reach
			}
		}
	}
	return total
}

// server is a chosen site that a client uses: its position, the amount, and the cost per unit of doing without.
type server struct {
	place        int32
	amount, next float64
}

func (p *pricer) appraiseClient(c int) float64 {
	least, most := p.demand(c)
	offers, missed := p.serve(c, true)
	total, supplied, dearest := p.large*missed, 0.0, 0.0
	for _, o := range offers {
		if o.used > 0 {
			total, supplied, dearest = total+o.used*o.cost, supplied+o.used, o.cost
		}
	}
	m := margins{offers, missed, max(supplied-least, 0), most - supplied, p.large}
	var buffer [8]server
	// No arc that costs useful or more gains, even in a swap.
	servers, useful := buffer[:0], max(dearest, 0)
	if missed > 0 {
		useful = p.large
	}
	lose := func(site int32, amount, paid float64, position int) {
		cost := m.replacement(amount, position)
		p.drop[site] -= cost - paid
		servers, useful = append(servers, server{p.place[site], amount, cost / amount}), max(useful, cost/amount)
	}
	for k, o := range offers {
		if site := p.arcs[o.arc].site; o.used > 0 && site != p.always() {
			lose(site, o.used, o.used*o.cost, k)
		}
	}
	width := int32(len(p.list))
	consider := func(site int32, cost, reach float64, forced bool) {
		now := 0.0
		if cost < dearest || cost < 0 || missed > 0 || forced {
			now = m.saving(cost, reach, forced)
			p.add[site] += now
		}
		// In a swap, the part of the arc that makes up the loss saves what that would cost.
		for _, s := range servers {
			if cost < s.next || forced {
				part := min(reach, s.amount)
				p.both[site*width+s.place] += part * (s.next - cost - now/reach)
			}
		}
	}
	if own := p.clients[c].own; own != none && p.chosen[own] {
		lose(own, 1, 0, none)
	} else if own != none {
		consider(own, 0, 1, true)
	}
	arcs := p.arcs[:p.first[c+1]]
	for k, sorted := p.first[c], p.first[c]+p.eager[c]; int(k) < len(arcs); k++ {
		a := &arcs[k]
		if a.cost >= useful && k >= sorted {
			break
		}
		if !p.chosen[a.site] {
			if cost := p.adjusted(a); cost < useful {
				consider(a.site, cost, a.reach, false)
			}
		}
	}
	return total
}

// bestMove returns the site to open and the one to close; either may be none.
func (p *pricer) bestMove(least float64) (add, drop int32) {
	add, drop = none, none
	for _, site := range p.list {
		if p.states[site] != free {
			p.drop[site] = math.Inf(-1)
		} else if gain := p.drop[site] - p.flipCost(site, -1); gain > least {
			least, drop = gain, site
		}
	}
	// No swap can save more in penalties than there are.
	pending := 0.0
	for _, r := range p.siteRows {
		pending += p.penalty(r, p.siteLoad[r])
	}
	for site := range p.always() {
		if p.chosen[site] || p.states[site] != free {
			continue
		}
		opening := p.flipCost(site, 1)
		if gain := p.add[site] - opening; gain > least {
			least, add, drop = gain, site, none
		}
		p.shiftLoad(site, 1)
		for at, other := range p.list {
			gain := p.add[site] + p.drop[other] + p.both[int(site)*len(p.list)+at]
			if gain+pending > least {
				if gain -= opening + p.flipCost(other, -1); gain > least {
					least, add, drop = gain, site, other
				}
			}
		}
		p.shiftLoad(site, -1)
	}
	return add, drop
}

// descend opens, closes or swaps chosen sites until no such move gains.
func (p *pricer) descend() {
	flip := func(sites ...int32) {
		for _, site := range sites {
			if site != none {
				p.chosen[site] = !p.chosen[site]
			}
		}
	}
	for cost := p.appraise(); ; {
		add, drop := p.bestMove(relativeTolerance * math.Abs(cost))
		if add == none && drop == none {
			return
		}
		flip(add, drop)
		before := cost
		if cost = p.appraise(); cost >= before {
			flip(add, drop) // The gains are estimates where arcs share a site, or carry part of a demand.
			return
		}
	}
}
