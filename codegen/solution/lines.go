package solution

import (
	"bytes"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
)

// cursor steps through the lines of a file that are not blank.
type cursor struct {
	rest []byte
	// line is the current one without blanks around it, and fields its words.
	line   []byte
	fields [][]byte
}

func (r *reader) lines() *cursor { return &cursor{rest: r.Text} }

func (c *cursor) next() bool {
	for len(c.rest) > 0 {
		end := bytes.IndexByte(c.rest, '\n') + 1
		if end == 0 {
			end = len(c.rest)
		}
		c.line, c.rest = matrixfile.Trim(c.rest[:end]), c.rest[end:]
		if c.fields = matrixfile.Fields(c.fields[:0], c.line); len(c.fields) > 0 {
			return true
		}
	}
	return false
}

// seek moves to the next line that holds text.
func (c *cursor) seek(text string) bool {
	for c.next() {
		if c.has(text) {
			return true
		}
	}
	return false
}

func (c *cursor) starts(prefix string) bool { return bytes.HasPrefix(c.line, []byte(prefix)) }

func (c *cursor) has(texts ...string) bool {
	for _, text := range texts {
		if bytes.Contains(c.line, []byte(text)) {
			return true
		}
	}
	return false
}

// count parses a field that holds a small whole number, and gives -1 for any other.
func count(field []byte) int {
	value, ok := matrixfile.Number(field)
	if !ok || value < 0 || value > 1<<31 || value != float64(int(value)) {
		return -1
	}
	return int(value)
}

// pairs reads lines of a name and a value, as Gurobi, SCIP and MIPLIB have them.
func (r *reader) pairs() error {
	empty := true
	r.onlyIntegers = r.isMIPStart()
	for c := r.lines(); c.next(); {
		switch {
		case c.starts("no solution available") || c.starts("=infeas=") || c.starts("solution status:") && c.has("infeasible", "unbounded"):
			return r.noSolution(c.line)
		case c.starts("objective value:") || c.starts("=obj=") || c.starts("# Objective value"):
			empty = false
		case c.starts("#") || c.starts("solution status:"):
		case len(c.fields) == 2 || len(c.fields) > 2 && bytes.HasPrefix(c.fields[2], []byte("(obj:")):
			if err := r.set(c.fields[0], c.fields[1]); err != nil {
				return err
			}
			empty = false
		default:
			return r.Errorf(c.line, "expected a variable's name and its value")
		}
	}
	if empty {
		return r.cutShort("any value")
	}
	return nil
}

// cbc reads what CBC's command "solution" writes.
func (r *reader) cbc() error {
	c := r.lines()
	c.next()
	objective, _ := matrixfile.Number(c.fields[len(c.fields)-1])
	if !c.starts("Optimal") && !c.starts("Stopped") || c.has("no integer solution") || objective >= 1e50 || objective <= -1e50 {
		return r.noSolution(c.line)
	}
	var entries [][2][]byte
	for previous := -1; c.next(); {
		fields := c.fields
		if c.starts("**") { // marks a value outside its bounds
			fields = matrixfile.Fields(nil, c.line[2:])
		}
		if len(fields) != 4 || count(fields[0]) < 0 {
			return r.Errorf(c.line, "expected an index, a name, a value and a reduced cost")
		}
		if count(fields[0]) == 0 && previous >= 0 && previous+1 == len(entries) && r.areRows(entries) {
			entries = nil // "printingOptions all" lists the rows first
		}
		entries, previous = append(entries, [2][]byte{fields[1], fields[2]}), count(fields[0])
	}
	for _, entry := range entries {
		if err := r.set(entry[0], entry[1]); err != nil {
			return err
		}
	}
	return nil
}

// areRows tells a listing of rows from columns that a damaged file repeats.
func (r *reader) areRows(entries [][2][]byte) bool {
	_, found := matrixfile.AllRows(r.m).Find(entries[0][0])
	return found || r.known[0]().Find(entries[0][0]) < 0
}

// lpSolve reads what lp_solve prints. With -i that is several solutions, the best last.
func (r *reader) lpSolve() error {
	const heading = "Actual values of the variables"
	c := r.lines()
	at := bytes.LastIndex(r.Text, []byte(heading))
	if at < 0 {
		if c.seek("This problem is") {
			return r.noSolution(c.line)
		}
		return r.cutShort(`"` + heading + `"`)
	}
	c.rest = r.Text[at:]
	c.next()
	for !bytes.HasPrefix(c.rest, []byte("\n")) && c.next() {
		if len(c.fields) != 2 {
			return r.Errorf(c.line, "expected a variable's name and its value")
		}
		if err := r.set(c.fields[0], c.fields[1]); err != nil {
			return err
		}
	}
	return nil
}
