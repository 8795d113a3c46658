// Package smallmip is plain branch and bound on a warm LP. Where the LP is strong
// or small, it ends before a MIP solver has finished its presolve and cuts.
package smallmip

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// LP is the relaxation of a model, and proves its answers by package duality. A
// result's slices and the prices need hold only until the next solve.
type LP interface {
	SetColBounds(cols []int32, lower, upper []float64)
	Solve(ctx context.Context, options solver.Options) (solver.Result, error)
	Prices() *duality.Prices
	LooseBound() float64
}

// Search is a depth-first search for solutions below a cutoff.
type Search struct {
	// Model minimises, and has no constant. LP has its costs and bounds, and is left with them.
	Model *model.Model
	LP    LP
	// Cutoff is the value of a known solution, or +Inf.
	Cutoff    float64
	MostNodes int
	// Step, if not 0, is the least by which one solution's value can beat another's.
	// Slack is how far Bound may stay below Objective in a complete search.
	Step, Slack float64
	// Improved, if set, receives each better solution, and may keep it.
	Improved func(values []float64)

	lower, upper []float64
	trail        []change
	outcome      Outcome
}

// Outcome is what a search has found and shown.
type Outcome struct {
	// Values is the best solution below the cutoff, or nil, and Objective its value or the cutoff.
	Values    []float64
	Objective float64
	// Bound is at most Objective, and within Slack or an LP's error of it if the search was Complete.
	Bound    float64
	Complete bool
	Nodes    int
}

type change struct {
	column       int32
	lower, upper float64
}

// Run searches until it is complete, has used its nodes, or ctx ends.
func (s *Search) Run(ctx context.Context) (Outcome, error) {
	s.lower, s.upper = slices.Clone(s.Model.ColLower), slices.Clone(s.Model.ColUpper)
	s.outcome = Outcome{Objective: s.Cutoff}
	open, err := s.visit(ctx, math.Inf(-1))
	s.outcome.Bound, s.outcome.Complete = min(open, s.outcome.Objective), s.meets(open)
	if open >= s.threshold() {
		s.outcome.Bound = s.outcome.Objective
	}
	if s.Slack > StepShare*s.Step {
		s.outcome.Bound = min(s.outcome.Bound, s.outcome.Objective-s.Slack)
	}
	return s.outcome, err
}

// longestTrail ends a dive on unbounded integers, which could go on until the stack is full.
const longestTrail = 100_000

// StepShare is how much of a step a bound may count on. It leaves room for an LP's rounding error.
const StepShare = 0.999

func (s *Search) threshold() float64 {
	if best := s.outcome.Objective; !math.IsInf(best, 1) {
		return best - max(tolerance.Margin(10*tolerance.Noise, best), StepShare*s.Step, s.Slack)
	}
	return math.Inf(1)
}

// meets reports whether a bound is as near the threshold as an LP can be asked to bring it.
func (s *Search) meets(bound float64) bool {
	return bound >= s.threshold() || s.threshold()-bound <= tolerance.Simplex
}

// visit returns the least bound of what it leaves unsearched within the present bounds, or +Inf.
func (s *Search) visit(ctx context.Context, inherited float64) (float64, error) {
	if s.outcome.Nodes >= s.MostNodes || len(s.trail) > longestTrail {
		return inherited, nil
	}
	s.outcome.Nodes++
	result, err := s.LP.Solve(ctx, solver.Options{Relax: true})
	switch {
	case err == nil && result.Status == solver.Infeasible:
		return math.Inf(1), nil
	case err != nil || result.Status != solver.Optimal:
		s.MostNodes = 0
		return inherited, err
	}
	if s.Step > 0 {
		result.Bound = s.LP.LooseBound()
	}
	bound := max(result.Bound, inherited)
	if result.Objective >= s.threshold() && s.meets(bound) {
		return bound, nil
	}
	j := s.mostFractional(result.Values)
	if j < 0 {
		s.keep(result.Values)
		return bound, nil
	}
	defer s.undo(len(s.trail))
	value := result.Values[j]
	s.fixByReducedCost(result.Bound)
	open := math.Inf(1)
	for _, side := range [2][2]float64{{math.Ceil(value), s.upper[j]}, {s.lower[j], math.Floor(value)}} {
		side[0], side[1] = max(side[0], s.lower[j]), min(side[1], s.upper[j])
		if side[0] > side[1] || bound >= s.threshold() || err != nil {
			continue
		}
		mark, left := len(s.trail), 0.0
		s.restrict(j, side[0], side[1])
		left, err = s.visit(ctx, bound)
		open = min(open, left)
		s.undo(mark)
	}
	if err != nil {
		open = bound
	}
	return open, err
}

// keep takes a point as the best, if it is feasible and better.
func (s *Search) keep(values []float64) {
	if objective := s.Model.Objective(values); objective < s.outcome.Objective && s.Model.Feasible(values) {
		s.outcome.Values, s.outcome.Objective = append([]float64{}, values...), objective // Not nil, even with no columns.
		if s.Improved != nil {
			s.Improved(s.outcome.Values)
		}
	}
}

// fixByReducedCost holds each integer column at its bound if one step away would
// take the LP's last bound to the cutoff.
func (s *Search) fixByReducedCost(bound float64) {
	room, prices := s.threshold()-bound, s.LP.Prices()
	for j, price := range prices.Reduced {
		if math.Abs(price) <= room || !s.Model.Integer[j] || s.lower[j] == s.upper[j] {
			continue
		}
		// A bound that is no integer is less than a step from the next one.
		switch slope := prices.Slope(j); {
		case slope > room && s.lower[j] == math.Round(s.lower[j]):
			s.restrict(int32(j), s.lower[j], s.lower[j])
		case -slope > room && s.upper[j] == math.Round(s.upper[j]):
			s.restrict(int32(j), s.upper[j], s.upper[j])
		}
	}
}

func (s *Search) restrict(j int32, lower, upper float64) {
	s.trail = append(s.trail, change{j, s.lower[j], s.upper[j]})
	s.set(change{j, lower, upper})
}

func (s *Search) undo(mark int) {
	for _, c := range slices.Backward(s.trail[mark:]) {
		s.set(c)
	}
	s.trail = s.trail[:mark]
}

func (s *Search) set(c change) {
	j := c.column
	s.lower[j], s.upper[j] = c.lower, c.upper
	s.LP.SetColBounds([]int32{j}, s.lower[j:j+1], s.upper[j:j+1])
}

// mostFractional rounds the integer columns that are nearly whole, and returns
// the other one with the most cost at stake; -1 if there is none.
func (s *Search) mostFractional(values []float64) int32 {
	const leastStake = 1e-6
	best, bestScore := int32(-1), 0.0
	for j, integer := range s.Model.Integer {
		if !integer {
			continue
		}
		whole := math.Round(values[j])
		distance := math.Abs(values[j] - whole)
		if distance <= tolerance.Whole || values[j] < s.lower[j] || values[j] > s.upper[j] {
			values[j] = whole
		} else if score := distance * (leastStake + math.Abs(s.Model.Cost[j])); score > bestScore {
			best, bestScore = int32(j), score
		}
	}
	return best
}
