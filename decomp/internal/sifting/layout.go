package sifting

import (
	"context"
	"hash/maphash"
	"iter"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/model"
)

// layout is the [blockwise.Source] of a model in memory: a [split.Structure] in little space.
type layout struct {
	model               *model.Model
	linking, masterVars []int32
	blocks              []block
	// shared holds the model of each shape that several blocks have, by the first of them.
	shared map[int]*model.Model
}

type block struct {
	cols, rows runs
	// links lists its terms in the linking rows, which it reads in the model.
	links []link
	// shape is the first block with the same rows and bounds.
	shape int
}

// link is a row among the linking ones, and a place in it.
type link struct{ row, at int32 }

// runs is a rising list of numbers as arithmetic progressions. A block has about one for each declaration.
type runs []run

// run holds count numbers from first on, which stand in the list from position at.
type run struct{ first, step, count, at int32 }

func runsOf(list []int32) (all runs) {
	for at := 0; at < len(list); {
		r := run{first: list[at], step: 1, count: 1, at: int32(at)}
		if at+1 < len(list) {
			r.step = list[at+1] - r.first
		}
		for at++; at < len(list) && list[at]-list[at-1] == r.step; at++ {
			r.count++
		}
		all = append(all, r)
	}
	return all
}

func (rs runs) len() int {
	if len(rs) == 0 {
		return 0
	}
	return int(rs[len(rs)-1].at + rs[len(rs)-1].count)
}

// all yields each position with its number.
func (rs runs) all() iter.Seq2[int32, int32] {
	return func(yield func(int32, int32) bool) {
		for _, r := range rs {
			for k := range r.count {
				if !yield(r.at+k, r.first+k*r.step) {
					return
				}
			}
		}
	}
}

func (rs runs) number(position int32) int32 {
	k, _ := slices.BinarySearchFunc(rs, position, func(r run, position int32) int { return int(r.at + r.count - 1 - position) })
	return rs[k].first + (position-rs[k].at)*rs[k].step
}

// position is the inverse of number.
func (rs runs) position(number int32) int32 {
	low, high := 0, len(rs)
	for high-low > 1 {
		if middle := (low + high) / 2; rs[middle].first <= number {
			low = middle
		} else {
			high = middle
		}
	}
	if r := rs[low]; r.step != 1 {
		return r.at + (number-r.first)/r.step
	}
	return rs[low].at + number - rs[low].first
}

func newLayout(s *split.Structure, threads int) *layout {
	l := &layout{model: s.Model, linking: s.Linking, masterVars: s.MasterVars, blocks: make([]block, len(s.Blocks)), shared: map[int]*model.Model{}}
	prints := make([]uint64, len(s.Blocks))
	seed := maphash.MakeSeed()
	_ = pricing.Each(len(s.Blocks), threads, func(b int) error {
		l.blocks[b] = block{cols: runsOf(s.Blocks[b].Cols), rows: runsOf(s.Blocks[b].Rows), shape: b}
		prints[b] = fingerprint(s, b, seed)
		return nil
	})
	l.findLinks(s)
	firstWith := map[uint64]int{}
	for b, print := range slices.Backward(prints) {
		firstWith[print] = b
	}
	var mu sync.Mutex
	scratch := sync.Pool{New: func() any { return &model.Model{} }}
	_ = pricing.Each(len(s.Blocks), threads, func(b int) error {
		first := firstWith[prints[b]]
		if first == b {
			return nil
		}
		mu.Lock()
		if l.shared[first] == nil {
			l.shared[first] = l.extract(first, &model.Model{})
		}
		shape := l.shared[first]
		mu.Unlock()
		own := l.extract(b, scratch.Get().(*model.Model))
		defer scratch.Put(own)
		if blockwise.SameShape(own, shape) {
			l.blocks[b].shape = first
		}
		return nil
	})
	return l
}

