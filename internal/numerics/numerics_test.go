package numerics_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
)

func TestAnOrdinaryModelIsLeftAlone(t *testing.T) {
	m := solvertest.Knapsacks(20, 3)
	if c := numerics.Condition(m); c.Model != m || c.Leaks != nil || numerics.Warnings(m) != nil {
		t.Errorf("got %+v", c)
	}
}

// Every whole point of a small box is feasible after conditioning just if it was before.
func TestConditioningKeepsTheSolutions(t *testing.T) {
	changed, feasible := 0, 0
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 0))
		m := &model.Model{}
		cols := []int32{m.AddColumn(1, 0, 1, true), m.AddColumn(1, -1, 2, true), m.AddColumn(1, -2, 3, false), m.AddColumn(1, 0, 3, false)}
		for range 3 {
			coefs := make([]float64, len(cols))
			for k := range coefs {
				coefs[k] = float64(random.IntN(7) - 3)
			}
			big := random.IntN(2)
			coefs[big] *= 1e8
			limit := float64(random.IntN(9)-2) + coefs[big]*float64(random.IntN(2))
			if random.IntN(2) == 0 {
				m.AddRow(math.Inf(-1), limit, cols, coefs)
			} else {
				m.AddRow(limit-4, math.Inf(1), cols, coefs)
			}
		}
		c := numerics.Condition(m)
		if c.Model != m {
			changed++
		}
		for code := range 2 * 4 * 6 * 4 {
			point := []float64{float64(code % 2), float64(code/2%4 - 1), float64(code/8%6 - 2), float64(code / 48)}
			before := m.Feasible(point)
			if after := c.Model.Feasible(c.ToModel(point)); before != after {
				t.Fatalf("seed %d: %v is feasible: %v, then %v\n%+v\n%+v", seed, point, before, after, m, c.Model)
			} else if after {
				feasible++
			}
		}
	}
	if changed < 300 || feasible < 1000 {
		t.Errorf("only %d models changed, with %d feasible points", changed, feasible)
	}
}

func TestATinyReducedCostCountsOverALongRange(t *testing.T) {
	m := &model.Model{Maximize: true}
	m.AddRow(math.Inf(-1), 3, []int32{m.AddColumn(1, 0, math.Inf(1), false)}, []float64{1})
	far := m.AddColumn(2e-8, 0, 5e9, false)
	if short, proven := numerics.CheckOptimal(m, []float64{3, 0}, []float64{1}, 1e-6); proven || math.Abs(short.Gain-100) > 1e-3 || short.Name != "C2" {
		t.Errorf("got %+v, proven: %v", short, proven)
	}
	if m.ColUpper[far] = 5; !second(numerics.CheckOptimal(m, []float64{3, 0}, []float64{1}, 1e-6)) {
		t.Error("a gain of 1e-7 withheld the proof")
	}
}

func second(_ numerics.Shortfall, proven bool) bool { return proven }
