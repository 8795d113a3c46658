package portfolio

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/heuristic/sweep"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// sweeper runs ever longer penalty searches, each from the latest guide.
type sweeper struct {
	*run
	task   *share.Task
	random *rand.Rand
	sweeps int
}

// sweepBlocks is a task that solves the blocks one after another.
func (r *run) sweepBlocks(ctx context.Context, task *share.Task, copy int) error {
	if !r.board.await(ctx) {
		return nil
	}
	s := &sweeper{run: r, task: task, random: rand.New(rand.NewPCG(uint64(r.Seed), uint64(copy))), sweeps: 4}
	s.task.Start()
	defer s.task.Stop()
	for ctx.Err() == nil {
		if err := s.searchProblem(ctx, r.board.latest.Load().problem); err != nil {
			return err
		}
	}
	return nil
}

// searchProblem searches until the guide moves on to a narrower problem.
func (s *sweeper) searchProblem(ctx context.Context, problem *reduced.Problem) error {
	const mostSweeps = 1 << 16
	pricers := reduced.NewPricersUnless(ctx, problem, s.Picker, pausing(s.task.Pause))
	if pricers == nil {
		return nil
	}
	defer pricers.Close()
	search := sweep.New(problem, pricers, s.random, s.task.Pause)
	for g := s.board.latest.Load(); g.problem == problem && ctx.Err() == nil; g = s.board.latest.Load() {
		started := work.Now(ctx)
		solutions, err := search.Run(ctx, g.draw(s.random.Float64), g.dual.Multipliers(), s.sweeps)
		if err != nil {
			return err
		}
		if solutions != nil {
			s.offer(s.task, problem.Assemble(solutions))
		}
		if last := search.Last(); last != nil {
			s.completeByLP(ctx, s.task, problem.Assemble(last))
		}
		growth := 2
		// One long run beats two short ones, so the last takes all the time left.
		if left, limited := work.Left(ctx); limited && left < 8*work.Since(ctx, started) {
			growth = 8
		}
		s.sweeps = min(growth*s.sweeps, mostSweeps)
		s.task.Pause()
	}
	return nil
}

// completeByLP finds the best values of the continuous columns for the integer ones of a point.
// A failure of the solver is left to show on the reduced problem.
func (r *run) completeByLP(ctx context.Context, task *share.Task, point []float64) {
	box := r.whole.ModelBox()
	for j, integer := range r.model.Integer {
		if integer {
			box.Fix(int32(j), point[j])
		}
	}
	if box.Propagate(r.model) {
		_, _ = r.solveBriefly(ctx, task, box, time.Second+r.sizeTime())
	}
}
