package solver

import (
	"context"

	"github.com/vprpc/vprpc/model"
)

// Session holds a private copy of a model, to edit and solve again from where
// the last solve ended. One goroutine uses it at a time. An edit that fails is
// reported by the next Solve.
type Session interface {
	// SetCosts replaces the cost of every column.
	SetCosts(cost []float64)
	SetColBounds(cols []int32, lower, upper []float64)
	SetRowBounds(rows []int32, lower, upper []float64)
	// AddRows appends one row per line of entries.
	AddRows(lower, upper []float64, entries *model.Sparse)
	// AddCols appends one continuous column per line of entries.
	AddCols(cost, lower, upper []float64, entries *model.Sparse)
	// DeleteRows removes rows, given in rising order; later rows move up.
	DeleteRows(rows []int32)
	// DeleteCols removes columns, given in rising order; later columns move up.
	DeleteCols(cols []int32)
	Solve(ctx context.Context, options Options) (Result, error)
	Close()
}

// Incremental is a Solver with sessions of its own.
type Incremental interface {
	Solver
	Open(m *model.Model) (Session, error)
}
