package model

import (
	"fmt"
	"slices"
)

// Logic says what the columns and rows stand for that were added to make a
// model's logic linear. They follow the model's own.
type Logic struct {
	// The columns from FirstColumn stand for functions, such as a maximum, and those from FirstHelper serve only the added rows.
	FirstColumn, FirstHelper, FirstRow int
	// Definitions give the added columns, but for [Model.Products], in order.
	Definitions []Definition
	// Written names the constraints and objectives as the modeller wrote them.
	// Origin holds an index into it for each row from FirstRow on, or -1 for the row of a product.
	Written []Family
	Origin  []int32
	// States marks those of the rows that are the constraint itself. The others only give added columns their meaning.
	States []bool

	Indicators []Indicator
	Sets       []OrderedSet
	Semis      []SemiContinuous
}

// Indicator says that Form ≤ 0 wherever Off, which is never negative, is 0.
// Its Row is Form ≤ M × Off, or has no limits if it is in [Model.Open].
type Indicator struct {
	Row       int32
	Form, Off Linear
}

// Binary returns the column, and its value, under which the indicator holds. It is false if that takes several columns.
func (i Indicator) Binary() (column int32, value float64, single bool) {
	if len(i.Off.Columns) != 1 {
		return 0, 0, false
	}
	return i.Off.Columns[0], i.Off.Constant, true
}

// OpenIndicator is an indicator on one binary for which no M is known.
type OpenIndicator struct {
	Indicator
	// Unbounded is a column that lacks a bound which M needs: the upper one if Above.
	Unbounded int32
	Above     bool
}

// Lack says why an indicator has no M.
func (m *Model) Lack(open OpenIndicator) string {
	side := "a lower"
	if open.Above {
		side = "an upper"
	}
	name, _ := m.WrittenRow(int(open.Row))
	return fmt.Sprintf("%s needs %s bound on %s", name, side, m.ColName(int(open.Unbounded)))
}

// OrderedSet is a special ordered set: at most Type of its Columns are not 0, and those are neighbours.
type OrderedSet struct {
	// Origin is an index into [Logic.Written].
	Origin int32
	Type   int
	// Columns is sorted by Weights.
	Columns []int32
	Weights []float64
}

// SemiContinuous says that Column is 0, or from Lower to Upper.
type SemiContinuous struct {
	// Origin is an index into [Logic.Written].
	Origin       int32
	Column       int32
	Lower, Upper float64
}

// Name returns the name of one of the constraints as written.
func (l *Logic) Name(m *Model, origin int32) string {
	return m.name(familyOf(l.Written, int(origin)), "L", int(origin))
}

// Origin returns the index into [Logic.Written] of the constraint that row i was added for, or -1.
func (m *Model) Origin(i int) int32 {
	if l := m.Logic; l != nil && i >= l.FirstRow && i-l.FirstRow < len(l.Origin) {
		return l.Origin[i-l.FirstRow]
	}
	return -1
}

// WrittenRow returns the name and the family of the constraint that row i is, or was added for.
func (m *Model) WrittenRow(i int) (string, *Family) {
	if origin := m.Origin(i); origin >= 0 {
		return m.Logic.Name(m, origin), familyOf(m.Logic.Written, int(origin))
	}
	return m.RowName(i), m.ConstraintOf(i)
}

// IsAdded reports whether column j was added for the model's logic.
func (m *Model) IsAdded(j int) bool {
	if m.Logic == nil || j < m.Logic.FirstColumn {
		return false
	}
	family := m.VariableOf(j)
	return family != nil && family.Added
}

// WrittenViolations is [Model.Violations] with one for each constraint as written.
// An M holds only within the other rows and bounds, so what merely follows from breaking those is left out.
func (m *Model) WrittenViolations(point []float64) []Violation {
	found, l := m.Violations(point), m.Logic
	if l == nil {
		return found
	}
	idle := map[int]bool{}
	for _, i := range l.Indicators {
		idle[int(i.Row)] = !m.atMostZero(i.Off, point) || m.atMostZero(i.Form, point)
	}
	causes := slices.DeleteFunc(slices.Clone(found), func(v Violation) bool {
		if v.Kind != RowViolation {
			return m.IsAdded(v.Index)
		}
		added := v.Index - l.FirstRow
		return added >= 0 && added < len(l.States) && (!l.States[added] || idle[v.Index])
	})
	if len(causes) > 0 {
		found = causes
	}
	listed := map[int32]bool{}
	return slices.DeleteFunc(found, func(v Violation) bool {
		origin := m.Origin(v.Index)
		if v.Kind != RowViolation || origin < 0 {
			return false
		}
		again := listed[origin]
		listed[origin] = true
		return again
	})
}

// checkOpen finds whether a point breaks an indicator that no row holds.
func (m *Model) checkOpen(open OpenIndicator, point []float64) (Violation, bool) {
	value, slack := m.valueOf(open.Form, point)
	broken := value > slack && m.atMostZero(open.Off, point)
	return Violation{RowViolation, int(open.Row), value - open.Form.Constant, 0 - open.Form.Constant}, broken
}
