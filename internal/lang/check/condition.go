package check

import (
	"strings"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// logicCursor walks the flat list of a condition.
type logicCursor struct {
	prefixes []*syntax.Quantifier
	value    *syntax.Value
	links    []*syntax.Link
}

func (r *logicCursor) next() string {
	if len(r.links) == 0 {
		return ""
	}
	return r.links[0].Op.Value
}

func (r *logicCursor) advance() {
	clause := r.links[0].Clause
	r.prefixes, r.value, r.links = clause.Prefixes, clause.Value, r.links[1:]
}

func (c *checker) expression(e *syntax.Expression) *tree.Expr {
	r := &logicCursor{e.First.Prefixes, e.First.Value, e.Rest}
	checked := c.equivalence(r)
	if len(r.links) > 0 {
		return c.errorf(diag.Syntax, c.span(r.links[0].Op), "this else belongs to no ==>; to choose between two conditions, write c ==> a else b")
	}
	return checked
}

// equivalence reads the loosest operator, <==>.
func (c *checker) equivalence(r *logicCursor) *tree.Expr {
	left := c.implication(r)
	if r.next() != string(tree.Iff) {
		return left
	}
	return c.joined(tree.Iff, left, c.rightOf(r, c.equivalence))
}

// implication reads a ==> b, with any else, or b <== a. Both group from the right.
func (c *checker) implication(r *logicCursor) *tree.Expr {
	left := c.connected(r, tree.Or)
	arrow := r.next()
	if arrow != "==>" && arrow != "<==" {
		return left
	}
	premise, conclusion := left, c.rightOf(r, c.implication)
	at := left.Span.To(conclusion.Span)
	if arrow == "<==" {
		premise, conclusion = conclusion, premise
	} else if r.next() == "else" {
		return c.joined(tree.If, premise, conclusion, c.rightOf(r, c.implication))
	}
	// The premise comes first, so that one without variables can guard the conclusion.
	e := c.joined(tree.Or, c.joined(tree.Not, premise), conclusion)
	e.Span = at
	return e
}

// rightOf passes an operator that groups from the right, and reads its operand one level deeper.
func (c *checker) rightOf(r *logicCursor, operand func(*logicCursor) *tree.Expr) *tree.Expr {
	defer func() { c.depth-- }()
	if at := c.span(r.links[0].Op); !c.descend(at) {
		r.links = nil
		return c.invalid(at)
	}
	r.advance()
	return operand(r)
}

// joined makes a condition of others.
func (c *checker) joined(op tree.Op, args ...*tree.Expr) *tree.Expr {
	for i, arg := range args {
		args[i] = c.claim(arg)
	}
	return c.node(op, logicalType(args...), args[0].Span.To(args[len(args)-1].Span), args...)
}

// claim wants a condition, which may have variables. An expression holds where it is not 0.
func (c *checker) claim(e *tree.Expr) *tree.Expr {
	if isLinear(e) {
		return c.node(tree.NotEqual, tree.Constraint, e.Span, e, c.literal(0, e.Span))
	}
	return c.want(e, "a condition", tree.Logical, tree.Number, tree.Symbolic, tree.Constraint, tree.Linear)
}

// connected reads a chain of "or", or of the tighter "and".
func (c *checker) connected(r *logicCursor, op tree.Op) *tree.Expr {
	operand := func() *tree.Expr {
		if op == tree.Or {
			return c.connected(r, tree.And)
		}
		return c.quantified(r)
	}
	first := operand()
	if r.next() != string(op) {
		return first
	}
	args := []*tree.Expr{first}
	for r.next() == string(op) {
		r.advance()
		args = append(args, operand())
	}
	return c.joined(op, args...)
}

func (c *checker) quantified(r *logicCursor) *tree.Expr {
	if len(r.prefixes) == 0 {
		return c.relation(r)
	}
	prefix := r.prefixes[0]
	r.prefixes = r.prefixes[1:]
	at := c.span(prefix.Op)
	defer func() { c.depth-- }()
	if !c.descend(at) {
		r.links = nil
		return c.invalid(at)
	}
	if prefix.Domain == nil {
		operand := c.claim(c.quantified(r))
		return c.node(tree.Not, logicalType(operand), at.To(operand.Span), operand)
	}
	domain := c.domain(prefix.Domain, at)
	body := c.claim(c.connected(r, tree.And))
	return c.over(tree.Op(prefix.Op.Value), logicalType(body), at.To(body.Span), domain, body)
}

func isConnective(op string) bool {
	return op == "and" || op == "or" || op == "==>" || op == "<==" || op == "<==>" || op == "else"
}

func (c *checker) relation(r *logicCursor) *tree.Expr {
	isRelation := func() bool { return r.next() != "" && !isConnective(r.next()) }
	left := c.value(r.value)
	if !isRelation() {
		return left
	}
	// As in AMPL, a < b < c stands for a < b and b < c.
	var chain []*tree.Expr
	for isRelation() {
		token := r.links[0].Op
		isOrder := func(op string) bool { return op[0] == '<' && op != "<>" || op[0] == '>' || op == "=" }
		if r.advance(); len(r.prefixes) > 0 || isRelation() && (!isOrder(token.Value) || !isOrder(r.next())) {
			r.links = nil
			return c.errorf(diag.Syntax, c.span(token), "%s compares two values; join comparisons with 'and'", token.Value)
		}
		right := c.value(r.value)
		chain, left = append(chain, c.comparison(token, left, right)), right
	}
	if len(chain) == 1 {
		return chain[0]
	}
	return c.node(tree.And, logicalType(chain...), chain[0].Span.To(left.Span), chain...)
}

func (c *checker) comparison(token syntax.Token, left, right *tree.Expr) *tree.Expr {
	args := []*tree.Expr{left, right}
	at := left.Span.To(args[1].Span)
	name, negated := strings.CutPrefix(token.Value, "not ")
	switch tree.Op(name) {
	case tree.In:
		var dim int
		if args[0], dim = c.member(left); args[0].Type == tree.Invalid {
			dim = 0
		}
		args[1] = c.setOf(args[1], dim)
	case tree.Within:
		c.sameSets(args)
	default:
		for i, arg := range args {
			args[i] = c.want(arg, "a number or a symbol", tree.Number, tree.Symbolic, tree.Linear)
		}
	}
	e := c.node(tree.Op(name), logicalType(args...), at, args...)
	if negated {
		return c.node(tree.Not, tree.Logical, at, e)
	}
	return e
}
