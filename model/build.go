package model

import (
	"fmt"
	"math"
	"slices"
)

// AddColumn appends a column and returns its index.
func (m *Model) AddColumn(cost, lower, upper float64, integer bool) int32 {
	m.Cost = append(m.Cost, cost)
	m.ColLower = append(m.ColLower, lower)
	m.ColUpper = append(m.ColUpper, upper)
	m.Integer = append(m.Integer, integer)
	if m.Block != nil {
		m.Block = append(m.Block, NoBlock)
	}
	if m.Master != nil {
		m.Master = append(m.Master, false)
	}
	if m.StageOf != nil {
		m.StageOf = append(m.StageOf, 0)
	}
	return int32(len(m.Cost) - 1)
}

// AddRow appends a row over distinct columns, leaving out zero coefficients,
// and returns its index.
func (m *Model) AddRow(lower, upper float64, cols []int32, coefs []float64) int32 {
	m.RowLower = append(m.RowLower, lower)
	m.RowUpper = append(m.RowUpper, upper)
	a := &m.Matrix
	a.Append(nil, nil)
	for k, j := range cols {
		if coefs[k] != 0 {
			a.Index, a.Value = append(a.Index, j), append(a.Value, coefs[k])
		}
	}
	a.Start[len(a.Start)-1] = len(a.Index)
	if m.Dualized != nil {
		m.Dualized = append(m.Dualized, false)
	}
	return int32(len(m.RowLower) - 1)
}

// Row is Lower ≤ Coefs·x[Columns] ≤ Upper, over distinct columns and with no zero.
type Row struct {
	Lower, Upper float64
	Columns      []int32
	Coefs        []float64
}

// ReplaceRows gives m new arrays, in which the rows that are listed by index are replaced.
func (m *Model) ReplaceRows(rows map[int32]Row) {
	if len(rows) == 0 {
		return
	}
	old := m.Matrix
	m.Matrix = Sparse{make([]int, 0, len(old.Start)), make([]int32, 0, len(old.Index)), make([]float64, 0, len(old.Index))}
	m.RowLower, m.RowUpper = slices.Clone(m.RowLower), slices.Clone(m.RowUpper)
	for i := range m.NumRows() {
		if row, replaced := rows[int32(i)]; replaced {
			m.RowLower[i], m.RowUpper[i] = row.Lower, row.Upper
			m.Matrix.Append(row.Columns, row.Coefs)
		} else {
			m.Matrix.Append(old.Line(i))
		}
	}
}

// Validate reports the first way in which a model built by hand breaks the
// rules of [Model]. Compiled models and those read from files obey them.
func (m *Model) Validate() error {
	if err := m.validateLengths(); err != nil {
		return err
	}
	for j, cost := range m.Cost {
		if !isFinite(cost) || !areBounds(m.ColLower[j], m.ColUpper[j]) {
			return fmt.Errorf("column %s has cost %v and bounds [%v, %v]", m.ColName(j), cost, m.ColLower[j], m.ColUpper[j])
		}
		if m.Block != nil && (m.Block[j] < NoBlock || int(m.Block[j]) >= len(m.BlockNames)) {
			return fmt.Errorf("column %s is in block %d, but there are %d block names", m.ColName(j), m.Block[j], len(m.BlockNames))
		}
		if m.StageOf != nil && (m.StageOf[j] < 0 || m.StageOf[j] > LastStage) {
			return fmt.Errorf("column %s is in stage %d, outside 0 to %d", m.ColName(j), m.StageOf[j], LastStage)
		}
	}
	lastRow := make([]int32, m.NumCols())
	for i := range m.NumRows() {
		if !areBounds(m.RowLower[i], m.RowUpper[i]) {
			return fmt.Errorf("row %s has bounds [%v, %v]", m.RowName(i), m.RowLower[i], m.RowUpper[i])
		}
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			switch {
			case j < 0 || int(j) >= m.NumCols():
				return fmt.Errorf("row %s uses column %d, but there are %d columns", m.RowName(i), j, m.NumCols())
			case lastRow[j] == int32(i+1):
				return fmt.Errorf("row %s uses %s twice", m.RowName(i), m.ColName(int(j)))
			case coefs[k] == 0 || !isFinite(coefs[k]):
				return fmt.Errorf("row %s has the coefficient %v for %s", m.RowName(i), coefs[k], m.ColName(int(j)))
			}
			lastRow[j] = int32(i + 1)
		}
	}
	return m.validateObjectives()
}

func (m *Model) validateLengths() error {
	cols, rows := m.NumCols(), m.NumRows()
	for _, field := range []struct {
		name      string
		has, want int
		absent    bool
	}{
		{"ColLower", len(m.ColLower), cols, false},
		{"ColUpper", len(m.ColUpper), cols, false},
		{"Integer", len(m.Integer), cols, false},
		{"Block", len(m.Block), cols, m.Block == nil},
		{"Master", len(m.Master), cols, m.Master == nil},
		{"StageOf", len(m.StageOf), cols, m.StageOf == nil},
		{"RowUpper", len(m.RowUpper), rows, false},
		{"Dualized", len(m.Dualized), rows, m.Dualized == nil},
		{"Matrix", m.Matrix.Lines(), rows, false},
		{"Matrix.Value", len(m.Matrix.Value), len(m.Matrix.Index), false},
	} {
		if !field.absent && field.has != field.want {
			return fmt.Errorf("the model's %s has length %d, not %d", field.name, field.has, field.want)
		}
	}
	previous := 0
	for i, start := range m.Matrix.Start {
		if start < previous || start > len(m.Matrix.Index) {
			return fmt.Errorf("the model's Matrix.Start[%d] is %d, outside %d to %d", i, start, previous, len(m.Matrix.Index))
		}
		previous = start
	}
	return nil
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// areBounds allows crossed bounds: they make a model infeasible, not malformed.
func areBounds(lower, upper float64) bool { return lower < math.Inf(1) && upper > math.Inf(-1) }
