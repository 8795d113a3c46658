package certify_test

import (
	"math"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// freeFlows opens one of several pipes to meet a demand of 5. Flow costs nothing,
// so nothing bounds it. The optimum is 7, the cheapest pipe.
func freeFlows(pipes int) *model.Model {
	m := &model.Model{}
	var flows []int32
	var ones []float64
	for k := range pipes {
		flow, open := m.AddColumn(0, 0, math.Inf(1), false), m.AddColumn(float64(7+k), 0, 1, true)
		m.AddRow(math.Inf(-1), 0, []int32{flow, open}, []float64{1, -1e10})
		flows, ones = append(flows, flow), append(ones, 1)
	}
	m.AddRow(5, math.Inf(1), flows, ones)
	return m
}

func TestBranchingSettlesWhatNothingBounds(t *testing.T) {
	result, err := solvertest.Highs(t).Solve(t.Context(), freeFlows(4), solver.Options{})
	if err != nil || result.Status != solver.Optimal || result.Objective != 7 || result.Warnings != nil {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestDoubtNamesTheRow(t *testing.T) {
	result, err := solvertest.Highs(t).Solve(t.Context(), freeFlows(4), solver.Options{NodeLimit: 1})
	if err != nil || result.Status != solver.Feasible || result.Bound > 7 || len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "1e+10 of C2 in R1") {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestAnOptimumMayNeedTheWholeM(t *testing.T) {
	m := freeFlows(2)
	m.Cost[0] = -1e-6
	result, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{})
	if err != nil || result.Status != solver.Optimal || math.Abs(result.Objective-(7-1e4)) > 1e-3 {
		t.Errorf("got %+v, %v", result, err)
	}
}
