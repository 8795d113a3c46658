package eval

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/tree"
)

// The counts in this file are known before a loop runs, so that one past a
// limit is refused at once and not when the memory is gone. They never
// overstate the work.

// knownSize returns the size of a set that depends on no dummy index and costs little to measure.
func (ev *evaluator) knownSize(e *tree.Expr) (float64, bool) {
	switch {
	case e.Free != 0:
	case e.Op == tree.Range:
		p, ok := fold(ev, e, ev.progression(e))
		return p.count, ok
	case e.Op == tree.Ref || e.Op == tree.Enumerate || e.Op == ofBlock:
		if set, ok := fold(ev, e, ev.set(e)); ok {
			return float64(set.Len()), true
		}
	case e.Op == tree.Build:
		count := ev.exactCount(e.Domain)
		return count, count > 0
	}
	return 0, false
}

// exactCount returns the number of a domain's tuples, or 0 if that is not known.
func (ev *evaluator) exactCount(d *tree.Domain) float64 {
	if d.Condition != nil {
		return 0
	}
	count := 1.0
	for _, l := range levelsOf(d) {
		size, known := ev.knownSize(l.Set)
		if !known || size == 0 || hasFixedPart(l.Entry) {
			return 0
		}
		count *= size
	}
	return count
}

// leastTurns returns the turns of the longest run of levels that nothing cuts short.
func (ev *evaluator) leastTurns(p *plan) float64 {
	most, run := 1.0, 1.0
	for _, l := range p.levels {
		size, known := ev.knownSize(l.Set)
		if known && size == 0 {
			break
		}
		// An oversized set is refused in its own name.
		if known && size <= float64(ev.Limits.SetSize) && l.narrow == nil && !hasFixedPart(l.Entry) {
			run *= size
		}
		if most = max(most, run); len(l.filters) > 0 {
			run = 1
		}
	}
	return most
}

// innerTurns returns how many turns the loops in e take for each tuple of d, or 1.
func (ev *evaluator) innerTurns(d *tree.Domain, e *tree.Expr) float64 {
	if e == nil || !e.Costly || d.Condition != nil || len(d.Dummies) == 0 {
		return 1
	}
	if isHoisted := e.Type != tree.Linear && e.Free>>(d.First+len(d.Dummies)-1) == 0; isHoisted {
		return 1
	}
	turns := 1.0
	switch e.Op {
	case tree.Sum, tree.Prod, tree.Min, tree.Max:
		if !slices.ContainsFunc(zeroingFactors(e.Args[0]), ev.mayBeZero) {
			turns = max(ev.exactCount(e.Domain), 1) * ev.innerTurns(e.Domain, e.Args[0])
		}
	case tree.Add, tree.Negate:
		for _, arg := range e.Args {
			turns = max(turns, ev.innerTurns(d, arg))
		}
	}
	return turns
}

// leastTerms returns how many terms a linear expression has before they are merged.
func (ev *evaluator) leastTerms(e *tree.Expr) float64 {
	if e == nil || e.Type != tree.Linear {
		return 0
	}
	terms := 0.0
	switch e.Op {
	case tree.Ref:
		terms = 1
	case tree.Sum:
		// Terms that do not depend on every dummy index merge, and an oversized set is refused in its own name.
		d, body := e.Domain, e.Args[0]
		own := tree.SlotsBelow(d.First+len(d.Dummies)) &^ tree.SlotsBelow(d.First)
		if count := ev.exactCount(d); body.Free&own == own && (count <= float64(ev.Limits.SetSize) || len(d.Entries) > 1) {
			terms = count * ev.leastTerms(body)
		}
	case tree.Add, tree.Negate, tree.Multiply:
		for _, arg := range e.Args {
			if e.Op == tree.Multiply && arg.Type != tree.Linear && ev.mayBeZero(arg) {
				return 0
			}
			terms += ev.leastTerms(arg)
		}
	}
	return terms
}

// mayBeZero reports whether a factor could be zero for most tuples.
func (ev *evaluator) mayBeZero(e *tree.Expr) bool {
	switch e.Op {
	case tree.Literal:
		return e.Number == 0
	case tree.Index:
		return false
	case tree.Ref:
		data := ev.dataOf(e.Decl)
		return data == nil || data.HasDefault || e.Decl.Default != nil || slices.Contains(data.Values[:min(len(data.Values), 1)], 0)
	}
	return true
}
