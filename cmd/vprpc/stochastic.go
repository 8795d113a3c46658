package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/vprpc/vprpc/cmd/vprpc/internal/console"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp/stochastic"
	"github.com/vprpc/vprpc/internal/amount"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
)

const (
	// estimateShare is the share of a time limit that the search leaves to the estimate.
	estimateShare = 0.15
	// estimateTime is how long an estimate of no stated size may take, unless the search took longer.
	estimateTime = 10 * time.Second
)

func parseFresh(text string) (int, error) {
	if text == "0" {
		return 0, nil
	}
	count, err := amount.Parse[int](text)
	if err != nil || count > stochastic.MostFresh {
		return 0, errors.New("give a whole number from 0 to " + strconv.Itoa(stochastic.MostFresh))
	}
	return count, nil
}

// sampleNote says what a model is a sample of, or returns "".
func sampleNote(instance *codegen.Instance) string {
	form := instance.Stochastic
	if form == nil || !form.Sampled {
		return ""
	}
	drawn := summary.Huge(form.Scenarios()) + " scenarios"
	if !form.Unlisted {
		drawn = summary.Plural(len(form.Probabilities), "scenario")
	}
	return fmt.Sprintf("%s drawn from %s", drawn, summary.Huge(form.Program.Scenarios()))
}

// estimates reports whether a cost can be estimated on fresh scenarios.
func (s *search) estimates() bool {
	form := s.instance.Stochastic
	return s.unlisted() || form != nil && form.Sampled && form.Program.Stages() == 2
}

func (s *search) refuseFresh() error {
	if s.flags.options.Sample > 0 {
		return usagef("--fresh needs two stages, or a tree that is too large to list")
	}
	return usagef("--fresh needs --sample: without it the cost is not an estimate")
}

// sampleResult says that a result's figures are a sample's.
type sampleResult struct {
	Scenarios figure `json:"scenarios"`
	Of        figure `json:"of"`
	Seed      int64  `json:"seed"`
	Note      string `json:"note"`
	// Estimate is nil if none was made.
	Estimate *estimateResult `json:"estimate"`

	drawn string
}

// estimateResult has null for the mean and its interval unless the true cost is finite, as far as was seen.
type estimateResult struct {
	Mean       figure  `json:"mean"`
	Low        figure  `json:"low"`
	High       figure  `json:"high"`
	Confidence float64 `json:"confidence"`
	Scenarios  int     `json:"scenarios"`
	Exact      bool    `json:"exact"`
	Infeasible int     `json:"infeasible"`
	Unbounded  int     `json:"unbounded"`
	// FeasibleMean leaves out the scenarios that are infeasible or unbounded.
	FeasibleMean figure  `json:"feasible_mean"`
	Seconds      float64 `json:"seconds"`

	words string
}

type stochasticResult struct {
	FirstStage map[string]figure `json:"first_stage"`
	FirstCost  figure            `json:"first_stage_cost"`
	Cost       spreadResult      `json:"cost"`
	Scenarios  []scenarioResult  `json:"scenarios"`

	firstCols []int32
	// listsRest says that the second stage's variables are the model's own, and so worth listing.
	listsRest bool
}

type spreadResult struct {
	Mean      figure `json:"mean"`
	Deviation figure `json:"deviation"`
	Min       figure `json:"min"`
	P5        figure `json:"p5"`
	Median    figure `json:"median"`
	P95       figure `json:"p95"`
	Max       figure `json:"max"`
}

type scenarioResult struct {
	Name        string  `json:"name"`
	Probability float64 `json:"probability"`
	Cost        figure  `json:"cost"`
}

// describeScenarios adds to a result what there is to say of a stochastic program.
func (s *search) describeScenarios(result *outcome) (err error) {
	if drawn := sampleNote(s.instance); drawn != "" {
		form := s.instance.Stochastic
		of, _ := form.Program.Scenarios().Float64()
		count, _ := form.Scenarios().Float64()
		result.Sample = &sampleResult{
			Scenarios: figure(count), Of: figure(of), Seed: s.flags.options.Seed, drawn: drawn,
			Note: "the status, objective, bound and gap are the sample's, and prove nothing of the whole program",
		}
	}
	instance := *s.instance
	if instance.Model = cmp.Or(s.annotated, instance.Model); result.values == nil || s.unlisted() || instance.Model.Master == nil && instance.Stochastic == nil {
		return nil
	}
	described, err := step(s.clock.wrapUp, s.app, "pricing the scenarios", func(ctx context.Context) (*stochastic.Outcome, error) {
		return stochastic.Describe(ctx, &instance, result.values)
	})
	if described == nil {
		return err
	}
	result.scenarios, result.Stochastic = described, newStochasticResult(&instance, described, result.values)
	if s.estimating == nil {
		return nil
	}
	return s.estimate(result)
}

