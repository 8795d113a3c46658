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

	cuts *nested.Policy
}

// Train finds a policy for a form that is [smps.Form.Unlisted], by stochastic dual dynamic
// programming. It ends with ctx, or when the bound has stopped moving by more than the gap, which proves
// nothing of the policy. progress may be nil. Close the policy afterwards, even one beside an error.
func Train(ctx context.Context, form *smps.Form, options Options, progress func(*Policy)) (*Policy, error) {
	p := &Policy{Bound: math.NaN()}
	if form == nil || !form.Unlisted || options.Solver == nil {
		return p, errors.New("a policy needs a program whose scenarios are unlisted, and a solver")
	}
	if options.Threads <= 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	p.cuts = nested.NewPolicy(form, nested.Options{Solver: options.Solver, Threads: options.Threads, Seed: options.Seed})
	return p, p.cuts.Train(ctx, options.Gap, func() {
		p.Bound, p.Infeasible, p.FirstStage, p.Iterations = p.cuts.Bound(), p.cuts.Infeasible(), p.cuts.FirstStage(), p.cuts.Passes
		if math.IsInf(p.Bound, 0) {
			p.Bound = math.NaN()
		}
		if progress != nil {
			progress(p)
		}
	})
}

// Estimate follows the policy through so many fresh scenarios, or for 0 [DefaultFresh]. When ctx ends it goes by those so far.
func (p *Policy) Estimate(ctx context.Context, fresh int) (*Estimate, error) {
	const batches, largestBatch = 40, 20
	if p.FirstStage == nil || fresh < 0 || fresh > MostFresh {
		return nil, fmt.Errorf("an estimate needs a first stage, and from 1 to %d fresh scenarios", MostFresh)
	}
	fresh = cmp.Or(fresh, DefaultFresh)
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
func (p *Policy) Close() {
	if p.cuts != nil {
		p.cuts.Close()
	}
}
