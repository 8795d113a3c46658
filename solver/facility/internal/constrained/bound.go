package constrained

import "math"

// relaxation is the Lagrangean relaxation at one node's multipliers, and its solution.
type relaxation struct {
	// Per site: the reduced cost, what its arcs earn, their weight, the price of
	// its capacity, the share of it that is open, and the mean of that over the steps.
	reduced, income, weight, toll, share, openness []float64
	// taken lists the arcs whose reduced cost is negative; last has each site's latest there.
	taken []taken
	last  []int32
	// Per multiplier.
	activity, direction, bestPrice []float64
	items                          []item
}

type taken struct {
	// gain and weight are those of the whole reach, of which share is used.
	gain, weight, share float64
	arc, client         int32
	// earlier is the one before it of the same site, or none.
	earlier int32
}

// item is a candidate to be left out of a fractional knapsack.
type item struct {
	ratio, weight float64
	at            int32
}

func newRelaxation(f *frame) relaxation {
	x := relaxation{last: make([]int32, len(f.siteCols)+1)}
	for _, perSite := range []*[]float64{&x.reduced, &x.income, &x.weight, &x.toll, &x.share, &x.openness} {
		*perSite = make([]float64, len(f.siteCols)+1)
	}
	for _, perPrice := range []*[]float64{&x.activity, &x.direction, &x.bestPrice} {
		*perPrice = make([]float64, len(f.clients)+len(f.dualized))
	}
	return x
}

// limits returns those of the row that has multiplier k.
func (p *pricer) limits(k int) (lower, upper float64) {
	if k >= len(p.clients) {
		k = len(p.clients) + int(p.dualized[k-len(p.clients)])
	}
	return p.lower[k], p.upper[k]
}

// credit returns what the side rows' multipliers take off a column's cost. A
// positive multiplier holds its row up to the lower limit.
func (p *pricer) credit(j int32, price []float64) float64 {
	sum, price := 0.0, price[len(p.clients):]
	for e := p.priced.Start[j]; e < p.priced.Start[j+1]; e++ {
		sum += p.priced.Value[e] * price[p.priced.Index[e]]
	}
	return sum
}

// relax returns the bound at n's multipliers, and leaves the rows' activity under its solution.
func (p *pricer) relax(n *node) float64 {
	bound := 0.0
	for k, price := range n.price {
		if lower, upper := p.limits(k); price > 0 {
			bound += price * lower
		} else if price < 0 {
			bound += price * upper
		}
	}
	p.takeArcs(n)
	p.priceSites(n)
	for _, r := range p.choices {
		bound += p.choose(r, n.states)
	}
	for site, state := range n.states {
		if state == open || state == free && p.reduced[site] < 0 {
			bound += p.reduced[site]
		}
	}
	p.measure()
	return bound
}

func (p *pricer) takeArcs(n *node) {
	clear(p.income)
	clear(p.weight)
	for site := range p.last {
		p.last[site] = none
	}
	list, states := p.taken[:0], n.states
	for c, eager := range p.eager {
		price, from := 0.0, p.first[c]
		if c < len(p.clients) {
			price = n.price[c]
		}
		arcs := p.arcs[from:p.first[c+1]]
		for k := range arcs {
			a := &arcs[k]
			if a.cost >= price && int32(k) >= eager {
				break
			}
			if states[a.site] == closed {
				continue
			}
			gain, weight := price-a.cost, a.weight
			if a.priced {
				gain += p.credit(a.col, n.price)
			}
			if gain <= 0 {
				continue
			}
			gain, weight = gain*a.reach, weight*a.reach
			p.income[a.site] += gain
			p.weight[a.site] += weight
			list = append(list, taken{gain, weight, 1, from + int32(k), int32(c), p.last[a.site]})
			p.last[a.site] = int32(len(list) - 1)
		}
	}
	p.taken = list
}

