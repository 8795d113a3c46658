package colgen

import (
	"math"
	"math/rand/v2"

	"github.com/vprpc/vprpc/model"
)

type drawing struct {
	*rand.Rand
	*model.Model
}

func newDrawing(seed uint64) drawing { return drawing{rand.New(rand.NewPCG(seed, 7)), &model.Model{}} }

func (d drawing) between(low, high int) float64 { return float64(low + d.IntN(high-low+1)) }

// stamp adds copies of a block, and returns where each starts.
func (d drawing) stamp(block *model.Model, copies int) (starts []int32) {
	for range copies {
		from := int32(d.NumCols())
		for j, cost := range block.Cost {
			d.AddColumn(cost, block.ColLower[j], block.ColUpper[j], block.Integer[j])
		}
		for i := range block.NumRows() {
			cols, coefs := block.Matrix.Line(i)
			var shifted []int32
			for _, j := range cols {
				shifted = append(shifted, from+j)
			}
			d.AddRow(block.RowLower[i], block.RowUpper[i], shifted, coefs)
		}
		starts = append(starts, from)
	}
	return starts
}

// link adds a dualized row that has the same coefficients in every copy.
func (d drawing) link(lower, upper float64, starts []int32, coefs map[int32]float64, size int32) {
	var cols []int32
	var values []float64
	for _, from := range starts {
		for j := range size {
			if coefs[j] != 0 {
				cols, values = append(cols, from+j), append(values, coefs[j])
			}
		}
	}
	d.AddRow(lower, upper, cols, values)
	d.Dualized = append(d.Dualized, make([]bool, d.NumRows()-len(d.Dualized))...)
	d.Dualized[d.NumRows()-1] = true
}

// drawIdentical has copies of a small block of any kind, under linking rows of any kind.
func drawIdentical(seed uint64) *model.Model {
	d, block := newDrawing(seed), &model.Model{}
	size := int32(3 + d.IntN(3))
	var all []int32
	for range size {
		lower := []float64{0, 0, 0, -1, 1}[d.IntN(5)]
		all = append(all, block.AddColumn(d.between(-6, 6), lower, lower+d.between(1, 3), d.IntN(5) > 0))
	}
	for range 1 + d.IntN(2) {
		coefs, middle := make([]float64, size), 0.0
		for j := range coefs {
			coefs[j] = []float64{-3, -2, 2, 3, 4, 5, 7}[d.IntN(7)]
			middle += coefs[j] * (block.ColLower[j] + block.ColUpper[j]) / 2
		}
		block.AddRow([]float64{math.Inf(-1), math.Floor(middle) - d.between(0, 3)}[d.IntN(2)], math.Floor(middle), all, coefs)
	}
	if size == 5 && seed%2 == 0 {
		for j := range all {
			block.ColLower[j], block.ColUpper[j] = -1, 1
		}
		block.AddRow(math.Inf(-1), 1, all, []float64{1, 1, 1, 1, 1})
	}
	starts := d.stamp(block, 2+d.IntN(3))
	for range 1 + d.IntN(4) {
		coefs, middle := map[int32]float64{d.Int32N(size): 1, d.Int32N(size): d.between(1, 3)}, 0.0
		for j, coef := range coefs {
			middle += float64(len(starts)) * coef * (block.ColLower[j] + block.ColUpper[j]) / 2
		}
		middle = math.Floor(middle)
		d.link([]float64{math.Inf(-1), middle}[d.IntN(2)], middle+d.between(0, 1), starts, coefs, size)
	}
	d.Maximize = d.IntN(3) == 0
	return d.Model
}

// drawPacking is bin packing or cutting stock, with items that may be alike, and rows that may be covers or negated.
func drawPacking(seed uint64) *model.Model {
	d, block := newDrawing(seed), &model.Model{}
	items, most, spread := int32(6+d.IntN(5)), []int{1, 1, 3}[seed%3], []int{3, 25}[d.IntN(2)]
	if most > 1 {
		items = 5
	}
	var cols []int32
	var sizes, needs []float64
	load := 0.0
	for i := range items {
		sizes, needs = append(sizes, 22+25/float64(spread)*d.between(0, spread)), append(needs, d.between(1, most))
		sizes[i] = math.Floor(sizes[i])
		cols, load = append(cols, block.AddColumn(0, 0, needs[i], true)), load+sizes[i]*needs[i]
	}
	block.AddRow(math.Inf(-1), 0, append(cols, block.AddColumn(1, 0, 1, true)), append(sizes, -100))
	starts := d.stamp(block, int(math.Ceil(load/100))+d.IntN(3))
	surplus, sign := []float64{0, math.Inf(1)}[d.IntN(2)], []float64{1, -2}[d.IntN(2)]
	for i, need := range needs {
		d.link(min(sign*need, sign*(need+surplus)), max(sign*need, sign*(need+surplus)), starts, map[int32]float64{int32(i): sign}, items)
	}
	return d.Model
}

// drawColouring pays for each colour, and sometimes for each vertex in one.
func drawColouring(seed uint64) *model.Model {
	d, block := newDrawing(seed), &model.Model{}
	vertices := int32(7 + d.IntN(3))
	for range vertices {
		block.AddColumn(float64(seed%2)*d.between(-1, 1), 0, 1, true)
	}
	use := block.AddColumn(3, 0, 1, true)
	for u := range vertices {
		block.AddRow(math.Inf(-1), 0, []int32{u, use}, []float64{1, -1})
		for v := range u {
			if u == v+1 || d.IntN(3) == 0 {
				block.AddRow(math.Inf(-1), 0, []int32{v, u, use}, []float64{1, 1, -1})
			}
		}
	}
	starts := d.stamp(block, 3+d.IntN(2))
	for v := range vertices {
		d.link(1, 1, starts, map[int32]float64{v: 1}, vertices)
	}
	return d.Model
}

// drawUnbounded has blocks that can buy and sell without limit, which only their costs keep in check.
func drawUnbounded(seed uint64) *model.Model {
	const open, lots, size = 0, 1, 6
	d, inf := newDrawing(seed), math.Inf(1)
	var starts []int32
	for range 1 + d.IntN(3) {
		block := &model.Model{}
		block.AddColumn(d.between(2, 9), 0, 1, true)
		block.AddColumn(d.between(-3, 3), 0, 3, true)
		for range size - 2 {
			block.AddColumn(d.between(1, 8), 0, inf, false)
		}
		block.AddRow(-inf, 0, []int32{open, 2, 3}, []float64{-d.between(3, 9), d.between(1, 3), -d.between(1, 2)})
		block.AddRow(d.between(-2, 1), inf, []int32{open, lots, 3, 4, 5}, []float64{3, -2, -1, 1, d.between(1, 2)})
		starts = append(starts, d.stamp(block, 1+d.IntN(3))...)
	}
	demand := d.between(10, 60)
	d.link(demand, demand, starts, map[int32]float64{lots: 2, 2: 1, 4: -0.25}, size)
	d.link(-inf, d.between(-5, 5), starts, map[int32]float64{open: 1, 3: d.between(-1, 1), 4: -1, 5: 1}, size)
	return d.Model
}
