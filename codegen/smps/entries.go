package smps

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// target is what a value of the stoch file sets: one entry, both bounds of a
// column, or nothing if it is in an N row that the core ignores.
type target struct {
	entries []entry
	place   []byte
}

// values reads a line of a scenario or a block.
func (r *stochReader) values(fields [][]byte) *diag.Diagnostic {
	t, rest, fault := r.target(fields)
	switch {
	case fault != nil:
		return fault
	case len(rest) != 1 && (len(rest) != 3 || r.isBound(fields)):
		return r.Errorf(fields[0], "expected a column or a vector, then one or two pairs of a row's name and a number")
	}
	if fault := r.set(t, rest[0]); fault != nil || len(rest) == 1 {
		return fault
	}
	if t, fault = r.inRow(fields[0], rest[1]); fault != nil {
		return fault
	}
	return r.set(t, rest[2])
}

// target reads the names that start a line, and returns the fields after them.
func (r *stochReader) target(fields [][]byte) (t target, rest [][]byte, fault *diag.Diagnostic) {
	if len(fields) < 3 {
		return t, nil, r.Errorf(fields[0], "expected a column or a vector, a row and a number")
	}
	if !r.isBound(fields) {
		t, fault = r.inRow(fields[0], fields[1])
		return t, fields[2:], fault
	}
	// The vector's name may be left out.
	rest = fields[2:]
	if _, isNumber := matrixfile.Number(fields[2]); isNumber && r.core.Cols.Find(fields[1]) >= 0 && r.core.Cols.Find(fields[2]) < 0 {
		rest = fields[1:]
	}
	j, fault := r.column(rest[0])
	t.place = rest[0]
	switch lower, upper := (entry{kind: lowerBound, col: j}), (entry{kind: upperBound, col: j}); {
	case isWord(fields[0], "LO"):
		t.entries = []entry{lower}
	case isWord(fields[0], "UP"):
		t.entries = []entry{upper}
	case isWord(fields[0], "FX"):
		t.entries = []entry{lower, upper}
	default:
		fault = r.Errorf(fields[0], "a random bound's type is LO, UP or FX, not %s; for no bound, give the value 1e30 or -1e30", fields[0])
	}
	return t, rest[1:], fault
}

func (r *stochReader) isBound(fields [][]byte) bool {
	return len(fields[0]) == 2 && isWord(fields[0], "LO", "UP", "FX", "FR", "MI", "PL", "BV", "LI", "UI") && !r.namesEntry(fields)
}

// inRow finds the entry of a column, of the right sides or of the ranges in a row.
func (r *stochReader) inRow(vector, row []byte) (target, *diag.Diagnostic) {
	kind, j, fault := r.vector(vector)
	if fault != nil {
		return target{}, fault
	}
	e := entry{kind: kind, col: j}
	switch i := r.core.Rows.Find(row); {
	case i >= 0:
		e.row = int32(i)
	case !r.isRow(row):
		return target{}, r.unknownRow(row)
	case string(row) != r.core.Model.ObjectiveName || kind == rangeWidth:
		return target{}, nil
	case kind == rightSide:
		e.kind = objectiveSide
	default:
		e.kind = cost
	}
	if e.kind == coefficient && r.p.rowStage[e.row] < r.p.colStage[j] {
		return target{}, r.Errorf(row, "the row %s is in %s, and cannot use the column %s of %s", row, stageName(r.p.rowStage[e.row]), vector, stageName(r.p.colStage[j]))
	}
	return target{[]entry{e}, row}, nil
}

