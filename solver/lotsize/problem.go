package lotsize

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// problem is a chain at given costs and bounds, with every quantity in units of the total.
type problem struct {
	*chain
	// sources has an entry for each supply, and sinks one for each outlet, by checkpoint, the cheapest first.
	sources []source
	sinks   [][]sink
	// plan is the answer.
	plan []decision
	// limited is what stands for an infinite bound.
	limited float64
}

type source struct {
	// ranges are empty where the setup may not have the value.
	ranges          [2]span
	unit, setupCost float64
	// batch, unless 0, is what the quantity must be a multiple of.
	batch float64
}

type sink struct {
	span
	unit float64
	flow *flow
}

type decision struct {
	quantity float64
	on       int
}

// terms are the costs and bounds of one call.
type terms struct {
	cost    []float64
	box     bounds.Box
	integer []bool
}

// allowed returns what the call leaves of one of a flow's ranges, in units of the total.
func (t *terms) allowed(f *flow, on int) span {
	within, j := f.ranges[on], f.column
	if j != none && t.integer[j] {
		within = within.meet(span{t.box.Lower[j], t.box.Upper[j]}.whole())
	}
	if j != none && t.cost[j] > math.MaxFloat64 {
		within = within.meet(span{math.Inf(-1), 0})
	}
	return within.times(f.gain)
}

func (t *terms) price(j int32) float64 {
	if j == none || t.cost[j] > math.MaxFloat64 {
		return 0
	}
	return t.cost[j]
}

func (t *terms) source(f *flow) source {
	s, y := source{ranges: [2]span{nothing, nothing}, unit: t.price(f.column) / f.gain}, f.setup
	if f.batched {
		s.batch = math.Abs(f.gain)
	}
	if y != f.column {
		s.setupCost = t.price(y)
	}
	if y != none && tolerance.Within(0, t.box.Lower[y], t.box.Upper[y]) {
		s.ranges[0] = t.allowed(f, 0)
	}
	if y == none || tolerance.Within(1, t.box.Lower[y], t.box.Upper[y]) && t.cost[y] <= math.MaxFloat64 {
		s.ranges[1] = t.allowed(f, 1)
	}
	return s
}

// alone returns the cheapest quantity of a source that is in no chain, with its setup at a value, and its cost.
func (s source) alone(on int) (quantity, cost float64) {
	switch within := s.ranges[on]; {
	case within.empty():
		return 0, math.Inf(1)
	case s.unit > 0:
		quantity = within.least
	case s.unit < 0:
		quantity = within.most
	default:
		quantity = within.clamp(0)
	}
	return quantity, s.unit*quantity + float64(on)*s.setupCost
}

// load reports false if some column has no value left.
func (p *problem) load(given *terms) bool {
	p.sources, p.limited = p.sources[:0], math.Inf(1)
	for k := range p.supplies {
		s := given.source(&p.supplies[k])
		if p.sources = append(p.sources, s); s.ranges[0].empty() && s.ranges[1].empty() {
			return false
		}
	}
	if p.sinks == nil {
		p.sinks, p.plan = make([][]sink, len(p.checkpoints)), make([]decision, len(p.supplies))
	}
	for t, point := range p.checkpoints {
		sinks := p.sinks[t][:0]
		for k := range point.outlets {
			f := &point.outlets[k]
			if sinks = append(sinks, sink{given.allowed(f, 1), given.price(f.column) / f.gain, f}); sinks[k].empty() {
				return false
			}
		}
		if len(sinks) > 2 {
			slices.SortFunc(sinks, func(a, b sink) int { return cmp.Compare(a.unit, b.unit) })
		} else if len(sinks) == 2 && sinks[0].unit > sinks[1].unit {
			sinks[0], sinks[1] = sinks[1], sinks[0]
		}
		p.sinks[t] = sinks
	}
	return true
}

// limit gives the quantities that have no bound this one.
func (p *problem) limit(most float64) {
	hold := func(s *span) {
		if s.empty() {
			return
		}
		if s.least == -p.limited {
			s.least = -most
		}
		if s.most == p.limited {
			s.most = most
		}
	}
	for k := range p.sources {
		hold(&p.sources[k].ranges[0])
		hold(&p.sources[k].ranges[1])
	}
	for _, sinks := range p.sinks {
		for k := range sinks {
			hold(&sinks[k].span)
		}
	}
	p.limited = most
}

// nears reports whether the plan has a quantity that may be held back by a limit.
func (p *problem) nears(limit float64) bool {
	total, k := 0.0, 0
	for t, checkpoint := range p.checkpoints {
		for ; k < checkpoint.after; k++ {
			if total += p.plan[k].quantity; math.Abs(p.plan[k].quantity) > 0.75*limit {
				return true
			}
		}
		far := false
		p.spread(t, total, func(_ *flow, quantity float64) { far = far || math.Abs(quantity) > 0.75*limit })
		if far {
			return true
		}
	}
	return false
}

// spread shares a total among a checkpoint's sinks at the least cost, and returns what they cannot take.
func (p *problem) spread(t int, total float64, take func(f *flow, quantity float64)) float64 {
	sinks, marginal := p.sinks[t], 0
	taken, _ := rest(sinks, 0)
	for marginal < len(sinks)-1 && total > taken+sinks[marginal].most {
		marginal++
		taken, _ = rest(sinks, marginal)
	}
	share := sinks[marginal].clamp(total - taken)
	for m, s := range sinks {
		switch {
		case m < marginal:
			take(s.flow, s.most)
		case m > marginal:
			take(s.flow, s.least)
		default:
			take(s.flow, share)
		}
	}
	return total - taken - share
}

// rest returns what the sinks take, and what that costs, when one of them is left out,
// those before it are full, and those after it at their least.
func rest(sinks []sink, marginal int) (taken, cost float64) {
	for k, s := range sinks {
		quantity := s.least
		if k < marginal {
			quantity = s.most
		}
		if k != marginal {
			taken, cost = taken+quantity, cost+s.unit*quantity
		}
	}
	return taken, cost
}

// write puts the plan into a point of the block, and reports whether it keeps every limit.
func (p *problem) write(point []float64, integer []bool) bool {
	set := func(f *flow, on int, quantity float64) {
		if f.column == none {
			return
		}
		value := quantity / f.gain
		if nearest := math.Round(value); integer[f.column] || math.Abs(value-nearest)*math.Abs(f.gain) <= p.noise(quantity)/4 {
			value = nearest
		}
		point[f.column] = f.ranges[on].clamp(value)
	}
	total, k := 0.0, 0
	for t, checkpoint := range p.checkpoints {
		for ; k < checkpoint.after; k++ {
			d, f := p.plan[k], &p.supplies[k]
			within := p.sources[k].ranges[d.on]
			quantity := within.clamp(d.quantity)
			if f.batched {
				quantity = f.gain * math.Round(quantity/f.gain)
			}
			if total += quantity; within.empty() || math.Abs(quantity-d.quantity) > p.allowance(t, total) {
				return false
			}
			if set(f, d.on, quantity); f.setup != none {
				point[f.setup] = float64(d.on)
			}
		}
		miss := p.spread(t, total, func(f *flow, quantity float64) { set(f, 1, quantity) })
		if !(math.Abs(miss) <= p.allowance(t, total)) {
			return false
		}
		if !p.summed {
			total -= miss // The next balance starts from the stock as it is written.
		}
	}
	return true
}
