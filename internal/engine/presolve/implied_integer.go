package presolve

import (
	"iter"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/unionfind"
	"github.com/vprpc/vprpc/model"
)

// WithImpliedIntegers yields a block with some continuous columns made integer: first those that are whole in every
// solution, then also those that are at every vertex. Its least cost stays the same at any costs, and within
// any narrower bounds on its own integers.
//
// This is no reduction of the whole model, where a linking row may need a fraction, and a stock that is
// integer could lose the solver that it has.
func WithImpliedIntegers(block *model.Model) iter.Seq[*model.Model] {
	return func(yield func(*model.Model) bool) {
		w := newWork(block)
		for _, mark := range []func(){w.forceIntegers, w.flowIntegers} {
			before := w.Integer
			if w.Integer = slices.Clone(before); !slices.Contains(before, false) {
				return
			}
			if mark(); !slices.Equal(w.Integer, before) && (w.justMissesARow() || !yield(w.widened())) {
				return
			}
		}
	}
}

// justMissesARow reports whether whole values could miss a row by so little that the columns
// which were continuous can make up for it, each within the tolerance of its own rows and bounds.
func (w *work) justMissesARow() bool {
	for i := range w.NumRows() {
		row, play := w.row(i), 0.0
		var sizes []float64
		for k, j := range row.Columns {
			if w.Integer[j] && !w.original.Integer[j] {
				sizes, play = append(sizes, row.Coefs[k]), play+2*tolerance.Feasibility*math.Abs(row.Coefs[k])
			}
		}
		step := numerics.CommonStep(sizes)
		justOff := func(value float64) bool {
			miss := math.Abs(math.Remainder(value, step))
			return miss > tolerance.Feasibility && miss <= tolerance.Feasibility+play
		}
		if step > 0 && (justOff(w.RowLower[i]) || justOff(w.RowUpper[i]) || slices.ContainsFunc(row.Coefs, justOff)) {
			return true
		}
	}
	return false
}

// widened returns the block with the tolerance in the limits of the rows that have become all integer, since a block solver holds those exactly.
func (w *work) widened() *model.Model {
	m := w.Model
	m.RowLower, m.RowUpper = slices.Clone(m.RowLower), slices.Clone(m.RowUpper)
	for i := range w.NumRows() {
		row := w.row(i)
		if at := slices.IndexFunc(row.Columns, func(j int32) bool { return !w.original.Integer[j] }); at >= 0 && w.continuous(i) == nil && !w.inUnits(i, row.Coefs[at]) {
			give := tolerance.Row(max(slices.Max(row.Coefs), -slices.Min(row.Coefs)), 0)
			m.RowLower[i], m.RowUpper[i] = m.RowLower[i]-give, m.RowUpper[i]+give
		}
	}
	return &m
}

// continuous returns the places in row i of the columns that are not integer.
func (w *work) continuous(i int) (places []int) {
	for k, j := range w.row(i).Columns {
		if !w.Integer[j] {
			places = append(places, k)
		}
	}
	return places
}

func isWhole(value float64) bool { return math.IsInf(value, 0) || minus(value, math.Round(value)) == 0 }

// inUnits reports whether the coefficients and limits of row i are whole multiples of a unit, and those of its continuous columns one each.
func (w *work) inUnits(i int, unit float64) bool {
	row := w.row(i)
	for k, j := range row.Columns {
		if !isWhole(row.Coefs[k]/unit) || !w.Integer[j] && math.Abs(row.Coefs[k]) != math.Abs(unit) {
			return false
		}
	}
	return isWhole(w.RowLower[i]/unit) && isWhole(w.RowUpper[i]/unit)
}