func (p *pricer) priceSites(n *node) {
	copy(p.reduced, p.siteCost)
	for c, client := range p.clients {
		if client.own != none {
			p.reduced[client.own] -= n.price[c]
		}
	}
	if len(p.dualized) > 0 {
		for site, j := range p.siteCols {
			p.reduced[site] -= p.credit(j, n.price)
		}
	}
	for site, state := range n.states {
		p.toll[site], p.share[site] = 0, 0
		if state == closed {
			continue
		}
		if c := p.capacities[site]; c.row != none {
			p.fitCapacity(site, p.upper[len(p.clients)+int(c.row)]+c.room)
		}
		if p.reduced[site] -= p.income[site]; state == open || p.reduced[site] < 0 {
			p.share[site] = 1
		}
	}
}

// fitCapacity leaves out a site's least gainful arcs until the rest fit.
func (p *pricer) fitCapacity(site int, room float64) {
	excess := p.weight[site] - room
	if excess <= negligible {
		return
	}
	items := p.items[:0]
	for at := p.last[site]; at != none; at = p.taken[at].earlier {
		if t := &p.taken[at]; t.weight > 0 {
			items = append(items, item{t.gain / t.weight, t.weight, at})
		}
	}
	p.items = items
	for excess > negligible && len(items) > 0 {
		var it item
		it, items = popCheapest(items)
		t, part := &p.taken[it.at], min(excess/it.weight, 1)
		t.share, excess, p.toll[site] = 1-part, excess-it.weight, it.ratio
		p.income[site] -= part * t.gain
	}
}

func popCheapest(items []item) (item, []item) {
	best := 0
	for k := range items {
		if items[k].ratio < items[best].ratio {
			best = k
		}
	}
	it, last := items[best], len(items)-1
	items[best] = items[last]
	return it, items[:last]
}

// choose gives a row over sites its best multiplier, and returns the row's own part of the bound.
func (p *pricer) choose(r int32, states []state) float64 {
	cols, coefs := p.byRow.Line(int(r))
	load := 0.0
	for k, j := range cols {
		load += coefs[k] * p.share[p.siteOf[j]]
	}
	direction, limit := 1.0, p.upper[len(p.clients)+int(r)]
	if lower := p.lower[len(p.clients)+int(r)]; load < lower {
		direction, limit = -1, lower
	}
	excess := direction * (load - limit)
	if excess <= negligible {
		return 0
	}
	items := p.items[:0]
	for k, j := range cols {
		if site := p.siteOf[j]; states[site] == free && (direction*coefs[k] > 0) == (p.share[site] > 0) {
			items = append(items, item{math.Abs(p.reduced[site] / coefs[k]), math.Abs(coefs[k]), site})
		}
	}
	p.items = items
	price := 0.0
	for excess > negligible && len(items) > 0 {
		var it item
		it, items = popCheapest(items)
		p.share[it.at] = math.Abs(p.share[it.at] - min(excess/it.weight, 1))
		price, excess = direction*it.ratio, excess-it.weight
	}
	for k, j := range cols {
		p.reduced[p.siteOf[j]] += price * coefs[k]
	}
	return -price * limit
}

func (p *pricer) measure() {
	clear(p.activity)
	clients := int32(len(p.clients))
	load := func(j int32, amount float64) {
		rows, coefs := p.priced.Line(int(j))
		for e, r := range rows {
			p.activity[clients+r] += coefs[e] * amount
		}
	}
	for k := range p.taken {
		t := &p.taken[k]
		a := &p.arcs[t.arc]
		amount := t.share * p.share[a.site] * a.reach
		if amount == 0 {
			continue
		}
		if t.client < clients {
			p.activity[t.client] += amount
		}
		if a.priced {
			load(a.col, amount)
		}
	}
	for c, client := range p.clients {
		if client.own != none {
			p.activity[c] += p.share[client.own]
		}
	}
	for site, j := range p.siteCols {
		if p.share[site] > 0 && len(p.dualized) > 0 {
			load(j, p.share[site])
		}
	}
}
