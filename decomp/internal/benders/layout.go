package benders

import (
	"errors"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/internal/unionfind"
	"github.com/vprpc/vprpc/model"
)

// Layout is how a model splits around its master columns.
type Layout struct {
	// Master has the marked columns, any others that stand in no row, and the
	// rows over those alone.
	Master Piece
	// Parts are the connected parts of the subproblem. Their rows may also use
	// master columns.
	Parts []Piece
}

// Piece is some columns and rows of a model, each in rising order.
type Piece = subproblems.Piece

// Split finds the master and the parts of m.
func Split(m *model.Model) (Layout, error) {
	if !slices.Contains(m.Master, true) {
		return Layout{}, errors.New("no variable is marked @master: Benders decomposition needs to know which variables, once fixed, leave an easy subproblem")
	}
	inMaster := slices.Repeat([]bool{true}, m.NumCols())
	for _, j := range m.Matrix.Index {
		inMaster[j] = m.Master[j]
	}
	master, pieces := connect(m, inMaster)
	return Layout{master, pieces}, nil
}

// connect returns the held columns with the rows over them alone, and the
// connected parts of the rest.
func connect(m *model.Model, held []bool) (outside Piece, pieces []Piece) {
	forest := unionfind.New(m.NumCols())
	firstFree := slices.Repeat([]int32{-1}, m.NumRows())
	for i := range firstFree {
		cols, _ := m.Matrix.Line(i)
		for _, j := range cols {
			switch {
			case held[j]:
			case firstFree[i] < 0:
				firstFree[i] = j
			default:
				forest.Join(firstFree[i], j)
			}
		}
	}

	// A part's root is its first column, so it is met before the others.
	partOf := make([]int32, m.NumCols())
	for j := range int32(m.NumCols()) {
		if held[j] {
			outside.Cols = append(outside.Cols, j)
			continue
		}
		if forest.Root(j) == j {
			partOf[j], pieces = int32(len(pieces)), append(pieces, Piece{})
		}
		partOf[j] = partOf[forest.Root(j)]
		pieces[partOf[j]].Cols = append(pieces[partOf[j]].Cols, j)
	}
	for i, j := range firstFree {
		piece := &outside
		if j >= 0 {
			piece = &pieces[partOf[j]]
		}
		piece.Rows = append(piece.Rows, int32(i))
	}
	return outside, pieces
}
