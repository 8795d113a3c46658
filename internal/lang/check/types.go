package check

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// node makes an expression, which is invalid if any of its arguments is.
func (c *checker) node(op tree.Op, typ tree.Type, at tree.Span, args ...*tree.Expr) *tree.Expr {
	e := &tree.Expr{Op: op, Type: typ, Span: at, Args: args, Owner: c.owner, Scope: c.scope}
	for _, arg := range args {
		e.Free |= arg.Free
		e.Costly = e.Costly || arg.Costly
		if arg.Type == tree.Invalid {
			e.Type = tree.Invalid
		}
	}
	return e
}

// over makes an expression that loops over a domain, and ends the domain's scope.
func (c *checker) over(op tree.Op, typ tree.Type, at tree.Span, domain *tree.Domain, args ...*tree.Expr) *tree.Expr {
	c.leave(domain)
	e := c.node(op, typ, at, args...)
	e.Domain, e.Costly = domain, true
	c.ended = append(c.ended, e)
	e.Free = e.Free&tree.SlotsBelow(domain.First) | domain.Free
	return e
}

func (c *checker) want(e *tree.Expr, what string, types ...tree.Type) *tree.Expr {
	takesVariables := slices.Contains(types, tree.Linear)
	if e.Type == tree.Invalid || slices.Contains(types, e.Type) && (takesVariables || !hasVariables(e)) {
		return e
	}
	if e.Type == tree.Constraint && takesVariables {
		return c.errorf(diag.Type, e.Span, "expected %s, but %s is a condition; 'if ... then 1' makes a number of it", what, e.Span.Text())
	}
	if hasVariables(e) && !takesVariables {
		variable := firstVariable(e)
		return c.errorf(diag.Type, variable.Span, "expected %s, but %s is a variable, which has no value before solve", what, variable.Decl.Name)
	}
	return c.errorf(diag.Type, e.Span, "expected %s, but %s is %s", what, e.Span.Text(), e.Type)
}

// firstVariable returns the first in e, or nil.
func firstVariable(e *tree.Expr) (variable *tree.Expr) {
	e.Has(func(part *tree.Expr) bool {
		if isLinear(part) && (part.Op == tree.Ref || part.Op == tree.ToCome) {
			variable = part
		}
		return variable != nil
	})
	return variable
}

// hasVariables reports whether e is, or lists, an expression or a condition that has variables.
func hasVariables(e *tree.Expr) bool {
	return isLinear(e) || e.Type == tree.Constraint || e.Op == tree.Each && slices.ContainsFunc(e.Args, hasVariables)
}

func isLinear(e *tree.Expr) bool { return e.Type == tree.Linear }

// scalar wants a number or a symbol; either converts to the other when it is evaluated.
func (c *checker) scalar(e *tree.Expr) *tree.Expr {
	return c.want(e, "a number or a symbol", tree.Number, tree.Symbolic)
}

func (c *checker) number(e *tree.Expr) *tree.Expr {
	return c.want(e, "a number", tree.Number, tree.Symbolic)
}

func (c *checker) linear(e *tree.Expr) *tree.Expr {
	return c.want(e, "a number or a linear expression", tree.Number, tree.Symbolic, tree.Linear)
}

func (c *checker) logical(e *tree.Expr) *tree.Expr {
	return c.want(e, "a condition", tree.Logical, tree.Number, tree.Symbolic)
}

// member wants something that can be in a set, and returns its dimension too.
func (c *checker) member(e *tree.Expr) (*tree.Expr, int) {
	e = c.want(e, "a number, a symbol or a tuple", tree.Number, tree.Symbolic, tree.Tuple)
	return e, len(e.Components())
}

// setOf wants a set of the given dimension, or of any if that is 0.
func (c *checker) setOf(e *tree.Expr, dim int) *tree.Expr {
	switch e = c.want(e, "a set", tree.Set); {
	case e.Type == tree.Invalid || dim == 0 || e.Dim == dim:
	case isEmptySet(e):
		e.Dim = dim
	default:
		return c.errorf(diag.Type, e.Span, "expected a set of dimension %d, but %s has dimension %d", dim, e.Span.Text(), e.Dim)
	}
	return e
}

// isEmptySet recognises {}, which takes whatever dimension its place needs.
func isEmptySet(e *tree.Expr) bool { return e.Op == tree.Enumerate && len(e.Args) == 0 }

// sameSets wants sets of one dimension, and returns it.
func (c *checker) sameSets(sets []*tree.Expr) int {
	dim := 1
	if i := slices.IndexFunc(sets, func(e *tree.Expr) bool { return e.Type == tree.Set && !isEmptySet(e) }); i >= 0 {
		dim = sets[i].Dim
	}
	for i, set := range sets {
		sets[i] = c.setOf(set, dim)
	}
	return dim
}

func (c *checker) withDim(e *tree.Expr, dim int) *tree.Expr {
	if dim > symbol.MaxDim {
		return c.errorf(diag.Limit, e.Span, "a tuple can have at most %d components, not %d", symbol.MaxDim, dim)
	}
	e.Dim = dim
	return e
}

// arithmeticType is the type of a sum or product of args.
func arithmeticType(args ...*tree.Expr) tree.Type {
	if slices.ContainsFunc(args, hasVariables) {
		return tree.Linear
	}
	return tree.Number
}

// logicalType is the type of a condition on args.
func logicalType(args ...*tree.Expr) tree.Type {
	if slices.ContainsFunc(args, hasVariables) {
		return tree.Constraint
	}
	return tree.Logical
}
