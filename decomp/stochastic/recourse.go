package stochastic

import (
	"context"
	"fmt"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// secondStage solves one scenario after another, each from the last one's basis while the matrix stays the same.
type secondStage struct {
	options Options
	lp      *simplex.Backed
	// held is the model of which lp is the relaxation.
	held *model.Model
}

func (s *secondStage) judge(ctx context.Context, m *model.Model) (verdict, error) {
	result, err := s.solve(ctx, m)
	if err == nil && result.Status == solver.Infeasible {
		// The decision may be a hair off, as any solution is allowed to be.
		m = loosened(m)
		result, err = s.solve(ctx, m)
	}
	switch {
	case err != nil:
		return verdict{}, fmt.Errorf("cannot solve a fresh scenario: %w", err)
	case result.Status == solver.Optimal:
		return verdict{result.Status, m.Objective(result.Values)}, nil
	case result.Status == solver.Infeasible || result.Status == solver.Unbounded:
		return verdict{status: result.Status}, nil
	case ctx.Err() == nil:
		return verdict{}, fmt.Errorf("cannot solve a fresh scenario: %s ended with the status %s", s.options.Solver.Name(), result.Status)
	}
	return verdict{}, nil
}

func loosened(m *model.Model) *model.Model {
	loose := *m
	loose.RowLower, loose.RowUpper = slices.Clone(m.RowLower), slices.Clone(m.RowUpper)
	for i := range m.NumRows() {
		loose.RowLower[i], loose.RowUpper[i] = duality.Widen(m.RowLower[i], m.RowUpper[i], tolerance.Feasibility)
	}
	return &loose
}

// solve tries the relaxation first, which takes a few pivots and often settles an integer stage too.
func (s *secondStage) solve(ctx context.Context, m *model.Model) (solver.Result, error) {
	if s.lp == nil || !sameMatrix(&s.held.Matrix, &m.Matrix) {
		s.lp.Close()
		s.lp, s.held = simplex.Back(simplex.Of(m), s.options.Solver, false), &model.Model{}
	}
	if !slices.Equal(s.held.Cost, m.Cost) {
		s.lp.SetCosts(toMinimise(m))
	}
	s.lp.Lower = append(append(s.lp.Lower[:0], m.ColLower...), m.RowLower...)
	s.lp.Upper = append(append(s.lp.Upper[:0], m.ColUpper...), m.RowUpper...)
	s.held = m
	for v, lower := range s.lp.Lower {
		if lower > s.lp.Upper[v] {
			return solver.NoSolution(solver.Infeasible), nil
		}
	}
	result, err := s.lp.Solve(ctx, solver.Options{})
	if err != nil || !m.HasIntegers() || result.Status == solver.Infeasible || result.Status == solver.Optimal && m.Feasible(result.Values) {
		return result, err
	}
	return s.options.Solver.Solve(ctx, m, solver.Options{Gap: s.options.Gap})
}

// toMinimise returns the costs with the sign, and at least the size, that the simplex method's tolerances expect.
func toMinimise(m *model.Model) []float64 {
	unit := max(slices.Max(m.Cost), -slices.Min(m.Cost))
	if unit == 0 || unit > 1 {
		unit = 1
	}
	costs := make([]float64, len(m.Cost))
	for j, cost := range m.Cost {
		costs[j] = numerics.Sense(m) * cost / unit
	}
	return costs
}

func sameMatrix(a, b *model.Sparse) bool {
	return slices.Equal(a.Value, b.Value) && slices.Equal(a.Index, b.Index) && slices.Equal(a.Start, b.Start)
}
