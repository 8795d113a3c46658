package reformulate

import (
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

// function is what an added column stands for.
type function struct {
	kind   kind
	site   *Site
	column int32
	// needs says on which side of its true value the rows must keep the column.
	needs sense
	// whole says that the true value is an integer.
	whole bool
	// family is set if the caller has named the column; then parts and rows count what is named after it.
	family      *model.Family
	parts, rows int32
}

type kind interface {
	// reach returns the range of the true value.
	reach(box bounds.Box) interval
	// arguments lists the forms that the value depends on.
	arguments() []model.Linear
	// tie defines the column, adds the rows that need no bounds, and notes what they need of the arguments.
	tie(b *Builder, f *function)
}

func (f *function) owner() owner { return owner{f.site, f} }

func (b *Builder) addFunction(site *Site, k kind, whole bool) model.Linear {
	return Column(b.addColumn(site, k, whole))
}

func (b *Builder) addColumn(site *Site, k kind, whole bool) int32 {
	span := k.reach(b.declared())
	_, integer := k.(*truth)
	j := b.m.AddColumn(0, span.lower+0, span.upper+0, integer)
	b.functions = append(b.functions, function{kind: k, site: site, column: j, whole: whole})
	return j
}

func (b *Builder) functionAt(j int32) *function {
	if k := int(j) - b.logic.FirstColumn; k >= 0 && k < len(b.functions) {
		return &b.functions[k]
	}
	return nil
}

// need notes that f must be on one side of its true value, whatever the functions in it but for one.
func (b *Builder) need(f model.Linear, side sense, except *function) {
	for k, j := range f.Columns {
		if used := b.functionAt(j); used != nil && used != except {
			used.needs |= side.times(f.Coefs[k])
		}
	}
}

// findDrifts notes what the model's own rows and objectives need.
func (b *Builder) findDrifts() {
	m := b.m
	for i := 0; i < m.NumRows() && len(b.functions) > 0; i++ {
		var side sense
		if m.RowUpper[i] < infinity {
			side |= atLeast
		}
		if m.RowLower[i] > -infinity {
			side |= atMost
		}
		cols, coefs := m.Matrix.Line(i)
		b.need(model.Linear{Columns: cols, Coefs: coefs}, side, nil)
	}
	priced := map[bool]sense{false: atLeast, true: atMost}
	for _, o := range m.Objectives {
		b.need(model.Linear{Columns: o.Columns, Coefs: o.Coefs}, priced[o.Maximize].times(o.Weight), nil)
	}
	side := priced[m.Maximize]
	for k := range b.functions {
		f := &b.functions[k]
		f.needs |= side.times(m.Cost[f.column])
	}
}

// Truth returns a form that is 1 where c holds, and else 0. A count is a sum of these.
func (b *Builder) Truth(site *Site, c Condition) model.Linear {
	return b.truth(site, b.expand(site, c))
}

func (b *Builder) truth(site *Site, c Condition) model.Linear {
	holds := b.normal(c, true)
	if test, isLiteral := b.literal(holds); isLiteral {
		return test
	}
	switch {
	case isConstant(holds) && holds.Any:
		return Constant(0)
	case isConstant(holds):
		return Constant(1)
	case c.op == not:
		return complement(b.truth(site, c.args[0]))
	case c.op == zero:
		if j, value, isTest := b.valueTest(c.forms[0]); isTest {
			return b.hasValue(site, j, value)
		}
	}
	return b.addFunction(site, &truth{c}, true)
}

type truth struct{ Condition }

func (*truth) reach(bounds.Box) interval { return interval{0, 1} }

func (t *truth) arguments() (all []model.Linear) {
	t.Forms(func(f model.Linear) { all = append(all, f) })
	return all
}

func (t *truth) tie(b *Builder, f *function) {
	// Between a strict comparison and its negation lies a gap, in which the column takes the value that its rows allow.
	holds := f.needs != atLeast
	// The binaries of encoded values may follow this column, so its definition does without them.
	tests := b.tests
	b.tests = nil
	b.define(f.column, test(b.normal(t.Condition, holds), holds))
	if b.tests = tests; t.op == zero {
		if _, encoded := b.encodedTest(t.forms[0]); encoded {
			return
		}
	}
	if f.needs&atMost != 0 {
		b.enforce(f.owner(), b.normal(t.Condition, true), complement(Column(f.column)), false)
	}
	if f.needs&atLeast != 0 {
		b.enforce(f.owner(), b.normal(t.Condition, false), Column(f.column), false)
	}
}

// If returns then where c holds, and otherwise elsewhere.
func (b *Builder) If(site *Site, c Condition, then, otherwise model.Linear) model.Linear {
	holds, gain := b.Truth(site, c), then.Minus(otherwise)
	if len(holds.Columns) > 0 && holds.Coefs[0] < 0 {
		holds, gain, otherwise = complement(holds), gain.Times(-1), then
	}
	if len(holds.Columns) == 0 {
		return model.Sum(otherwise, gain.Times(holds.Constant))
	}
	return model.Sum(otherwise, b.switched(site, holds.Columns[0], gain))
}

// Abs returns the absolute value of f.
func (b *Builder) Abs(site *Site, f model.Linear) model.Linear {
	return b.addExtreme(site, &extreme{sign: 1, args: []model.Linear{f, f.Times(-1)}, absolute: true})
}

// Max returns the greatest of one or more forms.
func (b *Builder) Max(site *Site, args ...model.Linear) model.Linear {
	return b.addExtreme(site, &extreme{sign: 1, args: args})
}

// Min returns the least of one or more forms.
func (b *Builder) Min(site *Site, args ...model.Linear) model.Linear {
	return b.addExtreme(site, &extreme{sign: -1, args: args})
}

// extreme is the greatest of its arguments if sign is 1, and the least if it is -1.
type extreme struct {
	sign     float64
	args     []model.Linear
	absolute bool
}

// addExtreme first leaves out the arguments that another always matches.
func (b *Builder) addExtreme(site *Site, e *extreme) model.Linear {
	spans, surest := make([]interval, len(e.args)), 0
	e.args = slices.Clone(e.args)
	for k, arg := range e.args {
		e.args[k] = model.Sum(arg)
		if spans[k] = reach(e.args[k].Times(e.sign), b.declared()); spans[k].lower > spans[surest].lower {
			surest = k
		}
	}
	var kept []model.Linear
	for k, arg := range e.args {
		if k == surest || spans[k].upper > spans[surest].lower {
			kept = append(kept, arg)
		}
	}
	if e.args = kept; len(kept) == 1 {
		return kept[0]
	}
	return b.addFunction(site, e, !slices.ContainsFunc(kept, func(arg model.Linear) bool { return !b.takesWholeValues(arg) }))
}

func (e *extreme) arguments() []model.Linear { return e.args }

func (e *extreme) reach(box bounds.Box) interval {
	span := reach(e.args[0], box)
	for _, arg := range e.args[1:] {
		if other := reach(arg, box); e.sign > 0 {
			span = interval{max(span.lower, other.lower), max(span.upper, other.upper)}
		} else {
			span = interval{min(span.lower, other.lower), min(span.upper, other.upper)}
		}
	}
	if e.absolute {
		span.lower = max(span.lower, 0)
	}
	return span
}

func (e *extreme) tie(b *Builder, f *function) {
	b.define(f.column, model.Definition{Args: e.args, Least: e.sign < 0})
	attained := make([]model.Condition, len(e.args))
	for k, arg := range e.args {
		beyond := Column(f.column).Minus(arg)
		if attained[k] = comparison(beyond.Times(e.sign)); f.needs&atLeast.times(e.sign) != 0 {
			b.add(row{owner: f.owner(), form: beyond, sense: atLeast.times(e.sign)})
		}
	}
	switch {
	case f.needs&atMost.times(e.sign) == 0:
	case len(e.args) == 2:
		first := b.addBinary(f.owner(), attained[0], true)
		for k, off := range []model.Linear{complement(first), first} {
			excess := e.args[1-k].Minus(e.args[k]).Times(e.sign)
			b.add(row{owner: f.owner(), form: attained[k].Form, off: off, excess: &excess})
		}
	default:
		b.enforceAny(f.owner(), attained, model.Linear{}, false)
	}
}
