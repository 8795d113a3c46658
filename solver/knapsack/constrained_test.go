package knapsack

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/pricertest"
)

func TestSideRowsAgainstBruteForce(t *testing.T) {
	tried, refused := 0, 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 9))
		m := &model.Model{}
		var items []int32
		var weights []float64
		for range 5 + rng.IntN(4) {
			items, weights = append(items, m.AddColumn(0, 0, 1, true)), append(weights, float64(2+rng.IntN(9)))
		}
		if room := float64(12 + rng.IntN(20)); seed%3 == 0 {
			m.AddRow(math.Inf(-1), 0, append(items, m.AddColumn(0, 0, 1, true)), append(weights, -room))
		} else {
			m.AddRow(math.Inf(-1), room, items, weights)
		}
		columns := m.NumCols()
		if pricertest.AddSideRows(rng, m, items, 1+rng.IntN(6)); m.NumCols() > columns {
			continue
		}
		tried++
		block := pricertest.Disguise(rng, m)
		if p := RecognizeWithSideRows(block); p == nil {
			refused++
		} else {
			t.Run(fmt.Sprint(seed), func(t *testing.T) { pricertest.Conform(t, rng, p, block, pricertest.BruteForce) })
		}
	}
	if 5*refused > tried {
		t.Errorf("refused %d of %d blocks", refused, tried)
	}
}

// Each item uses room for a few moments only, and some must be apart.
func TestSparseRowsAgainstBruteForce(t *testing.T) {
	const blocks, items, moments = 60, 12, 7
	sparse := 0
	for seed := range uint64(blocks) {
		rng, m := rand.New(rand.NewPCG(seed, 10)), &model.Model{}
		cols, weights := make([][]int32, moments), make([][]float64, moments)
		for item := range items {
			j, from, weight := m.AddColumn(0, 0, float64(1+item/(items-1)), true), rng.IntN(moments-1), float64(2+rng.IntN(9))+float64(seed%2)*rng.Float64()
			for moment := range moments {
				if moment >= from && moment <= from+1 || moment == 0 && item%2 == 0 {
					cols[moment], weights[moment] = append(cols[moment], j), append(weights[moment], weight)
				}
			}
		}
		for moment := range moments {
			m.AddRow(math.Inf(-1), float64(11+rng.IntN(6)), cols[moment], weights[moment])
		}
		for first := range int32(seed % 3) {
			m.AddRow(math.Inf(-1), 1, []int32{3 * first, 3*first + 1, 3*first + 2}, []float64{1, 1, 1})
		}
		if p := RecognizeWithSideRows(m); p != nil && Recognize(m) == nil {
			sparse++
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				pricertest.Conform(t, rng, p, m, pricertest.Exhaustive)
				// A block this small is settled by its patterns, so the search that follows them is asked too.
				if own, plain := p.(*pricer); plain {
					own.packer = &packer{}
					pricertest.ConformGenerator(t, rng, own, m, pricertest.Exhaustive)
				}
			})
		}
	}
	if 3*sparse < blocks {
		t.Errorf("only %d blocks were sparse", sparse)
	}
}
