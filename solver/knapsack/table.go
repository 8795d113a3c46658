package knapsack

import (
	"math"
	"sync"
)

// table bounds what the goods from each one on can earn in any room. It counts room in cells,
// with the weights rounded down, so it is exact only where a cell is the unit of whole weights.
// It sees no charges, and only the conflicts of a good with those just after it.
type table struct {
	// rows[i] is for the goods from i on, in what the bin has left after one before them. There is no row 0.
	rows  [][]float64
	scale float64
	exact bool
	// size counts the cells of all rows.
	size   int
	widths []int
	memory *[]float64
}

// tableMemory is shared, since a model may have thousands of blocks.
var tableMemory = sync.Pool{New: func() any { return new([]float64) }}

func (t *table) cell(room float64) int { return int(room * t.scale) }

// fill works out a table of at most so many cells to a row. Call release afterwards.
func (t *table) fill(s *stock, cells int) {
	if t.scale, t.exact = 1, s.whole && s.room < float64(cells); !t.exact && s.room > 0 {
		t.scale = math.Ldexp(1, math.Ilogb(float64(cells)/s.room))
	}
	n, full := len(s.goods), t.cell(s.room)+1
	t.widths, t.size = append(t.widths[:0], 0), 0
	for i, g := range s.goods {
		t.widths = append(t.widths, max(t.widths[i], full-t.cell(g.weight)))
		t.size += t.widths[i+1]
	}
	if t.memory == nil {
		t.memory = tableMemory.Get().(*[]float64)
	}
	if len(*t.memory) < t.size+full {
		*t.memory = make([]float64, (t.size+full)*5/4)
	}
	scratch, free := (*t.memory)[:full], (*t.memory)[full:]
	t.rows = append(t.rows[:0], make([][]float64, n+1)...)
	t.rows[n], free = free[:t.widths[n]], free[t.widths[n]:]
	for c := range t.rows[n] {
		t.rows[n][c] = s.worth
	}
	for i := n - 1; i > 0; i-- {
		g, width := &s.goods[i], t.widths[i]
		weight := t.cell(g.weight)
		if weight >= width {
			t.rows[i] = t.rows[i+1]
			continue
		}
		beside := t.rows[g.next][:width-weight]
		if g.copies > 1 {
			beside = append(scratch[:0], beside...)
			for size, left := 1, int(g.copies)-1; left > 0; size, left = 2*size, left-size {
				if step := min(size, left); step*weight < len(beside) {
					admit(beside, item{profit: float64(step) * g.profit, weight: float64(step * weight)})
				}
			}
		}
		t.rows[i], free = free[:width], free[width:]
		copy(t.rows[i][:weight], t.rows[i+1])
		choose(t.rows[i][weight:], t.rows[i+1][weight:], beside, g.profit)
	}
}

// choose sets each cell to the better of leaving a good and taking it beside others.
func choose(cells, left, beside []float64, profit float64) {
	left, beside = left[:len(cells)], beside[:len(cells)]
	for c := range cells {
		cells[c] = larger(left[c], beside[c]+profit)
	}
}

func (t *table) release() {
	if t.memory != nil {
		tableMemory.Put(t.memory)
	}
	clear(t.rows)
	t.memory = nil
}
