// Package certify turns what a back end claims into a result that keeps the
// promises of package solver: solutions pass the model's own check, "optimal"
// holds for the gap asked, and infeasible is told from unbounded.
package certify

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// NoOptimum is the claim that a model is infeasible or unbounded.
const NoOptimum solver.Status = "infeasible or unbounded"

// Request is one run of a back end. Relax is never set: the model says what is
// integer. Start, if set, is feasible. Improved may be given unchecked points.
type Request struct {
	solver.Options
	// Careful asks for tight tolerances and no presolve, after a plain run failed.
	Careful bool
	// Unreduced asks for no presolve alone.
	Unreduced bool
	// Precise asks for tight tolerances alone, since the model has a large M.
	Precise bool
}

// Backend runs a solver once on a valid model that has columns and no crossed
// bounds, and whose integer columns have whole bounds. Its result is a claim:
// Objective is ignored, and Optimal with a Bound of NaN means "within the gap".
type Backend func(ctx context.Context, m *model.Model, request Request) (solver.Result, error)

// Engine is a back end with what is known of it.
type Engine struct {
	Name    string
	Backend Backend
	// Precise says that it honours [Request.Precise].
	Precise bool
	// CrossCheck says that its presolve is known to err, and that a small run costs little.
	CrossCheck bool
	// UnsoundCuts says that its cuts too are known to err, on models with continuous columns.
	UnsoundCuts bool
}

// Solve solves m with the back end called name, whose tolerances are its own.
func Solve(ctx context.Context, name string, backend Backend, m *model.Model, options solver.Options) (solver.Result, error) {
	return Engine{Name: name, Backend: backend}.Solve(ctx, m, options)
}

// Solve solves m, in the form that package numerics gives it.
func (e Engine) Solve(ctx context.Context, m *model.Model, options solver.Options) (solver.Result, error) {
	if err := m.Validate(); err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	if options.Start != nil && len(options.Start) != m.NumCols() {
		return solver.NoSolution(solver.Unknown), fmt.Errorf("the starting point has %d values for %d columns", len(options.Start), m.NumCols())
	}
	if err := hugeBound(m, false); err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	if options.Relax {
		m, options.Relax = numerics.Relaxation(m), false
	}
	c, began := numerics.Condition(m), work.Now(ctx)
	result, err := e.solveConditioned(ctx, c, options)
	if troubled(result, err, c) && c.ScalesColumns() && ctx.Err() == nil {
		// The columns' units were a guess.
		if result.Values != nil {
			options.Start = result.Values
		}
		result, err = e.solveConditioned(ctx, numerics.ConditionRows(m), options)
	}
	proven, took := result.Status == solver.Optimal || result.Status == solver.Infeasible, work.Since(ctx, began)
	if (proven && err == nil || troubled(result, err, c)) && e.CrossCheck && options.NodeLimit == 0 && took <= 2*longestRun {
		if revised, changed := e.withinTolerance(ctx, max(leastTime, took), c, options, result); changed {
			result, err = revised, nil
		}
	}
	if result.Status == solver.Infeasible && options.Start != nil && m.Feasible(options.Start) {
		result = solver.NoSolution(solver.Feasible)
		result.Values, result.Objective = slices.Clone(options.Start), m.Objective(options.Start)
		result.Warnings = []string{"no proof: the start keeps the rows only within their tolerance, and " + e.Name + " finds no point that keeps them exactly"}
	}
	return result, err
}

// troubled reports whether a solve has stopped short for its numbers, and not for a big M.
func troubled(result solver.Result, err error, c *numerics.Conditioned) bool {
	return errors.Is(err, solver.ErrNumerical) || result.Warnings != nil && c.Leaks == nil
}

func (e Engine) solveConditioned(ctx context.Context, c *numerics.Conditioned, options solver.Options) (solver.Result, error) {
	inner := options
	inner.Start = c.ToModel(options.Start)
	if options.Improved != nil {
		inner.Improved = func(values []float64) { options.Improved(c.ToOriginal(values)) }
	}
	if options.Met != nil {
		inner.Met = func(values []float64) { options.Met(c.ToOriginal(values)) }
	}
	if options.Rival != nil {
		inner.Rival = func() []float64 { return c.ToModel(options.Rival()) }
	}
	if options.Progress != nil {
		inner.Progress = func(objective, bound float64) { options.Progress(objective/c.CostFactor, bound/c.CostFactor) }
	}
	splits := maxSplits
	root := setting{Engine: e, accepts: c.Accepts, splits: &splits, odd: c.Odd}
	var result solver.Result
	var err error
	if c.Leaks == nil {
		result, err = root.solve(ctx, c.Model, inner)
	} else {
		result, err = settleLeaks(ctx, root.begin(withWholeBounds(c.Model), inner), c)
	}
	return toOriginal(c, result), err
}

