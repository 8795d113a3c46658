package labelling

import (
	"cmp"
	"context"
	"slices"
)

// meeting is a forward label, an arc and a backward label.
type meeting struct {
	cost               float64
	ahead, arc, behind int32
}

// shortlist keeps the cheapest meetings.
type shortlist struct {
	meetings []meeting
	most     int
	// cutoff is what another must cost less than.
	cutoff float64
}

func (l *shortlist) add(m meeting) {
	if l.meetings = append(l.meetings, m); len(l.meetings) >= 2*l.most {
		l.trim()
		l.cutoff = l.meetings[l.most-1].cost
	}
}

func (l *shortlist) trim() {
	slices.SortFunc(l.meetings, func(a, b meeting) int { return cmp.Compare(a.cost, b.cost) })
	l.meetings = l.meetings[:min(len(l.meetings), l.most)]
}

// join lists the routes by the arc on which they pass the middle of the order, or reach the sink before that.
func (s *Search) join(ctx context.Context, p *Problem, middle float64) ([]Route, error) {
	f := s.forward
	s.best = shortlist{s.best.meetings[:0], p.Most, p.Cutoff}
	for v, labels := range f.settled {
		for k := range f.edges[v] {
			e := &f.edges[v][k]
			partners := s.backward.settled[e.to]
			if len(partners) == 0 {
				continue
			}
			for at := range labels {
				l := &labels[at]
				if l.cost+e.cost+partners[0].cost >= s.best.cutoff {
					break
				}
				if at%256 == 0 && ctx.Err() != nil {
					return nil, ctx.Err()
				}
				if order := e.after(l.order); e.to == Sink || order > middle && !f.hopeless(l.cost+e.cost, f.bucketOf(order, 0)*len(f.edges)+int(e.to), s.best.cutoff) {
					s.meet(l, int32(v), e, s.best.add, &s.best.cutoff)
				}
			}
		}
	}
	s.best.trim()
	return s.routes(), nil
}

// meet finds the routes below a cutoff that continue a forward label at node v by an edge.
func (s *Search) meet(l *label, v int32, e *edge, found func(meeting), cutoff *float64) {
	f, b := s.forward, s.backward
	if l.order > e.Limit || l.memory&e.barred != 0 || l.open != 0 || !f.admits(l, e.arc) {
		return
	}
	cost, order, odd := l.cost+e.cost+f.price(l.odd.common(e.marks)), e.after(l.order), l.odd.flipped(e.marks)
	if f.delays != nil {
		cost += f.delay(e.arc, order)
	}
	if f.waitRule != nil {
		cost += f.waited(l, e.arc, order)
	}
	memory, amounts, steps := e.leaves|s.memory.carry(l.memory, v, e.to), f.amountsOf(l.id), f.stepsOf(e.arc)
	partners := b.settled[e.to]
next:
	for at := range partners {
		partner := &partners[at]
		if cost+partner.cost >= *cutoff {
			return
		}
		if order > -partner.order || memory&partner.memory != 0 {
			continue
		}
		for k, negated := range b.amountsOf(partner.id) {
			if steps[k].after(amounts[k]) > -negated {
				continue next
			}
		}
		total := cost + partner.cost + f.price(odd.common(partner.odd))
		for _, penalty := range f.penalties {
			k := penalty.Resource
			sum := steps[k].after(amounts[k])
			if e.to != Sink {
				sum += penalty.Room + b.amountsOf(partner.id)[k]
			}
			total += penalty.At(sum)
		}
		if total < *cutoff && (!f.method.heuristic || s.disjoint(l, partner)) {
			found(meeting{total, l.id, e.arc, partner.id})
		}
	}
}

// disjoint reports whether a forward and a backward label have no node in common.
func (s *Search) disjoint(ahead, behind *label) bool {
	f, b := s.forward, s.backward
	f.stampRoute(ahead)
	for id := behind.id; id > 0; id = b.trail[id].parent {
		if f.onRoute[b.far[b.trail[id].arc]] == ahead.id {
			return false
		}
	}
	return true
}

func (s *Search) routes() []Route {
	routes := make([]Route, len(s.best.meetings))
	arcs := make([]int32, 0, 16*len(routes))
	for k, m := range s.best.meetings {
		from := len(arcs)
		arcs = s.forward.trace(arcs, m.ahead)
		slices.Reverse(arcs[from:])
		arcs = s.backward.trace(append(arcs, m.arc), m.behind)
		routes[k] = Route{arcs[from:len(arcs):len(arcs)], m.cost}
	}
	return routes
}

// trace appends a label's arcs, from its last to its first.
func (s *sweep) trace(arcs []int32, id int32) []int32 {
	for ; id > 0; id = s.trail[id].parent {
		arcs = append(arcs, s.trail[id].arc)
	}
	return arcs
}
