package benders

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/simplex"
	"github.com/vprpc/vprpc/solver"
)

// region is a box around the best point so far, to which the master is held.
type region struct {
	centre       []float64
	cost, radius float64
	// setbacks counts the steps since the last change that made things worse.
	setbacks int
}

// descend is the first phase for a continuous master: the trust region method of
// Linderoth and Wright. It returns the best point, or nil.
func (r *run) descend(ctx context.Context) ([]float64, error) {
	const mostStalls, boundEvery, mostIdle = 50, 8, 10
	whole := r.problem.masterBox()
	defer func() { r.master.restrict(whole) }()
	trust, err := r.firstRegion(ctx)
	if err != nil {
		return nil, err
	}
	var pace regrouper
	for round, stalls := 0, 0; stalls < mostStalls; round++ {
		r.master.restrict(trust.within(whole))
		e, err := r.relaxMaster(ctx)
		if err != nil {
			return nil, err
		}
		// Only the master outside the region gives a bound.
		if promising := e.bound < r.cutoff(); trust.presses(e.x) && (!promising || round%boundEvery == 0) || e.x == nil {
			r.master.restrict(whole)
			free, err := r.relaxMaster(ctx)
			if err != nil {
				return nil, err
			}
			if r.raiseBound(free.bound); free.bound >= r.cutoff() || e.x == nil {
				break
			}
			if !promising {
				trust.radius *= 2
				stalls++
				continue
			}
		} else if !trust.presses(e.x) {
			if r.raiseBound(e.widened(trust.within(whole), whole)); !promising {
				break
			}
		}
		r.master.age(e)
		// Such a master is degenerate, and would go back to where those cuts forbid.
		r.master.refresh(e)
		found, err := r.evaluate(ctx, e.x)
		if err != nil {
			return nil, err
		}
		if stalls++; trust.update(e, found.cost) {
			stalls = 0
			r.master.retireAfter(mostIdle)
		}
		if !r.regroup(&pace, found, e.x) && r.master.addBroken(found.cuts, e) == 0 && !trust.presses(e.x) && stalls > 0 {
			break
		}
	}
	return trust.centre, nil
}

// firstRegion makes the first cuts, and returns a region with or without a centre.
func (r *run) firstRegion(ctx context.Context) (trust region, err error) {
	x, err := r.sampledOptimum(ctx)
	if err == nil && x != nil {
		var found evaluation
		found, err = r.evaluate(ctx, x)
		if r.master.add(found.cuts); err == nil && trust.update(estimate{x: x}, found.cost) {
			return trust, nil
		}
	}
	if err == nil {
		_, err = r.findCore(ctx)
	}
	return trust, err
}

// sampledOptimum solves the model with a few of its many parts standing for all,
// and returns the master's point or nil. Where the parts are scenarios, that is
// far nearer to the optimum than anything that the first cuts suggest.
func (r *run) sampledOptimum(ctx context.Context) ([]float64, error) {
	const mostRows, share = 3000, 8
	p, count := r.problem, 0
	cols, rows := slices.Clone(p.master().Cols), slices.Clone(p.master().Rows)
	for ; count < len(p.Parts)/share && len(rows) < mostRows; count++ {
		// Steps of the golden ratio spread the sample, and fall in with no period of the parts.
		at := int(math.Mod(float64(count)*math.Phi, 1) * float64(len(p.Parts)))
		cols, rows = append(cols, p.Parts[at].Cols...), append(rows, p.Parts[at].Rows...)
	}
	if count < 2 {
		return nil, nil
	}
	defer r.account.Spend("master", time.Now())
	sample, whole := p.Submodel(cols, rows), p.masterBox()
	for k := range whole.lower {
		sample.Cost[k] *= float64(count) / float64(len(p.Parts))
	}
	lp := simplex.Back(simplex.Of(sample), r.how.Solver, r.how.general)
	defer lp.Close()
	result, err := lp.Solve(ctx, solver.Options{})
	if err != nil || result.Status != solver.Optimal {
		return nil, err
	}
	x := result.Values[:len(whole.lower)]
	for k, value := range x {
		x[k] = min(max(value, whole.lower[k]), whole.upper[k])
	}
	return x, nil
}

func (g *region) within(whole box) box {
	b := whole.clone()
	for k, value := range g.centre {
		b.lower[k], b.upper[k] = max(b.lower[k], value-g.radius), min(b.upper[k], value+g.radius)
	}
	return b
}

// presses reports whether x lies on the region's edge.
func (g *region) presses(x []float64) bool {
	for k, value := range g.centre {
		if x != nil && math.Abs(x[k]-value) >= 0.999*g.radius {
			return true
		}
	}
	return false
}

// update takes in the true cost of an estimate, and reports whether that is the new centre.
func (g *region) update(e estimate, cost float64) bool {
	const leastFirstRadius, leastRadius, leastGain = 1e-4, 1e-6, 1e-4
	if math.IsInf(cost, 1) {
		return false
	}
	if g.centre == nil {
		g.centre, g.cost = e.x, cost
		for _, value := range e.x {
			g.radius = max(g.radius, math.Abs(value)/50)
		}
		if g.radius < leastFirstRadius {
			g.radius = 1
		}
		return true
	}
	// The ratio is 1 where the cuts were exact, and negative where the cost rose.
	ratio := (g.cost - cost) / (g.cost - e.bound)
	switch {
	case ratio > leastGain:
		if ratio > 0.5 && g.presses(e.x) {
			g.radius *= 2
		}
		g.centre, g.cost, g.setbacks = e.x, cost, 0
		return true
	case ratio < 0:
		if g.setbacks++; ratio < -3 || ratio < -1 && g.setbacks >= 3 {
			g.radius, g.setbacks = max(g.radius/min(-ratio, 4), leastRadius), 0
		}
	}
	return false
}
