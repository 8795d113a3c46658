package simplex

import "math/bits"

// Where a pivot touches few of many rows, as in a model of hours or periods, a pass
// over all of them takes far longer than its arithmetic. The solves here mark
// the rows that they reach, in the order of the pivots, and go by those marks.

// sparsity is what the factors need for that.
type sparsity struct {
	// sparse says that the solves go by marks, and fill is the share of the rows that pivots have lately touched.
	sparse bool
	fill   float64
	// order lists the rows by their pivots, and rank gives each one's place there.
	order, rank []int32
	marks       []uint64
	// every lists all the rows, which a dense solve may have reached.
	every []int32
}

// chooseSolves is called with new factors.
func (f *factors) chooseSolves(m int) {
	const leastRows, mostFill = 400, 0.1
	for len(f.every) < m {
		f.every = append(f.every, int32(len(f.every)))
	}
	if f.every, f.sparse = f.every[:m], m >= leastRows && f.fill < mostFill; !f.sparse {
		return
	}
	f.order, f.rank, f.marks = append(f.order[:0], f.logical...), sized(f.rank, m), zeroed(f.marks, m/64+1)
	for _, u := range f.upper {
		f.order = append(f.order, u.row)
	}
	for k, i := range f.order {
		f.rank[i] = int32(k)
	}
}

// noteFill takes the nonzeros of a row or a column of a pivot.
func (f *factors) noteFill(nonzeros int) {
	f.fill += (float64(nonzeros)/float64(len(f.every)) - f.fill) / 50
}

func (f *factors) mark(i int32) {
	k := f.rank[i]
	f.marks[k>>6] |= 1 << (k & 63)
}

func (f *factors) scatter(x []float64, times float64, entries []entry) {
	for _, e := range entries {
		x[e.at] -= times * e.value
		f.mark(e.at)
	}
}

// marked lists those rows in the memory of old, and clears the marks.
func (f *factors) marked(old []int32) []int32 {
	rows := old[:0]
	for at, word := range f.marks {
		for f.marks[at] = 0; word != 0; word &= word - 1 {
			rows = append(rows, f.order[at<<6+bits.TrailingZeros64(word)])
		}
	}
	return rows
}

// solveFrom is [factors.solve] for an x that is 0 outside some rows. It returns those of the result, perhaps in the memory of list.
func (f *factors) solveFrom(x []float64, rows []int32, list *[]int32) []int32 {
	if !f.sparse {
		f.solve(x)
		return f.every
	}
	for _, i := range rows {
		f.mark(i)
	}
	for k := range f.lower {
		l := &f.lower[k]
		if t := x[l.row]; t > negligible || t < -negligible {
			f.scatter(x, t, f.lowerOf[l.from:l.to])
		}
	}
	for at := len(f.marks) - 1; at >= 0; at-- {
		for word := f.marks[at]; word != 0; {
			bit := bits.Len64(word) - 1
			k := at<<6 + bit
			switch i := f.order[k]; {
			case k < len(f.logical):
				x[i] = -x[i]
			case x[i] > negligible || x[i] < -negligible:
				u := &f.upper[k-len(f.logical)]
				x[i] *= u.inverse
				f.scatter(x, x[i], f.upperOf[u.from:u.to])
			default:
				x[i] = 0
			}
			word = f.marks[at] & (1<<bit - 1)
		}
	}
	for k := range f.etas {
		if e := &f.etas[k]; x[e.row] != 0 {
			x[e.row] *= e.inverse
			f.scatter(x, x[e.row], f.etasOf[e.from:e.to])
		}
	}
	*list = f.marked(*list)
	return *list
}

// solveRow is [factors.solveTransposed] for a y that is 0 outside row r, and returns rows as [factors.solveFrom] does.
func (f *factors) solveRow(y []float64, r int32, list *[]int32) []int32 {
	if !f.sparse {
		f.solveTransposed(y)
		return f.every
	}
	f.mark(r)
	for k := len(f.etas) - 1; k >= 0; k-- {
		e := &f.etas[k]
		if y[e.row] = (y[e.row] - dot(y, f.etasOf[e.from:e.to])) * e.inverse; y[e.row] != 0 {
			f.mark(e.row)
		}
	}
	for at := range f.marks {
		for word := f.marks[at]; word != 0; {
			bit := bits.TrailingZeros64(word)
			k := at<<6 + bit
			i, inverse := f.order[k], -1.0
			if k >= len(f.logical) {
				inverse = f.upper[k-len(f.logical)].inverse
			}
			if y[i] > negligible || y[i] < -negligible {
				y[i] *= inverse
				f.scatter(y, y[i], f.across[f.acrossStart[i]:f.acrossStart[i+1]])
			} else {
				y[i] = 0
			}
			word = f.marks[at] &^ (2<<bit - 1)
		}
	}
	for k := len(f.lower) - 1; k >= 0; k-- {
		l := &f.lower[k]
		if change := dot(y, f.lowerOf[l.from:l.to]); change != 0 {
			y[l.row] -= change
			f.mark(l.row)
		}
	}
	*list = f.marked(*list)
	return *list
}

// rowsOf returns those in which a variable's column has entries.
func (lp *LP) rowsOf(v int32) []int32 {
	if i := int(v) - lp.n; i >= 0 {
		return lp.factors.every[i : i+1]
	}
	rows, _ := lp.matrix.Cols.Line(int(v))
	return rows
}

// suspect notes rows whose basic variables have moved.
func (lp *LP) suspect(rows []int32) {
	if !lp.factors.sparse {
		return
	}
	for _, r := range rows {
		if !lp.suspected[r] {
			lp.suspected[r], lp.suspects = true, append(lp.suspects, r)
		}
	}
}

// outside returns rows among which are all whose basic variables break their bounds.
func (lp *LP) outside() []int32 {
	if !lp.factors.sparse {
		return lp.factors.every
	}
	kept := lp.suspects[:0]
	for _, r := range lp.suspects {
		if value := lp.basicValue[r]; lp.basicLower[r]-value > primalTolerance || value-lp.basicUpper[r] > primalTolerance {
			kept = append(kept, r)
		} else {
			lp.suspected[r] = false
		}
	}
	lp.suspects = kept
	return kept
}
