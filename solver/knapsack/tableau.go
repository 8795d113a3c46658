package knapsack

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// negligible is an excess or a pivot too small to act on, in rows that are scaled to a room of 1.
// It only steers the pivots: no bound is taken from the tableau.
const negligible = 10 * tolerance.Noise

// tableau is a condensed simplex tableau: basic = value − entries·nonbasic, and
// profit = value[rows] − reduced·nonbasic. Each variable runs from 0 to its
// upper bound, and is mirrored as needed to keep the nonbasic ones at 0.
type tableau struct {
	basic, nonbasic []variable
	value           []float64
	// entries holds a column per nonbasic variable, its reduced cost last.
	entries []float64

	// These are sums of the data, free of the pivots' errors: the profit of the items that
	// are fixed, and the room that they leave in each row.
	earned float64
	left   []float64
}

type variable struct {
	// item is none for a row's slack, which has no upper bound; row is then its row.
	item, row int32
	// A fixed variable has the upper bound 0.
	mirrored, fixed bool
}

func (v variable) upper() float64 {
	switch {
	case v.fixed:
		return 0
	case v.item == none:
		return math.Inf(1)
	}
	return 1
}

// share returns how much of its item is taken when the variable has a value.
func (v variable) share(value float64) float64 {
	if v.mirrored {
		return 1 - value
	}
	return value
}

func (t *tableau) profit() float64 { return t.value[len(t.basic)] }

func (t *tableau) column(j int) []float64 {
	height := len(t.value)
	return t.entries[j*height : (j+1)*height]
}

func (t *tableau) copyFrom(other *tableau) {
	t.basic, t.nonbasic = append(t.basic[:0], other.basic...), append(t.nonbasic[:0], other.nonbasic...)
	t.value, t.entries = append(t.value[:0], other.value...), append(t.entries[:0], other.entries...)
	t.earned, t.left = other.earned, append(t.left[:0], other.left...)
}

func (t *tableau) mirrorColumn(j int) {
	column := t.column(j)
	for r, a := range column {
		t.value[r] -= a
		column[r] = -a
	}
	t.nonbasic[j].mirrored = !t.nonbasic[j].mirrored
}

// mirrorRow replaces a basic variable by upper less itself.
func (t *tableau) mirrorRow(r int, upper float64) {
	t.value[r] = upper - t.value[r]
	for at := r; at < len(t.entries); at += len(t.value) {
		t.entries[at] = -t.entries[at]
	}
	if upper > 0 {
		t.basic[r].mirrored = !t.basic[r].mirrored
	}
}

func (t *tableau) removeColumn(j int) {
	last := len(t.nonbasic) - 1
	copy(t.column(j), t.column(last))
	t.nonbasic[j] = t.nonbasic[last]
	t.nonbasic, t.entries = t.nonbasic[:last], t.entries[:last*len(t.value)]
}

// optimise runs the dual simplex method, until the profit is optimal or below
// need. It reports false if it finds no pivot, or cycles.
func (t *tableau) optimise(need float64) bool {
	for range 20 * (len(t.basic) + len(t.nonbasic)) {
		if t.profit() < need {
			return true
		}
		r, worst := none, negligible
		for at, v := range t.basic {
			if value := t.value[at]; -value > worst {
				r, worst = at, -value
			} else if excess := value - v.upper(); excess > worst {
				r, worst = at, excess
			}
		}
		if r == none {
			return true
		}
		if t.value[r] > 0 {
			t.mirrorRow(r, t.basic[r].upper())
		}
		j := t.entering(r)
		if j == none {
			return false
		}
		t.pivot(r, j)
	}
	return false
}

// entering returns the column that raises row r to 0 most cheaply, or none. On
// the way it mirrors the cheaper columns whose whole range is not enough.
func (t *tableau) entering(r int) int {
	height, entries := len(t.value), t.entries
	for {
		j, cost, pull := none, 1.0, 0.0
		for at := range t.nonbasic {
			a, reduced := -entries[at*height+r], entries[at*height+height-1]
			if reduced*pull < cost*a && a > negligible {
				j, cost, pull = at, reduced, a
			}
		}
		if j == none || t.nonbasic[j].item == none || t.value[r]+pull > -negligible {
			return j
		}
		t.mirrorColumn(j)
	}
}

func (t *tableau) pivot(r, j int) {
	pivot := t.column(j)
	inverse := 1 / pivot[r]
	eliminate := func(column []float64) {
		column = column[:len(pivot)]
		factor := column[r] * inverse
		for at, a := range pivot {
			column[at] -= factor * a
		}
		column[r] = factor
	}
	eliminate(t.value)
	for at := 0; at < len(t.entries); at += len(pivot) {
		if at != j*len(pivot) {
			eliminate(t.entries[at:])
		}
	}
	for at := range pivot {
		pivot[at] *= -inverse
	}
	pivot[r] = inverse
	t.basic[r], t.nonbasic[j] = t.nonbasic[j], t.basic[r]
	if t.nonbasic[j].fixed {
		t.removeColumn(j)
	}
}
