package decomp

import (
	"cmp"
	"context"

	"github.com/vprpc/vprpc/decomp/internal/floor"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/internal/start"
	"github.com/vprpc/vprpc/model"
)

// Early is the MIP solver at work on a whole model, while its caller looks for a split. See [Options.Early].
type Early = floor.Early

// BeginEarly gives options.Solver a thread for m at once, so that the search for a split, which may be a poor one, costs it nothing.
// It returns nil where that does not suit the model or the options. Close the result in either case.
func BeginEarly(ctx context.Context, m *model.Model, options Options) *Early {
	nonzeros := len(m.Matrix.Index)
	if options.Solver == nil || cmp.Or(options.Method, Auto) != Auto || options.threads() < 2 || options.repeats() || options.Ranks != nil ||
		len(m.Objectives) > 0 || nonzeros > floor.MostNonzeros || !memory.Fits(2*memory.PerSolverNonzero*float64(nonzeros)) || start.Check(m, options.Start) != nil {
		return nil
	}
	return floor.Begin(ctx, options.Solver, m, options.Gap, options.Start)
}
