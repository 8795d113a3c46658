// Package mpsread parses MPS files, for package mps and for the core file of SMPS.
package mpsread

import (
	"bytes"
	"math"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/model"
)

// NegatedComment tells people, and [Model], that the objective was negated.
const NegatedComment = "* vprpc: the model maximises; its objective is negated here"

// Model reads a file as a whole model.
func Model(source matrixfile.Source) (m *model.Model, warnings []error, err error) {
	r, fault := parse(source)
	if fault != nil {
		return nil, nil, fault
	}
	if fault := r.finish(); fault != nil {
		return nil, nil, fault
	}
	return r.m, r.Warnings(), nil
}

func parse(source matrixfile.Source) (*reader, *diag.Diagnostic) {
	free := newReader(source, false)
	fault := free.read()
	if fault == nil {
		return free, nil
	}
	// Only blanks in names and omitted names set fixed MPS apart, and both fail as free MPS.
	reached := free.line
	fixed := newReader(source, true)
	fixedFault := fixed.read()
	switch {
	case fixedFault == nil:
		return fixed, nil
	case fixed.line > reached:
		return nil, fixedFault
	}
	return nil, fault
}

// nowhere is the offset of what the file lacks.
const nowhere = -1

// record reads one line of a section.
type record func(fields [][]byte) *diag.Diagnostic

type reader struct {
	matrixfile.Source
	fixed bool
	m     *model.Model
	line  int

	section string
	record  record
	// sets has the name of the vector in use in each of RHS, RANGES and BOUNDS.
	sets    map[string][]byte
	negated bool
	// senseComment is the offset of PuLP's note that the model maximises, unless a section overrules it.
	senseComment int

	cols, rows matrixfile.Named
	// freeRows are the N rows, of which one is the objective.
	freeRows        names.Table
	freeRowAt       []int
	objective       int
	objectiveName   []byte
	objectiveNameAt int
	rowKinds        []byte
	// rightSides and widths reach to the last row that has one, with NaN for those that have none.
	rightSides, widths []float64

	byColumn model.Sparse
	// recentRows has the rows of the last column's entries, in order, and
	// rowsFound counts this column's. The next column's tend to follow them.
	recentRows [16]int
	rowsFound  int
	// lastColumn has for each row the number of the last column with an entry in it.
	lastColumn []int32
	costColumn int
	inMarkers  bool
	// firstInteger is the offset of the first marker.
	firstInteger int
	stated       []sides
	lastBounded  int
	// negativeUppers are the negative upper bounds that came with no lower one.
	negativeUppers matrixfile.Mentions

	logic matrixfile.Logic
	// These give 1 more than a place in logic.
	objectiveNamed, setNamed, curveNamed map[string]int
	// productRow is the row of this quadratic section, and products holds its entries so far.
	productRow int
	products   map[[2]int32]bool
	// mirrored has the entries that need a twin across the diagonal.
	mirrored   []matrixfile.Product
	inFunction bool
}

func newReader(source matrixfile.Source, fixed bool) *reader {
	return &reader{
		Source: source.Anew(), fixed: fixed,
		m: new(model.Model), sets: map[string][]byte{}, objective: -1, senseComment: nowhere, firstInteger: nowhere,
		objectiveNamed: map[string]int{}, setNamed: map[string]int{}, curveNamed: map[string]int{},
	}
}

func (r *reader) read() *diag.Diagnostic {
	var fields [][]byte
	end := 0
	for number, line := range r.AllLines() {
		r.line = number
		if fields = matrixfile.Fields(fields[:0], line); len(fields) == 0 {
			continue
		}
		last := fields[len(fields)-1]
		end = r.Offset(last) + len(last)
		var fault *diag.Diagnostic
		switch {
		case line[0] == '*':
			r.comment(matrixfile.Trim(line))
		case (line[0] > ' ' || len(fields) == 1 && (r.section != "GENCONS" || r.cols.Find(fields[0]) < 0) || r.section == "") && r.isHeader(fields):
			fault = r.header(line, fields)
		case r.record == nil:
			fault = r.Errorf(fields[0], "expected a section of an MPS file, such as NAME or ROWS, not %s", fields[0])
		default:
			fault = r.data(line, fields)
		}
		if fault != nil {
			return fault
		}
	}
	if r.section != "ENDATA" {
		return r.ErrorAt(end, "the file ends without ENDATA: it may have been cut short")
	}
	return nil
}

func (r *reader) comment(line []byte) {
	switch string(line) {
	case NegatedComment:
		r.negated = true
	case "*SENSE:Maximize":
		r.senseComment = r.Offset(line)
	}
}

func (r *reader) data(line []byte, fields [][]byte) *diag.Diagnostic {
	if r.fixed {
		switch r.section {
		case "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS":
			var fault *diag.Diagnostic
			if fields, fault = r.fixedFields(fields[:0], line); fault != nil || len(fields) == 0 {
				return fault
			}
		}
	}
	return r.record(fields)
}

// fixedFields cuts a line at the columns of fixed MPS. It gives the fields
// that a free line would have, with an empty one for an omitted name.
func (r *reader) fixedFields(fields [][]byte, line []byte) ([][]byte, *diag.Diagnostic) {
	end := 0
	// The last span is empty: it ends the line where the sequence number of a punched card begins.
	for k, span := range [...][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {72, 72}} {
		from, to := min(max(span[0], end), len(line)), min(span[1], len(line))
		if stray := matrixfile.Trim(line[end:from]); len(stray) > 0 {
			return nil, r.Errorf(stray, "this text is outside the fields of fixed MPS")
		}
		for (k == 3 || k == 5) && to < len(line) && line[to-1] > ' ' && line[to] > ' ' {
			to++ // a number may run over
		}
		end = max(from, to)
		field := matrixfile.Trim(line[from:end])
		if (k == 2 || k == 4) && len(field) > 0 && field[0] == '$' && r.rows.Find(field) < 0 && r.cols.Find(field) < 0 {
			break
		}
		if typed := r.section == "ROWS" || r.section == "BOUNDS"; k == 0 && typed != (len(field) > 0) {
			return nil, r.Errorf(field, "in fixed MPS, columns 2 and 3 hold a type in ROWS and BOUNDS, and are blank elsewhere")
		}
		if len(field) > 0 || k == 1 {
			fields = append(fields, field)
		}
	}
	if len(fields) == 1 && len(fields[0]) == 0 {
		return nil, nil
	}
	return fields, nil
}

