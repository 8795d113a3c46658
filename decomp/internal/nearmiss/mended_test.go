package nearmiss_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/decomp/internal/nearmiss"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/solver"
)

// These near misses, which all minimise, once had a false proof. The runs count work, so that no second look is cut short.
func TestMendedModels(t *testing.T) {
	for name, optimum := range map[string]float64{
		"tiny_limit": -21.36, "ill_posed": 120, "brink": 111.4409, "rounded_offsets": 261,
		"tiny_demand": 277.12427, "named_offsets": 185, "named_weights": 114, "large_sums": 87,
		"scaled_sliver": 480, "offset_room": 67, "short_stock": 171, "refund": 1, "scaled_whole": 40.578947,
	} {
		t.Run(name, func(t *testing.T) {
			instance, err := codegen.Compile(t.Context(), []string{filepath.Join("testdata", "mended", name+".mod")}, codegen.Options{})
			if err != nil {
				t.Fatal(err)
			}
			m, highs, near := instance.Model, solvertest.Highs(t), 1e-4*math.Abs(optimum)
			whole, err := highs.Solve(work.Metered(t.Context()), m, solver.Options{})
			if err != nil || whole.Status != solver.Optimal || math.Abs(whole.Objective-optimum) > near || !m.Feasible(whole.Values) {
				t.Errorf("solve: %s at %v, with the error %v", whole.Status, whole.Objective, err)
			}
			result, err := decomp.Solve(t.Context(), m, decomp.Options{Solver: highs, Threads: 1, Repeatable: true})
			if err != nil || result.Status != solver.Optimal || math.Abs(result.Objective-optimum) > near || !m.Feasible(result.Values) {
				t.Errorf("decompose: %s at %v, with the error %v", result.Status, result.Objective, err)
			}
			if slices.ContainsFunc(result.History, func(moment decomp.Progress) bool { return moment.Bound > optimum+near }) {
				t.Errorf("a bound has passed the optimum: %+v", result.History)
			}
		})
	}
}

// At one point of the master, the subproblem's LP is feasible only within the tolerance, and its duals are about 1e5.
func TestTheBoundOfALeaningSubproblem(t *testing.T) {
	instance, err := codegen.Compile(t.Context(), []string{filepath.Join("testdata", "mended", "leaning_lp.mod")}, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	highs := solvertest.Highs(t)
	ctx, log := audit.Start(t.Context())
	if result, err := decomp.Solve(ctx, instance.Model, decomp.Options{Solver: highs, Threads: 1, Repeatable: true}); err != nil || result.Status != solver.Optimal {
		t.Fatalf("%s, with the error %v", result.Status, err)
	}
	for _, fault := range nearmiss.Audit(work.Metered(t.Context()), highs, log.Claims()) {
		t.Error(fault)
	}
}

func TestAModelIsNotInfeasibleForLackOfTime(t *testing.T) {
	instance, err := codegen.Compile(t.Context(), []string{filepath.Join("testdata", "mended", "slow_brink.mod")}, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := decomp.Solve(t.Context(), instance.Model, decomp.Options{Solver: solvertest.Highs(t), Threads: 1, Repeatable: true, Gap: 0.01})
	if err != nil || result.Values == nil || !instance.Model.Feasible(result.Values) {
		t.Errorf("%s, with the error %v", result.Status, err)
	}
}

func TestRunsThatFailOnHugeNumbersProveNothing(t *testing.T) {
	instance, err := codegen.Compile(t.Context(), []string{filepath.Join("testdata", "mended", "failed_runs.mod")}, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := solvertest.Highs(t).Solve(work.Metered(t.Context()), instance.Model, solver.Options{})
	if err != nil || result.Bound > 974.66 {
		t.Errorf("%s with the bound %v, and the error %v", result.Status, result.Bound, err)
	}
}
