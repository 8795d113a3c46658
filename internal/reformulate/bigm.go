package reformulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

type indicator struct {
	model.Indicator
	owner
	excess *model.Linear
}

// implied returns bounds that hold in every solution whose added columns have their true values.
func (b *Builder) implied() bounds.Box {
	const rounds = 3
	if b.box == nil {
		box := bounds.Of(b.m)
		feasible := true
		for round, moved := 0, true; round < rounds && moved && feasible; round++ {
			feasible = box.Imply(b.m, 1, infinity) && box.Sharpen(b.m)
			moved = b.boundByCases(box)
			moved = b.boundFunctions(box) || moved
		}
		for j, lower := range box.Lower {
			feasible = feasible && lower <= box.Upper[j]
		}
		if !feasible {
			// Any M would do, and the verdict is a solver's.
			box = bounds.Of(b.m)
		}
		b.box = &box
	}
	known := len(b.box.Lower)
	b.box.Lower, b.box.Upper = append(b.box.Lower, b.m.ColLower[known:]...), append(b.box.Upper, b.m.ColUpper[known:]...)
	return *b.box
}

func narrow(box bounds.Box, j int32, to interval) (moved bool) {
	moved = to.lower > box.Lower[j] || to.upper < box.Upper[j]
	box.Lower[j], box.Upper[j] = max(box.Lower[j], to.lower), min(box.Upper[j], to.upper)
	return moved
}

func (b *Builder) boundFunctions(box bounds.Box) (moved bool) {
	for _, f := range b.functions {
		moved = narrow(box, f.column, f.kind.reach(box)) || moved
	}
	return moved
}

// boundByCases bounds the columns that an indicator limits for each value of one binary.
func (b *Builder) boundByCases(box bounds.Box) (moved bool) {
	cases := map[[2]int32][2]interval{}
	for _, i := range b.unsized {
		binary, value, single := i.Binary()
		if !single || len(i.Form.Columns) != 1 {
			continue
		}
		j, limit := i.Form.Columns[0], -i.Form.Constant/i.Form.Coefs[0]
		both, known := cases[[2]int32{binary, j}]
		if !known {
			both = [2]interval{everything, everything}
		}
		if span := &both[int(value)]; i.Form.Coefs[0] > 0 {
			span.upper = min(span.upper, limit)
		} else {
			span.lower = max(span.lower, limit)
		}
		cases[[2]int32{binary, j}] = both
		moved = narrow(box, j, interval{min(both[0].lower, both[1].lower), max(both[0].upper, both[1].upper)}) || moved
	}
	return moved
}

// tidy returns the number of few digits, if there is one, from which rounding error alone has moved a value.
func tidy(value float64) float64 {
	if short := math.Round(value/tolerance.Feasibility) / (1 / tolerance.Feasibility); math.Abs(short-value) <= tolerance.Noise*min(math.Abs(value), 1/tolerance.SmallCoefficient) {
		return short + 0
	}
	return value
}

// sizeIndicators gives each indicator's row its M, or leaves it open.
func (b *Builder) sizeIndicators() {
	rows := make(map[int32]model.Row, len(b.unsized))
	b.logic.Indicators = make([]model.Indicator, 0, len(b.unsized))
	for _, i := range b.unsized {
		excess, bigM := i.Form, reach(i.Form, b.implied()).upper
		if i.excess != nil {
			excess, bigM = *i.excess, min(bigM, reach(*i.excess, b.implied()).upper)
		}
		if bigM < infinity {
			rows[i.Row] = rowOf(i.Indicator, bigM)
		} else {
			if binary, _, single := i.Binary(); !single || !b.m.Integer[binary] {
				on := b.addBinary(i.owner, comparison(i.Off), true)
				r := row{owner: i.owner, form: model.Sum(on, i.Off).Shifted(-1), sense: atLeast}
				b.nameRow(r, b.place(r))
				i.Off = complement(on)
				pattern := i.Form.Minus(i.Off)
				rows[i.Row] = model.Row{Lower: -infinity, Upper: infinity, Columns: pattern.Columns, Coefs: pattern.Coefs}
			}
			j, above := b.blame(excess, true)
			b.m.Open = append(b.m.Open, model.OpenIndicator{Indicator: i.Indicator, Unbounded: j, Above: above})
		}
		b.logic.Indicators = append(b.logic.Indicators, i.Indicator)
	}
	b.m.ReplaceRows(rows)
}

func rowOf(i model.Indicator, bigM float64) model.Row {
	if bigM <= tolerance.Noise*math.Abs(i.Form.Constant) {
		bigM = 0
	}
	size := len(i.Form.Columns) + 1
	f := lessOff(&model.Linear{Columns: make([]int32, 0, size), Coefs: make([]float64, 0, size)}, i.Form, i.Off, tidy(bigM))
	if math.Abs(f.Constant) <= tolerance.Rounding*bigM {
		f.Constant = 0
	}
	return model.Row{Lower: -infinity, Upper: 0 - f.Constant, Columns: f.Columns, Coefs: f.Coefs}
}

// blame returns one of the model's own columns, and its side, that leaves f unbounded above, or else below.
func (b *Builder) blame(f model.Linear, above bool) (int32, bool) {
	unbounded := func(f model.Linear, above bool) bool {
		span := reach(f, b.implied())
		return above && span.upper == infinity || !above && span.lower == -infinity
	}
	for k, j := range f.Columns {
		side := above == (f.Coefs[k] > 0)
		if !unbounded(Column(j), side) {
			continue
		}
		if inner := b.functionAt(j); inner != nil {
			for _, side := range []bool{side, !side} {
				if at := slices.IndexFunc(inner.kind.arguments(), func(arg model.Linear) bool { return unbounded(arg, side) }); at >= 0 {
					return b.blame(inner.kind.arguments()[at], side)
				}
			}
		}
		return j, side
	}
	// Its bounds are finite, but their sum overflows.
	return f.Columns[0], above == (f.Coefs[0] > 0)
}

// Close returns m with a row for each open indicator to which bigM gives a finite M,
// and without those to which it gives −Inf. It shares the rest with m.
func Close(m *model.Model, bigM func(model.Indicator) float64) *model.Model {
	closed, rows := *m, map[int32]model.Row{}
	closed.Open = nil
	for _, open := range m.Open {
		switch size := bigM(open.Indicator); {
		case size == infinity:
			closed.Open = append(closed.Open, open)
		case size > -infinity:
			rows[open.Row] = rowOf(open.Indicator, size)
		}
	}
	if len(closed.Open) == len(m.Open) {
		return m
	}
	closed.ReplaceRows(rows)
	return &closed
}

// Unbounded returns the error, which names a variable to bound, for writing a model whose rows lack an M; or nil.
func Unbounded(m *model.Model) error {
	if len(m.Open) == 0 {
		return nil
	}
	d := &diag.Diagnostic{
		Message: m.Lack(m.Open[0]) + " to be written as linear rows, and neither its declaration nor the other rows give one",
		Notes:   []string{"solving the model needs no such bound"},
	}
	if len(m.Open) > 1 {
		d.Notes = append(d.Notes, fmt.Sprintf("%d rows lack a bound in all", len(m.Open)))
	}
	if _, family := m.WrittenRow(int(m.Open[0].Row)); family != nil {
		d.File, d.Line = family.File, family.Line
	}
	return d
}
