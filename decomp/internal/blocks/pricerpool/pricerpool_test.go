package pricerpool

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/problemtest"
	"github.com/vprpc/vprpc/model"
)

func TestAShortlistNeverOverstatesWhatAColumnCosts(t *testing.T) {
	const items, listed = 7, 3
	random, m := rand.New(rand.NewPCG(1, 2)), &model.Model{}
	var cols []int32
	for range items {
		cols = append(cols, m.AddColumn(0, 0, 1, true))
	}
	m.AddRow(math.Inf(-1), 9, cols, []float64{2, 3, 4, 5, 6, 3, 7})
	// All blocks have one shape, and so take turns on one solver.
	pool := New(problemtest.Picker(t), true)
	defer pool.Close()
	for b := range 20 {
		for j := range m.Cost {
			m.Cost[j] = float64(random.IntN(20) - 14)
		}
		reply, err := pool.Answer(t.Context(), b, dispatch.Block{Model: func() *model.Model { return m }}, dispatch.Question{Request: pricing.Cheapest(m.Cost, false), Shortlist: listed})
		if err != nil || len(reply.Shortlist) != listed {
			t.Fatalf("block %d: got %+v and %v", b, reply, err)
		}
		best, point := math.Inf(1), make([]float64, items)
		for choice := range 1 << items {
			penalty := 0.0
			for j := range point {
				if point[j] = float64(choice >> j & 1); point[j] == 0 {
					continue
				} else if k := slices.Index(reply.Shortlist, int32(j)); k >= 0 {
					penalty = max(penalty, reply.Penalties[k])
				} else {
					penalty = max(penalty, reply.Floor)
				}
			}
			if cost := m.Objective(point); m.Feasible(point) {
				if best = min(best, cost); reply.Bound+penalty > cost+1e-9 {
					t.Fatalf("block %d: %v costs %v, but the reply is %+v", b, point, cost, reply)
				}
			}
		}
		if math.Abs(reply.Bound-best) > 1e-6 {
			t.Errorf("block %d: the bound is %v, want %v", b, reply.Bound, best)
		}
	}
}
