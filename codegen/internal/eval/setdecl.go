package eval

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// declaredSet is the state of a set, or of an array of sets.
type declaredSet struct {
	readiness
	// dense holds the sets by position; where it would be too large it is nil, and sparse serves.
	dense  []atomic.Pointer[symbol.Set]
	sparse sync.Map
	// compute gives and checks a set with no data; nil if there is none.
	compute setFn
}

func (ev *evaluator) declaredSet(decl *tree.Decl) *declaredSet {
	return ready(ev, decl, (*evaluator).prepareSet)
}

func (ev *evaluator) prepareSet(s *declaredSet) {
	decl := s.decl
	if s.shape.size <= 1<<22 {
		s.dense = make([]atomic.Pointer[symbol.Set], s.shape.size)
	}
	s.compute = raise[*symbol.Set](faultAt(decl.Span, "%s is defined in terms of itself", decl.Name))
	supersets := make([]memberFn, len(decl.Conditions))
	for i, condition := range decl.Conditions {
		supersets[i] = ev.membership(condition.Operand)
	}
	data := ev.currentData(decl)
	ev.bindSets(s, data)
	s.compute = ev.setSource(decl, supersets)
	ev.checkSets(s, data, supersets)
	if decl.Sorted {
		ev.sortSets(s, data)
	}
	if decl.Arity() == 0 {
		if s.stored(0) == nil && s.compute == nil {
			f := faultAt(decl.Span, "set %s has no data; give it in a data file", decl.Name)
			f.missing = decl
			ev.raiseDataFault(f)
		}
		s.value(ev.main(), 0, nil)
	}
}

// sourceData deals the members of a set's source out to its elements.
func (ev *evaluator) sourceData(decl *tree.Decl) *tree.Data {
	source, arity := decl.Source, decl.Arity()
	blame := func(_ int, message string) *diag.Diagnostic { return source.Set.Span.Faultf(diag.Data, "%s", message) }
	data, from := &tree.Data{Blame: blame}, ev.set(source.Set)(ev.main())
	keys, tuple := symbol.Builder{Dim: max(arity, 1)}, make([]symbol.ID, from.Dim)
	var members [][]symbol.ID
	for i := range from.Len() {
		for c, component := range source.Order {
			tuple[component] = from.At(i)[c]
		}
		at, isNew := 0, members == nil
		if arity > 0 {
			at, isNew = keys.Add(tuple[:arity])
		}
		if isNew {
			data.Keys, members = append(data.Keys, tuple[:arity]...), append(members, nil)
		}
		members[at] = append(members[at], tuple[arity:]...)
	}
	ev.main().spend(from.Len())
	for _, tuples := range members {
		data.Sets = append(data.Sets, tree.Members{Set: symbol.NewSet(decl.Dim, tuples), Blame: blame})
	}
	return data
}

// sortSets puts the members in the order that "ordered by" asks for.
func (ev *evaluator) sortSets(s *declaredSet, data *tree.Data) {
	decl, order := s.decl, constant[*symbol.Set](nil)
	if decl.Order != nil {
		order = ev.set(decl.Order)
	}
	sorted := func(m *machine, set *symbol.Set) *symbol.Set {
		members, compare := slices.Clone(set.Tuples), ev.symbols.Compare
		if by := order(m); by != nil {
			compare = func(a, b symbol.ID) int { return by.Find([]symbol.ID{a}) - by.Find([]symbol.ID{b}) }
		}
		if slices.SortFunc(members, compare); decl.Reversed {
			slices.Reverse(members)
		}
		return symbol.NewSet(1, members)
	}
	m, arity := ev.main(), decl.Arity()
	for i, members := range data.Sets {
		key := data.Keys[i*arity : (i+1)*arity]
		copy(m.slots[:], key)
		s.store(s.shape.position(m, key), sorted(m, members.Set))
	}
	if source := s.compute; source != nil {
		s.compute = func(m *machine) *symbol.Set { return sorted(m, source(m)) }
	}
}

