package labelling

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// bucketOf returns the bucket of an order, or least if that is later.
func (s *sweep) bucketOf(order float64, least int) int {
	switch place := (order - s.first) * s.scale; {
	case place >= float64(s.buckets-1):
		return s.buckets - 1
	case place > float64(least):
		return int(place)
	}
	return least
}

// hopeless reports whether a label of this cost, in this cell of a bucket and a node, is known not to get below a cutoff.
func (s *sweep) hopeless(cost float64, cell int, cutoff float64) bool {
	return s.cutoff <= math.MaxFloat64 && cost+s.onward[cell] >= cutoff
}

// aim bounds the cost of completing a label, by node and bucket, so that a run can drop those
// that will not get below a cutoff. The opposite sweep has every completion from an order beyond
// known. Before that, the bound is a cheapest walk that heeds only the order.
func (s *sweep) aim(opposite *sweep, known, cutoff float64) {
	nodes := len(s.edges)
	if s.cutoff = cutoff; s.onward == nil {
		s.onward = make([]float64, nodes*s.buckets)
	}
	for k := range s.onward {
		s.onward[k] = math.Inf(1)
	}
	for v, labels := range opposite.settled {
		for k := range labels {
			at := &s.onward[s.bucketOf(-labels[k].order, 0)*nodes+v]
			*at = min(*at, labels[k].cost)
		}
	}
	for b := s.buckets - 1; b >= 0; b-- {
		start, row := s.first+(float64(b)-tolerance.Whole)/s.scale, s.onward[b*nodes:][:nodes]
		for v, least := range row {
			if later := (b+1)*nodes + v; b+1 < s.buckets && s.onward[later] < least {
				least = s.onward[later]
			}
			if start <= known {
				least = min(least, s.cheapestWalk(int32(v), b, start))
			}
			row[v] = least
		}
	}
}

// cheapestWalk bounds the completions from node v at the start of a bucket, given those from later buckets.
func (s *sweep) cheapestWalk(v int32, bucket int, start float64) float64 {
	least, nodes := math.Inf(1), len(s.edges)
	if v == s.root || start < s.earliest[v]-2/s.scale {
		return least
	}
	for k := range s.edges[v] {
		e := &s.edges[v][k]
		if start > e.Limit {
			break
		}
		cost := e.cost
		if s.delays != nil {
			cost += s.delay(e.arc, e.after(start))
		}
		if e.to != s.end {
			next := s.bucketOf(e.after(start), bucket)
			if next == bucket {
				return math.Inf(-1)
			}
			cost += s.onward[next*nodes+int(e.to)]
		}
		if cost < least {
			least = cost
		}
	}
	return least
}

// Useful marks the arcs that may be on a route below the cutoff which visits no node twice. Others stay as they are.
// The problem must have no delays and no waiting, and the graph no pairs.
func (s *Search) Useful(ctx context.Context, p *Problem, useful []bool) error {
	f, b, everywhere := s.forward, s.backward, math.Inf(-1)
	middle := f.first + (0.5+s.habits[Efforts].shift)*(f.last-f.first)
	f.load(p, exact)
	b.load(p, exact)
	// Each sweep sharpens the bounds for the next.
	for _, pass := range []struct {
		this, opposite *sweep
		known, stop    float64
	}{{b, f, math.Inf(1), -middle}, {f, b, middle, math.Inf(1)}, {b, f, everywhere, math.Inf(1)}} {
		pass.this.start(len(p.Resources))
		pass.this.aim(pass.opposite, pass.known, p.Cutoff)
		if err := pass.this.run(ctx, pass.stop); err != nil {
			return err
		}
	}
	for v, labels := range f.settled {
		for k := range f.edges[v] {
			e, cutoff := &f.edges[v][k], p.Cutoff
			found := func(meeting) { useful[e.arc], cutoff = true, math.Inf(-1) }
			partners := b.settled[e.to]
			for at := 0; at < len(labels) && len(partners) > 0 && labels[at].cost+e.cost+partners[0].cost < cutoff; at++ {
				if at%256 == 0 && ctx.Err() != nil {
					return ctx.Err()
				}
				s.meet(&labels[at], int32(v), e, found, &cutoff)
			}
		}
	}
	return nil
}
