package stochastic

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"

	"github.com/vprpc/vprpc/codegen/smps"
	"github.com/vprpc/vprpc/decomp/internal/nested"
)

// Policy says how to decide each stage of a program whose tree is too large to list.
// One goroutine uses it at a time.
type Policy struct {
	// Bound is proven: no policy has a better expected cost. It is NaN if none is known.
	Bound float64
	// Infeasible says that the program is proven so.
	Infeasible bool
	// FirstStage has a value for each column of the form's model, or is nil.
	FirstStage []float64
	// Iterations counts the passes along random paths.
	Iterations int

	cuts    *nested.Policy
	options Options
}

// NewPolicy returns one that knows nothing yet, for a form that is [smps.Form.Unlisted]. Close it afterwards.
func NewPolicy(form *smps.Form, options Options) (*Policy, error) {
	if form == nil || !form.Unlisted || options.Solver == nil {
		return nil, errors.New("a policy needs a program whose scenarios are unlisted, and a solver")
	}
	if options.Threads <= 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	cuts := nested.NewPolicy(form, nested.Options{Solver: options.Solver, Threads: options.Threads, Seed: options.Seed})
	return &Policy{Bound: math.NaN(), cuts: cuts, options: options}, nil
}

// Train improves the policy by stochastic dual dynamic programming, and calls progress, unless that is nil, after
// each iteration. It ends with ctx, or when the bound has stopped moving by more than the gap, which proves nothing of the policy.
func (p *Policy) Train(ctx context.Context, progress func()) error {
	return p.cuts.Train(ctx, p.options.Gap, func() {
		p.Bound, p.Infeasible, p.FirstStage, p.Iterations = p.cuts.Bound(), p.cuts.Infeasible(), p.cuts.FirstStage(), p.cuts.Passes
		if math.IsInf(p.Bound, 0) {
			p.Bound = math.NaN()
		}
		if progress != nil {
			progress()
		}
	})
}

// Estimate follows the policy through fresh scenarios. When ctx ends it goes by those so far.
func (p *Policy) Estimate(ctx context.Context) (*Estimate, error) {
	const batches, largestBatch = 40, 20
	fresh := cmp.Or(p.options.Fresh, DefaultFresh)
	if p.FirstStage == nil || fresh < 0 || fresh > MostFresh {
		return nil, fmt.Errorf("an estimate needs a first stage, and from 1 to %d fresh scenarios", MostFresh)
	}
	e, size := &Estimate{stage: "later stage"}, min(max(fresh/batches, 1), largestBatch)
	var means []float64
	for e.Scenarios+size <= fresh {
		mean, infeasible, err := p.cuts.Simulate(ctx, size)
		if ctx.Err() != nil {
			break
		} else if err != nil {
			return nil, err
		}
		e.Scenarios, e.Infeasible, e.Mean, means = e.Scenarios+size, e.Infeasible+infeasible, e.Mean+mean, append(means, mean)
	}
	if e.Mean /= float64(len(means)); e.Infeasible > 0 {
		means = nil
	}
	e.surround(means)
	return e, nil
}

// Close frees what the solver holds.
func (p *Policy) Close() { p.cuts.Close() }