// estimateBy runs an estimate for as long as it may take. It returns nil if there is none.
func (s *search) estimateBy(work func(context.Context) (*stochastic.Estimate, error)) (*stochastic.Estimate, *estimateResult, error) {
	began, ctx := time.Now(), s.estimating
	if s.flags.fresh < 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, max(estimateTime, time.Since(s.start)))
		defer cancel()
	}
	if ctx.Err() != nil {
		return nil, nil, stoppedError(fmt.Sprintf("%v before the true cost was estimated", context.Cause(ctx)))
	}
	e, err := solverStep(ctx, s.app, "estimating the true cost on fresh scenarios", work)
	if e == nil {
		return nil, nil, err
	}
	shown := &estimateResult{
		Mean: figure(e.Mean), Low: figure(e.Low), High: figure(e.High), Confidence: stochastic.Confidence, Scenarios: e.Scenarios, Exact: e.Exact,
		Infeasible: e.Infeasible, Unbounded: e.Unbounded, FeasibleMean: figure(e.Mean), Seconds: float64(time.Since(began).Milliseconds()) / 1000, words: e.String(),
	}
	if !e.Finite() {
		unknown := figure(math.NaN())
		shown.Mean, shown.Low, shown.High = unknown, unknown, unknown
	}
	return e, shown, err
}

func (s *search) stochasticOptions() stochastic.Options {
	return stochastic.Options{Solver: s.solver, Fresh: max(s.flags.fresh, 0), Seed: s.flags.options.Seed, Gap: s.flags.gap, Threads: s.flags.options.Threads}
}

func (s *search) estimate(result *outcome) error {
	e, shown, err := s.estimateBy(func(ctx context.Context) (*stochastic.Estimate, error) {
		form := s.instance.Stochastic
		return stochastic.EstimateCost(ctx, form, result.values[:form.Model.NumCols()], s.stochasticOptions())
	})
	if e == nil {
		return err
	}
	if e.Infeasible > 0 {
		s.console.Warnf("the first-stage decision is infeasible in scenarios outside the sample: take a larger --sample, or let the second stage fall short at a price")
	}
	result.scenarios.Estimate, result.Sample.Estimate = e, shown
	return err
}

func newStochasticResult(instance *codegen.Instance, o *stochastic.Outcome, values []float64) *stochasticResult {
	spread := o.Spread()
	quantile := func(probability float64) figure { return figure(spread.Quantile(probability)) }
	r := &stochasticResult{
		FirstStage: nonzerosAmong(instance.Model, o.FirstStage, values), FirstCost: figure(o.FirstCost), firstCols: o.FirstStage, listsRest: instance.Stochastic == nil,
		Cost: spreadResult{figure(spread.Mean), figure(spread.Deviation), quantile(0), quantile(0.05), quantile(0.5), quantile(0.95), quantile(1)},
	}
	for _, scenario := range o.Scenarios {
		r.Scenarios = append(r.Scenarios, scenarioResult{scenario.Name, scenario.Probability, figure(scenario.Cost)})
	}
	return r
}

func nonzerosAmong(m *model.Model, cols []int32, values []float64) map[string]figure {
	named := map[string]figure{}
	for _, family := range summary.SolutionAmong(m, cols, values, len(cols)) {
		for _, nonzero := range family.Largest {
			named[nonzero.Name] = figure(nonzero.Value)
		}
	}
	return named
}

func (r *sampleResult) print(w io.Writer, m *model.Model) {
	field(w, "Sample", "%s, by seed %d", r.drawn, r.Seed)
	if r.Estimate != nil {
		field(w, "True "+summary.CostNoun(m), "%s", r.Estimate.words)
	}
}

func (o *outcome) printScenarios(w io.Writer, m *model.Model, show int) {
	r := o.Stochastic
	noun, c, stages, rest := summary.CostNoun(m), r.Cost, "both", "Second stage"
	if m.StageOf != nil {
		stages, rest = "all", "Later stages"
	}
	fmt.Fprintf(w, "\nThe %s over %s, %s stages together\n", noun, summary.Plural(len(r.Scenarios), "scenario"), stages)
	var figures []string
	for _, f := range []figure{c.Mean, c.Deviation, c.Min, c.P5, c.Median, c.P95, c.Max} {
		figures = append(figures, summary.Short(float64(f)))
	}
	console.Table(w, "rrrrrrr", [][]string{{"mean", "std. dev.", "min", "5%", "median", "95%", "max"}, figures})
	fmt.Fprintf(w, "\nFirst stage: %s of %s nonzero, at a %s of %s\n",
		summary.Count(len(r.FirstStage)), summary.Plural(len(r.firstCols), "column"), noun, summary.Number(float64(r.FirstCost)))
	if show <= 0 {
		return
	}
	first := summary.SolutionAmong(m, r.firstCols, o.values, show)
	printValues(w, first, show)
	if !r.listsRest {
		return
	}
	fmt.Fprintf(w, "\n%s\n", rest)
	printValues(w, slices.DeleteFunc(o.families(m, show), func(family summary.Values) bool {
		return slices.ContainsFunc(first, func(early summary.Values) bool { return early.Name == family.Name && early.Columns == family.Columns })
	}), show)
}
