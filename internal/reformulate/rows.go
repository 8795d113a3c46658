package reformulate

import (
	"cmp"
	"slices"

	"github.com/vprpc/vprpc/model"
)

// sense says how a form compares with 0; for a function's column, how it must compare with the function.
type sense uint8

const (
	atMost sense = 1 << iota
	atLeast
	exactly = atMost | atLeast
)

func (s sense) flipped() sense { return s&atMost<<1 | s&atLeast>>1 }

// times returns the sense after multiplying by a factor.
func (s sense) times(factor float64) sense {
	switch {
	case factor > 0:
		return s
	case factor < 0:
		return s.flipped()
	}
	return 0
}

// within returns the senses after multiplying by any factor of an interval.
func (s sense) within(factors interval) sense { return s.times(factors.lower) | s.times(factors.upper) }

// owner is what a row or a column is added for: a constraint, or a function in it.
type owner struct {
	site     *Site
	function *function
}

// row compares form with 0, by default as form ≤ 0. With off it holds only where that is 0.
type row struct {
	owner
	form, off model.Linear
	sense     sense
	// excess, if set, is the most that form can be where off is not 0.
	excess *model.Linear
	// states says that the row is the constraint itself, and leads that it bears the constraint's name.
	states, leads bool
}

type placedRow struct {
	site   *Site
	states bool
}

// add keeps a row for [Builder.placeWaiting], and notes what it needs of the functions in it.
func (b *Builder) add(r row) {
	if r.sense = cmp.Or(r.sense, atMost); len(r.off.Columns) == 1 {
		// An indicator says nothing of its own binary.
		r.off = binaryForm(r.off.Columns, r.off.Coefs[0] > 0)
		r.form = substitute(r.form, r.off.Columns[0], r.off.Constant)
	}
	b.need(r.form, r.sense.flipped(), r.function)
	b.need(r.off, atMost, r.function)
	if r.states && !r.site.led {
		r.leads, r.site.led = true, true
	}
	b.waiting = append(b.waiting, r)
}

func substitute(f model.Linear, j int32, value float64) model.Linear {
	k := slices.Index(f.Columns, j)
	if k < 0 {
		return f
	}
	return f.Minus(Column(j).Shifted(-value).Times(f.Coefs[k]))
}

// compareRows puts first the rows that bear a constraint's name, so that each family is one run.
func compareRows(x, y row) int {
	rank := func(r row) int32 {
		switch {
		case r.leads:
			return -2
		case r.function == nil:
			return -1
		}
		return r.function.column
	}
	return cmp.Compare(rank(x), rank(y))
}

func (b *Builder) placeWaiting() {
	b.unsized, b.placed = slices.Grow(b.unsized, len(b.waiting)), slices.Grow(b.placed, len(b.waiting))
	m, nonzeros := b.m, 0
	for _, r := range b.waiting {
		nonzeros += len(r.form.Columns) + len(r.off.Columns)
	}
	m.RowLower, m.RowUpper = slices.Grow(m.RowLower, len(b.waiting)), slices.Grow(m.RowUpper, len(b.waiting))
	m.Matrix = model.Sparse{Start: slices.Grow(m.Matrix.Start, len(b.waiting)), Index: slices.Grow(m.Matrix.Index, nonzeros), Value: slices.Grow(m.Matrix.Value, nonzeros)}
	var pattern model.Linear
	for _, r := range b.waiting {
		if len(r.off.Columns) == 0 {
			b.nameRow(r, b.place(r))
			continue
		}
		// Until it has an M, the row only shows which columns belong together.
		i := b.place(row{owner: r.owner, form: lessOff(&pattern, r.form, r.off, 1), states: r.states})
		b.nameRow(r, i)
		b.unsized = append(b.unsized, indicator{model.Indicator{Row: i, Form: r.form, Off: r.off}, r.owner, r.excess})
	}
	b.waiting = nil
}

// lessOff returns form − bigM × off, in the arrays of room.
func lessOff(room *model.Linear, form, off model.Linear, bigM float64) model.Linear {
	if len(off.Columns) > 1 || bigM == 0 {
		return form.Minus(off.Times(bigM))
	}
	// A single binary is not in the form.
	room.Columns = append(append(room.Columns[:0], form.Columns...), off.Columns[0])
	room.Coefs = append(append(room.Coefs[:0], form.Coefs...), -bigM*off.Coefs[0])
	room.Constant = form.Constant - bigM*off.Constant
	return *room
}

// place appends a row to the model; one with no sense is free.
func (b *Builder) place(r row) int32 {
	limits := everything
	if r.sense&atLeast != 0 {
		limits.lower = 0 - r.form.Constant
	}
	if r.sense&atMost != 0 {
		limits.upper = 0 - r.form.Constant
	}
	b.register(r.site)
	b.placed = append(b.placed, placedRow{r.site, r.states})
	return b.m.AddRow(limits.lower, limits.upper, r.form.Columns, r.form.Coefs)
}
