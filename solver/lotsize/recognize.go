// Package lotsize solves blocks that are single-item lot sizing problems, exactly.
//
// [Recognize] reads balance rows (balance.go) or cumulative rows (cumulative.go) as one chain
// of supplies and checkpoints on the total supplied so far. Pricing first drops the capacities,
// which leaves the shortest path of Wagner and Whitin (path.go). Where that plan breaks a limit, or
// there is backlog, the least cost of each total is kept as a piecewise linear function (levels.go, function.go).
package lotsize

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
	"github.com/vprpc/vprpc/solver/internal/siderows"
)

const (
	name = "lot sizing"
	none = -1
)

// Recognize is a [solver.Recognizer]. It accepts a balance row for each period, joined to the next
// by stock and perhaps backlog, or rows that sum the production so far. A period may have a few
// sources, each with a binary setup of its own in rows of two columns, such as a capacity or a
// least lot. Any column may have bounds. Quantities may be integer if the data are,
// or lots may be whole batches of one size.
// It declines a block whose totals are too large to hold to the tolerance, as under a long decay.
//
// The Pricer is a [solver.Generator] and a [solver.Prober].
func Recognize(block *model.Model) solver.Pricer {
	// Balance rows, a capacity and a least lot, each perhaps split in two, come to less.
	if block.NumRows() > 4*block.NumCols() || !block.HasIntegers() || hasHub(block) {
		return nil
	}
	r := &reading{Block: presolve.New(block)}
	if r.Infeasible || !r.findSetups() || !r.mergeRows() {
		return nil
	}
	c := r.balanceChain()
	if c == nil {
		c = r.cumulativeChain()
	}
	if c == nil || !c.tractable(r.Block) {
		return nil
	}
	p := &pricer{chain: c, block: r.Block, constants: r.Constants(), values: make([]float64, block.NumCols())}
	p.terms = terms{box: bounds.Of(block), integer: block.Integer}
	for j := range int32(block.NumCols()) {
		if !r.Fixed(j) && len(r.rowsOf[j]) == 0 && r.partner[j] == none {
			p.loose = append(p.loose, r.flow(j, 1))
		}
	}
	return p
}

// hasHub reports whether some column is in more rows of two than a chain can give it,
// as a facility's site is. That turns large blocks away at little cost.
func hasHub(block *model.Model) bool {
	const mostPairs = 16
	pairs := make([]uint8, block.NumCols())
	for i := range block.NumRows() {
		if cols, _ := block.Matrix.Line(i); len(cols) == 2 {
			for _, j := range cols {
				if block.ColLower[j] == block.ColUpper[j] {
					continue
				}
				if pairs[j]++; pairs[j] > mostPairs {
					return true
				}
			}
		}
	}
	return false
}

// RecognizeWithSideRows is a [solver.Recognizer] for a block that [Recognize] takes once some rows over
// its setups are left out, such as a limit on their number. It branches on those rows where the
// best plan breaks them. The Pricer is also a [solver.Improver], [solver.Starter] and [solver.Relaxer].
func RecognizeWithSideRows(block *model.Model) solver.Pricer {
	var side []int32
	inShape := make([]bool, block.NumCols())
	for i := range block.NumRows() {
		if siderows.OverBinaries(block, i) {
			side = append(side, int32(i))
			continue
		}
		cols, _ := block.Matrix.Line(i)
		for _, j := range cols {
			inShape[j] = true
		}
	}
	for _, i := range side {
		// The bounds would be blind to the cost of any other binary, such as a start-up.
		cols, _ := block.Matrix.Line(int(i))
		if slices.ContainsFunc(cols, func(j int32) bool { return !inShape[j] && block.ColLower[j] < block.ColUpper[j] }) {
			return nil
		}
	}
	if len(side) == 0 {
		return nil
	}
	return siderows.Enforce(block, side, Recognize)
}

// reading is a block on its way to becoming a chain.
type reading struct {
	*presolve.Block
	// partner is the column that a setup switches, and setup the reverse; or none.
	partner, setup []int32
	// ranges holds what each column may be with its setup at 0 and at 1.
	ranges [][2]span
	// play is how far a solution may take each column past those.
	play []float64
	// rows are those that hold no setup, with their columns in rising order.
	rows   []period
	rowsOf [][]int
}

// period is a row, with how far it may be missed.
type period struct {
	presolve.Row
	leeway
}

// leeway is how far a row may be missed: give by itself, and stretch with the help of its fixed columns.
type leeway struct{ give, stretch float64 }

