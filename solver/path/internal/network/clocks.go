package network

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver/path/internal/labelling"
)

// clock is a quantity that big-M rows carry along a route, with a level at each node: a time, a load or a position.
type clock struct {
	// level gives each node's column, or none.
	level []int32
	legs  []leg
	// unit turns a column's value into the clock's.
	unit         []float64
	runsBackward bool
	// give is how far a route may miss a window, in the clock's unit.
	give float64
}

// leg is what using an arc asks of a clock.
type leg struct {
	tail, head reading
	// use is the least that the clock advances, or -Inf.
	use float64
}

// reading is a level, or none, with its limits in the clock's unit.
type reading struct {
	col int32
	window
	// sure is wider, for it does not suppose that the node is visited only once.
	sure window
}

type window struct{ early, late float64 }

func (w window) meet(other window) window {
	return window{max(w.early, other.early), min(w.late, other.late)}
}

// narrow applies coef × value ≤ room.
func (w *window) narrow(coef, room float64) {
	if coef > 0 {
		w.late = min(w.late, room/coef)
	} else {
		w.early = max(w.early, room/coef)
	}
}

func (n *Network) reading(j int32, unit []float64) reading {
	if j == none {
		always := window{math.Inf(-1), math.Inf(1)}
		return reading{none, always, always}
	}
	a, b := unit[j]*n.Lower[j], unit[j]*n.Upper[j]
	return reading{j, window{min(a, b), max(a, b)}, window{min(a, b), max(a, b)}}
}

// readClocks reports whether every level that stands in a row belongs to a clock.
func (n *Network) readClocks(f *flow) bool {
	arcOf := slices.Repeat([]int32{none}, len(n.Kind))
	for k, a := range f.arcs {
		for _, j := range a.cols {
			arcOf[j] = int32(k)
		}
	}
	links := n.links(arcOf)
	owner := n.owners(links)
	if owner == nil {
		return false
	}
	groups, unit := n.measure(links)
	clockOf := make([]*clock, len(n.Kind))
	for _, group := range groups {
		c := n.newClock(group, unit)
		if c == nil {
			return false
		}
		for _, l := range group {
			clockOf[l.tail.Col], clockOf[l.head.Col] = c, c
		}
		n.clocks = append(n.clocks, c)
	}
	idle := make([]window, len(n.Kind))
	for j := range idle {
		idle[j] = window{n.Lower[j], n.Upper[j]}
	}
	stops := newStops(f, arcOf)
	for j, v := range stops.homes(n.Rows) {
		if owner[j] == none && v != none {
			owner[j], unit[j] = v, 1
			clockOf[j] = n.adopt(int32(j), v, unit)
		}
	}
	for i := range n.Rows {
		row := &n.Rows[i]
		for _, t := range row.Levels {
			if owner[t.Col] == none && !n.fixed(t.Col) {
				return false
			}
		}
		for _, t := range row.Levels {
			// The miss may fall on a bound, or on a row.
			if c := clockOf[t.Col]; c != nil {
				c.give = max(c.give, math.Abs(unit[t.Col])*max(tolerance.Feasibility, row.Allowance/math.Abs(t.Coef)))
			}
		}
		if len(row.Levels) != 1 {
			continue
		}
		if j := row.Levels[0].Col; owner[j] > sink {
			if stops.narrow(row, owner[j], clockOf[j], &idle[j]) && len(f.visits[owner[j]]) == 0 {
				n.widens[owner[j]] = true
			}
		} else if owner[j] != none {
			stops.narrowAtDepot(row, owner[j], clockOf[j], n.reading(j, unit))
		}
	}
	for _, c := range n.clocks {
		c.closeWindows(n.Tail)
		n.fixAppointments(c)
	}
	n.settleLevels(idle, unit)
	return true
}

// adopt makes a level with no link the one at node v of some clock.
func (n *Network) adopt(j, v int32, unit []float64) *clock {
	at := slices.IndexFunc(n.clocks, func(c *clock) bool { return v > sink && c.level[v] == none })
	if at < 0 {
		at, n.clocks = len(n.clocks), append(n.clocks, n.newClock(nil, unit))
	}
	c := n.clocks[at]
	if v <= sink {
		return c
	}
	c.level[v] = j
	for a := range c.legs {
		if n.Tail[a] == v {
			c.legs[a].tail = n.reading(j, unit)
		}
		if n.Head[a] == v {
			c.legs[a].head = n.reading(j, unit)
		}
	}
	return c
}

