package flow

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/pricertest"
)

// addRows gives each list of terms limits of any kind near its sum at a point within the bounds.
func addRows(rng *rand.Rand, m *model.Model, cols [][]int32, coefs [][]float64) {
	point := make([]float64, m.NumCols())
	for j := range point {
		point[j] = m.ColLower[j] + float64(rng.IntN(1+int(m.ColUpper[j]-m.ColLower[j])))
	}
	for i := range cols {
		sum := float64(rng.IntN(20) / 19)
		for k, j := range cols[i] {
			sum += coefs[i][k] * point[j]
		}
		if len(cols[i]) > 0 {
			m.AddRow([]float64{sum, sum, sum - 1, math.Inf(-1)}[rng.IntN(4)], []float64{sum, sum, sum + 2, math.Inf(1)}[rng.IntN(4)], cols[i], coefs[i])
		}
	}
}

func randomBlock(rng *rand.Rand, nodes, arcs int, intervals bool) *model.Model {
	m, cols, coefs := &model.Model{}, make([][]int32, nodes), make([][]float64, nodes)
	for range arcs {
		j, from, to := m.AddColumn(0, -float64(rng.IntN(6)/5), float64(1+rng.IntN(4)/2), rng.IntN(4) > 0), rng.IntN(nodes), rng.IntN(nodes)
		for v := range nodes {
			if intervals && v >= min(from, to) && v <= max(from, to) || v == to {
				cols[v], coefs[v] = append(cols[v], j), append(coefs[v], 1)
			} else if v == from {
				cols[v], coefs[v] = append(cols[v], j), append(coefs[v], -1)
			}
		}
	}
	addRows(rng, m, cols, coefs)
	return m
}

func conform(t *testing.T, models uint64, nodes, arcs int, oracle pricertest.Oracle) {
	known := uint64(0)
	for seed := range models {
		rng := rand.New(rand.NewPCG(seed, uint64(nodes)))
		block := randomBlock(rng, nodes, arcs, seed%2 == 0)
		if seed%2 == 1 {
			block = pricertest.Disguise(rng, block)
		}
		if p := Recognize(block); p != nil {
			known++
			t.Run(fmt.Sprint(seed), func(t *testing.T) { pricertest.Conform(t, rng, p, block, oracle) })
		}
	}
	if 4*known < 3*models {
		t.Errorf("only %d of %d blocks were recognised", known, models)
	}
}

func TestAgainstBruteForce(t *testing.T) { conform(t, 150, 4, 8, pricertest.Exhaustive) }

func TestLargerGraphsAgainstHighs(t *testing.T) {
	conform(t, 20, 30, 120, pricertest.BySolver(t, solvertest.Highs(t)))
}

func TestRefusesAnOddCycleAndFractions(t *testing.T) {
	for name, limit := range map[string]float64{"odd cycle": 1, "fractions": 1.5} {
		m := &model.Model{}
		for range 3 {
			m.AddColumn(0, 0, 1, limit == 1)
		}
		for _, pair := range [][]int32{{0, 1}, {1, 2}, {0, 2}}[:4-int(math.Ceil(limit))] {
			m.AddRow(math.Inf(-1), limit, pair, []float64{1, 1})
		}
		if Recognize(m) != nil {
			t.Errorf("accepted the %s", name)
		}
	}
}

func TestSideRowsAgainstBruteForce(t *testing.T) {
	known := 0
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		block := randomBlock(rng, 6, 12, false)
		var binaries []int32
		var weights []float64
		for j := range int32(block.NumCols()) {
			if block.Integer[j] && block.ColLower[j] == 0 && block.ColUpper[j] == 1 {
				binaries, weights = append(binaries, j), append(weights, float64(1+rng.IntN(9)))
			}
		}
		block.AddRow(math.Inf(-1), float64(3*len(binaries)), binaries, weights)
		if p := RecognizeWithSideRows(block); p != nil {
			known++
			t.Run(fmt.Sprint(seed), func(t *testing.T) { pricertest.Conform(t, rng, p, block, pricertest.Exhaustive) })
		}
	}
	if known < 30 {
		t.Errorf("only %d blocks were recognised", known)
	}
}
