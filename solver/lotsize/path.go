package lotsize

import "math"

// path solves a problem without its capacities, least lots and stock limits. Then each lot meets
// the demand up to the next. Node k is the start of supply k with nothing in stock, and an arc is a lot.
type path struct {
	// offset is what every plan pays.
	offset float64
	nodes  []node
}

type node struct {
	// need is the total that the supplies before this one must reach, and wall the most that this one may.
	need, wall float64
	// A lot from here costs fixed, and unit for each unit, holding included.
	fixed, unit float64
	// forced is what the supply must make in any case. Needs and walls are net of that.
	forced float64
	// before is the least cost of coming here, by the arc from previous; after that of going on, by the arc to next.
	before, after  float64
	previous, next int
	// lot is after, but with something supplied here, up to lotEnd.
	lot    float64
	lotEnd int
}

// load reports false if the relaxation is no shortest path: with backlog, or where making too much pays.
func (w *path) load(p *problem) bool {
	n := len(p.sources)
	w.nodes, w.offset = append(w.nodes[:0], make([]node, n+1)...), 0
	// Each checkpoint leaves its marks on the node after it.
	for k := range w.nodes {
		w.nodes[k].wall = math.Inf(1)
	}
	k, forced, need := 0, 0.0, 0.0
	for t, sinks := range p.sinks {
		for ; k < p.checkpoints[t].after; k++ {
			if s := &p.sources[k]; s.ranges[0].empty() && s.ranges[1].least > 0 {
				w.nodes[k].forced, forced = s.ranges[1].least, forced+s.ranges[1].least
			}
		}
		at, limits, holding, open := &w.nodes[k], span{}, 0.0, 0
		for _, s := range sinks {
			if limits, w.offset = (span{limits.least + s.least, limits.most + s.most}), w.offset+s.unit*s.least; s.least < s.most {
				holding, open = s.unit, open+1
			}
		}
		if open > 1 || math.IsInf(limits.least, 0) {
			return false
		}
		// A need that exceeds the last by no more than the tolerance calls for no lot.
		if limits.least-forced > need+p.slip(t, limits.least) {
			need = limits.least - forced
		}
		at.need, at.wall, at.unit, w.offset = need, min(at.wall, limits.most-forced), at.unit+holding, w.offset-holding*limits.least
	}
	for k := 1; k <= n; k++ {
		w.nodes[k].need = max(w.nodes[k].need, w.nodes[k-1].need)
	}
	wall, holding := math.Inf(1), 0.0
	for k := n; k >= 0; k-- {
		at := &w.nodes[k]
		limit, more := at.wall, at.unit
		if k < n && !w.loadSource(at, &p.sources[k], holding, wall) {
			return false
		}
		// Only a limit that allows no stock keeps the form of the lots.
		if holding += more; limit <= at.need+p.noise(at.need) {
			wall = at.need + p.noise(at.need)
		}
	}
	return w.nodes[0].need <= 0
}

func (w *path) loadSource(at *node, s *source, holding, wall float64) bool {
	off, on := s.ranges[0], s.ranges[1]
	switch at.unit, at.wall = s.unit+holding, wall; {
	case on.empty():
		at.fixed = math.Inf(1)
	case off.empty() || s.setupCost < 0:
		w.offset += s.setupCost + at.unit*at.forced
	default:
		at.fixed = s.setupCost
	}
	if on.most <= 0 {
		at.fixed = math.Inf(1)
	}
	return (off.empty() || off == span{}) && (on.empty() || on.least >= 0) &&
		(at.unit >= 0 || !math.IsInf(wall, 1) || math.IsInf(at.fixed, 1))
}

// arc returns the cost of the lot of supply k that lasts until node m.
func (w *path) arc(k, m int) float64 {
	from, to := &w.nodes[k], w.nodes[m].need
	switch {
	case to <= from.need:
		return 0
	case to > from.wall:
		return math.Inf(1)
	}
	return from.fixed + from.unit*(to-from.need)
}

// solve returns the least cost, which is +Inf if there is no plan.
func (w *path) solve() float64 {
	for k := len(w.nodes) - 2; k >= 0; k-- {
		at := &w.nodes[k]
		at.lot, at.lotEnd = math.Inf(1), k+1
		for m := k + 1; m < len(w.nodes) && w.nodes[m].need <= at.wall; m++ {
			if to := &w.nodes[m]; to.need > at.need {
				if cost := at.fixed + at.unit*(to.need-at.need) + to.after; cost < at.lot {
					at.lot, at.lotEnd = cost, m
				}
			}
		}
		if at.after, at.next = at.lot, at.lotEnd; w.nodes[k+1].need <= at.need && w.nodes[k+1].after <= at.lot {
			at.after, at.next = w.nodes[k+1].after, k+1
		}
	}
	return w.offset + w.nodes[0].after
}

// solveForward works out how to come to each node.
func (w *path) solveForward() {
	for m := 1; m < len(w.nodes); m++ {
		to := &w.nodes[m]
		to.before = math.Inf(1)
		for k := range m {
			if cost := w.nodes[k].before + w.arc(k, m); cost < to.before {
				to.before, to.previous = cost, k
			}
		}
	}
}

// withLot returns the least cost of a plan in which supply k makes something.
func (w *path) withLot(k int) float64 { return w.offset + w.nodes[k].before + w.nodes[k].lot }

// trace fills in the best plan with a lot of supply k, or the best of all if k is none.
func (w *path) trace(p *problem, k int) {
	for at, s := range p.sources {
		if p.plan[at] = (decision{quantity: w.nodes[at].forced}); s.ranges[0].empty() || s.setupCost < 0 && !s.ranges[1].empty() {
			p.plan[at].on = 1
		}
	}
	lot := func(from, to int) {
		if quantity := w.nodes[to].need - w.nodes[from].need; quantity > 0 {
			p.plan[from] = decision{w.nodes[from].forced + quantity, 1}
		}
	}
	from := 0
	if k != none {
		for to := k; to > 0; to = w.nodes[to].previous {
			lot(w.nodes[to].previous, to)
		}
		from = w.nodes[k].lotEnd
		lot(k, from)
	}
	for ; from < len(p.sources); from = w.nodes[from].next {
		lot(from, w.nodes[from].next)
	}
}

// withoutLots sets costs[k] to the least cost of a plan in which supply k makes nothing.
func (w *path) withoutLots(costs []float64) {
	for k := range costs {
		costs[k] = math.Inf(1)
	}
	for k := range costs {
		passing := math.Inf(1)
		for m := len(costs); m > k; m-- {
			passing = min(passing, w.offset+w.nodes[k].before+w.arc(k, m)+w.nodes[m].after)
			if m-1 > k {
				costs[m-1] = min(costs[m-1], passing)
			} else if w.nodes[m].need <= w.nodes[k].need {
				costs[k] = min(costs[k], w.offset+w.nodes[k].before+w.nodes[m].after)
			}
		}
	}
}
