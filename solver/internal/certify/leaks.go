package certify

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// leakSearch solves a model that the rows alone leave with a large M. The back end
// is believed only on variants that have none.
type leakSearch struct {
	*search
	c *numerics.Conditioned
	// until is when branching gives up.
	until     time.Time
	unbounded bool
	err       error
}

// settleLeaks first finds solutions with every M cut down, since their cost may
// bound what the rows do not. It branches on the leaks that remain after that.
func settleLeaks(ctx context.Context, s *search, c *numerics.Conditioned) (solver.Result, error) {
	const leastBranching, branchingFactor = 10 * time.Second, 10
	p, began := &leakSearch{search: s, c: c}, work.Now(ctx)
	if s.best.Values == nil {
		p.solveRestricted(ctx, s.m, c.Leaks, true)
	}
	m, leaks := c.Tighten(s.m, p.cutoff())
	if len(p.untrusted(leaks)) > 0 {
		p.solveRestricted(ctx, m, leaks, false)
		m, leaks = c.Tighten(m, p.cutoff())
	}
	if p.until = work.Now(ctx); s.options.NodeLimit == 0 {
		p.until = p.until.Add(max(leastBranching, branchingFactor*work.Since(ctx, began)))
	}
	bound := p.explore(ctx, m, true)
	switch {
	case p.unbounded:
		return solver.NoSolution(solver.Unbounded), nil
	case math.IsInf(bound, 1):
		return solver.NoSolution(solver.Infeasible), nil
	}
	if s.m.Open != nil {
		s.polish(ctx)
	}
	s.tighten(s.sign() * bound)
	result := s.result()
	if doubted := len(p.untrusted(leaks)) > 0 || len(leaks) > 0 && ctx.Err() == nil && s.options.NodeLimit == 0; doubted && result.Status != solver.Optimal {
		result.Warnings = append(result.Warnings, c.Doubt(leaks))
		if errors.Is(p.err, solver.ErrNumerical) {
			p.err = nil
		}
	}
	if result.Status == solver.Optimal {
		result.Warnings, p.err = nil, nil
	}
	return result, p.err
}

// cutoff returns the minimised cost of the best solution, or +Inf.
func (p *leakSearch) cutoff() float64 {
	if p.best.Values == nil {
		return math.Inf(1)
	}
	return p.sign() * p.best.Objective
}

func (p *leakSearch) untrusted(leaks []numerics.Leak) []numerics.Leak {
	if p.Precise {
		return numerics.Above(leaks, numerics.PreciseRatio)
	}
	return leaks
}

// variantOptions returns options for a solve whose bound is not the model's.
func (p *leakSearch) variantOptions() solver.Options {
	options := p.request(false).Options
	if report := options.Progress; report != nil {
		options.Progress = func(objective, _ float64) { report(objective, p.best.Bound) }
	}
	return options
}

// solveRestricted looks for a first solution, or else for the best, with every M cut down.
func (p *leakSearch) solveRestricted(ctx context.Context, m *model.Model, leaks []numerics.Leak, first bool) {
	const firstNodes = 500
	ctx, stop := work.Share(ctx, 0.7)
	defer stop()
	options := p.variantOptions()
	if first {
		options.NodeLimit = firstNodes
		options.Improved = func(values []float64) {
			if p.offer(values) {
				stop()
			}
		}
	}
	careful := p.setting
	careful.precise = true
	// A failure here costs only a solution. One that lasts shows in the search that follows.
	if result, _ := careful.solve(ctx, numerics.Restrict(m, leaks), options); result.Values != nil {
		p.offer(result.Values)
	}
}

// explore returns a bound on the minimised cost in a part of the model, or in the
// whole, of which no more than the cutoff counts.
func (p *leakSearch) explore(ctx context.Context, part *model.Model, whole bool) float64 {
	m, leaks := p.c.Tighten(part, p.cutoff())
	untrusted := p.untrusted(leaks)
	inner, options := p.setting, p.variantOptions()
	if inner.precise = len(leaks) > len(untrusted); whole {
		options = p.request(false).Options
	}
	asked := m
	if len(untrusted) > 0 {
		asked, inner.accepts = numerics.Relax(m, untrusted), nil
	}
	result, err := inner.solve(ctx, asked, options)
	if p.best.Nodes += result.Nodes; result.Values != nil {
		p.offer(result.Values)
		p.adopt(result)
	}
	bound := p.sign() * result.Bound
	switch {
	case err != nil:
		p.err = err
		return math.Inf(-1)
	case result.Status == solver.Infeasible:
		return p.cutoff()
	case math.IsNaN(bound):
		bound = math.Inf(-1)
	}
	if len(untrusted) == 0 {
		p.unbounded = p.unbounded || result.Status == solver.Unbounded
		return min(bound, p.cutoff())
	}
	if whole {
		p.tighten(result.Bound)
	}
	if bound >= p.cutoff()-p.options.Gap*math.Abs(p.cutoff())-p.slack() || ctx.Err() != nil || work.Now(ctx).After(p.until) {
		return min(bound, p.cutoff())
	}
	weakest := math.Inf(1)
	j, at := leakingColumn(m, untrusted, result.Values)
	for part := range partsAround(m, j, at) {
		if !p.unbounded {
			weakest = min(weakest, p.explore(ctx, part, false))
		}
	}
	return min(max(bound, weakest), p.cutoff())
}

// adopt takes a variant's final solution in place of one that is better only by leaning on a tolerance.
func (p *leakSearch) adopt(result solver.Result) {
	slack := p.slack()
	if p.best.Values != nil && numerics.Leans(p.m, p.best.Values) {
		slack += numerics.LogicSlack(p.m)
	}
	if math.Abs(result.Objective-p.best.Objective) <= slack && p.feasible(result.Values) {
		p.best.Values, p.best.Objective = result.Values, result.Objective
	}
}

// leakingColumn returns the integer column of the leaking row that a point breaks
// most, and its value. Without a point it takes the worst leak.
func leakingColumn(m *model.Model, leaks []numerics.Leak, point []float64) (int, float64) {
	if point == nil {
		j := leaks[0].Column
		return j, min(max(0, m.ColLower[j]), m.ColUpper[j])
	}
	j := slices.MaxFunc(leaks, func(a, b numerics.Leak) int { return cmp.Compare(a.Excess(m, point), b.Excess(m, point)) }).Column
	return j, point[j]
}
