package simplex

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// iterate pivots until the solve ends or the factors are worn. When it finds the
// LP infeasible, inverse holds the proof.
func (lp *LP) iterate(cutoff float64, budget *int) ending {
	const mostEtas, mostStalls = 100, 20
	f := &lp.factors
	for stalls := 0; *budget > 0; *budget-- {
		r := lp.leaving()
		switch {
		case r < 0:
			return optimal
		case lp.objective > cutoff && !lp.leaning && !lp.perturbed:
			return cutOff
		case lp.isWorn(mostEtas):
			return worn
		case stalls > mostStalls:
			lp.perturb()
			stalls = 0
		}
		target, sign := lp.basicLower[r], -1.0
		if lp.basicValue[r] > target {
			target, sign = lp.basicUpper[r], 1
		}
		if lp.pivots++; lp.pivots == 3 && 3*lp.heldCols > lp.n {
			lp.leaveOutHeld()
		}
		lp.tableauRow(r, sign)
		miss := math.Abs(lp.basicValue[r] - target)
		q, step := lp.ratioTest(miss)
		if q < 0 {
			return infeasible
		}
		lp.tableauColumn(q)
		if pivot := sign * lp.column[r]; math.Abs(pivot-lp.row[q]) > pivotDrift*math.Abs(pivot) {
			if lp.priced = false; len(f.etas) > 0 {
				return worn
			} else if pivot*lp.row[q] <= 0 {
				return stuck
			}
		}
		if stalls++; step > dualTolerance {
			stalls = 0
		}
		lp.objective += step * miss
		lp.stepDuals(step)
		lp.flip()
		lp.exchange(r, q, target, sign, step)
	}
	return stuck
}

// isWorn reports whether new factors would pay. With a few rows they cost less than a pass over many etas.
func (lp *LP) isWorn(mostEtas int) bool {
	const spare = 4
	f := &lp.factors
	return len(f.etas) >= min(mostEtas, lp.m+spare) || len(f.etasOf) > 3*f.size()+8*lp.m+lp.n
}

// leaving returns the row whose variable lies farthest outside its bounds for its weight, or -1.
func (lp *LP) leaving() int {
	best, most := -1, 0.0
	values := lp.basicValue
	lowers, uppers, weights := lp.basicLower[:len(values)], lp.basicUpper[:len(values)], lp.basicWeight[:len(values)]
	for _, row := range lp.outside() {
		r, value := int(row), values[row]
		miss := lowers[r] - value
		if miss <= primalTolerance {
			if miss = value - uppers[r]; miss <= primalTolerance {
				continue
			}
		}
		if weights[r] == unweighed {
			weights[r] = lp.guessWeight(r)
		}
		if miss*miss > most*weights[r] && miss > primalTolerance+tolerance.Rounding*math.Abs(value) {
			best, most = r, miss*miss/weights[r]
		}
	}
	return best
}

// guessWeight takes the length of a new row's entries in basic columns for that of its row of the inverse.
func (lp *LP) guessWeight(r int) float64 {
	weight := 1.0
	if i := int(lp.basic[r]) - lp.n; i >= 0 {
		cols, _ := lp.matrix.Rows.Line(i)
		for _, j := range cols {
			if lp.state[j] == inBasis {
				weight++
			}
		}
	}
	return weight
}

// leaveOutHeld spares the pivots to come the columns whose bounds meet. Their
// reduced costs then fall behind, which matters only to the next solve.
func (lp *LP) leaveOutHeld() {
	rows, free := &lp.matrix.Rows, &lp.free
	index, value, size := sized(free.Index, len(rows.Index)), sized(free.Value, len(rows.Index)), 0
	free.Start = append(free.Start[:0], 0)
	for i := range lp.m {
		cols, coefs := rows.Line(i)
		for k, j := range cols {
			if index[size], value[size] = j, coefs[k]; lp.state[j] != held {
				size++
			}
		}
		free.Start = append(free.Start, size)
	}
	free.Index, free.Value, lp.moving = index, value, free
	lp.Work += len(index)
}

