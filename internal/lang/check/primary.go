package check

import (
	"cmp"
	"math"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// soleValue returns the value that is all of e, or nil.
func soleValue(e *syntax.Expression) *syntax.Value {
	if len(e.Rest) > 0 || len(e.First.Prefixes) > 0 {
		return nil
	}
	return e.First.Value
}

// soleOperand returns the primary expression that is all of v, or nil.
func soleOperand(v *syntax.Value) *syntax.Operand {
	if v == nil || len(v.Rest) > 0 || len(v.First.Prefixes) > 0 {
		return nil
	}
	return v.First
}

func lastOperand(v *syntax.Value) *syntax.Operand {
	if n := len(v.Rest); n > 0 {
		return v.Rest[n-1].Operand
	}
	return v.First
}

// bareName returns the name that is all of v.
func bareName(v *syntax.Value) (syntax.Token, bool) {
	operand := soleOperand(v)
	if operand == nil || operand.Reference == nil {
		return syntax.Token{}, false
	}
	r := operand.Reference
	return r.Name, r.Subscripts == nil && !r.Call && r.Suffix.Value == ""
}

// operandSpan returns the span of an operand without its prefixes.
func (c *checker) operandSpan(o *syntax.Operand) tree.Span {
	at := tree.Span{File: c.file, Start: o.Pos.Offset, End: syntax.PreviousEnd(o.EndPos)}
	if n := len(o.Prefixes); n > 0 {
		at.Start = o.Prefixes[n-1].EndPos.Offset
	}
	return at
}

func (c *checker) primary(o *syntax.Operand) *tree.Expr {
	at := c.operandSpan(o)
	switch {
	case o.Reference != nil && o.Reference.Call:
		return c.call(o.Reference, at)
	case o.Reference != nil:
		return c.reference(o.Reference, at)
	case o.Braces != nil:
		return c.braces(o.Braces, at)
	case o.Piecewise != nil:
		return c.piecewise(o.Piecewise, at)
	case o.Counting != nil:
		return c.counting(o.Counting, at)
	case o.Conditional != nil:
		return c.conditional(o.Conditional, at)
	case len(o.Parentheses) == 1:
		e := c.expression(o.Parentheses[0])
		if e.Op != tree.Ref && e.Op != tree.Index {
			e.Span = at
		}
		return e
	case len(o.Parentheses) > 1:
		args := make([]*tree.Expr, len(o.Parentheses))
		for i, component := range o.Parentheses {
			args[i] = c.scalar(c.expression(component))
		}
		return c.withDim(c.node(tree.List, tree.Tuple, at, args...), len(args))
	case o.Literal.Type == syntax.String:
		e := c.node(tree.Literal, tree.Symbolic, at)
		e.Text = syntax.Unquote(o.Literal)
		c.program.Symbols.OfText(e.Text) // A table that is read earlier asks which symbols the model names.
		return e
	}
	value, _ := symbol.ParseNumber(o.Literal.Value)
	if math.IsInf(value, 0) {
		return c.errorf(diag.Limit, at, "%s is too large a number", at.Text())
	}
	return c.literal(value, at)
}

func (c *checker) literal(value float64, at tree.Span) *tree.Expr {
	e := c.node(tree.Literal, tree.Number, at)
	e.Number = value
	return e
}

func (c *checker) conditional(s *syntax.Conditional, at tree.Span) *tree.Expr {
	args := []*tree.Expr{c.claim(c.expression(s.Condition)), c.value(s.Then)}
	if s.Else != nil {
		args = append(args, c.value(s.Else))
	}
	branches := args[1:]
	if branches[0].Type == tree.Set {
		if s.Else == nil {
			return c.errorf(diag.Type, at, "an if that gives a set needs an else")
		}
		dim := c.sameSets(branches)
		args[0] = c.logical(args[0])
		return c.withDim(c.node(tree.If, tree.Set, at, args...), dim)
	}
	typ := arithmeticType(args[0])
	for i, branch := range branches {
		if branches[i] = c.linear(branch); typ != tree.Linear && branch.Type != tree.Number {
			typ = branches[i].Type
		}
	}
	if s.Else == nil {
		args = append(args, c.literal(0, at))
	}
	return c.node(tree.If, typ, at, args...)
}

func (c *checker) piecewise(s *syntax.Piecewise, at tree.Span) *tree.Expr {
	list := func(values []*syntax.Value) *tree.Expr {
		items := c.values(values)
		for i, item := range items {
			items[i] = listOf(item, c.number)
		}
		return c.node(tree.List, tree.Tuple, at, items...)
	}
	breakpoints, slopes, args := list(s.Breakpoints), list(s.Slopes), c.values(s.Args)
	if s.Element != nil {
		args = []*tree.Expr{c.reference(&syntax.Reference{Name: s.Element.Name, Subscripts: s.Element.Subscripts}, c.elementSpan(s.Element))}
	}
	argument, zero := c.linear(args[0]), c.number(append(args, c.literal(0, at))[1])
	return c.node(tree.Piecewise, arithmeticType(argument), at, argument, zero, breakpoints, slopes)
}

// listOf wants one item, or an indexed list of them.
func listOf(e *tree.Expr, want func(*tree.Expr) *tree.Expr) *tree.Expr {
	if e.Type != tree.Listed {
		return want(e)
	}
	for i, arg := range e.Args {
		if e.Args[i] = listOf(arg, want); e.Args[i].Type == tree.Invalid {
			e.Type = tree.Invalid
		}
	}
	return e
}

func (c *checker) elementSpan(e *syntax.Element) tree.Span {
	return tree.Span{File: c.file, Start: e.Name.Pos.Offset, End: syntax.PreviousEnd(e.EndPos)}
}

func (c *checker) subscripts(list []*syntax.Subscript) []*tree.Expr {
	args := make([]*tree.Expr, len(list))
	for i, subscript := range list {
		args[i] = c.scalar(c.value(subscript.AsValue()))
	}
	return args
}

func (c *checker) index(dummy *tree.Dummy, at tree.Span) *tree.Expr {
	e := c.node(tree.Index, tree.Symbolic, at)
	e.Dummy, e.Free = dummy, 1<<dummy.Slot
	return e
}

func (c *checker) reference(r *syntax.Reference, at tree.Span) *tree.Expr {
	name, suffix := r.Name.Value, r.Suffix.Value
	args := c.subscripts(r.Subscripts)
	if dummy := c.findDummy(name); dummy != nil {
		c.Index.UseDummy(dummy, c.span(r.Name))
		if len(args) > 0 || suffix != "" {
			return c.errorf(diag.Type, at, "%s is a dummy index, which takes no subscript or suffix", name)
		}
		return c.index(dummy, at)
	}
	decl := c.resolve(r.Name)
	switch {
	case decl == nil && name == "Infinity" && len(args) == 0 && suffix == "":
		return c.literal(math.MaxFloat64, at)
	case decl == nil:
		if e := cmp.Or(c.placeholder(name, at), c.interval(name, at, args), c.fact(r, at, args)); e != nil {
			return e
		}
		return c.undeclared(r.Name)
	case len(args) != decl.Arity():
		return c.errorf(diag.Arity, at, "%s takes %s, not %d", name, count(decl.Arity(), "subscript"), len(args))
	case decl == c.owner && (len(args) == 0 || hasSuffixes(decl)):
		return c.errorf(diag.Declaration, at, "%s is defined in terms of itself", name)
	}
	c.use(decl)
	e := c.node(tree.Ref, tree.Number, at, args...)
	e.Decl = decl
	switch {
	case e.Type == tree.Invalid:
	case hasSuffixes(decl):
		return c.solutionReference(e, r.Suffix)
	case suffix != "":
		return c.errorf(diag.Type, c.span(r.Suffix), "%s is a %s, which takes no suffix", name, decl.Kind)
	case decl.Kind == tree.SetDecl:
		decl.Dim = max(decl.Dim, 1)
		e.Type, e.Dim = tree.Set, decl.Dim
	case decl.Symbolic:
		e.Type = tree.Symbolic
	}
	return e
}
