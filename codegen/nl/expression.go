package nl

import (
	"math"
	"slices"
)

type term struct {
	col  int32
	coef float64
}

// sum is an expression's value: a constant and a run of the reader's terms.
// Operands are read one after another, so their runs join into the operator's.
type sum struct {
	span
	constant float64
	// flaw is set if the expression is not linear. That is no error until a row uses it.
	flaw *flaw
}

type flaw struct {
	what   string
	offset int
}

func (s sum) isConstant() bool { return s.from == s.to && s.flaw == nil }

func (s *sum) add(next sum) {
	s.to, s.constant = next.to, s.constant+next.constant
	if s.flaw == nil {
		s.flaw = next.flaw
	}
}

func (r *reader) constant(value float64) sum {
	return sum{span: span{len(r.terms), len(r.terms)}, constant: value}
}

func (r *reader) scale(s sum, by func(float64) float64) sum {
	for k := s.from; k < s.to; k++ {
		r.terms[k].coef = by(r.terms[k].coef)
	}
	s.constant = by(s.constant)
	return s
}

func (r *reader) times(s sum, factor float64) sum {
	return r.scale(s, func(x float64) float64 { return x * factor })
}

func (r *reader) expression(depth int) (s sum) {
	if depth > r.limits.Nesting {
		r.fail("the expression is nested more than %d deep; --max-nesting raises the limit", r.limits.Nesting)
	}
	key := r.key("an expression")
	offset := r.item
	switch key {
	case 'o':
		return r.operation(offset, depth)
	case 'f':
		r.below(r.header.functions, "a function's number")
		count := r.count("the number of arguments")
		r.endLine()
		s = r.total(count, depth)
		s.flaw = &flaw{"a call of an imported function", offset}
		return s
	case 'n':
		s = r.constant(r.number("a number"))
	case 'l':
		s = r.constant(float64(r.integer("an integer")))
	case 's':
		s = r.constant(float64(r.shortInteger("an integer")))
	case 'v':
		s = r.variable()
	case 'h':
		r.skipString()
		s = r.constant(0)
		s.flaw = &flaw{"a string", offset}
	default:
		r.fail("expected an expression, not %q", key)
	}
	r.endLine()
	return s
}

// total reads some expressions and adds them up.
func (r *reader) total(count, depth int) sum {
	s := r.constant(0)
	for range count {
		s.add(r.expression(depth + 1))
	}
	return s
}

func (r *reader) operation(offset, depth int) sum {
	code := r.integer("an operator's number")
	op, known := operators[code]
	if !known {
		r.fail("there is no operator %d", code)
	}
	r.endLine()
	if op.operands == counted {
		op.operands = r.count("the number of operands")
		r.endLine()
	}
	switch code {
	case opPlus, opSum:
		return r.total(op.operands, depth)
	case opNegate:
		return r.times(r.total(1, depth), -1)
	case opMinus:
		s := r.total(1, depth)
		s.add(r.times(r.total(1, depth), -1))
		return s
	case opTimes, opDivide, opPower, opFixedPower, opFixedBase:
		left, right := r.total(1, depth), r.total(1, depth)
		switch result, linear := r.combine(code, left, right); {
		case linear:
			return result
		case code == opTimes:
			return r.call(code, offset, left, right)
		case code != opDivide && right.isConstant() && right.constant == 2:
			return r.call(opSquare, offset, left)
		}
		left.add(right)
		left.flaw = &flaw{op.name, offset}
		return left
	case opPiecewise:
		// The count is of slopes. Breakpoints stand between them, and the variable after them.
		op.operands *= 2
	}
	if op.operands == 0 && !op.logical && code != opCount {
		r.fail("this operator needs an operand")
	}
	var operands []sum
	for range op.operands {
		operands = append(operands, r.expression(depth+1))
	}
	if op.apply != nil && operands[0].isConstant() {
		return r.constant(op.apply(operands[0].constant))
	}
	s := r.call(code, offset, operands...)
	if op.name != "" {
		s.flaw = &flaw{op.name, offset}
	}
	return s
}

// combine multiplies, divides or raises, if that leaves a linear sum.
func (r *reader) combine(code int, left, right sum) (result sum, linear bool) {
	switch {
	case code == opTimes && left.isConstant():
		return r.times(right, left.constant), true
	case !right.isConstant():
		return sum{}, false
	case code == opTimes:
		return r.times(left, right.constant), true
	case code == opDivide:
		return r.scale(left, func(x float64) float64 { return x / right.constant }), true
	case left.isConstant():
		return r.constant(math.Pow(left.constant, right.constant)), true
	}
	return left, right.constant == 1
}

// merge adds up the terms of each column, in place, and drops those that are 0.
func (r *reader) merge(terms []term) []term {
	merged := terms[:0]
	for _, t := range terms {
		if at := r.place[t.col]; at < len(merged) && merged[at].col == t.col {
			merged[at].coef += t.coef
		} else {
			r.place[t.col] = len(merged)
			merged = append(merged, t)
		}
	}
	return slices.DeleteFunc(merged, func(t term) bool { return t.coef == 0 })
}
