package reduced

import (
	"hash/maphash"
	"slices"

	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/model"
)

// Twins returns, for each block, the first block that is the same in its own
// rows, its costs and its part of the given rows: at any multipliers the two
// have the same solutions. Bins and machines are often identical in this way.
func (p *Problem) Twins(rows *Rows) []int {
	// Kinds that differ only outside the sample have the same hash.
	const sample, mostKinds = 16, 12
	twins := make([]int, len(p.Blocks))
	firstsWith := map[uint64][]int{}
	var hash maphash.Hash
	for b, block := range p.Blocks {
		twins[b] = b
		if block.Source < 0 {
			continue
		}
		hash.Reset()
		maphash.WriteComparable(&hash, block.To-block.From)
		for j := block.From; j < block.To; j += 1 + (block.To-block.From)/sample {
			maphash.WriteComparable(&hash, p.Cost[j])
			index, _ := rows.ByCol.Line(int(j))
			for _, i := range index {
				maphash.WriteComparable(&hash, i)
			}
		}
		firsts := firstsWith[hash.Sum64()]
		if at := slices.IndexFunc(firsts, func(first int) bool { return p.identical(first, b, rows) }); at >= 0 {
			twins[b] = firsts[at]
		} else {
			firstsWith[hash.Sum64()] = append(firsts[max(len(firsts)+1-mostKinds, 0):], b)
		}
	}
	return twins
}

func (p *Problem) identical(a, b int, rows *Rows) bool {
	first, second := p.Blocks[a], p.Blocks[b]
	if !slices.Equal(p.Cost[first.From:first.To], p.Cost[second.From:second.To]) {
		return false
	}
	for k := range first.To - first.From {
		index, value := rows.ByCol.Line(int(first.From + k))
		otherIndex, otherValue := rows.ByCol.Line(int(second.From + k))
		if !slices.Equal(index, otherIndex) || !slices.Equal(value, otherValue) {
			return false
		}
	}
	one, other := p.BlockModel(a), p.BlockModel(b)
	if blockwise.SameShape(one, other) {
		return true
	}
	return slices.Equal(one.ColLower, other.ColLower) && slices.Equal(one.ColUpper, other.ColUpper) && slices.Equal(one.Integer, other.Integer) &&
		len(one.Matrix.Index) == len(other.Matrix.Index) && slices.EqualFunc(sortedRows(one), sortedRows(other), slices.Equal)
}

// sortedRows lists each row's limits and terms in a form that does not depend on their order or sign.
func sortedRows(m *model.Model) (rows [][]float64) {
	dense := make([]float64, m.NumCols())
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			dense[j] = coefs[k]
		}
		cols = slices.Sorted(slices.Values(cols))
		sign, row := 1.0, []float64{m.RowLower[i], m.RowUpper[i]}
		if len(cols) > 0 && dense[cols[0]] < 0 {
			sign, row[0], row[1] = -1, -row[1], -row[0]
		}
		for _, j := range cols {
			row = append(row, float64(j), sign*dense[j])
		}
		rows = append(rows, row)
	}
	slices.SortFunc(rows, slices.Compare)
	return rows
}

// Copy returns a solution of block from as one of its twin.
func (p *Problem) Copy(s Solution, from, twin int) Solution {
	s.Cols = slices.Clone(s.Cols)
	for k := range s.Cols {
		s.Cols[k] += p.Blocks[twin].From - p.Blocks[from].From
	}
	return s
}
