package reformulate

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

type operator uint8

const (
	and operator = iota
	or
	not
	atMostZero
	zero
	ifElse
	allDifferent
)

// Condition is a statement about the columns. Its zero value always holds.
type Condition struct {
	op    operator
	forms []model.Linear
	args  []Condition
}

// AtMost is f ≤ g. Its negation, like [Below], is strict.
func AtMost(f, g model.Linear) Condition {
	return Condition{op: atMostZero, forms: []model.Linear{f.Minus(g)}}
}

// Below is f < g. If f − g takes whole values that is exact, and otherwise it is f ≤ g − [tolerance.Strict].
func Below(f, g model.Linear) Condition { return Not(AtMost(g, f)) }

// Equal is f = g. Its negation is that one is [Below] the other.
func Equal(f, g model.Linear) Condition {
	return Condition{op: zero, forms: []model.Linear{f.Minus(g)}}
}

// Between is lower ≤ f ≤ upper, of which either may be infinite.
func Between(lower float64, f model.Linear, upper float64) Condition {
	if lower == upper {
		return Equal(f, Constant(lower))
	}
	return And(AtMost(Constant(lower), f), AtMost(f, Constant(upper)))
}

// Not holds where c does not.
func Not(c Condition) Condition { return Condition{op: not, args: []Condition{c}} }

// And holds where all of its arguments do.
func And(args ...Condition) Condition { return Condition{op: and, args: args} }

// Or holds where one of its arguments does.
func Or(args ...Condition) Condition { return Condition{op: or, args: args} }

// Implies holds where c does not, or then does.
func Implies(c, then Condition) Condition { return Or(Not(c), then) }

// IfElse is then where c holds, and otherwise elsewhere.
func IfElse(c, then, otherwise Condition) Condition {
	return Condition{op: ifElse, args: []Condition{c, then, otherwise}}
}

// Iff holds where both or neither do.
func Iff(c, d Condition) Condition { return Condition{op: ifElse, args: []Condition{c, d}} }

// AllDifferent holds where no two of the forms are [Equal].
func AllDifferent(forms ...model.Linear) Condition { return Condition{op: allDifferent, forms: forms} }

// Constant reports whether c holds, if it has no comparison to depend on.
func (c Condition) Constant() (holds, known bool) {
	if c.op == not {
		holds, known = c.args[0].Constant()
		return !holds, known
	}
	return c.op == and, c.op <= or && len(c.args) == 0
}

// Replace changes each of c's forms in place.
func (c Condition) Replace(replace func(model.Linear) model.Linear) {
	for k, f := range c.forms {
		c.forms[k] = replace(f)
	}
	for _, arg := range c.args {
		arg.Replace(replace)
	}
}

// Forms calls visit with each form in c.
func (c Condition) Forms(visit func(model.Linear)) {
	for _, f := range c.forms {
		visit(f)
	}
	for _, arg := range c.args {
		arg.Forms(visit)
	}
}

// expand rewrites c with comparisons, not, and and or alone.
func (b *Builder) expand(site *Site, c Condition) Condition {
	expanded, _ := b.expandParts(site, c)
	return expanded
}

// expandParts copies only what it changes.
func (b *Builder) expandParts(site *Site, c Condition) (_ Condition, changed bool) {
	if c.op == allDifferent {
		return b.allDifferent(site, c.forms), true
	}
	args := c.args
	for k, arg := range c.args {
		if expanded, differs := b.expandParts(site, arg); differs {
			if !changed {
				args, changed = slices.Clone(args), true
			}
			args[k] = expanded
		}
	}
	if c.op != ifElse {
		return Condition{c.op, c.forms, args}, changed
	}
	args = slices.Clone(args)
	// What is used twice gets a binary, or nesting would double it at each level.
	named := func(c Condition) Condition { return AtMost(Constant(1), b.truth(site, c)) }
	if len(args) == 2 {
		if len(args[1].args) > 0 {
			args[1] = named(args[1])
		}
		args = append(args, Not(args[1]))
	}
	test := named(args[0])
	return And(Implies(test, args[1]), Or(test, args[2])), true
}

var always, never = model.Condition{}, model.Condition{Any: true}

func isConstant(c model.Condition) bool { return !c.Comparison && len(c.Parts) == 0 }

func comparison(f model.Linear) model.Condition { return model.Condition{Comparison: true, Form: f} }

// normal returns an expanded condition, or its negation, with no not and nothing that the bounds decide.
func (b *Builder) normal(c Condition, holds bool) model.Condition {
	switch c.op {
	case not:
		return b.normal(c.args[0], !holds)
	case atMostZero:
		return b.compare(c.forms[0], holds)
	case zero:
		if test, encoded := b.encodedTest(c.forms[0]); encoded {
			return b.compare(complement(test), holds)
		}
		return join(!holds, b.compare(c.forms[0], holds), b.compare(c.forms[0].Times(-1), holds))
	}
	parts := make([]model.Condition, 0, 4)
	for _, arg := range c.args {
		parts = append(parts, b.normal(arg, holds))
	}
	return join(c.op == or == holds, parts...)
}

