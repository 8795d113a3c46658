package subproblems

import (
	"context"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// Terms are those on which the blocks of a [blockwise.Model] become parts.
type Terms struct {
	// CostFactor multiplies the costs, which must then be minimised.
	CostFactor float64
	// Stepped says that the objective has a step, to which bounds are rounded up.
	Stepped bool
	// Lower and Upper bound the master's columns.
	Lower, Upper []float64
}

// OfBlock returns a block as a model of the master's columns that it has copies of, at no cost, and then the part.
func OfBlock(block *blockwise.Block, costFactor float64) (*model.Model, Piece) {
	m := Prepared(numerics.Tolerant(block.Model), costFactor)
	m.Master = nil
	clear(m.Cost[:len(block.Copies)])
	piece := Piece{sequence(m.NumCols())[len(block.Copies):], sequence(m.NumRows())}
	HoldForced(m, piece)
	return m, piece
}

// Load returns a solver for the blocks that this process owns, which are its parts in their order, and their outlines.
func Load(ctx context.Context, source *blockwise.Model, terms Terms, picker pricing.Picker, threads int) (*Local, []Outline, error) {
	l, r, outliner := newLocal(terms.Lower, terms.Upper, picker, threads), newReader(), NewOutliner(len(terms.Lower))
	own := source.Own()
	l.stepped, l.parts = terms.Stepped, make([]part, 0, len(own))
	outlines := make([]Outline, 0, len(own))
	err := blockwise.InTurn(own, threads, func(b int) (func() error, error) {
		block, err := source.Block(ctx, b)
		if err != nil {
			return nil, err
		}
		p := part{copies: block.Copies}
		p.model, p.Piece = OfBlock(block, terms.CostFactor)
		return func() error {
			if len(l.parts) > 0 {
				p.shareWith(&l.parts[len(l.parts)-1])
			}
			r.turnTo(p.model, sequence(len(p.copies)), p.copies)
			l.parts, outlines = append(l.parts, l.admit(r, p)), append(outlines, outliner.Of(p.model, p.Piece, p.placeOf))
			return nil
		}, nil
	})
	return l, outlines, err
}

// placeOf returns the position in the master of a block's column, or -1.
func (p *part) placeOf(j int32) int32 {
	if int(j) < len(p.copies) {
		return p.copies[j]
	}
	return -1
}

// shareWith drops each array that another part has too. So a scenario takes little more than what is random in it.
func (p *part) shareWith(other *part) {
	m, known := p.model, other.model
	share(&p.Cols, other.Cols)
	share(&p.Rows, other.Rows)
	share(&p.copies, other.copies)
	share(&m.Cost, known.Cost)
	share(&m.ColLower, known.ColLower)
	share(&m.ColUpper, known.ColUpper)
	share(&m.Integer, known.Integer)
	share(&m.RowLower, known.RowLower)
	share(&m.RowUpper, known.RowUpper)
	share(&m.Matrix.Start, known.Matrix.Start)
	share(&m.Matrix.Index, known.Matrix.Index)
	share(&m.Matrix.Value, known.Matrix.Value)
}

func share[T comparable](values *[]T, known []T) {
	if slices.Equal(*values, known) {
		*values = known
	}
}
