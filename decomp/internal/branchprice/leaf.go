package branchprice

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/internal/bounds"
)

// settleLeaf solves a node that has no column left to branch on.
func (s *Search) settleLeaf(ctx context.Context, m *bundle.Dual) (err error) {
	var bound float64
	if s.mixed {
		bound, err = s.SolveBox(ctx, s.roundedBox())
	} else {
		// With every linking column held, the blocks are independent.
		m.Restrict(s.domain.holds)
		m.StartAt(nil)
		bound, err = m.Evaluate(ctx, bundle.Exact)
		s.offerRelaxed(m)
	}
	if bound < s.threshold() {
		s.proven = min(s.proven, bound)
	}
	return err
}

// completeAverage looks for the best solution that shares the averaged point's binaries.
func (s *Search) completeAverage(ctx context.Context) error {
	box := s.roundedBox()
	if slices.Equal(box.Lower, s.completed) {
		return nil
	}
	s.completed = box.Lower
	_, err := s.SolveBox(ctx, box)
	return err
}

// roundedBox fixes each binary at its hold, or else near the averaged point.
func (s *Search) roundedBox() bounds.Box {
	box := s.problem.ModelBox()
	for j, origin := range s.problem.Origin {
		switch {
		case s.domain.open(int32(j)):
			box.Fix(origin, math.Round(s.average[j]))
		case s.domain.holds[j] == bundle.AtZero:
			box.Fix(origin, 0)
		case s.domain.holds[j] == bundle.AtOne:
			box.Fix(origin, 1)
		}
	}
	return box
}
