// Package reformulate makes logic linear, for every reader of models.
//
// A [Builder] takes a model that has all of its own columns. Functions such as
// [Builder.Max] add a column and return it as a form, for use in rows, costs,
// conditions and other functions. [Builder.Finish] then adds the rows. It ties
// each column to its function only from the side on which the column would gain
// by drifting, so a convex use gets no binary.
//
// Each M is the least that propagation proves. An indicator that has none goes
// into [model.Model.Open], for the solver to branch on.
package reformulate

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

// Builder adds logic to one model.
type Builder struct {
	// Subscript, if set, replaces the search of [model.Model.Symbols] for the key of the number n.
	Subscript func(n int) int32

	m     *model.Model
	logic model.Logic
	names namer
	// functions stand for the columns from logic.FirstColumn on.
	functions  []function
	statements []func()
	additions  map[int32][]model.Linear
	products   map[[2]int32]int32
	// tests holds, for an integer column, the binaries that say which value it has.
	tests map[int32]*valueTests

	// waiting holds the rows of the first pass, which come in no useful order.
	waiting []row
	// placed has an entry for each row from logic.FirstRow on.
	placed []placedRow
	// unsized holds the indicators whose rows have no M yet.
	unsized []indicator
	box     *bounds.Box
}

// New returns a builder for m. Only the builder may add columns from now on.
// Rows, costs and names may be added until [Builder.Finish].
func New(m *model.Model) *Builder {
	return &Builder{
		m: m, logic: model.Logic{FirstColumn: m.NumCols()},
		additions: map[int32][]model.Linear{}, products: map[[2]int32]int32{}, tests: map[int32]*valueTests{},
	}
}

// Grow makes room for so many more products.
func (b *Builder) Grow(products int) {
	m := b.m
	m.Cost, m.Integer, m.Products = slices.Grow(m.Cost, products), slices.Grow(m.Integer, products), slices.Grow(m.Products, products)
	m.ColLower, m.ColUpper = slices.Grow(m.ColLower, products), slices.Grow(m.ColUpper, products)
	b.functions, b.placed = slices.Grow(b.functions, products), slices.Grow(b.placed, 2*products)
}

// Column returns column j as a form.
func Column(j int32) model.Linear { return model.Linear{Columns: []int32{j}, Coefs: []float64{1}} }

// Constant returns a number as a form.
func Constant(value float64) model.Linear { return model.Linear{Constant: value} }

// Require adds the constraint that c holds.
func (b *Builder) Require(site *Site, c Condition) {
	c = b.expand(site, c)
	b.statements = append(b.statements, func() { b.enforce(owner{site: site}, b.normal(c, true), model.Linear{}, true) })
}

// AddToRow adds f to the body of one of the model's own rows.
func (b *Builder) AddToRow(row int32, f model.Linear) {
	b.additions[row] = append(b.additions[row], f)
}

// Finish adds the rows, and fills in [model.Model.Logic]. The model must have its objectives and annotations by now.
func (b *Builder) Finish() {
	m := b.m
	b.extendRows()
	if len(b.functions)+len(b.statements) == 0 {
		return
	}
	b.logic.FirstRow = m.NumRows()
	b.encodeValues()
	b.logic.FirstHelper = m.NumCols()
	b.nameFunctions()
	b.findDrifts()
	b.waiting = slices.Grow(b.waiting, len(b.statements))
	for _, state := range b.statements {
		state()
	}
	b.statements = nil
	// A function's arguments precede it, so all its uses are known by its turn.
	for k := len(b.functions) - 1; k >= 0; k-- {
		b.functions[k].kind.tie(b, &b.functions[k])
	}
	slices.SortStableFunc(b.waiting, compareRows)
	b.placeWaiting()
	b.tieProducts()
	b.tieCurves()
	b.sizeIndicators()
	b.annotate()
	slices.SortFunc(b.logic.Definitions, func(x, y model.Definition) int { return cmp.Compare(x.Column, y.Column) })
	slices.SortFunc(m.Variables, func(x, y model.Family) int { return cmp.Compare(x.First, y.First) })
	if len(b.logic.Definitions)+len(b.logic.Written)+len(b.logic.Indicators) > 0 {
		logic := b.logic
		for _, row := range b.placed {
			logic.Origin, logic.States = append(logic.Origin, row.site.index()), append(logic.States, row.states)
		}
		m.Logic = &logic
	}
}

func (b *Builder) extendRows() {
	m, rows := b.m, make(map[int32]model.Row, len(b.additions))
	for i, forms := range b.additions {
		cols, coefs := m.Matrix.Line(int(i))
		body := model.Sum(append([]model.Linear{{Columns: cols, Coefs: coefs}}, forms...)...)
		rows[i] = model.Row{Lower: m.RowLower[i] - body.Constant, Upper: m.RowUpper[i] - body.Constant, Columns: body.Columns, Coefs: body.Coefs}
	}
	m.ReplaceRows(rows)
}

// interval is a pair of bounds, with ±Inf for none.
type interval struct{ lower, upper float64 }

var (
	infinity   = math.Inf(1)
	everything = interval{-infinity, infinity}
)

func (v interval) clamp(x float64) float64 { return min(max(x, v.lower), v.upper) }

func (v interval) isFinite() bool { return v.lower > -infinity && v.upper < infinity }

func reach(f model.Linear, box bounds.Box) interval {
	lower, upper := f.Range(box.Lower, box.Upper)
	return interval{lower, upper}
}

// declared returns the columns' own bounds. Only these may make a row needless:
// bounds that rows imply would be lost with those rows.
func (b *Builder) declared() bounds.Box { return bounds.Box{Lower: b.m.ColLower, Upper: b.m.ColUpper} }
