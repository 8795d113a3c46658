package highs

import (
	"flag"
	"math"
	"runtime"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/testing/testenv"
	"github.com/vprpc/vprpc/solver"
)

var mixingSeeds = flag.Int("seeds", 10, "how many of HiGHS's random seeds to try on the model with a false cut")

const plants = `set G := 1..2; set T := 1..6; set L := 1..2;
	param running{G, T}; param starting{G, T}; param rate{G, L}; param demand{T}; param up{G};
	var on{G, T} binary; var start{G, T} binary; var stop{G, T} binary;
	var output{G, L, T} >= 0; var bought{T} >= 0;
	minimize cost: sum{t in T} (12 * bought[t]
		+ sum{g in G} (running[g,t] * on[g,t] + starting[g,t] * start[g,t] + sum{l in L} rate[g,l] * output[g,l,t]));
	s.t. supplied{t in T}: bought[t] + sum{g in G, l in L} output[g,l,t] >= demand[t];
	s.t. change{g in G, t in T}: on[g,t] - (if t > 1 then on[g,t-1]) = start[g,t] - stop[g,t];
	s.t. stays_on{g in G, t in T}: sum{u in max(1, t - up[g] + 1)..t} start[g,u] <= on[g,t];
	s.t. stays_off{g in G, t in T}: stop[g,t] <= 1 - on[g,t];
	s.t. runs{g in G, l in L, t in T}: output[g,l,t] <= 4 * on[g,t];
	s.t. ramps{g in G, t in 2..6}: -2 <= sum{l in L} (output[g,l,t] - output[g,l,t-1]) <= 2;
	data;
	param running: 1 2 3 4 5 6 := 1  5 13 4 8 14 15  2  3 8 10 7 7 5;
	param starting: 1 2 3 4 5 6 := 1  8 10 10 4 10 10  2  1 15 1 7 2 6;
	param rate: 1 2 := 1  2 5  2  3 5;
	param demand := 1 3  2 3  3 2  4 4  5 1  6 3;
	param up := 1 2  2 1;`

// Left alone, HiGHS 1.15.1 proves 101 under the seeds 0 and 137. GLPK finds 92.
func TestNoMixingCutRemovesTheOptimum(t *testing.T) {
	s, err := Load(t.Context(), Config{})
	if err != nil {
		testenv.Missing(t, "HiGHS: "+err.Error())
	}
	if runtime.GOOS == "linux" && s.api.unsoundCuts {
		t.Errorf("the mixing cuts of %s could not be dropped", s.Path())
	}
	instance, err := codegen.CompileText(t.Context(), plants, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	seeds := []int{137}
	for seed := range *mixingSeeds {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		got, err := s.With("random_seed", seed).Solve(work.Metered(t.Context()), instance.Model, solver.Options{})
		if err != nil || got.Status != solver.Optimal || math.Abs(got.Objective-92) > 1e-4 {
			t.Errorf("seed %d: %s at %v, with the error %v", seed, got.Status, got.Objective, err)
		}
	}
}
