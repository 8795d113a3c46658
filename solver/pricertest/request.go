package pricertest

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// RandomRequest draws an exact request with no cutoff: finite costs, and now and
// then pairs and up to mostCharges charges, over the columns that may have them.
func RandomRequest(rng *rand.Rand, block *model.Model, mostCharges int) solver.Request {
	request := solver.Request{Cost: Costs(rng, block), Cutoff: math.Inf(1), Most: 1 + rng.IntN(6)}
	var binaries, counts []int32
	for j, c := range request.Cost {
		if math.Abs(c) > 100 {
			request.Cost[j] = math.Copysign(20, c)
		}
		if block.Integer[j] && block.ColLower[j] >= 0 {
			counts = append(counts, int32(j))
			if block.ColUpper[j] <= 1 {
				binaries = append(binaries, int32(j))
			}
		}
	}
	request.Together, request.Apart = randomPairs(rng, binaries), randomPairs(rng, counts)
	for k := rng.IntN(5) - 1; k > 0 && len(request.Charges) < mostCharges && len(counts) > 0; k-- {
		charge := solver.Charge{Price: 0.1 + 4*rng.Float64()}
		for range 3 + rng.IntN(1+len(counts)/2) {
			charge.Cols = append(charge.Cols, counts[rng.IntN(len(counts))])
		}
		request.Charges = append(request.Charges, charge)
	}
	return request
}

func randomPairs(rng *rand.Rand, cols []int32) [][2]int32 {
	var pairs [][2]int32
	for k := []int{0, 0, 1, 2, 4}[rng.IntN(5)]; k > 0 && len(cols) > 1; k-- {
		order := rng.Perm(len(cols))
		pairs = append(pairs, [2]int32{cols[order[0]], cols[order[1]]})
	}
	return pairs
}

// Requested returns the block at a request's costs, with its pairs and charges
// written as rows over further binary columns.
func Requested(block *model.Model, request solver.Request) *model.Model {
	m := &model.Model{}
	for j, c := range request.Cost {
		m.AddColumn(c, block.ColLower[j], block.ColUpper[j], block.Integer[j])
	}
	for i := range block.NumRows() {
		cols, coefs := block.Matrix.Line(i)
		m.AddRow(block.RowLower[i], block.RowUpper[i], cols, coefs)
	}
	box := bounds.Of(block)
	if !box.Imply(block, 1, math.Inf(1)) {
		return m
	}
	for _, pair := range request.Together {
		m.AddRow(0, 0, pair[:], []float64{1, -1})
	}
	for _, pair := range request.Apart {
		first, second := box.Upper[pair[0]], box.Upper[pair[1]]
		if first <= 1 && second <= 1 {
			m.AddRow(math.Inf(-1), 1, pair[:], []float64{1, 1})
			continue
		}
		which := m.AddColumn(0, 0, 1, true)
		m.AddRow(math.Inf(-1), 0, []int32{pair[0], which}, []float64{1, -first})
		m.AddRow(math.Inf(-1), second, []int32{pair[1], which}, []float64{1, second})
	}
	for _, charge := range request.Charges {
		var cols []int32
		var coefs []float64
		most := 0.0
		for _, j := range charge.Cols {
			if !slices.Contains(cols, j) {
				cols, coefs = append(cols, j), append(coefs, 0)
			}
			coefs[slices.Index(cols, j)]++
			most += box.Upper[j]
		}
		// The number of times that the price is paid, in binary.
		for times := 1.0; 2*times <= most; times *= 2 {
			cols, coefs = append(cols, m.AddColumn(times*charge.Price, 0, 1, true)), append(coefs, -2*times)
		}
		m.AddRow(math.Inf(-1), 1, cols, coefs)
	}
	return m
}
