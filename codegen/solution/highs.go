package solution

import "bytes"

// highs reads HiGHS's raw and sparse styles.
func (r *reader) highs() error {
	c := r.lines()
	var status []byte
	for c.next() && !c.starts("# Columns") {
		if c.starts("Model status") && c.next() {
			status = c.line
		}
		if c.starts("None") || c.has("nfeasible", "nbounded") {
			if status == nil {
				status = c.line
			}
			return r.noSolution(status)
		}
	}
	if !c.starts("# Columns") || len(c.fields) < 3 {
		return r.cutShort(`"# Columns" and their number`)
	}
	// The sparse style gives a negative count, and an index after each value.
	columns := count(bytes.TrimPrefix(c.fields[2], []byte("-")))
	if columns < 0 {
		return r.Errorf(c.fields[2], "expected the number of columns, not %s", c.fields[2])
	}
	for range columns {
		if !c.next() {
			return r.cutShort("all its columns")
		}
		if len(c.fields) < 2 || len(c.fields) > 3 || c.starts("#") {
			return r.Errorf(c.line, "expected a variable's name and its value")
		}
		if err := r.set(c.fields[0], c.fields[1]); err != nil {
			return err
		}
	}
	if c.next() && !c.starts("#") {
		return r.Errorf(c.line, "the file has more than the %d columns that it announces", columns)
	}
	return nil
}

// highsPretty reads HiGHS's table, whose status, dual and type may be blank.
func (r *reader) highsPretty() error {
	c := r.lines()
	if !c.seek("Model status:") {
		return r.cutShort("the model's status")
	}
	status := c.line
	if c.has("nfeasible", "nbounded") {
		return r.noSolution(status)
	}
	c = r.lines()
	c.seek("Index Status")
	for c.next() && !c.starts("Rows") {
		var numbers [][]byte // lower, upper, primal, dual
		for _, field := range c.fields[1:max(len(c.fields)-1, 1)] {
			if field[0] < 'A' || string(field) == "inf" {
				numbers = append(numbers, field)
			}
		}
		if len(numbers) == 2 {
			return r.noSolution(status)
		}
		if len(numbers) < 2 {
			return r.Errorf(c.line, "expected a column's index, bounds, value and name")
		}
		if err := r.set(c.fields[len(c.fields)-1], numbers[2]); err != nil {
			return err
		}
	}
	return nil
}
