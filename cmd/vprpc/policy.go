package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/stochastic"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// policyResult says that a program's tree was too large to list, so that its cost is an estimate.
type policyResult struct {
	Stages     int               `json:"stages"`
	Scenarios  figure            `json:"scenarios"`
	Note       string            `json:"note"`
	FirstStage map[string]figure `json:"first_stage"`
	// Estimate is nil if none was made.
	Estimate *estimateResult `json:"estimate"`

	size string
}

// suitsPolicy reports whether no flag needs the whole tree.
func (f *splitFlags) suitsPolicy(search *searchFlags) bool {
	return (f.method == decomp.Auto || f.method == decomp.Benders) && f.dualize == nil && f.master == nil &&
		f.dec+f.dump+f.report+search.start == "" && search.solutions == 0 && search.workLimit == 0
}

func (s *search) unlisted() bool {
	return s.instance.Stochastic != nil && s.instance.Stochastic.Unlisted
}

// trainPolicy is decompose for a tree that is too large to list.
func (s *search) trainPolicy() error {
	form, unknown := s.instance.Stochastic, figure(math.NaN())
	count, _ := form.Scenarios().Float64()
	shown := &policyResult{
		Stages: form.Program.Stages(), Scenarios: figure(count), size: fmt.Sprintf("%d stages, %s scenarios", form.Program.Stages(), summary.Huge(form.Scenarios())),
		Note: "the bound is proven; the policy's cost is an estimate, and it is known to be feasible only in the scenarios of that estimate",
	}
	s.console.Notef("Model: %s, too many to list; following random paths through them", shown.size)
	lines, options := progress{console: s.console, start: s.start, iterative: true, every: s.flags.verbose, untimed: s.flags.repeatable}, s.stochasticOptions()
	if s.flags.repeatable {
		options.Threads = 1
	}
	policy, err := step(s.clock.search, s.app, "reading the stages", func(context.Context) (*stochastic.Policy, error) { return stochastic.NewPolicy(form, options) })
	if err != nil {
		return err
	}
	defer policy.Close()
	s.console.Status("decomposing")
	err = policy.Train(s.clock.search, func() {
		lines.update(decomp.Progress{Iteration: policy.Iterations, Bound: policy.Bound, Objective: math.NaN()})
	})
	lines.finish(policy.Iterations, policy.Bound, math.NaN())
	found := &outcome{
		Status: solver.Unknown, Objective: unknown, Bound: figure(policy.Bound), Iterations: &policy.Iterations, Blocks: &shown.Stages,
		Method: decomp.Benders, Policy: shown, values: policy.FirstStage,
	}
	if policy.Infeasible {
		found.Status = solver.Infeasible
	}
	if found.values != nil {
		err = cmp.Or(err, s.judgePolicy(policy, found, err == nil))
	}
	return s.conclude(found, err, func() error { return nil })
}

// judgePolicy adds the first stage to a result, and the estimate unless training has failed. The result is feasible if all the fresh scenarios are.
func (s *search) judgePolicy(policy *stochastic.Policy, found *outcome, trained bool) error {
	first, err := stochastic.Describe(s.clock.wrapUp, s.instance, found.values)
	if err != nil {
		return err
	}
	if found.Policy.FirstStage = nonzerosAmong(s.instance.Model, first.FirstStage, found.values); s.estimating == nil || !trained {
		return nil
	}
	e, shown, err := s.estimateBy(policy.Estimate)
	if errors.As(err, new(stoppedError)) {
		s.console.Warnf("%v", err)
		return nil
	}
	switch found.Policy.Estimate = shown; {
	case e != nil && e.Infeasible > 0:
		s.console.Warnf("the policy is infeasible in some fresh scenarios: give it longer with a smaller --gap, or let the stages fall short at a price")
	case e != nil && e.Scenarios > 0:
		found.Status = solver.Feasible
	}
	return err
}

func (o *outcome) printPolicy(w io.Writer, m *model.Model, show int) {
	status, bound, whole := string(o.Status), summary.Number(float64(o.Bound)), "the whole program"
	if o.Status == solver.Feasible {
		status += " in the fresh scenarios"
	}
	if o.Stopped != "" {
		status += " (" + o.Stopped + ")"
	}
	if o.Sample != nil {
		whole = "the sample alone"
	}
	if !math.IsNaN(float64(o.Bound)) {
		bound += ", proven for " + whole
	}
	if field(w, "Status", "%s", status); o.Status != solver.Infeasible {
		field(w, "Bound", "%s", bound)
	}
	if e := o.Policy.Estimate; e != nil {
		field(w, "Estimate", "%s; it is no bound", e.words)
	}
	if o.Sample != nil {
		o.Sample.print(w, m)
	}
	field(w, "Method", "%s: %s, %s", o.Method, o.Policy.size, summary.Plural(*o.Iterations, "iteration"))
	field(w, "Time", "%s", summary.Seconds(o.Seconds))
	if o.values != nil && show > 0 {
		fmt.Fprintf(w, "\nFirst stage: %s of %s nonzero\n", summary.Count(len(o.Policy.FirstStage)), summary.Plural(m.NumCols(), "column"))
		printValues(w, summary.Solution(m, o.values, show), show)
	}
}
