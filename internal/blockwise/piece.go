package blockwise

import (
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

// Piece is a block with all but some of its columns at 0.
type Piece struct {
	// Cols gives the block's column for each of Model's, in rising order.
	Cols  []int32
	Model model.Model
	Links []Term
}

// columns returns a piece with no rows of its own, and each column's place in it plus one.
func (b *Block) columns(cols []int32) (p Piece, after []int32) {
	m, n := b.Model, len(cols)
	p.Cols, after = cols, make([]int32, m.NumCols())
	p.Model = model.Model{Cost: make([]float64, 0, n), ColLower: make([]float64, 0, n), ColUpper: make([]float64, 0, n), Integer: make([]bool, 0, n)}
	for _, j := range cols {
		after[j] = p.Model.AddColumn(m.Cost[j], m.ColLower[j], m.ColUpper[j], m.Integer[j]) + 1
	}
	for _, term := range b.Links {
		if after[term.Col] > 0 {
			p.Links = append(p.Links, Term{term.Row, after[term.Col] - 1, term.Coef})
		}
	}
	return p, after
}

// Restrict returns the piece over some columns, with those of the block's rows that can bind there.
func (b *Block) Restrict(cols []int32) Piece {
	p, after := b.columns(cols)
	m, box := b.Model, bounds.Box{Lower: p.Model.ColLower, Upper: p.Model.ColUpper}
	var index []int32
	var value []float64
	for i := range m.NumRows() {
		index, value = index[:0], value[:0]
		for e := m.Matrix.Start[i]; e < m.Matrix.Start[i+1]; e++ {
			if at := after[m.Matrix.Index[e]]; at > 0 {
				index, value = append(index, at-1), append(value, m.Matrix.Value[e])
			}
		}
		if below, above := box.Span(index, value).Binds(m.RowLower[i], m.RowUpper[i]); below || above {
			p.Model.AddRow(m.RowLower[i], m.RowUpper[i], index, value)
		}
	}
	return p
}

// Part is the nonzeros of a point in one block. Its piece has no rows of its own.
type Part struct {
	Piece
	Values []float64
	Names  Names
}

// Support returns the part that a point of the block makes, without the copies.
func (b *Block) Support(point []float64) Part {
	var cols []int32
	for j := len(b.Copies); j < len(point); j++ {
		if point[j] != 0 {
			cols = append(cols, int32(j))
		}
	}
	part := Part{Values: make([]float64, len(cols)), Names: namesOf(b.Model, cols)}
	for k, j := range cols {
		part.Values[k] = point[j]
	}
	part.Piece, _ = b.columns(cols)
	return part
}

// Join returns the frame with the columns of some pieces after its own. It leaves out their names, and their own rows.
func Join(frame *model.Model, pieces []*Piece) *model.Model {
	columns, start := frame.NumCols(), make([]int, frame.NumRows()+2)
	for _, p := range pieces {
		columns += len(p.Cols)
		for _, term := range p.Links {
			start[term.Row+2]++
		}
	}
	// Counting two places ahead lets the fill use start as its cursor.
	for i := range frame.NumRows() {
		start[i+2] += start[i+1] + frame.Matrix.Start[i+1] - frame.Matrix.Start[i]
	}
	m, entries := *frame, start[len(start)-1]
	m.Matrix = model.Sparse{Start: start[:len(start)-1], Index: make([]int32, entries), Value: make([]float64, entries)}
	m.Cost, m.ColLower, m.ColUpper, m.Integer = make([]float64, 0, columns), make([]float64, 0, columns), make([]float64, 0, columns), make([]bool, 0, columns)
	m.Master = nil
	add := func(piece *model.Model, links []Term) {
		first := m.NumCols()
		m.Cost, m.Integer = append(m.Cost, piece.Cost...), append(m.Integer, piece.Integer...)
		m.ColLower, m.ColUpper = append(m.ColLower, piece.ColLower...), append(m.ColUpper, piece.ColUpper...)
		for _, term := range links {
			m.Matrix.Index[start[term.Row+1]], m.Matrix.Value[start[term.Row+1]] = int32(first)+term.Col, term.Coef
			start[term.Row+1]++
		}
	}
	add(frame, TermsOf(frame))
	for _, p := range pieces {
		add(&p.Model, p.Links)
	}
	return &m
}

// TermsOf lists the terms of a frame's own columns.
func TermsOf(frame *model.Model) (terms []Term) {
	for i := range frame.NumRows() {
		cols, coefs := frame.Matrix.Line(i)
		for k, j := range cols {
			terms = append(terms, Term{int32(i), j, coefs[k]})
		}
	}
	return terms
}

// Point is a point of a [Model].
type Point struct {
	// MasterVars has a value for each of the frame's columns, and Parts a part for each block.
	MasterVars []float64
	Parts      []*Part
}

// Support returns a frame joined with the columns of a point, and their values. The point
// keeps the linking rows just if those values keep that model's rows, and it costs what they do.
func (p Point) Support(frame *model.Model) (*model.Model, []float64) {
	pieces, values := make([]*Piece, len(p.Parts)), append([]float64{}, p.MasterVars...)
	for b, part := range p.Parts {
		pieces[b], values = &part.Piece, append(values, part.Values...)
	}
	return Join(frame, pieces), values
}
