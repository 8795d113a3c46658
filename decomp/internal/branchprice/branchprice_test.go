package branchprice_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/problemtest"
	"github.com/vprpc/vprpc/decomp/internal/branchprice"
	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
)

func TestEveryRuleAndOrderProvesTheOptimum(t *testing.T) {
	highs, branched := solvertest.Highs(t), 0
	for seed := range uint64(120) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := blocktest.Draw(2 * seed)
			if seed%3 == 0 {
				m = blocktest.DrawSided(seed)
			}
			p := problemtest.Problem(t, m)
			if p == nil || !p.LinkedByBinaries() {
				return
			}
			account, _ := ledger.New(t.Context(), m, ledger.Config{})
			nodes := 0
			search := branchprice.Search{
				Ledger: account, Rule: &branchprice.Pseudocosts{}, Order: branchprice.Order(seed % 2), Prove: account.RaiseBound,
				Offer: func(point []float64) { account.Offer(point) }, Pause: func() { nodes++ },
			}
			if seed%4 < 2 {
				search.Rule = branchprice.Dive{Pseudocosts: &branchprice.Pseudocosts{}, Noise: rand.New(rand.NewPCG(seed, 0))}
			}
			root := bundle.New(p, problemtest.Pricers(t, p))
			root.ActivateAll()
			bound, err := search.Run(t.Context(), root)
			if err != nil {
				t.Fatal(err)
			}
			account.RaiseBound(bound)
			record := account.Close()
			claim := blocktest.Claim{Status: record.Status, Objective: record.Objective, Bound: record.Bound, Values: record.Values}
			if truth := blocktest.Check(t, highs, m, claim); truth != record.Status {
				t.Errorf("ended %s (objective %v, bound %v), want %s", record.Status, record.Objective, record.Bound, truth)
			}
			if nodes > 1 {
				branched++
			}
		})
	}
	if branched < 20 {
		t.Errorf("only %d searches branched", branched)
	}
}

func TestAStoppedSearchClaimsNothing(t *testing.T) {
	m := blocktest.DrawTight(1)
	p := problemtest.Problem(t, m)
	ctx, stop := context.WithCancel(t.Context())
	account, _ := ledger.New(ctx, m, ledger.Config{})
	root := bundle.New(p, problemtest.Pricers(t, p))
	root.ActivateAll()
	search := branchprice.Search{Ledger: account, Rule: &branchprice.Pseudocosts{}, Offer: func([]float64) {}, Pause: stop}
	if bound, err := search.Run(ctx, root); err != nil || !math.IsInf(bound, -1) {
		t.Errorf("got %v, %v", bound, err)
	}
}
