package nearmiss_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/decomp/internal/nearmiss"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// drawnFrom returns the models of a file in testdata/blocks, whose data are random.
func drawnFrom(t *testing.T, file string, settings map[string]string) func(*rand.Rand) *model.Model {
	return func(rng *rand.Rand) *model.Model {
		options := codegen.Options{Seed: rng.Int64(), Set: settings, Threads: 1}
		instance, err := codegen.Compile(t.Context(), []string{filepath.Join("testdata", "blocks", file)}, options)
		if err != nil {
			t.Fatal(err)
		}
		return instance.Model
	}
}

func TestBlockSolvers(t *testing.T) {
	for _, c := range []struct {
		name, file, solver string
		settings           map[string]string
	}{
		{"knapsacks", "knapsack.mod", "knapsack", nil},
		{"covers", "cover.mod", "knapsack", nil},
		{"cutting", "cutting.mod", "knapsack", nil},
		{"exact loads", "exact.mod", "knapsack", nil},
		{"location", "location.mod", "facility location", nil},
		{"sided location", "location.mod", "facility location with side rows", map[string]string{"sided": "1"}},
		{"colouring", "colouring.mod", "stable set", nil},
		{"lots", "lots.mod", "lot sizing", nil},
		{"decaying lots", "lots.mod", "lot sizing", map[string]string{"periods": "9", "keep": "0.2"}},
		{"routes", "routes.mod", "shortest path", nil},
		{"plants", "plants.mod", "decision diagram", nil},
		{"rosters", "roster.mod", "decision diagram", nil},
		{"counters", "counters.mod", "decision diagram", nil},
		{"flows", "flows.mod", "network flow", nil},
		{"charges", "charges.mod", "fixed-charge flow", nil},
		{"pickups", "pickups.mod", "shortest path", nil},
		{"fleet", "fleet.mod", "shortest path", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			nearmiss.Run(t, nearmiss.Shape{Models: 10, Solver: c.solver, Draw: drawnFrom(t, c.file, c.settings)})
		})
	}
}

// These are variants of the shapes above, so fewer of each are drawn.
func TestVariantsOfBlockSolvers(t *testing.T) {
	for _, c := range []struct {
		name, file, solver string
		settings           map[string]string
	}{
		{"subtours", "routes.mod", "shortest path", map[string]string{"together": "3"}},
		{"moments", "moments.mod", "knapsack", nil},
		{"batches", "batches.mod", "lot sizing", nil},
		{"goals", "goals.mod", "decision diagram", nil},
		{"starts", "starts.mod", "decision diagram", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			nearmiss.Run(t, nearmiss.Shape{Models: 3, Solver: c.solver, Draw: drawnFrom(t, c.file, c.settings)})
		})
	}
}

// HiGHS seldom proves one of these in its time, so it is mostly the audit and the solutions that test the bounds.
func TestLongerRoutes(t *testing.T) {
	nearmiss.Run(t, nearmiss.Shape{Models: 1, Solver: "shortest path", Patience: 30 * time.Millisecond, Draw: func(rng *rand.Rand) *model.Model {
		return drawnFrom(t, "routes.mod", map[string]string{"customers": strconv.Itoa(8 + rng.IntN(8)), "vans": "4"})(rng)
	}})
}

func TestRandomSideRows(t *testing.T) {
	nearmiss.Run(t, nearmiss.Shape{Models: 10, Solver: "side rows", Draw: func(rng *rand.Rand) *model.Model { return blocktest.DrawSided(rng.Uint64()) }})
}

// Half of the stock spoils in each of 36 periods, so the last period's row counts 2³⁵ times the first.
func TestALongDecay(t *testing.T) {
	instance, err := codegen.CompileText(t.Context(), `set G := 1..2; set T := 1..36;
		var make{G, T} >= 0; var stock{G, T} >= 0; var setup{G, T} binary;
		minimize cost: sum{g in G, t in T} (30 * setup[g,t] + make[g,t] + stock[g,t] / 10);
		@dualize s.t. machine{t in T}: make[1,t] + make[2,t] <= 79;
		s.t. balance{g in G, t in T}: (if t > 1 then stock[g,t-1] / 2) + make[g,t] - stock[g,t] = 5 + (3*g + 7*t) mod 11;
		s.t. most{g in G, t in T}: make[g,t] <= 40 * setup[g,t];`, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := decomp.Solve(t.Context(), instance.Model, decomp.Options{Solver: solvertest.Highs(t), Threads: 1})
	if err != nil || result.Status != solver.Optimal || math.Abs(result.Objective-2244.4) > 1e-4 {
		t.Errorf("%s at %v, with the error %v", result.Status, result.Objective, err)
	}
}
