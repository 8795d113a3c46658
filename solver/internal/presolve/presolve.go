// Package presolve strips from a block what hides its shape: fixed columns,
// rows that are only bounds, and rows that force or allow everything.
package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// maxPasses stops a long chain of implications; what it leaves is still valid.
const maxPasses = 20

// Block is a model with tightened column bounds and the rows that still matter.
type Block struct {
	Lower, Upper []float64
	Integer      []bool
	Rows         []int32
	// Infeasible says that the bounds or a row cannot be met. If Doubtful is set too, the tolerance
	// of several rows and bounds together may make up for that, and a block solver must decline.
	Infeasible, Doubtful bool

	// play is how far each continuous column may pass the bounds that rows have given it; nil if there are none.
	play    []float64
	source  *model.Model
	changed bool
	cols    []int32
	coefs   []float64
}

// Row is a row over the columns that are not fixed. A side that the column
// bounds imply is infinite.
type Row struct {
	Cols         []int32
	Coefs        []float64
	Lower, Upper float64
}

// New presolves m, which it does not change.
func New(m *model.Model) *Block {
	b := &Block{
		Lower: slices.Clone(m.ColLower), Upper: slices.Clone(m.ColUpper), Integer: m.Integer,
		Rows: make([]int32, m.NumRows()), source: m,
	}
	for j := range b.Lower {
		if b.Integer[j] && !b.Unit(int32(j)) {
			b.Lower[j], b.Upper[j] = tolerance.WholeRange(b.Lower[j], b.Upper[j])
		}
		if b.Lower[j] > b.Upper[j] {
			b.Infeasible = b.Infeasible || b.Integer[j] || !tolerance.Within(b.Upper[j], b.Lower[j], math.Inf(1))
			b.Lower[j] = b.Upper[j]
		}
	}
	for i := range b.Rows {
		b.Rows[i] = int32(i)
	}
	for pass := 0; pass < maxPasses && !b.Infeasible; pass++ {
		b.changed = false
		b.Rows = slices.DeleteFunc(b.Rows, b.absorb)
		if !b.changed {
			break
		}
	}
	return b
}

// Fixed reports whether column j has one value only.
func (b *Block) Fixed(j int32) bool { return b.Lower[j] == b.Upper[j] }

// Unit reports whether column j runs from 0 to 1.
func (b *Block) Unit(j int32) bool { return b.Lower[j] == 0 && b.Upper[j] == 1 }

// Binary reports whether the model itself declares column j an integer from 0 to 1.
func (b *Block) Binary(j int32) bool {
	return b.Integer[j] && b.source.ColLower[j] >= 0 && b.source.ColUpper[j] <= 1
}

// Row returns row i. Its slices are valid until the next call.
func (b *Block) Row(i int32) Row {
	row, _, _ := b.reduce(i)
	return row
}

// Give returns how far row i may be missed, rounding error aside. That is 0 for a row
// of integer columns, whose limits already allow for the tolerance: see [solver.Recognizer].
func (b *Block) Give(i int32) float64 {
	cols, coefs := b.source.Matrix.Line(int(i))
	switch {
	case len(cols) == 0: // The driver has fixed them all, whatever their kind.
		return tolerance.Feasibility
	case !slices.ContainsFunc(cols, func(j int32) bool { return !b.Integer[j] }):
		return 0
	}
	return tolerance.Row(max(slices.Max(coefs), -slices.Min(coefs)), 0)
}

// Leeway returns how far the limits of [Block.Row] may be missed: its give, and the rounding error that the fixed columns have left in them.
func (b *Block) Leeway(i int32) float64 {
	cols, coefs := b.source.Matrix.Line(int(i))
	leeway := b.Give(i)
	for k, j := range cols {
		if b.Fixed(j) {
			leeway += Roundoff(coefs[k] * b.Lower[j])
		}
	}
	return leeway
}

// Play returns how far a solution may take column j past its present bounds.
func (b *Block) Play(j int32) float64 { return b.termPlay(j, 1) }

// termPlay returns how far a term may pass what its column's present bounds allow.
func (b *Block) termPlay(j int32, coef float64) float64 {
	if b.Integer[j] || b.source.ColLower[j] == b.source.ColUpper[j] {
		return 0
	}
	play := tolerance.Overshoot(coef)
	if b.play != nil {
		play = max(play, b.play[j])
	}
	return play * math.Abs(coef)
}

// Stretch returns how far row i may seem to be missed by columns that keep their
// present bounds: its give, and the play of its terms. That of the fixed ones alone counts unless all is set.
func (b *Block) Stretch(i int32, all bool) float64 {
	cols, coefs := b.source.Matrix.Line(int(i))
	stretch := b.Give(i)
	for k, j := range cols {
		if all || b.Fixed(j) {
			stretch += b.termPlay(j, coefs[k])
		}
	}
	return stretch
}