func toOriginal(c *numerics.Conditioned, result solver.Result) solver.Result {
	result.Values, result.Duals = c.ToOriginal(result.Values), c.DualsToOriginal(result.Duals)
	result.Objective, result.Bound = result.Objective/c.CostFactor, result.Bound/c.CostFactor
	return result
}

// setting is what a search passes on to those that it starts.
type setting struct {
	Engine
	// accepts, if set, is a further check on solutions.
	accepts func(point []float64) bool
	// splits is how many more calls of split the whole solve may make.
	splits *int
	// precise goes into every request. lifted says that the costs have been raised once already.
	precise, lifted bool
	// odd says that the model's numbers were far from ordinary.
	odd bool
}

func (g setting) begin(m *model.Model, options solver.Options) *search {
	s := &search{setting: g, m: m, options: options, integer: m.HasIntegers(), best: solver.NoSolution(solver.Unknown)}
	if options.Start != nil {
		s.keep(options.Start)
	}
	return s
}

func (g setting) solve(ctx context.Context, m *model.Model, options solver.Options) (solver.Result, error) {
	m = withWholeBounds(m)
	if result, ok := Trivial(m); ok {
		return result, nil
	}
	return g.begin(m, options).run(ctx)
}

// search gathers the best solution and bound over the runs of one solve.
type search struct {
	setting
	m       *model.Model
	options solver.Options
	integer bool
	best    solver.Result
	// unreduced goes into every request.
	unreduced bool
	// spoiled is the last claimed optimum that broke a row once rounded.
	spoiled []float64
}

func (s *search) run(ctx context.Context) (solver.Result, error) {
	var err error
	for _, careful := range []bool{false, true} {
		if ctx.Err() != nil {
			return s.result(), nil
		}
		var result solver.Result
		began := work.Now(ctx)
		result, err = s.attempt(ctx, careful)
		if err == nil && !careful && s.refutedWithoutPresolve(ctx, &result, work.Since(ctx, began)) {
			result, err = s.attempt(ctx, false)
		}
		if !errors.Is(err, solver.ErrNumerical) {
			return result, err
		}
	}
	if result, proven := s.split(ctx); proven {
		return result, nil
	}
	if !CostIsBounded(s.m) {
		// Some solvers break down on a model that is merely unbounded.
		if result, failure := s.withoutOptimum(ctx, NoOptimum, false); failure == nil && result.Status != solver.Unknown {
			return result, nil
		}
	}
	if ctx.Err() != nil {
		return s.result(), nil
	}
	if s.best.Values != nil {
		if s.best.Warnings = []string{"no proof: " + err.Error()}; s.odd {
			// Runs that have failed on such numbers may have cut the optimum off too.
			s.best.Bound = math.NaN()
		}
		return s.result(), nil
	}
	return solver.NoSolution(solver.Unknown), err
}

func (s *search) attempt(ctx context.Context, careful bool) (solver.Result, error) {
	claim, err := s.Backend(ctx, s.m, s.request(careful))
	if err != nil {
		return s.result(), err
	}
	s.best.Nodes += claim.Nodes
	switch claim.Status {
	case solver.Infeasible, solver.Unbounded, NoOptimum:
		return s.withoutOptimum(ctx, claim.Status, careful)
	}
	if claim.Status == solver.Optimal && claim.Values == nil {
		return s.result(), s.trouble("it claims an optimum but gives no solution")
	}
	if claim.Status == solver.Optimal && math.IsNaN(claim.Bound) {
		claim.Bound = s.m.Objective(claim.Values)
		if s.integer {
			claim.Bound -= s.sign() * s.options.Gap * math.Abs(claim.Bound)
		}
	}
	sound := claim.Values != nil && s.offer(claim.Values)
	if claim.Values != nil && !sound && s.integer {
		s.spoiled = numerics.Cleaned(s.m, claim.Values)
		s.mend(ctx, claim.Values)
	}
	s.polish(ctx)
	if s.refutes(claim.Bound) {
		return s.result(), s.trouble("its bound %v is past a solution of value %v", claim.Bound, s.best.Objective)
	}
	s.tighten(claim.Bound)
	result := s.result()
	switch {
	case claim.Status != solver.Optimal:
		return result, nil
	case sound && !s.integer:
		return s.checkOptimal(ctx, claim)
	case s.integer && result.Status == solver.Optimal:
		return result, nil
	case !sound:
		return result, s.trouble("its solution breaks %s", worstViolation(s.m, claim.Values))
	}
	return result, s.trouble("it claims an optimum with the gap still open")
}

