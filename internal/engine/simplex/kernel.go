package simplex

import "math"

// loadKernel copies what the singletons have left into a dense array, by columns.
// From here on rowSum gives a row's place in that array, or -1.
func (lp *LP) loadKernel() bool {
	f := &lp.factors
	f.kernelRows, f.kernelCols = f.kernelRows[:0], f.kernelCols[:0]
	for c, count := range f.colCount {
		if count > 0 {
			f.kernelCols = append(f.kernelCols, int32(c))
		}
	}
	if len(f.kernelCols) == 0 {
		return true
	}
	for i, count := range f.rowCount {
		if f.rowSum[i] = -1; count > 0 {
			f.rowSum[i], f.kernelRows = int32(len(f.kernelRows)), append(f.kernelRows, int32(i))
		}
	}
	height := len(f.kernelRows)
	if height > largestKernel {
		return false
	}
	f.kernel, f.rowSize = zeroed(f.kernel, height*len(f.kernelCols)), zeroed(f.rowSize, height)
	for at, c := range f.kernelCols {
		rows, coefs := lp.matrix.Cols.Line(int(f.cols[c]))
		for k, i := range rows {
			if r := f.rowSum[i]; r >= 0 {
				f.kernel[at*height+int(r)], f.rowSize[r] = coefs[k], max(f.rowSize[r], math.Abs(coefs[k]))
			}
		}
	}
	lp.Work += 3 * len(f.kernel)
	return true
}

// pivotOnKernel is Gaussian elimination, each time in the shortest column.
func (lp *LP) pivotOnKernel() bool {
	if !lp.loadKernel() {
		return false
	}
	f := &lp.factors
	height, left := len(f.kernelRows), sized(f.queue, len(f.kernelCols))
	for at := range left {
		left[at] = int32(at)
	}
	for f.queue = left; len(left) > 0; {
		best, fewest := 0, int32(math.MaxInt32)
		for k, at := range left {
			if count := f.colCount[f.kernelCols[at]]; count < fewest {
				best, fewest = k, count
			}
		}
		at := int(left[best])
		left[best], left = left[len(left)-1], left[:len(left)-1]
		column := f.kernel[at*height : (at+1)*height]
		if r := lp.pivotInColumn(f.kernelCols[at], column); r >= 0 {
			lp.Work += f.eliminate(r, column[r], left)
		}
	}
	return true
}

// pivotInColumn records a pivot in the shortest row that is large enough, and
// returns its place, or -1. The column's other live entries are left in below.
func (lp *LP) pivotInColumn(c int32, column []float64) int32 {
	f := &lp.factors
	lowerFrom, upperFrom, largest := len(f.lowerOf), len(f.upperOf), 0.0
	f.below = f.below[:0]
	for r, value := range column {
		switch i := f.kernelRows[r]; {
		case value == 0:
		case f.rowCount[i] < 0:
			f.upperOf = append(f.upperOf, entry{i, value})
		default:
			f.below, largest = append(f.below, entry{int32(r), value}), max(largest, math.Abs(value)/f.rowSize[r])
			f.rowCount[i] = max(f.rowCount[i]-1, 0)
		}
	}
	if largest < singular {
		f.upperOf = f.upperOf[:upperFrom]
		return -1
	}
	best, fewest := 0, int32(math.MaxInt32)
	for k, e := range f.below {
		if count := f.rowCount[f.kernelRows[e.at]]; count < fewest && math.Abs(e.value) >= threshold*largest*f.rowSize[e.at] {
			best, fewest = k, count
		}
	}
	pivot := f.below[best]
	f.below[best], f.below = f.below[len(f.below)-1], f.below[:len(f.below)-1]
	for _, e := range f.below {
		f.lowerOf = append(f.lowerOf, entry{f.kernelRows[e.at], e.value})
	}
	rows, coefs := lp.matrix.Cols.Line(int(f.cols[c]))
	for k, i := range rows {
		if f.rowSum[i] < 0 {
			f.upperOf = append(f.upperOf, entry{i, coefs[k]})
		}
	}
	lp.record(f.kernelRows[pivot.at], c, pivot.value, lowerFrom, upperFrom)
	f.rowCount[f.kernelRows[pivot.at]] = -1
	return pivot.at
}

// eliminate clears the pivot's column from the columns that are left, and returns the work.
func (f *factors) eliminate(r int32, pivot float64, left []int32) (work int) {
	height := len(f.kernelRows)
	for _, at := range left {
		column := f.kernel[int(at)*height : (int(at)+1)*height]
		if column[r] == 0 {
			continue
		}
		times, grown := column[r]/pivot, int32(-1)
		for _, e := range f.below {
			old := column[e.at]
			if old == 0 {
				grown++
				f.rowCount[f.kernelRows[e.at]]++
			}
			value := old - times*e.value
			if math.Abs(value) <= negligible*math.Abs(old) {
				value = 0
			}
			column[e.at] = value
		}
		c := f.kernelCols[at]
		f.colCount[c], work = max(f.colCount[c]+grown, 0), work+len(f.below)
	}
	return work
}