// isHeader tells a section's first line from data, which free MPS may also start in column 1.
func (r *reader) isHeader(fields [][]byte) bool {
	switch word := strings.ToUpper(string(fields[0])); word {
	case "NAME":
		return r.section != "COLUMNS"
	case "OBJSENSE", "OBJSENS", "OBJNAME", "SCENARIOS":
		return len(fields) <= 2
	case "ROWS", "LAZYCONS", "USERCUTS", "DELAYEDROWS", "MODELCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA":
		return len(fields) == 1 || r.fixed
	default:
		return r.logicSection(word) != nil && (len(fields) <= 2 || word == "CSECTION")
	}
}

func (r *reader) header(line []byte, fields [][]byte) *diag.Diagnostic {
	previous, word := r.section, strings.ToUpper(string(fields[0]))
	if record := r.logicSection(word); record != nil && previous == "ENDATA" {
		return r.Errorf(fields[0], "%s must come before ENDATA", word)
	} else if record != nil {
		r.section, r.record = word, record
		return r.startLogic(fields)
	}
	if previous == "ENDATA" {
		return r.afterEnd(fields)
	}
	r.section = word
	switch word {
	case "NAME":
		name := bytes.TrimSuffix(matrixfile.Trim(line)[len(word):], []byte(" FREE"))
		r.m.Name, r.record = string(matrixfile.Trim(name)), nil
	case "OBJSENSE", "OBJSENS":
		r.record = r.sense
	case "OBJNAME":
		r.record = r.nameObjective
	case "ROWS", "LAZYCONS", "USERCUTS", "DELAYEDROWS", "MODELCUTS":
		r.section, r.record = "ROWS", r.row
	case "COLUMNS":
		r.record = r.column
	case "RHS", "RANGES":
		r.record = r.rowValues
	case "BOUNDS":
		r.record = r.bound
	case "SCENARIOS":
		return r.RefuseScenarios(fields[0])
	case "ENDATA":
		r.record = r.afterEnd
		if r.objectiveName != nil && r.objective < 0 && r.logic.Objectives == nil {
			return r.UnknownAt(r.objectiveNameAt, r.objectiveName, "N row", &r.freeRows)
		}
	}
	if strings.HasPrefix(word, "OBJ") && len(fields) > 1 {
		return r.record(fields[1:])
	}
	return nil
}

func (r *reader) afterEnd(fields [][]byte) *diag.Diagnostic {
	r.Warnf(fields[0], "the text after ENDATA is ignored")
	return nil
}

func (r *reader) sense(fields [][]byte) *diag.Diagnostic {
	r.senseComment, r.record = nowhere, nil
	switch strings.ToUpper(string(fields[0])) {
	case "MAX", "MAXIMIZE", "MAXIMISE":
		r.m.Maximize = true
	case "MIN", "MINIMIZE", "MINIMISE":
		r.m.Maximize = false
	default:
		return r.Errorf(fields[0], "expected MAX or MIN, not %s", fields[0])
	}
	return nil
}

func (r *reader) nameObjective(fields [][]byte) *diag.Diagnostic {
	if r.freeRows.Len() > 0 {
		return r.Errorf(fields[0], "OBJNAME must come before ROWS")
	}
	r.objectiveName, r.objectiveNameAt, r.record = bytes.Clone(fields[0]), r.Offset(fields[0]), nil
	return nil
}

func (r *reader) finish() *diag.Diagnostic {
	if fault := r.checkSymmetry(); fault != nil {
		return fault
	}
	m := r.m
	r.finishRows()
	r.finishBounds()
	r.cols.DropIndex()
	r.rows.DropIndex()
	r.byColumn.Start = memory.Append(r.byColumn.Start, len(r.byColumn.Index))
	m.Matrix = r.byColumn.Transpose(m.NumRows())
	memory.Release(r.byColumn.Start)
	memory.Release(r.byColumn.Index)
	memory.Release(r.byColumn.Value)
	r.byColumn = model.Sparse{}
	if r.senseComment != nowhere && !m.Maximize {
		m.Maximize = true
		r.WarnAt(r.senseComment, "the model is maximised, as this comment says; solvers ignore the comment and minimise")
	}
	if r.negated {
		m.Maximize, m.Constant = !m.Maximize, 0-m.Constant
		for j, cost := range m.Cost {
			m.Cost[j] = 0 - cost
		}
		if !r.logic.HasLinearCost() || r.logic.Objectives != nil {
			return r.ErrorAt(0, "this file says that its objective is negated, so that must be one linear row")
		}
	}
	return r.FinishWith(&r.logic, m, &r.cols, &r.rows)
}

// number parses a field; only a bound or a right side may be infinite.
func (r *reader) number(field []byte, mayBeInfinite bool) (float64, *diag.Diagnostic) {
	value, ok := matrixfile.Number(field)
	if !ok {
		return 0, r.Errorf(field, "expected a number, not %s", field)
	}
	if !mayBeInfinite && math.IsInf(value, 0) {
		return 0, r.Errorf(field, "expected a finite number, not %s", field)
	}
	return value, nil
}
