package check

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// The levels of precedence among the operators of a value, loosest first.
const (
	unionLevel = iota
	interLevel
	crossLevel
	rangeLevel
	concatLevel
	addLevel
	multiplyLevel
	signLevel
	powerLevel
)

func levelOf(operator string) int {
	switch operator {
	case "union", "diff", "symdiff":
		return unionLevel
	case "inter":
		return interLevel
	case "cross":
		return crossLevel
	case "..", "by":
		return rangeLevel
	case "&":
		return concatLevel
	case "+", "-", "less":
		return addLevel
	case "^":
		return powerLevel
	}
	return multiplyLevel
}

// cursor walks the flat list of a value: prefixes and operand come next, then the steps.
type cursor struct {
	prefixes []*syntax.Prefix
	operand  *syntax.Operand
	steps    []*syntax.Step
}

func (r *cursor) nextLevel() int {
	if len(r.steps) == 0 {
		return -1
	}
	return levelOf(r.steps[0].Op.Value)
}

// advance passes an operator, and returns it.
func (r *cursor) advance() tree.Op {
	step := r.steps[0]
	r.prefixes, r.operand, r.steps = step.Operand.Prefixes, step.Operand, r.steps[1:]
	return tree.Op(step.Op.Value)
}

// descend counts one level of nesting, and reports whether it is within the
// limit. The caller takes it off c.depth again.
func (c *checker) descend(at tree.Span) bool {
	if c.depth++; c.owner != nil {
		c.owner.Height = max(c.owner.Height, c.depth)
	}
	// The parser has counted brackets alone; an operator between two of them counts here too.
	if c.depth <= 2*c.MaxNesting+2 {
		return true
	}
	if !c.report.Full() {
		c.report.Add(syntax.TooDeep(at, c.MaxNesting))
	}
	return false
}

func (c *checker) values(values []*syntax.Value) []*tree.Expr {
	exprs := make([]*tree.Expr, len(values))
	for i, v := range values {
		exprs[i] = c.value(v)
	}
	return exprs
}

func (c *checker) value(v *syntax.Value) *tree.Expr {
	return c.climb(&cursor{v.First.Prefixes, v.First, v.Rest}, unionLevel)
}

// climb reads an operand with all the operators of the given level or tighter.
func (c *checker) climb(r *cursor, level int) *tree.Expr {
	defer func() { c.depth-- }()
	if at := c.operandSpan(r.operand); !c.descend(at) {
		r.steps = nil
		return c.invalid(at)
	}
	left := c.prefixed(r)
	for r.nextLevel() >= level {
		current := r.nextLevel()
		args, ops := []*tree.Expr{left}, []tree.Op{""}
		for r.nextLevel() == current {
			ops = append(ops, r.advance())
			// Powers group from the right.
			args = append(args, c.climb(r, min(current+1, powerLevel)))
		}
		left = c.chain(current, args, ops)
	}
	return left
}

func (c *checker) prefixed(r *cursor) *tree.Expr {
	if len(r.prefixes) == 0 {
		return c.primary(r.operand)
	}
	prefix := r.prefixes[0]
	r.prefixes = r.prefixes[1:]
	op, at := tree.Op(prefix.Op.Value), c.span(prefix.Op)
	if prefix.Domain == nil {
		operand := c.linear(c.climb(r, signLevel))
		switch at = at.To(operand.Span); {
		case op == tree.Add:
			sum := c.node(tree.Add, arithmeticType(operand), at, operand)
			sum.Ops = []tree.Op{tree.Add}
			return sum
		case operand.Op == tree.Literal && operand.Type == tree.Number:
			operand.Number, operand.Span = -operand.Number, at
			return operand
		}
		return c.node(tree.Negate, arithmeticType(operand), at, operand)
	}
	domain := c.domain(prefix.Domain, at)
	switch op {
	case tree.SetOf:
		body, dim := c.member(c.climb(r, concatLevel))
		return c.withDim(c.over(op, tree.Set, at.To(body.Span), domain, body), dim)
	case tree.Union, tree.Inter:
		body := c.setOf(c.climb(r, levelOf(string(op))+1), 0)
		return c.withDim(c.over(op, tree.Set, at.To(body.Span), domain, body), body.Dim)
	case syntax.Each:
		body := c.want(c.climb(r, unionLevel), "a value", tree.Number, tree.Symbolic, tree.Logical, tree.Set, tree.Tuple, tree.Listed, tree.Linear, tree.Constraint)
		return c.over(tree.Each, tree.Listed, at.To(body.Span), domain, body.Components()...)
	case tree.AllDifferent:
		body := c.climb(r, addLevel)
		at = at.To(body.Span)
		return c.allDifferent(at, c.over(tree.Each, tree.Listed, at, domain, body.Components()...))
	}
	body := c.linear(c.climb(r, multiplyLevel))
	return c.over(op, arithmeticType(body), at.To(body.Span), domain, body)
}

