package subproblems

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver"
)

// knapsack is a part that is one row of positive weights, over columns that run
// from 0 to a limit. Its LP is solved by taking the best items first.
type knapsack struct {
	// sign makes the weights positive.
	sign  float64
	items []item
}

type item struct {
	col int32
	// limit is the position in the piece of the row that limits it, or -1.
	limit int32
	// The limit says coef × col + the master's share ≤ side, or ≥ if coef is negative.
	coef, side    float64
	weight, ratio float64
}

// upperLimits returns for each column the position of its one limit from above, or
// -1; and whether every column has a lower bound of 0 and no other limit.
func (v *visit) upperLimits() (upperLimit []int32, simple bool) {
	upperLimit, simple = slices.Repeat([]int32{-1}, len(v.Cols)), true
	for k, l := range v.shape.limits {
		far := v.model.RowLower[v.Rows[l.row]]
		if l.coef < 0 {
			far = v.model.RowUpper[v.Rows[l.row]]
		}
		simple, upperLimit[l.col] = simple && math.IsInf(far, 0) && upperLimit[l.col] < 0, int32(k)
	}
	return upperLimit, simple && !slices.ContainsFunc(v.Cols, func(j int32) bool { return v.model.ColLower[j] != 0 })
}

// sideOf returns the bound of a limit from above.
func (v *visit) sideOf(l limit) float64 {
	if l.coef < 0 {
		return v.model.RowLower[v.Rows[l.row]]
	}
	return v.model.RowUpper[v.Rows[l.row]]
}

func (v *visit) findKnapsack() *knapsack {
	if len(v.shape.rows) != 1 {
		return nil
	}
	cols, weights := v.shape.matrix.Rows.Line(0)
	upperLimit, simple := v.upperLimits()
	if !simple || len(cols) == 0 || len(cols) < len(v.Cols) {
		return nil
	}
	sack := &knapsack{sign: math.Copysign(1, weights[0]), items: make([]item, 0, len(cols))}
	for k, col := range cols {
		it := item{col: col, limit: -1, weight: sack.sign * weights[k]}
		if it.ratio = v.model.Cost[v.Cols[col]] / it.weight; it.weight <= 0 {
			return nil
		}
		if upperLimit[col] >= 0 {
			l := v.shape.limits[upperLimit[col]]
			it.limit, it.coef, it.side = l.row, l.coef, v.sideOf(l)
			// Items that are not reached are not looked at, so no limit may fall below 0.
			least := it.side / l.coef
			masters, coefs := v.link.Line(int(l.row))
			for k, j := range masters {
				least += LeastTerm(-coefs[k]/l.coef, v.lower[j], v.upper[j])
			}
			if least < 0 {
				return nil
			}
		}
		sack.items = append(sack.items, it)
	}
	slices.SortStableFunc(sack.items, func(a, b item) int { return cmp.Compare(a.ratio, b.ratio) })
	return sack
}

// room returns the most that an item may take, and whether its limit sets that.
func (v *visit) room(it *item) (float64, bool) {
	own := v.model.ColUpper[v.Cols[it.col]]
	if it.limit >= 0 {
		if upper := (it.side - v.link.Dot(int(it.limit), v.request.Point)) / it.coef; upper <= own {
			return upper, true
		}
	}
	return own, false
}

// fillKnapsack solves the part in closed form, unless it has no optimum.
func (v *visit) fillKnapsack() (answer Answer, filled bool) {
	const nearly = tolerance.Precise
	sack, row := v.knapsack, v.shape.rows[0]
	share := v.link.Dot(int(row), v.request.Point)
	least, most := sack.sign*(v.model.RowLower[v.Rows[row]]-share), sack.sign*(v.model.RowUpper[v.Rows[row]]-share)
	if sack.sign < 0 {
		least, most = most, least
	}
	load, dual, whole := 0.0, 0.0, 0
	for ; whole < len(sack.items); whole++ {
		it, target := &sack.items[whole], least
		if it.ratio < 0 {
			target = most
		} else if load >= least-nearly {
			break
		}
		room, _ := v.room(it)
		last := load+it.weight*room >= target-nearly
		if last {
			room = min(room, (target-load)/it.weight)
		}
		if load, answer.Cost = load+it.weight*room, answer.Cost+it.ratio*it.weight*room; room != 0 && v.request.Solutions {
			answer.Solution.add(it.col, room)
		}
		if last {
			dual, least = it.ratio, math.Inf(-1)
			break
		}
	}
	if most < 0 || load < least-nearly || math.IsInf(load, 0) {
		return answer, false
	}
	v.loose = v.stepped
	v.addRow(row, sack.sign*dual)
	for k := range whole {
		it := &sack.items[k]
		reduced := (it.ratio - dual) * it.weight
		if room, limited := v.room(it); limited {
			v.addRow(it.limit, reduced/it.coef)
		} else {
			v.builder.Add(reduced, room, nil, nil)
		}
	}
	if answer.Cut = v.builder.Take(); answer.Cut == nil {
		return answer, false
	}
	answer.Status, answer.Bound, answer.Work = solver.Optimal, answer.Cut.At(v.request.Point), 100+20*whole
	return answer, true
}
