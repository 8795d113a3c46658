package network

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver/path/internal/labelling"
)

// Shift is the time from leaving the source to reaching the sink, which a later start may shorten.
type Shift struct {
	// Start and End are the levels, each with what turns it into the order.
	Start, End Term
	// Least and Most are what rows and bounds allow, and Limited says that a row sets Most.
	Least, Most float64
	Limited     bool
	// Give is how far a route may miss Most.
	Give float64
	// Busy adds up the time that is not spent waiting. Latest is the negated
	// time of a vehicle that leaves as late as it can, and never waits.
	Busy, Latest labelling.Resource
}

// readShift returns nil unless the ordering clock has one level at the source and one at the sink.
func (n *Network) readShift() *Shift {
	c, start, end := n.ordering, newCandidates(1), newCandidates(1)
	s, latest := &Shift{}, 0.0
	for a, l := range c.legs {
		use := max(l.use, l.head.early-l.tail.late)
		if !n.Blocked[a] && !(use >= 0 && use <= math.MaxFloat64) {
			return nil
		}
		s.Busy = append(s.Busy, labelling.Step{Limit: math.Inf(1), Use: use, Floor: use})
		s.Latest = append(s.Latest, labelling.Step{Limit: math.Inf(1), Use: -use, Floor: -min(l.tail.late+use, l.head.late)})
		if l.head.col != none {
			latest = max(latest, math.Abs(l.head.early))
		}
		if n.Tail[a] == source && !n.Blocked[a] {
			start.keep(0, l.tail.col, l.tail.col)
		}
		if n.Head[a] == sink && !n.Blocked[a] {
			end.keep(0, l.head.col, l.head.col)
		}
	}
	from, to := start[0][0], end[0][0]
	if from < 0 || to < 0 || c.unit[from] < 0 || c.unit[to] < 0 || n.Integer[from] {
		return nil
	}
	s.Start, s.End = Term{from, c.unit[from]}, Term{to, c.unit[to]}
	leaving, back := n.reading(from, c.unit), n.reading(to, c.unit)
	free := window{back.early - leaving.late, back.late - leaving.early}
	allowed := free
	for i := range n.Rows {
		row := &n.Rows[i]
		if len(row.Levels) != 2 || min(row.Levels[0].Col, row.Levels[1].Col) != min(from, to) || max(row.Levels[0].Col, row.Levels[1].Col) != max(from, to) {
			continue
		}
		p, q := row.Levels[0], row.Levels[1]
		if p.Col == from {
			p, q = q, p
		}
		for side := range row.Sides {
			if coef := p.Coef / s.End.Coef; math.Abs(coef+q.Coef/s.Start.Coef) <= tolerance.Noise*math.Abs(coef) {
				allowed.narrow(side.Sign*coef, row.room(side))
			}
		}
	}
	s.Least, s.Most, s.Limited = allowed.early, allowed.late, allowed.late < free.late-c.give
	s.Give = c.give + tolerance.Rounding*max(math.Abs(s.Most), latest)
	return s
}

// departure returns the earliest start at which a route, which ends no sooner
// than arrival, lasts no longer than longest; or else the one that makes it shortest.
func (c *clock) departure(route []int32, arrival, longest float64) float64 {
	latest, busy := math.Inf(1), 0.0
	for _, a := range route {
		l := &c.legs[a]
		latest = min(latest, l.tail.late-busy)
		busy += l.use
		latest = min(latest, l.head.late-busy)
	}
	return min(latest, arrival-max(longest, busy))
}

// Arrival is a level that the graph's order gives, at the earliest, on each of some arcs.
type Arrival struct {
	Arcs []int32
	// Unit times the level is the order. Idle is the level's least when no such arc is used.
	Unit, Idle float64
}

// Arrivals returns them by column.
func (n *Network) Arrivals() map[int32]*Arrival {
	arrivals := map[int32]*Arrival{}
	for a := 0; n.ordering != nil && a < len(n.Tail); a++ {
		j := n.ordering.legs[a].head.col
		if j == none || n.ordering.unit[j] < 0 || math.IsInf(n.Lower[j], -1) {
			continue
		}
		if arrivals[j] == nil {
			arrivals[j] = &Arrival{Unit: n.ordering.unit[j], Idle: n.idle[j]}
		}
		arrivals[j].Arcs = append(arrivals[j].Arcs, int32(a))
	}
	return arrivals
}
