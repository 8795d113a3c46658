package nearmiss_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/decomp/internal/nearmiss"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

func TestGeneralBlocks(t *testing.T) {
	nearmiss.Run(t, nearmiss.Shape{Models: 30, Draw: func(rng *rand.Rand) *model.Model { return blocktest.Draw(rng.Uint64()) }})
}

// idle takes nothing, and calls that optimal.
type idle struct{}

func (idle) Name() string { return "idle" }

func (idle) Price(_ context.Context, cost []float64) (solver.Result, error) {
	return solver.Result{Status: solver.Optimal, Values: make([]float64, len(cost))}, nil
}

func TestTheAuditCatchesAFalseBound(t *testing.T) {
	m := &model.Model{}
	var all []int32
	for range 2 {
		cols := []int32{m.AddColumn(-3, 0, 1, true), m.AddColumn(-4, 0, 1, true), m.AddColumn(-5, 0, 1, true)}
		m.AddRow(math.Inf(-1), 7, cols, []float64{3, 4, 5})
		all = append(all, cols[1])
	}
	m.AddRow(math.Inf(-1), 1, all, []float64{1, 1})
	m.Dualized = []bool{false, false, true}
	highs := solvertest.Highs(t)
	for name, solvers := range map[string][]solver.Recognizer{"built-in": nil, "idle": {func(*model.Model) solver.Pricer { return idle{} }}} {
		ctx, log := audit.Start(t.Context())
		if _, err := decomp.Solve(ctx, m, decomp.Options{Solver: highs, Threads: 1, BlockSolvers: solvers}); err != nil {
			t.Fatal(err)
		}
		if faults := nearmiss.Audit(t.Context(), highs, log.Claims()); (faults != nil) != (solvers != nil) {
			t.Errorf("%s: %d claims give the faults %q", name, len(log.Claims()), faults)
		}
	}
}