// inherit notes that a row with so much stretch has moved the bounds of its continuous columns.
func (b *Block) inherit(row Row, stretch float64) {
	for k, j := range row.Cols {
		if b.Integer[j] {
			continue
		}
		if b.play == nil {
			b.play = make([]float64, len(b.Lower))
		}
		b.play[j] = max(b.play[j], stretch/math.Abs(row.Coefs[k]))
	}
}

// Roundoff returns the error to allow in a sum whose terms have this size in all.
// It is half of what the model's check allows, so that a point within it passes.
func Roundoff(magnitude float64) float64 { return tolerance.Rounding / 2 * math.Abs(magnitude) }

// Implication reports whether row i is x ≤ y over two columns that run from 0
// to 1. Most rows of a large block are, so this is the quick way to read them.
func (b *Block) Implication(i int32) (x, y int32, ok bool) {
	m := b.source
	at := m.Matrix.Start[i]
	if m.Matrix.Start[i+1] != at+2 || m.Matrix.Value[at] != -m.Matrix.Value[at+1] {
		return 0, 0, false
	}
	x, y = m.Matrix.Index[at], m.Matrix.Index[at+1]
	atMost := m.RowUpper[i] == 0 && m.RowLower[i] < -math.MaxFloat64
	atLeast := m.RowLower[i] == 0 && m.RowUpper[i] > math.MaxFloat64
	if atMost != (m.Matrix.Value[at] > 0) {
		x, y = y, x
	}
	return x, y, (atMost || atLeast) && b.Unit(x) && b.Unit(y)
}

// reduce returns row i with the least and the most that its columns can add up to.
func (b *Block) reduce(i int32) (row Row, least, most float64) {
	row.Cols, row.Coefs = b.source.Matrix.Line(int(i))
	constant, anyFixed := 0.0, false
	for k, j := range row.Cols {
		a, lower, upper := row.Coefs[k], b.Lower[j], b.Upper[j]
		switch {
		case lower == upper:
			constant, anyFixed = constant+a*lower, true
		case a > 0:
			least, most = least+a*lower, most+a*upper
		default:
			least, most = least+a*upper, most+a*lower
		}
	}
	row.Lower, row.Upper = b.source.RowLower[i], b.source.RowUpper[i]
	if anyFixed {
		b.cols, b.coefs = b.cols[:0], b.coefs[:0]
		for k, j := range row.Cols {
			if !b.Fixed(j) {
				b.cols, b.coefs = append(b.cols, j), append(b.coefs, row.Coefs[k])
			}
		}
		row = Row{b.cols, b.coefs, Minus(row.Lower, constant), Minus(row.Upper, constant)}
	}
	if least >= row.Lower {
		row.Lower = math.Inf(-1)
	}
	if most <= row.Upper {
		row.Upper = math.Inf(1)
	}
	return row, least, most
}

// Minus subtracts, and returns 0 for a difference that is only rounding error.
func Minus(a, b float64) float64 {
	if Close(a, b) {
		return 0
	}
	return a - b
}

// Close reports whether a equals b but for rounding error. Nothing is close to infinity.
func Close(a, b float64) bool {
	apart, size := math.Abs(a-b), math.Abs(b)
	return apart <= tolerance.Noise*size && apart <= tolerance.Precise+Roundoff(size) && !math.IsInf(b, 0)
}

// absorb turns row i into column bounds if it can, and reports whether it did.
func (b *Block) absorb(i int32) bool {
	if _, _, ok := b.Implication(i); ok {
		return false
	}
	row, least, most := b.reduce(i)
	if math.IsInf(row.Lower, -1) && math.IsInf(row.Upper, 1) {
		return true
	}
	// The row has room to rise from its least value, and to fall from its most.
	up, down, give := row.Upper-least, most-row.Lower, b.Give(i)
	upError, downError := b.roundoffs(i)
	room, stretch := min(up+upError, down+downError, row.Upper-row.Lower), b.Stretch(i, true)
	switch {
	case room < -give:
		b.Infeasible, b.Doubtful = true, b.Doubtful || room >= -stretch
	case up <= upError:
		b.force(row, -1, stretch)
	case down <= downError:
		b.force(row, 1, stretch)
	case len(row.Cols) == 1:
		b.restrict(i, row, give, b.Stretch(i, false))
	default:
		b.pin(row, up+stretch+upError, down+stretch+downError)
		return false
	}
	return true
}

// roundoffs returns the errors of the least and the most that row i can add up to, infinite terms aside.
func (b *Block) roundoffs(i int32) (least, most float64) {
	cols, coefs := b.source.Matrix.Line(int(i))
	for k, j := range cols {
		low, high := math.Abs(coefs[k]*b.Lower[j]), math.Abs(coefs[k]*b.Upper[j])
		if coefs[k] < 0 {
			low, high = high, low
		}
		if low <= math.MaxFloat64 {
			least += low
		}
		if high <= math.MaxFloat64 {
			most += high
		}
	}
	return Roundoff(least), Roundoff(most)
}

