package reduced

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
)

// Aligned returns the structure with the columns of some blocks in another order, so that blocks
// which are identical but for that order become [Problem.Twins]. It returns nil if there are none.
func (p *Problem) Aligned(twins []int) *split.Structure {
	// Few blocks share their costs, so only those are coloured.
	byCosts := map[uint64][]int{}
	for b, block := range p.Blocks {
		sum := uint64(0)
		for _, cost := range p.Cost[block.From:block.To] {
			sum += mix(bitsOf(cost))
		}
		if block.Source >= 0 {
			byCosts[sum] = append(byCosts[sum], b)
		}
	}
	orders := map[int][]int32{}
	for _, blocks := range byCosts {
		if !slices.ContainsFunc(blocks, func(b int) bool { return twins[b] != blocks[0] }) {
			continue
		}
		type pattern struct {
			block  int
			ranked []int32
		}
		firsts := map[uint64]pattern{}
		for _, b := range blocks {
			ranked, sum := p.ranked(b)
			first, seen := firsts[sum]
			if !seen {
				firsts[sum] = pattern{b, ranked}
			} else if twins[b] != twins[first.block] && len(ranked) == len(first.ranked) && !slices.Equal(ranked, first.ranked) {
				order := make([]int32, len(ranked))
				for k, j := range ranked {
					order[first.ranked[k]] = p.Origin[p.Blocks[b].From+j]
				}
				orders[p.Blocks[b].Source] = order
			}
		}
	}
	if len(orders) == 0 {
		return nil
	}
	return p.Structure.Reordered(orders)
}

// ranked returns block b's columns in an order that depends only on their part in the model, and a hash of those parts.
// Each column has a colour, which is refined by those of its rows until that tells no more columns apart.
func (p *Problem) ranked(b int) (order []int32, sum uint64) {
	const mostRounds = 20
	m, from := p.BlockModel(b), p.Blocks[b].From
	colours := make([]uint64, m.NumCols())
	for k := range colours {
		order = append(order, int32(k))
		colours[k] = mix(mix(mix(bitsOf(p.Cost[from+int32(k)]))+bitsOf(m.ColLower[k])) + bitsOf(m.ColUpper[k]))
		if m.Integer[k] {
			colours[k]++
		}
		rows, coefs := p.Links.ByCol.Line(int(from) + k)
		for e, i := range rows {
			colours[k] += mix(mix(uint64(i)) + bitsOf(coefs[e]))
		}
	}
	for round, distinct := 0, 0; round < mostRounds; round++ {
		refined := slices.Clone(colours)
		for i := range m.NumRows() {
			cols, coefs := m.Matrix.Line(i)
			// A row is read with both signs, since either may have been written.
			for _, sign := range []float64{1, -1} {
				row := mix(mix(bitsOf(min(sign*m.RowLower[i], sign*m.RowUpper[i]))) + bitsOf(max(sign*m.RowLower[i], sign*m.RowUpper[i])))
				for e, j := range cols {
					row += mix(mix(colours[j]) + bitsOf(sign*coefs[e]))
				}
				for e, j := range cols {
					refined[j] += mix(mix(row) + bitsOf(sign*coefs[e]))
				}
			}
		}
		before := distinct
		if colours, distinct = refined, len(slices.Compact(slices.Sorted(slices.Values(refined)))); distinct == before || distinct == len(colours) {
			break
		}
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(colours[a], colours[b]) })
	for _, colour := range colours {
		sum += mix(colour)
	}
	return order, sum
}

// bitsOf is the same for 0 and −0.
func bitsOf(value float64) uint64 {
	if value == 0 {
		return 0
	}
	return math.Float64bits(value)
}

// mix scrambles a word, the same way in every run.
func mix(x uint64) uint64 {
	const odd = 0x9e3779b97f4a7c15
	x = (x + odd) * odd
	x = (x ^ x>>32) * odd
	return x ^ x>>29
}
