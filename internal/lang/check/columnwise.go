package check

import (
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// A row may be declared with a place for terms to come, which the declarations
// of variables then fill. In a node that place is net_in, the flow in less the flow out.

func (c *checker) toCome(at tree.Span) *tree.Expr {
	e := c.node(tree.ToCome, tree.Linear, at)
	e.Decl, e.Free = c.owner, tree.SlotsBelow(c.owner.Arity())
	return e
}

func isToCome(e *tree.Expr) bool { return e.Op == tree.ToCome }

// placeholder returns what to_come, net_in or net_out stands for, or nil.
func (c *checker) placeholder(name string, at tree.Span) *tree.Expr {
	switch owner := c.owner; {
	case owner == nil || owner.Domain == nil || owner.Kind != tree.ConstraintDecl && owner.Kind != tree.ObjectiveDecl:
	case name == "to_come", name == "net_in" && c.nodes[owner]:
		return c.toCome(at)
	case name == "net_out" && c.nodes[owner]:
		return c.node(tree.Negate, tree.Linear, at, c.toCome(at))
	}
	return nil
}

func (c *checker) networkNode(s *syntax.Node) *tree.Decl {
	decl := c.declare(tree.ConstraintDecl, s.Heading)
	c.nodes[decl] = true
	if s.First == nil {
		decl.Value, decl.Relation, decl.Right = c.toCome(decl.Span), tree.Equal, c.literal(0, decl.Span)
		return decl
	}
	errors := c.invalids
	if c.sides(decl, s.First, s.Sides); c.invalids == errors && !decl.Value.Has(isToCome) && !decl.Right.Has(isToCome) {
		c.errorf(diag.Declaration, decl.Span, "node %s needs net_in or net_out", decl.Name)
	}
	return decl
}

// coefficient checks a variable's from, to, obj or coeff.
func (c *checker) coefficient(variable *tree.Decl, s *syntax.Coefficient) {
	key, at, row := s.Key.Value, c.elementSpan(s.Row), c.names.decls[s.Row.Name.Value]
	c.Index.UseDecl(row, c.span(s.Row.Name))
	domain := c.domain(s.Domain, at)
	defer c.leave(domain)
	ref := c.node(tree.Ref, tree.Number, at, c.subscripts(s.Row.Subscripts)...)
	value := c.literal(1, at)
	if s.Value != nil {
		value = c.number(c.value(s.Value))
	}
	if key == "from" {
		value = c.node(tree.Negate, tree.Number, value.Span, value)
	}
	switch {
	case row == nil:
		c.undeclared(s.Row.Name)
	case (key == "from" || key == "to") && !c.nodes[row]:
		c.errorf(diag.Type, at, "%s takes a node, and %s is not one", key, row.Name)
	case key == "obj" && row.Kind != tree.ObjectiveDecl:
		c.errorf(diag.Type, at, "obj takes an objective, and %s is not one", row.Name)
	case key == "coeff" && row.Kind != tree.ConstraintDecl:
		c.errorf(diag.Type, at, "coeff takes a constraint, and %s is not one", row.Name)
	case len(ref.Args) != row.Arity():
		c.errorf(diag.Arity, at, "%s takes %s, not %d", row.Name, count(row.Arity(), "subscript"), len(ref.Args))
	default:
		if len(row.Coefficients) == 0 && !row.Value.Has(isToCome) && !row.Right.Has(isToCome) {
			c.appendToCome(row)
		}
		ref.Decl, c.program.LateRows = row, true
		row.Coefficients = append(row.Coefficients, tree.Coefficient{Variable: variable, Domain: domain, Row: ref, Value: value})
	}
}

// appendToCome gives an objective the place that it lacks. In a constraint, the side would be a guess.
func (c *checker) appendToCome(row *tree.Decl) {
	if row.Kind == tree.ConstraintDecl {
		c.errorf(diag.Declaration, row.Span, "%s gets a coefficient from %s, so it needs to_come to say where", row.Name, c.owner.Name)
		return
	}
	owner, scope := c.owner, c.scope
	c.owner, c.scope = row, row.Element(tree.Number).Scope
	row.Value = c.node(tree.Add, tree.Linear, row.Value.Span, row.Value, c.toCome(row.Span))
	row.Value.Ops = []tree.Op{tree.Add, tree.Add}
	c.owner, c.scope = owner, scope
}

// define adds the equation of a defined variable, as a constraint named after it.
func (c *checker) define(variable *tree.Decl, value *tree.Expr) {
	name := variable.Name + "_def"
	for c.names.find(name) != nil {
		name += "_"
	}
	row := &tree.Decl{
		Kind: tree.ConstraintDecl, Name: name, Span: variable.Span, Index: len(c.program.Decls), Domain: variable.Domain, Stage: c.stage,
		Value: variable.Element(tree.Linear), Relation: tree.Equal, Right: value, Defines: variable,
	}
	c.program.Decls, c.names.decls[name], c.definition = append(c.program.Decls, row), row, row
}
