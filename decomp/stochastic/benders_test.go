package stochastic_test

import (
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/solver"
)

// The master alone is unbounded, so it gains cuts between one step of the level method and the next.
func TestOnlyTheScenariosBoundTheFirstStage(t *testing.T) {
	const productMix = `set S := 1..40; set P := 1..4; set K := 1..2;
		param hours{S, k in K, p in P} := Uniform(2 * p, 2 * p + 3 * k); param staff{S, K} := Uniform(40, 60);
		@master var make{P} >= 0; var hire{S, K} >= 0;
		maximize profit: sum{p in P} (5 + 7 * p) * make[p] - sum{s in S, k in K} 5 * k * hire[s,k] / card(S);
		s.t. work{s in S, k in K}: sum{p in P} hours[s,k,p] * make[p] <= staff[s,k] + hire[s,k];`
	highs := solvertest.Highs(t)
	for seed := range int64(8) {
		instance, err := codegen.CompileText(t.Context(), productMix, codegen.Options{Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		whole, err := highs.Solve(t.Context(), instance.Model, solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		result, err := decomp.Solve(t.Context(), instance.Model, decomp.Options{Solver: highs, Gap: 1e-7, Threads: 1})
		if err != nil || result.Status != solver.Optimal || !near(result.Objective, whole.Objective) {
			t.Errorf("seed %d: %s at %v, and %v; want %v", seed, result.Status, result.Objective, err, whole.Objective)
		}
	}
}
