package nested

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/codegen/smps"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/numerics"
)

// Policy decides each stage by its LP and the cuts so far. Its figures are in the program's own sense.
type Policy struct {
	*search
	// A value v here is constant + unit×v in the program.
	constant, unit float64
	// top is the first stage as it was last solved, and bound the best so far.
	top    *fan
	bound  float64
	stages []smps.Stage
	// Passes counts those made in training.
	Passes int
}

// NewPolicy returns one with no cuts for the independent stages of a form. Close it afterwards.
func NewPolicy(form *smps.Form, options Options) *Policy {
	stages := form.Stages()
	var costs []float64
	for _, stage := range stages {
		for m := range stage.Outcomes {
			costs = append(costs, m.Cost...)
			break
		}
	}
	p := &Policy{constant: form.Model.Constant, unit: numerics.Sense(form.Model) * cmp.Or(typicalCost(costs), 1), bound: math.Inf(-1), stages: stages}
	p.search = searchOf(stages, p.unit, options)
	return p
}

// searchOf divides the costs by unit. An infinite one leaves none.
func searchOf(stages []smps.Stage, unit float64, options Options) *search {
	b := newBuilder()
	var next *future
	for t, stage := range slices.Backward(stages) {
		reads := make([]int32, stage.State)
		for k := range reads {
			reads[k] = int32(k)
		}
		var branches []branch
		for outcome, probability := range stage.Outcomes {
			m, discount := *outcome, 1.0
			m.Cost = slices.Clone(m.Cost)
			for j := range m.Cost {
				m.Cost[j] /= unit
			}
			if probability == 0 {
				// As in the extensive form, only its rows count. Its costs could fall without end.
				clear(m.Cost)
				discount = 0
			}
			shape := b.shape(&m, stage.State, next, stage.Passes)
			shape.stage, branches = t+1, append(branches, branch{b.node(shape, &m, discount), probability, reads})
		}
		next = b.future(branches)
		next.shared = t > 1
	}
	return newSearch(b, next, options)
}

// Close frees what the general solver holds.
func (p *Policy) Close() { p.close() }

// Bound returns what no policy can beat. It is infinite at first, and on the other side if the program is infeasible.
func (p *Policy) Bound() float64 { return p.constant + p.unit*p.bound }

// Infeasible reports whether the program has been proven so.
func (p *Policy) Infeasible() bool { return math.IsInf(p.bound, 1) }

// FirstStage returns the values of its columns, or nil.
func (p *Policy) FirstStage() []float64 {
	if p.top == nil {
		return nil
	}
	return p.top.visits[0].values
}

// Train makes passes along random paths, and calls progress after each. It ends with ctx, or once the
// later half of them has moved the bound by less than the gap, and their mean cost does not show it to be
// farther off than that. Neither is a proof. A bound that stays where it is for long ends it too.
func (p *Policy) Train(ctx context.Context, gap float64, progress func()) error {
	err := p.train(ctx, gap, progress)
	if !errors.Is(err, errUnbounded) {
		return err
	}
	// A stage may be unbounded before another has shown that there is no solution. Without costs none is.
	costless := &Policy{search: searchOf(p.stages, math.Inf(1), p.Options), unit: 1, bound: math.Inf(-1)}
	defer costless.Close()
	if costless.train(ctx, gap, func() {}) != nil || !costless.Infeasible() {
		return err
	}
	p.top, p.bound = nil, costless.bound
	progress()
	return nil
}

func (p *Policy) train(ctx context.Context, gap float64, progress func()) (err error) {
	const paths, leastPasses = 2, 100
	defer func() {
		if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
			err = nil
		}
	}()
	var bounds, costs []float64
	idle := 0
	for p.Passes = 0; ; p.Passes++ {
		top, bound, err := p.begin(ctx)
		if err != nil {
			return err
		}
		p.top, p.bound = top, max(p.bound, bound)
		if progress(); p.Infeasible() {
			return nil
		}
		bounds = append(bounds, p.bound)
		margin := max(gap, tolerance.Objective) * math.Abs(p.Bound()/p.unit)
		flatSince := func(share int) bool { return p.bound-bounds[p.Passes/share] <= margin }
		if p.Passes >= leastPasses && flatSince(2) && (flatSince(8) || !surelyAbove(costs[p.Passes/2:], p.bound+margin)) {
			return nil
		}
		made, err := p.forward(ctx, top, paths, false)
		if err != nil {
			return err
		}
		if costs = append(costs, made.cost); made.infeasible > 0 {
			costs[p.Passes] = math.Inf(1)
		}
		added, err := p.backward(ctx, made)
		if err != nil {
			return err
		}
		if added == 0 && !math.IsInf(p.reach, 1) {
			if added, err = p.followUnproven(ctx, made, paths); err != nil {
				return err
			}
		}
		if idle++; added > 0 {
			idle = 0
		} else if idle > leastPasses && math.IsInf(p.bound, 0) {
			return errTrouble
		}
	}
}

// followUnproven makes passes from the nodes that have given no cut, and returns the number of new cuts. Random
// paths may miss a rare outcome for long, so the reach moves out only if such a pass teaches nothing either.
func (p *Policy) followUnproven(ctx context.Context, made pass, paths int) (added int, err error) {
	for stage := 0; added == 0 && err == nil; {
		from := made.lastUnproven()
		switch {
		case from == nil:
			return 0, nil
		case from.branches[0].stage > stage:
			stage = from.branches[0].stage
		case p.widen():
			return 0, nil
		default:
			return 0, unboundedIn(stage)
		}
		if made, err = p.forward(ctx, from, paths, false); err == nil {
			added, err = p.backward(ctx, made)
		}
	}
	return added, err
}

// lastUnproven returns a fan of just one visit, of the last stage in which one has given no cut; or nil.
func (p pass) lastUnproven() *fan {
	for _, f := range slices.Backward(append([]*fan{p.top}, slices.Concat(p.levels...)...)) {
		if k := slices.IndexFunc(f.visits, func(v visit) bool { return v.cut == nil }); k >= 0 {
			return &fan{future: &future{branches: f.branches[k : k+1]}, weight: 1, visits: []visit{f.visits[k]}}
		}
	}
	return nil
}

func unboundedIn(stage int) error { return fmt.Errorf("in stage %d, %w", stage, errUnbounded) }

// surelyAbove reports whether the mean of some draws lies two standard errors above a value.
func surelyAbove(draws []float64, value float64) bool {
	n, mean, squares := float64(len(draws)), 0.0, 0.0
	for _, draw := range draws {
		mean += draw / n
	}
	for _, draw := range draws {
		squares += (draw - mean) * (draw - mean)
	}
	return !(mean-2*math.Sqrt(squares/(n-1)/n) <= value)
}

// Simulate follows the policy along so many fresh paths. It returns their mean cost, which is an unbiased
// estimate unless some are infeasible, and the number of those. The policy must have a first stage.
func (p *Policy) Simulate(ctx context.Context, paths int) (cost float64, infeasible int, err error) {
	made, err := p.forward(ctx, p.top, paths, false)
	return p.constant + p.unit*made.cost, made.infeasible, err
}
