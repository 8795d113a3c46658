// Package blockwise describes a model that is never held whole: a frame of linking
// rows or a Benders master, and blocks that a source makes on demand. Only numbers
// within one block have 32 bits, so the model's size is limited by time alone.
package blockwise

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/inorder"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
)

// Source makes blocks. It is safe for concurrent use, and what it returns must not be changed.
type Source interface {
	// Block makes block b, which this process must own.
	Block(ctx context.Context, b int) (*Block, error)
	// Shape is the block's Model alone, in which the costs and the constant may be 0. It can be much quicker.
	Shape(ctx context.Context, b int) (*model.Model, error)
}

// Model is the sum of a frame and some blocks.
type Model struct {
	Source
	// Frame has the objective's sense, the columns in no block, and the linking rows with the terms of
	// those columns. Its constant and its limits lack the blocks' share until a [Survey] adds that.
	Frame *model.Model
	// Owners gives the rank that can make each block, and Rank is that of this process.
	Owners []int
	Rank   int

	// Variables and Constraints list the declarations in order. They have no elements.
	Variables, Constraints []model.Family
	// InOrder says that within each declaration the whole model would have its elements block by block.
	InOrder bool
	// WholeBytes returns the memory that it takes to hold a model of this size whole, or +Inf if a limit forbids that.
	WholeBytes func(summary.Size) float64
}

// HasMaster reports whether the frame is a Benders master. The blocks then have copies of its columns, and no terms in its rows.
func (m *Model) HasMaster() bool { return m.Frame.Master != nil }

// Own lists the blocks that this process can make.
func (m *Model) Own() (blocks []int) {
	for b, owner := range m.Owners {
		if owner == m.Rank {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// FitsWhole reports whether a model of this size can be compiled whole, with so many bytes to spare.
func (m *Model) FitsWhole(size summary.Size, spare float64) bool {
	bytes := m.WholeBytes(size)
	return !math.IsInf(bytes, 1) && memory.Fits(bytes+spare)
}

// Typical returns the largest of a few of this process's blocks, of which there must be one.
func (m *Model) Typical(ctx context.Context) (typical *Block, err error) {
	own := m.Own()
	for _, b := range slices.Compact([]int{own[0], own[len(own)/2], own[len(own)-1]}) {
		block, err := m.Block(ctx, b)
		if err != nil {
			return nil, err
		}
		if typical == nil || block.Model.NumCols() > typical.Model.NumCols() {
			typical = block
		}
	}
	return typical, nil
}

// Extrapolate returns the size of the blocks, as in [Survey.Whole], if all are like one.
func (m *Model) Extrapolate(typical *Block) summary.Size {
	size, count := summary.SizeOf(typical.Model), len(m.Owners)
	return summary.Size{Rows: count * size.Rows, Columns: count * (size.Columns - len(typical.Copies)), Nonzeros: count * (size.Nonzeros + len(typical.Links) + costed(typical.Model))}
}

// LeastColumns returns the size from which a model is made a block at a time: large, or else the default.
// With a master it is half that, since the MIP solver no longer joins Benders decomposition there.
func LeastColumns(large int, hasMaster bool) int {
	if large <= 0 {
		large = 2_000_000
	}
	if hasMaster {
		return (large + 1) / 2
	}
	return large
}

// JudgeSize says why blocks with so many columns in all are too few, or too many for the limit on a model's size; or returns "".
func JudgeSize(columns float64, least, limit int) string {
	// Past so many times the limit, the size is a slip that would take days to show.
	const farBeyond = 1000
	switch {
	case columns < float64(least):
		return "its blocks have fewer than " + summary.Plural(least, "column")
	case columns > farBeyond*float64(limit):
		return fmt.Sprintf("its variables have over %d times the elements that --max-model-size allows", farBeyond)
	}
	return ""
}

// Piped is the reason to give where the whole model could not be had later, should it be needed after all.
const Piped = "an input is a pipe, which cannot be read again"

// TooSmall is the reason to give where making blocks one by one does not pay.
const TooSmall = "its blocks are small beside the linking rows or the master"

// Pays reports whether a typical block is worth making by itself, which takes a turn over all the frame's rows, and a master's columns.
func (m *Model) Pays(typical *Block) bool {
	const turnsPerColumn, turnsPerBlock = 8, 100
	return turnsPerColumn*(typical.Model.NumCols()-len(typical.Copies)) >= m.Frame.NumRows()+len(m.Frame.Master)+turnsPerBlock
}

// Block is some columns, with all their coefficients.
type Block struct {
	// Model has the columns with their costs, the block's own rows, and its share of the objective's constant.
	Model *model.Model
	// Shape is the same only for blocks with the same rows and bounds.
	Shape int
	// Links has the terms in the linking rows, and Shifts the constants that the block adds to their activities, both by rising row.
	Links, Shifts []Term
	// Copies lists, in rising order, the master's columns for which the first of Model's stand. Their costs are the block's share.
	Copies []int32
}

// Fill gives the copies in a point of the block their values in the master.
func (b *Block) Fill(point, masterVars []float64) {
	for k, j := range b.Copies {
		point[k] = masterVars[j]
	}
}

// Term is a column's coefficient in a linking row.
type Term struct {
	Row, Col int32
	Coef     float64
}

// SameShape reports whether two models have the same rows and bounds.
func SameShape(a, b *model.Model) bool {
	return slices.Equal(a.RowLower, b.RowLower) && slices.Equal(a.RowUpper, b.RowUpper) &&
		slices.Equal(a.ColLower, b.ColLower) && slices.Equal(a.ColUpper, b.ColUpper) && slices.Equal(a.Integer, b.Integer) &&
		slices.Equal(a.Matrix.Value, b.Matrix.Value) && slices.Equal(a.Matrix.Start, b.Matrix.Start) && slices.Equal(a.Matrix.Index, b.Matrix.Index)
}

// InTurn is [inorder.Each] over some blocks.
func InTurn(blocks []int, threads int, work func(b int) (finish func() error, err error)) error {
	return inorder.Each(len(blocks), threads, func(_, at int) (func() error, error) { return work(blocks[at]) })
}
