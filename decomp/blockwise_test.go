package decomp_test

import (
	"bytes"
	"context"
	"flag"
	"math"
	"testing"
	"time"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/codegen/solution"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/problemtest"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/internal/testing/blocktext"
	"github.com/vprpc/vprpc/solver"
)

var blockSeeds = flag.Uint64("block-seeds", 25, "the number of models that are solved block by block")

func TestClaimsBlockByBlockHoldAgainstTheWholeModel(t *testing.T) {
	if claimByBlocks(t, blocktext.Draw, 300*time.Millisecond) == 0 {
		t.Error("no optimum was proven")
	}
}

func TestClaimsOfSubproblemsOnDemandHoldAgainstTheWholeModel(t *testing.T) {
	if proven := claimByBlocks(t, blocktext.DrawTwoStage, time.Minute); 2*proven < *blockSeeds {
		t.Errorf("only %d optima were proven", proven)
	}
}

func claimByBlocks(t *testing.T, draw func(uint64) string, limit time.Duration) (proven uint64) {
	general := problemtest.Picker(t).General
	for seed := range *blockSeeds {
		must := func(err error) {
			t.Helper()
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		whole, err := codegen.CompileText(t.Context(), draw(seed), codegen.Options{})
		must(err)
		cut, err := codegen.CompileText(t.Context(), draw(seed), codegen.Options{ByBlock: &codegen.ByBlock{LeastColumns: 1}})
		must(err)
		// With no room for the whole model, the search has to finish by itself.
		cut.Blocks.WholeBytes = func(summary.Size) float64 { return math.Inf(1) }
		options := decomp.Options{Solver: general, Threads: 2}
		blocks, err := decomp.OpenBlockwise(t.Context(), cut.Blocks, options)
		if must(err); blocks.WhyWhole != "" {
			blocks.Close()
			continue
		}
		ctx, stop := context.WithTimeout(t.Context(), limit)
		result, err := blocks.Solve(ctx, options, nil)
		stop()
		blocks.Close()
		must(err)
		claim := blocktest.Claim{Status: result.Status, Objective: result.Objective, Bound: result.Bound}
		if result.Support != nil {
			var file bytes.Buffer
			must(solution.Write(&file, result.Support, result.Values))
			claim.Values, err = solution.Read("file", file.Bytes(), whole.Model)
			must(err)
		}
		if blocktest.Check(t, general, whole.Model, claim); t.Failed() {
			t.Fatalf("seed %d", seed)
		}
		if result.Status == solver.Optimal {
			proven++
		} else if cut.Blocks.HasMaster() && result.Status != solver.Infeasible {
			t.Errorf("seed %d: the search ends as %s, at %v and %v", seed, result.Status, result.Objective, result.Bound)
		}
	}
	return proven
}
