package local

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// assignment gives jobs to agents with little room to spare. One agent may work overtime, and another hire whole shifts.
func assignment(rng *rand.Rand) *model.Model {
	const jobs, agents = 24, 4
	m, cols, loads := &model.Model{}, make([][]int32, agents), make([][]float64, agents)
	for range jobs {
		var ways []int32
		for a := range agents {
			load := float64(5 + rng.IntN(20))
			ways = append(ways, m.AddColumn(40-load+float64(rng.IntN(10)), 0, 1, true))
			cols[a], loads[a] = append(cols[a], ways[a]), append(loads[a], load)
		}
		m.AddRow(1, 1, ways, []float64{1, 1, 1, 1})
	}
	cols[0], loads[0] = append(cols[0], m.AddColumn(3, 0, 10, false)), append(loads[0], -1)
	cols[1], loads[1] = append(cols[1], m.AddColumn(9, 0, 3, true)), append(loads[1], -8)
	for a := range agents {
		m.AddRow(math.Inf(-1), 62, cols[a], loads[a])
	}
	return m
}

func TestComesNearTheOptimum(t *testing.T) {
	for seed := range uint64(2) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m, best := assignment(rng), math.Inf(1)
		New(m, nil, rng).Run(t.Context(), 3_000_000, best, func(point []float64) {
			if !m.Feasible(point) || m.Objective(point) >= best {
				t.Fatalf("seed %d: %v breaks %v, or is no better than %v", seed, point, m.Violations(point), best)
			}
			best = m.Objective(point)
		})
		optimum, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{})
		if err != nil || !(best <= 1.03*optimum.Objective) {
			t.Errorf("seed %d: found %v, and the optimum is %v (%v)", seed, best, optimum.Objective, err)
		}
	}
}