// chain joins the operands of one level; ops[i] stands before args[i].
func (c *checker) chain(level int, args []*tree.Expr, ops []tree.Op) *tree.Expr {
	at := args[0].Span.To(args[len(args)-1].Span)
	each := func(want func(*tree.Expr) *tree.Expr) {
		for i, arg := range args {
			args[i] = want(arg)
		}
	}
	var e *tree.Expr
	switch level {
	case unionLevel, interLevel:
		ops[0] = tree.Union
		op, dim := tree.Union, c.sameSets(args)
		if level == interLevel {
			op = tree.Inter
		}
		e = c.withDim(c.node(op, tree.Set, at, args...), dim)
	case crossLevel:
		dim := 0
		each(func(arg *tree.Expr) *tree.Expr { dim += arg.Dim; return c.setOf(arg, 0) })
		e = c.withDim(c.node(tree.Cross, tree.Set, at, args...), dim)
	case rangeLevel:
		if !slices.Equal(ops[1:], []tree.Op{"..", "by"}[:min(len(ops)-1, 2)]) {
			return c.errorf(diag.Syntax, at, "a range reads first..last or first..last by step")
		}
		each(c.number)
		e = c.withDim(c.node(tree.Range, tree.Set, at, args...), 1)
	case concatLevel:
		each(c.scalar)
		e = c.node(tree.Concat, tree.Symbolic, at, args...)
	default:
		each(c.linear)
		e = c.arithmetic(level, at, args, ops)
	}
	e.Ops = ops
	return e
}

func (c *checker) arithmetic(level int, at tree.Span, args []*tree.Expr, ops []tree.Op) *tree.Expr {
	switch level {
	case addLevel:
		ops[0] = tree.Add
	case multiplyLevel:
		ops[0] = tree.Multiply
	default:
		ops[0] = tree.Power
	}
	linearSoFar := false
	for i, arg := range args {
		linearSoFar = linearSoFar || isLinear(arg)
		switch op := ops[i]; {
		case op == tree.Divide && isLinear(arg):
			return c.errorf(diag.Nonlinear, arg.Span, "%s is not linear: it divides by a variable", at.Text())
		case linearSoFar && op != tree.Add && op != tree.Subtract && op != tree.Multiply && op != tree.Divide:
			return c.errorf(diag.Nonlinear, at, "%s is not linear: %s cannot take a variable", at.Text(), op)
		}
	}
	if level == multiplyLevel {
		continuous := slices.DeleteFunc(slices.Clone(args), func(arg *tree.Expr) bool { return !isLinear(arg) || mayBeBinary(arg) })
		if len(continuous) > 1 {
			return c.errorf(diag.Nonlinear, at, "%s is not linear: %s and %s are both continuous, and all but one factor of a product must be binary",
				at.Text(), firstVariable(continuous[0]).Span.Text(), firstVariable(continuous[1]).Span.Text())
		}
	}
	e := c.node(ops[0], arithmeticType(args...), at, args...)
	e.Costly = e.Costly || level == powerLevel
	return e
}

// mayBeBinary reports whether a linear expression has an integer variable,
// whose bounds the data may make those of a binary.
func mayBeBinary(e *tree.Expr) bool {
	if e.Op == tree.Ref {
		return e.Decl.Integer
	}
	if e.Op == tree.NumberOf || e.Op == tree.If && hasVariables(e.Args[0]) {
		return true
	}
	return slices.ContainsFunc(e.Args, func(arg *tree.Expr) bool { return isLinear(arg) && mayBeBinary(arg) })
}
