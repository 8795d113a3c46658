package check

import (
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// declare checks a heading. It leaves the domain's dummy indices in scope.
func (c *checker) declare(kind tree.Kind, heading syntax.Heading) *tree.Decl {
	decl := &tree.Decl{
		Kind: kind, Name: heading.Name.Value, Span: c.span(heading.Name),
		Index: len(c.program.Decls), Stage: c.stage, AfterSolve: c.solved,
	}
	c.program.Decls, c.owner = append(c.program.Decls, decl), decl
	c.Index.Declare(decl, c.extent)
	if c.solved && c.stage == nil && kind != tree.SetDecl && kind != tree.ParamDecl {
		c.errorf(diag.Misplaced, decl.Span, "%s %s must be declared before solve", kind, decl.Name)
	}
	errors := c.invalids
	decl.Domain = c.domain(heading.Domain, decl.Span)
	if decl.Arity() > symbol.MaxDim {
		c.errorf(diag.Limit, decl.Span, "%s has more than %d subscripts", decl.Name, symbol.MaxDim)
	}
	switch other := c.names.decls[decl.Name]; {
	case other != nil:
		c.errorf(diag.Redeclared, decl.Span, "%s is already declared, at %s:%d", decl.Name, other.Span.File.Name, other.Span.Line())
	case c.invalids > errors:
		// Its number of subscripts is not known.
		c.lose(decl)
	default:
		c.names.decls[decl.Name] = decl
	}
	return decl
}

// lose keeps the uses of a faulty declaration from being errors too.
func (c *checker) lose(decl *tree.Decl) {
	c.lost[decl.Name] = true
	c.Index.Lose(decl)
}

func (c *checker) declaration(s *syntax.Declaration) *tree.Decl {
	kind, attribute := tree.VarDecl, c.variableAttribute
	switch s.Keyword {
	case "set":
		kind, attribute = tree.SetDecl, c.setAttribute
	case "param":
		kind, attribute = tree.ParamDecl, c.paramAttribute
	}
	decl := c.declare(kind, s.Heading)
	// The type comes first, as the other attributes depend on it.
	for _, a := range s.Attributes {
		decl.Symbolic = decl.Symbolic || a.Key.Value == "symbolic"
	}
	errors := c.invalids
	for _, a := range s.Attributes {
		key, fits := a.Key, false
		switch {
		case a.Order != nil:
			if key, fits = a.Order.Key, kind == tree.SetDecl; fits {
				c.order(decl, a.Order)
			}
		case a.Coefficient != nil:
			fits = true
			c.coefficient(decl, a.Coefficient)
		case a.Suffix != nil:
			if key, fits = a.Suffix.Name, kind == tree.VarDecl; fits && c.isSetSuffix(key) {
				c.owner = c.program.SuffixOf(decl, key.Value)
				c.owner.Default = c.number(c.value(a.Suffix.Value))
				c.owner = decl
			}
		default:
			fits = attribute(decl, a)
		}
		if !fits {
			c.errorf(diag.Declaration, c.span(key), "a %s cannot have the attribute %s", kind, key.Value)
		}
	}
	if kind == tree.SetDecl && decl.Dim == 0 {
		if decl.Dim = 1; c.invalids > errors && c.names.decls[decl.Name] == decl {
			delete(c.names.decls, decl.Name)
			c.lose(decl)
		}
	}
	return decl
}

// assign sets the := or default attribute.
func (c *checker) assign(decl *tree.Decl, a *syntax.Attribute, value *tree.Expr) {
	if decl.Value != nil || decl.Default != nil || decl.Source != nil && a.Key.Value != "default" {
		c.errorf(diag.Declaration, c.span(a.Key), "%s can have only one := or default", decl.Name)
	}
	if a.Key.Value == "default" {
		decl.Default = value
	} else {
		decl.Value = value
	}
}

func (c *checker) condition(decl *tree.Decl, a *syntax.Attribute, op tree.Op, operand *tree.Expr) {
	decl.Conditions = append(decl.Conditions, tree.Condition{Op: op, Operand: operand, Span: c.span(a.Key).To(operand.Span)})
}

func (c *checker) setAttribute(decl *tree.Decl, a *syntax.Attribute) bool {
	members := func() *tree.Expr {
		set := c.setOf(c.value(a.Value), decl.Dim)
		if decl.Dim != 0 {
			// A reference to the set itself may have settled its dimension.
			return c.setOf(set, decl.Dim)
		}
		decl.Dim = set.Dim
		return set
	}
	switch a.Key.Value {
	case "dimen":
		dim := c.value(a.Value)
		if n := int(dim.Number); dim.Op != tree.Literal || float64(n) != dim.Number || n < 1 || n > symbol.MaxDim {
			c.errorf(diag.Declaration, dim.Span, "dimen takes a whole number from 1 to %d", symbol.MaxDim)
		} else if decl.Dim != 0 && decl.Dim != n {
			c.errorf(diag.Declaration, dim.Span, "%s already has dimension %d", decl.Name, decl.Dim)
		} else {
			decl.Dim = n
		}
	case "within", "in":
		c.condition(decl, a, tree.In, members())
	case ":=", "=", "default":
		c.assign(decl, a, members())
	case "data":
		c.source(decl, a.Value)
	default:
		return false
	}
	return true
}

// source checks "data R(2,1,3)": R's members, with their components moved to those places, are the subscripts and then a member.
func (c *checker) source(decl *tree.Decl, v *syntax.Value) {
	call, at := v.First.Reference, c.operandSpan(v.First)
	from := c.setOf(c.reference(&syntax.Reference{Name: call.Name}, c.span(call.Name)), 0)
	var order []int
	for _, arg := range c.values(call.Args) {
		if n := int(arg.Number); arg.Op == tree.Literal && float64(n) == arg.Number && n >= 1 && n <= from.Dim && !slices.Contains(order, n-1) {
			order = append(order, n-1)
		}
	}
	switch dim := from.Dim - decl.Arity(); {
	case from.Type == tree.Invalid:
	case decl.Value != nil || decl.Source != nil:
		c.errorf(diag.Declaration, at, "%s can have only one := or data", decl.Name)
	case dim < 1 || decl.Dim != 0 && decl.Dim != dim:
		c.errorf(diag.Declaration, at, "%s has dimension %d, but %s needs %d, for its subscripts and a member", from.Decl.Name, from.Dim, decl.Name, decl.Arity()+max(decl.Dim, 1))
	case len(order) != from.Dim || len(call.Args) != from.Dim || len(v.Rest) > 0:
		c.errorf(diag.Declaration, at, "data takes a set with each of the numbers from 1 to %d in parentheses, and nothing more", from.Dim)
	default:
		decl.Dim, decl.Source = dim, &tree.Source{Set: from, Order: order}
	}
}

// byValue holds AMPL's names for the sets of all numbers or strings, in rising order.
var byValue = []string{"Reals", "Integers", "ASCII", "Display"}

// order has little to do without "by", as every set keeps the order that it is given in.
func (c *checker) order(decl *tree.Decl, s *syntax.Order) {
	decl.Circular = decl.Circular || s.Key.Value == "circular"
	if s.By == nil {
		return
	}
	decl.Sorted, decl.Reversed = true, s.Reversed
	if name, bare := bareName(s.By); !bare || c.IsDeclared(name.Value) || !slices.Contains(byValue, name.Value) {
		decl.Order = c.setOf(c.value(s.By), 1)
		decl.Conditions = append(decl.Conditions, tree.Condition{Op: tree.In, Operand: decl.Order, Span: decl.Order.Span})
	}
	if decl.Dim > 1 {
		c.errorf(diag.Declaration, c.span(s.Key), "only a set of dimension 1 can be ordered by another")
	}
	decl.Dim = 1
}

func (c *checker) paramAttribute(decl *tree.Decl, a *syntax.Attribute) bool {
	value := func() *tree.Expr { return c.scalar(c.value(a.Value)) }
	switch key := a.Key.Value; key {
	case "symbolic":
	case "integer", "binary", "logical":
		if decl.Symbolic {
			c.errorf(diag.Declaration, c.span(a.Key), "%s cannot be both symbolic and %s", decl.Name, key)
		}
		decl.Integer, decl.Binary = true, decl.Binary || key != "integer"
	case "<", "<=", "=", ">=", ">", "<>":
		c.condition(decl, a, tree.Op(key), value())
	case "in", "within":
		c.condition(decl, a, tree.In, c.setOf(c.value(a.Value), 1))
	case ":=", "default":
		c.assign(decl, a, value())
	default:
		return false
	}
	return true
}

func (c *checker) variableAttribute(decl *tree.Decl, a *syntax.Attribute) bool {
	key, at := a.Key.Value, c.span(a.Key)
	switch key {
	case "integer", "binary", "logical":
		decl.Integer, decl.Binary = true, decl.Binary || key != "integer"
	case ">=", "<=", "=":
		bound := c.value(a.Value)
		if key == "=" && bound.Type == tree.Linear && c.definition == nil {
			c.define(decl, bound)
			break
		}
		bound = c.scalar(bound)
		if key != "<=" && decl.Lower != nil || key != ">=" && decl.Upper != nil {
			c.errorf(diag.Declaration, at, "%s already has this bound", decl.Name)
		}
		if key != "<=" {
			decl.Lower = bound
		}
		if key != ">=" {
			decl.Upper = bound
		}
	case "<", ">":
		c.errorf(diag.Declaration, at, "a variable cannot have a strict bound; write %s=", key)
	case ":=", "default":
		start := c.program.StartOf(decl)
		c.owner, c.readsStarts = start, true
		start.Default = c.scalar(c.value(a.Value))
		c.owner, c.readsStarts = decl, false
	case "in":
		c.takesIntervals = true
		set := c.setOf(c.value(a.Value), 1)
		c.takesIntervals = false
		c.valuesIn(decl, at, set)
	default:
		return false
	}
	return true
}

// valuesIn keeps a variable in a set. One that is plainly whole numbers with no gaps gives the bounds of an integer variable.
func (c *checker) valuesIn(decl *tree.Decl, at tree.Span, set *tree.Expr) {
	for set.Op == tree.Build && len(set.Domain.Entries) == 1 && set.Domain.Condition == nil && set.Domain.Entries[0].Set.Op == tree.Range {
		set = set.Domain.Entries[0].Set
	}
	isWhole := func(e *tree.Expr) bool {
		return e.Op == tree.Literal && e.Type == tree.Number && e.Number == math.Floor(e.Number) || e.Op == tree.Ref && e.Decl.Kind == tree.ParamDecl && e.Decl.Integer
	}
	isRun := set.Op == tree.Range && len(set.Args) == 2 && isWhole(set.Args[0])
	if set.Op == tree.Enumerate && len(set.Args) > 0 {
		isRun = true
		for i, e := range set.Args {
			isRun = isRun && isWhole(e) && e.Op == tree.Literal && e.Number == set.Args[0].Number+float64(i)
		}
	}
	switch {
	case set.Type == tree.Invalid:
	case decl.Values != nil:
		c.errorf(diag.Declaration, at, "%s can be in only one set; join them with inter or union", decl.Name)
	case !isRun || decl.Lower != nil || decl.Upper != nil:
		c.checkIntervals(set)
		decl.Values = set
	default:
		decl.Integer, decl.Lower, decl.Upper = true, set.Args[0], set.Args[len(set.Args)-1]
	}
}

func (c *checker) objective(s *syntax.Objective) *tree.Decl {
	decl := c.declare(tree.ObjectiveDecl, s.Heading)
	if decl.Maximize = s.Sense == "maximize"; s.Value == nil {
		decl.Value = c.toCome(decl.Span)
	} else {
		decl.Value = c.linear(c.value(s.Value))
	}
	return decl
}

// constraint checks a row, or else a logical constraint.
func (c *checker) constraint(s *syntax.Constraint) *tree.Decl {
	decl, body := c.declare(tree.ConstraintDecl, s.Heading), s.Body
	var sides []*syntax.Side
	for _, link := range body.Rest {
		if op := link.Op.Value; len(link.Clause.Prefixes) == 0 && (op == "<=" || op == ">=" || op == "=") {
			sides = append(sides, &syntax.Side{Relation: link.Op, Value: link.Clause.Value})
		}
	}
	if len(body.First.Prefixes) == 0 && len(sides) == len(body.Rest) && len(sides)+len(s.Sides) > 0 {
		c.sides(decl, body.First.Value, append(sides, s.Sides...))
		return decl
	}
	e := c.expression(body)
	isContinuous := func(e *tree.Expr) bool { return e.Op == tree.Ref && isLinear(e) && !e.Decl.Integer }
	isStrict := func(link *syntax.Link) bool { return link.Op.Value == "<" || link.Op.Value == ">" }
	strict := slices.IndexFunc(body.Rest, isStrict)
	switch {
	case e.Type == tree.Invalid:
	case len(s.Sides) > 0:
		c.errorf(diag.Syntax, c.span(s.Sides[0].Relation), "a logical constraint takes no comma; join its parts with 'and'")
	case e.Type != tree.Logical && e.Type != tree.Constraint:
		c.errorf(diag.Declaration, decl.Span, "constraint %s has no <=, >= or =", decl.Name)
	case strict >= 0 && len(body.First.Prefixes) == 0 && !slices.ContainsFunc(body.Rest, func(link *syntax.Link) bool { return isConnective(link.Op.Value) }) && e.Has(isContinuous):
		// Alone, it is more likely a slip than a wish for the least step.
		c.errorf(diag.Declaration, c.span(body.Rest[strict].Op), "a constraint takes <=, >= or =, not %s, unless its variables are integer", body.Rest[strict].Op.Value)
	case e.Has(isToCome):
		c.errorf(diag.Declaration, decl.Span, "a logical constraint cannot have to_come")
	}
	decl.Value, decl.IsLogical = e, true
	return decl
}

// sides checks the relation of a constraint.
func (c *checker) sides(decl *tree.Decl, first *syntax.Value, rest []*syntax.Side) {
	decl.Value = c.linear(c.value(first))
	var sides []*tree.Expr
	for i, side := range rest {
		switch relation := tree.Op(side.Relation.Value); {
		case relation != tree.AtMost && relation != tree.AtLeast && relation != tree.Equal:
			c.errorf(diag.Declaration, c.span(side.Relation), "a constraint takes <=, >= or =, not %s", relation)
		case i > 1 || i == 1 && (relation != decl.Relation || relation == tree.Equal):
			c.errorf(diag.Declaration, c.span(side.Relation), "a double inequality reads a <= b <= c or a >= b >= c")
		default:
			decl.Relation = relation
		}
		sides = append(sides, c.linear(c.value(side.Value)))
	}
	switch len(sides) {
	case 0:
		c.errorf(diag.Declaration, decl.Span, "constraint %s has no <=, >= or =", decl.Name)
	case 1:
		decl.Right = sides[0]
	default:
		const what = "a number at each end of a double inequality"
		decl.Lower, decl.Upper = c.want(decl.Value, what, tree.Number, tree.Symbolic), c.want(sides[1], what, tree.Number, tree.Symbolic)
		if decl.Value = sides[0]; decl.Relation == tree.AtLeast {
			decl.Lower, decl.Upper = decl.Upper, decl.Lower
		}
	}
}

// count spells "1 subscript" or "2 subscripts".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
