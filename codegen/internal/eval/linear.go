package eval

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/tree"
)

func (m *machine) addTerm(id int32, coef float64) {
	if len(m.cols) == cap(m.cols) {
		m.growTerms()
	}
	m.cols, m.coefs = append(m.cols, id), append(m.coefs, coef)
}

func (m *machine) growTerms() {
	capacity := nextCapacity(len(m.cols), m.ev.Limits.ModelSize+1<<16)
	m.cols, m.coefs = regrow(m.cols, capacity), regrow(m.coefs, capacity)
}

// scale multiplies the terms from start on. An overflow is found when the row ends.
func (m *machine) scale(start int, factor float64) {
	terms := m.coefs[start:]
	for i := range terms {
		terms[i] *= factor
	}
}

// linear compiles a linear expression, or a number.
func (ev *evaluator) linear(e *tree.Expr) linearFn {
	if e.Type != tree.Linear {
		return ev.number(e)
	}
	switch e.Op {
	case tree.Ref:
		return ev.term(e)
	case tree.If:
		if e.Args[0].Type == tree.Constraint {
			return ev.conditionalTerm(e)
		}
		return choose(ev, e, ev.linear)
	case tree.Call, tree.Min, tree.Max:
		return ev.extremeTerm(e)
	case tree.NumberOf:
		return ev.numberOfTerm(e)
	case tree.Sum:
		return ev.sum(e, ev.linear(e.Args[0]))
	case tree.Prod:
		return ev.iteratedProduct(e)
	case tree.Written:
		return ev.written(e)
	case tree.ToCome:
		return ev.toCome(e)
	case tree.Piecewise:
		return ev.piecewiseTerm(e)
	case tree.Negate:
		return negated(ev.linear(e.Args[0]))
	case tree.Multiply:
		return ev.scaled(e)
	}
	terms := compileAll(e.Args, ev.linear)
	for i, op := range e.Ops {
		if op == tree.Subtract {
			terms[i] = negated(terms[i])
		}
	}
	// "less" can stand only between the numbers before the first variable.
	lastLess := -1
	for i, op := range e.Ops {
		if op == tree.Less {
			lastLess = i
		}
	}
	if lastLess >= 0 {
		terms = append([]linearFn{ev.arithmetic(prefixOf(e, lastLess+1))}, terms[lastLess+1:]...)
	}
	return func(m *machine) float64 {
		m.spend(len(terms) >> 4)
		total := 0.0
		for _, term := range terms {
			total += term(m)
		}
		return m.finite(e, total)
	}
}

// prefixOf returns the chain of the first n arguments of e, which are numbers.
func prefixOf(e *tree.Expr, n int) *tree.Expr {
	prefix := *e
	prefix.Type, prefix.Args, prefix.Ops = tree.Number, e.Args[:n], e.Ops[:n]
	return &prefix
}

func negated(operand linearFn) linearFn {
	return func(m *machine) float64 {
		start := len(m.coefs)
		v := operand(m)
		m.scale(start, -1)
		return 0 - v
	}
}

// scaled compiles a product. It multiplies from left to right as glpsol does,
// so that the coefficients agree to the last bit.
func (ev *evaluator) scaled(e *tree.Expr) linearFn {
	first := slices.IndexFunc(e.Args, func(arg *tree.Expr) bool { return arg.Type == tree.Linear })
	result := ev.linear(e.Args[first])
	if first > 0 {
		result = timesNumber(e, ev.arithmeticOrNumber(prefixOf(e, first)), result, e.Args[first].Op != tree.Ref)
	}
	if first == len(e.Args)-1 {
		return result
	}
	factors, linear := make([]numberFn, len(e.Args)), make([]bool, len(e.Args))
	for i := first + 1; i < len(e.Args); i++ {
		arg := e.Args[i]
		factor := ev.linear(arg)
		if factors[i], linear[i] = factor, arg.Type == tree.Linear; e.Ops[i] == tree.Divide {
			factors[i] = func(m *machine) float64 { return 1 / m.divisor(arg, factor(m)) }
		}
	}
	factors, linear = factors[first+1:], linear[first+1:]
	return func(m *machine) float64 {
		start := len(m.coefs)
		v := result(m)
		for i, factor := range factors {
			middle := len(m.coefs)
			if w := factor(m); linear[i] {
				v = m.multiplyForms(e, start, v, middle, w)
			} else {
				m.scale(start, w)
				v *= w
			}
		}
		return m.finite(e, v)
	}
}

func (ev *evaluator) arithmeticOrNumber(chain *tree.Expr) numberFn {
	if len(chain.Args) == 1 {
		return ev.number(chain.Args[0])
	}
	return ev.arithmetic(chain)
}

// timesNumber multiplies a form by the number before it. If skippable, a zero saves making the form.
func timesNumber(e *tree.Expr, number numberFn, form linearFn, skippable bool) linearFn {
	return func(m *machine) float64 {
		factor, start := number(m), len(m.coefs)
		if factor == 0 && skippable {
			return 0
		}
		v := form(m)
		if factor == 0 {
			m.truncateTerms(start)
			return 0
		}
		m.scale(start, factor)
		return m.finite(e, v*factor)
	}
}

// mergeTerms adds up the terms from start on that share an ID, and drops the zeros.
func (m *machine) mergeTerms(start int) {
	cols, coefs := m.cols[start:], m.coefs[start:]
	if !isIncreasing(cols) {
		m.addUpRepeats(cols, coefs)
	}
	kept := 0
	for i, coef := range coefs {
		if coef != 0 {
			cols[kept], coefs[kept] = cols[i], coef
			kept++
		}
	}
	m.truncateTerms(start + kept)
}

func isIncreasing(cols []int32) bool {
	for i := 1; i < len(cols); i++ {
		if cols[i] <= cols[i-1] {
			return false
		}
	}
	return true
}

// addUpRepeats moves each repeated term's coefficient to the first of its ID.
func (m *machine) addUpRepeats(cols []int32, coefs []float64) {
	const searchUpTo = 12
	if len(cols) <= searchUpTo {
		for i := 1; i < len(cols); i++ {
			if first := slices.Index(cols[:i], cols[i]); first >= 0 {
				coefs[first], coefs[i] = coefs[first]+coefs[i], 0
			}
		}
		return
	}
	shift := 32
	for 1<<(32-shift) < 2*len(cols) && shift > 0 {
		shift--
	}
	size := 1 << (32 - shift)
	m.seen = slices.Grow(m.seen[:0], size)[:size]
	clear(m.seen)
	for i, id := range cols {
		at := int(uint32(id) * 0x9e3779b1 >> shift)
		for m.seen[at] != 0 && cols[m.seen[at]-1] != id {
			at = (at + 1) & (size - 1)
		}
		if first := m.seen[at] - 1; first >= 0 {
			coefs[first], coefs[i] = coefs[first]+coefs[i], 0
		} else {
			m.seen[at] = int32(i + 1)
		}
	}
}
