package mpsread

import (
	"bytes"
	"math"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/memory"
)

// What findRow returns for an N row.
const (
	objectiveRow = matrixfile.InObjective
	ignoredRow   = -2
)

func (r *reader) row(fields [][]byte) *diag.Diagnostic {
	ranked := len(fields) > 2 && fields[2][0] != '$'
	if len(fields) < 2 || len(fields[1]) == 0 || ranked && (len(fields) != 6 || fields[0][0]&^0x20 != 'N') {
		return r.Errorf(fields[0], "expected a row's type and its name")
	}
	kind, name := fields[0][0]&^0x20, fields[1]
	if len(fields[0]) != 1 || kind != 'N' && kind != 'E' && kind != 'L' && kind != 'G' {
		return r.Errorf(fields[0], "expected a row's type, N, E, L or G, not %s", fields[0])
	}
	added := r.freeRows.Find(name) < 0
	if added && kind == 'N' {
		added = r.rows.Find(name) < 0
	} else if added {
		_, added = r.rows.Declare(name, r.line)
	}
	if !added {
		return r.Errorf(name, "there is already a row named %s", name)
	}
	if kind == 'N' {
		return r.freeRow(fields, ranked)
	}
	r.rowKinds, r.lastColumn = memory.Append(r.rowKinds, kind), memory.Append(r.lastColumn, 0)
	return nil
}

func (r *reader) freeRow(fields [][]byte, ranked bool) *diag.Diagnostic {
	name := fields[1]
	at := r.freeRows.Add(name)
	r.freeRowAt = append(r.freeRowAt, r.rows.Len())
	switch {
	case ranked && r.objective >= 0:
		return r.Errorf(name, "the objective %s has a priority, so %s needs one too", name, r.m.ObjectiveName)
	case ranked:
		return r.rankedObjective(fields)
	case r.objective < 0 && r.logic.Objectives == nil && (r.objectiveName == nil || bytes.Equal(name, r.objectiveName)):
		r.objective, r.m.ObjectiveName = at, string(name)
	default:
		r.Warnf(name, "the N row %s is not the objective, and is ignored", name)
	}
	return nil
}

func (r *reader) findRow(name []byte) (int, *diag.Diagnostic) {
	if r.objective >= 0 && string(name) == r.m.ObjectiveName {
		return objectiveRow, nil
	}
	recent := &r.recentRows[min(r.rowsFound, len(r.recentRows)-1)]
	i := r.rows.Near(name, *recent)
	if i < 0 {
		i = r.rows.Find(name)
	}
	if i >= 0 {
		*recent, r.rowsFound = i, r.rowsFound+1
		return i, nil
	}
	if r.freeRows.Find(name) >= 0 {
		return ignoredRow, nil
	}
	return 0, r.Unknown(name, name, "row", &r.rows.Table)
}

// withoutComment drops what follows a $ that stands where a row's name would.
func (r *reader) withoutComment(fields [][]byte) [][]byte {
	for k := 1; k < len(fields); k++ {
		if len(fields[k]) > 0 && fields[k][0] == '$' && r.rows.Find(fields[k]) < 0 && r.freeRows.Find(fields[k]) < 0 && r.cols.Find(fields[k]) < 0 {
			return fields[:k]
		}
	}
	return fields
}

func (r *reader) column(fields [][]byte) *diag.Diagnostic {
	if len(fields) >= 3 && string(fields[len(fields)-2]) == "'MARKER'" {
		return r.marker(fields[len(fields)-1])
	}
	if fields = r.withoutComment(fields); len(fields) != 3 && len(fields) != 5 {
		return r.Errorf(fields[0], "expected a column's name, then one or two pairs of a row's name and a number")
	}
	if fault := r.startColumn(fields[0]); fault != nil {
		return fault
	}
	for pair := fields[1:]; len(pair) > 0; pair = pair[2:] {
		if fault := r.coefficient(pair[0], pair[1]); fault != nil {
			return fault
		}
	}
	return nil
}

func (r *reader) marker(kind []byte) *diag.Diagnostic {
	switch string(kind) {
	case "'INTORG'":
		r.inMarkers = true
		if r.firstInteger == nowhere {
			r.firstInteger = r.Offset(kind)
		}
	case "'INTEND'":
		r.inMarkers = false
	case "'SOSORG'", "'SETORG'":
		return r.Errorf(kind, "special ordered sets belong in a section SOS, with their weights, and not between markers")
	default:
		return r.Errorf(kind, "expected 'INTORG' or 'INTEND', not %s", kind)
	}
	return nil
}

