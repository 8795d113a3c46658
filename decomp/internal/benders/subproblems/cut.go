package subproblems

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// Cut is Constant + Coefs·x over the master columns. An optimality cut is at most
// a cost, and a feasibility cut at most 0.
type Cut struct {
	Constant float64
	Cols     []int32
	Coefs    []float64
	// Leeway is how far above 0 a feasibility cut may be at a solution, which may miss the rows behind it a little.
	Leeway float64
}

// At returns the cut's value at a point of the master.
func (c *Cut) At(x []float64) float64 {
	sum := c.Constant
	for k, j := range c.Cols {
		sum += c.Coefs[k] * x[j]
	}
	return sum
}

// BindingSide returns the bound to which a dual or reduced cost belongs, and whether there is one.
func BindingSide(dual, lower, upper float64) (bound float64, binds bool) {
	if bound = lower; dual < 0 {
		bound = upper
	}
	return bound, dual != 0 && !math.IsInf(bound, 0)
}

// LeastTerm returns the least value of coef × v for v between the bounds.
func LeastTerm(coef, lower, upper float64) float64 {
	switch {
	case coef > 0:
		return coef * lower
	case coef < 0:
		return coef * upper
	}
	return 0
}

// Builder adds up a cut from sparse terms, and rounds it down.
type Builder struct {
	constant     tolerance.DualBound
	leeway       float64
	lower, upper []float64
	// size has the sum of the sizes of the terms of each coefficient.
	dense, size []float64
	cols        []int32
}

// NewBuilder takes the bounds of the master's columns.
func NewBuilder(lower, upper []float64) *Builder {
	return &Builder{lower: lower, upper: upper, dense: make([]float64, len(lower)), size: make([]float64, len(lower))}
}

// Add adds weight × (constant + coefs·x).
func (b *Builder) Add(weight, constant float64, cols []int32, coefs []float64) {
	b.constant.AddConstant(weight * constant)
	for k, j := range cols {
		term := weight * coefs[k]
		if b.size[j] == 0 && term != 0 {
			b.cols = append(b.cols, j)
		}
		b.dense[j] += term
		b.size[j] += math.Abs(term)
	}
}

// AddLeast adds the least that a price times a variable of a part can be, as [tolerance.DualBound.Add] does.
func (b *Builder) AddLeast(price, size, lower, upper, at float64) {
	b.constant.Add(price, size, lower, upper, at)
}

// FaintCoefficient is the size up to which a general solver may take a coefficient for 0.
const FaintCoefficient = 2e-9

// Take returns the sum and starts afresh. It returns nil if a price has pulled towards a missing bound.
func (b *Builder) Take() *Cut {
	b.constant.AddConstant(-b.leeway)
	b.leeway = 0
	return b.take(1)
}

// TakeScaled is Take for a feasibility cut, whose largest coefficient it makes 1.
func (b *Builder) TakeScaled() *Cut {
	largest := 0.0
	for _, j := range b.cols {
		if size := math.Abs(b.dense[j]); size > tolerance.Noise*b.size[j] {
			largest = max(largest, size)
		}
	}
	if largest == 0 {
		largest = max(math.Abs(b.constant.Value()), math.SmallestNonzeroFloat32)
	}
	return b.take(1 / largest)
}

// take lets a faint coefficient give way to its least effect within the bounds, where that loses little.
func (b *Builder) take(scale float64) *Cut {
	c := &Cut{Leeway: scale * b.leeway, Cols: make([]int32, 0, len(b.cols)), Coefs: make([]float64, 0, len(b.cols))}
	for _, j := range b.cols {
		coef, size, lower, upper := b.dense[j], b.size[j], b.lower[j], b.upper[j]
		b.dense[j], b.size[j] = 0, 0
		faint := scale*math.Abs(coef) <= FaintCoefficient && scale*math.Abs(coef)*(upper-lower) <= tolerance.Simplex
		if faint || math.Abs(coef) <= tolerance.Noise*size {
			b.constant.Add(coef, size, lower, upper, min(max(0, lower), upper))
		} else {
			c.Cols, c.Coefs = append(c.Cols, j), append(c.Coefs, scale*coef)
		}
	}
	c.Constant = scale * b.constant.Limit()
	b.constant, b.leeway, b.cols = tolerance.DualBound{}, 0, b.cols[:0]
	if !(c.Constant >= -math.MaxFloat64) {
		return nil
	}
	return c
}
