package format

import "github.com/vprpc/vprpc/internal/lang/syntax"

// An expression that is too long is cut at its loosest operators, and each
// piece likewise. An operator starts its line and hangs into the margin, so that
// the terms of a sum stand one below the other.

// level is how tightly a separator or an operator binds.
type level int

const (
	colonLevel level = iota
	commaLevel
	arrowLevel
	orLevel
	andLevel
	relationLevel
	unionLevel
	interLevel
	crossLevel
	concatLevel
	sumLevel
	productLevel
	noLevel
)

const (
	// deepestIndent leaves some room on a line. It also bounds the recursion.
	deepestIndent = 72
	// shortTerm is the width up to which the terms of a sum share lines.
	shortTerm = 20
	// furthestAlignment is the last column at which a domain's lines align with its brace.
	furthestAlignment = 48
)

func levelOf(t *token) level {
	switch {
	case t.is(":") || t.is(";"):
		return colonLevel
	case t.is(","):
		return commaLevel
	case t.isArrowsElse:
		return arrowLevel
	case !t.isInfix():
		return noLevel
	}
	switch t.Value {
	case "==>", "<==", "<==>":
		return arrowLevel
	case "or":
		return orLevel
	case "and":
		return andLevel
	case "union", "diff", "symdiff":
		return unionLevel
	case "inter":
		return interLevel
	case "cross":
		return crossLevel
	case "&":
		return concatLevel
	case "+", "-", "less":
		return sumLevel
	case "*", "/", "div", "mod":
		return productLevel
	case "^", "..", "by":
		return noLevel
	}
	return relationLevel
}

// reach returns the loosest level of the operators that a prefix takes into its operand.
func reach(t *token) level {
	switch {
	case t.is("if"):
		return unionLevel
	case t.Class != syntax.Iterator:
		return noLevel
	case t.Value == "forall" || t.Value == "exists":
		return andLevel
	case t.Value == "union":
		return interLevel
	case t.Value == "inter":
		return crossLevel
	case t.Value == "alldiff":
		return sumLevel
	case t.Value == "setof":
		return concatLevel
	}
	return productLevel
}

// loosest returns the operators at which to cut, and their level.
func (p *page) loosest(lo, hi int) (cuts []int, lowest level) {
	lowest, taken := noLevel, noLevel
	for i := lo; i < hi; i = p.tokens[i].closer + 1 {
		t := &p.tokens[i]
		if l := levelOf(t); l < taken && i > lo && i < hi-1 {
			if l < lowest {
				cuts, lowest = cuts[:0], l
			}
			if l == lowest {
				cuts = append(cuts, i)
			}
		}
		taken = min(taken, reach(t))
	}
	return cuts, lowest
}

// expression writes tokens lo to hi, whose further lines start at indent, and leaves room for tail characters.
func (p *page) expression(lo, hi, indent, tail int) {
	if lo >= hi {
		return
	}
	if p.due == nil && p.tokens[lo].breaksLine() {
		p.breakAt(indent)
	}
	if p.fits(lo, hi, tail) || indent > deepestIndent {
		p.flat(lo, hi, indent)
		return
	}
	cuts, l := p.loosest(lo, hi)
	switch first := &p.tokens[lo]; {
	case l <= commaLevel:
		p.list(lo, append(cuts, hi), l, indent, tail)
	case l < productLevel || l == productLevel && !p.opensHere(lo, hi):
		p.chain(lo, append(cuts, hi), l, indent, tail)
	case first.is("if") && first.closer > lo:
		p.conditional(lo, hi, indent, tail)
	case first.Class == syntax.Iterator:
		p.iterated(lo, hi, indent, tail)
	default:
		p.prefixed(lo, hi, indent, tail)
	}
}

// prefixed writes an operand that may follow a sign, a keyword or some factors.
func (p *page) prefixed(lo, hi, indent, tail int) {
	const longestPrefix = 8
	for i := lo + 1; i < min(hi, lo+longestPrefix); i = p.tokens[i].closer + 1 {
		if reach(&p.tokens[i]) != noLevel && p.tokens[lo].closer == lo {
			p.flat(lo, i, indent)
			p.expression(i, hi, indent, tail)
			return
		}
	}
	p.group(lo, hi, indent, tail)
}

// list fills lines with items, each of which ends at a separator or at the last of ends.
func (p *page) list(lo int, ends []int, l level, indent, tail int) {
	wasLong := false
	for k, end := range ends {
		isLast, room := k == len(ends)-1, 1
		if isLast {
			room = tail
		}
		if k > 0 && (wasLong || l == colonLevel || !p.fits(lo, end, room)) {
			p.breakAt(indent)
		}
		wasLong = !p.fits(lo, end, room)
		if p.expression(lo, end, indent, room); !isLast {
			p.flat(end, end+1, indent)
		}
		lo = end + 1
	}
}

