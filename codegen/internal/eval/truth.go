package eval

import (
	"cmp"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// test compiles a condition, or a number that counts as true unless it is 0.
func (ev *evaluator) test(e *tree.Expr) testFn {
	return hoisted(ev, e, tree.Logical, e.Costly, ev.compileTest)
}

func (ev *evaluator) compileTest(e *tree.Expr) testFn {
	if e.Type != tree.Logical {
		number := ev.number(e)
		return func(m *machine) bool { return number(m) != 0 }
	}
	switch e.Op {
	case tree.Not:
		return negation(ev.test(e.Args[0]))
	case tree.And:
		return allOf(compileAll(e.Args, ev.test))
	case tree.Or:
		return anyOf(compileAll(e.Args, ev.test))
	case tree.If:
		return choose(ev, e, ev.test)
	case tree.Iff:
		left, right := ev.test(e.Args[0]), ev.test(e.Args[1])
		return func(m *machine) bool { return left(m) == right(m) }
	case tree.AllDifferent:
		listed := ev.symbolList(e.Args)
		return func(m *machine) bool {
			all := listed(m)
			slices.Sort(all)
			return len(slices.Compact(all)) == len(all)
		}
	case tree.ForAll:
		return ev.loop(e.Domain, nil, nil, ev.test(e.Args[0]))
	case tree.Exists:
		return negation(ev.loop(e.Domain, nil, conjuncts(e.Args[0]), negation(ev.test(e.Args[0]))))
	case tree.In:
		components, has := ev.tuple(e.Args[0]), ev.membership(e.Args[1])
		return func(m *machine) bool {
			tuple := m.push(components)
			found := has(m, tuple)
			m.pop(tuple)
			return found
		}
	case tree.Within:
		subset, has := ev.set(e.Args[0]), ev.membership(e.Args[1])
		return func(m *machine) bool { return firstOutside(m, subset(m), has, 0) < 0 }
	}
	return ev.comparison(e)
}

func negation(test testFn) testFn { return func(m *machine) bool { return !test(m) } }

// allOf returns nil if there is nothing to test.
func allOf(tests []testFn) testFn {
	switch len(tests) {
	case 0:
		return nil
	case 1:
		return tests[0]
	}
	return func(m *machine) bool {
		for _, test := range tests {
			if !test(m) {
				return false
			}
		}
		return true
	}
}

func anyOf(tests []testFn) testFn {
	return func(m *machine) bool {
		for _, test := range tests {
			if test(m) {
				return true
			}
		}
		return false
	}
}

// conjuncts returns the conditions that must all hold for e, which may be nil, to hold.
func conjuncts(e *tree.Expr) []*tree.Expr {
	if e == nil {
		return nil
	}
	if e.Op != tree.And {
		return []*tree.Expr{e}
	}
	var all []*tree.Expr
	for _, arg := range e.Args {
		all = append(all, conjuncts(arg)...)
	}
	return all
}

// outcomes says whether a relation holds when its left side is less, equal and greater.
type outcomes [3]bool

func outcomesOf(op tree.Op) outcomes {
	return outcomes{
		op == tree.Below || op == tree.AtMost || op == tree.NotEqual,
		op == tree.AtMost || op == tree.Equal || op == tree.AtLeast,
		op == tree.Above || op == tree.AtLeast || op == tree.NotEqual,
	}
}

func (o outcomes) between(x, y float64) bool {
	if x < y {
		return o[0]
	}
	if x > y {
		return o[2]
	}
	return o[1]
}

func (o outcomes) mirrored() outcomes { return outcomes{o[2], o[1], o[0]} }

func (ev *evaluator) comparison(e *tree.Expr) testFn {
	a, b, holds := e.Args[0], e.Args[1], outcomesOf(e.Op)
	if a.Type == tree.Number && b.Type == tree.Symbolic {
		a, b, holds = b, a, holds.mirrored()
	}
	switch {
	case a.Type == tree.Number && b.Op == tree.Literal:
		left, right := ev.number(a), b.Number
		return func(m *machine) bool { return holds.between(left(m), right) }
	case a.Type == tree.Number:
		left, right := ev.number(a), ev.number(b)
		return func(m *machine) bool { return holds.between(left(m), right(m)) }
	case b.Type == tree.Number:
		left, right := ev.symbol(a), ev.number(b)
		return func(m *machine) bool {
			x, numeric := m.ev.symbols.Number(left(m))
			if y := right(m); numeric {
				return holds.between(x, y)
			}
			// Every string comes after every number.
			return holds[2]
		}
	}
	left, right := ev.symbol(a), ev.symbol(b)
	if holds[0] == holds[2] {
		return func(m *machine) bool { return left(m) == right(m) == holds[1] }
	}
	return func(m *machine) bool {
		x, y := left(m), right(m)
		if x < symbol.FirstEntry && y < symbol.FirstEntry {
			return holds[1+cmp.Compare(x, y)]
		}
		return holds[1+m.ev.symbols.Compare(x, y)]
	}
}
