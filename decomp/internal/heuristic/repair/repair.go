// Package repair runs a model's repair stages on a relaxed point.
package repair

import (
	"context"
	"fmt"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/presolve"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Run passes a copy of point through m's stages, solving each with s, and
// returns it unchecked; nil if a stage has no solution. If ctx has a deadline,
// each stage gets an even share of the time that is left.
func Run(ctx context.Context, m *model.Model, s solver.Solver, options solver.Options, point []float64) ([]float64, error) {
	ctx, point = presolve.ForRepair(ctx), slices.Clone(point)
	for done, stage := range m.Repairs {
		solved, err := runStage(ctx, stage, len(m.Repairs)-done, s, options, point)
		if err != nil && ctx.Err() == nil {
			return nil, err
		}
		if !solved {
			return nil, nil
		}
	}
	return point, nil
}

func runStage(ctx context.Context, stage model.Stage, stagesLeft int, s solver.Solver, options solver.Options, point []float64) (bool, error) {
	built, apply, err := stage.Build(ctx, point)
	if err != nil {
		return false, err
	}
	ctx, cancel := work.Share(ctx, 1/float64(stagesLeft))
	defer cancel()
	result, err := s.Solve(ctx, built, options)
	if err != nil {
		return false, fmt.Errorf("repair stage %s: %w", stage.Name(), err)
	}
	if result.Status != solver.Optimal && result.Status != solver.Feasible {
		return false, nil
	}
	err = apply(result.Values, point)
	return err == nil, err
}
