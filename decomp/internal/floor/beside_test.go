package floor_test

import (
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/decomp/internal/floor"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
)

func TestTheMIPSolverFinishesWhatTheMethodCannot(t *testing.T) {
	highs := solvertest.Highs(t)
	for seed := range uint64(2) {
		m := blocktest.Draw(seed)
		m.Maximize = seed == 1
		account, ctx := ledger.New(t.Context(), m, ledger.Config{})
		var beside floor.Beside
		beside.Solve(ctx, highs, account)
		record := account.Close()
		claim := blocktest.Claim{Status: record.Status, Objective: record.Objective, Bound: record.Bound, Values: record.Values}
		if truth := blocktest.Check(t, highs, m, claim); truth != record.Status || beside.Busy.Load() {
			t.Errorf("seed %d: %s, want %s", seed, record.Status, truth)
		}
	}
}
