package check

import (
	"maps"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/spell"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

func hasSuffixes(decl *tree.Decl) bool {
	return decl.Kind != tree.SetDecl && decl.Kind != tree.ParamDecl
}

// hasSolution reports whether a variable or row has a value where the checker stands.
func (c *checker) hasSolution(decl *tree.Decl) bool {
	if c.stage != nil {
		return decl.Stage == nil
	}
	return c.solved
}

// solutionReference finishes a reference to a variable, constraint or objective.
func (c *checker) solutionReference(e *tree.Expr, token syntax.Token) *tree.Expr {
	decl := e.Decl
	if decl.IsLogical {
		return c.noValue(decl, e.Span)
	}
	if decl.Kind == tree.VarDecl && e.Op == tree.Ref && slices.Contains(tree.SetSuffixes, token.Value) {
		e.Decl = c.program.SuffixOf(decl, token.Value)
		return e
	}
	suffix, ok := c.suffix(token)
	switch e.Text = suffix; {
	case !ok:
		return c.invalid(e.Span)
	case suffix == "lb" || suffix == "ub":
		return e
	case suffix == "" && decl.Kind == tree.VarDecl && c.readsStarts && decl.Stage == c.stage:
		e.Decl = c.program.StartOf(decl)
		return e
	case suffix == "" && decl.Kind == tree.VarDecl && !c.hasSolution(decl):
		e.Type = tree.Linear
		return e
	case !c.hasSolution(decl):
		return c.errorf(diag.Misplaced, e.Span, "%s has no value before solve", e.Span.Text())
	case c.stage != nil && suffix != "val":
		return c.errorf(diag.Misplaced, e.Span, "%s belongs to the outer model, which a model block reads as numbers: write %s.val", decl.Name, strings.TrimSuffix(e.Span.Text(), "."+token.Value))
	case suffix == "" && decl.Kind == tree.ConstraintDecl && c.program.IsScript:
		e.Text = "dual"
	case suffix == "":
		e.Text = "val"
	}
	c.solutionReads++
	c.noteSuffix(e.Text)
	return e
}

func (c *checker) noValue(logical *tree.Decl, at tree.Span) *tree.Expr {
	return c.errorf(diag.Type, at, "%s is a logical constraint, which has no value, bounds or dual; every solution keeps it", logical.Name)
}

// facts holds AMPL's names for what is known once a model is solved. One that
// takes a subscript has the name of the fact that counts its elements.
var facts = map[string]struct {
	typ     tree.Type
	counter string
}{
	"_nvars": {tree.Number, ""}, "_var": {tree.Number, "_nvars"}, "_varname": {tree.Symbolic, "_nvars"},
	"_ncons": {tree.Number, ""}, "_con": {tree.Number, "_ncons"}, "_conname": {tree.Symbolic, "_ncons"},
	"_nobjs": {tree.Number, ""}, "_obj": {tree.Number, "_nobjs"}, "_objname": {tree.Symbolic, "_nobjs"},
	"solve_result": {tree.Symbolic, ""}, "solve_result_num": {tree.Number, ""}, "solve_message": {tree.Symbolic, ""},
	"_solve_elapsed_time": {tree.Number, ""}, "_total_solve_elapsed_time": {tree.Number, ""},
	"_solve_time": {tree.Number, ""}, "_total_solve_time": {tree.Number, ""},
	"_ampl_elapsed_time": {tree.Number, ""}, "_ampl_time": {tree.Number, ""},
}

// fact returns a reference to one of the facts, or nil.
func (c *checker) fact(r *syntax.Reference, at tree.Span, args []*tree.Expr) *tree.Expr {
	name := r.Name.Value
	fact, known := facts[name]
	switch {
	case !known:
		return nil
	case !c.solved || c.stage != nil:
		return c.errorf(diag.Misplaced, at, "%s has no value before solve", name)
	case len(args) != min(len(fact.counter), 1):
		return c.errorf(diag.Arity, at, "%s takes %s, not %d", name, count(min(len(fact.counter), 1), "subscript"), len(args))
	}
	e := c.node(tree.Solution, fact.typ, at, args...)
	e.Text = name
	c.solutionReads++
	if name != "_var" && name != "_con" {
		if r.Suffix.Value != "" {
			return c.errorf(diag.Type, at, "%s takes no suffix", name)
		}
		return e
	}
	suffix, ok := c.suffix(r.Suffix)
	if !ok {
		return c.invalid(at)
	}
	switch {
	case suffix != "":
	case name == "_var":
		suffix = "val"
	default:
		suffix = "dual"
	}
	e.Text += "." + suffix
	c.noteSuffix(suffix)
	return e
}

// wholeFact returns the list of all the elements of a fact, or nil.
func (c *checker) wholeFact(r *syntax.Reference, at tree.Span) *tree.Expr {
	counter := facts[r.Name.Value].counter
	if counter == "" {
		return nil
	}
	last := c.node(tree.Solution, tree.Number, at)
	last.Text = counter
	domain := c.domain(nil, at)
	c.addEntry(domain, c.withDim(c.node(tree.Range, tree.Set, at, c.literal(1, at), last), 1), nil)
	return c.over(tree.Each, tree.Listed, at, domain, c.fact(r, at, []*tree.Expr{c.index(c.scope, at)}))
}

// noteSuffix records that duals will be needed, if the suffix reads them.
func (c *checker) noteSuffix(suffix string) {
	c.program.NeedsDuals = c.program.NeedsDuals || suffix == "dual" || suffix == "status"
}

// suffix returns the suffix that a token stands for, or "" if there is none.
func (c *checker) suffix(token syntax.Token) (string, bool) {
	suffix := syntax.Suffixes[token.Value]
	if slices.Contains([]string{"up", "down", "current", "sensobjlo", "sensobjhi", "sensrhslo", "sensrhshi"}, token.Value) {
		c.errorf(diag.Unsupported, c.span(token), "sensitivity ranges, such as .%s, are not supported; solve again with --set", token.Value)
		return "", false
	}
	if suffix == "" && token.Value != "" {
		known := slices.Sorted(maps.Keys(syntax.Suffixes))
		c.errorf(diag.Type, c.span(token), "the suffix must be one of .%s%s", strings.Join(known, ", ."), spell.Hint(token.Value, slices.Values(known)))
		return "", false
	}
	return suffix, true
}
