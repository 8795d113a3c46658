package stochastic

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/codegen/smps"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/solver"
)

const (
	// Confidence is the chance that an estimate's interval holds the true cost.
	Confidence = 0.95
	// DefaultFresh and MostFresh are the usual and the largest number of scenarios for an estimate.
	DefaultFresh = 20_000
	MostFresh    = 1_000_000

	// Fresh scenarios come in independent Latin hypercubes of batchSize, whose
	// means vary far less than those of plain draws. From leastBatches on, the
	// interval is taken from those means.
	batchSize    = 100
	leastBatches = 20
	// leastDraws is the fewest scenarios that are given an interval.
	leastDraws = 10
)

// Options steer [EstimateCost] and a [Policy]. The time limit is the context's deadline.
type Options struct {
	// Solver takes the second stage of each scenario. It is required.
	Solver solver.Solver
	// Fresh is the number of scenarios to draw; 0 means [DefaultFresh].
	Fresh int
	Seed  int64
	// Gap is the relative gap to which a second stage with integers is solved, or at which training ends.
	Gap float64
	// Threads is the number of cores to use; 0 means all.
	Threads int
}

// Estimate is what a first-stage decision is expected to cost in the whole program.
type Estimate struct {
	// Scenarios counts those that the estimate rests on, which are fewer than asked for if time ran out.
	Scenarios int
	// Exact says that these are all the program's scenarios, so that nothing is left to chance.
	Exact bool
	// Infeasible counts those in which the decision leaves no feasible second
	// stage, and Unbounded those with no best one. With any of either, the true cost is not finite.
	Infeasible, Unbounded int
	// Mean is the mean cost of the others, and Low to High its interval at [Confidence].
	// They are NaN if too few scenarios were solved.
	Mean, Low, High float64

	// stage names the one that may be infeasible, if that is not the second.
	stage string
}

// Finite reports whether every scenario of the estimate had a best second stage.
func (e *Estimate) Finite() bool { return e.Infeasible+e.Unbounded == 0 }

// String puts the estimate into words.
func (e *Estimate) String() string {
	among := summary.Plural(e.Scenarios, "fresh scenario")
	if e.Exact {
		among = "all " + summary.Plural(e.Scenarios, "scenario")
	}
	mean := summary.Short(e.Mean)
	if !e.Exact {
		mean += fmt.Sprintf(", between %s and %s with %.0f%% confidence", summary.Short(e.Low), summary.Short(e.High), 100*Confidence)
	}
	fault, count := "leaves no feasible "+cmp.Or(e.stage, "second stage"), e.Infeasible
	if count == 0 {
		fault, count = "leaves an unbounded second stage", e.Unbounded
	}
	switch text := fmt.Sprintf("not finite: the decision %s in %s of %s", fault, summary.Count(count), among); {
	case count > 0 && math.IsNaN(e.Mean):
		return text
	case count > 0:
		return text + "; the mean of the others is " + mean
	case math.IsNaN(e.Mean):
		return "not known: " + among + " solved, too few for an estimate"
	case e.Exact:
		return summary.Number(e.Mean) + " exactly, over " + among
	}
	return mean + ", from " + among
}

// EstimateCost fixes the first stage of a solution of the form's model, and solves
// the second stage of fresh scenarios. A program with no more scenarios than
// that gets its exact cost. When ctx ends it goes by those solved so far.
func EstimateCost(ctx context.Context, form *smps.Form, values []float64, options Options) (*Estimate, error) {
	count := cmp.Or(options.Fresh, DefaultFresh)
	switch {
	case form == nil || options.Solver == nil:
		return nil, errors.New("an estimate needs a program that was read from SMPS files, and a solver")
	case form.Program.Stages() > 2:
		return nil, fmt.Errorf("an estimate of a first stage's cost needs a program of two stages, not %d", form.Program.Stages())
	case len(values) != form.Model.NumCols():
		return nil, fmt.Errorf("there are %d values for the %d columns of the model", len(values), form.Model.NumCols())
	case count < 0 || count > MostFresh:
		return nil, fmt.Errorf("an estimate takes from 1 to %d fresh scenarios, not %d", MostFresh, count)
	}
	work := &workload{places: map[smps.Scenario]int{}}
	err := work.solve(ctx, form, values, count, options)
	if work.listsAll && len(solvedPrefix(work.listed, work.verdicts)) == len(work.listed) {
		e := tally(work.listed, work.verdicts)
		e.Exact, e.Low, e.High = true, e.Mean, e.Mean
		return e, err
	}
	return estimateFrom(solvedPrefix(work.drawn, work.verdicts), work.verdicts), err
}

// solvedPrefix stops at the first scenario that is not solved. To go past it would favour the easy ones.
func solvedPrefix(observations []observation, verdicts []verdict) []observation {
	for k, o := range observations {
		if verdicts[o.scenario].status == "" {
			return observations[:k]
		}
	}
	return observations
}

func tally(observations []observation, verdicts []verdict) *Estimate {
	e, total := &Estimate{Scenarios: len(observations)}, 0.0
	for _, o := range observations {
		switch v := verdicts[o.scenario]; v.status {
		case solver.Infeasible:
			e.Infeasible++
		case solver.Unbounded:
			e.Unbounded++
		default:
			e.Mean, total = e.Mean+o.weight*v.cost, total+o.weight
		}
	}
	e.Mean /= total
	return e
}

func estimateFrom(drawn []observation, verdicts []verdict) *Estimate {
	// Taking each scenario as a batch gives an interval that is, if anything, too wide.
	size := 1
	if len(drawn) >= leastBatches*batchSize && tally(drawn, verdicts).Finite() {
		size, drawn = batchSize, drawn[:len(drawn)/batchSize*batchSize]
	}
	e, means := tally(drawn, verdicts), []float64(nil)
	for batch := range slices.Chunk(drawn, size) {
		if part := tally(batch, verdicts); part.Finite() {
			means = append(means, part.Mean)
		}
	}
	e.surround(means)
	return e
}

// surround gives the mean its interval, from the means of independent batches of one size.
func (e *Estimate) surround(means []float64) {
	n, squares := float64(len(means)), 0.0
	for _, mean := range means {
		squares += (mean - e.Mean) * (mean - e.Mean)
	}
	if n < leastDraws {
		e.Mean = math.NaN()
	}
	margin := studentQuantile(n-1) * math.Sqrt(squares/(n-1)/n)
	e.Low, e.High = e.Mean-margin, e.Mean+margin
}

// studentQuantile is the two-sided quantile of Student's t at [Confidence], by
// the Cornish-Fisher expansion. From 9 degrees of freedom it is right to three digits.
func studentQuantile(freedom float64) float64 {
	z := math.Sqrt2 * math.Erfinv(Confidence)
	zz := z * z
	return z * (1 + ((zz+1)/4+((5*zz*zz+16*zz+3)/96+(3*zz*zz*zz+19*zz*zz+17*zz-15)/384/freedom)/freedom)/freedom)
}
