package model

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// Linear is Constant + Coefs·x[Columns].
type Linear struct {
	Columns  []int32
	Coefs    []float64
	Constant float64
}

// Value evaluates f at a point, which has one value per column.
func (f Linear) Value(point []float64) float64 {
	sum := f.Constant
	for k, j := range f.Columns {
		sum += f.Coefs[k] * point[j]
	}
	return sum
}

// Times returns factor × f.
func (f Linear) Times(factor float64) Linear {
	if factor == 0 {
		return Linear{}
	}
	scaled := Linear{f.Columns, make([]float64, len(f.Coefs)), f.Constant * factor}
	for k, coef := range f.Coefs {
		scaled.Coefs[k] = coef * factor
	}
	return scaled
}

// Shifted returns f + constant.
func (f Linear) Shifted(constant float64) Linear {
	f.Constant += constant
	return f
}

// Minus returns f − g.
func (f Linear) Minus(g Linear) Linear { return combine([]Linear{f, g}, -1) }

// Sum adds up forms. The result names each column once, and none with a zero.
func Sum(forms ...Linear) Linear { return combine(forms, 1) }

// combine adds to the first form the others times sign.
func combine(forms []Linear, sign float64) Linear {
	const searchUpTo = 16
	size := 0
	for _, f := range forms {
		size += len(f.Columns)
	}
	sum := Linear{Columns: make([]int32, 0, size), Coefs: make([]float64, 0, size)}
	var after map[int32]int
	if size > searchUpTo {
		after = make(map[int32]int, size)
	}
	for n, f := range forms {
		factor := sign
		if n == 0 {
			factor = 1
		}
		sum.Constant += factor * f.Constant
		for k, j := range f.Columns {
			at := after[j] - 1
			if after == nil {
				at = slices.Index(sum.Columns, j)
			}
			if at >= 0 {
				sum.Coefs[at] += factor * f.Coefs[k]
				continue
			}
			if sum.Columns, sum.Coefs = append(sum.Columns, j), append(sum.Coefs, factor*f.Coefs[k]); after != nil {
				after[j] = len(sum.Columns)
			}
		}
	}
	kept := 0
	for k, coef := range sum.Coefs {
		if coef != 0 {
			sum.Columns[kept], sum.Coefs[kept] = sum.Columns[k], coef
			kept++
		}
	}
	sum.Columns, sum.Coefs = sum.Columns[:kept:kept], sum.Coefs[:kept:kept]
	return sum
}

// Range returns the least and the greatest value of f within bounds on the columns.
func (f Linear) Range(lower, upper []float64) (least, most float64) {
	least, most = f.Constant, f.Constant
	for k, j := range f.Columns {
		low, high := float64(f.Coefs[k]*lower[j]), float64(f.Coefs[k]*upper[j])
		if f.Coefs[k] < 0 {
			low, high = high, low
		}
		least, most = least+low, most+high
	}
	return least, most
}

// counted returns the value that column j counts as.
func (m *Model) counted(j int32, point []float64) float64 {
	if nearest := math.RoundToEven(point[j]); m.Integer[j] && math.Abs(point[j]-nearest) <= tolerance.Integrality {
		return nearest
	}
	return point[j]
}

// valueOf evaluates f as a row is evaluated, and gives the tolerance of that row.
func (m *Model) valueOf(f Linear, point []float64) (value, slack float64) {
	value = f.Constant
	largest, magnitude := 0.0, 0.0
	for k, j := range f.Columns {
		term := f.Coefs[k] * m.counted(j, point)
		value, magnitude, largest = value+term, magnitude+math.Abs(term), max(largest, math.Abs(f.Coefs[k]))
	}
	return value, tolerance.Row(largest, magnitude)
}

// atMostZero reports whether a point keeps the row f ≤ 0.
func (m *Model) atMostZero(f Linear, point []float64) bool {
	value, slack := m.valueOf(f, point)
	return value <= slack
}
