package lotsize

import (
	"context"
	"math"
	"slices"
	"sort"
)

// levels solves any problem whose quantities are bounded. It works out the least cost of each total, supply by supply.
type levels struct {
	ruler
	// before[k] is that function just before supply k.
	before  []function
	scratch [5]function
}

// solve fills in the plan, and returns its cost: +Inf if there is none, and NaN if ctx ended first.
// No total above mostTotal is looked at.
func (l *levels) solve(ctx context.Context, p *problem, mostTotal float64) float64 {
	if l.ruler = ruler(p.size); l.before == nil {
		l.before = make([]function, len(p.sources)+1)
	}
	l.before[0] = append(l.before[0][:0], knot{line: gap})
	k := 0
	for t, checkpoint := range p.checkpoints {
		for ; k < checkpoint.after; k++ {
			if len(l.before[k]) > 1000 && ctx.Err() != nil {
				return math.NaN()
			}
			l.before[k+1] = l.supply(l.before[k+1], l.before[k], p.sources[k])
		}
		l.scratch[0] = l.outletCost(l.scratch[0], p.sinks[t], mostTotal)
		l.scratch[0] = l.admitNearMisses(l.scratch[0], l.before[k], p, t)
		l.before[k], l.scratch[1] = l.sum(l.scratch[1], l.before[k], l.scratch[0]), l.before[k]
	}
	total, least := 0.0, math.Inf(1)
	for _, end := range l.before[k] {
		if (end.value < least || end.value == least && math.Abs(end.x) < math.Abs(total)) && (!p.whole || isWhole(end.x)) {
			total, least = end.x, end.value
		}
	}
	for k--; k >= 0 && !math.IsInf(least, 1); k-- {
		p.plan[k] = l.decide(l.before[k], p.sources[k], total, p.whole)
		total -= p.plan[k].quantity
	}
	return least
}

// supply returns the function after a source, given f before it, in the memory of out.
func (l *levels) supply(out, f function, s source) function {
	out, work := out[:0], &l.scratch
	admit := func(g function) { out, work[1] = l.lower(work[1], out, g), out }
	for on, step := range s.ranges {
		if step.empty() {
			continue
		}
		fixed := float64(on) * s.setupCost
		// The cheapest step to a total is the least, the most, or one from a knot.
		work[0] = shifted(work[0], f, step.least, fixed+s.unit*step.least)
		// Lots of 1, 2, 4, ... batches add up to any number.
		for size, left := 1.0, s.batches(step); left > 0; size, left = 2*size, left-size {
			more := min(size, left) * s.batch
			work[2] = shifted(work[2], work[0], more, s.unit*more)
			work[0], work[4] = l.lower(work[4], work[0], work[2]), work[0]
		}
		if step.least == step.most || s.batch > 0 {
			admit(work[0])
			continue
		}
		work[2], work[3] = l.fromKnots(work[2], work[3], f, step, fixed, s.unit)
		work[4] = l.lower(work[4], work[0], work[2])
		work[0] = shifted(work[0], f, step.most, fixed+s.unit*step.most)
		work[2] = l.lower(work[2], work[4], work[0])
		admit(work[2])
	}
	return out
}

// batches returns how many lie between the ends of a range, or 0 for a source of any quantity.
func (s source) batches(within span) float64 {
	if s.batch == 0 {
		return 0
	}
	return math.Round((within.most - within.least) / s.batch)
}

// outletCost returns what a checkpoint's sinks cost for each total, in the memory of out.
func (l *levels) outletCost(out function, sinks []sink, mostTotal float64) function {
	out = out[:0]
	var end knot
	for marginal, s := range sinks {
		taken, cost := rest(sinks, marginal)
		piece, from := line{cost - s.unit*taken, s.unit}, taken+s.least
		if marginal > 0 && from >= mostTotal {
			break
		}
		to := max(from, min(taken+s.most, mostTotal))
		out, end = l.push(out, knot{from, cost + s.unit*s.least, piece}), knot{to, piece.at(to), gap}
	}
	return l.push(out, end)
}

// admitNearMisses extends the cost of checkpoint t's outlets to the knots of f that miss its ends within the tolerance.
func (l *levels) admitNearMisses(outlets, f function, p *problem, t int) function {
	if len(outlets) == 0 {
		return outlets
	}
	first, last := outlets[0], outlets[len(outlets)-1]
	from := func(x float64) int { return sort.Search(len(f), func(k int) bool { return f[k].x >= x }) }
	for k, least := from(first.x)-1, first.x-p.slip(t, first.x); k >= 0 && f[k].x >= least; k-- {
		if l.ruler.before(f[k].x, first.x) {
			outlets = slices.Insert(outlets, 0, knot{f[k].x, first.value, gap})
		}
	}
	for k, most := from(last.x), last.x+p.slip(t, last.x); k < len(f) && f[k].x <= most; k++ {
		if l.ruler.before(last.x, f[k].x) {
			outlets = append(outlets, knot{f[k].x, last.value, gap})
		}
	}
	return outlets
}

// decide returns the cheapest way for a source to come to a total from the function before it.
func (l *levels) decide(f function, s source, total float64, whole bool) decision {
	best, least := decision{}, math.Inf(1)
	for on, step := range s.ranges {
		if step.empty() {
			continue
		}
		try := func(quantity, before float64) {
			if cost := before + float64(on)*s.setupCost + s.unit*quantity; cost < least && (!whole || isWhole(total-quantity)) {
				best, least = decision{quantity, on}, cost
			}
		}
		try(step.least, l.value(f, total-step.least))
		for count := s.batches(step) - 1; count > 0; count-- {
			quantity := step.least + count*s.batch
			try(quantity, l.value(f, total-quantity))
		}
		for k := len(f) - 1; k >= 0 && step.least < step.most && s.batch == 0; k-- {
			if quantity := total - f[k].x; quantity > step.least && quantity < step.most {
				try(quantity, f[k].value)
			}
		}
		try(step.most, l.value(f, total-step.most))
	}
	return best
}
