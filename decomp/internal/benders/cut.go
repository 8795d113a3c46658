package benders

import (
	"math"

	"github.com/vprpc/vprpc/model"
)

// feasibilityCut is the owner of a cut that says 0 ≥ constant + coefs·x.
const feasibilityCut = -1

// cut says that the cost of its owner, a part or a group of parts, is at least
// constant + coefs·x over the master columns.
type cut struct {
	owner    int
	constant float64
	cols     []int32
	coefs    []float64
	// idle counts the master solves since the cut last bound.
	idle int
	// active says that the cut is a row of the master.
	active bool
}

func (c *cut) at(x []float64) float64 {
	sum := c.constant
	for k, j := range c.cols {
		sum += c.coefs[k] * x[j]
	}
	return sum
}

// bindingSide returns the bound to which a dual or reduced cost belongs. One
// that points to a missing bound is rounding error, and counts as 0.
func bindingSide(dual, lower, upper float64) (bound float64, binds bool) {
	if bound = lower; dual < 0 {
		bound = upper
	}
	return bound, dual != 0 && !math.IsInf(bound, 0)
}

// cutBuilder adds up a cut from sparse terms.
type cutBuilder struct {
	constant float64
	dense    []float64
	used     []bool
	cols     []int32
}

func newCutBuilder(width int) *cutBuilder {
	return &cutBuilder{dense: make([]float64, width), used: make([]bool, width)}
}

// add adds weight × (constant + coefs·x).
func (b *cutBuilder) add(weight, constant float64, cols []int32, coefs []float64) {
	b.constant += weight * constant
	for k, j := range cols {
		if !b.used[j] {
			b.used[j], b.cols = true, append(b.cols, j)
		}
		b.dense[j] += weight * coefs[k]
	}
}

// addSide adds weight × (limit - line i of link): a row's bound once the master's share is moved over.
func (b *cutBuilder) addSide(weight, limit float64, link *model.Sparse, i int) {
	cols, coefs := link.Line(i)
	b.add(-weight, -limit, cols, coefs)
}

// take returns the sum and starts afresh. A coefficient so small that a solver
// would drop it gives way to its least effect within the bounds. A feasibility
// cut is scaled to a largest coefficient of 1.
func (b *cutBuilder) take(owner int, bounds box) *cut {
	const tiny = 2e-9
	scale := 1.0
	if owner == feasibilityCut {
		largest := 0.0
		for _, j := range b.cols {
			largest = max(largest, math.Abs(b.dense[j]))
		}
		if largest > tiny {
			scale = 1 / largest
		}
	}
	c := &cut{owner: owner, constant: scale * b.constant, cols: make([]int32, 0, len(b.cols)), coefs: make([]float64, 0, len(b.cols))}
	for _, j := range b.cols {
		coef := scale * b.dense[j]
		b.dense[j], b.used[j] = 0, false
		if math.Abs(coef) > tiny {
			c.cols, c.coefs = append(c.cols, j), append(c.coefs, coef)
		} else if least := leastTerm(coef, bounds.lower[j], bounds.upper[j]); !math.IsInf(least, 0) {
			c.constant += least
		}
	}
	b.constant, b.cols = 0, b.cols[:0]
	return c
}
