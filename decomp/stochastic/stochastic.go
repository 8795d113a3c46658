// Package stochastic tells what a solution of a stochastic program
// means: the decision to take now, how its cost spreads over the scenarios and,
// if those are a sample, what it is likely to cost in truth. For a program of many
// stages whose tree is too large to list, a [Policy] gives a bound and an estimate.
//
// In a model that maximises, a cost is a gain.
package stochastic

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/codegen/smps"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Outcome describes a solution of a stochastic program.
type Outcome struct {
	// FirstStage lists the columns that are decided before the scenario is
	// known, and FirstCost is what they add to the objective, with its constant.
	FirstStage []int32
	FirstCost  float64
	Scenarios  []Scenario
	// Estimate is for the caller to set, from [EstimateCost], when the scenarios are a sample.
	Estimate *Estimate
}

// Scenario is how a solution fares in one scenario.
type Scenario struct {
	Name        string
	Probability float64
	// Cost is that of all stages together. It is NaN if the scenario has no chance, as then nothing settles it.
	Cost float64
}

// Describe returns what a solution of the instance means, or nil if that is no stochastic program.
//
// One that is written in the language is known by two things: its objective
// takes a mean over a set, as [codegen.Instance.Expectations] finds; and once
// its master columns are fixed, no row ties two members of that set together.
// If the instance has blocks, its model must have been set to the support of the solution.
func Describe(ctx context.Context, instance *codegen.Instance, values []float64) (*Outcome, error) {
	m := instance.Model
	if len(values) != m.NumCols() {
		return nil, fmt.Errorf("there are %d values for the %d columns of the model", len(values), m.NumCols())
	}
	if instance.Stochastic != nil {
		return describeForm(instance.Stochastic, m, values), nil
	}
	if !slices.Contains(m.Master, true) {
		return nil, nil
	}
	expectations, err := instance.Expectations(ctx)
	for _, e := range expectations {
		if scenarioOf := scenariosOfColumns(m, e); scenarioOf != nil {
			return describeModel(m, e, scenarioOf, values), nil
		}
	}
	return nil, err
}

func describeForm(form *smps.Form, m *model.Model, values []float64) *Outcome {
	o := &Outcome{FirstCost: form.Model.Objective(values[:form.FirstStage()])}
	for j := range int32(form.FirstStage()) {
		o.FirstStage = append(o.FirstStage, j)
	}
	if form.Unlisted {
		return o
	}
	var costs []float64
	if form.Blocks != nil {
		costs = form.CostsIn(m, values)
	} else {
		costs = form.Costs(values)
	}
	for s, cost := range costs {
		o.add(form.Name(s), form.Probabilities[s], cost)
	}
	return o
}

func describeModel(m *model.Model, e codegen.Expectation, scenarioOf []int32, values []float64) *Outcome {
	o, weighted := &Outcome{FirstCost: m.Constant}, make([]float64, len(e.Members))
	for j, s := range scenarioOf {
		if s != noScenario {
			weighted[s] += m.Cost[j] * values[j]
		} else if m.Master[j] {
			o.FirstStage, o.FirstCost = append(o.FirstStage, int32(j)), o.FirstCost+m.Cost[j]*values[j]
		}
	}
	for s, member := range e.Members {
		o.add(member.Text, e.Probabilities[s], o.FirstCost+weighted[s]/e.Probabilities[s])
	}
	return o
}

func (o *Outcome) add(name string, probability, cost float64) {
	if probability == 0 {
		cost = math.NaN()
	}
	o.Scenarios = append(o.Scenarios, Scenario{name, probability, cost})
}

// Spread is the distribution of the cost over the scenarios that have a chance.
type Spread struct {
	Mean, Deviation float64
	// Ranked lists those scenarios by rising cost, with probabilities that sum to 1.
	Ranked []Scenario
}

// Spread sums up the costs of the scenarios.
func (o *Outcome) Spread() Spread {
	s := Spread{Ranked: slices.DeleteFunc(slices.Clone(o.Scenarios), func(s Scenario) bool { return s.Probability == 0 })}
	slices.SortStableFunc(s.Ranked, func(a, b Scenario) int { return cmp.Compare(a.Cost, b.Cost) })
	total := 0.0
	for _, scenario := range s.Ranked {
		total += scenario.Probability
	}
	for k := range s.Ranked {
		s.Ranked[k].Probability /= total
		s.Mean += s.Ranked[k].Probability * s.Ranked[k].Cost
	}
	for _, scenario := range s.Ranked {
		s.Deviation += scenario.Probability * (scenario.Cost - s.Mean) * (scenario.Cost - s.Mean)
	}
	if s.Deviation = math.Sqrt(s.Deviation); s.Deviation < tolerance.Noise*math.Abs(s.Mean) {
		s.Deviation = 0
	}
	return s
}

// Quantile returns the least cost that is not exceeded with the given probability. At 0 it is the least cost of all.
func (s Spread) Quantile(probability float64) float64 {
	cost, reached := math.NaN(), 0.0
	for _, scenario := range s.Ranked {
		if cost, reached = scenario.Cost, reached+scenario.Probability; probability < 1 && reached >= probability-tolerance.Whole {
			break
		}
	}
	return cost
}
