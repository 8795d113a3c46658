package network

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/pricertest"
)

// vans returns a block in which so many may go from node 0 to node 4, within a limit on their arcs' weight.
func vans(random *rand.Rand, count float64) *model.Model {
	arcs := [][2]int{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}, {1, 4}, {2, 4}, {3, 4}}
	m := &model.Model{}
	var cols [5][]int32
	var coefs [5][]float64
	var all []int32
	var weights []float64
	for _, arc := range arcs {
		j := m.AddColumn(0, 0, 1, true)
		all, weights = append(all, j), append(weights, float64(1+random.IntN(4)))
		for end, node := range arc {
			cols[node], coefs[node] = append(cols[node], j), append(coefs[node], float64(1-2*end))
		}
	}
	m.AddRow(count, count, cols[0], coefs[0])
	for node := 1; node < 4; node++ {
		m.AddRow(0, 0, cols[node], coefs[node])
	}
	m.AddRow(math.Inf(-1), 8*count, all, weights)
	return pricertest.Disguise(random, m)
}

func TestTheRoutesThatPassTheCheckerAreTheSolutions(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		block, got, want := vans(random, 1), map[string]bool{}, map[string]bool{}
		n, point := Read(block), make([]float64, block.NumCols())
		if n == nil {
			t.Fatalf("seed %d: one van is refused", seed)
		}
		for bits := range 1 << len(point) {
			for j := range point {
				point[j] = float64(bits >> j & 1)
			}
			if block.Feasible(point) {
				want[fmt.Sprint(point)] = true
			}
		}
		checker := n.NewChecker()
		var walk func(node int32, route []int32)
		walk = func(node int32, route []int32) {
			if node == sink {
				if checker.Place(route, nil, nil, math.Inf(1)); checker.Broken() < 0 {
					got[fmt.Sprint(checker.Point)] = true
				}
			}
			for a, tail := range n.Tail {
				if tail == node && !n.Blocked[a] {
					walk(n.Head[a], append(route, int32(a)))
				}
			}
		}
		if walk(source, nil); !maps.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		if Read(vans(random, 2)) != nil {
			t.Fatalf("seed %d: two vans are read as one route", seed)
		}
	}
}
