package eval

import (
	"cmp"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/model"
)

func (f *rowFamily) key(i int) []symbol.ID { return f.keys[i*f.decl.Arity() : (i+1)*f.decl.Arity()] }

// rankedObjective is one row of an objective, with its priority.
type rankedObjective struct {
	family   *rowFamily
	row      int
	priority float64
}

func (ev *evaluator) rankObjectives() {
	m := ev.main()
	for _, family := range ev.families {
		if family.decl.Priority == nil {
			continue
		}
		priority := ev.number(family.decl.Priority)
		for i := range family.count {
			copy(m.slots[:], family.key(i))
			ev.ranked = append(ev.ranked, rankedObjective{family, i, priority(m)})
		}
	}
}

// chooseObjective finds the row that is the objective: the one named, or else that of the highest priority, or else the first.
func (ev *evaluator) chooseObjective() {
	if ev.chosen == nil {
		ev.rankObjectives()
	}
	if len(ev.ranked) > 0 {
		first := slices.MaxFunc(ev.ranked, func(a, b rankedObjective) int { return cmp.Compare(a.priority, b.priority) })
		ev.objective, ev.objectiveRow = first.family, first.row
		return
	}
	count := 0
	for _, family := range ev.families {
		if family.decl.Kind != tree.ObjectiveDecl {
			continue
		}
		count += family.count
		for i := 0; i < family.count && ev.objective == nil; i++ {
			if c := ev.chosen; c == nil || c.by.Decl == family.decl && slices.Equal(c.key, family.key(i)) {
				ev.objective, ev.objectiveRow = family, i
			}
		}
	}
	switch c := ev.chosen; {
	case c != nil && ev.objective == nil:
		ev.report.Add(c.blame(0, ev.symbols.Element(c.by.Decl.Name, c.key)+" is chosen as the objective, but it is dropped"))
		panic(&fault{found: ev.report.Errors})
	case c == nil && count > 1:
		decl := ev.objective.decl
		ev.report.Add(decl.Span.Warnf(diag.Ignored, "the model has %d objectives, and the first, %s, is taken; --objective NAME chooses one, and @priority orders them",
			count, ev.symbols.Element(decl.Name, ev.objective.key(0))))
	}
}

// rankedObjectives returns the objectives that have a priority, in columns.
func (ev *evaluator) rankedObjectives() []model.Objective {
	objectives := make([]model.Objective, 0, len(ev.ranked))
	for _, family := range ev.families {
		if family.decl.Priority == nil {
			continue
		}
		family.eachRow(func(i int, cols []int32, coefs []float64) {
			o := model.Objective{
				Name: ev.symbols.Element(family.decl.Name, family.key(i)), Maximize: family.decl.Maximize, Constant: family.lower[i] + 0,
				Coefs: slices.Clone(coefs), Priority: ev.ranked[len(objectives)].priority, Weight: 1,
			}
			for _, id := range cols {
				o.Columns = append(o.Columns, *ev.slot(id)-1)
			}
			objectives = append(objectives, o)
		})
	}
	return objectives
}

func (ev *evaluator) assembleObjective() {
	if m, family := ev.model, ev.objective; len(ev.ranked) > 1 {
		m.SetObjectives(ev.rankedObjectives())
	} else if family != nil {
		m.ObjectiveName = ev.symbols.Element(family.decl.Name, family.key(ev.objectiveRow))
		m.Maximize, m.Constant = family.decl.Maximize, family.lower[ev.objectiveRow]+0
		family.eachRow(func(i int, cols []int32, coefs []float64) {
			for k := 0; k < len(cols) && i == ev.objectiveRow; k++ {
				m.Cost[*ev.slot(cols[k])-1] = coefs[k]
			}
		})
	}
	for _, family := range ev.families {
		if !family.decl.Used {
			for _, p := range family.pieces {
				release(ev, p.cols)
				release(ev, p.coefs)
			}
			family.pieces = nil
		}
	}
}
