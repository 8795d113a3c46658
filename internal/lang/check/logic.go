package check

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// countRelations says how each word compares the count with its number.
var countRelations = map[string]tree.Op{"atleast": tree.AtLeast, "atmost": tree.AtMost, "exactly": tree.Equal}

func (c *checker) counting(s *syntax.Counting, at tree.Span) *tree.Expr {
	var number *tree.Expr
	if s.Number != nil {
		number = c.linear(c.value(s.Number))
	}
	domain := c.domain(s.Domain, at)
	items := make([]*tree.Expr, len(s.Items))
	for i, item := range s.Items {
		items[i] = c.expression(item)
	}
	if s.Domain != nil {
		items = []*tree.Expr{c.over(tree.Each, tree.Listed, at, domain, items...)}
	}
	if s.Op.Value == string(tree.NumberOf) {
		args := append([]*tree.Expr{number}, c.linearItems(items)...)
		return c.node(tree.NumberOf, arithmeticType(args...), at, args...)
	}
	total := c.countOf(c.node(tree.Add, tree.Number, at, items...))
	if number == nil {
		return total
	}
	return c.node(countRelations[s.Op.Value], logicalType(total, number), at, total, number)
}

// countOf returns the sum that counts which of a list's conditions hold, in the list's own scope.
func (c *checker) countOf(list *tree.Expr) *tree.Expr {
	outer := c.scope
	defer func() { c.scope = outer }()
	if d := list.Domain; d != nil && len(d.Dummies) > 0 {
		c.scope = d.Dummies[len(d.Dummies)-1]
	}
	terms := make([]*tree.Expr, len(list.Args))
	for i, item := range list.Args {
		if item.Op == tree.Each {
			terms[i] = c.countOf(item)
			continue
		}
		holds := c.claim(item)
		terms[i] = c.node(tree.If, arithmeticType(holds), item.Span, holds, c.literal(1, item.Span), c.literal(0, item.Span))
	}
	sum := c.node(tree.Add, arithmeticType(terms...), list.Span, terms...)
	if sum.Ops = slices.Repeat([]tree.Op{tree.Add}, len(terms)); list.Domain == nil {
		return sum
	}
	return c.over(tree.Sum, sum.Type, list.Span, list.Domain, sum)
}

func (c *checker) linearItems(items []*tree.Expr) []*tree.Expr {
	for i, item := range items {
		items[i] = listOf(item, c.linear)
	}
	return items
}

func (c *checker) allDifferent(at tree.Span, items ...*tree.Expr) *tree.Expr {
	items = c.linearItems(items)
	return c.node(tree.AllDifferent, logicalType(items...), at, items...)
}

// interval returns the set interval[a,b] or integer[a,b], or nil.
func (c *checker) interval(name string, at tree.Span, args []*tree.Expr) *tree.Expr {
	switch {
	case name != "interval" && name != "integer" || len(args) != 2:
		return nil
	case !c.takesIntervals:
		return c.errorf(diag.Unsupported, at, "%s can stand only in the set that a variable is in; write >= and <=", at.Text())
	}
	e := c.withDim(c.node(tree.Interval, tree.Set, at, args...), 1)
	e.Text = name
	return e
}

// checkIntervals refuses an interval where its members would have to be listed.
func (c *checker) checkIntervals(set *tree.Expr) {
	isInterval := func(e *tree.Expr) bool { return e.Op == tree.Interval }
	parts := set.Parts()
	for _, part := range parts {
		c.checkIntervals(part)
	}
	misplaced := func(arg *tree.Expr) bool { return !slices.Contains(parts, arg) && arg.Has(isInterval) }
	if set.Domain.Has(isInterval) || slices.ContainsFunc(set.Args, misplaced) {
		c.errorf(diag.Unsupported, set.Span, "an interval can be joined to other sets only by union, or chosen by if")
	}
}

// hintSuffixes steer a solver's search, and leave the optimum as it is.
var hintSuffixes = []string{"sstatus", "priority", "direction", "lazy"}

// isHint warns of a suffix that is ignored.
func (c *checker) isHint(suffix syntax.Token) bool {
	isHint := slices.Contains(hintSuffixes, suffix.Value)
	if isHint {
		c.noteOnce(c.span(suffix), "hint", "the suffixes that only steer a solver's search, such as .%s, are ignored", suffix.Value)
	}
	return isHint
}

// isSetSuffix reports an error for a suffix that is neither one of special ordered sets nor a hint.
func (c *checker) isSetSuffix(name syntax.Token) bool {
	known := slices.Contains(tree.SetSuffixes, name.Value)
	if !known && !c.isHint(name) {
		c.errorf(diag.Unsupported, c.span(name), "a declared suffix is not supported, but for sosno and ref; use a parameter, or an annotation")
	}
	return known
}
