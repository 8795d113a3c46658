package bundle

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// unknown is the promise before a step has measured it.
const unknown = math.MaxFloat64

// move is the difference between two atoms' activities.
type move struct {
	rows []int32
	acts []float64
}

// mix shifts weight between atoms until the proximal problem is solved closely
// enough, and reports whether it got there. It leaves the new multipliers in
// the workspace's trial.
func (d *Dual) mix(ctx context.Context) bool {
	d.resetLoad()
	solved := false
	for sweep := 0; sweep < d.Sweeps && !solved && (sweep%16 != 15 || ctx.Err() == nil); sweep++ {
		regret, atoms := 0.0, 0
		for b := range d.pools {
			regret += d.mixBlock(&d.pools[b])
			atoms += len(d.pools[b].entries)
		}
		work.Add(ctx, 150*atoms+5*len(d.active))
		rise, _ := d.outlook()
		solved = regret <= 0.3*rise || regret <= tolerance.Margin(tolerance.Noise, d.value)
	}
	rise, pull := d.outlook()
	// A short stride hides what a longer one would gain, so the pull counts extra.
	d.promise = rise + 4*pull
	for b := range d.pools {
		d.pools[b].age()
	}
	return solved
}

func (d *Dual) resetLoad() {
	w := d.work
	for _, i := range d.active {
		w.load[i] = 0
		w.rate[i] = d.stride / (d.rows.Scale[i] * d.rows.Scale[i])
	}
	for b := range d.pools {
		for _, e := range d.pools[b].entries {
			if e.weight == 0 {
				continue
			}
			for k, i := range e.rows {
				w.load[i] += e.weight * e.acts[k]
			}
		}
	}
	for _, i := range d.active {
		w.trial[i] = d.multiplierAt(i, w.load[i])
	}
}

// multiplierAt returns the proximal step of row i's multiplier at an activity.
func (d *Dual) multiplierAt(i int32, load float64) float64 {
	center, rate := d.center[i], d.work.rate[i]
	if u := center + rate*(load-d.rows.Upper[i]); u > 0 {
		return u
	}
	if u := center + rate*(load-d.rows.Lower[i]); u < 0 {
		return u
	}
	return 0
}

// outlook returns how far the averaged point's Lagrangean at the trial lies
// above the center's value, and the part of that which the step itself causes.
func (d *Dual) outlook() (rise, pull float64) {
	w := d.work
	rise = d.offset(w.trial) - d.value
	for _, i := range d.active {
		step := w.trial[i] - d.center[i]
		rise += w.trial[i] * w.load[i]
		pull += step * step / w.rate[i]
	}
	for b := range d.pools {
		for _, e := range d.pools[b].entries {
			rise += e.weight * e.Cost
		}
	}
	return rise, pull
}

// mixBlock pairs the dearest atoms that have weight with the cheapest, and
// returns by how much the block's mix was dearer than its best atom.
func (d *Dual) mixBlock(p *pool) float64 {
	entries := p.entries
	if len(entries) == 1 {
		return 0
	}
	mean, order := 0.0, d.work.order[:0]
	for k := range entries {
		entries[k].price = entries[k].priceAt(d.work.trial)
		mean += entries[k].weight * entries[k].price
	}
	for k := range entries {
		if entries[k].weight > 0 || entries[k].price < mean {
			order = append(order, int32(k))
		}
	}
	d.work.order = order
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(entries[a].price, entries[b].price) })
	regret := mean - entries[order[0]].price
	for cheap, dear := 0, len(order)-1; cheap < dear; dear-- {
		from, to := &entries[order[dear]], &entries[order[cheap]]
		if from.price-to.price <= 0.3*regret {
			break
		}
		if from.weight == 0 {
			continue
		}
		if d.shift(from, to); from.weight > 0 {
			cheap++
		}
	}
	return regret
}

// shift moves the best amount of weight from one atom to another.
func (d *Dual) shift(from, to *entry) {
	w := d.work
	m := w.move.between(from.atom, to.atom)
	slope, curvature := to.Cost-from.Cost, 0.0
	for k, i := range m.rows {
		if u := w.trial[i]; u != 0 {
			slope += u * m.acts[k]
			curvature += w.rate[i] * m.acts[k] * m.acts[k]
		}
	}
	if slope >= 0 {
		return
	}
	amount := from.weight
	if -slope < curvature*amount {
		amount = -slope / curvature
	}
	// Rows that start to bind on the way steepen the slope; back off by secants.
	for range 4 {
		reached := to.Cost - from.Cost
		for k, i := range m.rows {
			w.trial[i] = d.multiplierAt(i, w.load[i]+amount*m.acts[k])
			reached += w.trial[i] * m.acts[k]
		}
		if reached <= -0.2*slope {
			for k, i := range m.rows {
				w.load[i] += amount * m.acts[k]
			}
			from.weight -= amount
			to.weight += amount
			return
		}
		amount *= slope / (slope - reached)
	}
	for _, i := range m.rows {
		w.trial[i] = d.multiplierAt(i, w.load[i])
	}
}

// between sets the move to the change of activity from one atom to another.
func (m *move) between(from, to *atom) *move {
	m.rows, m.acts = m.rows[:0], m.acts[:0]
	a, b := 0, 0
	for a < len(from.rows) || b < len(to.rows) {
		var row int32
		var change float64
		switch {
		case b == len(to.rows) || a < len(from.rows) && from.rows[a] < to.rows[b]:
			row, change = from.rows[a], -from.acts[a]
			a++
		case a == len(from.rows) || to.rows[b] < from.rows[a]:
			row, change = to.rows[b], to.acts[b]
			b++
		default:
			row, change = to.rows[b], to.acts[b]-from.acts[a]
			a++
			b++
		}
		if change != 0 {
			m.rows, m.acts = append(m.rows, row), append(m.acts, change)
		}
	}
	return m
}
