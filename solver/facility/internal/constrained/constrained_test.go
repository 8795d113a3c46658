package constrained_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/facility"
	"github.com/vprpc/vprpc/solver/pricertest"
)

var blocks = flag.Uint64("blocks", 150, "how many blocks with side rows to hold to HiGHS; ten times as many go to brute force")

var inf = math.Inf(1)

// location returns a block with its sites first. Its clients need one arc or two,
// or with split set have demands that continuous arcs share.
func location(rng *rand.Rand, sites, clients int, split bool) (m *model.Model, arcs [][]int32) {
	m, arcs = &model.Model{}, make([][]int32, sites)
	for range sites {
		m.AddColumn(0, 0, 1, true)
	}
	need := float64(1 + rng.IntN(2))
	for c := range clients {
		var row []int32
		var coefs []float64
		unit := 1.0
		if split {
			unit = float64(1 + rng.IntN(4))
		}
		own := c < sites && rng.IntN(2) == 0
		for site := range int32(sites) {
			if own && int(site) == c {
				row, coefs = append(row, site), append(coefs, unit)
				continue
			}
			j := m.AddColumn(0, 0, unit, !split)
			if split && sites%2 == 0 {
				m.ColUpper[j] *= []float64{1, 0.7, 0.4}[rng.IntN(3)]
			}
			m.AddRow(-inf, 0, []int32{site, j}, []float64{-unit, 1})
			row, coefs, arcs[site] = append(row, j), append(coefs, 1), append(arcs[site], j)
		}
		limits := [][2]float64{{need, need}, {need, need}, {need, need}, {need, inf}, {-inf, need}, {1, 2}}[rng.IntN(6)]
		m.AddRow(unit*limits[0], unit*limits[1], row, coefs)
	}
	return m, arcs
}

func withSideRows(rng *rand.Rand, sites, clients int, split bool) *model.Model {
	m, arcs := location(rng, sites, clients, split)
	var siteCols []int32
	for site := range int32(sites) {
		siteCols = append(siteCols, site)
	}
	switch all := slices.Concat(arcs...); rng.IntN(4) {
	case 0:
		pricertest.AddSideRows(rng, m, siteCols, 1+rng.IntN(4))
	case 1:
		pricertest.AddSideRows(rng, m, slices.Concat(siteCols, all), 1+rng.IntN(2))
	case 2:
		pricertest.AddSideRows(rng, m, siteCols, rng.IntN(2))
		fallthrough
	default:
		for site, own := range arcs {
			weights, total := make([]float64, len(own)), 0.0
			for k := range weights {
				weights[k] = float64(1 + rng.IntN(1+site%3))
				total += weights[k]
			}
			room := math.Ceil(total * (0.3 + 0.5*rng.Float64()))
			if rng.IntN(2) == 0 {
				m.AddRow(-inf, room, own, weights)
			} else {
				m.AddRow(-inf, 0, append(own, int32(site)), append(weights, -room))
			}
		}
	}
	return pricertest.Disguise(rng, m)
}

func TestSideRowsAgainstBruteForce(t *testing.T) {
	tried, refused := 0, 0
	for seed := range 10 * *blocks {
		rng := rand.New(rand.NewPCG(seed, 2))
		block := withSideRows(rng, 2+rng.IntN(2), 2+rng.IntN(2), false)
		if block.NumCols() > 11 || slices.Max(block.ColUpper) > 1 {
			continue
		}
		tried++
		if p := facility.RecognizeWithSideRows(block); p == nil {
			refused++
		} else {
			t.Run(fmt.Sprint(seed), func(t *testing.T) { pricertest.Conform(t, rng, p, block, pricertest.BruteForce) })
		}
	}
	// Presolve leaves nothing of many such small blocks.
	if 3*refused > 2*tried {
		t.Errorf("refused %d of %d blocks", refused, tried)
	}
}

func TestSideRowsAgainstHighs(t *testing.T) {
	oracle, refused := solvertest.Highs(t), uint64(0)
	for seed := range *blocks {
		rng := rand.New(rand.NewPCG(seed, 3))
		block := withSideRows(rng, 5+rng.IntN(4), 8+rng.IntN(4), seed%3 == 0)
		if p := facility.RecognizeWithSideRows(block); p == nil {
			refused++
		} else {
			t.Run(fmt.Sprint(seed), func(t *testing.T) { pricertest.Conform(t, rng, p, block, pricertest.BySolver(t, oracle)) })
		}
	}
	if 10*refused > *blocks {
		t.Errorf("refused %d of %d blocks", refused, *blocks)
	}
}
