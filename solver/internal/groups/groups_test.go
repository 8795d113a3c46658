package groups

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/pricertest"
)

func TestRaisingGroupsReachesTheCheapestPointThatKeepsThePairs(t *testing.T) {
	const cols = 7
	random, block := rand.New(rand.NewPCG(1, 1)), &model.Model{}
	for range cols {
		block.AddColumn(0, 0, 1, true)
	}
	var s Set
	for range 400 {
		request, within := pricertest.RandomRequest(random, block, 0), *block
		box := bounds.Of(block)
		for range random.IntN(4) {
			box.Fix(random.Int32N(cols), float64(random.IntN(2)))
		}
		within.ColLower, within.ColUpper = box.Lower, box.Upper
		asked, got := pricertest.Requested(&within, request), math.Inf(1)
		possible := s.Load(bounds.Of(block), box, request, nil)
		for raised := 0; possible && raised < 1<<len(s.Groups); raised++ {
			if slices.ContainsFunc(s.Clashes, func(pair [2]int32) bool { return raised>>pair[0]&(raised>>pair[1])&1 == 1 }) {
				continue
			}
			var picks []Pick
			cost, point := s.Cost, make([]float64, cols)
			for g, group := range s.Groups {
				if raised>>g&1 == 1 {
					picks, cost = append(picks, Pick{int32(g), 1}), cost-group.Profit
				}
			}
			column := s.Column(picks)
			for k, j := range column.Cols {
				point[j] = column.Values[k]
			}
			if got = min(got, cost); !asked.Feasible(point) || math.Abs(asked.Objective(point)-cost) > tolerance.Feasibility {
				t.Fatalf("%+v in %v: %v is no solution of cost %v", request, box, point, cost)
			}
		}
		if want := pricertest.BruteForce(asked); math.Abs(got-want) > tolerance.Feasibility {
			t.Fatalf("%+v in %v: got %v, want %v", request, box, got, want)
		}
	}
}
