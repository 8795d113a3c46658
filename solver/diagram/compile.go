package diagram

import (
	"bytes"
	"hash/maphash"
	"slices"

	"github.com/vprpc/vprpc/solver/internal/presolve"
)

const (
	// Beyond mostArcs, or arcsPerColumn, a shortest path is no quicker than a warm LP.
	mostArcs, arcsPerColumn = 1 << 21, 800
	// Up to fewArcs, a diagram of all the rows is quicker than a search that counts some of them.
	fewArcs = 1 << 15
	// mostWidth caps the nodes of a layer.
	mostWidth = 2048
)

// diagram is an acyclic graph whose paths from the first node to the last are a block's solutions, if they
// keep the resources. It has a layer for each variable, and an arc sets those that it skips to 0. It never changes.
type diagram struct {
	constants presolve.Constants
	binary    []bool
	slacks    slacks
	variables []variable
	// A label is a value of a variable. Those of variable v begin at labels[v], and variableOf is the way back.
	labels, variableOf []int32
	// The nodes of variable v begin at layers[v]. The last node has a layer of its own.
	layers []int32
	// The arcs of node n are arcs[first[n]:first[n+1]], and lead to later nodes.
	first []int32
	arcs  []arc
	resources
}

type arc struct{ to, label int32 }

// compile builds a diagram of all the rows or, if that is large, of those that are local.
func (p *problem) compile() *diagram {
	const fewStates = 4
	orders := p.orders()
	if len(orders) == 0 {
		return nil
	}
	columns := 0
	for _, v := range p.variables {
		columns += len(v.members)
	}
	soft, counters, long := make([]bool, len(p.rows)), make([]bool, len(p.rows)), make([]bool, len(p.rows))
	sorted, room := p.termsIn(orders[0]), min(mostArcs, arcsPerColumn*columns)
	for i, span := range p.spans(orders[0]) {
		if r := p.rows[i]; r.soft != nil {
			soft[i], counters[i], long[i] = true, true, true
		} else if 8*span > len(p.variables) && p.levelsOf(r) == nil {
			tables := p.automaton(r, sorted[i])
			many := slices.ContainsFunc(tables, func(table []uint8) bool {
				return slices.ContainsFunc(table, func(state uint8) bool { return state >= fewStates && state != dead })
			})
			counters[i] = tables == nil || many && 2*span > len(p.variables)
			long[i] = counters[i] || 4*span > len(p.variables)
		}
	}
	if slices.Contains(soft, true) && !p.mayCount(soft) {
		return nil
	}
	firstRoom := room
	if p.mayCount(counters) && !slices.Equal(counters, soft) {
		firstRoom = min(room, fewArcs)
	}
	d := p.race(orders, soft, firstRoom)
	if d == nil && !slices.Equal(counters, soft) && p.mayCount(counters) {
		d = p.race(orders, counters, room)
	}
	if d == nil && !slices.Equal(long, counters) && p.mayCount(long) {
		d = p.race(orders, long, room)
	}
	return d
}

// race builds in each order by turns, with the marked rows as resources, and keeps the first diagram that is finished.
func (p *problem) race(orders [][]int, counted []bool, room int) *diagram {
	var builders []*builder
	for _, order := range orders {
		builders = append(builders, newBuilder(p, order, counted))
	}
	for len(builders) > 0 {
		// The first to be a third of the way through is left to finish.
		if 3*builders[0].done < len(p.variables) {
			slices.SortStableFunc(builders, func(a, b *builder) int { return a.effort() - b.effort() })
		}
		b := builders[0]
		if b.done == len(b.order) {
			d := b.reduce()
			if d != nil && !d.count(p, b.order, counted) {
				return nil
			}
			return d
		}
		if !b.addLayer() || len(b.arcs) > room {
			builders = builders[1:]
		}
	}
	return nil
}

// builder makes a diagram from the top, a layer for each variable.
type builder struct {
	diagram
	order []int
	rows  *stepper
	done  int
	// states holds the slots of each node of the last layer, and next those of the one being made.
	// They leave out the slots that no row has had yet, so a diagram that soon gets too wide costs little.
	states, next []byte
	slots, width int
	// table finds a state's node in the next layer, counted from 1.
	table []int32
	seed  maphash.Seed
}

func newBuilder(p *problem, order []int, counted []bool) *builder {
	b := &builder{order: order, rows: p.newStepper(order, counted), width: 1, seed: maphash.MakeSeed()}
	for at, v := range order {
		b.variables, b.labels = append(b.variables, p.variables[v]), append(b.labels, int32(len(b.variableOf)))
		b.variableOf = append(b.variableOf, slices.Repeat([]int32{int32(at)}, len(p.variables[v].values))...)
	}
	return b
}

// effort says whose turn it is: the order whose layers have been narrower runs ahead.
func (b *builder) effort() int { return len(b.arcs) / (1 + b.done) }

// addLayer reports false if the layer is too wide or empty, or a row has no automaton.
func (b *builder) addLayer() bool {
	steps, possible := b.rows.stepsOf(b.order[b.done])
	if !possible {
		return false
	}
	values, slots, size := len(b.variables[b.done].values), len(b.rows.busy), 4
	for size < 2*min(b.width*values, mostWidth+values) {
		size *= 2
	}
	if b.table = append(b.table[:0], make([]int32, size)...); len(b.next) < size/2*slots {
		b.next = make([]byte, size*slots)
	}
	b.layers = append(b.layers, int32(len(b.first)))
	base, width := int32(len(b.first)+b.width-1), 0
	for node := 0; node < b.width && width <= mostWidth; node++ {
		b.first = append(b.first, int32(len(b.arcs)))
		from := b.states[node*b.slots : (node+1)*b.slots]
		for value := range values {
			state := b.next[width*slots:][:slots]
			clear(state[copy(state, from):])
			if !follow(state, steps, values, value) {
				continue
			}
			at := int(maphash.Bytes(b.seed, state)) & (size - 1)
			for b.table[at] != 0 && !bytes.Equal(state, b.next[int(b.table[at]-1)*slots:][:slots]) {
				at = (at + 1) & (size - 1)
			}
			if b.table[at] == 0 {
				width++
				b.table[at] = int32(width)
			}
			b.arcs = append(b.arcs, arc{base + b.table[at], b.labels[b.done] + int32(value)})
		}
	}
	b.states, b.next, b.slots, b.width, b.done = b.next, b.states, slots, width, b.done+1
	return width > 0 && width <= mostWidth
}

// follow moves the rows of a state by a value, and reports whether they can all still be kept.
func follow(state []byte, steps []step, values, value int) bool {
	for _, s := range steps {
		if state[s.slot] = s.next[int(state[s.slot])*values+value]; state[s.slot] == dead {
			return false
		}
	}
	return true
}

// meaning returns a label's variable and value.
func (d *diagram) meaning(label int32) (*variable, float64) {
	at := d.variableOf[label]
	return &d.variables[at], d.variables[at].values[label-d.labels[at]]
}
