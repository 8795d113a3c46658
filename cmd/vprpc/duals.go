package main

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// settleDuals gives a solution a dual for every row: NaN where none can be had before ctx ends.
// In a MIP a dualized row has its multiplier, and any other its dual with the integers fixed.
func (s *search) settleDuals(ctx context.Context, result *outcome) (err error) {
	if result.values == nil || result.duals != nil {
		return nil
	}
	m := s.instance.Model
	isLP := s.relax || !m.HasIntegers()
	var found solver.Result
	switch {
	case isLP && result.Status != solver.Optimal:
		// Only an optimal solution has duals.
	case isLP:
		found, err = s.solveLP(ctx, m)
	case slices.Contains(m.Integer, false):
		found, err = s.solveLP(ctx, numerics.WithIntegersFixed(m, result.values))
	default:
		found.Duals = make([]float64, m.NumRows())
	}
	if result.duals = found.Duals; found.Duals == nil {
		result.duals = slices.Repeat([]float64{math.NaN()}, m.NumRows())
	} else if isLP && result.multipliers != nil {
		// Any optimal duals of an LP go with any optimal solution, and are optimal multipliers.
		result.multipliers = found.Duals
	}
	if result.multipliers != nil {
		for i, dualized := range s.annotated.Dualized {
			if dualized {
				result.duals[i] = result.multipliers[i]
			}
		}
	}
	return err
}

func (s *search) solveLP(ctx context.Context, m *model.Model) (solver.Result, error) {
	first := *m
	first.Objectives = nil
	return vprpc.Solve(ctx, s.solver, &first, solver.Options{Relax: true, Threads: s.flags.options.Threads})
}
