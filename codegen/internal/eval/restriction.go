package eval

import (
	"maps"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// restrictions holds what the declarations and suffixes of variables ask besides bounds.
type restrictions struct {
	elements []restrictedElement
	// orderedSets is by sosno.
	orderedSets map[float64]*orderedSet
}

// restrictedElement keeps one element of a variable in some intervals.
type restrictedElement struct {
	decl *tree.Decl
	key  []symbol.ID
	id   int32
	values
}

type values struct {
	intervals [][2]float64
	// fractional says that some value in them is not whole.
	fractional bool
	// whole lists the intervals in which only whole numbers count.
	whole [][2]float64
}

type orderedSet struct {
	// decl is the variable of the first member.
	decl    *tree.Decl
	ids     []int32
	weights []float64
}

// findRestrictions evaluates them for the variables that have any.
func (ev *evaluator) findRestrictions(variables []*variable) (r restrictions) {
	r.orderedSets = map[float64]*orderedSet{}
	for _, v := range variables {
		if v.decl.Values != nil {
			ev.eachElement(v, ev.valuesOf(v, &r))
		}
		if v.decl.Suffixes["sosno"] != nil {
			ev.eachElement(v, ev.orderedSetOf(v, &r))
		}
	}
	return r
}

// eachElement calls visit with the subscripts in the slots, and a way to get the element's ID.
func (ev *evaluator) eachElement(v *variable, visit func(m *machine, id func() int32)) {
	m := ev.main()
	m.statement = v.decl.Span
	locate := ev.locator(&v.readiness, v.decl.Element(tree.Linear))
	id := func() int32 { return v.id(locate(m)) }
	ev.loop(v.decl.Domain, nil, nil, func(m *machine) bool {
		visit(m, id)
		return true
	})(m)
}

func (ev *evaluator) valuesOf(v *variable, r *restrictions) func(*machine, func() int32) {
	var found values
	decl, fixed, gather := v.decl, ev.edits[v.decl], ev.intervals(v.decl.Values, &found)
	return func(m *machine, id func() int32) {
		key := slices.Clone(m.slots[:decl.Arity()])
		if fixed != nil && fixed.isOn(key) {
			return
		}
		found = values{}
		gather(m)
		for _, ends := range found.whole {
			if !found.fractional || decl.Integer {
				found.intervals = append(found.intervals, ends)
				continue
			}
			ev.checkSetSize(decl.Values.Span, ends[1]-ends[0])
			for offset := range int(max(ends[1]-ends[0]+1, 0)) {
				found.intervals = append(found.intervals, [2]float64{ends[0] + float64(offset), ends[0] + float64(offset)})
			}
		}
		m.countForms(decl.Values, 1, float64(len(found.intervals)))
		r.elements = append(r.elements, restrictedElement{decl, key, id(), found})
	}
}

// intervals compiles the set that a variable is in, to add its pieces to found.
func (ev *evaluator) intervals(set *tree.Expr, found *values) visitor {
	parts := compileAll(set.Parts(), func(part *tree.Expr) visitor { return ev.intervals(part, found) })
	switch {
	case set.Op == tree.If:
		return choose(ev, set, func(branch *tree.Expr) visitor { return parts[slices.Index(set.Args[1:], branch)] })
	case len(parts) > 0 && set.Domain != nil:
		return ev.loop(set.Domain, nil, nil, allOf(parts))
	case len(parts) > 0:
		return allOf(parts)
	case set.Op == tree.Interval:
		lower, upper := ev.number(set.Args[0]), ev.number(set.Args[1])
		return func(m *machine) bool {
			if from, to := widen(lower(m)), widen(upper(m)); set.Text == "integer" {
				from, to = tolerance.WholeRange(from, to)
				found.whole = append(found.whole, [2]float64{from, to})
			} else {
				found.intervals, found.fractional = append(found.intervals, [2]float64{from, to}), true
			}
			return true
		}
	}
	members := ev.set(set)
	return func(m *machine) bool {
		for _, id := range members(m).Tuples {
			value := m.numberOf(set, id)
			found.intervals, found.fractional = append(found.intervals, [2]float64{value, value}), found.fractional || value != math.Floor(value)
		}
		return true
	}
}

func (v values) allowZero() bool {
	return slices.ContainsFunc(v.intervals, func(ends [2]float64) bool { return ends[0] <= 0 && ends[1] >= 0 })
}

func (ev *evaluator) orderedSetOf(v *variable, r *restrictions) func(*machine, func() int32) {
	number, weight := ev.number(v.decl.Suffixes["sosno"].Element(tree.Number)), constant(0.0)
	if ref := v.decl.Suffixes["ref"]; ref != nil {
		weight = ev.number(ref.Element(tree.Number))
	}
	return func(m *machine, id func() int32) {
		n := number(m)
		if n == 0 {
			return
		}
		if r.orderedSets[n] == nil {
			r.orderedSets[n] = &orderedSet{decl: v.decl}
		}
		set := r.orderedSets[n]
		set.ids, set.weights = append(set.ids, id()), append(set.weights, weight(m))
		m.countForms(v.decl.Element(tree.Linear), 1, 1)
	}
}

// markRestricted keeps a column for each element that may not be 0, or that parts two others in an ordered set.
func (ev *evaluator) markRestricted(r restrictions) {
	for _, member := range r.elements {
		if !member.allowZero() {
			*ev.slot(member.id) = 1
		}
	}
	for set := range maps.Values(r.orderedSets) {
		for _, id := range set.ids {
			*ev.slot(id) = 1
		}
	}
}
