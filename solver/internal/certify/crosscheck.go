package certify

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// A proof gets a second look if it took no more than longestRun. That may take as long again, or leastTime.
const longestRun, leastTime = time.Second, 250 * time.Millisecond

// refutedWithoutPresolve solves a quick MIP again, briefly, and reports whether that shows
// a proof to be wrong. With its known faults worked around, HiGHS 1.15's presolve still loses the
// optimum of about one small random model in 100,000. If so, presolve stays off.
// If the proof stands, result gains any better solution.
func (s *search) refutedWithoutPresolve(ctx context.Context, result *solver.Result, took time.Duration) bool {
	if !s.CrossCheck || !s.integer || s.options.NodeLimit > 0 || took > longestRun {
		return false
	}
	if result.Status != solver.Infeasible && (result.Status != solver.Optimal || !s.optimumIsSuspect()) {
		return false
	}
	ctx, stop := work.WithTimeout(ctx, max(leastTime, took))
	defer stop()
	first := s.best
	s.best.Bound = math.NaN()
	s.unreduced = true
	second, err := s.attempt(ctx, false)
	if errors.Is(err, solver.ErrNumerical) {
		// A run that fails refutes nothing, unless it has found a solution.
		second, _ = s.attempt(ctx, true)
	}
	if second.Status == solver.Unbounded || s.best.Values != nil && (result.Values == nil || s.refutes(result.Bound)) {
		s.best.Bound = math.NaN()
		return true
	}
	s.unreduced = false
	if s.best.Bound, s.best.Nodes = first.Bound, first.Nodes; result.Values != nil {
		if again := s.result(); again.Status == solver.Optimal && s.sign()*(result.Objective-again.Objective) > s.slack() {
			*result = again
		}
	}
	return false
}

func (s *search) optimumIsSuspect() bool {
	return s.odd || hasGeneralIntegers(s.m) || !CostIsBounded(s.m) || s.UnsoundCuts && slices.Contains(s.m.Integer, false)
}

func hasGeneralIntegers(m *model.Model) bool {
	for j, integer := range m.Integer {
		if integer && m.ColUpper[j]-m.ColLower[j] > 1 {
			return true
		}
	}
	return false
}
