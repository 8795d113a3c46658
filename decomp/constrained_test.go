package decomp_test

import (
	"fmt"
	"testing"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
)

func TestSideRowsAgreeWithSolvingWhole(t *testing.T) {
	highs, solvers := solvertest.Highs(t), map[string]int{}
	for seed := range *models {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := blocktest.DrawSided(seed)
			plan, err := decomp.Explain(m, decomp.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for _, block := range plan.Blocks {
				if solvers[block.Solver]++; block.Ties != nil {
					solvers["tied"]++
				}
			}
			result, err := decomp.Solve(t.Context(), m, decomp.Options{Solver: highs, Threads: 1 + int(seed%2)})
			claim := blocktest.Claim{Status: result.Status, Objective: result.Objective, Bound: result.Bound, Values: result.Values}
			if truth := blocktest.Check(t, highs, m, claim); err != nil || truth != result.Status {
				t.Errorf("status %s, error %v; want %s", result.Status, err, truth)
			}
			for i, multiplier := range result.Multipliers {
				if multiplier != 0 && !m.Dualized[i] {
					t.Errorf("row %d is not dualized, but has the multiplier %v", i, multiplier)
				}
			}
		})
	}
	if solvers["facility location with side rows"] < 30 || solvers["tied"] < 5 {
		t.Errorf("too few blocks of some kind: %v", solvers)
	}
}
