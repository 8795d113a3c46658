package lotsize

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// balanceChain reads the rows as periods in a line, with the columns that stand in
// two of them as stock or backlog. A stock that is fixed cuts the line, and the pieces are put end to end.
func (r *reading) balanceChain() *chain {
	neighbors := make([][]int, len(r.rows))
	for j, rows := range r.rowsOf {
		if len(rows) > 2 || len(rows) == 2 && r.setup[j] != none {
			return nil
		}
		if len(rows) == 2 && !slices.Contains(neighbors[rows[0]], rows[1]) {
			neighbors[rows[0]], neighbors[rows[1]] = append(neighbors[rows[0]], rows[1]), append(neighbors[rows[1]], rows[0])
		}
	}
	if slices.ContainsFunc(neighbors, func(rows []int) bool { return len(rows) > 2 }) {
		return nil
	}
	var pieces []*chain
	seen := make([]bool, len(r.rows))
	for end := range r.rows {
		if seen[end] || len(neighbors[end]) == 2 {
			continue
		}
		var line []int
		for i := end; i != none; {
			line, seen[i] = append(line, i), true
			next := neighbors[i]
			if i = none; len(next) > 0 && !seen[next[0]] {
				i = next[0]
			} else if len(next) > 1 && !seen[next[1]] {
				i = next[1]
			}
		}
		piece := r.readLine(line)
		if slices.Reverse(line); piece != nil && piece.runsBackward() {
			piece = r.readLine(line)
		}
		if piece == nil {
			return nil
		}
		pieces = append(pieces, piece)
	}
	if slices.Contains(seen, false) {
		return nil
	}
	// A piece that may end with stock goes last, where the shortest path allows for it.
	slices.SortStableFunc(pieces, func(a, b *chain) int {
		return len(a.checkpoints[len(a.checkpoints)-1].outlets) - len(b.checkpoints[len(b.checkpoints)-1].outlets)
	})
	whole := &chain{}
	for _, piece := range pieces {
		whole.extend(piece)
	}
	return whole
}

// readLine adds the rows up in the given order, each times the factor that cancels the stock before it.
func (r *reading) readLine(line []int) *chain {
	c, factor, demand := &chain{}, 1.0, 0.0
	var carried []flow
	for _, i := range line {
		row := r.rows[i]
		for k, stock := range carried {
			at, _ := slices.BinarySearch(row.Cols, stock.column)
			if cancels := stock.gain / row.Coefs[at]; k == 0 {
				factor = cancels
			} else if !presolve.Close(cancels, factor) {
				return nil
			}
		}
		var leaving []flow
		for k, j := range row.Cols {
			if len(r.rowsOf[j]) == 1 {
				c.supplies = append(c.supplies, r.flow(j, factor*row.Coefs[k]))
			} else if !slices.ContainsFunc(carried, func(f flow) bool { return f.column == j }) {
				leaving = append(leaving, flow{column: j, setup: none, gain: -factor * row.Coefs[k], play: r.play[j], ranges: r.ranges[j]})
			}
		}
		if limits := (span{row.Lower, row.Upper}).times(factor); limits.least == limits.most {
			demand += limits.most
		} else {
			c.supplies = append(c.supplies, slack(limits.times(-1)))
		}
		carried = leaving
		c.checkpoints = append(c.checkpoints, checkpoint{len(c.supplies), append(slices.Clone(leaving), slack(span{demand, demand})), math.Abs(factor), row.leeway, 0})
	}
	c.orient(r.Integer)
	return c
}

// runsBackward reports whether most stock counts against the total, as backlog does.
func (c *chain) runsBackward() bool {
	votes := 0
	for _, point := range c.checkpoints[:len(c.checkpoints)-1] {
		for _, f := range point.outlets {
			if f.column != none && f.ranges[1].times(f.gain).most > 0 {
				votes--
			} else if f.column != none {
				votes++
			}
		}
	}
	return votes > 0
}

// extend appends a chain that starts anew where this one ends. That total must be
// fixed, so any stock at this one's end goes back among the supplies.
func (c *chain) extend(next *chain) {
	supplied := 0.0
	if n := len(c.checkpoints); n > 0 {
		last := &c.checkpoints[n-1]
		for _, f := range last.outlets {
			if f.column == none && f.ranges[1].least == f.ranges[1].most {
				supplied += f.gain * f.ranges[1].most
			} else {
				f.gain = -f.gain
				c.supplies = append(c.supplies, f)
			}
		}
		last.after, last.outlets = len(c.supplies), []flow{slack(span{supplied, supplied})}
	}
	for _, point := range next.checkpoints {
		if supplied != 0 {
			point.outlets = append(point.outlets, slack(span{supplied, supplied}))
		}
		point.after += len(c.supplies)
		c.checkpoints = append(c.checkpoints, point)
	}
	c.supplies = append(c.supplies, next.supplies...)
}
