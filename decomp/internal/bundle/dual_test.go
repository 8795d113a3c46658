package bundle_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/facility"
	"github.com/vprpc/vprpc/solver/knapsack"
)

func TestReachesTheDantzigWolfeBound(t *testing.T) {
	ctx, highs := context.Background(), solvertest.Highs(t)
	picker := pricing.Picker{Recognizers: []solver.Recognizer{facility.Recognize, knapsack.Recognize, pricing.Enumerate}, General: highs}
	binding := 0
	for seed := uint64(0); seed < 400; seed += 4 {
		m := blocktest.Draw(seed)
		structure, err := split.New(m)
		if err != nil {
			t.Fatal(err)
		}
		p := reduced.New(structure, 1, bounds.Of(m), math.Inf(1))
		want, err := highs.Solve(ctx, enumeratedMaster(p), solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if want.Status != solver.Optimal {
			continue
		}
		pricers := reduced.NewPricers(p, picker, pricing.Threads(1))
		dual := bundle.New(p, pricers)
		first, err := dual.Evaluate(ctx, bundle.Exact)
		bound := first
		for step := 0; step < 150 && err == nil; step++ {
			var reached float64
			dual.Activate()
			reached, err = dual.Step(ctx, bundle.Exact)
			bound = max(bound, reached)
		}
		pricers.Close()
		if err != nil {
			t.Fatal(err)
		}
		if scale := 1 + math.Abs(want.Objective); bound > want.Objective+1e-7*scale || bound < want.Objective-1e-4*scale {
			t.Errorf("seed %d: bound %v, want %v", seed, bound, want.Objective)
		}
		average := dual.Average(nil)
		for i := range p.Links.Len() {
			if excess := p.Links.Excess(int32(i), p.Links.Entries.Dot(i, average)); excess > 0.01*p.Links.Scale[i] {
				t.Errorf("seed %d: the averaged point breaks row %d by %v", seed, i, excess)
			}
		}
		if bound > first+1e-3 {
			binding++
		}
	}
	if binding < 40 {
		t.Errorf("the linking rows bound in only %d models", binding)
	}
}

// enumeratedMaster returns the LP over every solution of every block, all of whose columns are binary.
func enumeratedMaster(p *reduced.Problem) *model.Model {
	master := &model.Model{Constant: p.Constant}
	var loads [][]float64
	var all []int32
	for b := range p.Blocks {
		block := p.BlockModel(b)
		values := make([]float64, block.NumCols())
		first := len(all)
		for mask := range 1 << len(values) {
			for j := range values {
				values[j] = float64(mask >> j & 1)
			}
			if block.Feasible(values) {
				solution, load := p.SolutionOf(b, values), make([]float64, p.Links.Len())
				p.Links.Load(load, solution, 1)
				loads, all = append(loads, load), append(all, master.AddColumn(solution.Cost, 0, 1, false))
			}
		}
		master.AddRow(1, 1, all[first:], slices.Repeat([]float64{1}, len(all)-first))
	}
	for i := range p.Links.Len() {
		coefs := make([]float64, len(all))
		for k, load := range loads {
			coefs[k] = load[i]
		}
		master.AddRow(p.Links.Lower[i], p.Links.Upper[i], all, coefs)
	}
	return master
}
