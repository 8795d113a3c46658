package reduced

import (
	"hash/maphash"
	"reflect"
	"slices"
)

// Twins returns, for each block, the first block that is the same in its own
// rows, its costs and its part of the given rows: at any multipliers the two
// have the same solutions. Bins and machines are often alike in this way.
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
		if at := slices.IndexFunc(firsts, func(first int) bool { return p.alike(first, b, rows) }); at >= 0 {
			twins[b] = firsts[at]
		} else {
			firstsWith[hash.Sum64()] = append(firsts[max(len(firsts)+1-mostKinds, 0):], b)
		}
	}
	return twins
}

func (p *Problem) alike(a, b int, rows *Rows) bool {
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
	return reflect.DeepEqual(p.BlockModel(a), p.BlockModel(b))
}

// Copy returns a solution of block from as one of its twin.
func (p *Problem) Copy(s Solution, from, twin int) Solution {
	s.Cols = slices.Clone(s.Cols)
	for k := range s.Cols {
		s.Cols[k] += p.Blocks[twin].From - p.Blocks[from].From
	}
	return s
}
