package presolve

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// step replaces a column by a form. A form that holds the column itself gives it a new meaning; any other eliminates it.
type step struct {
	col  int32
	form model.Linear
	// lower and upper were the column's bounds.
	lower, upper float64
	integer      bool
	// row, unless none, is the pivot: the row that was solved for the column, and now holds its bounds.
	row int
	// price, for a dualized pivot, is what its multiplier has more than the row's that is left, as a form over the multipliers.
	price *model.Linear
}

func (w *work) newStep(j int32, form model.Linear) step {
	s := step{col: j, form: form, lower: w.ColLower[j], upper: w.ColUpper[j], integer: w.Integer[j], row: none}
	if s.integer {
		s.lower, s.upper = tolerance.WholeRange(s.lower, s.upper)
	}
	return s
}

// batch gathers steps that one pass over the matrix can take, since no form holds a column that another replaces.
type batch struct {
	*work
	taken  []step
	pivots []pivot
	// replaced and read hold the columns of the steps, and those of their forms.
	replaced map[int32]bool
	read     []bool
	solved   map[int]bool
}

func (w *work) newBatch() *batch {
	return &batch{work: w, replaced: map[int32]bool{}, solved: map[int]bool{}}
}

// add reports false if the step must wait for another pass.
func (b *batch) add(s step) bool {
	if b.read == nil {
		b.read = make([]bool, b.NumCols())
	}
	if b.read[s.col] || b.replaced[s.col] || slices.ContainsFunc(s.form.Columns, func(j int32) bool { return b.replaced[j] }) {
		return false
	}
	if b.master(s.col) && !slices.Contains(s.form.Columns, s.col) {
		if b.masters == 1 {
			return false
		}
		b.masters--
	}
	for _, j := range s.form.Columns {
		b.read[j] = true
	}
	b.replaced[s.col], b.taken = true, append(b.taken, s)
	return true
}

// addPivot is add for a pivot. The column of a dualized one must be in no kept row.
func (b *batch) addPivot(p pivot) bool {
	if !b.kept(p.row) {
		p.price = &model.Linear{Constant: b.Cost[p.col] / p.coef}
		rows, coefs := b.column(p.col)
		for k, i := range rows {
			if int(i) != p.row {
				p.price.Columns, p.price.Coefs = append(p.price.Columns, i), append(p.price.Coefs, -coefs[k]/p.coef)
			}
		}
	}
	if b.solved[p.row] || !b.add(p.step) {
		return false
	}
	b.solved[p.row], b.pivots = true, append(b.pivots, p)
	return true
}

// apply takes the steps, and reports whether there were any.
func (b *batch) apply() bool {
	if len(b.taken) == 0 {
		return false
	}
	b.own()
	for _, p := range b.pivots {
		from, to := minus(p.limit, p.coef*p.lower), minus(p.limit, p.coef*p.upper)
		b.RowLower[p.row], b.RowUpper[p.row], b.derived[p.row] = min(from, to), max(from, to), true
	}
	for _, s := range b.taken {
		cost := b.Cost[s.col]
		b.Cost[s.col], b.eliminated[s.col] = 0, !slices.Contains(s.form.Columns, s.col)
		b.Constant += cost * s.form.Constant
		for k, j := range s.form.Columns {
			b.Cost[j] = minus(b.Cost[j], -cost*s.form.Coefs[k])
		}
	}
	b.steps = append(b.steps, b.taken...)
	b.rewrite(b.taken)
	return true
}

// minus subtracts, and returns 0 for a difference that is only rounding error.
func minus(a, b float64) float64 {
	if rest := a - b; math.Abs(rest) > tolerance.Rounding/10*math.Abs(b) || math.IsInf(rest, 0) {
		return rest
	}
	return 0
}
