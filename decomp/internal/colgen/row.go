package colgen

import (
	"math"

	"github.com/vprpc/vprpc/decomp/internal/colgen/aggregate"
)

// row is a cut or a branching row of the master. It never changes, and has one of three forms.
type row struct {
	lower, upper float64
	// cols and coefs make a sum of totals; cols rise.
	cols  []int32
	coefs []float64
	// region counts the blocks whose solution lies in it.
	region *region
	// subset makes a subset-row cut: it counts every two that a block loads these linking rows with.
	subset []int32
}

// region is the solutions of a class that pass some tests. The regions of one node
// are nested or apart, since a new one adds tests to a part that the others leave whole.
type region struct {
	class int
	tests []test
}

// test asks whether a column has at least some value, or whether two are both positive.
type test struct {
	col, other int32
	least      float64
	// fails selects the solutions for which the answer is no.
	fails bool
}

// alone as a test's other column says that it is about one.
const alone = -1

func (t test) opposite() test {
	t.fails = !t.fails
	return t
}

func passes(c *column, tests []test) bool {
	for _, t := range tests {
		if yes := c.value(t.col) >= t.least && (t.other == alone || c.value(t.other) >= t.least); yes == t.fails {
			return false
		}
	}
	return true
}

func (r *row) coef(p *aggregate.Problem, c *column) float64 {
	sum := 0.0
	switch {
	case r.region != nil:
		if r.region.class == c.class && !c.ray && passes(c, r.region.tests) {
			sum = 1
		}
	case r.subset != nil:
		for _, i := range r.subset {
			sum += c.load(i)
		}
		sum = math.Floor(sum / 2)
	case len(r.cols) == 1:
		sum = r.coefs[0] * c.value(r.cols[0]-p.Classes[c.class].From)
	default:
		for k, j := range c.cols {
			sum += c.values[k] * lookUp(r.cols, r.coefs, p.Classes[c.class].From+j)
		}
	}
	return sum
}