func notWithin(symbols *symbol.Table, member []symbol.ID, c tree.Condition) string {
	return fmt.Sprintf("has the member %s, which is not in %s, as %s:%d demands", symbols.Tuple(member), c.Operand.Span.Text(), c.Span.File.Name, c.Span.Line())
}

func (ev *evaluator) bindSets(s *declaredSet, data *tree.Data) {
	arity := s.decl.Arity()
	var faults dataErrors
	for i := 0; i < len(data.Sets) && !faults.isFull(); i++ {
		key := data.Keys[i*arity : (i+1)*arity]
		switch at := s.shape.position(ev.main(), key); {
		case at < 0:
			faults.add(data.Blame(i, s.outside(ev.symbols, key)))
		case s.stored(at) != nil:
			faults.add(data.Blame(i, ev.symbols.Element(s.decl.Name, key)+" is given twice"))
		default:
			s.store(at, data.Sets[i].Set)
		}
	}
	ev.raiseDataErrors(faults)
}

func (ev *evaluator) checkSets(s *declaredSet, data *tree.Data, supersets []memberFn) {
	m, arity := ev.main(), s.decl.Arity()
	var faults dataErrors
	for i, members := range data.Sets {
		key := data.Keys[i*arity : (i+1)*arity]
		copy(m.slots[:], key)
		for c, has := range supersets {
			for bad := firstOutside(m, members.Set, has, 0); bad >= 0 && !faults.isFull(); bad = firstOutside(m, members.Set, has, bad+1) {
				problem := notWithin(ev.symbols, members.Set.At(bad), s.decl.Conditions[c])
				faults.add(members.Blame(bad, ev.symbols.Element(s.decl.Name, key)+" "+problem))
			}
		}
	}
	ev.raiseDataErrors(faults)
}

func (ev *evaluator) setSource(decl *tree.Decl, supersets []memberFn) setFn {
	// A set counts as this many members more than it has.
	const overhead, setsKept = 20, 5
	e := decl.Value
	if e == nil {
		if e = decl.Default; e == nil {
			return nil
		}
	}
	source, isShared := ev.set(e), e.Op == tree.Ref || e.Free == 0 && decl.Arity() > 0
	return func(m *machine) *symbol.Set {
		set := source(m)
		for c, has := range supersets {
			if bad := firstOutside(m, set, has, 0); bad >= 0 {
				m.fail(e, "the set %s", notWithin(m.ev.symbols, set.At(bad), decl.Conditions[c]))
			}
		}
		if !isShared && ev.stored.Add(int64(len(set.Tuples)+overhead)) > setsKept*int64(ev.Limits.SetSize)+1000 {
			panic(limitFault(decl.Span, "with %s, the computed sets have too many members in all; --max-set-size raises the limit", decl.Name))
		}
		return set
	}
}

func (s *declaredSet) stored(at int) *symbol.Set {
	if s.dense != nil {
		return s.dense[at].Load()
	}
	stored, _ := s.sparse.Load(at)
	set, _ := stored.(*symbol.Set)
	return set
}

func (s *declaredSet) store(at int, set *symbol.Set) {
	if s.dense != nil {
		s.dense[at].Store(set)
	} else {
		s.sparse.Store(at, set)
	}
}

func (s *declaredSet) value(m *machine, at int, site *tree.Expr) *symbol.Set {
	set := s.stored(at)
	if set == nil {
		if s.compute == nil {
			m.fail(site, "set %s has no data", s.element(m.ev.symbols, at))
		}
		set = call(m, &s.readiness, at, site, s.compute)
		s.store(at, set)
	}
	return set
}

func (ev *evaluator) setValue(ref *tree.Expr) setFn {
	s := ev.declaredSet(ref.Decl)
	switch {
	case s.failure != nil:
		return raise[*symbol.Set](s.failure)
	case len(ref.Args) == 0:
		return constant(s.stored(0))
	}
	locate := ev.locator(&s.readiness, ref)
	return func(m *machine) *symbol.Set { return s.value(m, locate(m), ref) }
}
