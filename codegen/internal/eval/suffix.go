package eval

import (
	"math"
	"sync"

	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/model"
)

// suffix compiles a reference to a variable or row with a suffix.
func (ev *evaluator) suffix(ref *tree.Expr) numberFn {
	if ref.Decl.Kind != tree.VarDecl {
		return ev.rowSuffix(ref)
	}
	v := ev.variable(ref.Decl)
	if v.failure != nil {
		return raise[float64](v.failure)
	}
	locate := ev.locator(&v.readiness, ref)
	switch ref.Text {
	case "val":
		return func(m *machine) float64 { return m.ev.columnValue(v.column(locate(m))) }
	case "dual":
		return func(m *machine) float64 {
			return m.known(ref, m.ev.columnSuffix(ref.Text, v.column(locate(m)), unbounded))
		}
	case "lb", "ub":
		return func(m *machine) float64 { return v.boundsAt(m, locate(m), ref).read(ref.Text, 0) }
	}
	return func(m *machine) float64 {
		at := locate(m)
		if j := v.column(at); j >= 0 || ref.Text != "status" {
			return m.ev.columnSuffix(ref.Text, j, v.boundsAt(m, at, ref))
		}
		return undefinedStatus
	}
}

// columnSuffix reads a suffix of column j, which is -1 for an element that has none.
func (ev *evaluator) columnSuffix(suffix string, j int, b interval) float64 {
	switch suffix {
	case "dual":
		return entry(ev.reducedCosts, j)
	case "status":
		return ev.status(ev.point[j], b)
	}
	return b.read(suffix, ev.columnValue(j))
}

// rowSuffixAt reads a suffix of row i of the solved model.
func (ev *evaluator) rowSuffixAt(suffix string, i int) float64 {
	if suffix == "dual" {
		return ev.rowDual(i)
	}
	m := ev.root.model
	cols, coefs := m.Matrix.Line(i)
	b, activity := interval{m.RowLower[i], m.RowUpper[i]}, ev.sumAt(0, cols, coefs)
	if suffix == "status" {
		return ev.status(activity, b)
	}
	return b.read(suffix, activity)
}

// entry returns 0 where there is no such value.
func entry(values []float64, i int) float64 {
	if i < 0 || values == nil {
		return 0
	}
	return denoise(values[i])
}

// snap rounds the value of an integer column that is whole within a solver's tolerance.
func snap(m *model.Model, j int, v float64) float64 {
	if v != 0 && m.Integer[j] {
		if nearest := math.Round(v); math.Abs(v-nearest) <= 1e-5 {
			return nearest + 0
		}
	}
	return v
}

// read gives a suffix that needs only the bounds and the value, with MathProg's Infinity for no bound.
func (b interval) read(suffix string, value float64) float64 {
	switch suffix {
	case "lb":
		value = b.lower
	case "ub":
		value = b.upper
	case "lslack":
		value = denoise(value - b.lower)
	case "uslack":
		value = denoise(b.upper - value)
	case "slack":
		value = denoise(min(value-b.lower, b.upper-value))
	}
	return interval{-math.MaxFloat64, math.MaxFloat64}.clamp(value)
}

func (ev *evaluator) rowFamily(decl *tree.Decl) *rowFamily {
	family, isMade := ev.owner(decl).objects[decl].(*rowFamily)
	if !isMade {
		panic(faultAt(decl.Span, "the bounds of %s cannot be read before solve, as later statements may still change them", decl.Name))
	}
	if family.failure != nil {
		panic(family.failure)
	}
	return family
}

func (ev *evaluator) rowSuffix(ref *tree.Expr) numberFn {
	family := ev.rowFamily(ref.Decl)
	locate, value := ev.locator(family.elements(), ref), ev.rowValue(family, ref.Text)
	return func(m *machine) float64 { return m.known(ref, value(locate(m))) }
}

// known refuses a dual that the search could not give.
func (m *machine) known(ref *tree.Expr, value float64) float64 {
	if math.IsNaN(value) {
		m.fail(ref, "this dual is not known, as the LP that it belongs to was not solved to optimality")
	}
	return value
}

// rowValue reads a suffix of a row, by its position in the family's index.
func (ev *evaluator) rowValue(family *rowFamily, suffix string) func(i int) float64 {
	kept := func(i int) float64 { return ev.rowSuffixAt(suffix, family.first+i) }
	if family.decl.Kind == tree.ObjectiveDecl || suffix == "lb" || suffix == "ub" {
		kept = ev.ownValue(family, suffix)
	}
	if family.dropped == nil {
		return kept
	}
	dropped := ev.ownValue(family.dropped, suffix)
	return func(i int) float64 {
		if i = family.rowOf[i]; i < 0 {
			return dropped(^i)
		}
		return kept(i)
	}
}

// ownValue reads a suffix from the family's own bounds and terms, for want of a row in the solved model.
func (ev *evaluator) ownValue(family *rowFamily, suffix string) func(i int) float64 {
	isObjective := family.decl.Kind == tree.ObjectiveDecl
	values := sync.OnceValue(func() []float64 {
		sums := make([]float64, family.count)
		if isObjective {
			copy(sums, family.lower)
		}
		family.eachRow(func(i int, cols []int32, coefs []float64) { sums[i] = ev.addValues(sums[i], piece{cols, coefs}) })
		return sums
	})
	return func(i int) float64 {
		switch {
		case suffix == "status" && isObjective:
			return basicStatus
		case suffix == "status" || suffix == "dual":
			return 0
		case family.failure != nil:
			panic(family.failure)
		}
		b := unbounded
		if !isObjective {
			b = interval{family.lower[i], family.upper[i]}
		}
		if suffix == "lb" || suffix == "ub" {
			return b.read(suffix, 0)
		}
		return b.read(suffix, values()[i])
	}
}

// addValues adds to sum the values in the solution of terms that have provisional IDs.
func (ev *evaluator) addValues(sum float64, terms piece) float64 {
	var own piece
	for k, id := range terms.cols {
		if slot := *ev.root.slot(id); slot != 0 {
			own.cols, own.coefs = append(own.cols, slot-1), append(own.coefs, terms.coefs[k])
		} else if id < 0 && ev.root.extras[^id].product != nil {
			value := terms.coefs[k]
			for _, f := range ev.root.extras[^id].product.factors {
				value *= ev.columnValue(int(*ev.root.slot(f.id)) - 1)
			}
			sum += value
		}
	}
	return ev.sumAt(sum, own.cols, own.coefs)
}

// The values of .status.
const (
	undefinedStatus = iota
	basicStatus
	atLowerStatus
	atUpperStatus
	_
	fixedStatus
)

// status tells the basis from the solution, so where that is degenerate it may differ from the solver's.
func (s *shared) status(value float64, b interval) float64 {
	isAt := func(bound float64) bool {
		return isFinite(bound) && math.Abs(value-bound) <= 1e-9*max(1, math.Abs(bound))
	}
	switch {
	case s.duals == nil:
		return undefinedStatus
	case b.lower == b.upper:
		return fixedStatus
	case isAt(b.lower):
		return atLowerStatus
	case isAt(b.upper):
		return atUpperStatus
	}
	return basicStatus
}