// fingerprint is equal for blocks of one shape, and seldom for others. It reads a sample of the rows.
func fingerprint(s *split.Structure, b int, seed maphash.Seed) uint64 {
	const sample = 64
	m, block := s.Model, s.Blocks[b]
	var hash maphash.Hash
	hash.SetSeed(seed)
	maphash.WriteComparable(&hash, [2]int{len(block.Cols), len(block.Rows)})
	for k := 0; k < len(block.Rows); k += 1 + len(block.Rows)/sample {
		i := block.Rows[k]
		maphash.WriteComparable(&hash, [2]float64{m.RowLower[i], m.RowUpper[i]})
		cols, coefs := m.Matrix.Line(int(i))
		last := len(cols) - 1
		maphash.WriteComparable(&hash, [3]float64{float64(s.Local[cols[last]]), coefs[last], m.ColUpper[cols[last]]})
	}
	return hash.Sum64()
}

func (l *layout) findLinks(s *split.Structure) {
	each := func(visit func(b int32, term link)) {
		for row, i := range l.linking {
			cols, _ := l.model.Matrix.Line(int(i))
			for at, j := range cols {
				if b := s.BlockOf[j]; b != model.NoBlock {
					visit(b, link{int32(row), int32(at)})
				}
			}
		}
	}
	counts := make([]int, len(l.blocks))
	each(func(b int32, _ link) { counts[b]++ })
	for b, count := range counts {
		l.blocks[b].links = make([]link, 0, count)
	}
	each(func(b int32, term link) { l.blocks[b].links = append(l.blocks[b].links, term) })
}

// Shape implements [blockwise.Source].
func (l *layout) Shape(_ context.Context, b int) (*model.Model, error) {
	if shape := l.shared[l.blocks[b].shape]; shape != nil {
		return shape, nil
	}
	return l.extract(b, &model.Model{}), nil
}

// Block implements [blockwise.Source]. The frame has the whole constant.
func (l *layout) Block(ctx context.Context, b int) (*blockwise.Block, error) {
	shape, err := l.Shape(ctx, b)
	m, own, a := *shape, l.blocks[b], &l.model.Matrix
	m.Cost = make([]float64, own.cols.len())
	for k, j := range own.cols.all() {
		m.Cost[k] = l.model.Cost[j]
	}
	block := &blockwise.Block{Model: &m, Shape: own.shape, Links: make([]blockwise.Term, len(own.links))}
	for k, term := range own.links {
		e := a.Start[l.linking[term.row]] + int(term.at)
		block.Links[k] = blockwise.Term{Row: term.row, Col: a.Index[e], Coef: a.Value[e]}
	}
	for k, term := range block.Links {
		block.Links[k].Col = own.cols.position(term.Col)
	}
	return block, err
}

// extract makes sub block b, in the memory that it has.
func (l *layout) extract(b int, sub *model.Model) *model.Model {
	m, block, a := l.model, l.blocks[b], &sub.Matrix
	cols, rows := block.cols.len(), block.rows.len()
	sub.Cost, sub.ColLower, sub.ColUpper, sub.Integer = sized(sub.Cost, cols), sized(sub.ColLower, cols), sized(sub.ColUpper, cols), sized(sub.Integer, cols)
	for k, j := range block.cols.all() {
		sub.ColLower[k], sub.ColUpper[k], sub.Integer[k] = m.ColLower[j], m.ColUpper[j], m.Integer[j]
	}
	sub.RowLower, sub.RowUpper, a.Start = sized(sub.RowLower, rows), sized(sub.RowUpper, rows), sized(a.Start, rows+1)
	a.Index, a.Value = a.Index[:0], a.Value[:0]
	for k, i := range block.rows.all() {
		for e := m.Matrix.Start[i]; e < m.Matrix.Start[i+1]; e++ {
			a.Index, a.Value = append(a.Index, block.cols.position(m.Matrix.Index[e])), append(a.Value, m.Matrix.Value[e])
		}
		sub.RowLower[k], sub.RowUpper[k], a.Start[k+1] = m.RowLower[i], m.RowUpper[i], len(a.Index)
	}
	return sub
}

func sized[T any](list []T, length int) []T { return slices.Grow(list[:0], length)[:length] }
