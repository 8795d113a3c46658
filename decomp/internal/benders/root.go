package benders

import (
	"context"
	"math"
	"slices"
)

// cutRoot is the first phase: it cuts the relaxed master until its bound stops
// rising, and returns a point at which the subproblem is feasible, or nil.
//
// Cuts taken at the master's own solution zigzag. They are taken instead
// between that solution and a core point that trails it: the in-out method of
// Ben-Ameur and Neto.
func (r *run) cutRoot(ctx context.Context) (core []float64, err error) {
	const (
		firstStep = 0.3
		patience  = 5
		stalled   = 1e-5
	)
	if core, err = r.findCore(ctx); err != nil {
		return nil, err
	}
	step, best, stalls := firstStep, math.Inf(-1), 0
	for rounds := 0; stalls < 2*patience; rounds++ {
		e, err := r.relaxMaster(ctx)
		if err != nil {
			return nil, err
		}
		if r.raiseBound(e.bound); e.x == nil {
			break
		}
		r.master.age(e)
		if stalls++; e.bound > best {
			if e.bound-best > stalled*math.Abs(e.bound) {
				stalls = 0
			}
			best = e.bound
			if stalls == 0 && len(r.master.cuts) > r.master.crowded() {
				r.master.retire()
			}
		}
		if stalls >= patience {
			step = 1
		}
		// A large model may never leave this phase, and should have a solution by then.
		if err := r.round(ctx, e.x, 2+rounds/5); err != nil {
			return nil, err
		}
		at := between(core, e.x, step)
		found, err := r.evaluate(ctx, at)
		if err != nil {
			return nil, err
		}
		if found.feasible() && (step < 1 || core == nil) {
			core = at
		}
		if r.master.addBroken(found.cuts, e) == 0 {
			if step == 1 {
				break
			}
			step = min(1, 2*step)
		}
	}
	return core, nil
}

// between returns the point a fraction step of the way from core to x, or x if there is no core.
func between(core, x []float64, step float64) []float64 {
	if core == nil || step == 1 {
		return x
	}
	at := make([]float64, len(x))
	for k := range at {
		at[k] = core[k] + step*(x[k]-core[k])
	}
	return at
}

// findCore returns the first of [problem.cores] at which the subproblem is feasible, or nil. It keeps the cuts that it meets.
func (r *run) findCore(ctx context.Context) ([]float64, error) {
	for _, x := range r.problem.cores() {
		found, err := r.evaluate(ctx, x)
		if err != nil {
			return nil, err
		}
		if r.master.add(found.cuts); found.feasible() {
			return x, nil
		}
	}
	return nil, nil
}

// cores returns points inside the master's bounds: the middle, and then nearer to
// the bounds that loosen the subproblem's rows.
func (p *problem) cores() (points [][]float64) {
	bounds, pull := p.masterBox(), p.loosening()
	for _, reach := range []float64{0, 0.8, 1} {
		x := make([]float64, len(pull))
		for k := range x {
			lower, upper := bounds.lower[k], bounds.upper[k]
			if width := upper - lower; width < 1e6 {
				x[k] = lower + width*(1+reach*pull[k])/2
			} else {
				x[k] = min(max(0, lower), upper)
			}
		}
		points = append(points, x)
	}
	return slices.CompactFunc(points, slices.Equal)
}

// loosening returns, for each master column, 1 if raising it loosens more rows
// of the subproblem than it tightens, -1 if fewer, and otherwise 0.
func (p *problem) loosening() []float64 {
	votes := slices.Clone(p.votes)
	for k, vote := range votes {
		votes[k] = min(max(vote, -1), 1)
	}
	return votes
}

// cutRootWithCovers is [run.cutRoot] for a few rounds. Between them, the covers
// that the master's solution breaks are multiplied into the parts, as
// [withProductRows] does with the master's own rows.
func (r *run) cutRootWithCovers(ctx context.Context, covers *coverFinder) (core []float64, err error) {
	const mostRounds = 4
	if len(r.problem.integers) == 0 && !r.problem.integerParts() {
		return r.descend(ctx)
	}
	products := findProducts(r.problem.Model)
	for round := 0; ; round++ {
		if core, err = r.cutRoot(ctx); err != nil || len(products) == 0 || round == mostRounds {
			return core, err
		}
		e, err := r.relaxMaster(ctx)
		if err != nil || e.x == nil {
			return core, err
		}
		broken := covers.separate(e.x, nil)
		r.master.add(broken)
		tight, err := r.problem.timesCuts(products, broken)
		if err != nil || tight == nil {
			return core, err
		}
		groups := r.sub.groups
		r.closeParts()
		sub, err := newSubproblem(ctx, tight, r.how, groups)
		if err != nil {
			return nil, err
		}
		r.problem, r.sub = tight, sub
	}
}
