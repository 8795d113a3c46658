package simplex

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// Descend prepares a solve by the primal simplex method, which suits an LP that has
// gained columns or new costs. It does nothing unless the basis is primal feasible.
func (lp *LP) Descend(ctx context.Context) {
	defer func(before int) { work.Add(ctx, lp.Work-before) }(lp.Work)
	lp.allocate()
	reference := slices.Repeat([]float64{1}, len(lp.state))
	for first, budget := true, 200+10*lp.m; budget > 0 && ctx.Err() == nil; first = false {
		if !lp.factored && !lp.factor() || !lp.stand(first) {
			break
		}
		lp.price()
		end := lp.descend(reference, &budget)
		for r, v := range lp.basic {
			lp.value[v], lp.weight[v] = lp.basicValue[r], lp.basicWeight[r]
		}
		if end != worn {
			break
		}
		lp.factored = false
	}
	lp.priced = false
}

// stand works out the basic variables, and reports whether they keep their bounds. It widens
// those a little, so that no step is of length 0; the dual method then takes that back.
func (lp *LP) stand(first bool) bool {
	const widening = 1e-7
	x := lp.basicValue
	clear(x)
	for v, s := range lp.state {
		if s == inBasis {
			continue
		}
		if first {
			if lp.state[v], lp.value[v] = lp.side(s, lp.Lower[v], lp.Upper[v], 0); lp.Lower[v] == lp.Upper[v] {
				lp.state[v] = held
			}
		}
		if value := lp.value[v]; value != 0 {
			lp.addColumn(x, int32(v), -value)
		}
	}
	lp.factors.solve(x)
	for r, v := range lp.basic {
		if first && (x[r] < lp.Lower[v]-tolerance.Simplex || x[r] > lp.Upper[v]+tolerance.Simplex) {
			return false
		}
		lp.basicLower[r], lp.basicUpper[r], lp.basicWeight[r] = min(lp.Lower[v], x[r]), max(lp.Upper[v], x[r]), lp.weight[v]
		if lp.Lower[v] < lp.Upper[v] {
			margin := widening * (1 + float64(uint32(int(v)+lp.Work)*2654435761>>22)/128)
			lp.basicLower[r] -= margin
			lp.basicUpper[r] += margin
		}
	}
	return true
}

// descend pivots with Devex pricing, whose weights are in reference.
func (lp *LP) descend(reference []float64, budget *int) ending {
	const mostEtas = 64
	lp.leaveOutHeld()
	f := &lp.factors
	for ; *budget > 0; *budget-- {
		q := lp.entering(reference)
		if q < 0 {
			return optimal
		}
		if lp.isWorn(mostEtas) {
			return worn
		}
		lp.tableauColumn(q)
		direction := math.Copysign(1, -lp.reduced[q])
		r, step := lp.blocking(direction)
		if room := lp.Upper[q] - lp.Lower[q]; room <= step {
			if room > infinity {
				return stuck
			}
			lp.flips = append(lp.flips[:0], q)
			lp.flip()
			continue
		}
		target, sign := lp.basicLower[r], -1.0
		if direction*lp.column[r] < 0 {
			target, sign = lp.basicUpper[r], 1
		}
		if step == 0 {
			target = lp.basicValue[r]
		}
		lp.tableauRow(r, sign)
		pivot := lp.row[q]
		if math.Abs(sign*lp.column[r]-pivot) > pivotDrift*math.Abs(pivot) {
			if len(f.etas) > 0 {
				return worn
			}
			return stuck
		}
		scale, dualStep, row, reduced := reference[q]/(pivot*pivot), lp.reduced[q]/pivot, lp.row, lp.reduced
		for _, v := range lp.touched {
			slope := row[v]
			reduced[v] -= dualStep * slope
			if weight := slope * slope * scale; weight > reference[v] {
				reference[v] = weight
			}
		}
		reference[lp.basic[r]] = max(scale, 1)
		lp.exchange(r, q, target, sign, dualStep)
	}
	return stuck
}

// entering returns the variable that lowers the cost most steeply, or -1.
func (lp *LP) entering(reference []float64) int32 {
	best, most := -1, 0.0
	states := lp.state
	for v, cost := range lp.reduced[:len(states)] {
		if cost*cost <= most*reference[v] {
			continue
		}
		if s := states[v]; cost < -dualTolerance && (s == atLower || s == atZero) || cost > dualTolerance && (s == atUpper || s == atZero) {
			best, most = v, cost*cost/reference[v]
		}
	}
	lp.Work += len(states)
	return int32(best)
}

// blocking returns the row that stops the entering column's move, by Harris's rule, and the length of that move.
func (lp *LP) blocking(direction float64) (row int, step float64) {
	const leastPivot = 1e-7
	room := func(r int, slope float64) float64 {
		if direction*slope > 0 {
			return lp.basicValue[r] - lp.basicLower[r]
		}
		return lp.basicUpper[r] - lp.basicValue[r]
	}
	limit := math.Inf(1)
	for r, slope := range lp.column {
		if size := math.Abs(slope); size > leastPivot {
			if longest := (max(room(r, slope), 0) + primalTolerance) / size; longest < limit {
				limit = longest
			}
		}
	}
	row, step, largest := -1, limit, leastPivot
	for r, slope := range lp.column {
		if size := math.Abs(slope); size > largest && room(r, slope) <= limit*size && limit <= infinity {
			row, step, largest = r, max(room(r, slope), 0)/size, size
		}
	}
	return row, step
}

// Peek returns how far a few dual pivots raise the objective, to guide a choice, and leaves the basis as it was.
// The value is not checked.
func (lp *LP) Peek(pivots int, cutoff float64) float64 {
	const fewEtas = 10
	lp.allocate()
	f := &lp.factors
	if (!lp.factored || len(f.etas) > fewEtas) && !lp.factor() {
		return math.Inf(-1)
	}
	if !lp.priced {
		lp.price()
	}
	states, basic, reduced, etas, entries := slices.Clone(lp.state), slices.Clone(lp.basic), slices.Clone(lp.reduced), len(f.etas), len(f.etasOf)
	lp.place()
	lp.moving, lp.pivots = &lp.matrix.Rows, 0
	reached := math.Inf(1)
	if end := lp.iterate(cutoff, &pivots); end != infeasible {
		reached = lp.objective
	}
	lp.state, lp.basic, lp.reduced, f.etas, f.etasOf = states, basic, reduced, f.etas[:etas], f.etasOf[:entries]
	lp.priced, lp.perturbed = true, false
	return reached
}
