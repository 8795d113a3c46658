package check

import (
	"maps"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/spell"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// annotations says where each annotation belongs.
var annotations = map[string]string{
	"dualize":  "a constraint outside any model block",
	"block":    "a variable outside any model block",
	"master":   "a variable outside any model block",
	"stage":    "a variable outside any model block",
	"priority": "an objective",
	"repair":   "a model block",
	"sets":     "a variable inside a model block",
}

// Annotations returns, for each annotation, where it belongs.
func Annotations() map[string]string { return maps.Clone(annotations) }

func (c *checker) annotate(list []*syntax.Annotation, decl *tree.Decl, stage *tree.Stage) {
	is := func(kind tree.Kind, inBlock bool) bool {
		return decl != nil && decl.Kind == kind && (decl.Stage != nil) == inBlock
	}
	seen := map[string]bool{}
	for _, a := range list {
		name, at := a.Name.Value, c.span(a.Name)
		takesArgs := name == "block" || name == "sets" || name == "priority" || name == "stage"
		switch {
		case annotations[name] == "":
			c.errorf(diag.Annotation, at, "unknown annotation @%.100s%s", name, spell.Hint(name, maps.Keys(annotations)))
		case seen[name]:
			c.errorf(diag.Annotation, at, "@%s is given twice", name)
		case takesArgs && len(a.Args) == 0:
			c.errorf(diag.Annotation, at, "@%s needs an argument in parentheses", name)
		case !takesArgs && len(a.Args) > 0:
			c.errorf(diag.Annotation, at, "@%s takes no arguments", name)
		case name == "master" && seen["stage"] || name == "stage" && seen["master"]:
			c.errorf(diag.Annotation, at, "@master is @stage(1): give one of them")
		case name == "stage" && is(tree.VarDecl, false):
			if decl.Period = c.number(c.value(a.Args[0])); len(a.Args) > 1 {
				c.errorf(diag.Annotation, at, "@stage takes one number")
			}
		case name == "dualize" && is(tree.ConstraintDecl, false):
			decl.Dualize = true
		case name == "master" && is(tree.VarDecl, false):
			decl.Master = true
		case name == "block" && is(tree.VarDecl, false):
			if decl.Block = c.scalars(a.Args); len(a.Args) > symbol.MaxDim {
				c.errorf(diag.Annotation, at, "@block takes at most %d arguments", symbol.MaxDim)
			}
		case name == "priority" && decl != nil && decl.Kind == tree.ObjectiveDecl:
			if decl.Priority = c.number(c.value(a.Args[0])); len(a.Args) > 1 {
				c.errorf(diag.Annotation, at, "@priority takes one number")
			}
		case name == "repair" && stage != nil:
			stage.Repair = true
		case name == "sets" && is(tree.VarDecl, true):
			c.sets(decl, a)
		default:
			c.errorf(diag.Annotation, at, "@%s belongs on %s", name, annotations[name])
		}
		seen[name] = true
	}
}

func (c *checker) sets(decl *tree.Decl, a *syntax.Annotation) {
	name, ok := bareName(a.Args[0])
	if !ok || len(a.Args) > 1 {
		c.errorf(diag.Annotation, c.span(a.Name), "@sets takes the name of one variable")
		return
	}
	target := c.names.outer.find(name.Value)
	c.Index.UseDecl(target, c.span(name))
	switch {
	case target == nil && c.names.find(name.Value) == nil:
		c.undeclared(name)
	case target == nil || target.Kind != tree.VarDecl:
		c.errorf(diag.Annotation, c.span(name), "%s is not a variable of the outer model", name.Value)
	case target.Arity() != decl.Arity():
		c.errorf(diag.Annotation, c.span(name), "%s has %s, but %s has %d", target.Name, count(target.Arity(), "subscript"), decl.Name, decl.Arity())
	case slices.ContainsFunc(c.program.Decls, func(other *tree.Decl) bool { return other.Stage == c.stage && other.Sets == target }):
		c.errorf(diag.Annotation, c.span(name), "another variable of %s already sets %s", c.stage.Name, target.Name)
	default:
		decl.Sets = target
	}
}
