package highs

import (
	"context"
	"errors"

	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/certify"
	"github.com/vprpc/vprpc/solver/internal/editable"
)

// Open starts a session on a copy of m. Its LP solves start from the last
// basis, which MIP solves in between leave alone.
func (s *Solver) Open(m *model.Model) (solver.Session, error) {
	copied, err := editable.New(m)
	if err != nil {
		return nil, err
	}
	return &session{solver: s, edited: copied}, nil
}

// session keeps the model in Go, and its relaxation in HiGHS too. Whenever that
// instance is in doubt it is dropped, and the next LP solve builds another.
type session struct {
	solver *Solver
	edited *editable.Model
	lp     *instance
	// primalFeasible says that the last basis was optimal, and no edit has cut off its point.
	primalFeasible bool
	hasBasis       bool
}

// mirror repeats in HiGHS an edit of count items that the copy has accepted.
func (s *session) mirror(accepted bool, count int, edit func(in *instance) int32) {
	if accepted && count > 0 && s.lp != nil && edit(s.lp) == statusError {
		s.Close()
	}
}

func (s *session) SetCosts(cost []float64) {
	s.mirror(s.edited.SetCosts(cost), len(cost), func(in *instance) int32 {
		return in.api.setCosts(in.handle, 0, int32(len(cost)-1), in.scaled(cost))
	})
}

func (s *session) SetColBounds(cols []int32, lower, upper []float64) {
	s.mirror(s.edited.SetColBounds(cols, lower, upper), len(cols), func(in *instance) int32 {
		s.primalFeasible = false
		return in.api.setColBounds(in.handle, int32(len(cols)), cols, lower, upper)
	})
}

func (s *session) SetRowBounds(rows []int32, lower, upper []float64) {
	s.mirror(s.edited.SetRowBounds(rows, lower, upper), len(rows), func(in *instance) int32 {
		s.primalFeasible = false
		return in.api.setRowBounds(in.handle, int32(len(rows)), rows, lower, upper)
	})
}

func (s *session) AddRows(lower, upper []float64, entries *model.Sparse) {
	s.mirror(s.edited.AddRows(lower, upper, entries), len(lower), func(in *instance) int32 {
		s.primalFeasible = false
		return in.addRows(lower, upper, lineStarts(entries), entries)
	})
}

func (s *session) AddCols(cost, lower, upper []float64, entries *model.Sparse) {
	s.mirror(s.edited.AddCols(cost, lower, upper, entries), len(cost), func(in *instance) int32 {
		return in.addCols(cost, lower, upper, entries)
	})
}

func (s *session) DeleteRows(rows []int32) {
	s.mirror(s.edited.DeleteRows(rows), len(rows), func(in *instance) int32 {
		return in.api.deleteRows(in.handle, int32(len(rows)), rows)
	})
}

func (s *session) DeleteCols(cols []int32) {
	s.mirror(s.edited.DeleteCols(cols), len(cols), func(in *instance) int32 {
		return in.api.deleteCols(in.handle, int32(len(cols)), cols)
	})
}

func (s *session) Close() {
	if s.lp != nil {
		s.lp.close()
	}
	s.lp, s.primalFeasible, s.hasBasis = nil, false, false
}

func (s *session) Solve(ctx context.Context, options solver.Options) (solver.Result, error) {
	if err := s.edited.Err(); err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	if options.Relax || !s.edited.Outline().HasIntegers() {
		result, err := s.solveLP(ctx, options.Progress)
		if !errors.Is(err, solver.ErrNumerical) {
			if result.Values != nil && options.Improved != nil {
				options.Improved(append([]float64(nil), result.Values...))
			}
			return result, err
		}
		s.Close()
	}
	return s.solver.Solve(ctx, s.edited.Snapshot(), options)
}

// solveLP fails with [solver.ErrNumerical] when the LP needs a vetted solve from scratch.
func (s *session) solveLP(ctx context.Context, progress func(objective, bound float64)) (solver.Result, error) {
	m := s.edited.Outline()
	if result, ok := certify.Trivial(m); ok {
		return result, nil
	}
	if ctx.Err() != nil {
		return solver.NoSolution(solver.Unknown), nil
	}
	if s.lp == nil {
		if loaded, err := s.loadLP(ctx); !loaded {
			s.Close()
			return solver.NoSolution(solver.Unknown), err
		}
	}
	presolved := !s.hasBasis
	result, err := s.runLP(ctx, progress)
	if err != nil {
		s.solver.api.clearSolver(s.lp.handle)
		presolved = true
		result, err = s.runLP(ctx, progress)
	}
	// Presolve, which runs only when there is no basis, can take unbounded for infeasible.
	if result.Status == certify.NoOptimum || result.Status == solver.Infeasible && presolved && !certify.CostIsBounded(m) {
		return result, solver.ErrNumerical
	}
	if result.Values != nil {
		result.Objective = m.Objective(result.Values)
	}
	if result.Status == solver.Optimal {
		result.Bound = result.Objective
	}
	return result, err
}

func (s *session) loadLP(ctx context.Context) (bool, error) {
	m := s.edited.Snapshot()
	s.lp = newInstance(s.solver.api, numerics.Sense(m))
	if err := s.solver.configure(s.lp); err != nil {
		return false, err
	}
	return s.lp.load(ctx, m, false)
}

func (s *session) runLP(ctx context.Context, progress func(objective, bound float64)) (solver.Result, error) {
	if !s.solver.sets("simplex_strategy") {
		strategy := dualSimplex
		if s.primalFeasible {
			strategy = primalSimplex
		}
		s.lp.set("simplex_strategy", strategy)
	}
	result, err := s.lp.solve(ctx, s.edited.Outline(), false, solver.Options{Progress: progress})
	s.primalFeasible = result.Status == solver.Optimal
	s.hasBasis = s.hasBasis || s.primalFeasible
	if s.lp.abandoned {
		s.Close()
	}
	return result, err
}
