package nl

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
)

// call is an operation that the reformulation layer makes linear. That needs the
// bounds, which come later in the file, so until then it stands as a column after the file's own.
type call struct {
	code, offset int
	operands     []operand
	// value is set once the layer has it.
	value *model.Linear
}

type operand struct {
	terms    []term
	constant float64
}

// call replaces the operands' terms, which are the last that were read, by one for the call.
func (r *reader) call(code, offset int, operands ...sum) sum {
	c, s := &call{code: code, offset: offset}, r.constant(0)
	for _, o := range slices.Backward(operands) {
		if s.from = o.from; o.flaw != nil {
			s.flaw = o.flaw
		}
	}
	for _, o := range operands {
		c.operands = append(c.operands, operand{slices.Clone(r.terms[o.from:o.to]), o.constant})
	}
	r.terms = append(r.terms[:s.from], term{int32(r.header.cols + len(r.calls)), 1})
	r.calls, r.place, s.to = append(r.calls, c), append(r.place, 0), len(r.terms)
	return s
}

func (r *reader) callAt(col int32) *call {
	if k := int(col) - r.header.cols; k >= 0 {
		return r.calls[k]
	}
	return nil
}

// translator hands the calls of one constraint or objective to the layer.
type translator struct {
	*reader
	b    *reformulate.Builder
	site *reformulate.Site
	name string
	// block is the first declared block that was met.
	block int32
}

func (t *translator) form(o operand) model.Linear {
	forms := []model.Linear{{Constant: o.constant}}
	for _, term := range t.expand(slices.Clone(o.terms)) {
		if !isFinite(term.coef) {
			t.failWhole("%s has the coefficient %v", t.name, term.coef)
		}
		if c := t.callAt(term.col); c != nil {
			forms = append(forms, t.value(c).Times(term.coef))
		} else {
			t.noteBlock(term.col)
			forms[0].Columns, forms[0].Coefs = append(forms[0].Columns, term.col), append(forms[0].Coefs, term.coef)
		}
	}
	if !isFinite(o.constant) {
		t.failWhole("%s has the constant %v", t.name, o.constant)
	}
	return model.Sum(forms...)
}

// noteBlock dualizes a constraint that ties declared blocks, if the file leaves that choice to us.
func (t *translator) noteBlock(j int32) {
	switch blocks := t.Model.Block; {
	case !t.findsLinks || blocks[j] == model.NoBlock:
	case t.block == model.NoBlock:
		t.block = blocks[j]
	case t.block != blocks[j] && !t.site.Objective:
		t.site.Dualize = true
	}
}

func (t *translator) forms(operands []operand) (forms []model.Linear) {
	for _, o := range operands {
		forms = append(forms, t.form(o))
	}
	return forms
}

func (t *translator) value(c *call) model.Linear {
	if c.value == nil {
		c.value = new(t.evaluate(c))
	}
	return *c.value
}

func (t *translator) evaluate(c *call) model.Linear {
	b, site := t.b, t.site
	var truths []model.Linear
	switch c.code {
	case opAbs:
		return b.Abs(site, t.form(c.operands[0]))
	case opMax:
		return b.Max(site, t.forms(c.operands)...)
	case opMin:
		return b.Min(site, t.forms(c.operands)...)
	case opLess:
		return b.Max(site, t.form(c.operands[0]).Minus(t.form(c.operands[1])), model.Linear{})
	case opIf:
		return b.If(site, t.condition(c.operands[0]), t.form(c.operands[1]), t.form(c.operands[2]))
	case opTimes, opSquare:
		return t.product(c)
	case opPiecewise:
		return t.piecewise(c)
	case opCount:
		for _, condition := range t.conditions(c.operands) {
			truths = append(truths, b.Truth(site, condition))
		}
	case opNumberOf:
		forms := t.forms(c.operands)
		for _, f := range forms[1:] {
			truths = append(truths, b.Truth(site, reformulate.Equal(f, forms[0])))
		}
	default:
		return b.Truth(site, t.relation(c))
	}
	return model.Sum(truths...)
}

func (t *translator) product(c *call) model.Linear {
	factors := t.forms(c.operands)
	left, right := factors[0], factors[len(factors)-1]
	if t.multiplied += len(left.Columns) * len(right.Columns); t.multiplied > t.limits.ModelSize/termsPerProduct {
		t.failWhole("%s multiplies out to too many products; --max-model-size raises the limit", t.name)
	}
	product, err := t.b.Times(t.site, left, right)
	if pair, ok := errors.AsType[*reformulate.NotLinear](err); ok {
		x, y := t.nameOf(pair.Left), t.nameOf(pair.Right)
		what := fmt.Sprintf("a product of variables, and neither %s nor %s is binary", x, y)
		if pair.Left == pair.Right {
			what = "a power of " + x
		}
		t.refuseFlaw(&flaw{what, c.offset}, t.name)
	}
	return product
}

func (t *translator) nameOf(j int32) string {
	if int(j) >= t.header.cols {
		return "a function's value"
	}
	return t.colName(int(j))
}

// termsPerProduct is the room that a product takes, in nonzeros.
const termsPerProduct = 20

// piecewise takes slopes with breakpoints between them, and then the argument.
func (t *translator) piecewise(c *call) model.Linear {
	var curve model.Curve
	last := len(c.operands) - 1
	for k, o := range c.operands[:last] {
		list := []*[]float64{&curve.Slopes, &curve.Breakpoints}[k%2]
		if *list = append(*list, o.constant); len(o.terms) > 0 || !isFinite(o.constant) || k%2 == 1 && k > 1 && o.constant < c.operands[k-2].constant {
			panic(failure{t.errorAt(c.offset, "%s has a piecewise-linear term, which needs finite numbers and rising breakpoints", t.name)})
		}
	}
	return t.b.Piecewise(t.site, curve, t.form(c.operands[last]))
}

// condition takes a number as true unless it is 0.
func (t *translator) condition(o operand) reformulate.Condition {
	if len(o.terms) == 1 && o.constant == 0 && o.terms[0].coef == 1 {
		if c := t.callAt(o.terms[0].col); c != nil && operators[c.code].logical {
			return t.relation(c)
		}
	}
	return reformulate.Not(reformulate.Equal(t.form(o), model.Linear{}))
}

func (t *translator) conditions(operands []operand) (all []reformulate.Condition) {
	for _, o := range operands {
		all = append(all, t.condition(o))
	}
	return all
}

func (t *translator) relation(c *call) reformulate.Condition {
	if compare, found := comparisons[c.code]; found {
		return compare(t.form(c.operands[0]), t.form(c.operands[1]))
	}
	switch c.code {
	case opAllDifferent:
		return reformulate.AllDifferent(t.forms(c.operands)...)
	case opSomeSame:
		return reformulate.Not(reformulate.AllDifferent(t.forms(c.operands)...))
	}
	switch parts := t.conditions(c.operands); c.code {
	case opNot:
		return reformulate.Not(parts[0])
	case opOr, opExists:
		return reformulate.Or(parts...)
	case opIff:
		return reformulate.Iff(parts[0], parts[1])
	case opImplies:
		if otherwise := c.operands[2]; len(otherwise.terms) == 0 && otherwise.constant != 0 {
			return reformulate.Implies(parts[0], parts[1])
		}
		return reformulate.IfElse(parts[0], parts[1], parts[2])
	default:
		return reformulate.And(parts...)
	}
}
