package benders

import (
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// supplies returns a model in which sites with these capacities and opening costs meet
// a demand. Each capacity is a row of its own, or shares one with a second, idle column.
func supplies(demand, unitCost float64, capacities, costs []float64, shared bool) *model.Model {
	m := &model.Model{Master: []bool{}}
	var served terms
	for site, capacity := range capacities {
		open, amount := m.AddColumn(costs[site], 0, 1, true), m.AddColumn(unitCost, 0, inf, false)
		m.Master[open] = true
		row := terms{[]int32{amount, open}, []float64{1, -capacity}}
		if shared {
			row.add(m.AddColumn(0, 0, inf, false), 1)
		}
		m.AddRow(-inf, 0, row.cols, row.coefs)
		served.add(amount, 1)
	}
	m.AddRow(demand, inf, served.cols, served.coefs)
	return m
}

func TestSubproblemsAreHeldToTheTolerance(t *testing.T) {
	const third, seventh = 33.3333333, 14.285714
	for name, c := range map[string]struct {
		demand, unitCost  float64
		capacities, costs []float64
		want              float64
	}{
		"three thirds":            {100, 1, []float64{third, third, third}, []float64{1, 2, 3}, 106},
		"three thirds or a dear":  {100, 1, []float64{third, third, third, 50}, []float64{1, 2, 3, 40}, 106},
		"seven sevenths":          {100, 0, []float64{seventh, seventh, seventh, seventh, seventh, seventh, seventh}, []float64{1, 1, 1, 1, 1, 1, 1}, 7},
		"a bound just over 3000":  {1, 0, []float64{0.3333333, 0.3333333, 0.3333333, 1}, []float64{1000, 1000, 1000, 3001}, 3000},
		"a hair from a dear site": {100, 1, []float64{100 - 3e-8, 4e-8}, []float64{1, 50}, 101},
		"thirds to four places":   {100, 1, []float64{33.3333, 33.3333, 33.3333}, []float64{1, 2, 3}, inf},
		"90 short of 1e8":         {1e8, 0, []float64{5e7, 5e7 - 90}, []float64{1, 2}, inf},
		"90 short, or a third":    {1e8, 0, []float64{5e7, 5e7 - 90, 1e3}, []float64{1, 2, 50}, 53},
	} {
		for variant, how := range variants(Options{Solver: solvertest.Highs(t)}) {
			for _, shared := range []bool{false, true} {
				m, worst := supplies(c.demand, c.unitCost, c.capacities, c.costs, shared), -inf
				got, err := runMethod(t.Context(), how, m, ledger.Config{Progress: func(now ledger.Progress) { worst = max(worst, now.Bound) }})
				right := got.Status == solver.Optimal && math.Abs(got.Objective-c.want) < 1e-4 || got.Status == solver.Infeasible && c.want == inf
				// The printed algorithm has no means to go on where its cuts are too fine for the solver.
				if worst > c.want+1e-4 || (err != nil || !right) && (variant != "paper" || got.Status == solver.Infeasible) {
					t.Errorf("%s, %s, shared %v: %s %v after a bound of %v, %v; want %v", name, variant, shared, got.Status, got.Objective, worst, err, c.want)
				}
			}
		}
	}
}

// Whole jobs go to four sites of continuous capacity, of which two have a fixed charge
// and some may be overloaded at a price. A bound far above any need changes nothing.
func TestWideBoundsChangeNothing(t *testing.T) {
	const barred = -1
	type job struct {
		weight float64
		costs  [4]float64
	}
	scenarios := []struct {
		jobs     []job
		overload [4]float64
	}{
		{[]job{{6, [4]float64{2, 9, barred, 0}}, {4, [4]float64{15, 2, 6, 12}}}, [4]float64{10, 0, 100, 0}},
		{[]job{{5, [4]float64{0, 15, barred, barred}}, {6, [4]float64{7, 10, 7, 5}}, {4, [4]float64{5, 11, 8, barred}}}, [4]float64{0, 0, 0, 10}},
		{[]job{{5, [4]float64{14, 0, 14, 7}}}, [4]float64{}},
	}
	for _, wide := range []float64{30, 1e9, inf} {
		m := &model.Model{Master: []bool{}}
		for _, site := range [][2]float64{{2, 30}, {1, 30}, {2, wide}, {2, wide}} {
			j := m.AddColumn(site[0], 0, site[1], false)
			m.Master[j] = true
		}
		m.AddRow(-inf, 0, []int32{1, m.AddColumn(25, 0, 1, true)}, []float64{1, -28})
		m.AddRow(-inf, 0, []int32{3, m.AddColumn(21, 0, 1, true)}, []float64{1, -26})
		for _, scenario := range scenarios {
			var loads [4]terms
			for _, job := range scenario.jobs {
				var ways terms
				for site, cost := range job.costs {
					if cost != barred {
						j := m.AddColumn(cost, 0, 1, true)
						ways.add(j, 1)
						loads[site].add(j, job.weight)
					}
				}
				m.AddRow(1, 1, ways.cols, ways.coefs)
			}
			for site, load := range loads {
				if load.add(int32(site), -1); scenario.overload[site] > 0 {
					load.add(m.AddColumn(scenario.overload[site], 0, wide, false), -1)
				}
				m.AddRow(-inf, 0, load.cols, load.coefs)
			}
		}
		checkProven(t, 0, m, solver.Result{Status: solver.Optimal, Objective: 64})
	}
}

func TestNoBoundPassesARefusedSolution(t *testing.T) {
	m := supplies(100, 1, []float64{50 - 2e-6, 50, 50}, []float64{1, 2, 30}, false)
	// As a scaled model's ledger may, this one holds the demand more closely than the model does.
	accepts := func(point []float64) bool { return point[1]+point[3]+point[5] >= 100-1e-9 }
	got, err := runMethod(t.Context(), branchAndCut(Options{Solver: solvertest.Highs(t)}), m, ledger.Config{Accepts: accepts})
	if err != nil || got.Bound > 103+1e-4 {
		t.Errorf("%s with the bound %v, %v; two sites meet the demand for 103", got.Status, got.Bound, err)
	}
}

func TestTheFirstSolutionSettlesAModelWithNoCosts(t *testing.T) {
	m := supplies(100, 0, slices.Repeat([]float64{30}, 8), make([]float64, 8), false)
	got, err := runMethod(t.Context(), branchAndCut(Options{Solver: solvertest.Highs(t)}), m, ledger.Config{})
	if err != nil || got.Status != solver.Optimal || got.Iteration > 10 {
		t.Errorf("%s after %d iterations, %v", got.Status, got.Iteration, err)
	}
}
