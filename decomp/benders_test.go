package decomp_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/solver"
)

func TestAHardMasterGivesWayToTheWholeModel(t *testing.T) {
	const sourcing = `set S := 1..20; set C := 1..80;
		param volume{C} := round(Uniform(5, 35)); param haul{S, C} := round(Uniform(1, 90));
		@master var open{S} binary; @master var serve{S, C} binary; var buy{S, 1..2} >= 0, <= 150;
		minimize cost: sum{s in S} (400 * open[s] + buy[s,1] + 2 * buy[s,2] + sum{c in C} haul[s,c] * serve[s,c]);
		s.t. once{c in C}: sum{s in S} serve[s,c] = 1;
		s.t. room{s in S}: sum{c in C} volume[c] * serve[s,c] <= 280 * open[s];
		s.t. stocked{s in S}: buy[s,1] + buy[s,2] >= sum{c in C} volume[c] * serve[s,c];`
	instance, err := codegen.CompileText(t.Context(), sourcing, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := decomp.Solve(t.Context(), instance.Model, decomp.Options{Solver: solvertest.Highs(t), WorkLimit: 0.9})
	if err != nil || result.Values == nil || !instance.Model.Feasible(result.Values) || !(result.Bound <= result.Objective) {
		t.Fatalf("%s at %v, with a bound of %v; %v", result.Status, result.Objective, result.Bound, err)
	}
	gaveWay := slices.ContainsFunc(result.Phases, func(p decomp.Phase) bool { return p.Name == "Lagrangean dual" })
	if !gaveWay || result.Method != decomp.Benders || result.Multipliers != nil {
		t.Errorf("%s with the phases %v, and %d multipliers", result.Method, result.Phases, len(result.Multipliers))
	}
}

func TestNestedBendersProvesTheSameInAnyUnitOfCost(t *testing.T) {
	const stock = `param unit := %g; set Nodes := {t in 1..4, n in 1..2^(t - 1)};
		@stage(t) var buy{(t,n) in Nodes} >= 0; @stage(t) var keep{(t,n) in Nodes} >= 0;
		minimize cost: unit * sum{(t,n) in Nodes} t^2 * buy[t,n] / 2^(t - 1);
		s.t. meet{(t,n) in Nodes}: buy[t,n] - keep[t,n] + (if t > 1 then keep[t-1,ceil(n / 2)] - 4 * (n mod 2)) = 0;`
	for _, unit := range []float64{1, 1e-12, 1e12} {
		instance, err := codegen.CompileText(t.Context(), fmt.Sprintf(stock, unit), codegen.Options{})
		if err != nil {
			t.Fatal(err)
		}
		result, err := decomp.Solve(t.Context(), instance.Model, decomp.Options{Solver: solvertest.Highs(t), Threads: 1})
		if err != nil || result.Status != solver.Optimal || result.Blocks != 15 || math.Abs(result.Objective/unit-12) > 1e-6 || math.Abs(result.Bound/unit-12) > 1e-6 {
			t.Errorf("in units of %v: %s at %v, with a bound of %v and %d nodes; %v", unit, result.Status, result.Objective, result.Bound, result.Blocks, err)
		}
	}
}
