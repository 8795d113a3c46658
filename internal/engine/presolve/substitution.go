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

// pivot is a row, at one of its limits, solved for a column.
type pivot struct {
	step
	coef, limit float64
	// least and most are the range of the form.
	least, most float64
}

// solve reports false if the column must stay as it is.
func (w *work) solve(i int, j int32, limit float64) (pivot, bool) {
	row := w.row(i)
	at := slices.Index(row.Columns, j)
	p := pivot{step: w.newStep(j, without(row, at)), coef: row.Coefs[at], limit: limit}
	for k := range p.form.Coefs {
		p.form.Coefs[k] /= -p.coef
	}
	p.row, p.form.Constant = i, limit/p.coef
	p.least, p.most = p.form.Range(w.ColLower, w.ColUpper)
	return p, len(row.Columns) > 1 && p.lower <= p.upper && !w.factor(j) && (!p.integer || w.impliedInteger(p.form)) && w.sparesMaster(p)
}

// without returns a copy of a form that lacks one term.
func without(f model.Linear, at int) model.Linear {
	return model.Linear{Columns: slices.Concat(f.Columns[:at], f.Columns[at+1:]), Coefs: slices.Concat(f.Coefs[:at], f.Coefs[at+1:])}
}

func (p pivot) impliedFree() bool { return p.least >= p.lower && p.most <= p.upper }

// total reports whether the column is a sum of the others, rather than what that sum exceeds a demand by.
func (p pivot) total() bool {
	return slices.Min(p.form.Coefs) > 0 && (p.least >= p.lower || p.form.Constant == 0 && len(p.form.Columns) > 1)
}

// impliedInteger reports whether a form takes only whole values.
func (w *work) impliedInteger(f model.Linear) bool {
	for k, j := range f.Columns {
		if !w.Integer[j] || f.Coefs[k] != math.Floor(f.Coefs[k]) {
			return false
		}
	}
	return f.Constant == math.Floor(f.Constant)
}

// sparesMaster reports whether Benders decomposition can do without the column. One of the
// master's may go if the subproblem does not depend on it, or if it only adds up others.
func (w *work) sparesMaster(p pivot) bool {
	if !w.master(p.col) {
		return true
	}
	rows, _ := w.column(p.col)
	if len(rows) == 1 && p.impliedFree() {
		return true
	}
	return !slices.ContainsFunc(rows, func(i int32) bool {
		return slices.ContainsFunc(w.row(int(i)).Columns, func(j int32) bool { return !w.master(j) })
	})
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

// rewrite makes the matrix anew, with the steps taken and the dropped rows empty.
func (w *work) rewrite(steps []step) {
	stepOf := slices.Repeat([]int32{none}, w.NumCols())
	for k, s := range steps {
		stepOf[s.col] = int32(k)
	}
	old, size := w.Matrix, len(w.Matrix.Index)
	w.Matrix = model.Sparse{Start: make([]int, 0, len(old.Start)), Index: make([]int32, 0, size), Value: make([]float64, 0, size)}
	w.byCol, w.uses = model.Sparse{}, nil
	sum := accumulator{after: make([]int32, w.NumCols())}
	for i := range w.NumRows() {
		cols, coefs := old.Line(i)
		if slices.ContainsFunc(cols, func(j int32) bool { return stepOf[j] != none }) {
			var constant tolerance.Sum
			for k, j := range cols {
				if stepOf[j] == none {
					sum.add(j, coefs[k])
				} else if s := &steps[stepOf[j]]; s.row != i {
					constant.Add(coefs[k] * s.form.Constant)
					for at, term := range s.form.Columns {
						sum.add(term, coefs[k]*s.form.Coefs[at])
					}
				}
			}
			cols, coefs = sum.take()
			w.RowLower[i], w.RowUpper[i] = minus(w.RowLower[i], constant.Value()), minus(w.RowUpper[i], constant.Value())
		}
		if w.derived[i] || len(cols) == 0 && w.kept(i) {
			w.dropImpliedLimits(i, model.Linear{Columns: cols, Coefs: coefs})
		}
		if w.dropped[i] {
			cols, coefs = nil, nil
		}
		w.Matrix.Append(cols, coefs)
	}
}

func (w *work) dropImpliedLimits(i int, row model.Linear) {
	least, most := row.Range(w.ColLower, w.ColUpper)
	below, above := minus(least, w.RowLower[i]) >= 0 || math.IsInf(w.RowLower[i], -1), minus(w.RowUpper[i], most) >= 0 || math.IsInf(w.RowUpper[i], 1)
	switch {
	case below && above:
		w.drop(i)
	case w.equation(i):
	case below:
		w.RowLower[i] = math.Inf(-1)
	case above:
		w.RowUpper[i] = math.Inf(1)
	}
}

// accumulator adds up the terms of a row.
type accumulator struct {
	// after is one more than each column's place, or 0.
	after, cols []int32
	coefs       []float64
}

func (a *accumulator) add(j int32, coef float64) {
	if at := a.after[j]; at > 0 {
		a.coefs[at-1] = minus(a.coefs[at-1], -coef)
		return
	}
	a.cols, a.coefs = append(a.cols, j), append(a.coefs, coef)
	a.after[j] = int32(len(a.cols))
}

// take returns the terms that have not cancelled, valid until the next add.
func (a *accumulator) take() (cols []int32, coefs []float64) {
	cols, coefs = a.cols[:0], a.coefs[:0]
	for k, j := range a.cols {
		if a.after[j] = 0; a.coefs[k] != 0 {
			cols, coefs = append(cols, j), append(coefs, a.coefs[k])
		}
	}
	a.cols, a.coefs = a.cols[:0], a.coefs[:0]
	return cols, coefs
}
