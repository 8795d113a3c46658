package benders_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// drawer draws small models with a master and a few parts.
type drawer struct {
	*rand.Rand
	m *model.Model
	// inside is a point that most rows are drawn to admit.
	inside []float64
}

func (d *drawer) between(low, high int) float64 { return float64(low + d.IntN(high-low+1)) }

func (d *drawer) column(master, integer bool) int32 {
	lower, upper := 0.0, 1.0
	if d.IntN(2) == 0 {
		lower = d.between(-3, 1)
		upper = lower + d.between(0, 6)
	}
	d.inside = append(d.inside, d.between(int(lower), int(upper)))
	if d.IntN(8) == 0 {
		upper = math.Inf(1)
	}
	if d.IntN(16) == 0 {
		lower = math.Inf(-1)
	}
	j := d.m.AddColumn(d.between(-9, 9), lower, upper, integer)
	d.m.Master[j] = master
	return j
}

// row adds a row over some of each list of columns.
func (d *drawer) row(lists ...[]int32) {
	var cols []int32
	var coefs []float64
	activity := 0.0
	for _, list := range lists {
		for _, j := range list {
			if d.IntN(5) < 3 {
				coef := d.between(-5, 5)
				cols, coefs, activity = append(cols, j), append(coefs, coef), activity+coef*d.inside[j]
			}
		}
	}
	if d.IntN(25) == 0 {
		activity += d.between(-12, 12) + 0.5
	}
	lower, upper := activity-d.between(0, 7)/2, activity+d.between(0, 7)/2
	switch d.IntN(7) {
	case 0:
		lower, upper = activity, activity
	case 1, 2:
		lower = math.Inf(-1)
	case 3, 4:
		upper = math.Inf(1)
	}
	d.m.AddRow(lower, upper, cols, coefs)
}

// products adds a part whose columns lie under a carrier and under one master column each.
func (d *drawer) products(master []int32) {
	carrier := d.column(false, false)
	d.row(master, []int32{carrier})
	for _, z := range master {
		product := d.m.AddColumn(d.between(-9, 2), d.between(-1, 0), math.Inf(1), false)
		d.inside = append(d.inside, 0)
		d.m.AddRow(math.Inf(-1), 0, []int32{product, carrier}, []float64{d.between(1, 2), -d.between(1, 3)})
		d.m.AddRow(0, math.Inf(1), []int32{z, product}, []float64{d.between(1, 6), -1})
	}
}

func randomModel(seed uint64) *model.Model {
	d := &drawer{Rand: rand.New(rand.NewPCG(seed, 7)), m: &model.Model{Master: []bool{}}}
	d.m.Maximize, d.m.Constant = d.IntN(2) == 0, d.between(-20, 20)
	continuousMaster, integerParts, withProducts := d.IntN(8) == 0, d.IntN(4) == 0, d.IntN(4) == 0
	var master []int32
	for range 1 + d.IntN(6) {
		j := d.column(true, !continuousMaster && d.IntN(5) > 0)
		if master = append(master, j); withProducts && d.IntN(6) > 0 {
			d.m.ColLower[j], d.m.ColUpper[j], d.inside[j] = 0, 1, d.between(0, 1)
		}
	}
	for range d.IntN(3) {
		d.row(master)
	}
	for range d.IntN(4) {
		if withProducts {
			d.products(master)
			continue
		}
		var own []int32
		for range 1 + d.IntN(4) {
			own = append(own, d.column(false, integerParts && d.IntN(2) == 0))
		}
		for range 1 + d.IntN(4) {
			d.row(master, own)
		}
	}
	return d.m
}

func TestAgreesWithSolvingWhole(t *testing.T) {
	highs := solvertest.Highs(t)
	seen := map[solver.Status]int{}
	for seed := range uint64(knobSeeds()) {
		m := randomModel(seed)
		want, err := highs.Solve(t.Context(), m, solver.Options{})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		seen[want.Status]++
		for _, method := range []decomp.Method{decomp.Benders, decomp.BendersPaper} {
			got, err := decomp.Solve(t.Context(), m, decomp.Options{Method: method, Solver: highs, Threads: 1 + int(seed%2)})
			if err != nil && method == decomp.BendersPaper && refusesIntegerParts(t, m, err) {
				continue
			}
			if method == decomp.BendersPaper && got.Status == solver.Feasible && got.Gap <= 1e-4 {
				got.Status = solver.Optimal
			}
			if err != nil || got.Status != want.Status {
				t.Errorf("seed %d, %s: %s, %v; want %s", seed, method, got.Status, err, want.Status)
			} else if want.Status == solver.Optimal && !(near(got.Objective, want.Objective) && near(got.Bound, want.Objective) && m.Feasible(got.Values)) {
				t.Errorf("seed %d, %s: objective %v and bound %v, want %v", seed, method, got.Objective, got.Bound, want.Objective)
			}
		}
	}
	for _, status := range []solver.Status{solver.Optimal, solver.Infeasible, solver.Unbounded} {
		if seen[status] < 20 {
			t.Errorf("only %d models are %s", seen[status], status)
		}
	}
}