// newClock returns nil if some node has two levels of it.
func (n *Network) newClock(links []link, unit []float64) *clock {
	c := &clock{level: slices.Repeat([]int32{none}, n.Nodes), legs: make([]leg, len(n.Tail)), unit: unit}
	c.runsBackward = len(links) > 0 && unit[links[0].tail.Col] < 0
	place := func(v, j int32) bool {
		if v > sink && c.level[v] == none {
			c.level[v] = j
		}
		return v <= sink || c.level[v] == j
	}
	for _, l := range links {
		if !place(n.Tail[l.arc], l.tail.Col) || !place(n.Head[l.arc], l.head.Col) {
			return nil
		}
	}
	for a := range c.legs {
		c.legs[a] = leg{n.reading(c.level[n.Tail[a]], unit), n.reading(c.level[n.Head[a]], unit), math.Inf(-1)}
	}
	for _, l := range links {
		if use := l.use(unit); use > c.legs[l.arc].use {
			c.legs[l.arc] = leg{n.reading(l.tail.Col, unit), n.reading(l.head.Col, unit), use}
		}
	}
	return c
}

// closeWindows gives an open window an end that no route needs to pass, so that a search ends.
func (c *clock) closeWindows(tail []int32) {
	reach, longest := 0.0, make([]float64, len(c.level))
	for a, l := range c.legs {
		for _, limit := range [4]float64{l.tail.early, l.tail.late, l.head.early, l.head.late} {
			if !math.IsInf(limit, 0) {
				reach = max(reach, math.Abs(limit))
			}
		}
		longest[tail[a]] = max(longest[tail[a]], l.use)
	}
	for _, use := range longest {
		reach += use
	}
	for a := range c.legs {
		for _, r := range [2]*reading{&c.legs[a].tail, &c.legs[a].head} {
			if r.col != none {
				r.early, r.late = max(r.early, -reach), min(r.late, reach)
			}
		}
	}
}

// settleLevels rests each level at its earliest, and finds the range of the values that it will be given.
func (n *Network) settleLevels(idle []window, unit []float64) {
	n.idle = make([]float64, len(idle))
	for j, w := range idle {
		if n.Kind[j] != Level {
			continue
		}
		rest := w.early
		if unit[j] < 0 {
			rest = w.late
		}
		if math.IsInf(rest, 0) {
			rest = min(max(0, w.early), w.late)
		}
		n.idle[j] = min(max(rest, n.Lower[j]), n.Upper[j])
	}
	n.least, n.most = slices.Clone(n.idle), slices.Clone(n.idle)
	for _, c := range n.clocks {
		for _, l := range c.legs {
			for _, r := range [2]reading{l.tail, l.head} {
				if j := r.col; j != none {
					a, b := r.early/unit[j], r.late/unit[j]
					n.least[j], n.most[j] = max(n.Lower[j], min(n.least[j], a, b)), min(n.Upper[j], max(n.most[j], a, b))
				}
			}
		}
	}
}

// resource restates the clock for a search, and blocks the arcs that it rules out.
func (c *clock) resource(blocked []bool) labelling.Resource {
	steps := make(labelling.Resource, len(c.legs))
	for a, l := range c.legs {
		late := func(r reading) float64 { return r.late + c.give + tolerance.Rounding*math.Abs(r.late) }
		step := labelling.Step{Limit: late(l.tail), Use: l.use, Floor: l.head.early}
		if !math.IsInf(l.use, -1) {
			step.Limit, step.Floor = min(step.Limit, late(l.head)-l.use), max(step.Floor, l.tail.early+l.use)
		}
		steps[a], blocked[a] = step, blocked[a] || step.Floor > late(l.head) || l.tail.early > step.Limit
	}
	return steps
}

// fixAppointments gives each node with no level a fixed time, between those before it and those after, if all
// have one. That asks nothing new, but shows that the clock rises there too. A window of no length leaves such a node.
func (n *Network) fixAppointments(c *clock) {
	at := slices.Repeat([]float64{math.Inf(-1)}, n.Nodes)
	lacks := func(v int32) bool { return v > sink && c.level[v] == none }
	for moved := true; moved; {
		moved = false
		for a, l := range c.legs {
			before, head := l.tail.sure.late, n.Head[a]
			if lacks(n.Tail[a]) || n.Tail[a] == source {
				before = at[n.Tail[a]]
			}
			if lacks(head) && before > at[head] {
				at[head], moved = before, true
			}
		}
	}
	first := 0.0
	for a, l := range c.legs {
		tail, head := n.Tail[a], n.Head[a]
		if lacks(tail) && (math.IsInf(at[tail], 1) || head != sink && !lacks(head) && at[tail] > l.head.sure.early) {
			return
		}
		if l.head.col != none {
			first = min(first, l.head.early)
		}
	}
	fix := func(r *reading, v int32) {
		if time := max(at[v], first); lacks(v) {
			*r = reading{none, window{time, time}, window{time, time}}
		}
	}
	for a := range c.legs {
		fix(&c.legs[a].tail, n.Tail[a])
		fix(&c.legs[a].head, n.Head[a])
	}
}
