package labelling

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/work"
)

const (
	// mostBuckets divide the order's range. A large graph has fewer, to keep its tables to mostCells.
	mostBuckets, mostCells = 128, 1 << 18
	// mostLabels keeps a sweep to about 400 MB.
	mostLabels = 6 << 20
	placeMask  = 1<<23 - 1
)

// label is a route from the root to some node.
type label struct {
	cost, order float64
	memory      uint64
	// open holds the pairs of which the route has visited one node.
	open uint64
	// odd holds the charges that the route has met an odd number of times.
	odd Marks
	// id is its place in the trail once it is settled, and until then its parent's.
	id int32
	// arc is its last.
	arc int32
}

type crumb struct{ parent, arc int32 }

// sweep grows labels in one direction, in the order of the graph's ordering resource.
type sweep struct {
	memory    *memory
	backward  bool
	near, far []int32
	root, end int32
	order     Resource
	// first and last enclose the order at the inner nodes.
	first, last float64
	// scale is the number of buckets to a unit of the order, and earliest the least order at each node.
	buckets  int
	scale    float64
	earliest []float64
	// arcs are by node, latest limit first.
	arcs [][]int32

	method    method
	edges     [][]edge
	size      int
	prices    []float64
	delays    [][]Hinge
	penalties []Penalty
	waitRule  *Waiting
	pairs     *pairing
	// width counts the other resources, whose steps are by arc and whose amounts are by settled label.
	width   int
	steps   []Step
	amounts []float64

	// settled labels are by node, cheapest first. Those that wait are by bucket of the order.
	settled [][]label
	waiting [mostBuckets][]label
	wave    []label
	keys    []uint64
	trail   []crumb
	// held counts the labels of both kinds, and work the steps taken.
	held, work int
	// cutoff is +Inf unless onward is set: see [sweep.aim].
	cutoff float64
	onward []float64
	// queued are the least costs that wait, by bucket and node, and kept counts by node what a bucket has settled.
	queued []float64
	kept   []int

	onRoute            []int32
	cheapest, promises []float64
}

// start leaves only the root's label.
func (s *sweep) start(width int) {
	for v := range s.settled {
		s.settled[v], s.onRoute[v] = s.settled[v][:0], -1
	}
	for b := range s.waiting {
		s.waiting[b] = s.waiting[b][:0]
	}
	s.width, s.amounts, s.trail, s.held = width, s.amounts[:0], append(s.trail[:0], crumb{-1, -1}), 1
	for range width {
		s.amounts = append(s.amounts, math.Inf(-1))
	}
	s.settled[s.root] = append(s.settled[s.root], label{order: math.Inf(-1)})
}

// run settles every label whose order is at most stop.
func (s *sweep) run(ctx context.Context, stop float64) error {
	s.work, s.queued = 0, s.queued[:0]
	for range s.buckets * len(s.edges) * s.method.beam {
		s.queued = append(s.queued, math.Inf(1))
	}
	s.extend(&s.settled[s.root][0], s.root, stop, 0)
	for b := range s.waiting {
		for len(s.waiting[b]) > 0 {
			s.wave, s.waiting[b] = s.waiting[b], s.wave[:0]
			clear(s.kept)
			for k, key := range s.cheapestFirst() {
				if k%256 == 0 && work.Ended(ctx, 1000*min(len(s.wave)-k, 256)) {
					return ctx.Err()
				}
				if s.held > mostLabels {
					return ErrTooLarge
				}
				l := &s.wave[key&placeMask]
				if v := s.far[l.arc]; (!s.method.heuristic || s.kept[v] < s.method.beam) && s.settle(l, v) {
					s.kept[v]++
					s.extend(l, v, stop, b)
				}
			}
		}
	}
	return nil
}

// cheapestFirst orders the wave, since only a cheaper label can dominate
// another. Each key is the leading bits of a cost, and then a place in the wave.
func (s *sweep) cheapestFirst() []uint64 {
	s.keys = s.keys[:0]
	for k := range s.wave {
		key := math.Float64bits(s.wave[k].cost)
		key ^= uint64(int64(key)>>63) | 1<<63
		s.keys = append(s.keys, key&^placeMask|uint64(k))
	}
	slices.Sort(s.keys)
	return s.keys
}

func (s *sweep) amountsOf(id int32) []float64 { return s.amounts[int(id)*s.width:][:s.width] }

func (s *sweep) stepsOf(arc int32) []Step { return s.steps[int(arc)*s.width:][:s.width] }

