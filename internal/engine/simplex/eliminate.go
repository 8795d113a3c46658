package simplex

import "math"

const (
	// largestKernel is the most rows that are eliminated in a dense array.
	largestKernel = 2000
	// A pivot of the kernel is at least threshold times the largest of its column.
	threshold = 0.1
	singular  = 1e-11
)

// elimination is the scratch space of a factorisation.
type elimination struct {
	// cols lists the basic columns. Of the rows and those columns, the counts give
	// the entries that are left, or -1 after the pivot.
	cols, rowCount, colCount []int32
	// rowSum and colSum add up the places of those entries, which names the last one left.
	rowSum, colSum []int32
	// place gives a basic column's position in cols.
	place, queue []int32

	kernel                 []float64
	rowSize                []float64
	kernelRows, kernelCols []int32
	below                  []entry
}

// factor inverts the basis, mending it with rows where it is singular. It
// reports false if the part that is not triangular is too large.
func (lp *LP) factor() bool {
	if lp.stale {
		lp.transpose()
	}
	f := &lp.factors
	f.logical, f.lower, f.upper, f.etas = f.logical[:0], f.lower[:0], f.upper[:0], f.etas[:0]
	f.lowerOf, f.upperOf, f.etasOf = f.lowerOf[:0], f.upperOf[:0], f.etasOf[:0]
	lp.basic = sized(lp.basic, lp.m)
	lp.countEntries()
	lp.pivotOnSingletons()
	if !lp.pivotOnKernel() {
		return false
	}
	for c, count := range f.colCount {
		if count >= 0 {
			lp.state[f.cols[c]], lp.priced = atLower, false
		}
	}
	for i, count := range f.rowCount {
		if count >= 0 {
			v := lp.n + i
			lp.state[v], lp.weight[v], lp.basic[i], lp.priced = inBasis, unweighed, int32(v), false
			f.upper = append(f.upper, line{row: int32(i), inverse: -1})
		}
	}
	f.transposeUpper(lp.m)
	f.chooseSolves(lp.m)
	lp.suspects, lp.suspected = lp.suspects[:0], zeroed(lp.suspected, lp.m)
	lp.factored = true
	lp.Work += 4*f.size() + 8*lp.m + lp.n
	return true
}

func (lp *LP) countEntries() {
	f := &lp.factors
	f.rowCount, f.rowSum, f.place = zeroed(f.rowCount, lp.m), zeroed(f.rowSum, lp.m), sized(f.place, lp.n)
	for i, s := range lp.state[lp.n:] {
		if s == inBasis {
			f.logical, f.rowCount[i], lp.basic[i] = append(f.logical, int32(i)), -1, int32(lp.n+i)
		}
	}
	f.cols, f.colCount, f.colSum = f.cols[:0], f.colCount[:0], f.colSum[:0]
	for j, s := range lp.state[:lp.n] {
		if s != inBasis {
			continue
		}
		c, count, sum := int32(len(f.cols)), int32(0), int32(0)
		rows, _ := lp.matrix.Cols.Line(j)
		for _, i := range rows {
			if f.rowCount[i] >= 0 {
				f.rowCount[i]++
				f.rowSum[i] ^= c
				count, sum = count+1, sum^i
			}
		}
		f.place[j], f.cols, f.colCount, f.colSum = c, append(f.cols, int32(j)), append(f.colCount, count), append(f.colSum, sum)
	}
}

// pivotOnSingletons takes out the triangular part, which needs no arithmetic.
func (lp *LP) pivotOnSingletons() {
	f := &lp.factors
	queue := f.queue[:0]
	for c, count := range f.colCount {
		if count == 1 {
			queue = append(queue, int32(c))
		}
	}
	for at := 0; at < len(queue); at++ {
		c := queue[at]
		if f.colCount[c] != 1 {
			continue
		}
		row := f.colSum[c]
		others := f.rowCount[row] > 1
		if !lp.pivotOnSingleton(row, c) || !others {
			continue
		}
		cols, _ := lp.matrix.Rows.Line(int(row))
		for _, j := range cols {
			if other := f.place[j]; lp.state[j] == inBasis && f.colCount[other] > 0 {
				f.colSum[other] ^= row
				if f.colCount[other]--; f.colCount[other] == 1 {
					queue = append(queue, other)
				}
			}
		}
	}
	queue = queue[:0]
	for i, count := range f.rowCount {
		if count == 1 {
			queue = append(queue, int32(i))
		}
	}
	for at := 0; at < len(queue); at++ {
		row, from := queue[at], len(f.lowerOf)
		c := f.rowSum[row]
		if f.rowCount[row] != 1 || !lp.pivotOnSingleton(row, c) {
			continue
		}
		for _, e := range f.lowerOf[from:] {
			f.rowSum[e.at] ^= c
			if f.rowCount[e.at]--; f.rowCount[e.at] == 1 {
				queue = append(queue, e.at)
			}
		}
	}
	f.queue = queue
}

func (lp *LP) pivotOnSingleton(row, c int32) bool {
	f := &lp.factors
	lowerFrom, upperFrom, pivot := len(f.lowerOf), len(f.upperOf), 0.0
	rows, coefs := lp.matrix.Cols.Line(int(f.cols[c]))
	for k, i := range rows {
		switch {
		case f.rowCount[i] < 0:
			f.upperOf = append(f.upperOf, entry{i, coefs[k]})
		case i == row:
			pivot = coefs[k]
		default:
			f.lowerOf = append(f.lowerOf, entry{i, coefs[k]})
		}
	}
	if math.Abs(pivot) < singular {
		f.lowerOf, f.upperOf = f.lowerOf[:lowerFrom], f.upperOf[:upperFrom]
		return false
	}
	lp.record(row, c, pivot, lowerFrom, upperFrom)
	f.rowCount[row] = -1
	return true
}

// record ends the columns of L and U that began at the given places.
func (lp *LP) record(row, c int32, pivot float64, lowerFrom, upperFrom int) {
	f := &lp.factors
	if lowerFrom < len(f.lowerOf) {
		for k := lowerFrom; k < len(f.lowerOf); k++ {
			f.lowerOf[k].value /= pivot
		}
		f.lower = append(f.lower, line{row: row, from: int32(lowerFrom), to: int32(len(f.lowerOf))})
	}
	f.upper = append(f.upper, line{row, int32(upperFrom), int32(len(f.upperOf)), 1 / pivot})
	lp.basic[row], f.colCount[c] = f.cols[c], -1
}
