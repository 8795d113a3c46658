package benders

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// dive looks for a first solution where rounding has found none, as under equations
// of the master's own. The second try puts dear columns first, since what is built
// decides what can be assigned.
func (r *run) dive(ctx context.Context) error {
	defer func() { r.dived = true }()
	if r.how.NoRounding || len(r.problem.integers) == 0 {
		return nil
	}
	if err := r.diveBy(ctx, make([]float64, r.master.width)); err != nil {
		return err
	}
	return r.diveBy(ctx, r.problem.masterModel.Cost)
}

// diveBy rounds up one column after another, and steps back where that leaves no solution.
func (r *run) diveBy(ctx context.Context, weights []float64) error {
	const mostSetbacks = 50
	defer r.master.restrict(r.problem.masterBox())
	at, untried := &node{}, []*node(nil)
	for setbacks := 0; setbacks < mostSetbacks && at.depth <= r.problem.deepest() && math.IsInf(r.account.Objective(), 1); {
		r.master.restrict(at.box(r.problem.masterBox()))
		e, err := r.relaxMaster(ctx)
		switch {
		case err != nil || e.x == nil && len(untried) == 0:
			return err
		case e.x == nil:
			at, untried = untried[len(untried)-1], untried[:len(untried)-1]
			setbacks++
		case r.problem.integral(e.x):
			x := r.problem.rounded(e.x)
			found, err := r.evaluate(ctx, x)
			if err == nil && found.feasible() && r.problem.integerParts() {
				_, err = r.solveAt(ctx, x, found, false)
			}
			if err != nil || found.feasible() || r.master.addBroken(found.cuts, e) == 0 {
				return err
			}
			setbacks++
		default:
			k := r.problem.nearestAbove(e.x, weights)
			sides := at.split(k, math.Floor(e.x[k]))
			at, untried = sides[1], append(untried, sides[0])
		}
	}
	return nil
}

// nearestAbove returns the fractional column of x that has come farthest towards the next whole number, by weight.
func (p *problem) nearestAbove(x, weights []float64) (col int32) {
	most := 0.0
	for _, k := range p.integers {
		part := x[k] - math.Floor(x[k])
		if score := part * part * (1 + math.Abs(weights[k])); fraction(x[k]) > tolerance.Fractional && score > most {
			col, most = k, score
		}
	}
	return col
}
