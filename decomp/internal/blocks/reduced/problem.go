// Package reduced narrows a split model to a box of bounds: columns fixed at 0
// and rows that cannot bind are gone, and what is left is numbered block by
// block. The parts of the automatic method all work on this form.
package reduced

import (
	"slices"
	"sync/atomic"

	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// Problem minimises Constant + Cost·x over its blocks and linking rows. It is
// not changed after [New].
type Problem struct {
	Structure *split.Structure
	Sign      float64
	// Cutoff says which solutions the box is sure to hold: all those below
	// it. So a bound on the problem proves at most Cutoff for the model.
	Cutoff float64

	Constant float64
	Cost     []float64
	bounds.Box
	Integer []bool
	// Origin gives the model's column for each of ours, and Position ours for
	// each of the model's, or -1.
	Origin, Position []int32
	Blocks           []Block
	Links            *Rows

	// shapeless marks the structure's blocks that no recognizer takes whole. Narrower problems share it.
	shapeless []atomic.Bool
}

// Block is the columns From up to To. A master variable is a block of its own.
type Block struct {
	From, To int32
	// Source is the index into Structure.Blocks, or model.NoBlock.
	Source int
}

// New reduces a split model to a box that [bounds.Box.Propagate] has accepted.
func New(s *split.Structure, sign float64, box bounds.Box, cutoff float64) *Problem {
	m := s.Model
	p := &Problem{Structure: s, Sign: sign, Cutoff: cutoff, Constant: sign * m.Constant}
	p.shapeless = make([]atomic.Bool, len(s.Blocks))
	p.Position = slices.Repeat([]int32{-1}, m.NumCols())
	p.Origin = make([]int32, 0, box.Free())
	for b, block := range s.Blocks {
		p.addBlock(b, block.Cols, box)
	}
	for k := range s.MasterVars {
		p.addBlock(model.NoBlock, s.MasterVars[k:k+1], box)
	}
	n := len(p.Origin)
	p.Cost, p.Integer = make([]float64, n), make([]bool, n)
	p.Box = bounds.Box{Lower: make([]float64, n), Upper: make([]float64, n)}
	for j, origin := range p.Origin {
		p.Cost[j], p.Integer[j] = sign*m.Cost[origin], m.Integer[origin]
		p.Lower[j], p.Upper[j] = box.Lower[origin], box.Upper[origin]
		if s.Uncapacitated && s.BlockOf[origin] != model.NoBlock && p.Lower[j] == 0 && m.ColUpper[origin] > 1 {
			p.Upper[j] = m.ColUpper[origin]
		}
	}
	p.Links = &Rows{}
	entries := 0
	for _, i := range s.Linking {
		entries += m.Matrix.Start[i+1] - m.Matrix.Start[i]
	}
	p.Links.Entries.Index = make([]int32, 0, min(entries, 4*n))
	p.Links.Entries.Value = make([]float64, 0, min(entries, 4*n))
	var row Row
	for _, i := range s.Linking {
		if p.narrowRow(i, &row) {
			p.Links.Add(i, row)
		}
	}
	p.Links.Index(n)
	return p
}

func (p *Problem) addBlock(source int, cols []int32, box bounds.Box) {
	from := int32(len(p.Origin))
	for _, j := range cols {
		if box.Lower[j] != 0 || box.Upper[j] != 0 {
			p.Position[j] = int32(len(p.Origin))
			p.Origin = append(p.Origin, j)
		}
	}
	if to := int32(len(p.Origin)); to > from {
		p.Blocks = append(p.Blocks, Block{from, to, source})
	}
}

// narrowRow fills row with the model's row i over our columns, and reports whether it can bind.
func (p *Problem) narrowRow(i int32, row *Row) bool {
	m := p.Structure.Model
	cols, coefs := m.Matrix.Line(int(i))
	row.Cols, row.Coefs = row.Cols[:0], row.Coefs[:0]
	for k, j := range cols {
		if at := p.Position[j]; at >= 0 {
			row.Cols, row.Coefs = append(row.Cols, at), append(row.Coefs, coefs[k])
		}
	}
	row.Lower, row.Upper = m.RowLower[i], m.RowUpper[i]
	below, above := p.Span(row.Cols, row.Coefs).Binds(row.Lower, row.Upper)
	return below || above
}

// BlockModel returns block b as a model of its own, without costs.
func (p *Problem) BlockModel(b int) *model.Model {
	block := p.Blocks[b]
	from, to := block.From, block.To
	sub := &model.Model{
		Cost:     make([]float64, to-from),
		ColLower: p.Lower[from:to:to],
		ColUpper: p.Upper[from:to:to],
		Integer:  p.Integer[from:to:to],
	}
	if block.Source == model.NoBlock {
		return sub
	}
	var row Row
	whole, starts, entries := &p.Structure.Blocks[block.Source], p.Structure.Model.Matrix.Start, 0
	if p.Intact(b) {
		for _, i := range whole.Rows {
			entries += starts[i+1] - starts[i]
		}
		sub.RowLower, sub.RowUpper = make([]float64, 0, len(whole.Rows)), make([]float64, 0, len(whole.Rows))
		sub.Matrix = model.Sparse{Start: make([]int, 0, len(whole.Rows)+1), Index: make([]int32, 0, entries), Value: make([]float64, 0, entries)}
	}
	for _, i := range whole.Rows {
		if p.narrowRow(i, &row) {
			for k := range row.Cols {
				row.Cols[k] -= from
			}
			sub.RowLower, sub.RowUpper = append(sub.RowLower, row.Lower), append(sub.RowUpper, row.Upper)
			sub.Matrix.Append(row.Cols, row.Coefs)
		}
	}
	if slices.ContainsFunc(whole.Cols, func(j int32) bool { return p.Position[j] < 0 && !p.Structure.Model.Integer[j] }) {
		// A row may have lost its last continuous column, and block solvers hold a row of integers exactly.
		return numerics.Widen(sub)
	}
	return sub
}

// Intact reports whether block b has lost none of its columns.
func (p *Problem) Intact(b int) bool {
	block := p.Blocks[b]
	return int(block.To-block.From) == len(p.Structure.Blocks[block.Source].Cols)
}

// Binary reports whether column j can take no values but 0 and 1.
func (p *Problem) Binary(j int32) bool { return p.Integer[j] && p.Lower[j] >= 0 && p.Upper[j] <= 1 }

// IsSwitch reports whether block b is an undecided binary that only linking rows hold, and no mere slack of one equation.
func (p *Problem) IsSwitch(b int) bool {
	j := p.Blocks[b].From
	if p.Blocks[b].Source != model.NoBlock || !p.Binary(j) || p.Lower[j] == p.Upper[j] {
		return false
	}
	rows, _ := p.Links.ByCol.Line(int(j))
	return len(rows) > 1 || len(rows) == 1 && p.Links.Lower[rows[0]] < p.Links.Upper[rows[0]]
}

// LinkedByBinaries reports whether the linking rows hold binary columns only.
func (p *Problem) LinkedByBinaries() bool {
	return !slices.ContainsFunc(p.Links.Entries.Index, func(j int32) bool { return !p.Binary(j) })
}

// BlocksLinkedByBinaries is LinkedByBinaries but for the columns in no block.
func (p *Problem) BlocksLinkedByBinaries() bool {
	masterVars := p.FirstMasterVar()
	return !slices.ContainsFunc(p.Links.Entries.Index, func(j int32) bool { return j < masterVars && !p.Binary(j) })
}

// FirstMasterVar returns the first of the columns in no block, which come last.
func (p *Problem) FirstMasterVar() int32 {
	if b := slices.IndexFunc(p.Blocks, func(b Block) bool { return b.Source == model.NoBlock }); b >= 0 {
		return p.Blocks[b].From
	}
	return int32(len(p.Cost))
}

// Worst returns the highest cost of any point in the box.
func (p *Problem) Worst() float64 {
	worst := p.Constant
	for j, cost := range p.Cost {
		if cost != 0 {
			worst += max(cost*p.Lower[j], cost*p.Upper[j])
		}
	}
	return worst
}

// BlockOf returns the block of column j.
func (p *Problem) BlockOf(j int32) int {
	at, _ := slices.BinarySearchFunc(p.Blocks, j, func(b Block, j int32) int { return int(b.To - 1 - j) })
	return at
}

// Lift returns values of our columns as a point of the model.
func (p *Problem) Lift(values []float64) []float64 {
	point := make([]float64, len(p.Position))
	for j, origin := range p.Origin {
		point[origin] = values[j]
	}
	return point
}

// ModelBox returns the problem's bounds as a box on the model's columns.
func (p *Problem) ModelBox() bounds.Box {
	return bounds.Box{Lower: p.Lift(p.Lower), Upper: p.Lift(p.Upper)}
}

// Narrow returns the problem that is left in a smaller box on the model's
// columns, which holds every solution below cutoff; nil if it is empty.
func (p *Problem) Narrow(box bounds.Box, cutoff float64) *Problem {
	if !box.Propagate(p.Structure.Model) {
		return nil
	}
	narrow := New(p.Structure, p.Sign, box, min(cutoff, p.Cutoff))
	narrow.shapeless = p.shapeless
	return narrow
}
