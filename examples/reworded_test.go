package examples_test

import (
	"flag"
	"maps"
	"math"
	"math/rand/v2"
	"path"
	"testing"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/examples/internal/exampletest"
	"github.com/vprpc/vprpc/internal/testing/reword"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

var rewordings = flag.Uint64("rewordings", 2, "how many times to reword each example")

// solversOf counts the blocks of each solver.
func solversOf(t *testing.T, m *model.Model) map[string]int {
	t.Helper()
	plan, err := vprpc.Explain(m, decomp.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	counts := map[string]int{}
	for _, block := range plan.Blocks {
		counts[block.Solver]++
	}
	return counts
}

func decomposed(t *testing.T, m *model.Model) float64 {
	t.Helper()
	result, err := decomp.Solve(t.Context(), m, decomp.Options{Solver: solvertest.Highs(t), Threads: 1})
	if err != nil || result.Status != solver.Optimal || !m.Feasible(result.Values) || math.Abs(m.Objective(result.Values)-result.Objective) > 1e-6 {
		t.Fatalf("%s at %v, with the error %v", result.Status, result.Objective, err)
	}
	return result.Objective
}

func TestRewordingKeepsTheBlockSolverAndTheOptimum(t *testing.T) {
	type sizes = map[string]string
	for file, options := range map[string]sizes{
		"assignment/assignment.mod": {"agents": "3", "jobs": "15"},
		"database/database.mod":     {"computers": "3", "customers": "15"},
		"location/location.mod":     {"sites": "4", "customers": "12"},
		"lotsizing/lotsizing.mod":   {"products": "3", "periods": "8"},
		"packing/packing.mod":       {"items": "14"},
		"packing/cutting.mod":       {"items": "14"},
		"routing/routing.mod":       {"customers": "8"},
		"routing/capacitated.mod":   {"customers": "6"},
		"vprp/vprp.mod":             {"nodes": "10", "programs": "4"},
		"vprp/twohop.mod":           {"nodes": "10", "programs": "4"},
		"relief/relief.mod":         {"scenarios": "4"},
	} {
		t.Run(file, func(t *testing.T) {
			data := exampletest.Generate(t, path.Dir(file), options, 1)
			load := func() *model.Model { return exampletest.Compile(t, file, data).Model }
			want, optimum := solversOf(t, load()), exampletest.Optimum(t, load())
			for seed := range *rewordings {
				rng, all := rand.New(rand.NewPCG(seed, 23)), load()
				check := func(way string, m *model.Model) {
					if got := solversOf(t, m); !maps.Equal(got, want) {
						t.Errorf("seed %d: with %s the blocks go to %v, not %v", seed, way, got, want)
					}
				}
				for k, way := range reword.Ways() {
					m := load()
					way.Apply(rng, m)
					// The first two both complement binaries, and take turns.
					if check(way.Name, m); k > 1 || k == int(seed%2) {
						way.Apply(rng, all)
					}
				}
				if check("every rewording", all); seed < 2 {
					if got := decomposed(t, all); math.Abs(got-optimum) > 1e-7*math.Abs(optimum) {
						t.Errorf("seed %d: the optimum is %v, not %v", seed, got, optimum)
					}
				}
			}
		})
	}
}
