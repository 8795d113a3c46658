package solution

import (
	"math"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
)

// glpkRaw reads what glpsol -w writes, which has positions instead of names.
func (r *reader) glpkRaw() error {
	c := r.lines()
	var status []byte
	for c.next() && !c.starts("s ") {
		if c.starts("c Status:") {
			status = c.line[len("c "):]
		}
	}
	if len(c.fields) < 6 {
		return r.Errorf(c.line, "expected the solution's kind, size, status and objective")
	}
	kind, rows, columns := string(c.fields[1]), count(c.fields[2]), count(c.fields[3])
	objective := c.fields[len(c.fields)-1]
	if primal := string(c.fields[4]); primal != "o" && primal != "f" || kind == "bas" && string(c.fields[5]) == "n" {
		if status == nil {
			status = c.line
		}
		return r.noSolution(status)
	}
	hasHelper := r.m.Constant != 0 || r.m.NumCols() == 0
	if columns != r.m.NumCols() && (!hasHelper || columns != r.m.NumCols()+1) {
		return r.Errorf(c.fields[3], "the solution has %s columns, but the model has %d", c.fields[3], r.m.NumCols())
	}
	if err := r.glpkColumns(c, kind, columns); err != nil {
		return err
	}
	// A row for the objective suggests that glpsol read the MathProg text, and then its columns have their own order.
	if stated, err := r.number(objective); err == nil && rows == r.m.NumRows()+1 && !r.costs(stated) {
		return r.Errorf(objective, "the values do not give this objective, so the columns may be in another order than the model's; glpsol -o names them")
	}
	return nil
}

func (r *reader) glpkColumns(c *cursor, kind string, columns int) error {
	valueAt := 2
	if kind == "bas" {
		valueAt = 3
	}
	for j := 0; c.next(); {
		switch {
		case c.starts("i ") || c.starts("c"):
		case c.starts("e") && j == columns:
			return nil
		case !c.starts("j ") || len(c.fields) <= valueAt || count(c.fields[1]) != j+1 || j == columns:
			return r.Errorf(c.line, "expected the value of column %d of %d", j+1, columns)
		default:
			value, err := r.number(c.fields[valueAt])
			if err != nil {
				return err
			}
			if j < r.m.NumCols() {
				r.values[j], r.given[j] = value, true
			}
			j++
		}
	}
	return r.cutShort(`"e o f"`)
}

// costs reports whether the values have this objective, or its opposite in a negated file.
func (r *reader) costs(objective float64) bool {
	actual := r.m.Objective(r.values)
	near := func(v float64) bool { return math.Abs(v-actual) <= 1e-6*max(1, math.Abs(actual)) }
	return near(objective) || r.m.Maximize && near(-objective)
}

// glpkReport reads what glpsol -o prints.
func (r *reader) glpkReport() error {
	c := r.lines()
	if !c.seek("Columns:") || len(c.fields) < 2 {
		return r.cutShort("the number of columns")
	}
	columns := count(c.fields[1])
	if !c.seek("Status:") {
		return r.cutShort("a status")
	}
	if c.has("UNDEFINED", "INFEASIBLE", "EMPTY", "UNBOUNDED") {
		return r.noSolution(c.line)
	}
	if !c.seek("Column name") || !c.next() {
		return r.cutShort("a table of columns")
	}
	for j := range columns {
		if !c.next() {
			return r.cutShort("all its columns")
		}
		if len(c.fields) < 2 || count(c.fields[0]) != j+1 {
			return r.Errorf(c.line, "expected column %d of %d", j+1, columns)
		}
		// A name of up to 12 bytes shares its line with the value; either kind may hold blanks.
		const nameWidth = 12
		name, rest := c.line[r.Offset(c.fields[1])-r.Offset(c.line):], c.fields[2:]
		if len(name) > nameWidth && !wrapsHere(c.rest) {
			for len(rest) > 0 && r.Offset(rest[0]) < r.Offset(name)+nameWidth {
				rest = rest[1:]
			}
			name = matrixfile.Trim(name[:nameWidth])
		} else if c.next() {
			rest = c.fields
		}
		if len(rest) > 0 && (rest[0][0] == '*' || 'A' <= rest[0][0] && rest[0][0] <= 'Z') {
			rest = rest[1:] // the mark of an integer, or the basis status
		}
		if len(rest) == 0 {
			return r.Errorf(name, "expected a value for %s", name)
		}
		if err := r.set(name, rest[0]); err != nil {
			return err
		}
	}
	return nil
}

// wrapsHere reports whether text starts with the second line of an entry.
func wrapsHere(text []byte) bool {
	const indent = "                    "
	return len(text) > len(indent) && string(text[:len(indent)]) == indent
}