func (s *search) request(careful bool) Request {
	request := Request{Options: s.options, Careful: careful, Unreduced: s.unreduced, Precise: s.precise}
	request.Start = s.best.Values
	request.Improved = func(values []float64) { s.offer(values) }
	if s.options.Rival != nil {
		// The back end hears only of a solution that is news to it.
		request.Rival = func() []float64 {
			if point := s.options.Rival(); point != nil && !(s.sign()*(s.m.Objective(point)-s.best.Objective) >= -s.slack()) {
				if _, better := s.keep(point); better {
					return s.best.Values
				}
			}
			return nil
		}
	}
	if s.options.Progress != nil {
		request.Progress = func(_, bound float64) {
			if s.refutes(bound) {
				bound = math.NaN()
			}
			s.options.Progress(s.best.Objective, s.capped(bound))
		}
	}
	return request
}

func (s *search) trouble(format string, args ...any) error {
	return fmt.Errorf("%s met %w: %s; check the model for very large or very small numbers", s.Name, solver.ErrNumerical, fmt.Sprintf(format, args...))
}

func (s *search) sign() float64 { return numerics.Sense(s.m) }

func (s *search) feasible(point []float64) bool {
	return s.m.Feasible(point) && (s.accepts == nil || s.accepts(point))
}

// keep makes a point the best if it is feasible and better.
func (s *search) keep(values []float64) (feasible, better bool) {
	point := numerics.Cleaned(s.m, values)
	if !s.feasible(point) {
		return false, false
	}
	objective := s.m.Objective(point)
	if s.best.Values != nil && s.sign()*(objective-s.best.Objective) >= 0 {
		return true, false
	}
	s.best.Values, s.best.Objective = point, objective
	return true, true
}

// offer keeps a point, passes it on if it is better, and reports whether it is feasible.
func (s *search) offer(values []float64) bool {
	feasible, better := s.keep(values)
	if better && s.options.Improved != nil {
		s.options.Improved(append([]float64(nil), s.best.Values...))
	}
	return feasible
}

func (s *search) slack() float64 { return numerics.ObjectiveSlack(s.m, s.best.Values) }

// refutes reports whether the best solution shows a bound to be wrong.
func (s *search) refutes(bound float64) bool {
	excess := s.sign() * (bound - s.best.Objective)
	return excess > 0 && excess > 10*s.slack()+tolerance.Feasibility
}

func (s *search) tighten(bound float64) {
	if !math.IsInf(bound, 0) && (math.IsNaN(s.best.Bound) || s.sign()*(bound-s.best.Bound) > 0) {
		s.best.Bound = bound
	}
}

// capped keeps a bound from passing the best solution by rounding.
func (s *search) capped(bound float64) float64 {
	if s.sign()*(bound-s.best.Objective) > 0 {
		return s.best.Objective
	}
	return bound
}

func (s *search) result() solver.Result {
	result := s.best
	if s.refutes(result.Bound) {
		result.Bound = math.NaN()
	}
	if result.Values == nil {
		return result
	}
	result.Status, result.Bound = solver.Feasible, s.capped(result.Bound)
	allowed := s.options.Gap * math.Abs(result.Objective)
	if solver.Gap(result.Objective, result.Bound) > s.options.Gap && math.Abs(result.Objective-result.Bound) <= allowed+s.slack() {
		// Rounding the integers has moved the objective within the solver's tolerances.
		result.Bound = result.Objective - s.sign()*allowed*(1-tolerance.Objective)
	}
	if s.integer && solver.Gap(result.Objective, result.Bound) <= s.options.Gap {
		result.Status = solver.Optimal
	}
	return result
}
