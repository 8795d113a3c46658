package tableau

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

// The tolerances here only steer the pivots. No answer rests on them.
const (
	primalTolerance = 1e-8
	dualTolerance   = 1e-9
	pivotTolerance  = 1e-9
	// negligible entries of the table are what is left of cancellation.
	negligible = 1e-13
	// far stands in for a missing bound towards which a reduced cost pulls.
	far = 1e6
)

// candidate is a nonbasic variable whose move would mend the leaving row.
type candidate struct {
	col int
	// slope is the size of its entry in that row, and ratio its reduced cost over that.
	slope, ratio float64
}

// iterate pivots until the basis is optimal, or a row of the table, which it
// returns, shows the LP to be infeasible. Unknown means that it gave up.
func (lp *LP) iterate(ctx context.Context) (solver.Status, int) {
	lp.place()
	pivots := 0
	defer func() { work.Add(ctx, (2+pivots)*len(lp.table)*(len(lp.lower)-len(lp.table))/2) }()
	for ; pivots < 100+5*len(lp.lower); pivots++ {
		if pivots%64 == 0 && ctx.Err() != nil {
			break
		}
		r, target := lp.leaving()
		if r < 0 {
			return solver.Optimal, 0
		}
		c := lp.ratioTest(r, target)
		if c < 0 {
			return solver.Infeasible, r
		}
		lp.move(c, (target-lp.basic[r].value)/lp.table[r][c])
		lp.basic[r].value = target
		lp.pivot(r, c)
	}
	return solver.Unknown, 0
}

// place puts each nonbasic variable at the bound that its reduced cost asks
// for, which makes any basis dual feasible, and works out the basic ones.
func (lp *LP) place() {
	lp.nonzero = lp.nonzero[:0]
	for c := range lp.nonbasic {
		v, cost := &lp.nonbasic[c], lp.reduced[c]
		up := cost < -dualTolerance || cost <= dualTolerance && v.value > v.lower
		v.lower, v.upper = lp.lower[v.variable], lp.upper[v.variable]
		noLower, noUpper := v.lower < -math.MaxFloat64, v.upper > math.MaxFloat64
		switch {
		case !noUpper && (up || noLower && cost <= 100*dualTolerance):
			v.value = v.upper
		case !noLower && (!up || cost >= -100*dualTolerance):
			v.value = v.lower
		case math.Abs(cost) <= 100*dualTolerance:
			v.value = 0
		case up:
			v.upper = max(v.lower, 0) + far
			v.value = v.upper
		default:
			v.lower = min(v.upper, 0) - far
			v.value = v.lower
		}
		if lp.residual[c] = v.value; v.value != 0 {
			lp.nonzero = append(lp.nonzero, int32(c))
		}
	}
	for r, line := range lp.table {
		sum := 0.0
		for _, c := range lp.nonzero {
			sum += line[c] * lp.residual[c]
		}
		lp.basic[r].value = sum
	}
}

// leaving returns the row whose variable lies farthest outside its bounds, for
// the length of the row, and the bound that it breaks; or -1.
func (lp *LP) leaving() (best int, bound float64) {
	best, most := -1, 0.0
	for r, v := range lp.basic {
		target := lp.lower[v.variable]
		if v.value >= target {
			if target = lp.upper[v.variable]; v.value <= target {
				continue
			}
		}
		miss := math.Abs(v.value - target)
		if miss <= primalTolerance+tolerance.Rounding*math.Abs(target) || miss*miss <= most {
			continue
		}
		length := 1.0
		for _, entry := range lp.table[r] {
			length += entry * entry
		}
		if score := miss * miss / length; score > most {
			best, bound, most = r, target, score
		}
	}
	return best, bound
}