// join returns the condition that any, or else all, of the parts hold.
func join(anyPart bool, parts ...model.Condition) model.Condition {
	isSame := func(part model.Condition) bool { return !part.Comparison && part.Any == anyPart }
	count, last := 0, 0
	for k, part := range parts {
		switch {
		case isConstant(part) && !isSame(part):
			return part
		case !isConstant(part):
			count, last = count+1, k
		}
	}
	if count == 1 {
		return parts[last]
	}
	joined := model.Condition{Any: anyPart, Parts: make([]model.Condition, 0, count)}
	for _, part := range parts {
		if isSame(part) {
			joined.Parts = append(joined.Parts, part.Parts...)
		} else {
			joined.Parts = append(joined.Parts, part)
		}
	}
	return joined
}

// compare returns f ≤ 0, or else f > 0 as a comparison that is not strict.
// One on a single binary comes as z ≤ 0 or 1 − z ≤ 0.
func (b *Builder) compare(f model.Linear, holds bool) model.Condition {
	if len(f.Columns) == 0 || math.IsInf(f.Constant, 0) {
		return model.Condition{Any: f.Constant <= tolerance.Whole != holds}
	}
	step := tolerance.Strict
	scale := b.wholeScale(f)
	if scale == 0 && b.isOnWholes(f) {
		// Thirds, or very small coefficients, may be multiples of the least.
		g := f.Times(1 / math.Abs(slices.MinFunc(f.Coefs, func(x, y float64) int { return cmp.Compare(math.Abs(x), math.Abs(y)) })))
		if scale = b.wholeScale(g); scale > 0 {
			f = g
		}
	}
	if scale > 0 {
		step, f.Constant = 1/scale, math.Ceil((f.Constant-tolerance.At(f.Constant))*scale)/scale+0
	}
	if !holds {
		f = f.Times(-1).Shifted(step)
	}
	span, onBinary := reach(f, b.declared()), len(f.Columns) == 1 && b.isBinary(f.Columns[0])
	if onBinary {
		// Its bounds may lie beyond its values, as 1.5 does.
		least, most := tolerance.WholeRange(b.m.ColLower[f.Columns[0]], b.m.ColUpper[f.Columns[0]])
		first, last := f.Constant+f.Coefs[0]*least, f.Constant+f.Coefs[0]*most
		span = interval{min(first, last), max(first, last)}
	}
	switch {
	case span.upper <= 0:
		return always
	case span.lower > tolerance.At(f.Constant):
		return never
	case !onBinary:
		return comparison(f)
	case span.upper <= tolerance.At(f.Constant):
		return always
	}
	return comparison(binaryForm(f.Columns, f.Coefs[0] > 0))
}

var unit, minusUnit = []float64{1}, []float64{-1}

// binaryForm returns the one column listed, or else 1 less it.
func binaryForm(column []int32, itself bool) model.Linear {
	if itself {
		return model.Linear{Columns: column, Coefs: unit}
	}
	return model.Linear{Columns: column, Coefs: minusUnit, Constant: 1}
}

func complement(f model.Linear) model.Linear { return f.Times(-1).Shifted(1) }

// literal returns the binary, or 1 less the binary, that is 1 just where c holds, if c is such a test.
func (b *Builder) literal(c model.Condition) (model.Linear, bool) {
	f := c.Form
	if !c.Comparison || len(f.Columns) != 1 || !b.isBinary(f.Columns[0]) || f.Constant != (1-f.Coefs[0])/2 || math.Abs(f.Coefs[0]) != 1 {
		return f, false
	}
	return binaryForm(f.Columns, f.Coefs[0] < 0), true
}

func (b *Builder) isBinary(j int32) bool { return b.m.Integer[j] && b.isZeroOrOne(j) }

// isZeroOrOne holds for products of binaries too, which are not integer columns.
func (b *Builder) isZeroOrOne(j int32) bool {
	least, most := tolerance.WholeRange(b.m.ColLower[j], b.m.ColUpper[j])
	return b.isWhole(j) && least >= 0 && most <= 1
}

func (b *Builder) isWhole(j int32) bool {
	f := b.functionAt(j)
	return b.m.Integer[j] || f != nil && f.whole
}

func (b *Builder) isOnWholes(f model.Linear) bool {
	return !slices.ContainsFunc(f.Columns, func(j int32) bool { return !b.isWhole(j) })
}

// wholeScale returns the least power of ten by which f's terms take whole values alone, or 0.
func (b *Builder) wholeScale(f model.Linear) float64 {
	if !b.isOnWholes(f) {
		return 0
	}
	for scale := 1.0; scale <= 1/tolerance.Strict; scale *= 10 {
		isFraction := func(coef float64) bool {
			return math.Abs(coef*scale-math.Round(coef*scale)) > tolerance.Rounding*math.Abs(coef*scale)
		}
		if !slices.ContainsFunc(f.Coefs, isFraction) {
			return scale
		}
	}
	return 0
}

func (b *Builder) takesWholeValues(f model.Linear) bool {
	return b.wholeScale(f) == 1 && f.Constant == math.Floor(f.Constant)
}
