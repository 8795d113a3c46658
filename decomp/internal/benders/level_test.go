package benders

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// randomSupply draws an LP: stock at depots, and scenarios that ship it to meet
// their demands. Each repeats the budget row, and has a fixed column in no row.
// Where a shortage cannot be paid for, the master needs feasibility cuts.
func randomSupply(seed uint64, scenarios int) *model.Model {
	const depots, towns = 5, 6
	d := &drawer{Rand: rand.New(rand.NewPCG(seed, 14)), m: &model.Model{Master: []bool{}}}
	m := d.m
	var budget terms
	for range depots {
		j := m.AddColumn(d.between(1, 5), 0, inf, false)
		m.Master[j] = true
		budget.add(j, 1)
	}
	chance := 1 / float64(scenarios)
	for range scenarios {
		m.AddRow(-inf, d.between(120, 400), budget.cols, budget.coefs)
		m.AddColumn(chance, 2, 2, false)
		var shipped [depots]terms
		for range towns {
			var got terms
			for depot := range shipped {
				j := m.AddColumn(chance*d.between(1, 9), 0, inf, false)
				got.add(j, 1)
				shipped[depot].add(j, 1)
			}
			if seed%2 == 0 {
				got.add(m.AddColumn(chance*30, 0, inf, false), 1)
			}
			m.AddRow(d.between(0, 20), inf, got.cols, got.coefs)
		}
		for depot, row := range shipped {
			row.add(int32(depot), -1)
			m.AddRow(-inf, 0, row.cols, row.coefs)
		}
	}
	return m
}

// The columns' units run over nine orders of magnitude.
func TestAContinuousMasterIgnoresUnits(t *testing.T) {
	rounds := [2]int{}
	for seed := range uint64(*seeds / 100) {
		m := randomSupply(2*seed, 7)
		want := solveWhole(t, m, solver.Options{})
		for k := range rounds {
			got, err := runMethod(t.Context(), branchAndCut(Options{Solver: solvertest.Highs(t)}), m, ledger.Config{})
			if err != nil || got.Status != solver.Optimal || math.Abs(got.Objective-want.Objective) > 1e-5 {
				t.Errorf("seed %d: %s %+v, %v; want %v", seed, got.Status, got.Progress, err, want.Objective)
			}
			rounds[k] += got.Iteration
			units := []float64{1e-3, 1e3, 1, 1e-4, 1e5}
			for at, j := range m.Matrix.Index {
				if int(j) < len(units) {
					m.Matrix.Value[at] *= units[j]
				}
			}
			for j, unit := range units {
				m.Cost[j] *= unit
			}
		}
	}
	if 4*rounds[1] > 5*rounds[0] {
		t.Errorf("%d rounds in the model's units, and %d in others", rounds[0], rounds[1])
	}
}

func TestManyScenariosAgreeWithSolvingWhole(t *testing.T) {
	for seed := range uint64(*seeds / 100) {
		m := randomSupply(seed, 90)
		want := solveWhole(t, m, solver.Options{})
		how, groups, width := branchAndCut(Options{Solver: solvertest.Highs(t), Threads: 2}), 0, 0
		how.groups = func(int) int { return 2 }
		how.search = func(r *run, ctx context.Context) error {
			defer func() { groups, width = r.sub.groups, r.master.width+r.master.base.NumRows() }()
			return r.branchAndCut(ctx)
		}
		got, err := runMethod(t.Context(), how, m, ledger.Config{})
		if err != nil || got.Status != solver.Optimal || math.Abs(got.Objective-want.Objective) > 1e-5 {
			t.Errorf("seed %d: %s %+v, %v; want %v", seed, got.Status, got.Progress, err, want.Objective)
		}
		if groups <= 2 || width > 7 || got.Iteration > 60 {
			t.Errorf("seed %d: %d groups and %d iterations, and a master of %d columns and rows", seed, groups, got.Iteration, width)
		}
	}
}
