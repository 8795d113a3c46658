package subproblems

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/duality"
)

// switchedRow is a capacity that one master column y opens: Σ weight × col ≤ size × y,
// where each column runs from 0 to its reach × y.
//
// Where y is 0 the row's dual is arbitrary, and the LP's choice gives a poor cut.
// The best one solves a continuous knapsack over the reduced costs, as in
// Fischetti, Ljubić and Sinnl's cuts for capacitated location.
type switchedRow struct {
	row, master int32
	// sign makes the weights positive.
	sign, size float64
	// reach has an entry for each of the row's, +Inf for a column that y does not limit.
	reach []float64
}

// findSwitches returns switched rows that have no column in common.
func (v *visit) findSwitches() (switches []switchedRow) {
	var upperLimit []int32
	var taken []bool
	for i, at := range v.shape.rows {
		masters, shares := v.link.Line(int(at))
		if len(masters) != 1 || v.lower[masters[0]] != 0 {
			continue
		}
		row := switchedRow{row: int32(i), master: masters[0], sign: -math.Copysign(1, shares[0]), size: math.Abs(shares[0])}
		lower, upper := v.model.RowLower[v.Rows[at]], v.model.RowUpper[v.Rows[at]]
		if side, _ := BindingSide(-row.sign, lower, upper); side != 0 || !math.IsInf(upper-lower, 0) {
			continue
		}
		if upperLimit == nil {
			var simple bool
			if upperLimit, simple = v.upperLimits(); !simple {
				return nil
			}
			taken = make([]bool, len(v.Cols))
		}
		cols, weights := v.shape.matrix.Rows.Line(i)
		if slices.ContainsFunc(cols, func(col int32) bool { return taken[col] }) || slices.ContainsFunc(weights, func(w float64) bool { return row.sign*w < 0 }) {
			continue
		}
		for _, col := range cols {
			taken[col], row.reach = true, append(row.reach, v.reachOf(upperLimit[col], row.master))
		}
		switches = append(switches, row)
	}
	return switches
}

// reachOf returns r if a limit, which may be -1, says that its column is at most r × the master column.
func (v *visit) reachOf(upperLimit, master int32) float64 {
	if upperLimit >= 0 {
		l := v.shape.limits[upperLimit]
		masters, shares := v.link.Line(int(l.row))
		if len(masters) == 1 && masters[0] == master && v.sideOf(l) == 0 && shares[0]/l.coef < 0 {
			return -shares[0] / l.coef
		}
	}
	return math.Inf(1)
}

// shutRows returns the switched rows whose master column is 0 at the point.
func (v *visit) shutRows() (shut []*switchedRow) {
	for at := range v.switches {
		if row := &v.switches[at]; v.request.Point[row.master] == 0 {
			shut = append(shut, row)
		}
	}
	return shut
}

// bestDual returns the dual of a shut row that promises least from opening it.
func (v *visit) bestDual(row *switchedRow, prices *duality.Prices) float64 {
	type gain struct{ ratio, load float64 }
	var gains []gain
	total := 0.0
	cols, weights := v.shape.matrix.Rows.Line(int(row.row))
	for k, col := range cols {
		if cost, weight := prices.Reduced[col], row.sign*weights[k]; prices.Slope(int(col)) < 0 {
			gains, total = append(gains, gain{cost / weight, weight * row.reach[k]}), total+weight*row.reach[k]
		}
	}
	if total <= row.size {
		return 0
	}
	slices.SortFunc(gains, func(a, b gain) int { return cmp.Compare(a.ratio, b.ratio) })
	left := row.size
	for _, g := range gains {
		if left -= g.load; left < 0 {
			return row.sign * g.ratio
		}
	}
	return 0
}
