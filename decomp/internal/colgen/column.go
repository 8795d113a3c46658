package colgen

import (
	"hash/maphash"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/colgen/aggregate"
	"github.com/vprpc/vprpc/solver"
)

// column is a solution of one class's block. It never changes, so searches share it.
type column struct {
	class int
	// cols rise, and count from the class's first.
	cols   []int32
	values []float64
	cost   float64
	// rows are the linking rows that it loads, rising, and loads says by how much.
	rows    []int32
	loads   []float64
	relaxed bool
	// ray marks a direction in continuous columns, which counts as no block and may be used without limit.
	ray bool
	key uint64
}

var hashSeed = maphash.MakeSeed()

// newColumn keeps the solution's slices. Scratch has a 0 for each linking row, and is left so.
func newColumn(p *aggregate.Problem, class int, solution solver.Column, scratch []float64) *column {
	c := &column{class: class, cols: solution.Cols, values: solution.Values, relaxed: solution.Relaxed, key: uint64(class)}
	from := p.Classes[class].From
	for k, j := range c.cols {
		c.key = mix(c.key, j, c.values[k])
		c.cost += p.Totals.Cost[from+j] * c.values[k]
		rows, coefs := p.ByCol.Line(int(from + j))
		for e, i := range rows {
			c.rows = append(c.rows, i)
			scratch[i] += coefs[e] * c.values[k]
		}
	}
	slices.Sort(c.rows)
	c.rows = slices.DeleteFunc(slices.Compact(c.rows), func(i int32) bool { return scratch[i] == 0 })
	c.loads = make([]float64, len(c.rows))
	for e, i := range c.rows {
		c.loads[e], scratch[i] = scratch[i], 0
	}
	return c
}

func newRay(p *aggregate.Problem, class int, direction solver.Column, scratch []float64) *column {
	c := newColumn(p, class, direction, scratch)
	c.ray, c.key = true, ^c.key
	return c
}

// entries appends its coefficients in the linking rows and the count.
func (c *column) entries(countRow int, index []int32, value []float64) ([]int32, []float64) {
	index, value = append(index, c.rows...), append(value, c.loads...)
	if c.ray {
		return index, value
	}
	return append(index, int32(countRow)), append(value, 1)
}

func mix(key uint64, j int32, value float64) uint64 {
	return maphash.Comparable(hashSeed, [3]float64{float64(key >> 32), float64(uint32(key)), value}) + 0x9e3779b97f4a7c15*uint64(j+1)
}

func (c *column) value(j int32) float64 { return lookUp(c.cols, c.values, j) }

func (c *column) load(i int32) float64 { return lookUp(c.rows, c.loads, i) }

func lookUp(index []int32, values []float64, wanted int32) float64 {
	if at, found := slices.BinarySearch(index, wanted); found {
		return values[at]
	}
	return 0
}

// pattern returns a key that columns share when they differ only in continuous values.
func (c *column) pattern(integer []bool) uint64 {
	key := uint64(c.class)
	for k, j := range c.cols {
		if integer[j] {
			key = mix(key, j, c.values[k])
		}
	}
	return key
}

// weighted is a column with its value in the master.
type weighted struct {
	*column
	weight float64
}
