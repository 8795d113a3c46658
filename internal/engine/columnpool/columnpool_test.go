package columnpool

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/solver"
)

func TestAPoolHoldsTheCheapestDistinctSolutionsBelowTheCutoff(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var pool Pool
	for range 200 {
		request := solver.Request{
			Cost: []float64{-2, 1, -1, 3}, Cutoff: float64(random.IntN(8) - 3), Most: 1 + random.IntN(4),
			Charges: []solver.Charge{{Cols: []int32{0, 1, 2}, Price: 2}},
		}
		pool.Reset(request)
		costs := map[[4]float64]float64{}
		for range random.IntN(20) {
			var x [4]float64
			for j := range x {
				x[j] = float64(random.IntN(2))
			}
			cost := -2*x[0] + x[1] - x[2] + 3*x[3]
			if x[0]+x[1]+x[2] >= 2 {
				cost += 2
			}
			if pool.AddPoint(x[:]); cost < request.Cutoff {
				costs[x] = cost
			}
		}
		want, offer := slices.Sorted(maps.Values(costs))[:min(len(costs), request.Most)], pool.Offer(math.Inf(1))
		var got []float64
		for _, column := range offer.Columns {
			got = append(got, column.Cost)
		}
		if !slices.Equal(got, want) || offer.Bound != append(want, request.Cutoff)[0] {
			t.Fatalf("%+v: got %v with the bound %v, want %v", request, got, offer.Bound, want)
		}
	}
}

func TestAResultClaimsNoMoreThanItsOffer(t *testing.T) {
	one := []solver.Column{{Cols: []int32{1}, Values: []float64{2}, Cost: 5}}
	for want, offer := range map[string]solver.Offer{
		"unknown NaN []": solver.NoOffer(), "unknown 3 []": {Bound: 3}, "infeasible NaN []": {Bound: math.Inf(1)},
		"feasible 3 [0 2]": {Columns: one, Bound: 3}, "optimal 5 [0 2]": {Columns: one, Bound: 5},
	} {
		if r := Result(offer, []float64{9, 9}); fmt.Sprintf("%s %v %v", r.Status, r.Bound, r.Values) != want {
			t.Errorf("got %+v, want %s", r, want)
		}
	}
}
