package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/codegen/nl"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// solution puts what a search found, and any failure after it, as the caller takes it.
func (c *amplCall) solution(found *outcome, failure error) nl.Solution {
	stop := c.clock.search.Err()
	s := nl.Solution{Code: resultCode(found, stop, failure), Values: found.values}
	headline := fmt.Sprintf("vprpc %s: %s", versionText(), found.Status)
	switch {
	case s.Code == codeLimit+byTime:
		headline += " (time limit, feasible solution)" // JuMP looks for these words.
	case stop != nil && s.Code >= codeLimit:
		headline += fmt.Sprintf(" (%v)", context.Cause(c.clock.search))
	}
	if found.Status != solver.Infeasible && found.Status != solver.Unbounded {
		objective, bound := float64(found.Objective), float64(found.Bound)
		s.Figures = map[string]float64{"bestbound": bound, "relmipgap": solver.Gap(objective, bound)}
		headline += fmt.Sprintf("; objective %s, bound %s, gap %s", summary.Number(objective), summary.Number(bound), summary.Percent(s.Figures["relmipgap"]))
	}
	lines := []string{headline}
	if found.Method != "" && found.Blocks != nil {
		lines = append(lines, fmt.Sprintf("method %s, %s, %s", found.Method, summary.Plural(*found.Blocks, "block"), summary.Plural(*found.Iterations, "iteration")))
	}
	switch {
	case found.duals == nil:
	case slices.ContainsFunc(found.duals, math.IsNaN):
		s.Duals = found.duals
		lines = append(lines, "the duals are the multipliers of the dualized rows; those of other rows are not known, and given as NaN")
	default:
		s.Duals, s.OnColumns = found.duals, reducedCostSuffixes(c.problem.Model, found.duals)
		if found.multipliers != nil && c.problem.Model.HasIntegers() {
			lines = append(lines, "the duals are the multipliers of the dualized rows, and for other rows those with the integers fixed")
		}
	}
	for _, warning := range c.problem.Warnings {
		lines = append(lines, warning.Error())
	}
	for _, doubt := range found.doubts {
		lines = append(lines, "warning: "+doubt)
	}
	if found.Conflict != nil {
		lines = append(lines, found.Conflict.text)
	}
	if failure != nil {
		lines = append(lines, failure.Error())
	}
	s.Message = strings.Join(lines, "\n")
	return s
}

// reducedCostSuffixes gives the reduced costs under each name that a caller reads them by:
// Pyomo's, and the two pairs of JuMP, which takes them as the duals of the bounds.
func reducedCostSuffixes(m *model.Model, duals []float64) map[string][]float64 {
	// AMPL, which exports its options, works them out itself, and rc is a name of its own.
	if _, isAMPL := os.LookupEnv("solver_msg"); isAMPL {
		return nil
	}
	all := m.ReducedCosts(duals)
	lower := slices.Repeat([]float64{math.NaN()}, len(all))
	upper := slices.Clone(lower)
	for j, cost := range all {
		switch {
		case cost == 0:
		case cost < 0 == m.Maximize:
			lower[j] = cost
		default:
			upper[j] = cost
		}
	}
	return map[string][]float64{
		"rc": all, "lower_bound_duals": lower, "upper_bound_duals": upper, "ipopt_zL_out": lower, "ipopt_zU_out": upper,
	}
}

// AMPL's result codes. Within a limit's two ranges, what stopped the search is added.
const (
	codeSolved          = 0
	codeInfeasible      = 200
	codeUnbounded       = 300
	codeLimit           = 400
	codeFailedWithPoint = 420
	codeLimitNoPoint    = 470

	bySignal, byTime = 1, 2
)

// resultCode never gives 100, "solved with doubts", which callers report as optimal.
func resultCode(found *outcome, stop, failure error) int {
	code := codeLimit
	switch found.Status {
	case solver.Optimal:
		return codeSolved
	case solver.Infeasible:
		return codeInfeasible
	case solver.Unbounded:
		return codeUnbounded
	case solver.Unknown:
		code = codeLimitNoPoint
	}
	switch {
	case errors.Is(stop, context.DeadlineExceeded):
		return code + byTime
	case stop != nil:
		return code + bySignal
	case failure != nil:
		return codeFailedWithPoint
	}
	return code
}