// forceIntegers marks the columns that equations force to be whole: one alone among integers, such as a
// counter, or two of which a binary always holds one at a bound, such as a plant's start and stop.
func (w *work) forceIntegers() {
	// A larger coefficient would make much of the tolerance by which the column may miss a whole value.
	const large = 1e3
	holders := w.holders()
	// left counts each equation's continuous columns, so that a long one is not read again for each of them.
	pending, left := []int32(nil), make([]int, w.NumRows())
	for i := range w.equations {
		pending, left[i] = append(pending, int32(i)), len(w.continuous(i))
	}
	for ; len(pending) > 0; pending = pending[1:] {
		i := int(pending[0])
		if left[i] < 1 || left[i] > 2 {
			continue
		}
		row, places := w.row(i), w.continuous(i)
		if !w.inUnits(i, row.Coefs[places[0]]) {
			continue
		}
		cols := pick(row.Columns, []int32{int32(places[0]), int32(places[len(places)-1])})
		if len(places) == 2 && !slices.ContainsFunc(holders[cols[0]], func(s setting) bool { return slices.Contains(holders[cols[1]], setting{s.col, !s.on}) }) {
			continue
		}
		for _, j := range cols {
			if rows, coefs := w.column(j); !w.Integer[j] && max(slices.Max(coefs), -slices.Min(coefs)) < large*math.Abs(row.Coefs[places[0]]) {
				w.Integer[j] = true
				for _, k := range rows {
					if left[k]--; left[k] == 1 || left[k] == 2 {
						pending = append(pending, k)
					}
				}
			}
		}
	}
}

// setting is a value of a binary.
type setting struct {
	col int32
	on  bool
}

// holders lists, by continuous column, settings that leave a row no room for it to move off a whole bound.
func (w *work) holders() [][]setting {
	const mostInRow = 4
	holders := make([][]setting, w.NumCols())
	for i := range w.NumRows() {
		row := w.row(i)
		direction, limit := w.side(i)
		least, most := row.Range(w.ColLower, w.ColUpper)
		room := limit - min(direction*least, direction*most)
		var settings []setting
		for k, y := range row.Columns {
			if direction != 0 && w.binary(y) && math.Abs(row.Coefs[k]) == room && len(settings) < mostInRow {
				settings = append(settings, setting{y, direction*row.Coefs[k] > 0})
			}
		}
		for _, j := range row.Columns {
			if !w.Integer[j] && isWhole(w.ColLower[j]) && isWhole(w.ColUpper[j]) {
				holders[j] = append(holders[j], settings...)
			}
		}
	}
	return holders
}

// flowIntegers marks the continuous columns that, once the integers are fixed, are a network flow with whole data.
// A row that holds only one of them is then its bound.
func (w *work) flowIntegers() {
	// Member i of signs is row i as it stands, and member i+height that row negated.
	height := int32(w.NumRows())
	parts, signs := unionfind.New(w.NumCols()), unionfind.New(2*w.NumRows())
	type end struct {
		row    int32
		rising bool
	}
	ends := make([][]end, w.NumCols())
	var spoiled []int32
	for i := range w.NumRows() {
		row, places := w.row(i), w.continuous(i)
		if places != nil && !w.inUnits(i, row.Coefs[places[0]]) {
			spoiled = append(spoiled, row.Columns[places[0]])
		}
		for k := 0; k < len(places) && len(places) > 1; k++ {
			j := row.Columns[places[k]]
			parts.Join(row.Columns[places[0]], j)
			ends[j] = append(ends[j], end{int32(i), row.Coefs[places[k]] > 0})
		}
	}
	for j, own := range ends {
		if len(own) == 2 {
			// The column must leave one row and enter the other.
			other := own[1].row
			if own[0].rising == own[1].rising {
				other += height
			}
			signs.Join(own[0].row, other)
			signs.Join(own[0].row+height, (other+height)%(2*height))
		}
		if len(own) > 2 || len(own) == 2 && signs.Root(own[0].row) == signs.Root(own[0].row+height) || !isWhole(w.ColLower[j]) || !isWhole(w.ColUpper[j]) {
			spoiled = append(spoiled, int32(j))
		}
	}
	fractional := make([]bool, w.NumCols())
	for _, j := range spoiled {
		fractional[parts.Root(j)] = true
	}
	for j := range int32(w.NumCols()) {
		w.Integer[j] = w.Integer[j] || !fractional[parts.Root(j)]
	}
}
