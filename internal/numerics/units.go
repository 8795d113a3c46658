package numerics

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// typicalValues guesses the size of each column's values; 1 for an integer column.
//
// The terms of a row, and its limit, are taken to be of one size. So each row
// votes on the size of its columns, from the others that it holds, and a column
// takes the median. A big M or a loose bound says little, so these count only
// for the columns that no other vote reaches, and then the least counts.
func typicalValues(m *model.Model, box bounds.Box) []float64 {
	typical := slices.Repeat([]float64{1}, m.NumCols())
	if !slices.Contains(m.Integer, false) {
		return typical
	}
	v := newVote(m, box)
	v.spread()
	v.seedUnreached()
	v.spread()
	for j, size := range v.size {
		if !math.IsNaN(size) {
			typical[j] = math.Exp2(size)
		}
	}
	return typical
}

// vote works with the binary logarithms of sizes, and NaN for one not known.
type vote struct {
	m     *model.Model
	byCol model.Sparse
	// size is each continuous column's, reach the most that its bounds allow, and floor the least that its equations do.
	size, reach, floor []float64
	// rows holds the known terms of each row, and objective the objective's.
	rows      []tally
	objective tally
	ballots   []float64
}

type tally struct{ sum, count float64 }

func (t *tally) add(size, weight float64) {
	if !math.IsNaN(size) {
		t.sum, t.count = t.sum+weight*size, t.count+weight
	}
}

// without returns the mean of the terms but the given one, or NaN.
func (t tally) without(size float64) float64 {
	if t.add(size, -1); t.count == 0 {
		return math.NaN()
	}
	return t.sum / t.count
}

func logSize(value float64) float64 {
	if value == 0 || math.IsInf(value, 0) {
		return math.NaN()
	}
	return math.Log2(math.Abs(value))
}

// least is min, for which NaN is no value.
func least(a, b float64) float64 {
	if a < b || math.IsNaN(b) {
		return a
	}
	return b
}

func newVote(m *model.Model, box bounds.Box) *vote {
	v := &vote{
		m: m, byCol: m.Matrix.Transpose(m.NumCols()), rows: make([]tally, m.NumRows()),
		size: slices.Repeat([]float64{math.NaN()}, m.NumCols()), reach: make([]float64, m.NumCols()),
	}
	v.floor = slices.Clone(v.size)
	for k, coef := range v.byCol.Value {
		v.byCol.Value[k] = logSize(coef)
	}
	for j := range v.reach {
		v.reach[j] = logSize(max(-m.ColLower[j], m.ColUpper[j]))
		if box.Lower[j] < box.Upper[j] {
			// Propagation can squeeze a column to a sliver, which is no reason to enlarge it.
			v.reach[j] = least(v.reach[j], logSize(max(-box.Lower[j], box.Upper[j], 1)))
		}
	}
	for i := range v.rows {
		if cols, _ := m.Matrix.Line(i); !slices.ContainsFunc(cols, func(j int32) bool { return m.Integer[j] }) {
			v.rows[i].add(v.limitOf(i), 1)
		} else if j, coef, step := namedSum(m, i); step > 0 {
			v.floor[j] = least(v.floor[j], least(logSize(step/coef), v.reach[j]))
		}
	}
	return v
}

// namedSum returns the one continuous column of an equation, the size of its coefficient, and the least size of the
// others; or 0 for any other row. That column only names a sum of integers, so their coefficients are no big M.
func namedSum(m *model.Model, i int) (sum int32, coef, step float64) {
	if m.RowLower[i] != m.RowUpper[i] {
		return 0, 0, 0
	}
	cols, coefs := m.Matrix.Line(i)
	continuous := func(j int32) bool { return !m.Integer[j] }
	at := slices.IndexFunc(cols, continuous)
	if at < 0 || len(cols) == 1 || slices.ContainsFunc(cols[at+1:], continuous) {
		return 0, 0, 0
	}
	before, _ := sizeRange(coefs[:at])
	after, _ := sizeRange(coefs[at+1:])
	return cols[at], math.Abs(coefs[at]), min(before, after)
}

