package decomp_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

func TestRepeatableRunsAreTheSameOnAnyThreads(t *testing.T) {
	highs, stopped := solvertest.Highs(t), 0
	for seed := range uint64(16) {
		m := []func(uint64) *model.Model{blocktest.Draw, blocktest.DrawSided, blocktest.DrawTight, func(seed uint64) *model.Model {
			benders := solvertest.FixedCharge(seed, 1000)
			benders.Dualized, benders.Block = nil, nil
			return benders
		}}[seed%4](seed)
		var logs [][]string
		for _, threads := range []int{1, 2, 4} {
			var log []string
			result, err := decomp.Solve(t.Context(), m, decomp.Options{
				Solver: highs, Threads: threads, Repeatable: true, WorkLimit: []float64{0, 0.001}[seed/4%2],
				Progress: func(now decomp.Progress) { log = append(log, fmt.Sprint(now.Iteration, now.Bound, now.Objective)) },
			})
			if err != nil {
				t.Fatal(err)
			}
			if unproven := result.Status == solver.Feasible || result.Status == solver.Unknown; unproven {
				if stopped++; seed/4%2 == 0 || result.Work < 0.001 {
					t.Errorf("seed %d: %s after %v units of work", seed, result.Status, result.Work)
				}
			}
			blocktest.Check(t, highs, m, blocktest.Claim{Status: result.Status, Objective: result.Objective, Bound: result.Bound, Values: result.Values})
			logs = append(logs, append(log, fmt.Sprint(result.Values, result.Work)))
		}
		if !slices.Equal(logs[0], logs[1]) || !slices.Equal(logs[0], logs[2]) {
			t.Errorf("seed %d: the runs differ:\n%q", seed, logs)
		}
	}
	if stopped == 0 {
		t.Error("the work limit ended no run")
	}
}