// ratioTest returns the column that enters so that row r can reach its target,
// or -1. Cheaper variables that cannot mend the row alone go to their other bound.
func (lp *LP) ratioTest(r int, target float64) int {
	miss := target - lp.basic[r].value
	direction := math.Copysign(1, miss)
	candidates := lp.entering[:0]
	for c, entry := range lp.table[r] {
		switch slope := direction * entry; {
		case slope > pivotTolerance && lp.nonbasic[c].value < lp.nonbasic[c].upper:
			candidates = append(candidates, candidate{c, slope, lp.reduced[c] / slope})
		case slope < -pivotTolerance && lp.nonbasic[c].value > lp.nonbasic[c].lower:
			candidates = append(candidates, candidate{c, -slope, lp.reduced[c] / slope})
		}
	}
	lp.entering = candidates
	miss = math.Abs(miss)
	for passed := range candidates {
		rest := candidates[passed:]
		next := steadiest(rest)
		rest[0], rest[next] = rest[next], rest[0]
		v := lp.nonbasic[rest[0].col]
		if miss -= rest[0].slope * (v.upper - v.lower); miss > primalTolerance {
			continue
		}
		for _, flipped := range candidates[:passed] {
			lp.flip(flipped.col)
		}
		if rest[0].ratio < 0 {
			lp.reduced[rest[0].col] = 0
		}
		return rest[0].col
	}
	return -1
}

// steadiest returns, of the candidates whose ratio is least within the
// tolerance, the one with the largest slope: Harris's rule.
func steadiest(candidates []candidate) int {
	limit := math.Inf(1)
	for _, c := range candidates {
		if c.ratio < limit {
			limit = min(limit, max(c.ratio, 0)+dualTolerance/c.slope)
		}
	}
	best, steepest := 0, 0.0
	for at, c := range candidates {
		if c.ratio <= limit && c.slope > steepest {
			best, steepest = at, c.slope
		}
	}
	return best
}

func (lp *LP) flip(c int) {
	v := &lp.nonbasic[c]
	other := v.lower
	if v.value == v.lower {
		other = v.upper
	}
	lp.move(c, other-v.value)
	v.value = other
}

// move changes a nonbasic variable by step, and the basic ones with it.
func (lp *LP) move(c int, step float64) {
	lp.nonbasic[c].value += step
	for r, line := range lp.table {
		lp.basic[r].value += step * line[c]
	}
}

// makeBasic exchanges the nonbasic variable c for one that may leave, if there is a sound pivot.
func (lp *LP) makeBasic(c int, mayLeave func(variable int) bool) bool {
	best, largest := -1, pivotTolerance
	for r, line := range lp.table {
		if size := math.Abs(line[c]); size > largest && mayLeave(lp.basic[r].variable) {
			best, largest = r, size
		}
	}
	if best >= 0 {
		lp.pivot(best, c)
	}
	return best >= 0
}

// pivot exchanges the variables of row r and column c.
func (lp *LP) pivot(r, c int) {
	line := lp.table[r]
	scale := -1 / line[c]
	line[c] = -1
	lp.nonzero = lp.nonzero[:0]
	for k, entry := range line {
		if entry > negligible || entry < -negligible {
			line[k], lp.nonzero = entry*scale, append(lp.nonzero, int32(k))
		} else {
			line[k] = 0
		}
	}
	for i, other := range lp.table {
		if i != r && other[c] != 0 {
			lp.substitute(other, line, c)
		}
	}
	lp.substitute(lp.reduced, line, c)

	left := lp.basic[r]
	lp.basic[r] = basic{lp.nonbasic[c].variable, lp.nonbasic[c].value}
	lp.nonbasic[c] = nonbasic{left.variable, left.value, lp.lower[left.variable], lp.upper[left.variable]}
}

// substitute replaces the variable of column c in a line by the pivot line.
func (lp *LP) substitute(line, pivot []float64, c int) {
	factor := line[c]
	line[c] = 0
	switch {
	case math.Abs(factor) <= negligible:
	case 2*len(lp.nonzero) > len(pivot):
		addMultiple(line, factor, pivot)
	default:
		for _, k := range lp.nonzero {
			line[k] += factor * pivot[k]
		}
	}
}

// addMultiple adds factor × from to line. Most of the time goes here, hence the unrolling.
func addMultiple(line []float64, factor float64, from []float64) {
	for len(line) >= 4 && len(from) >= 4 {
		line[0] += factor * from[0]
		line[1] += factor * from[1]
		line[2] += factor * from[2]
		line[3] += factor * from[3]
		line, from = line[4:], from[4:]
	}
	for k, entry := range from {
		line[k] += factor * entry
	}
}
