package presolve

import (
	"math"

	"github.com/vprpc/vprpc/model"
)

// parallelRows merges the kept rows that are multiples of each other. It
// passes over those of two columns, which are most rows of a large model.
func (w *work) parallelRows() bool {
	before, first := w.Merged, map[uint64]int{}
	var dense []float64
	for i := range w.NumRows() {
		if w.Matrix.Start[i+1]-w.Matrix.Start[i] < 3 || !w.kept(i) {
			continue
		}
		key := direction(w.row(i))
		other, seen := first[key]
		if !seen {
			first[key] = i
			continue
		}
		if dense == nil {
			dense = make([]float64, w.NumCols())
		}
		if ratio := ratioOf(w.row(other), w.row(i), dense); ratio != 0 {
			first[key] = w.merge(other, i, ratio)
		}
	}
	if w.Merged > before {
		w.rewrite(nil)
	}
	return w.Merged > before
}

// merge takes row a, which is ratio times row b, and returns the one that stays.
// A limit moves only between rows of one scale, since the tolerance depends on that.
func (w *work) merge(a, b int, ratio float64) int {
	lower, upper := ratio*w.RowLower[b], ratio*w.RowUpper[b]
	if ratio < 0 {
		lower, upper = upper, lower
	}
	both := [2]float64{max(lower, w.RowLower[a]), min(upper, w.RowUpper[a])}
	switch {
	case both[0] > both[1]:
		return a
	case both == [2]float64{w.RowLower[a], w.RowUpper[a]}:
	case both == [2]float64{lower, upper}:
		a, b = b, a
	case math.Abs(ratio) == 1:
		w.own()
		w.RowLower[a], w.RowUpper[a] = both[0]+0, both[1]+0
	default:
		return a
	}
	w.drop(b)
	w.Merged++
	return a
}

// direction hashes a row, whatever its scale and the order of its terms.
func direction(row model.Linear) (hash uint64) {
	lead := 0
	for k, j := range row.Columns {
		if j < row.Columns[lead] {
			lead = k
		}
	}
	scale := 1 / row.Coefs[lead]
	for k, j := range row.Columns {
		term := (uint64(j)<<32 | uint64(math.Float32bits(float32(row.Coefs[k]*scale)))) * 0x9e3779b97f4a7c15
		hash += (term ^ term>>29) * 0xbf58476d1ce4e5b9
	}
	return hash
}

// ratioOf returns the multiple of b that a is, or 0. It leaves dense all zeros, as it finds it.
func ratioOf(a, b model.Linear, dense []float64) float64 {
	if len(a.Columns) != len(b.Columns) {
		return 0
	}
	for k, j := range a.Columns {
		dense[j] = a.Coefs[k]
	}
	ratio := dense[b.Columns[0]] / b.Coefs[0]
	for k, j := range b.Columns {
		if minus(dense[j], ratio*b.Coefs[k]) != 0 {
			ratio = 0
			break
		}
	}
	for _, j := range a.Columns {
		dense[j] = 0
	}
	return ratio
}