// findSetups finds the binaries that meet one other column only, and reads their rows as its ranges.
// It reports false if it takes the tolerance of several rows and bounds to tell whether a range is empty.
func (r *reading) findSetups() bool {
	const several = -2
	n := len(r.Lower)
	r.partner, r.setup, r.ranges = slices.Repeat([]int32{none}, n), slices.Repeat([]int32{none}, n), make([][2]span, n)
	for _, i := range r.Rows {
		row := r.Row(i)
		for k, j := range row.Cols {
			if len(row.Cols) == 2 && (r.partner[j] == none || r.partner[j] == row.Cols[1-k]) {
				r.partner[j] = row.Cols[1-k]
			} else {
				r.partner[j] = several
			}
		}
	}
	for j, x := range r.partner {
		own := span{r.Lower[j], r.Upper[j]}
		r.play = append(r.play, r.Play(int32(j)))
		if r.ranges[j] = [2]span{own, own}; x < 0 || !r.Integer[j] || !r.Unit(int32(j)) || r.setup[x] != none || r.setup[j] != none {
			r.partner[j] = none
		} else {
			r.setup[x] = int32(j)
		}
	}
	for _, i := range r.Rows {
		row := r.Row(i)
		k := slices.IndexFunc(row.Cols, func(j int32) bool { return r.partner[j] != none })
		if k < 0 {
			r.rows = append(r.rows, period{sorted(row), leeway{r.Give(i), r.Stretch(i, false)}})
			continue
		}
		x, size := row.Cols[1-k], math.Abs(row.Coefs[1-k])
		play := r.Stretch(i, false) / size
		for value := range 2 {
			used, ranges := row.Coefs[k]*float64(value), &r.ranges[x]
			allowed := span{presolve.Minus(row.Lower, used), presolve.Minus(row.Upper, used)}.times(1 / row.Coefs[1-k])
			both := ranges[value].meetWithin(allowed, r.Give(i)/size)
			if both.empty() && !ranges[value].meetWithin(allowed, play+r.play[x]).empty() {
				return false
			}
			ranges[value] = both
		}
		r.play[x] = max(r.play[x], play)
	}
	for j, ranges := range r.ranges {
		for k := 0; r.Integer[j] && k < len(ranges); k++ {
			r.ranges[j][k] = ranges[k].whole()
		}
	}
	return len(r.rows) > 1
}

// sorted returns a copy of a row with its columns in rising order.
func sorted(row presolve.Row) presolve.Row {
	copied := presolve.Row{Cols: slices.Sorted(slices.Values(row.Cols)), Coefs: make([]float64, len(row.Cols)), Lower: row.Lower, Upper: row.Upper}
	for k, j := range row.Cols {
		at, _ := slices.BinarySearch(copied.Cols, j)
		copied.Coefs[at] = row.Coefs[k]
	}
	return copied
}

// mergeRows joins the rows that are multiples of each other, and lists each column's rows.
// It reports false if two of them contradict each other.
func (r *reading) mergeRows() bool {
	slices.SortStableFunc(r.rows, func(a, b period) int { return slices.Compare(a.Cols, b.Cols) })
	merged := r.rows[:1]
	for _, row := range r.rows[1:] {
		last := &merged[len(merged)-1]
		ratio := last.Coefs[0] / row.Coefs[0]
		if !slices.Equal(last.Cols, row.Cols) || !slices.EqualFunc(last.Coefs, row.Coefs, func(a, b float64) bool { return presolve.Close(ratio*b, a) }) {
			merged = append(merged, row)
			continue
		}
		both := span{last.Lower, last.Upper}.meet(span{row.Lower, row.Upper}.times(ratio))
		last.Lower, last.Upper, last.give = both.least, both.most, min(last.give, row.give*math.Abs(ratio))
		last.stretch = max(last.stretch, row.stretch*math.Abs(ratio))
	}
	r.rows, r.rowsOf = merged, make([][]int, len(r.Lower))
	for i, row := range r.rows {
		if row.Lower > row.Upper || len(row.Cols) == 0 {
			return false
		}
		for _, j := range row.Cols {
			r.rowsOf[j] = append(r.rowsOf[j], i)
		}
	}
	return true
}

// flow returns a column as a term of the total. A binary with no setup is its own: all or nothing.
func (r *reading) flow(j int32, gain float64) flow {
	f := flow{column: j, setup: r.setup[j], gain: gain, play: r.play[j], ranges: r.ranges[j]}
	if f.setup == none && r.Integer[j] && r.Unit(j) {
		f.setup, f.ranges = j, [2]span{{0, 0}, {1, 1}}
	}
	return f
}