// vector tells a column from the right sides and the ranges. Files often call
// those two by the name of their section; any other name is a mistake.
func (r *stochReader) vector(name []byte) (entryKind, int32, *diag.Diagnostic) {
	j, sides, ranges := r.core.Cols.Find(name), r.core.RightSideName, r.core.RangeName
	switch text := string(name); {
	case j >= 0 && (text == sides || text == ranges) || text == sides && text == ranges:
		return 0, 0, r.Errorf(name, "the core file gives the name %s to two of a column, the right sides and the ranges: rename one", name)
	case j >= 0:
		return coefficient, int32(j), nil
	case text == ranges:
		return rangeWidth, 0, nil
	case isWord(name, sides, "RHS") || sides == "" && (strings.HasPrefix(strings.ToUpper(text), "RHS") || isWord(name, "RIGHT")):
		return rightSide, 0, nil
	case isWord(name, ranges, "RANGES", "RANGE", "RNG"):
		return rangeWidth, 0, nil
	}
	_, fault := r.column(name)
	fault.Notes = append(fault.Notes, "the right sides are named "+cmp.Or(sides, "RHS"))
	return 0, 0, fault
}

// set gives the target a value in the current outcome.
func (r *stochReader) set(t target, number []byte) *diag.Diagnostic {
	given, ok := matrixfile.Number(number)
	if !ok {
		return r.Errorf(number, "expected a number, not %s", number)
	}
	for _, e := range t.entries {
		at := r.intern(e, t.place)
		note, value := &r.notes[at], r.combine(r.p.base[at], given)
		switch {
		case note.factor != r.factor:
			fault := r.Errorf(t.place, "%s is random already, so it cannot be part of %s too", r.describe(e), r.sources[r.factor].label)
			fault.Notes = []string{fmt.Sprintf("it first appears on line %d", r.Errorf(note.place, "").Line)}
			return fault
		case note.serial == r.serial:
			return r.Errorf(t.place, "%s already has a value in this outcome", r.describe(e))
		case math.IsNaN(value) && e.kind == rangeWidth:
			return r.Errorf(number, "the row has no range in the core file, to add to or multiply")
		case !r.allows(e, value):
			return r.Errorf(number, "%s cannot be %v", r.describe(e), value)
		}
		note.serial = r.serial
		o := r.current()
		o.changes = append(o.changes, change{at, value})
	}
	return nil
}

// allows lets a number be infinite only where that lifts a bound.
func (r *stochReader) allows(e entry, value float64) bool {
	switch {
	case math.Abs(value) < portable.Infinity:
		return true
	case e.kind == lowerBound || e.kind == rightSide && r.core.Forms[e.row].Kind == 'G':
		return value < 0
	case e.kind == upperBound || e.kind == rightSide && r.core.Forms[e.row].Kind == 'L':
		return value > 0
	}
	return e.kind == rangeWidth
}

func (r *stochReader) intern(e entry, place []byte) int32 {
	at, seen := r.index[e]
	if !seen {
		at = int32(len(r.notes))
		r.index[e], r.notes = at, append(r.notes, entryNote{place: place, factor: r.factor})
		r.p.entries, r.p.base = append(r.p.entries, e), append(r.p.base, r.p.coreValue(e))
	}
	return at
}

func (p *Program) coreValue(e entry) float64 {
	m := p.core.Model
	switch e.kind {
	case rightSide:
		return p.core.Forms[e.row].RightSide
	case rangeWidth:
		return p.core.Forms[e.row].Range
	case cost:
		return m.Cost[e.col]
	case lowerBound:
		return m.ColLower[e.col]
	case upperBound:
		return m.ColUpper[e.col]
	case objectiveSide:
		return -m.Constant
	}
	cols, coefs := m.Matrix.Line(int(e.row))
	if k, found := slices.BinarySearch(cols, e.col); found {
		return coefs[k]
	}
	return 0
}

func (r *stochReader) describe(e entry) string {
	row := func() string { return r.core.Rows.Name(int(e.row)) }
	col := func() string { return r.core.Cols.Name(int(e.col)) }
	switch e.kind {
	case rightSide:
		return "the right side of " + row()
	case rangeWidth:
		return "the range of " + row()
	case cost:
		return "the cost of " + col()
	case lowerBound:
		return "the lower bound of " + col()
	case upperBound:
		return "the upper bound of " + col()
	case objectiveSide:
		return "the objective's right side"
	}
	return "the coefficient of " + col() + " in " + row()
}
