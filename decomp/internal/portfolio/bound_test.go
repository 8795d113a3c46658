package portfolio

import (
	"context"
	"fmt"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/problemtest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
)

// On small models the MIP solver finishes first, and would hide a wrong bound
// of ours. So the bound task is tested with no other task running.
func TestBoundTaskAloneIsRight(t *testing.T) {
	highs := solvertest.Highs(t)
	native := problemtest.Picker(t)
	for seed := range uint64(520) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m, picker := blocktest.Draw(seed), native
			if seed >= 440 {
				m = blocktest.DrawSided(seed)
			} else if seed >= 400 {
				m = blocktest.DrawTight(seed)
			} else if seed%64 == 12 {
				picker.Recognizers, picker.Rivals = nil, nil
			}
			record, branched := runBoundTask(t, m, picker)
			claim := blocktest.Claim{Status: record.Status, Objective: record.Objective, Bound: record.Bound, Values: record.Values}
			if truth := blocktest.Check(t, highs, m, claim); branched && truth != record.Status {
				t.Errorf("branch and price ended %s (objective %v, bound %v), want %s", record.Status, record.Objective, record.Bound, truth)
			}
		})
	}
}

// runBoundTask also reports whether the model is one that branching must finish.
func runBoundTask(t *testing.T, m *model.Model, picker pricing.Picker) (ledger.Record, bool) {
	account, ctx := ledger.New(context.Background(), m, ledger.Config{})
	problem := problemtest.Problem(t, m)
	if problem == nil {
		account.ProveInfeasible()
		return account.Close(), true
	}
	pricers := reduced.NewPricers(problem, picker, pricing.Threads(1))
	r := &run{Config: Config{Picker: picker, Threads: 1}, model: m, ledger: account, scheduler: share.New(ctx, 1, account.Charge), board: newBoard(), columns: &columns{}, whole: problem, pricers: pricers}
	r.rootLP.Store(&rootLP{})
	branched := problem.Bounded() && branchable(problem)
	if !branched {
		// The task would wait for solutions from the others once the dual has converged.
		var stop context.CancelFunc
		ctx, stop = context.WithCancel(ctx)
		defer stop()
		go func() {
			for g := r.board.latest.Load(); (g == nil || !g.converged) && work.Sleep(ctx, 1e6); {
				g = r.board.latest.Load()
			}
			stop()
		}()
	}
	if err := r.raiseBound(ctx, r.taskFor(strategies()[0]), 0); err != nil {
		t.Fatal(err)
	}
	return account.Close(), branched
}
