package check

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

func (c *checker) display(s *syntax.Display, at tree.Span) tree.Statement {
	domain := c.domain(s.Domain, at)
	items := make([]*tree.Expr, len(s.Items))
	for i, item := range s.Items {
		if s.Keyword == "display" {
			items[i] = c.whole(item)
		}
		if items[i] == nil {
			items[i] = c.want(c.expression(item), "a value to "+s.Keyword, tree.Number, tree.Symbolic, tree.Logical, tree.Set, tree.Tuple, tree.Listed)
		}
	}
	target := c.target(domain, s.Redirect, s.File)
	if s.Keyword == "print" {
		return &tree.Print{Domain: domain, Items: items, Target: target}
	}
	isAMPL := func(e *tree.Expr) bool { return e.Op == tree.Each || e.Op == tree.Whole && e.Text != "" }
	return &tree.Display{Span: at, Domain: domain, Items: items, Target: target, InColumns: c.program.IsScript || s.File != nil || slices.ContainsFunc(items, isAMPL)}
}

// whole returns an item that names all the elements of a declaration, or nil.
func (c *checker) whole(item *syntax.Expression) *tree.Expr {
	operand := soleOperand(soleValue(item))
	if operand == nil || operand.Reference == nil {
		return nil
	}
	r, at := operand.Reference, c.operandSpan(operand)
	if r.Call || r.Subscripts != nil || c.findDummy(r.Name.Value) != nil {
		return nil
	}
	decl := c.resolve(r.Name)
	switch {
	case decl == nil:
		return c.wholeFact(r, at)
	case r.Suffix.Value != "" && (decl.Arity() == 0 || !hasSuffixes(decl)):
		return nil
	}
	c.use(decl)
	decl.Displayed = true
	whole := c.node(tree.Whole, tree.Symbolic, at)
	whole.Decl = decl
	switch {
	case !hasSuffixes(decl):
	case decl.IsLogical:
		return c.noValue(decl, at)
	case r.Suffix.Value == "" && !c.hasSolution(decl):
		return c.errorf(diag.Misplaced, at, "%s %s has no value before solve", decl.Kind, decl.Name)
	case r.Suffix.Value != "" || c.program.IsScript:
		return c.solutionReference(whole, r.Suffix)
	default:
		c.solutionReads++
	}
	return whole
}

func (c *checker) target(domain *tree.Domain, redirect string, file *syntax.Value) tree.Target {
	if file == nil {
		return tree.Target{}
	}
	c.leave(domain)
	return tree.Target{File: c.scalar(c.value(file)), Append: redirect == ">>"}
}

func (c *checker) printf(s *syntax.Printf, at tree.Span) *tree.Printf {
	printf := &tree.Printf{Domain: c.domain(s.Domain, at)}
	args := c.values(s.Args)
	if len(args) == 1 {
		// This allows printf("%d", n), as C has it.
		args = args[0].Components()
	}
	printf.Format = c.scalar(args[0])
	for _, arg := range args[1:] {
		printf.Args = append(printf.Args, c.want(arg, "a number, a symbol or a condition", tree.Number, tree.Symbolic, tree.Logical, tree.Listed))
	}
	printf.Target = c.target(printf.Domain, s.Redirect, s.File)
	return printf
}
