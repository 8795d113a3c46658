package decomp_test

import (
	"bytes"
	"context"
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

func TestClaimsBlockByBlockHoldAgainstTheWholeModel(t *testing.T) {
	general, proven := problemtest.Picker(t).General, 0
	for seed := range uint64(25) {
		must := func(err error) {
			t.Helper()
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		whole, err := codegen.CompileText(t.Context(), blocktext.Draw(seed), codegen.Options{})
		must(err)
		cut, err := codegen.CompileText(t.Context(), blocktext.Draw(seed), codegen.Options{ByBlock: &codegen.ByBlock{LeastColumns: 1}})
		must(err)
		// With no room for the whole model, sifting has to finish by itself.
		cut.Blocks.WholeBytes = func(summary.Size) float64 { return math.Inf(1) }
		options := decomp.Options{Solver: general, Threads: 2}
		blocks, err := decomp.OpenBlockwise(t.Context(), cut.Blocks, options)
		if must(err); blocks.WhyWhole != "" {
			blocks.Close()
			continue
		}
		ctx, stop := context.WithTimeout(t.Context(), 300*time.Millisecond)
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
		}
	}
	if proven == 0 {
		t.Error("no optimum was proven")
	}
}
