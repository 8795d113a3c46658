package highs

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/testenv"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/certify"
)

var presolveModels = flag.Int("models", 200, "how many random models to solve with and without presolve")

// smallMIP draws a feasible model of round numbers, on which presolve has much to do.
func smallMIP(seed int) *model.Model {
	r, m := rand.New(rand.NewPCG(uint64(seed), 7)), &model.Model{}
	n := 3 + r.IntN(6)
	if seed%4 == 0 {
		n += r.IntN(12)
	}
	point := make([]float64, n)
	for j := range point {
		lower, upper, integer := 0.0, 1.0, true
		switch r.IntN(7) {
		case 0, 1:
			upper = float64(2 + r.IntN(8))
		case 2, 3:
			upper, integer = float64(1+r.IntN(8)), false
		case 4:
			lower, upper, integer = -float64(r.IntN(4)), float64(1+r.IntN(5)), r.IntN(2) == 0
		}
		if point[j] = lower + float64(r.IntN(int(upper-lower)+1)); !integer && r.IntN(2) == 0 {
			point[j] = min(upper, point[j]+0.5)
		}
		cost := float64(r.IntN(21) - 10)
		if r.IntN(4) == 0 {
			cost = 0
		}
		if r.IntN(12) == 0 && cost >= 0 {
			upper = math.Inf(1)
		}
		m.AddColumn(cost, lower, upper, integer)
	}
	slack := func() float64 { return float64(r.IntN(5)) / 2 }
	for range 2 + r.IntN(n) {
		var cols []int32
		var coefs []float64
		activity := 0.0
		for _, j := range r.Perm(n)[:2+r.IntN(min(n-1, 3))] {
			coef := []float64{1, 1, 1, -1, -1, 2, -2, 3, 5, 1.5, -0.5, -4}[r.IntN(12)]
			cols, coefs, activity = append(cols, int32(j)), append(coefs, coef), activity+coef*point[j]
		}
		switch r.IntN(6) {
		case 0:
			m.AddRow(activity, activity, cols, coefs)
		case 1:
			m.AddRow(activity-slack(), activity+slack(), cols, coefs)
		case 2, 3:
			m.AddRow(activity-slack(), math.Inf(1), cols, coefs)
		default:
			m.AddRow(math.Inf(-1), activity+slack(), cols, coefs)
		}
	}
	return m
}

func TestPresolveKeepsTheOptimum(t *testing.T) {
	s, err := Load(t.Context(), Config{})
	if err != nil {
		testenv.Missing(t, "HiGHS: "+err.Error())
	}
	// One run of HiGHS 1.15.1 gets these wrong unless it is told the implied bounds.
	seeds := []int{155, 1813, 5150, 14702, 14894}
	for seed := range *presolveModels {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		m := smallMIP(seed)
		got, err := s.solveOnce(t.Context(), m, certify.Request{})
		want, _ := s.solveOnce(t.Context(), m, certify.Request{Careful: true})
		if err != nil || got.Status != solver.Optimal || want.Status == solver.Optimal && m.Objective(got.Values) > m.Objective(want.Values)+1e-4 {
			t.Errorf("seed %d: %s at %v, %v; without presolve the bound is %v", seed, got.Status, got.Bound, err, want.Bound)
		}
	}
}
