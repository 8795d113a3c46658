package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// run is what a page shows of a solve.
type run struct {
	*decomp.Result
	Gap, Seconds        float64
	Chart               *chart
	Strategies, Solvers []bar
	Dearest             []pricedRow
	Objectives          capped[solver.Standing]
	Families            capped[summary.Values]
}

// sample is the state of a run at one time. A figure that is not known is NaN.
type sample struct{ Seconds, Bound, Objective float64 }

func (s *structure) runOf(result *decomp.Result) *run {
	r := &run{
		Result: result, Gap: solver.Gap(result.Objective, result.Bound),
		Strategies: bars(result.Phases), Solvers: bars(result.BlockTimes),
		Dearest:    dearestRows(s.Model, result.Multipliers, result.Values),
		Objectives: capAt(solver.Standings(s.Model, result.Turns, result.Values), mostTableRows),
	}
	var history []sample
	for _, moment := range result.History {
		r.Seconds = moment.Elapsed.Seconds()
		history = append(history, sample{r.Seconds, moment.Bound, moment.Objective})
	}
	r.Chart = drawChart(history)
	if result.Values != nil {
		each := min(mostFamilyValues, mostValues/max(len(s.Variables.Items), 1))
		r.Families = capAt(summary.Solution(s.Model, result.Values, each), mostValueFamilies)
	}
	return r
}

type bar struct {
	Name    string
	Seconds float64
	// Length is in percent of the longest bar.
	Length float64
}

func bars(phases []decomp.Phase) []bar {
	longest := 0.0
	for _, phase := range phases {
		longest = max(longest, phase.Time.Seconds())
	}
	var list []bar
	for _, phase := range phases {
		if phase.Time.Seconds() > 0 {
			list = append(list, bar{phase.Name, phase.Time.Seconds(), 100 * phase.Time.Seconds() / longest})
		}
	}
	slices.SortStableFunc(list, func(a, b bar) int { return cmp.Compare(b.Seconds, a.Seconds) })
	return list
}

// pricedRow is a linking row with its multiplier. Activity and Slack are those
// of the solution, and NaN without one.
type pricedRow struct {
	Name, Limit                 string
	Multiplier, Activity, Slack float64
}

func dearestRows(m *model.Model, multipliers, values []float64) []pricedRow {
	var priced []int
	for i, multiplier := range multipliers {
		if multiplier != 0 {
			priced = append(priced, i)
		}
	}
	var list []pricedRow
	for _, i := range summary.Largest(priced, multipliers, mostDearestRows) {
		lower, upper := m.RowLower[i], m.RowUpper[i]
		row := pricedRow{m.RowName(i), summary.Limits(lower, upper), multipliers[i], math.NaN(), math.NaN()}
		if values != nil {
			row.Activity = m.Matrix.Dot(i, values)
			if row.Slack = min(upper-row.Activity, row.Activity-lower); row.Slack < 1e-9 {
				row.Slack = 0
			}
		}
		list = append(list, row)
	}
	slices.SortStableFunc(list, func(a, b pricedRow) int { return cmp.Compare(math.Abs(b.Multiplier), math.Abs(a.Multiplier)) })
	return list
}
