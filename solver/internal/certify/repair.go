package certify

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

const maxSplits = 50

// mend offers the best point whose integer columns are those of values, rounded.
func (s *search) mend(ctx context.Context, values []float64) {
	if ctx.Err() != nil {
		return
	}
	fixed := numerics.WithIntegersFixed(s.m, values)
	if claim, err := s.Backend(ctx, fixed, Request{}); err == nil && claim.Values != nil {
		s.offer(claim.Values)
	}
}

// polish replaces a MIP solution that leans on the feasibility tolerance, and so
// costs 54.999999, by the vertex beside it that costs 55. So too one on a made-up M.
func (s *search) polish(ctx context.Context) {
	if !s.integer || s.best.Values == nil || ctx.Err() != nil || !numerics.NeedsPolish(s.m, s.best.Values) {
		return
	}
	claim, err := s.Backend(ctx, numerics.WithIntegersFixed(s.m, s.best.Values), Request{})
	if err != nil || claim.Status != solver.Optimal || claim.Values == nil {
		return
	}
	point := numerics.Cleaned(s.m, claim.Values)
	if objective := s.m.Objective(point); s.sign()*(objective-s.best.Objective) <= s.slack()/2+numerics.LogicSlack(s.m) && s.feasible(point) {
		s.best.Values, s.best.Objective = point, objective
	}
}

// split branches on an integer column that hides a big-M violation within the
// solver's tolerance: at, below and above its value. It reports whether that
// has settled the model.
func (s *search) split(ctx context.Context) (solver.Result, bool) {
	j := s.suspect()
	if j < 0 || *s.splits == 0 {
		return solver.Result{}, false
	}
	*s.splits--
	at, weakest := s.spoiled[j], math.Inf(1)
	for part := range partsAround(s.m, j, at) {
		options := s.request(false).Options
		options.Progress = nil
		result, err := s.solve(ctx, part, options)
		s.best.Nodes += result.Nodes
		if err != nil {
			weakest = math.NaN()
		} else if result.Status != solver.Infeasible {
			weakest = min(weakest, s.sign()*result.Bound)
		}
	}
	if math.IsInf(weakest, 1) && s.best.Values == nil {
		return solver.NoSolution(solver.Infeasible), true
	}
	s.tighten(s.sign() * weakest)
	result := s.result()
	return result, result.Status == solver.Optimal
}

// partsAround yields m with an integer column at, below and above a value, where its bounds allow.
func partsAround(m *model.Model, j int, at float64) iter.Seq[*model.Model] {
	return func(yield func(*model.Model) bool) {
		for _, side := range [][2]float64{{at, at}, {m.ColLower[j], at - 1}, {at + 1, m.ColUpper[j]}} {
			if side[0] > side[1] {
				continue
			}
			part := *m
			part.ColLower, part.ColUpper = slices.Clone(m.ColLower), slices.Clone(m.ColUpper)
			part.ColLower[j], part.ColUpper[j] = side[0], side[1]
			if !yield(&part) {
				return
			}
		}
	}
}

// suspect returns the unfixed integer column with the largest coefficient in a
// row that the spoiled point breaks, or -1.
func (s *search) suspect() int {
	if s.spoiled == nil {
		return -1
	}
	suspect, largest := -1, 0.0
	for _, violation := range s.m.Violations(s.spoiled) {
		if violation.Kind != model.RowViolation {
			return -1
		}
		cols, coefs := s.m.Matrix.Line(violation.Index)
		for k, j := range cols {
			if s.m.Integer[j] && s.m.ColLower[j] < s.m.ColUpper[j] && math.Abs(coefs[k]) > largest {
				suspect, largest = int(j), math.Abs(coefs[k])
			}
		}
	}
	return suspect
}

// withoutOptimum settles a claim that there is no optimum. Presolvers confuse
// its two causes, so unless the objective is plainly bounded it looks for any
// solution at all.
func (s *search) withoutOptimum(ctx context.Context, claim solver.Status, careful bool) (solver.Result, error) {
	bounded := CostIsBounded(s.m)
	if s.best.Values == nil && (!bounded || claim == solver.Unbounded) {
		options := solver.Options{Threads: s.options.Threads, NodeLimit: s.options.NodeLimit}
		if !hasCosts(s.m) {
			return s.result(), s.trouble("it calls a model with no costs unbounded")
		}
		found, err := s.solve(ctx, withoutCosts(s.m), options)
		if err != nil || found.Values == nil {
			return solver.NoSolution(found.Status), err
		}
		s.offer(found.Values)
	}
	if s.best.Values == nil {
		result := solver.NoSolution(solver.Infeasible)
		result.Nodes = s.best.Nodes
		return result, nil
	}
	if !bounded {
		// With rational data, a feasible model is unbounded exactly when its relaxation has an improving ray.
		ray, err := s.Backend(ctx, recessionCone(s.m), Request{Careful: careful})
		if err != nil || ctx.Err() != nil && ray.Status != solver.Optimal {
			return s.result(), err
		}
		if ray.Status == solver.Optimal && ray.Values != nil && improvesWithoutEnd(s.m, ray.Values) {
			return solver.NoSolution(solver.Unbounded), nil
		}
		if err := hugeBound(s.m, true); err != nil && claim != solver.Infeasible {
			return s.result(), err
		}
	}
	return s.result(), s.trouble("it calls the model %s, which is not so", claim)
}
