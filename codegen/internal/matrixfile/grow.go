package matrixfile

import (
	"iter"
	"math"

	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/model"
)

// Named is the columns or the rows of a file, with the line on which each first appears.
type Named struct {
	names.Table
	Lines []int32
}

// Declare returns the position of name, which it appends if it is new.
func (n *Named) Declare(name []byte, line int) (position int, added bool) {
	position, added = n.Intern(name)
	if added {
		n.Lines = memory.Append(n.Lines, int32(line))
	}
	return position, added
}

// AddColumn appends a column from 0 up with no cost, and leaves no garbage. Nothing may share m's arrays.
func AddColumn(m *model.Model, integer bool) {
	m.Cost, m.Integer = memory.Grow(m.Cost, 1), memory.Grow(m.Integer, 1)
	m.ColLower, m.ColUpper = memory.Grow(m.ColLower, 1), memory.Grow(m.ColUpper, 1)
	m.AddColumn(0, 0, math.Inf(1), integer)
}

// AddRow is [model.Model.AddRow] on the terms of [AddColumn].
func AddRow(m *model.Model, lower, upper float64, cols []int32, coefs []float64) {
	a := &m.Matrix
	a.Start, a.Index, a.Value = memory.Grow(a.Start, 1), memory.Grow(a.Index, len(cols)), memory.Grow(a.Value, len(cols))
	m.RowLower, m.RowUpper = memory.Grow(m.RowLower, 1), memory.Grow(m.RowUpper, 1)
	m.AddRow(lower, upper, cols, coefs)
}

// Mentions lists columns to look at again at the end, each with an offset in the file.
type Mentions struct{ pairs []int }

// Add appends a mention.
func (m *Mentions) Add(column, offset int) { m.pairs = append(memory.Grow(m.pairs, 2), column, offset) }

// All yields each column and its offset.
func (m *Mentions) All() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for k := 0; k < len(m.pairs); k += 2 {
			if !yield(m.pairs[k], m.pairs[k+1]) {
				return
			}
		}
	}
}
