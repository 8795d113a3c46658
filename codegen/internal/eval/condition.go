package eval

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
)

// A conditionFn gives a condition whose forms hold provisional IDs.
type conditionFn = func(*machine) reformulate.Condition

// condition compiles a condition that may have variables. A part without them
// guards those after it, which are not evaluated once it has decided the whole.
func (ev *evaluator) condition(e *tree.Expr) conditionFn {
	if e.Type != tree.Constraint {
		return either(ev.test(e), reformulate.And(), reformulate.Or())
	}
	switch e.Op {
	case tree.Not:
		operand := ev.condition(e.Args[0])
		return func(m *machine) reformulate.Condition { return reformulate.Not(operand(m)) }
	case tree.And, tree.Or, tree.ForAll, tree.Exists:
		return ev.junction(e)
	case tree.Iff:
		left, right := ev.condition(e.Args[0]), ev.condition(e.Args[1])
		return func(m *machine) reformulate.Condition { return reformulate.Iff(left(m), right(m)) }
	case tree.If:
		return ev.choice(e)
	case tree.AllDifferent:
		forms := ev.forms(e.Args)
		return func(m *machine) reformulate.Condition {
			all := forms(m)
			pairs := float64(len(all)) * float64(len(all)-1) / 2
			m.countForms(e, pairs, 2*pairs)
			return reformulate.AllDifferent(all...)
		}
	}
	left, right, relation := ev.form(e.Args[0]), ev.form(e.Args[1]), relations[e.Op]
	return func(m *machine) reformulate.Condition { return relation(left(m), right(m)) }
}

var relations = map[tree.Op]func(f, g model.Linear) reformulate.Condition{
	tree.AtMost:   reformulate.AtMost,
	tree.Below:    reformulate.Below,
	tree.Equal:    reformulate.Equal,
	tree.AtLeast:  func(f, g model.Linear) reformulate.Condition { return reformulate.AtMost(g, f) },
	tree.Above:    func(f, g model.Linear) reformulate.Condition { return reformulate.Below(g, f) },
	tree.NotEqual: func(f, g model.Linear) reformulate.Condition { return reformulate.Not(reformulate.Equal(f, g)) },
}

func (ev *evaluator) junction(e *tree.Expr) conditionFn {
	anyPart, join := e.Op == tree.Or || e.Op == tree.Exists, reformulate.And
	if anyPart {
		join = reformulate.Or
	}
	run := allOf(compileAll(e.Args, func(arg *tree.Expr) visitor {
		part := ev.condition(arg)
		return func(m *machine) bool {
			c := part(m)
			holds, known := c.Constant()
			if !known {
				m.conditions = append(m.conditions, c)
			}
			return !known || holds != anyPart
		}
	}))
	if e.Domain != nil {
		run = ev.loop(e.Domain, nil, nil, run)
	}
	return func(m *machine) reformulate.Condition {
		outer := m.conditions
		m.conditions = nil
		undecided := run(m)
		parts := m.conditions
		if m.conditions = outer; !undecided {
			return reformulate.Not(join())
		}
		return join(slices.Clip(parts)...)
	}
}

// choice compiles an implication with an else.
func (ev *evaluator) choice(e *tree.Expr) conditionFn {
	premise, then, otherwise := ev.condition(e.Args[0]), ev.condition(e.Args[1]), ev.condition(e.Args[2])
	return func(m *machine) reformulate.Condition {
		c := premise(m)
		switch holds, known := c.Constant(); {
		case !known:
			return reformulate.IfElse(c, then(m), otherwise(m))
		case holds:
			return then(m)
		}
		return otherwise(m)
	}
}

// makeConditions evaluates the elements of a logical constraint, whose keys are listed.
func (ev *evaluator) makeConditions(family *rowFamily, condition conditionFn) {
	family.conditions = make([]reformulate.Condition, family.count)
	size := ev.chunkSize(family.count)
	ev.inParallel((family.count+size-1)/size, func(m *machine, chunk int) {
		m.statement = family.decl.Span
		for i := chunk * size; i < min((chunk+1)*size, family.count); i++ {
			copy(m.slots[:], family.key(i))
			m.tick()
			family.conditions[i] = condition(m)
		}
	})
}
