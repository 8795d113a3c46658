package subproblems

import (
	"hash/maphash"
	"math"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/model"
)

// shape is what parts with the same matrix share. Their costs and bounds stay in the model.
//
// A row with only one column of the part, such as x ≤ y, is not in the LP: it
// is a limit on that column, which moves with the master.
type shape struct {
	matrix *simplex.Matrix
	// rows gives the position in the piece of each row of the LP.
	rows   []int32
	limits []limit
	parts  int
	// start is the first basis found, from which the other parts set out.
	start *simplex.Basis

	mu   sync.Mutex
	idle []*workspace
}

// limit is the piece's row at a position, whose one own term is coef × col.
type limit struct {
	row, col int32
	coef     float64
}

// bounds turns limits on the row's own term into bounds on its column.
func (l limit) bounds(lower, upper float64) (float64, float64) {
	switch {
	case l.coef == 1:
		return lower, upper
	case l.coef < 0:
		return upper / l.coef, lower / l.coef
	}
	return lower / l.coef, upper / l.coef
}

// link is the master's share of each row of a piece, and is shared like a shape.
type link struct {
	model.Sparse
	// seen lists the master columns in it, in rising order.
	seen []int32
}

// reader finds the shapes and links of pieces, and keeps one copy of each.
type reader struct {
	model *model.Model
	// place gives a master column's position, and for the others -1 less that in their piece.
	place []int32
	seed  maphash.Seed

	shapes map[uint64][]*shape
	links  map[uint64][]*link

	own, shared model.Sparse
	row, side   Vector
	rows        []int32
	limits      []limit
}

func newReader() *reader {
	return &reader{seed: maphash.MakeSeed(), shapes: map[uint64][]*shape{}, links: map[uint64][]*link{}}
}

// turnTo has the next pieces read from a model, in which some columns have these positions in the master.
func (r *reader) turnTo(m *model.Model, cols, positions []int32) {
	r.model, r.place = m, slices.Grow(r.place[:0], m.NumCols())[:m.NumCols()]
	for k, j := range cols {
		r.place[j] = positions[k]
	}
}

func (r *reader) read(piece Piece) (*shape, *link) {
	for k, j := range piece.Cols {
		r.place[j] = -1 - int32(k)
	}
	empty(&r.own)
	empty(&r.shared)
	r.rows, r.limits = r.rows[:0], r.limits[:0]
	for at, i := range piece.Rows {
		r.row.reset()
		r.side.reset()
		cols, coefs := r.model.Matrix.Line(int(i))
		for k, j := range cols {
			if place := r.place[j]; place >= 0 {
				r.side.add(place, coefs[k])
			} else {
				r.row.add(-1-place, coefs[k])
			}
		}
		if r.shared.Append(r.side.Index, r.side.Value); len(r.row.Index) == 1 {
			r.limits = append(r.limits, limit{int32(at), r.row.Index[0], r.row.Value[0]})
		} else {
			r.own.Append(r.row.Index, r.row.Value)
			r.rows = append(r.rows, int32(at))
		}
	}
	return r.shapeOf(len(piece.Cols)), r.linkOf()
}

func (r *reader) shapeOf(width int) *shape {
	key := hash(&r.own)
	for _, l := range r.limits {
		key = key*31 + maphash.Comparable(r.seed, l)
	}
	for _, s := range r.shapes[key] {
		if s.matrix.Cols.Lines() == width && same(&s.matrix.Rows, &r.own) && slices.Equal(s.rows, r.rows) && slices.Equal(s.limits, r.limits) {
			s.parts++
			return s
		}
	}
	s := &shape{matrix: simplex.NewMatrix(copied(&r.own), width), rows: slices.Clone(r.rows), limits: slices.Clone(r.limits), parts: 1}
	r.shapes[key] = append(r.shapes[key], s)
	return s
}

func (r *reader) linkOf() *link {
	key := hash(&r.shared)
	for _, l := range r.links[key] {
		if same(&l.Sparse, &r.shared) {
			return l
		}
	}
	l := &link{copied(&r.shared), slices.Clone(slices.Compact(slices.Sorted(slices.Values(r.shared.Index))))}
	r.links[key] = append(r.links[key], l)
	return l
}

func empty(s *model.Sparse) {
	*s = model.Sparse{Start: append(s.Start[:0], 0), Index: s.Index[:0], Value: s.Value[:0]}
}

func copied(s *model.Sparse) model.Sparse {
	return model.Sparse{Start: slices.Clone(s.Start), Index: slices.Clone(s.Index), Value: slices.Clone(s.Value)}
}

func same(a, b *model.Sparse) bool {
	return slices.Equal(a.Start, b.Start) && slices.Equal(a.Index, b.Index) && slices.Equal(a.Value, b.Value)
}

func hash(s *model.Sparse) (key uint64) {
	const prime = 1099511628211
	for _, start := range s.Start {
		key = (key ^ uint64(start)) * prime
	}
	for k, j := range s.Index {
		key = (key ^ key>>29 ^ uint64(j) ^ math.Float64bits(s.Value[k])) * prime
	}
	return key
}