// roomy reports whether a row has a column that is bounded, and can be of ordinary size.
func (v *vote) roomy(i int) bool {
	cols, _ := v.m.Matrix.Line(i)
	return slices.ContainsFunc(cols, func(j int32) bool { return v.reach[j] > logSize(tolerance.SmallCoefficient) })
}

// limitOf returns the size of a row's limit, unless that is only rounding error. Nor does one count
// that the tolerance covers: units that small would forbid choices of integers that the model's check accepts.
func (v *vote) limitOf(i int) float64 {
	const noise = 44
	_, coefs := v.m.Matrix.Line(i)
	_, largest := sizeRange(coefs)
	if size := least(logSize(v.m.RowLower[i]), logSize(v.m.RowUpper[i])); size > logSize(largest)-noise && !(size <= logSize(tolerance.Row(largest, 0)) && v.roomy(i)) {
		return size
	}
	return math.NaN()
}

// spread lets the columns vote in turn, until none is new or moves much.
func (v *vote) spread() {
	const mostPasses, settling = 20, 3
	for pass, n := 0, len(v.size); pass < mostPasses; pass++ {
		changed := false
		for k := range n {
			j := k
			if pass%2 == 1 {
				j = n - 1 - k
			}
			if before := v.size[j]; !v.m.Integer[j] && (pass < settling || math.IsNaN(before)) {
				v.set(j, v.median(j))
				changed = changed || !math.IsNaN(v.size[j]) && !(math.Abs(v.size[j]-before) < 1)
			}
		}
		if !changed {
			return
		}
	}
}

func (v *vote) median(j int) float64 {
	own, ballots := v.size[j], v.ballots[:0]
	rows, coefs := v.byCol.Line(j)
	for k, i := range rows {
		if ballot := v.rows[i].without(own+coefs[k]) - coefs[k]; !math.IsNaN(ballot) {
			ballots = append(ballots, ballot)
		}
	}
	if len(ballots) == 0 {
		return own
	}
	cost := logSize(v.m.Cost[j])
	if ballot := v.objective.without(own+cost) - cost; !math.IsNaN(ballot) {
		ballots = append(ballots, ballot)
	}
	if len(ballots)%2 == 0 {
		ballots = append(ballots, 0) // The modeller's own unit breaks the tie.
	}
	slices.Sort(ballots)
	v.ballots = ballots
	return least(ballots[len(ballots)/2], v.reach[j])
}

func (v *vote) set(j int, size float64) {
	size = -least(-size, -v.floor[j])
	rows, coefs := v.byCol.Line(j)
	for k, i := range rows {
		v.rows[i].add(v.size[j]+coefs[k], -1)
		v.rows[i].add(size+coefs[k], 1)
	}
	cost := logSize(v.m.Cost[j])
	v.objective.add(v.size[j]+cost, -1)
	v.objective.add(size+cost, 1)
	v.size[j] = size
}

// seedUnreached gives each column that no vote has reached the least size that
// its bounds, or the limit or an integer term of one of its rows, suggest.
func (v *vote) seedUnreached() {
	smallest := make([]float64, len(v.rows))
	for i := range smallest {
		smallest[i] = v.limitOf(i)
		cols, coefs := v.m.Matrix.Line(i)
		for k, j := range cols {
			if v.m.Integer[j] {
				smallest[i] = least(smallest[i], logSize(coefs[k]))
			}
		}
	}
	for j, size := range v.size {
		if v.m.Integer[j] || !math.IsNaN(size) {
			continue
		}
		rows, coefs := v.byCol.Line(j)
		for k, i := range rows {
			v.reach[j] = least(v.reach[j], smallest[i]-coefs[k])
		}
		v.set(j, v.reach[j])
	}
}
