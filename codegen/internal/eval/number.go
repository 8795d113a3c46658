package eval

import (
	"math"

	"github.com/vprpc/vprpc/internal/lang/rounded"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// number compiles a numeric or symbolic expression to give a number.
func (ev *evaluator) number(e *tree.Expr) numberFn {
	return hoisted(ev, e, tree.Number, e.Costly, ev.compileNumber)
}

func (ev *evaluator) compileNumber(e *tree.Expr) numberFn {
	switch {
	case e.Op == tree.If:
		return choose(ev, e, ev.number)
	case e.Op == tree.Index:
		slot := e.Dummy.Slot
		return func(m *machine) float64 { return m.numberOf(e, *m.slot(slot)) }
	case isText(e):
		text := ev.text(e)
		return func(m *machine) float64 { return m.parseNumber(e, text(m)) }
	case e.Type == tree.Symbolic:
		id := ev.symbol(e)
		return func(m *machine) float64 { return m.numberOf(e, id(m)) }
	}
	switch e.Op {
	case tree.Literal:
		return constant(e.Number)
	case tree.Ref:
		if e.Decl.Kind == tree.ParamDecl {
			return ev.paramValue(e)
		}
		return ev.suffix(e)
	case tree.Call:
		return ev.numericCall(e)
	case tree.Written:
		return ev.written(e)
	case tree.Solution:
		return ev.numericFact(e)
	case tree.Piecewise:
		return ev.piecewiseTerm(e)
	case tree.NumberOf:
		return ev.numberOf(e)
	case tree.Negate:
		operand := ev.number(e.Args[0])
		return func(m *machine) float64 { return -operand(m) }
	case tree.Sum:
		return ev.sum(e, ev.number(e.Args[0]))
	case tree.Prod, tree.Min, tree.Max:
		return ev.reduce(e)
	}
	return ev.arithmetic(e)
}

func (ev *evaluator) arithmetic(e *tree.Expr) numberFn {
	args := compileAll(e.Args, ev.number)
	if len(args) == 2 {
		left, right := args[0], args[1]
		switch e.Ops[1] {
		case tree.Add:
			return func(m *machine) float64 { return m.finite(e, left(m)+right(m)) }
		case tree.Subtract:
			return func(m *machine) float64 { return m.finite(e, left(m)-right(m)) }
		case tree.Multiply:
			return func(m *machine) float64 { return m.finite(e, left(m)*right(m)) }
		}
	}
	steps := make([]func(*machine, float64, float64) float64, len(args))
	for i := 1; i < len(args); i++ {
		steps[i] = operation(e, i)
	}
	return func(m *machine) float64 {
		m.spend(len(args) >> 4)
		v := args[0](m)
		for i := 1; i < len(args); i++ {
			v = m.finite(e, steps[i](m, v, args[i](m)))
		}
		return v
	}
}

// operation returns the operator that stands before argument i of a chain.
func operation(e *tree.Expr, i int) func(m *machine, x, y float64) float64 {
	switch e.Ops[i] {
	case tree.Add:
		return func(_ *machine, x, y float64) float64 { return x + y }
	case tree.Subtract:
		return func(_ *machine, x, y float64) float64 { return x - y }
	case tree.Less:
		return func(_ *machine, x, y float64) float64 { return max(x-y, 0) }
	case tree.Multiply:
		return func(_ *machine, x, y float64) float64 { return x * y }
	case tree.Divide:
		return func(m *machine, x, y float64) float64 { return x / m.divisor(e.Args[i], y) }
	case tree.Quotient:
		return func(m *machine, x, y float64) float64 { return math.Trunc(x / m.divisor(e.Args[i], y)) }
	case tree.Modulo:
		return func(_ *machine, x, y float64) float64 { return modulo(x, y) }
	}
	return func(m *machine, x, y float64) float64 {
		if x == 0 && y <= 0 || x < 0 && y != math.Floor(y) {
			m.fail(e, "%s is undefined: it raises %s to the power %s", e.Span.Text(), symbol.FormatNumber(x), symbol.FormatNumber(y))
		}
		return rounded.Pow(x, y)
	}
}

func (m *machine) divisor(e *tree.Expr, v float64) float64 {
	if v == 0 {
		m.fail(e, "division by zero")
	}
	return v
}

// modulo has the sign of y, and x mod 0 is x.
func modulo(x, y float64) float64 {
	if y == 0 {
		return x
	}
	var r float64
	if i, j := int32(x), int32(y); float64(i) == x && float64(j) == y {
		r = float64(int64(i) % int64(j))
	} else {
		r = math.Mod(x, y)
	}
	if r == 0 {
		return 0
	}
	if r < 0 != (y < 0) {
		r += y
	}
	return r
}

// sum serves numbers and linear expressions alike: the latter add their terms as they go.
func (ev *evaluator) sum(e *tree.Expr, term numberFn) numberFn {
	run := ev.loop(e.Domain, e.Args[0], zeroingFactors(e.Args[0]), func(m *machine) bool {
		v := term(m)
		m.total += v
		return true
	})
	return func(m *machine) float64 { return m.finite(e, gather(m, &m.total, 0, run)) }
}

// gather returns what run leaves in one of m's registers, and restores it for the loop outside.
func gather[T any](m *machine, register *T, initial T, run visitor) T {
	outer := *register
	*register = initial
	run(m)
	gathered := *register
	*register = outer
	return gathered
}

func (ev *evaluator) reduce(e *tree.Expr) numberFn {
	term := ev.number(e.Args[0])
	initial, combine := 1.0, func(x, y float64) float64 { return x * y }
	switch e.Op {
	case tree.Min:
		initial, combine = math.Inf(1), math.Min
	case tree.Max:
		initial, combine = math.Inf(-1), math.Max
	}
	run := ev.loop(e.Domain, e.Args[0], nil, func(m *machine) bool {
		v := term(m)
		m.total = combine(m.total, v)
		return true
	})
	return func(m *machine) float64 {
		v := gather(m, &m.total, initial, run)
		if !isFinite(v) && e.Op != tree.Prod {
			m.fail(e, "this %s is over an empty set, so it has no value", e.Op)
		}
		return m.finite(e, v)
	}
}
