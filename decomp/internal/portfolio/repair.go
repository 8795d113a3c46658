package portfolio

import (
	"context"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/heuristic/repair"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

// roughGap is all that a heuristic asks of the MIP solver.
const roughGap = 1e-3

// runRepairs is the task that runs the model's own repair stages: on each new
// relaxed point, and otherwise on the best solution, which they may polish.
func (r *run) runRepairs(ctx context.Context, task *share.Task, _ int) error {
	if !r.awaitTurn(ctx) {
		return nil
	}
	if r.native {
		work.Sleep(ctx, headStart/2)
	}
	var (
		lastGuide     *guide
		lastObjective float64
	)
	for limit := time.Second; ctx.Err() == nil; {
		g := r.board.latest.Load()
		point, objective := r.best()
		switch {
		case g != lastGuide && g.relaxed != nil:
			lastGuide, point = g, g.problem.Assemble(g.relaxed)
		case point != nil && objective != lastObjective:
			lastObjective = objective
		default:
			work.Sleep(ctx, 100*time.Millisecond)
			continue
		}
		err := r.withMIPTurn(ctx, task, func() error {
			brief, stop := work.WithTimeout(ctx, limit)
			defer stop()
			repaired, err := repair.Run(brief, r.model, r.Picker.General, solver.Options{Gap: roughGap}, point)
			if repaired == nil && brief.Err() != nil {
				limit *= 2
			}
			r.offer(task, repaired)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
