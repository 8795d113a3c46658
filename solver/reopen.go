package solver

import (
	"context"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/internal/editable"
)

// Open starts a session on m: the solver's own if it is [Incremental], and
// otherwise one that solves the edited model from scratch each time.
func Open(s Solver, m *model.Model) (Session, error) {
	if incremental, ok := s.(Incremental); ok {
		return incremental.Open(m)
	}
	copied, err := editable.New(m)
	if err != nil {
		return nil, err
	}
	return &coldSession{solver: s, edited: copied}, nil
}

type coldSession struct {
	solver Solver
	edited *editable.Model
}

func (s *coldSession) SetCosts(cost []float64) { s.edited.SetCosts(cost) }

func (s *coldSession) SetColBounds(cols []int32, lower, upper []float64) {
	s.edited.SetColBounds(cols, lower, upper)
}

func (s *coldSession) SetRowBounds(rows []int32, lower, upper []float64) {
	s.edited.SetRowBounds(rows, lower, upper)
}

func (s *coldSession) AddRows(lower, upper []float64, entries *model.Sparse) {
	s.edited.AddRows(lower, upper, entries)
}

func (s *coldSession) AddCols(cost, lower, upper []float64, entries *model.Sparse) {
	s.edited.AddCols(cost, lower, upper, entries)
}

func (s *coldSession) DeleteRows(rows []int32) { s.edited.DeleteRows(rows) }

func (s *coldSession) DeleteCols(cols []int32) { s.edited.DeleteCols(cols) }

func (s *coldSession) Solve(ctx context.Context, options Options) (Result, error) {
	if err := s.edited.Err(); err != nil {
		return NoSolution(Unknown), err
	}
	return s.solver.Solve(ctx, s.edited.Snapshot(), options)
}

func (s *coldSession) Close() {}
