package conflict

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

const (
	// A set of up to shortSet members is printed whole. A longer one shows
	// perFamily members of each declaration, in at most about longestList lines.
	shortSet    = 20
	perFamily   = 3
	longestList = 40
	longestRow  = 6
)

// String lists the conflict for a terminal, under the model's names and with
// the file and line of each declaration. It has no final line end.
func (s Set) String() string {
	if s.Len() == 0 {
		return "No conflicting rows were found in the time left."
	}
	m := s.model
	lines := []string{s.heading()}
	bound := func(relation string, limits []float64) func(int) string {
		return func(j int) string { return m.ColName(j) + relation + number(limits[j]) }
	}
	lines = s.list(lines, s.Rows, m.ConstraintOf, "rows", func(i int) string {
		if name, _ := m.WrittenRow(i); m.Origin(i) >= 0 {
			return name + ": its logic"
		}
		return m.RowName(i) + ": " + algebra(m, i)
	})
	lines = s.list(lines, s.Lower, m.VariableOf, "lower bounds", bound(" >= ", m.ColLower))
	lines = s.list(lines, s.Upper, m.VariableOf, "upper bounds", bound(" <= ", m.ColUpper))
	if slices.ContainsFunc(s.Rows, func(i int32) bool { return m.Origin(int(i)) >= 0 }) {
		lines = append(lines, "Logic takes part together with the bounds of its variables, and the rows that imply such bounds.")
	} else if !s.Irreducible {
		lines = append(lines, "Some of them may not be needed: the search for a smaller set was cut short.")
	} else if s.Len() > 1 {
		lines = append(lines, "Without any one of them, the others can hold.")
	}
	for k, line := range lines {
		lines[k] = diag.Printable(line)
	}
	return strings.Join(lines, "\n")
}

func (s Set) heading() string {
	var parts []string
	for _, count := range []struct {
		n    int
		noun string
	}{{len(s.Rows), "row"}, {len(s.Lower) + len(s.Upper), "bound"}} {
		if count.n == 1 {
			parts = append(parts, "1 "+count.noun)
		} else if count.n > 1 {
			parts = append(parts, fmt.Sprintf("%d %ss", count.n, count.noun))
		}
	}
	heading := "These " + strings.Join(parts, " and ") + " cannot hold together"
	if s.Len() == 1 {
		heading = "This row cannot hold"
	}
	if s.Integrality {
		heading += " while the integer variables are whole"
		if slices.ContainsFunc(s.columns(), s.implies) {
			heading += " and the binary ones 0 or 1"
		}
	}
	return heading + ":"
}

// list appends the members of one kind, a declaration at a time.
func (s Set) list(lines []string, members []int32, familyOf func(int) *model.Family, noun string, describe func(int) string) []string {
	for start := len(lines); len(members) > 0; {
		if len(lines)-start >= longestList {
			return append(lines, fmt.Sprintf("  ... and %d more %s", len(members), noun))
		}
		family, run := familyOf(int(members[0])), 1
		for run < len(members) && familyOf(int(members[run])) == family {
			run++
		}
		shown := run
		if s.Len() > shortSet && run > perFamily+1 {
			shown = perFamily
		}
		for _, i := range members[:shown] {
			lines = append(lines, "  "+place(family)+describe(int(i)))
		}
		if shown < run {
			more := fmt.Sprintf("  %s... and %d more %s", place(family), run-shown, noun)
			if family != nil && family.Name != "" {
				more += " of " + family.Name
			}
			lines = append(lines, more)
		}
		members = members[run:]
	}
	return lines
}

func place(family *model.Family) string {
	if family == nil || family.Line == 0 {
		return ""
	}
	return fmt.Sprintf("%s:%d: ", family.File, family.Line)
}

// algebra spells out a row, without the middle of a long one.
func algebra(m *model.Model, i int) string {
	cols, coefs := m.Matrix.Line(i)
	text := ""
	for k := 0; k < len(cols); k++ {
		if len(cols) > longestRow && k == longestRow-2 {
			text += fmt.Sprintf(" + ... (%d more)", len(cols)-1-k)
			k = len(cols) - 1
		}
		text += term(coefs[k], m.ColName(int(cols[k])), k == 0)
	}
	if text == "" {
		text = "0"
	}
	switch lower, upper := m.RowLower[i], m.RowUpper[i]; {
	case lower == upper:
		return text + " = " + number(lower)
	case math.IsInf(upper, 1):
		return text + " >= " + number(lower)
	case math.IsInf(lower, -1):
		return text + " <= " + number(upper)
	default:
		return number(lower) + " <= " + text + " <= " + number(upper)
	}
}

func term(coef float64, name string, first bool) string {
	if size := math.Abs(coef); size != 1 {
		name = number(size) + " " + name
	}
	switch {
	case first && coef < 0:
		return "-" + name
	case first:
		return name
	case coef < 0:
		return " - " + name
	}
	return " + " + name
}

func number(v float64) string { return strconv.FormatFloat(v+0, 'g', 12, 64) }
