package eval

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// set compiles a set expression to give all its members.
func (ev *evaluator) set(e *tree.Expr) setFn {
	return hoisted(ev, e, tree.Set, e.Op != tree.Ref || e.Costly, ev.compileSet)
}

func (ev *evaluator) compileSet(e *tree.Expr) setFn {
	if isIterated(e) {
		return ev.iteratedSet(e)
	}
	switch e.Op {
	case tree.Ref:
		return ev.setValue(e)
	case ofBlock:
		return ev.membersOfBlock(e)
	case tree.If:
		return choose(ev, e, ev.set)
	case tree.Range:
		return ev.rangeSet(e)
	case tree.Enumerate:
		return ev.literalSet(e)
	case tree.Build:
		tuples := ev.tuplesOf(e.Domain, ev.Limits.SetSize, ev.checkSetSize)
		return func(m *machine) *symbol.Set { return symbol.NewSet(e.Dim, tuples(m)) }
	case tree.SetOf:
		return ev.setOf(e)
	case tree.Cross:
		return ev.cross(e)
	case tree.Inter:
		first, rest := ev.set(e.Args[0]), compileAll(e.Args[1:], ev.membership)
		return func(m *machine) *symbol.Set {
			set := first(m)
			for _, has := range rest {
				set = symbol.NewSet(e.Dim, m.appendIf(nil, set, has, true))
			}
			return set
		}
	}
	return ev.union(e)
}

func isIterated(e *tree.Expr) bool {
	return (e.Op == tree.Union || e.Op == tree.Inter) && e.Domain != nil
}

// iteratedSet compiles union{...} and inter{...}.
func (ev *evaluator) iteratedSet(e *tree.Expr) setFn {
	operand := ev.set(e.Args[0])
	run := ev.loop(e.Domain, nil, nil, func(m *machine) bool {
		switch set := operand(m); {
		case e.Op == tree.Union:
			m.addMembers(e, m.builder, set)
		case m.common == nil:
			m.common = set
		default:
			m.common = symbol.NewSet(e.Dim, m.appendIf(nil, m.common, memberOf(set), true))
		}
		return true
	})
	return func(m *machine) *symbol.Set {
		outer := m.gathering
		m.builder, m.common = &symbol.Builder{Dim: e.Dim}, nil
		run(m)
		set := m.common
		if e.Op == tree.Union {
			set = m.builder.Set()
		} else if set == nil {
			m.fail(e, "this inter is over an empty set, so it has no value")
		}
		m.gathering = outer
		return set
	}
}

// progression is an arithmetic set.
type progression struct{ first, step, count float64 }

func (p progression) at(i float64) float64 { return p.first + float64(i*p.step) }

func (ev *evaluator) progression(e *tree.Expr) func(*machine) progression {
	first, last, step := ev.number(e.Args[0]), ev.number(e.Args[1]), constant(1.0)
	if len(e.Args) == 3 {
		step = ev.number(e.Args[2])
	}
	return func(m *machine) progression {
		from, to, by := first(m), last(m), step(m)
		if by == 0 {
			m.fail(e, "the step of %s is 0", e.Span.Text())
		}
		return progression{from, by, max(math.Floor((to-from)/by)+1, 0)}
	}
}

func (ev *evaluator) rangeSet(e *tree.Expr) setFn {
	bounds := ev.progression(e)
	return func(m *machine) *symbol.Set {
		p := bounds(m)
		m.ev.checkSetSize(e.Span, p.count)
		members := make([]symbol.ID, 0, int(p.count))
		for i := range cap(members) {
			m.tick()
			// Members repeat only where the step is too small to tell them apart.
			if id := m.symbolOf(e, p.at(float64(i))); i == 0 || id != members[len(members)-1] {
				members = append(members, id)
			}
		}
		return symbol.NewSet(1, members)
	}
}

func (ev *evaluator) literalSet(e *tree.Expr) setFn {
	members := compileAll(e.Args, ev.tuple)
	return func(m *machine) *symbol.Set {
		set := symbol.Builder{Dim: e.Dim}
		for i, components := range members {
			tuple := m.push(components)
			if _, isNew := set.Add(tuple); !isNew {
				m.fail(e.Args[i], "%s is in this set twice", m.ev.symbols.Tuple(tuple))
			}
			m.pop(tuple)
		}
		return set.Set()
	}
}

// tuplesOf compiles the listing of a domain's tuples; checkSize refuses more than most.
func (ev *evaluator) tuplesOf(d *tree.Domain, most int, checkSize func(tree.Span, float64)) func(*machine) []symbol.ID {
	dim, known := len(d.Dummies), ev.exactCount(d)
	run := ev.loop(d, nil, nil, func(m *machine) bool {
		if len(m.tuples)+dim > cap(m.tuples) {
			m.growTuples(d.Span, dim, most, checkSize)
		}
		m.tuples = append(m.tuples, m.slots[d.First:d.First+dim]...)
		return true
	})
	return func(m *machine) []symbol.ID {
		checkSize(d.Span, known)
		m.ev.checkComponents(d.Span, known, dim)
		tuples := gather(m, &m.tuples, make([]symbol.ID, 0, int(known)*dim), run)
		checkSize(d.Span, float64(len(tuples)/max(dim, 1)))
		return tuples
	}
}

func (m *machine) growTuples(at tree.Span, dim, most int, checkSize func(tree.Span, float64)) {
	count := len(m.tuples) / dim
	checkSize(at, float64(count))
	m.ev.checkComponents(at, float64(count), dim)
	most = min(most, componentsPerMember*m.ev.Limits.SetSize/dim)
	m.tuples = regrow(m.tuples, (nextCapacity(count, most)+1)*dim)
}

