package colgen

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/problemtest"
	"github.com/vprpc/vprpc/decomp/internal/colgen/aggregate"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// open returns a search with no other strategy beside it, or nil if propagation shows m to be infeasible.
func open(t *testing.T, m *model.Model, account *ledger.Ledger) *Search {
	problem := problemtest.Problem(t, m)
	if problem == nil {
		account.ProveInfeasible()
		return nil
	}
	config := Config{Picker: problemtest.Picker(t), Ledger: account, Each: pricing.Threads(1), Pause: func() {}, Prove: account.RaiseBound}
	config.Offer = func(point []float64) {
		if !m.Feasible(point) {
			t.Errorf("offered a point that breaks %v", m.Violations(point))
		}
		account.Offer(point)
	}
	search := New(aggregate.New(problem, problem.Twins(problem.Links)), config)
	t.Cleanup(search.Close)
	return search
}

func TestBranchAndPriceAloneAgreesWithTheMIPSolver(t *testing.T) {
	highs := solvertest.Highs(t)
	for _, family := range []struct {
		name  string
		draw  func(seed uint64) *model.Model
		seeds uint64
	}{
		{"any", blocktest.Draw, 100},
		{"sided", blocktest.DrawSided, 8},
		{"tight", blocktest.DrawTight, 8},
		{"identical", drawIdentical, 100},
		{"packing", drawPacking, 24},
		{"colouring", drawColouring, 8},
	} {
		for seed := range family.seeds {
			t.Run(fmt.Sprint(family.name, "/", seed), func(t *testing.T) {
				m := family.draw(seed)
				account, ctx := ledger.New(context.Background(), m, ledger.Config{Gap: 1e-6})
				search, err := open(t, m, account), error(nil)
				if search != nil {
					err = search.Branch(ctx, Hint{})
				}
				record := account.Close()
				truth := blocktest.Check(t, highs, m, blocktest.Claim{Status: record.Status, Objective: record.Objective, Bound: record.Bound, Values: record.Values})
				if excused := errors.Is(err, ErrUnsuited) && !search.p.Source.Bounded(); truth != record.Status && !excused {
					t.Errorf("ended %s (objective %v, bound %v, error %v), want %s", record.Status, record.Objective, record.Bound, err, truth)
				}
			})
		}
	}
}

func TestDivingAloneFindsTheOptimumOfPackings(t *testing.T) {
	highs := solvertest.Highs(t)
	for seed := range uint64(6) {
		m := drawPacking(seed)
		truth, err := highs.Solve(context.Background(), m, solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if truth.Status != solver.Optimal {
			continue
		}
		account, ctx := ledger.New(context.Background(), m, ledger.Config{})
		account.RaiseBound(truth.Objective)
		search := open(t, m, account)
		for pass := 0; pass < 4 && err == nil; pass++ {
			err = search.Dive(ctx, Start{}, Start{}, pass)
		}
		if err != nil || math.Abs(account.Objective()-truth.Objective) > 1e-6 {
			t.Errorf("seed %d: found %v with the error %v, want %v", seed, account.Objective(), err, truth.Objective)
		}
	}
}

func TestNeighbourhoodHasTheOptimumOfItsBoxAndProvesNothing(t *testing.T) {
	highs, searched := solvertest.Highs(t), 0
	for seed := range uint64(60) {
		m := blocktest.Draw(seed)
		inside := *m
		box := bounds.Of(m)
		for j, integer := range m.Integer {
			if integer && j%4 == int(seed%4) && !math.IsInf(box.Lower[j], 0) {
				box.Upper[j] = box.Lower[j]
			}
		}
		inside.ColUpper = box.Upper
		truth, err := highs.Solve(t.Context(), &inside, solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		account, ctx := ledger.New(t.Context(), m, ledger.Config{Gap: 1e-7})
		search := open(t, m, account)
		if search == nil || truth.Status != solver.Optimal || !search.p.Source.Bounded() {
			continue
		}
		searched++
		complete, err := search.Within(ctx, Start{}, box, nil, math.MaxInt)
		if want := account.Sign * truth.Objective; !complete || err != nil || account.Objective() > want+1e-5*(1+math.Abs(want)) || !math.IsInf(account.Bound(), -1) {
			t.Errorf("seed %d: found %v under the bound %v (complete %v, error %v), want %v", seed, account.Objective(), account.Bound(), complete, err, want)
		}
	}
	if searched < 10 {
		t.Errorf("only %d boxes have a solution", searched)
	}
}

func TestRaysProveTheOptimumOfUnboundedBlocks(t *testing.T) {
	highs, withRays := solvertest.Highs(t), 0
	for seed := range uint64(40) {
		m := drawUnbounded(seed)
		account, ctx := ledger.New(t.Context(), m, ledger.Config{Gap: 1e-6})
		search := open(t, m, account)
		err := search.Branch(ctx, Hint{})
		record := account.Close()
		truth := blocktest.Check(t, highs, m, blocktest.Claim{Status: record.Status, Objective: record.Objective, Bound: record.Bound, Values: record.Values})
		if err != nil || record.Status != truth {
			t.Errorf("seed %d: ended %s (objective %v, bound %v, error %v), want %s", seed, record.Status, record.Objective, record.Bound, err, truth)
		}
		if slices.ContainsFunc(search.master.vars, func(v variable) bool { return v.column != nil && v.ray }) {
			withRays++
		}
	}
	if withRays < 30 {
		t.Errorf("only %d masters have a ray", withRays)
	}
}
