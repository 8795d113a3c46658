package blocktest

import (
	"math"
	"math/rand/v2"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/pricertest"
)

// DrawSided returns a model whose blocks are facility location or knapsack problems
// with random side rows, which may tie two of them. Its linking rows are capacities;
// some have a switch that opens them, or a slack that buys more.
func DrawSided(seed uint64) *model.Model {
	random := rand.New(rand.NewPCG(seed, 7))
	m := &model.Model{Dualized: []bool{}}
	draw := func(low, high int) float64 { return float64(low + random.IntN(high-low+1)) }
	const width = 4
	var shared [width][]int32
	for range 2 + random.IntN(2) {
		var keys, all []int32
		for range 1 + random.IntN(4)/3 {
			from, own := m.NumCols(), []int32(nil)
			if seed%4 == 0 {
				own = items(m, draw, 2*width)
			} else {
				own = sites(m, draw, width, seed%4 != 1)
			}
			for k := range shared {
				shared[k] = append(shared[k], own[k])
			}
			keys = append(keys, own...)
			for j := from; j < m.NumCols(); j++ {
				all = append(all, int32(j))
			}
		}
		own := m.NumCols()
		pricertest.AddSideRows(random, m, [][]int32{keys, keys, all}[random.IntN(3)], 1+random.IntN(2))
		for j := own; j < m.NumCols(); j++ {
			m.Cost[j] = draw(1, 9)
		}
	}
	for _, cols := range shared {
		var weights []float64
		for range cols {
			weights = append(weights, draw(2, 6))
		}
		room := draw(3, 4) * float64(len(cols))
		switch random.IntN(4) {
		case 0:
			cols, weights, room = append(cols, m.AddColumn(draw(3, 20), 0, 1, true)), append(weights, -room), 0
		case 1:
			cols, weights, room = append(cols, m.AddColumn(draw(1, 5), 0, math.Inf(1), false)), append(weights, -1), room/3
		}
		m.Dualized[m.AddRow(math.Inf(-1), room, cols, weights)] = true
	}
	return m
}

func items(m *model.Model, draw func(low, high int) float64, count int) (cols []int32) {
	var weights []float64
	for range count {
		cols, weights = append(cols, m.AddColumn(-draw(1, 20), 0, 1, true)), append(weights, draw(2, 9))
	}
	m.AddRow(math.Inf(-1), draw(12, 25), cols, weights)
	return cols
}

func sites(m *model.Model, draw func(low, high int) float64, count int, binaryArcs bool) (cols []int32) {
	for range count {
		cols = append(cols, m.AddColumn(draw(5, 25), 0, 1, true))
	}
	for range count + 1 {
		var arcs []int32
		var ones []float64
		for _, site := range cols {
			arcs, ones = append(arcs, m.AddColumn(draw(1, 20), 0, 1, binaryArcs)), append(ones, 1)
			m.AddRow(math.Inf(-1), 0, []int32{arcs[len(arcs)-1], site}, []float64{1, -1})
		}
		m.AddRow(1, 1, arcs, ones)
	}
	return cols
}
