package network

import (
	"math"
	"slices"
)

// stops reads rows that tie one level to the arcs at its node, such as start ≤ late × Σ leaving arcs.
type stops struct {
	arcs              []arc
	entering, leaving [][]int32
	// arcOf and nodeOf give the arc or node that each column stands for, or none.
	arcOf, nodeOf []int32
	weight        []float64
}

func newStops(f *flow, arcOf []int32) *stops {
	s := &stops{
		arcs: f.arcs, entering: make([][]int32, len(f.visits)), leaving: make([][]int32, len(f.visits)),
		arcOf: arcOf, nodeOf: slices.Repeat([]int32{none}, len(arcOf)), weight: make([]float64, len(f.arcs)),
	}
	for k, a := range f.arcs {
		s.leaving[a.tail], s.entering[a.head] = append(s.leaving[a.tail], int32(k)), append(s.entering[a.head], int32(k))
	}
	for v, cols := range f.visits {
		for _, j := range cols {
			s.nodeOf[j] = int32(v)
		}
	}
	return s
}

// homes returns, by column, a node at which all the binaries meet that share a row with that level alone; or none.
func (s *stops) homes(rows []Row) []int32 {
	candidates := newCandidates(len(s.arcOf))
	for _, row := range rows {
		for _, t := range row.Binaries {
			switch a, v := s.arcOf[t.Col], s.nodeOf[t.Col]; {
			case len(row.Levels) != 1:
			case a != none:
				candidates.keep(row.Levels[0].Col, s.arcs[a].tail, s.arcs[a].head)
			case v != none:
				candidates.keep(row.Levels[0].Col, v, v)
			}
		}
	}
	homes := make([]int32, len(candidates))
	for j, c := range candidates {
		homes[j] = max(c[0], c[1], none)
	}
	return homes
}

// narrow applies a row to the windows of node v: on each of its arcs, and when it is not visited.
// It reports whether the use of one more arc there could widen them.
func (s *stops) narrow(row *Row, v int32, c *clock, idle *window) (widens bool) {
	level := row.Levels[0]
	for side := range row.Sides {
		room, visit, widest := side.Limit, 0.0, row.room(side)
		for _, t := range row.Binaries {
			switch a, coef := s.arcOf[t.Col], side.Sign*t.Coef; {
			case a != none && (s.arcs[a].tail == v || s.arcs[a].head == v):
				s.weight[a] += coef
			case s.nodeOf[t.Col] == v:
				visit += coef
			default:
				room -= min(0, coef)
			}
		}
		idle.narrow(side.Sign*level.Coef, room)
		coef, in, out := side.Sign*level.Coef/c.unit[level.Col], s.lightest(s.entering[v]), s.lightest(s.leaving[v])
		widens = widens || min(in, out) < 0
		for _, a := range s.entering[v] {
			c.legs[a].head.narrow(coef, room-visit-s.weight[a]-out)
			c.legs[a].head.sure.narrow(coef, widest-max(0, s.weight[a]))
			s.weight[a] = 0
		}
		for _, a := range s.leaving[v] {
			c.legs[a].tail.narrow(coef, room-visit-s.weight[a]-in)
			c.legs[a].tail.sure.narrow(coef, widest-max(0, s.weight[a]))
			s.weight[a] = 0
		}
	}
	return widens
}

// narrowAtDepot applies a row on a level of the source or the sink to the arcs there that tighten it.
func (s *stops) narrowAtDepot(row *Row, depot int32, c *clock, level reading) {
	for side := range row.Sides {
		room := row.room(side)
		for _, t := range row.Binaries {
			a := s.arcOf[t.Col]
			if a == none || side.Sign*t.Coef < 0 || s.arcs[a].tail != depot && s.arcs[a].head != depot {
				continue
			}
			r := &c.legs[a].head
			if depot == source {
				r = &c.legs[a].tail
			}
			if r.col == none {
				*r = level
			}
			if r.col == level.col {
				r.narrow(side.Sign*row.Levels[0].Coef/c.unit[r.col], room-side.Sign*t.Coef)
			}
		}
	}
}

func (s *stops) lightest(arcs []int32) float64 {
	least := math.Inf(1)
	for _, a := range arcs {
		least = min(least, s.weight[a])
	}
	return least
}