// chain writes operands, each of which ends at an operator or at the last of ends.
func (p *page) chain(lo int, ends []int, l level, indent, tail int) {
	shares, inner := l != relationLevel && l != arrowLevel, indent
	for k, start := 0, lo; k < len(ends); k, start = k+1, ends[k]+1 {
		shares = shares && p.width(start, ends[k]) <= shortTerm
	}
	switch l {
	case productLevel:
		shares, inner = true, indent+step
	case arrowLevel, orLevel, andLevel, unionLevel, interLevel, crossLevel:
		inner += step
	}
	p.expression(lo, ends[0], indent, 0)
	for k, end := range ends[1:] {
		operator, room := ends[k], 0
		if k == len(ends)-2 {
			room = tail
		}
		if !shares || !p.fits(operator, end, room) {
			at := indent
			if l == productLevel {
				at = inner
			}
			p.breakAt(at)
			if text := p.tokens[operator].text; len(text) < 3 && text != "or" && text != "in" {
				p.due.indent = max(at-len(text)-1, 0)
			}
			p.tokens[operator+1].spaced = true
		}
		p.flat(operator, operator+1, indent)
		p.expression(operator+1, end, inner, room)
	}
}

// iterated puts the operand of a sum or the like below its domain.
func (p *page) iterated(lo, hi, indent, tail int) {
	body := p.tokens[lo+1].closer + 1
	for body < hi && p.tokens[body].Class == syntax.Iterator && p.fits(lo, p.tokens[body+1].closer+1, 0) {
		body = p.tokens[body+1].closer + 1
	}
	if body >= hi || indent+step+p.width(body, hi)+tail > pageWidth && p.opensHere(lo, hi) {
		p.group(lo, hi, indent, tail)
		return
	}
	p.heading(lo, body, indent)
	p.breakAt(indent + step)
	p.expression(body, hi, indent+step, tail)
}

// conditional gives each branch of a chain of else and if a line.
func (p *page) conditional(lo, hi, indent, tail int) {
	for lo < hi {
		end, room := p.branchEnd(lo, hi), 0
		if end == hi {
			room = tail
		}
		value := lo
		if p.tokens[value].is("else") {
			value++
		}
		switch then := p.tokens[value].closer; {
		case p.fits(lo, end, room):
			p.flat(lo, end, indent)
			value = end
		case p.tokens[value].is("if"):
			p.flat(lo, value+1, indent)
			p.expression(value+1, then, indent+2*step, len(" then"))
			p.flat(then, then+1, indent)
			value = then + 1
		default:
			p.flat(lo, value, indent)
		}
		if value < end {
			p.breakAt(indent + step)
			p.expression(value, end, indent+step, room)
		}
		if lo = end; lo < hi {
			p.breakAt(indent)
		}
	}
}

// branchEnd returns the else that belongs to the if with which a branch starts, or hi.
func (p *page) branchEnd(lo, hi int) int {
	if p.tokens[lo].is("else") {
		if lo++; !p.tokens[lo].is("if") {
			return hi
		}
	}
	for i, open := lo, 0; i < hi; i = p.tokens[i].closer + 1 {
		if p.tokens[i].is("if") {
			open++
		} else if p.tokens[i].is("else") && !p.tokens[i].isArrowsElse {
			if open--; open == 0 {
				return i
			}
		}
	}
	return hi
}

// widestBracket returns the bracket outside all others that holds most, or -1.
func (p *page) widestBracket(lo, hi int) int {
	widest, most := -1, 0
	for i := lo; i < hi; i = p.tokens[i].closer + 1 {
		if t := &p.tokens[i]; t.closer > i+1 && !t.is("if") && p.width(i, t.closer+1) > most {
			widest, most = i, p.width(i, t.closer+1)
		}
	}
	return widest
}

// opensHere reports whether most of the tokens are in parentheses that can open on this line.
func (p *page) opensHere(lo, hi int) bool {
	open := p.widestBracket(lo, hi)
	return open >= 0 && p.tokens[open].is("(") && p.tokens[open].closer == hi-1 && p.fits(lo, open+1, 0) &&
		2*p.width(open, hi) > pageWidth
}

// group breaks inside the widest bracket, if it must. Subscripts stay whole if they can.
func (p *page) group(lo, hi, indent, tail int) {
	open := p.widestBracket(lo, hi)
	if open < 0 || p.fits(lo, hi, tail) || p.tokens[open].is("[") && 2*p.width(open, p.tokens[open].closer) < pageWidth {
		p.flat(lo, hi, indent)
		return
	}
	closer := p.tokens[open].closer
	p.flat(lo, open+1, indent)
	if column := p.last().width; !p.tokens[open].is("(") && column <= max(furthestAlignment, indent+step) {
		p.expression(open+1, closer, column, min(p.width(closer, hi)+tail, shortTerm))
	} else {
		p.breakAt(indent + step)
		if p.expression(open+1, closer, indent+step, 0); p.tokens[open].is("(") {
			p.breakAt(indent)
		}
	}
	p.flat(closer, hi, indent)
}
