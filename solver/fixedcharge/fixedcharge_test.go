package fixedcharge

import (
	"context"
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

// randomBlock has sources with charges or one that sends all, arcs with or without charges, and edges whose two arcs share one.
func randomBlock(rng *rand.Rand, nodes int, bigM float64) *model.Model {
	m, cols, coefs := &model.Model{}, make([][]int32, nodes), make([][]float64, nodes)
	rooted, whole := rng.IntN(3) == 0, rng.IntN(2) == 0
	flow := func(from, to int, y int32) {
		j := m.AddColumn(0, 0, 100, whole)
		if cols[to], coefs[to] = append(cols[to], j), append(coefs[to], 1); from != none {
			cols[from], coefs[from] = append(cols[from], j), append(coefs[from], -1)
		}
		if y != none {
			m.AddRow(math.Inf(-1), 0, []int32{y, j}, []float64{-bigM, 1})
		}
	}
	arcsCharged := rooted || rng.IntN(2) == 0
	for v := range nodes {
		if !rooted && (v < 2 || rng.IntN(2) == 0) {
			flow(none, v, m.AddColumn(0, 0, 1, true))
		}
		for _, w := range []int{(v + 1) % nodes, (v + 2 + rng.IntN(nodes-2)) % nodes} {
			y := int32(none)
			if arcsCharged && rng.IntN(6) > 0 {
				y = m.AddColumn(0, 0, 1, true)
			}
			if flow(v, w, y); rng.IntN(2) == 0 {
				flow(w, v, y)
			}
		}
	}
	total := 0.0
	for v := nodes - 1; v >= 0; v-- {
		amount := float64(rng.IntN(3) + v/(nodes-2))
		if v == 0 && rooted {
			amount = -total
		}
		m.AddRow(amount, amount, cols[v], coefs[v])
		total += amount
	}
	return m
}

func TestTheSearchAgainstHighs(t *testing.T) {
	oracle := pricertest.BySolver(t, solvertest.Highs(t))
	for seed := range uint64(30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 1))
			block := pricertest.Disguise(rng, randomBlock(rng, 4+int(seed%3*4), 100))
			p := Recognize(block)
			if p == nil {
				t.Fatal("not recognised")
			}
			for range 2 {
				cost := make([]float64, block.NumCols())
				for j := range cost {
					if cost[j] = float64(rng.IntN(4) * int(seed%2)); block.ColUpper[j] == 1 {
						cost[j] = []float64{5 + 20*rng.Float64(), 10, 12, 15, 20, -1, math.Inf(1)}[rng.IntN(5+2*rng.IntN(2))]
					}
				}
				if pricertest.CheckPrice(t, p, block, cost, oracle); seed%9 == 0 {
					pricertest.CheckProbe(t, p, block, cost, oracle, false)
				}
			}
		})
	}
}

// backed asks the MIP solver where the pricer gives up, as the driver does. It keeps the pricer's bound, so that is tested too.
type backed struct {
	*pricer
	general solver.Solver
}

func (b backed) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	own, _ := b.pricer.Price(ctx, cost)
	if own.Status == solver.Optimal || own.Status == solver.Infeasible {
		return own, nil
	}
	priced := b.block
	priced.Cost, priced.ColUpper = slices.Clone(cost), slices.Clone(priced.ColUpper)
	for j := range cost {
		if math.IsInf(cost[j], 1) {
			priced.Cost[j], priced.ColUpper[j] = 0, 0
		}
	}
	result, err := b.general.Solve(ctx, &priced, solver.Options{})
	if own.Bound > result.Bound {
		result.Bound = own.Bound
	}
	return result, err
}

func TestCapacitiesBoundsAndNegativeCosts(t *testing.T) {
	highs := solvertest.Highs(t)
	for seed := range uint64(6) {
		rng := rand.New(rand.NewPCG(seed, 2))
		block := randomBlock(rng, 4, float64(3+seed))
		if p, known := Recognize(block).(*pricer); known {
			pricertest.Conform(t, rng, backed{p, highs}, block, pricertest.BySolver(t, highs))
		} else if seed > 3 {
			t.Errorf("seed %d is not recognised", seed)
		}
	}
}
