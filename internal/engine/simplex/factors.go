package simplex

// negligible entries are what is left of cancellation.
const negligible = 1e-14

type entry struct {
	at    int32
	value float64
}

// line is a run of entries that belongs to the pivot of one row.
type line struct {
	row, from, to int32
	inverse       float64
}

// factors hold the inverse of the basis: L and U, and then one eta column for
// each exchange since. A basic variable has the place of its pivot's row.
type factors struct {
	// logical lists the rows whose own activity is basic. Their pivots, of -1, come first.
	logical []int32
	// lower, upper and etas are columns, in the order of their pivots.
	lower, upper, etas       []line
	lowerOf, upperOf, etasOf []entry
	// across holds U by rows, which begin at acrossStart.
	across      []entry
	acrossStart []int32

	elimination
	sparsity
}

func (f *factors) size() int { return len(f.lowerOf) + len(f.upperOf) }

// solve replaces x by the inverse of the basis times x.
func (f *factors) solve(x []float64) {
	for _, l := range f.lower {
		if t := x[l.row]; t > negligible || t < -negligible {
			subtract(x, t, f.lowerOf[l.from:l.to])
		}
	}
	for k := len(f.upper) - 1; k >= 0; k-- {
		u := &f.upper[k]
		if t := x[u.row]; t > negligible || t < -negligible {
			t *= u.inverse
			x[u.row] = t
			subtract(x, t, f.upperOf[u.from:u.to])
		} else {
			x[u.row] = 0
		}
	}
	for _, i := range f.logical {
		x[i] = -x[i]
	}
	for _, e := range f.etas {
		if t := x[e.row]; t != 0 {
			t *= e.inverse
			x[e.row] = t
			subtract(x, t, f.etasOf[e.from:e.to])
		}
	}
}

// solveTransposed replaces y by y times the inverse of the basis.
func (f *factors) solveTransposed(y []float64) {
	for k := len(f.etas) - 1; k >= 0; k-- {
		e := &f.etas[k]
		y[e.row] = (y[e.row] - dot(y, f.etasOf[e.from:e.to])) * e.inverse
	}
	for _, i := range f.logical {
		if t := y[i]; t != 0 {
			y[i] = -t
			subtract(y, -t, f.across[f.acrossStart[i]:f.acrossStart[i+1]])
		}
	}
	for k := range f.upper {
		u := &f.upper[k]
		if t := y[u.row]; t > negligible || t < -negligible {
			t *= u.inverse
			y[u.row] = t
			subtract(y, t, f.across[f.acrossStart[u.row]:f.acrossStart[u.row+1]])
		} else {
			y[u.row] = 0
		}
	}
	for k := len(f.lower) - 1; k >= 0; k-- {
		l := &f.lower[k]
		y[l.row] -= dot(y, f.lowerOf[l.from:l.to])
	}
}

func subtract(x []float64, times float64, entries []entry) {
	for _, e := range entries {
		x[e.at] -= times * e.value
	}
}

func dot(x []float64, entries []entry) float64 {
	sum := 0.0
	for _, e := range entries {
		sum += x[e.at] * e.value
	}
	return sum
}

// transposeUpper makes the copy of U by rows.
func (f *factors) transposeUpper(m int) {
	start := zeroed(f.acrossStart, m+2)
	for _, e := range f.upperOf {
		start[e.at+2]++
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	across := sized(f.across, len(f.upperOf))
	for _, u := range f.upper {
		for _, e := range f.upperOf[u.from:u.to] {
			across[start[e.at+1]] = entry{u.row, e.value}
			start[e.at+1]++
		}
	}
	f.across, f.acrossStart = across, start
}