// pin fixes each integer column of a row for which one step uses more than the
// room that the row has, upward or downward.
func (b *Block) pin(row Row, up, down float64) {
	for k, j := range row.Cols {
		step := math.Abs(row.Coefs[k])
		if !b.Integer[j] || step <= up+Roundoff(step) && step <= down+Roundoff(step) {
			continue
		}
		if (row.Coefs[k] > 0) == (step > up+Roundoff(step)) {
			b.Upper[j] = b.Lower[j]
		} else {
			b.Lower[j] = b.Upper[j]
		}
		b.changed = true
	}
}

// force fixes each column at the end that moves the row in the given direction.
func (b *Block) force(row Row, direction, stretch float64) {
	b.inherit(row, stretch)
	for k, j := range row.Cols {
		if row.Coefs[k]*direction > 0 {
			b.Lower[j] = b.Upper[j]
		} else {
			b.Upper[j] = b.Lower[j]
		}
	}
	b.changed = true
}

// restrict makes bounds of row i, which has one free column and can be kept within that column's range.
func (b *Block) restrict(i int32, row Row, give, stretch float64) {
	j, coef := row.Cols[0], row.Coefs[0]
	within := func(slack float64) (lower, upper float64) {
		lower, upper = row.Lower, row.Upper
		if b.Integer[j] {
			// The fixed columns have left their rounding error in the limits.
			lower -= slack + Roundoff(lower) + Roundoff(b.source.RowLower[i])
			upper += slack + Roundoff(upper) + Roundoff(b.source.RowUpper[i])
		}
		if lower, upper = min(lower/coef, upper/coef), max(lower/coef, upper/coef); b.Integer[j] {
			lower, upper = math.Ceil(lower), math.Floor(upper)
		}
		return max(b.Lower[j], lower), min(b.Upper[j], upper)
	}
	lower, upper := within(give)
	if least, most := within(stretch); least != lower || most != upper {
		b.Infeasible, b.Doubtful = true, true
	}
	b.inherit(row, stretch)
	if b.Lower[j], b.Upper[j], b.changed = lower, upper, true; lower > upper {
		b.Infeasible, b.Lower[j] = true, upper
	}
}

// Constants are the fixed columns of a block.
type Constants struct {
	cols   []int32
	values []float64
	// zeros and ones are the fixed columns that are binary.
	zeros, ones []int32
	// idle are the other integer columns that are fixed at 0.
	idle []int32
}

// Constants returns the block's fixed columns.
func (b *Block) Constants() Constants {
	var c Constants
	for j := range int32(len(b.Lower)) {
		if !b.Fixed(j) {
			continue
		}
		value := b.Lower[j]
		if value != 0 {
			c.cols, c.values = append(c.cols, j), append(c.values, value)
		} else if b.Integer[j] && !b.Binary(j) {
			c.idle = append(c.idle, j)
		}
		if !b.Binary(j) {
			continue
		}
		if value == 0 {
			c.zeros = append(c.zeros, j)
		} else {
			c.ones = append(c.ones, j)
		}
	}
	return c
}

// Forget takes out a column that is fixed at 0.
func (c *Constants) Forget(j int32) {
	is := func(other int32) bool { return other == j }
	c.zeros, c.idle = slices.DeleteFunc(c.zeros, is), slices.DeleteFunc(c.idle, is)
}

// Cost returns what the fixed columns cost: +Inf if one that is not 0 is forbidden.
func (c *Constants) Cost(cost []float64) float64 {
	sum := 0.0
	for k, j := range c.cols {
		sum += cost[j] * c.values[k]
	}
	return sum
}

// Within reports whether the fixed columns keep the bounds of a [solver.Bounder].
func (c *Constants) Within(lower, upper []float64) bool {
	for k, j := range c.cols {
		if !tolerance.Within(c.values[k], lower[j], upper[j]) {
			return false
		}
	}
	barsZero := func(j int32) bool { return lower[j] > 0 || upper[j] < 0 }
	return !slices.ContainsFunc(c.zeros, barsZero) && !slices.ContainsFunc(c.idle, barsZero)
}

// Reset makes point zero but for the fixed columns.
func (c *Constants) Reset(point []float64) {
	clear(point)
	for k, j := range c.cols {
		point[j] = c.values[k]
	}
}

// Probe starts the answer of a [solver.Prober]: bound everywhere, and +Inf for
// the value that a fixed binary column cannot take.
func (c *Constants) Probe(bound float64, atZero, atOne []float64) {
	for j := range atZero {
		atZero[j], atOne[j] = bound, bound
	}
	for _, j := range c.zeros {
		atOne[j] = math.Inf(1)
	}
	for _, j := range c.ones {
		atZero[j] = math.Inf(1)
	}
}

// Impossible is the [solver.Prober], with this name, of a block that has no solution.
type Impossible string

// Name implements [solver.Pricer].
func (p Impossible) Name() string { return string(p) }

// Price implements [solver.Pricer].
func (Impossible) Price(context.Context, []float64) (solver.Result, error) {
	return solver.NoSolution(solver.Infeasible), nil
}

// Probe implements [solver.Prober].
func (Impossible) Probe(_ context.Context, _, atZero, atOne []float64) {
	new(Constants).Probe(math.Inf(1), atZero, atOne)
}