// settle keeps a label at node v, unless one there dominates it.
func (s *sweep) settle(l *label, v int32) bool {
	rivals, at := s.settled[v], 0
	for ; at < len(rivals) && rivals[at].cost <= l.cost; at++ {
		rival := &rivals[at]
		if rival.order > l.order || rival.memory&^l.memory != 0 || rival.open != l.open {
			continue
		}
		if s.method.coarse || s.affords(l.cost-rival.cost, rival.odd.without(l.odd)) && s.usesLess(rival, l) {
			s.held, s.work = s.held-1, s.work+at
			return false
		}
	}
	steps := s.stepsOf(l.arc)
	for k, amount := range s.amountsOf(l.id) {
		s.amounts = append(s.amounts, steps[k].after(amount))
	}
	l.id, s.trail = int32(len(s.trail)), append(s.trail, crumb{l.id, l.arc})
	s.work += at + 2*len(s.edges[v])
	rivals = append(rivals, label{})
	copy(rivals[at+1:], rivals[at:])
	rivals[at], s.settled[v] = *l, rivals
	return true
}

// stampRoute notes the nodes that a heuristic's label has visited.
func (s *sweep) stampRoute(l *label) {
	for id := l.id; id > 0 && s.method.heuristic; id = s.trail[id].parent {
		s.onRoute[s.far[s.trail[id].arc]] = l.id
	}
}

// admits reports whether a settled label's other resources allow an arc.
func (s *sweep) admits(l *label, arc int32) bool {
	steps := s.stepsOf(arc)
	for k, amount := range s.amountsOf(l.id) {
		if amount > steps[k].Limit {
			return false
		}
	}
	return true
}

// extend makes the successors of a label at node v wait in this bucket or a later one.
func (s *sweep) extend(l *label, v int32, stop float64, bucket int) {
	s.stampRoute(l)
	for k := range s.edges[v] {
		e := &s.edges[v][k]
		if l.order > e.Limit {
			break
		}
		order := e.after(l.order)
		if order > stop || e.to == s.end || l.memory&e.barred != 0 || s.onRoute[e.to] == l.id {
			continue
		}
		b := s.bucketOf(order, bucket)
		cost, cell := l.cost+e.cost+s.price(l.odd.common(e.marks)), b*len(s.edges)+int(e.to)
		if s.delays != nil {
			cost += s.delay(e.arc, order)
		}
		if s.hopeless(cost, cell, s.cutoff) || !s.admits(l, e.arc) {
			continue
		}
		if s.waitRule != nil {
			if due := s.waited(l, e.arc, order); due > math.MaxFloat64 || s.hopeless(cost+due, cell, s.cutoff) {
				continue
			}
		}
		next := label{cost: cost, order: order, memory: e.leaves, odd: l.odd.flipped(e.marks), id: l.id, arc: e.arc}
		if s.pairs != nil {
			if next.open = l.open ^ s.pairs.flips[e.to]; !s.pairs.admits(l.open, e.to, order) {
				continue
			}
		}
		if l.memory != 0 {
			next.memory |= s.memory.carry(l.memory, v, e.to)
		}
		if s.method.heuristic && !s.enqueue(&next, e.to, cell) {
			continue
		}
		s.waiting[b], s.held, s.work = append(s.waiting[b], next), s.held+1, s.work+30
	}
}

// enqueue reports whether a heuristic's label is within the beam, and not far behind the best at its node.
func (s *sweep) enqueue(l *label, v int32, cell int) bool {
	best := s.queued[cell*s.method.beam:][:s.method.beam]
	at := len(best) - 1
	if l.cost >= best[at] {
		return false
	}
	if rivals := s.settled[v]; len(rivals) > 0 && rivals[0].cost <= l.cost && rivals[0].open == l.open {
		if first := &rivals[0]; s.method.coarse || s.affords(l.cost-first.cost, first.odd.without(l.odd)) && s.usesLess(first, l) {
			return false
		}
	}
	for ; at > 0 && best[at-1] > l.cost; at-- {
		best[at] = best[at-1]
	}
	best[at] = l.cost
	return true
}

// usesLess compares the other resources of a settled label and of one that is not.
func (s *sweep) usesLess(settled, l *label) bool {
	before, steps := s.amountsOf(l.id), s.stepsOf(l.arc)
	for k, amount := range s.amountsOf(settled.id) {
		if amount > steps[k].after(before[k]) {
			return false
		}
	}
	return true
}