// startColumn begins a new column, unless name goes on with the last.
func (r *reader) startColumn(name []byte) *diag.Diagnostic {
	if last := r.cols.Len() - 1; last >= 0 && (len(name) == 0 || bytes.Equal(name, r.cols.Bytes(last))) {
		return nil
	}
	if len(name) == 0 {
		return r.Errorf(name, "expected a column's name")
	}
	if j, added := r.cols.Declare(name, r.line); !added {
		return r.Errorf(name, "the column %s began on line %d, and its lines must stay together", name, r.cols.Lines[j])
	}
	matrixfile.AddColumn(r.m, r.inMarkers)
	r.stated, r.rowsFound = memory.Append(r.stated, 0), 0
	r.byColumn.Start = memory.Append(r.byColumn.Start, len(r.byColumn.Index))
	return nil
}

func (r *reader) coefficient(row, number []byte) *diag.Diagnostic {
	i, fault := r.findRow(row)
	if fault != nil {
		return fault
	}
	value, fault := r.number(number, false)
	column := r.cols.Len()
	switch {
	case fault != nil:
		return fault
	case i == ignoredRow:
		if o := r.ranked(row); o != nil {
			o.Columns, o.Coefs = append(o.Columns, int32(column-1)), append(o.Coefs, value)
		}
	case i == objectiveRow && r.costColumn != column:
		r.m.Cost[column-1], r.costColumn = value, column
	case i == objectiveRow || int(r.lastColumn[i]) == column:
		return r.Errorf(row, "the column %s already has a coefficient in the row %s", r.cols.Bytes(column-1), row)
	case value != 0:
		r.lastColumn[i] = int32(column)
		r.byColumn.Index, r.byColumn.Value = memory.Append(r.byColumn.Index, int32(i)), memory.Append(r.byColumn.Value, value)
	}
	return nil
}

// inFirstSet reports whether a line belongs to the first vector of its section.
func (r *reader) inFirstSet(set []byte) bool {
	first, seen := r.sets[r.section]
	if !seen {
		r.sets[r.section] = bytes.Clone(set)
	} else if len(set) > 0 && len(first) > 0 && !bytes.Equal(set, first) {
		r.Warnf(set, "only the first vector of %s is used, and %s is ignored", r.section, set)
		return false
	}
	return true
}

// rowValues reads a line of RHS or RANGES.
func (r *reader) rowValues(fields [][]byte) *diag.Diagnostic {
	if fields = r.withoutComment(fields); len(fields) < 2 || len(fields) > 5 || r.fixed && len(fields)%2 == 0 {
		return r.Errorf(fields[0], "expected a vector's name, then one or two pairs of a row's name and a number")
	}
	if len(fields)%2 == 1 {
		if !r.inFirstSet(fields[0]) {
			return nil
		}
		fields = fields[1:]
	}
	for ; len(fields) > 0; fields = fields[2:] {
		if fault := r.rowValue(fields[0], fields[1]); fault != nil {
			return fault
		}
	}
	return nil
}

func (r *reader) rowValue(row, number []byte) *diag.Diagnostic {
	i, fault := r.findRow(row)
	if fault != nil {
		return fault
	}
	value, fault := r.number(number, i >= 0)
	if fault != nil {
		return fault
	}
	values := &r.widths
	if r.section == "RHS" {
		values = &r.rightSides
	}
	if i < 0 {
		if o := r.ranked(row); o != nil && r.section == "RHS" {
			o.Constant = 0 - value
		} else if i == objectiveRow && r.section == "RHS" && value != 0 {
			r.m.Constant = -value
			r.Warnf(number, "the objective's constant is taken as %v, as most solvers do; GLPK and lp_solve take it as %v", -value, value)
		}
		return nil
	}
	for len(*values) <= i {
		*values = memory.Append(*values, math.NaN())
	}
	if earlier := (*values)[i]; !math.IsNaN(earlier) && earlier != value {
		return r.Errorf(row, "the row %s already has a value in %s", row, r.section)
	}
	(*values)[i] = value
	if lower, upper := r.rowForm(i).Bounds(); !(lower < math.Inf(1) && upper > math.Inf(-1)) {
		return r.Errorf(number, "the row %s cannot have an infinite right side", row)
	}
	return nil
}

func (r *reader) rowForm(i int) Row {
	row := Row{Kind: r.rowKinds[i], Range: math.NaN()}
	if i < len(r.rightSides) && !math.IsNaN(r.rightSides[i]) {
		row.RightSide = r.rightSides[i]
	}
	if i < len(r.widths) {
		row.Range = r.widths[i]
	}
	return row
}

func (r *reader) finishRows() {
	m, count := r.m, len(r.rowKinds)
	m.RowLower, m.RowUpper = make([]float64, count), make([]float64, count)
	for i := range count {
		m.RowLower[i], m.RowUpper[i] = r.rowForm(i).Bounds()
	}
}