// nextCapacity doubles a small list. A large one leaps towards its limit: pages
// never written cost nothing, and copies left behind would take more than the list.
func nextCapacity(length, most int) int {
	if length < 1<<21 {
		return 2*length + 8
	}
	return max(min(32*length, most), length+1<<16)
}

func regrow[T any](list []T, capacity int) []T { return append(make([]T, 0, capacity), list...) }

const componentsPerMember = 5

// checkComponents keeps a list of wide tuples from taking much more memory than the limits allow for.
func (s *shared) checkComponents(at tree.Span, members float64, dim int) {
	if members*float64(dim) > componentsPerMember*float64(s.Limits.SetSize) {
		panic(limitFault(at, "%s has too many members for tuples of %d components; --max-set-size raises the limit", at.Text(), dim))
	}
}

func (ev *evaluator) setOf(e *tree.Expr) setFn {
	if listsEveryDummy(e) {
		return ev.setOfDistinct(e)
	}
	components := ev.tuple(e.Args[0])
	run := ev.loop(e.Domain, e.Args[0], nil, func(m *machine) bool {
		tuple := m.push(components)
		m.addMember(e, m.builder, tuple)
		m.pop(tuple)
		return true
	})
	return func(m *machine) *symbol.Set {
		outer, set := m.builder, &symbol.Builder{Dim: e.Dim}
		m.builder = set
		run(m)
		m.builder = outer
		return set.Set()
	}
}

// setOfDistinct compiles a setof whose members cannot repeat, and so need no hashing.
func (ev *evaluator) setOfDistinct(e *tree.Expr) setFn {
	components, known, checkSize := ev.tuple(e.Args[0]), ev.exactCount(e.Domain), ev.checkSetSize
	run := ev.loop(e.Domain, e.Args[0], nil, func(m *machine) bool {
		tuple := m.push(components)
		if len(m.tuples)+e.Dim > cap(m.tuples) {
			m.growTuples(e.Span, e.Dim, m.ev.Limits.SetSize, checkSize)
		}
		m.tuples = append(m.tuples, tuple...)
		m.pop(tuple)
		return true
	})
	return func(m *machine) *symbol.Set {
		checkSize(e.Span, known)
		set := symbol.NewSet(e.Dim, gather(m, &m.tuples, nil, run))
		checkSize(e.Span, float64(set.Len()))
		return set
	}
}

// listsEveryDummy reports whether a setof plainly has a member for each turn of its loop.
func listsEveryDummy(e *tree.Expr) bool {
	return !slices.ContainsFunc(e.Domain.Dummies, func(d *tree.Dummy) bool {
		return !slices.ContainsFunc(e.Args[0].Components(), func(c *tree.Expr) bool { return c.Op == tree.Index && c.Dummy == d })
	})
}

func (m *machine) addMember(e *tree.Expr, set *symbol.Builder, tuple []symbol.ID) {
	set.Add(tuple)
	m.ev.checkSetSize(e.Span, float64(set.Len()))
	m.ev.checkComponents(e.Span, float64(set.Len()), e.Dim)
}

func (ev *evaluator) cross(e *tree.Expr) setFn {
	args := compileAll(e.Args, ev.set)
	return func(m *machine) *symbol.Set {
		factors, count := make([]*symbol.Set, len(args)), 1.0
		for i, arg := range args {
			factors[i] = arg(m)
			count *= float64(factors[i].Len())
		}
		m.ev.checkSetSize(e.Span, count)
		m.ev.checkComponents(e.Span, count, e.Dim)
		tuples := make([]symbol.ID, int(count)*e.Dim)
		walk := walker{shape: &shape{factors: factors}}
		for at := range int(count) {
			m.tick()
			copy(tuples[at*e.Dim:], walk.key(at))
		}
		return symbol.NewSet(e.Dim, tuples)
	}
}

// appendIf appends the members of set for which has gives want.
func (m *machine) appendIf(tuples []symbol.ID, set *symbol.Set, has memberFn, want bool) []symbol.ID {
	for i := range set.Len() {
		if m.tick(); has(m, set.At(i)) == want {
			tuples = append(tuples, set.At(i)...)
		}
	}
	return tuples
}

func (ev *evaluator) union(e *tree.Expr) setFn {
	sets, excluded := make([]setFn, len(e.Args)), make([]memberFn, len(e.Args))
	for i, arg := range e.Args {
		if e.Ops[i] == tree.Diff {
			excluded[i] = ev.membership(arg)
		} else {
			sets[i] = ev.set(arg)
		}
	}
	return func(m *machine) *symbol.Set {
		set := sets[0](m)
		for i := 1; i < len(sets); i++ {
			switch e.Ops[i] {
			case tree.Diff:
				set = symbol.NewSet(e.Dim, m.appendIf(nil, set, excluded[i], false))
			case tree.SymDiff:
				other := sets[i](m)
				set = symbol.NewSet(e.Dim, m.appendIf(m.appendIf(nil, set, memberOf(other), false), other, memberOf(set), false))
			default:
				// A run of unions fills one builder, and so takes linear time.
				joined := &symbol.Builder{Dim: e.Dim}
				for m.addMembers(e, joined, set); i < len(sets) && e.Ops[i] == tree.Union; i++ {
					m.addMembers(e, joined, sets[i](m))
				}
				set, i = joined.Set(), i-1
			}
			m.ev.checkSetSize(e.Span, float64(set.Len()))
		}
		return set
	}
}

func (m *machine) addMembers(e *tree.Expr, into *symbol.Builder, set *symbol.Set) {
	for i := range set.Len() {
		m.tick()
		m.addMember(e, into, set.At(i))
	}
}

func (ev *evaluator) cardinality(e *tree.Expr) numberFn {
	set := ev.set(e)
	return func(m *machine) float64 { return float64(set(m).Len()) }
}
