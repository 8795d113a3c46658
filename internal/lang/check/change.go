package check

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// changeable says what each action applies to.
var changeable = map[tree.Action]struct {
	what  string
	kinds []tree.Kind
}{
	tree.Let:     {"a parameter, a set or a variable", []tree.Kind{tree.ParamDecl, tree.SetDecl, tree.VarDecl}},
	tree.Fix:     {"a variable", []tree.Kind{tree.VarDecl}},
	tree.Unfix:   {"a variable", []tree.Kind{tree.VarDecl}},
	tree.Drop:    {"a constraint or an objective", []tree.Kind{tree.ConstraintDecl, tree.ObjectiveDecl}},
	tree.Restore: {"a constraint or an objective", []tree.Kind{tree.ConstraintDecl, tree.ObjectiveDecl}},
	tree.Choose:  {"an objective", []tree.Kind{tree.ObjectiveDecl}},
}

// change returns a statement for each item, after one for any value that a variable is given.
func (c *checker) change(s *syntax.Change) []tree.Statement {
	action := tree.Action(s.Keyword.Value)
	domain := c.domain(s.Domain, c.span(s.Keyword))
	c.program.LateRows = true
	var changes []tree.Statement
	for _, item := range s.Items {
		change := tree.Change{Action: action, Span: c.elementSpan(item.Element), Domain: domain, Decl: c.changed(action, item)}
		if change.Decl == nil {
			continue
		}
		decl := change.Decl
		if change.Subscripts = c.subscripts(item.Element.Subscripts); len(change.Subscripts) != decl.Arity() {
			if isWhole := len(change.Subscripts) == 0; isWhole && action == tree.Fix && item.Value != nil && c.scope == nil {
				change.Domain, change.Subscripts = decl.Domain, decl.Element(tree.Number).Args
				c.scope = decl.Element(tree.Number).Scope
			} else if !isWhole || item.Value != nil || action == tree.Choose {
				c.errorf(diag.Arity, change.Span, "%s takes %s, not %d", decl.Name, count(decl.Arity(), "subscript"), len(change.Subscripts))
			}
		}
		if decl.Kind == tree.VarDecl {
			c.program.StartOf(decl)
		}
		if item.Value != nil {
			changes = append(changes, c.assignment(change, item.Value))
		}
		if action != tree.Let {
			changes = append(changes, &change)
		}
		if change.Domain != domain {
			c.scope = nil
		}
	}
	return changes
}

// changed returns the declaration that an item names, or nil after an error.
func (c *checker) changed(action tree.Action, item *syntax.Changed) *tree.Decl {
	name := item.Element.Name
	switch decl, at := c.resolve(name), c.span(name); {
	case decl == nil:
		c.undeclared(name)
	case action == tree.Let && hasSuffixes(decl) && c.isHint(item.Suffix):
	case !slices.Contains(changeable[action].kinds, decl.Kind):
		c.errorf(diag.Type, at, "%s takes %s, but this is the %s %s", action, changeable[action].what, decl.Kind, decl.Name)
	case item.Suffix.Value != "" && (action != tree.Let || decl.Kind != tree.VarDecl || !slices.Contains(tree.SetSuffixes, item.Suffix.Value)):
		c.errorf(diag.Unsupported, c.span(item.Suffix), "giving a value to a suffix is not supported, but for a variable's sosno and ref; for a bound, declare it as a parameter and change that")
	case item.Value == nil && action == tree.Let:
		c.errorf(diag.Syntax, at, "let needs := and a value")
	case item.Value != nil && action != tree.Let && action != tree.Fix:
		c.errorf(diag.Syntax, at, "%s takes no value", action)
	case decl.Stage != c.stage:
		c.errorf(diag.Misplaced, at, "a model block cannot change %s, which is declared outside it", decl.Name)
	default:
		if c.mentioned = append(c.mentioned, decl); item.Suffix.Value != "" {
			return c.program.SuffixOf(decl, item.Suffix.Value)
		}
		return decl
	}
	return nil
}

func (c *checker) assignment(change tree.Change, value *syntax.Value) *tree.Change {
	change.Action = tree.Let
	decl := change.Decl
	if decl.Kind == tree.VarDecl {
		// Before the solve, a variable stands here for its starting value.
		change.Decl, c.readsStarts = decl.Start, !c.solved || c.solveWaits || c.stage != nil
	}
	if decl.Kind == tree.SetDecl {
		change.Value = c.setOf(c.value(value), decl.Dim)
	} else {
		change.Value = c.scalar(c.value(value))
	}
	c.readsStarts = false
	return &change
}

// A solve in an included file waits for the changes that follow the include, so
// that a variant needs no copy of its base. It waits until something is printed,
// or is computed from the solution.

// joinsModel reports whether a statement after a waiting solve goes before it.
func (c *checker) joinsModel(checked []tree.Statement, readsSolution bool) bool {
	return c.solveWaits && !readsSolution && tree.Contains(checked, tree.IsChange) &&
		!tree.Contains(checked, func(s tree.Statement) bool { return !tree.IsChange(s) })
}

// declaresRowsOrColumns reports whether the statement could not stand after solve.
func declaresRowsOrColumns(s *syntax.Statement) bool {
	return s.Constraint != nil || s.Objective != nil || s.Node != nil ||
		s.Declaration != nil && (s.Declaration.Keyword == "var" || s.Declaration.Keyword == "arc")
}

// place adds checked statements to the list that they belong in.
func (c *checker) place(checked []tree.Statement, readsSolution bool) {
	switch {
	case c.into != &c.program.After:
	case c.joinsModel(checked, readsSolution):
		for _, decl := range c.mentioned {
			decl.AfterSolve = false
		}
		c.program.Before = append(c.program.Before, checked...)
		return
	default:
		tree.Contains(checked, func(s tree.Statement) bool {
			if _, isDecl := s.(*tree.Decl); !isDecl {
				c.solveWaits = false
			}
			if change, ok := s.(*tree.Change); ok && (change.Action != tree.Let || change.Decl.IsStart) {
				c.noteOnce(change.Span, "late", "this change comes after solve, so it has no effect")
			}
			return false
		})
	}
	*c.into = append(*c.into, checked...)
}