// tableauRow works out sign times row r of the inverse and of the tableau.
func (lp *LP) tableauRow(r int, sign float64) {
	// This keeps an entry that cancels from being listed twice.
	const listed = 1e-200
	row, touched := lp.row, lp.touched
	for _, v := range touched {
		row[v] = 0
	}
	touched = touched[:0]
	clear(lp.inverse)
	lp.inverse[r] = sign
	f, inverse := &lp.factors, lp.inverse
	lp.inverseRows = f.solveRow(inverse, int32(r), &lp.lists[0])
	weight, work, nonzeros := 0.0, 0, 0
	for _, at := range lp.inverseRows {
		i, times := int(at), inverse[at]
		if times <= negligible && times >= -negligible {
			inverse[i] = 0
			continue
		}
		weight, nonzeros = weight+times*times, nonzeros+1
		row[lp.n+i], touched = -times, append(touched, int32(lp.n+i))
		cols, coefs := lp.moving.Line(i)
		coefs, work = coefs[:len(cols)], work+len(cols)
		for k, j := range cols {
			old := row[j]
			if old == 0 {
				touched = append(touched, j)
			}
			row[j] = old + times*coefs[k] + listed
		}
	}
	lp.touched, lp.basicWeight[r] = touched, weight
	f.noteFill(nonzeros)
	lp.Work += work + 3*len(touched) + 6*len(lp.inverseRows) + f.size() + len(f.etasOf)
}

// tableauColumn works out the entering column.
func (lp *LP) tableauColumn(q int32) {
	clear(lp.column)
	lp.addColumn(lp.column, q, 1)
	lp.columnRows = lp.factors.solveFrom(lp.column, lp.rowsOf(q), &lp.lists[1])
}

func (lp *LP) stepDuals(step float64) {
	if step == 0 {
		return
	}
	reduced, row := lp.reduced, lp.row
	for _, v := range lp.touched {
		reduced[v] -= step * row[v]
	}
}

// flip moves the variables that the ratio test has passed to their other bound.
func (lp *LP) flip() {
	if len(lp.flips) == 0 {
		return
	}
	clear(lp.work)
	rows := lp.lists[2][:0]
	for _, v := range lp.flips {
		if lp.factors.sparse {
			rows = append(rows, lp.rowsOf(v)...)
		}
		to, value := atUpper, lp.Upper[v]
		if lp.state[v] == atUpper {
			to, value = atLower, lp.Lower[v]
		}
		lp.objective += lp.reduced[v] * (value - lp.value[v])
		lp.addColumn(lp.work, v, value-lp.value[v])
		lp.state[v], lp.value[v] = to, value
	}
	rows = lp.factors.solveFrom(lp.work, rows, &lp.lists[2])
	for _, r := range rows {
		lp.basicValue[r] -= lp.work[r]
	}
	lp.suspect(rows)
}

// exchange takes q into the basis at row r, whose variable goes to the target.
func (lp *LP) exchange(r int, q int32, target, sign, dualStep float64) {
	const leastWeight, deepestFall = 1e-12, 1e-4
	f, pivot := &lp.factors, lp.column[r]
	step, weight := (lp.basicValue[r]-target)/pivot, lp.basicWeight[r]/(pivot*pivot)
	f.solveFrom(lp.inverse, lp.inverseRows, &lp.lists[2])
	from, cross := len(f.etasOf), 2*sign/pivot
	lp.column[r] = 0
	column := lp.column
	values, weights, inverse, etas := lp.basicValue[:len(column)], lp.basicWeight[:len(column)], lp.inverse[:len(column)], f.etasOf
	for _, i := range lp.columnRows {
		slope := column[i]
		if slope <= negligible && slope >= -negligible {
			continue
		}
		etas = append(etas, entry{i, slope})
		values[i] -= step * slope
		if old := weights[i]; old != unweighed {
			updated, least := old+slope*(slope*weight-cross*inverse[i]), deepestFall*old+leastWeight
			if updated < least {
				updated = least
			}
			weights[i] = updated
		}
	}
	lp.suspect(lp.columnRows)
	f.noteFill(len(etas) - from)
	f.etasOf, f.etas = etas, append(f.etas, line{int32(r), int32(from), int32(len(etas)), 1 / pivot})

	left := lp.basic[r]
	switch lp.value[left], lp.reduced[left] = target, -sign*dualStep; {
	case lp.Lower[left] == lp.Upper[left]:
		lp.state[left] = held
	case sign > 0:
		lp.state[left] = atUpper
	default:
		lp.state[left] = atLower
	}
	lp.basic[r], lp.state[q], lp.reduced[q] = q, inBasis, 0
	values[r], weights[r], lp.basicLower[r], lp.basicUpper[r] = lp.value[q]+step, max(weight, leastWeight), lp.Lower[q], lp.Upper[q]
}

// perturb breaks the ties among the reduced costs, on which the method may stall.
func (lp *LP) perturb() {
	const size = 1e-6
	for v, s := range lp.state {
		shift := size * (1 + float64(uint32(v+lp.Work)*2654435761>>22)/1024)
		switch s {
		case atLower:
			lp.reduced[v] += shift
		case atUpper:
			lp.reduced[v] -= shift
		}
	}
	lp.perturbed = true
}
