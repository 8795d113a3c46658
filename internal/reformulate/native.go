package reformulate

import (
	"slices"

	"github.com/vprpc/vprpc/model"
)

// Sections is a model for a file format that has its own sections for logic.
type Sections struct {
	// Model lacks the rows and columns that the sets and semi-continuous columns
	// replace, and has no Logic. The indices below are its own.
	Model *model.Model
	// Indicators lists the rows of Model that hold only where a binary has a value. They have no M.
	Indicators []NativeIndicator
	Sets       []NativeSet
	// SemiContinuous lists the columns that may be 0 as well as within their bounds in Model.
	SemiContinuous []int32
}

// NativeIndicator says that Row holds only where the column Binary is Value, 0 or 1.
type NativeIndicator struct {
	Row, Binary int32
	Value       int
}

// NativeSet is a special ordered set, sorted by weight.
type NativeSet struct {
	Name    string
	Type    int
	Columns []int32
	Weights []float64
}

// Native returns m with its indicators, ordered sets and semi-continuous columns
// as they were stated. It needs no M that m lacks.
func Native(m *model.Model) Sections {
	l := m.Logic
	if l == nil {
		return Sections{Model: m}
	}
	var s Sections
	stated, replaced := *m, map[int32]bool{}
	stated.ColLower, stated.ColUpper = slices.Clone(m.ColLower), slices.Clone(m.ColUpper)
	for _, set := range l.Sets {
		replaced[set.Origin] = true
		s.Sets = append(s.Sets, NativeSet{l.Name(m, set.Origin), set.Type, set.Columns, set.Weights})
	}
	for _, semi := range l.Semis {
		// Solvers take no negative semi-continuous column.
		if semi.Lower > 0 {
			replaced[semi.Origin], s.SemiContinuous = true, append(s.SemiContinuous, semi.Column)
			stated.ColLower[semi.Column], stated.ColUpper[semi.Column] = semi.Lower, semi.Upper
		}
	}
	isReplaced := func(i int) bool {
		return i >= l.FirstRow && i-l.FirstRow < len(l.Origin) && replaced[l.Origin[i-l.FirstRow]]
	}
	bodies := map[int32]model.Row{}
	for _, i := range l.Indicators {
		binary, value, single := i.Binary()
		if single && m.Integer[binary] && len(i.Form.Columns) > 0 && !isReplaced(int(i.Row)) {
			bodies[i.Row] = model.Row{Lower: -infinity, Upper: 0 - i.Form.Constant, Columns: i.Form.Columns, Coefs: i.Form.Coefs}
			s.Indicators = append(s.Indicators, NativeIndicator{i.Row, binary, int(value)})
		}
	}
	cols, rows := remaining(m, isReplaced)
	stated.ReplaceRows(bodies)
	for k, i := range s.Indicators {
		s.Indicators[k].Row, s.Indicators[k].Binary = positionIn(rows, i.Row), positionIn(cols, i.Binary)
	}
	s.Model = stated.Submodel(cols, rows)
	s.Model.Constant, s.Model.Objectives = m.Constant, m.Objectives
	return s
}

// remaining lists the rows that are not replaced, and the columns but for the helpers that no such row uses.
// The columns that a set or an objective can name come before the helpers, so they keep their numbers.
func remaining(m *model.Model, isReplaced func(row int) bool) (cols, rows []int32) {
	used := make([]bool, m.NumCols())
	for i := range m.NumRows() {
		if isReplaced(i) {
			continue
		}
		rows = append(rows, int32(i))
		line, _ := m.Matrix.Line(i)
		for _, j := range line {
			used[j] = true
		}
	}
	for _, i := range m.Logic.Indicators {
		for _, j := range i.Off.Columns {
			used[j] = used[j] || !isReplaced(int(i.Row))
		}
	}
	for j := range used {
		if used[j] || j < m.Logic.FirstHelper {
			cols = append(cols, int32(j))
		}
	}
	return cols, rows
}

func positionIn(sorted []int32, member int32) int32 {
	at, _ := slices.BinarySearch(sorted, member)
	return int32(at)
}
