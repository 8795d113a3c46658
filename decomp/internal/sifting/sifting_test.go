package sifting

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/problemtest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/portfolio"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

func draws(seed uint64) []*model.Model {
	return []*model.Model{numerics.WithoutConstants(blocktest.Draw(seed)), blocktest.DrawTight(seed)}
}

func TestClaimsHoldAgainstTheWholeModel(t *testing.T) {
	picker, proven := problemtest.Picker(t), 0
	for seed := range uint64(12) {
		for _, m := range draws(seed) {
			ctx, stop := context.WithTimeout(t.Context(), 150*time.Millisecond)
			account, ctx := ledger.New(ctx, m, ledger.Config{})
			_, err := Run(ctx, m, account, Config{Config: portfolio.Config{Picker: picker, Threads: 2}})
			record := account.Close()
			if stop(); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			blocktest.Check(t, picker.General, m, blocktest.Claim{Status: record.Status, Objective: record.Objective, Bound: record.Bound, Values: record.Values})
			if record.Status == solver.Optimal {
				proven++
			}
		}
	}
	if proven == 0 {
		t.Error("sifting proved no optimum")
	}
}

// Forcing a column that a pass left out must cost at least the pass's cutoff, at any multipliers.
func TestNoSolutionBelowTheCutoffLeavesTheCore(t *testing.T) {
	picker, tried := problemtest.Picker(t), 0
	for seed := range uint64(15) {
		for _, m := range draws(seed) {
			structure, err := split.New(m)
			if err != nil {
				t.Fatal(err)
			}
			account, ctx := ledger.New(t.Context(), m, ledger.Config{})
			s, worker := inMemory(structure, account, Config{Config: portfolio.Config{Picker: picker, Threads: 2}})
			random, duals := rand.New(rand.NewPCG(seed, 0)), make([]float64, m.NumRows())
			for i := range duals {
				duals[i] = random.NormFloat64()
			}
			p, err := s.solveBlocks(ctx, structure.Prices(s.Linking, duals), 0.4)
			if worker.Close(); err != nil {
				t.Fatal(err)
			}
			kept := make(selection, s.Blocks)
			kept.admit(p, math.Inf(1))
			c, err := s.newCore(ctx, kept, nil)
			if err != nil {
				t.Fatal(err)
			}
			var outside []int32
			for b, block := range structure.Blocks {
				for at, j := range block.Cols {
					if !slices.Contains(c.origin[b], int32(at)) {
						outside = append(outside, j)
					}
				}
			}
			if len(outside) == 0 || math.IsInf(p.cutoff(), -1) {
				continue
			}
			// Without its linking rows, and at the pass's prices, the model has the cutoff as its bound.
			relaxed := &model.Model{Constant: account.Sign * m.Constant}
			for j, cost := range m.Cost {
				relaxed.AddColumn(account.Sign*cost, m.ColLower[j], m.ColUpper[j], m.Integer[j])
			}
			for i := range m.NumRows() {
				cols, coefs := m.Matrix.Line(i)
				if k := slices.Index(s.Linking, int32(i)); k < 0 {
					relaxed.AddRow(m.RowLower[i], m.RowUpper[i], cols, coefs)
				} else if u := p.multipliers[k]; u != 0 {
					relaxed.Constant -= max(u*m.RowLower[i], u*m.RowUpper[i])
					for e, j := range cols {
						relaxed.Cost[j] += u * coefs[e]
					}
				}
			}
			relaxed.AddRow(1, math.Inf(1), outside, slices.Repeat([]float64{1}, len(outside)))
			truth, err := picker.General.Solve(t.Context(), relaxed, solver.Options{})
			if tried++; err != nil || truth.Status == solver.Optimal && truth.Objective < p.cutoff()-1e-5*(1+math.Abs(truth.Objective)) {
				t.Errorf("seed %d: a solution outside the core costs %v, below the cutoff %v (%v)", seed, truth.Objective, p.cutoff(), err)
			}
		}
	}
	if tried < 10 {
		t.Errorf("only %d cores left a column out", tried)
	}
}

func TestRunsKeepTheirList(t *testing.T) {
	for _, list := range [][]int32{nil, {7}, {1, 2, 3, 10, 20, 30, 31}, {0, 5, 6, 8, 11}} {
		rs := runsOf(list)
		var back []int32
		for at, number := range rs.all() {
			if back = append(back, number); rs.number(at) != number || rs.position(number) != at {
				t.Errorf("%v: position %d and number %d do not map to each other", list, at, number)
			}
		}
		if !slices.Equal(back, list) || rs.len() != len(list) {
			t.Errorf("%v came back as %v", list, back)
		}
	}
}

func TestOnlyEqualBlocksShareAShape(t *testing.T) {
	// Four interleaved knapsacks. The third differs in a weight that the fingerprint does not read.
	m := &model.Model{}
	for j := range 12 {
		m.AddColumn(float64(j), 0, 1, true)
	}
	for b := range int32(4) {
		m.AddRow(math.Inf(-1), 4, []int32{b, b + 4, b + 8}, []float64{[]float64{1, 1, 2, 1}[b], 2, 3})
	}
	structure, err := split.New(m)
	if err != nil {
		t.Fatal(err)
	}
	l := newLayout(structure, 2)
	for b, want := range []int{0, 0, 2, 0} {
		if block, _ := l.Block(t.Context(), b); block.Shape != want || !blockwise.SameShape(block.Model, structure.BlockModel(b)) {
			t.Errorf("block %d has the shape of %d, want %d: %+v", b, block.Shape, want, block.Model)
		}
	}
}

func TestBlocksInNoBrokenRowAreHeld(t *testing.T) {
	// Each block picks one of two columns. The first two want the same place.
	m := &model.Model{}
	for _, other := range []float64{9, 4, 2, 7, 7} {
		m.AddRow(1, 1, []int32{m.AddColumn(1, 0, 1, true), m.AddColumn(other, 0, 1, true)}, []float64{1, 1})
	}
	m.AddRow(math.Inf(-1), 1, []int32{0, 2}, []float64{1, 1})
	m.AddRow(math.Inf(-1), 2, []int32{3, 4, 6}, []float64{1, 1, 1})
	m.Dualized = []bool{false, false, false, false, false, true, true}
	structure, err := split.New(m)
	if err != nil {
		t.Fatal(err)
	}
	account, ctx := ledger.New(t.Context(), m, ledger.Config{})
	s, worker := inMemory(structure, account, Config{Config: portfolio.Config{Picker: problemtest.Picker(t), Threads: 1}})
	defer worker.Close()
	s.share = 1
	if _, err := s.moveTowards(ctx, make([]float64, 2)); err != nil {
		t.Fatal(err)
	}
	held := s.bystanders()
	if _, err := s.ease(ctx, held, time.Minute); err != nil || len(held) != 5 || held[1] != nil || held[2] == nil {
		t.Fatalf("%v are held (%v)", held, err)
	}
	// The held blocks fill the second row, so the first block must give way. That core's optimum is no bound.
	if account.Objective() != 13 || account.Bound() != 5 {
		t.Errorf("the objective is %v, and the bound %v", account.Objective(), account.Bound())
	}
}
