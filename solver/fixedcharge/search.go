package fixedcharge

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// design is a way to supply the demands.
type design struct {
	cost float64
	flow []float64
}

// search is depth-first branch and bound on the switches.
type search struct {
	ascent
	// unitCost is by arc and charges by switch, and neither is negative.
	unitCost, charges []float64
	best              design

	paths          tree
	length, needed []float64
	trial          design
}

// solve returns a bound on the designs that it has not ruled out within so many nodes, or the best one's cost.
func (s *search) solve(ctx context.Context, nodes int) float64 {
	s.best.cost = math.Inf(1)
	open := s.visit(ctx, slices.Clone(s.charges), 0, &nodes)
	return min(open, s.best.cost)
}

func (s *search) closes(bound float64) bool {
	return bound >= s.best.cost || bound >= s.best.cost*(1-tolerance.Noise)
}

// visit searches the designs at these charges, which it may change. Those of the switches that have been opened are 0, and paid.
func (s *search) visit(ctx context.Context, charges []float64, paid float64, nodes *int) (open float64) {
	s.unpaid, s.steps = append(s.unpaid[:0], charges...), 0
	bound := paid + s.run(s.unitCost)
	if !s.closes(bound) {
		s.insert(charges)
	}
	*nodes--
	if stopped := work.Ended(ctx, s.steps) || *nodes <= 0; s.closes(bound) {
		return math.Inf(1)
	} else if stopped {
		return bound
	}
	for y, unpaid := range s.unpaid {
		if s.closes(bound + unpaid) {
			charges[y] = math.Inf(1)
		}
	}
	y := s.dearestInUse(charges)
	if y == none {
		return bound
	}
	opened, charge := slices.Clone(charges), charges[y]
	opened[y], charges[y] = 0, math.Inf(1)
	open = s.visit(ctx, opened, paid+charge, nodes)
	if *nodes <= 0 || ctx.Err() != nil {
		return bound
	}
	return max(bound, min(open, s.visit(ctx, charges, paid, nodes)))
}

// dearestInUse returns the undecided switch that has most at stake in the last trial, or any if that uses none.
func (s *search) dearestInUse(charges []float64) int32 {
	best, stake := int32(none), 0.0
	for at, a := range s.arcs {
		if y := a.charge; y != none && charges[y] > 0 && charges[y] <= math.MaxFloat64 {
			if own := charges[y] * (tolerance.Feasibility + s.trial.flow[at]); own > stake {
				best, stake = y, own
			}
		}
	}
	return best
}

// insert joins the demands to the root one by one, the dearest first, over the arcs that the ascent has paid for.
func (s *search) insert(charges []float64) {
	order := make([]int, len(s.demands))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(s.balls[b].radius, s.balls[a].radius) })
	due := slices.Clone(charges)
	s.length = append(s.length[:0], s.unitCost...)
	for _, k := range order {
		d := s.demands[k]
		for at, a := range s.arcs {
			if s.length[at] = s.unitCost[at] * d.amount; a.charge != none {
				if s.length[at] += due[a.charge]; s.unpaid[a.charge] > 0 {
					s.length[at] = math.Inf(1)
				}
			}
		}
		s.paths.grow(s.network, root, s.length)
		for at := s.paths.via[d.node]; at != none; at = s.paths.via[s.arcs[at].tail] {
			if y := s.arcs[at].charge; y != none {
				due[y] = 0
			}
		}
	}
	s.steps += 12 * len(order) * len(s.arcs)
	s.route(func(y int32) bool { return due[y] == 0 })
}

// route makes the trial of the cheapest paths through the open switches, and keeps it if it is the best.
func (s *search) route(isOpen func(y int32) bool) {
	s.length = append(s.length[:0], s.unitCost...)
	for at, a := range s.arcs {
		if a.charge != none && !isOpen(a.charge) {
			s.length[at] = math.Inf(1)
		}
	}
	s.paths.grow(s.network, root, s.length)
	s.trial = design{0, append(s.trial.flow[:0], make([]float64, len(s.arcs))...)}
	s.needed = append(s.needed[:0], make([]float64, len(s.entering))...)
	for _, d := range s.demands {
		s.needed[d.node], s.trial.cost = d.amount, s.trial.cost+d.amount*s.paths.distance[d.node]
	}
	used := make([]bool, len(s.switches))
	for _, v := range slices.Backward(s.paths.settled[1:]) {
		if at := s.paths.via[v]; s.needed[v] > 0 {
			a := s.arcs[at]
			s.trial.flow[at] = s.needed[v]
			if s.needed[a.tail] += s.needed[v]; a.charge != none && !used[a.charge] {
				used[a.charge], s.trial.cost = true, s.trial.cost+s.charges[a.charge]
			}
		}
	}
	if s.trial.cost < s.best.cost {
		s.best = design{s.trial.cost, append(s.best.flow[:0], s.trial.flow...)}
	}
}
