package diagram

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// mostSlackValues caps those of a variable that stands in one row.
const mostSlackValues = 250

// slacks are the columns that the diagram keeps as low as the rows allow, although their bounds let them rise further.
type slacks struct {
	// opposite gives the column that stands for the negative values of another, as backlog does for stock, or none.
	opposite []int32
	// rays lists the columns that could rise, alone or in such a pair.
	rays [][2]int32
}

// cover reports whether the diagram holds an optimum at these costs, with the bounds narrowed from own to box.
func (s *slacks) cover(cost []float64, own, box bounds.Box) bool {
	return !slices.ContainsFunc(s.rays, func(ray [2]int32) bool {
		// A backlog that pays is best at its bound, and only its own is sure to be among the values.
		capped := cost[ray[1]] < 0 && box.Upper[ray[1]] < own.Upper[ray[1]]
		return capped || cost[ray[0]]+cost[ray[1]] < 0 || box.Lower[ray[0]] > own.Lower[ray[0]] || box.Lower[ray[1]] > own.Lower[ray[1]]
	})
}

// fallShort reports whether a solution breaks a raised lower bound, by leaving one column of a pair at 0.
func (s *slacks) fallShort(isZero func(j int32) bool, box bounds.Box) bool {
	return slices.ContainsFunc(s.rays, func(ray [2]int32) bool {
		return box.Lower[ray[0]] > 0 && isZero(ray[0]) || box.Lower[ray[1]] > 0 && isZero(ray[1])
	})
}

// net returns the block with each pair of opposite columns as one, which may be negative. The other is fixed at 0.
func (s *slacks) net(block *model.Model) *model.Model {
	s.opposite = slices.Repeat([]int32{none}, block.NumCols())
	var wide []int32
	for j := range int32(block.NumCols()) {
		if block.ColLower[j] == 0 && block.ColUpper[j] > 1 {
			wide = append(wide, j)
		}
	}
	if len(wide) < 2 {
		return block
	}
	netted, byCol, byFirstRow := *block, block.Matrix.Transpose(block.NumCols()), map[int32][]int32{}
	netted.ColLower, netted.ColUpper = slices.Clone(block.ColLower), slices.Clone(block.ColUpper)
	for _, j := range wide {
		rows, coefs := byCol.Line(int(j))
		if len(rows) == 0 {
			continue
		}
		others := byFirstRow[rows[0]]
		at := slices.IndexFunc(others, func(other int32) bool {
			otherRows, otherCoefs := byCol.Line(int(other))
			return block.Integer[j] == block.Integer[other] && slices.Equal(rows, otherRows) && slices.EqualFunc(coefs, otherCoefs, func(a, b float64) bool { return a == -b })
		})
		if at < 0 {
			byFirstRow[rows[0]] = append(others[max(len(others)-mostMembers, 0):], j)
			continue
		}
		first := others[at]
		s.opposite[first], s.rays, byFirstRow[rows[0]] = j, append(s.rays, [2]int32{first, j}), slices.Delete(others, at, at+1)
		netted.ColLower[first], netted.ColUpper[j] = -block.ColUpper[j], 0
	}
	return &netted
}

// list returns the values that each slack can have at a vertex: a column that stands in one row, beside
// bounded integers. It bounds the slack by those. The list is nil for other columns. Where it would be too long, the row is soft if it may be.
func (s *slacks) list(b *presolve.Block, box bounds.Box, maySoften bool) (values [][]float64, soft map[int32]*softRow) {
	soft = map[int32]*softRow{}
	values, rows := make([][]float64, len(box.Lower)), make([]int, len(box.Lower))
	for _, i := range b.Rows {
		for _, j := range b.Row(i).Cols {
			rows[j]++
		}
	}
	open := func(j int32) bool { return !b.Integer[j] || box.Upper[j]-box.Lower[j] >= mostSlackValues }
	for _, i := range b.Rows {
		r := b.Row(i)
		at := slices.IndexFunc(r.Cols, open)
		if at < 0 || rows[r.Cols[at]] > 1 || math.IsInf(box.Lower[r.Cols[at]], -1) || slices.ContainsFunc(r.Cols[at+1:], open) {
			continue
		}
		j, own := r.Cols[at], slackValues(r, at, b.Integer[r.Cols[at]], box)
		// A bound on an integer may be narrowed to a value that is not listed, and be where it pays to stay.
		if own == nil || b.Integer[j] && !math.IsInf(box.Upper[j], 1) {
			if own = nil; !maySoften {
				continue
			}
			if soft[i] = newSoftRow(r, at, b.Integer[j], b.Leeway(i), box); soft[i] == nil {
				continue
			}
		}
		if math.IsInf(box.Upper[j], 1) {
			s.rays = append(s.rays, [2]int32{j, j})
		}
		if values[j] = own; own != nil {
			box.Upper[j] = own[len(own)-1]
		} else {
			box.Upper[j] = soft[i].within.most
		}
	}
	return values, soft
}

// restOf returns what a row adds up to without its column at.
func restOf(r presolve.Row, at int, box bounds.Box) (rest span) {
	for k, j := range r.Cols {
		if low, high := r.Coefs[k]*box.Lower[j], r.Coefs[k]*box.Upper[j]; k != at {
			rest = span{rest.least + min(low, high), rest.most + max(low, high)}
		}
	}
	return rest
}

// slackValues returns the bounds of a row's column at, and the values at which the row can be tight.
func slackValues(r presolve.Row, at int, integer bool, box bounds.Box) []float64 {
	lower, upper := box.Lower[r.Cols[at]], box.Upper[r.Cols[at]]
	rest := restOf(r, at, box)
	least, most := rest.least, rest.most
	step := numerics.CommonStep(slices.Delete(slices.Clone(r.Coefs), at, at+1))
	if !(most-least <= 100*mostSlackValues*step) {
		return nil
	}
	values := []float64{lower, 0, upper}
	for _, limit := range []float64{r.Lower, r.Upper} {
		for k := 0.0; !math.IsInf(limit, 0) && least+k*step < most+step/2; k++ {
			if value := presolve.Minus(limit, least+k*step) / r.Coefs[at]; integer {
				values = append(values, math.Floor(value), math.Ceil(value))
			} else {
				values = append(values, value)
			}
		}
	}
	values = slices.DeleteFunc(values, func(value float64) bool { return value < lower || value > upper || math.IsInf(value, 1) })
	slices.Sort(values)
	if values = slices.Compact(values); len(values) > mostSlackValues {
		return nil
	}
	return values
}
