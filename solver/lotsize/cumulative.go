package lotsize

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// cumulativeChain reads rows of which each sums the supplies of the one before, and perhaps more.
// A column that stands in one row only, and has no setup, is that period's stock or backlog.
func (r *reading) cumulativeChain() *chain {
	isOutlet := func(j int32) bool { return len(r.rowsOf[j]) == 1 && r.flow(j, 1).setup == none }
	counts, order := make([]int, len(r.rows)), make([]int, len(r.rows))
	for i, row := range r.rows {
		order[i] = i
		for _, j := range row.Cols {
			if !isOutlet(j) {
				counts[i]++
			}
		}
	}
	// Of two rows with the same supplies, the later may have one more that looks like an outlet.
	slices.SortStableFunc(order, func(a, b int) int {
		if counts[a] != counts[b] {
			return counts[a] - counts[b]
		}
		return len(r.rows[a].Cols) - len(r.rows[b].Cols)
	})
	c, gains := &chain{summed: true}, make([]float64, len(r.Lower))
	for at, i := range order {
		row, factor, known := r.rows[i], 1.0, 0
		for k, j := range row.Cols {
			if gains[j] == 0 {
				continue
			}
			if known++; known == 1 {
				factor = gains[j] / row.Coefs[k]
			} else if !presolve.Close(factor*row.Coefs[k], gains[j]) {
				return nil
			}
		}
		if known < len(c.supplies) {
			return nil
		}
		outlets := []flow{slack(span{row.Lower, row.Upper}.times(factor))}
		for k, j := range row.Cols {
			if gain := factor * row.Coefs[k]; isOutlet(j) && at < len(order)-1 {
				outlets = append(outlets, r.flow(j, -gain))
			} else if gains[j] == 0 {
				c.supplies, gains[j] = append(c.supplies, r.flow(j, gain)), gain
			}
		}
		c.checkpoints = append(c.checkpoints, checkpoint{len(c.supplies), outlets, math.Abs(factor), row.leeway, 0})
	}
	c.orient(r.Integer)
	return c
}
