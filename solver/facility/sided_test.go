package facility

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/pricertest"
)

var blocks = flag.Uint64("blocks", 150, "how many blocks with side rows to hold to HiGHS; ten times as many go to brute force")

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
			link(m, site, unit, j)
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
		if p := RecognizeWithSideRows(block); p == nil {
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
		if p := RecognizeWithSideRows(block); p == nil {
			refused++
		} else {
			t.Run(fmt.Sprint(seed), func(t *testing.T) { pricertest.Conform(t, rng, p, block, pricertest.BySolver(t, oracle)) })
		}
	}
	if 10*refused > *blocks {
		t.Errorf("refused %d of %d blocks", refused, *blocks)
	}
}

func TestFlowsInAnyUnitArePlain(t *testing.T) {
	for _, integer := range []bool{false, true} {
		rng := rand.New(rand.NewPCG(1, 4))
		m := &model.Model{}
		sites := []int32{m.AddColumn(0, 0, 1, true), m.AddColumn(0, 0, 1, true), m.AddColumn(0, 0, 1, true)}
		for _, demand := range []float64{2, 7, 3, 1} {
			var row []int32
			for _, site := range sites {
				row = append(row, m.AddColumn(0, 0, inf, integer))
				link(m, site, demand, row[len(row)-1])
			}
			m.AddRow(demand, demand, row, ones(len(row)))
		}
		block := pricertest.Disguise(rng, m)
		p := Recognize(block)
		if _, sided := p.(solver.Relaxer); p == nil || sided {
			t.Fatalf("with integer flows %v: got %v", integer, p)
		}
		pricertest.Conform(t, rng, p, block, pricertest.BySolver(t, solvertest.Highs(t)))
	}
}

func TestCapacitiesNearTheDemandLeaveNoSideRows(t *testing.T) {
	m := &model.Model{}
	sites := []int32{m.AddColumn(0, 0, 1, true), m.AddColumn(0, 0, 1, true), m.AddColumn(0, 0, 1, true), m.AddColumn(0, 0, 1, true)}
	for client, demand := range []float64{2, 7, 3, 1} {
		row, coefs := []int32{sites[client]}, []float64{demand}
		for k, share := range []float64{1.01, 0.6, 0.8} {
			row, coefs = append(row, m.AddColumn(0, 0, share*demand, false)), append(coefs, 1)
			link(m, sites[(client+1+k)%len(sites)], demand, row[len(row)-1])
		}
		m.AddRow(demand, demand, row, coefs)
	}
	p, is := RecognizeWithSideRows(m).(solver.Relaxer)
	if !is || len(p.SideRows()) > 0 {
		t.Fatalf("recognised: %v, as %+v", is, p)
	}
	pricertest.Conform(t, rand.New(rand.NewPCG(1, 5)), p, m, pricertest.BySolver(t, solvertest.Highs(t)))
}
