package mpsread

import (
	"math"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// sides is a set of a column's bounds.
type sides uint8

const (
	lowerSide sides = 1 << iota
	upperSide
)

// boundType is what a line of BOUNDS does. A NaN stands for the line's number.
type boundType struct {
	sides        sides
	lower, upper float64
	integer      bool
	// semi lets the column be 0 as well.
	semi bool
}

func (b boundType) takesNumber() bool { return math.IsNaN(b.lower) || math.IsNaN(b.upper) }

func parseBoundType(word []byte) (b boundType, known bool) {
	if len(word) != 2 {
		return b, false
	}
	given, infinity := math.NaN(), math.Inf(1)
	switch kind := string([]byte{word[0] &^ 0x20, word[1] &^ 0x20}); kind {
	case "LO", "LI":
		return boundType{lowerSide, given, 0, kind == "LI", false}, true
	case "UP", "UI":
		return boundType{upperSide, 0, given, kind == "UI", false}, true
	case "SC", "SI":
		return boundType{upperSide, 0, given, kind == "SI", true}, true
	case "FX":
		return boundType{lowerSide | upperSide, given, given, false, false}, true
	case "FR":
		return boundType{lowerSide | upperSide, -infinity, infinity, false, false}, true
	case "MI":
		return boundType{lowerSide, -infinity, 0, false, false}, true
	case "PL":
		return boundType{upperSide, 0, infinity, false, false}, true
	case "BV":
		return boundType{lowerSide | upperSide, 0, 1, true, false}, true
	}
	return b, false
}

func (r *reader) bound(fields [][]byte) *diag.Diagnostic {
	b, known := parseBoundType(fields[0])
	if !known {
		return r.Errorf(fields[0], "expected a bound's type, LO, UP, FX, FR, MI, PL, BV, LI, UI, SC or SI, not %s", fields[0])
	}
	rest := fields[1:]
	if len(rest) > 2 {
		rest = rest[:1+len(r.withoutComment(rest[1:]))]
	}
	// lp_solve writes SC with no number where there is no upper bound.
	if b.semi && len(rest) == 2 && r.findColumn(rest[1]) >= 0 && r.findColumn(rest[0]) < 0 {
		b.upper = math.Inf(1)
	}
	// The vector's name may be left out, and a type that needs no number may have one.
	if len(rest) == 3 || len(rest) == 2 && !b.takesNumber() && (r.findColumn(rest[1]) >= 0 || r.findColumn(rest[0]) < 0) {
		if !r.inFirstSet(rest[0]) {
			return nil
		}
		rest = rest[1:]
	}
	if len(rest) == 0 || len(rest) > 2 || b.takesNumber() && len(rest) != 2 {
		return r.Errorf(fields[0], "expected a bound's type, a vector's name, a column's name and a number")
	}
	j := r.findColumn(rest[0])
	if j < 0 {
		return r.Unknown(rest[0], rest[0], "column", &r.cols.Table)
	}
	if len(rest) == 2 {
		value, fault := r.number(rest[1], true)
		if fault != nil {
			return fault
		}
		if math.IsNaN(b.lower) {
			b.lower = value
		}
		if math.IsNaN(b.upper) {
			b.upper = value
		}
		if math.IsInf(b.lower, 1) || math.IsInf(b.upper, -1) {
			return r.Errorf(rest[1], "the column %s cannot have the bound %s", rest[0], rest[1])
		}
	}
	r.setBound(j, b, rest[0])
	return nil
}

// findColumn looks first where the last bound was, since bounds tend to come in order.
func (r *reader) findColumn(name []byte) int {
	if j := r.cols.Near(name, r.lastBounded); j >= 0 {
		return j
	}
	return r.cols.Find(name)
}

func (r *reader) setBound(j int, b boundType, place []byte) {
	m := r.m
	if again := r.stated[j] & b.sides; again&lowerSide != 0 && m.ColLower[j] != b.lower || again&upperSide != 0 && m.ColUpper[j] != b.upper {
		r.Warnf(place, "the column %s has this bound already; the later one holds, though solvers differ on that", place)
	}
	if b.sides&lowerSide != 0 {
		m.ColLower[j] = b.lower
	}
	if b.sides&upperSide != 0 {
		m.ColUpper[j] = b.upper
	}
	m.Integer[j] = m.Integer[j] || b.integer
	r.stated[j] |= b.sides
	r.lastBounded = j
	if b.semi {
		r.logic.Semis = append(r.logic.Semis, matrixfile.Semi{Label: r.here(place), Column: int32(j)})
	}
	if r.stated[j] == upperSide && b.upper < 0 {
		r.negativeUppers.Add(j, r.Offset(place))
	}
}

// finishBounds settles what the file left unsaid.
func (r *reader) finishBounds() {
	m := r.m
	for j, offset := range r.negativeUppers.All() {
		if r.stated[j] == upperSide && m.ColUpper[j] < 0 {
			r.WarnAt(offset, "the column %s has a negative upper bound and keeps the lower bound 0, so the model is infeasible; "+
				"add an MI line to free it, as CBC, CPLEX and Gurobi do unasked", r.cols.Bytes(j))
		}
	}
	if r.firstInteger == nowhere {
		return
	}
	for j, stated := range r.stated {
		switch {
		case !m.Integer[j]:
		case stated == 0:
			m.ColUpper[j] = 1
			r.WarnAt(r.firstInteger, "the integer column %s has no bounds, and is taken as binary, as all solvers but lp_solve do", r.cols.Bytes(j))
		case stated == lowerSide:
			r.WarnAt(r.firstInteger, "the integer column %s has only a lower bound, and is taken to have no upper one; GLPK gives it 1", r.cols.Bytes(j))
		}
	}
}
