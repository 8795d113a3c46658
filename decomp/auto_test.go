package decomp_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/internal/blocktest"
	"github.com/vprpc/vprpc/internal/solvertest"
	"github.com/vprpc/vprpc/solver"
)

func TestAutoAgreesWithSolvingWhole(t *testing.T) {
	highs := solvertest.Highs(t)
	seen := map[solver.Status]int{}
	for seed := range uint64(400) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := blocktest.Draw(seed)
			result, err := decomp.Solve(context.Background(), m, decomp.Options{Solver: highs, Threads: 1 + int(seed%3)})
			if err != nil {
				t.Fatal(err)
			}
			claim := blocktest.Claim{Status: result.Status, Objective: result.Objective, Bound: result.Bound, Values: result.Values}
			truth := blocktest.Check(t, highs, m, claim)
			if seen[truth]++; result.Status != truth {
				t.Errorf("status %s (objective %v, bound %v), want %s", result.Status, result.Objective, result.Bound, truth)
			}
		})
	}
	for _, status := range []solver.Status{solver.Optimal, solver.Infeasible, solver.Unbounded} {
		if seen[status] < 5 {
			t.Errorf("only %d models were %s", seen[status], status)
		}
	}
}
