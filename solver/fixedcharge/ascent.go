package fixedcharge

import (
	"math"
	"slices"
)

// ascent bounds the cost by the dual ascent of Wong, and of Balakrishnan, Magnanti and Wong. Each demand is a
// commodity of its own, which grows a ball around its node until that holds the root. It pays towards the
// charge of each arc that enters the ball, and may pass once that is paid in full.
type ascent struct {
	*network
	// unpaid is what is left of each switch's charge.
	unpaid []float64
	balls  []ball
	// payers counts, for each switch, the arcs on which the ball in hand is paying.
	payers []int32
	steps  int
}

type ball struct {
	radius float64
	inside []bool
	// rim lists the arcs that enter it, each with the radius from which it pays.
	rim []crossing
}

type crossing struct {
	from         float64
	tail, charge int32
}

// run returns the bound, given the unit costs and with unpaid set to the charges. A cost of +Inf closes an arc.
func (s *ascent) run(unitCost []float64) (bound float64) {
	if s.balls == nil {
		s.balls, s.payers = make([]ball, len(s.demands)), make([]int32, len(s.switches))
	}
	growing := make([]int, len(s.demands))
	for k, d := range s.demands {
		b := &s.balls[k]
		b.radius, b.inside, b.rim, growing[k] = 0, append(b.inside[:0], make([]bool, len(s.entering))...), b.rim[:0], k
		s.admit(k, d.node, unitCost)
	}
	for len(growing) > 0 {
		// A ball that few arcs enter gains most for what it pays.
		narrowest := math.MaxInt
		for _, k := range growing {
			narrowest = min(narrowest, len(s.balls[k].rim))
		}
		growing = slices.DeleteFunc(growing, func(k int) bool {
			if len(s.balls[k].rim) <= narrowest+narrowest/4 {
				s.grow(k, unitCost)
			}
			return s.balls[k].inside[root] || math.IsInf(s.balls[k].radius, 1)
		})
	}
	for _, b := range s.balls {
		bound += b.radius
	}
	return bound
}

func (s *ascent) admit(k int, v int32, unitCost []float64) {
	b := &s.balls[k]
	if b.inside[v] = true; v == root {
		return
	}
	for _, at := range s.entering[v] {
		a := s.arcs[at]
		if closed := unitCost[at] > math.MaxFloat64 || a.charge != none && s.unpaid[a.charge] > math.MaxFloat64; !closed && !b.inside[a.tail] {
			b.rim = append(b.rim, crossing{b.radius + unitCost[at]*s.demands[k].amount, a.tail, a.charge})
		}
	}
}

// grow widens a ball until it reaches another arc, or has paid for one.
func (s *ascent) grow(k int, unitCost []float64) {
	b := &s.balls[k]
	s.steps += 20 + 8*len(b.rim)
	for _, c := range b.rim {
		if c.from <= b.radius && c.charge != none {
			s.payers[c.charge]++
		}
	}
	rise, radius := math.Inf(1), math.Inf(1)
	for _, c := range b.rim {
		step, reach := c.from-b.radius, c.from
		if step <= 0 {
			if step, reach = 0, b.radius; c.charge != none {
				step = s.unpaid[c.charge] / float64(s.payers[c.charge])
				reach += step
			}
		}
		if step < rise {
			rise, radius = step, reach
		}
	}
	for _, c := range b.rim {
		if y := c.charge; y != none && s.payers[y] > 0 {
			if payers := float64(s.payers[y]); s.unpaid[y]/payers <= rise {
				s.unpaid[y] = 0
			} else {
				s.unpaid[y] = max(s.unpaid[y]-payers*rise, 0)
			}
			s.payers[y] = 0
		}
	}
	b.radius = radius
	for at := 0; at < len(b.rim) && !b.inside[root]; at++ {
		if c := b.rim[at]; c.from <= b.radius && !b.inside[c.tail] && (c.charge == none || s.unpaid[c.charge] == 0) {
			s.admit(k, c.tail, unitCost)
		}
	}
	b.rim = slices.DeleteFunc(b.rim, func(c crossing) bool { return b.inside[c.tail] })
}
