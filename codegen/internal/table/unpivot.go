package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

// readMatrix reads every column as it stands, and then makes a record of each
// value. noHeader is the error should the table turn out to be no matrix.
func (t *Table) readMatrix(collect collector, noHeader *diag.Diagnostic) error {
	m, fields := t.matrix, t.fields
	across := slices.Index(m.columns, acrossTop)
	down := slices.Delete(slices.Clone(fields[:t.options.Keys]), across, across+1)
	m.reading = fmt.Sprintf("the table is read as a matrix, with %s down the side and %s across the top", strings.Join(down, " and "), fields[across])
	t.delimiter, t.columns = m.header.delimiter, slices.Concat(m.side, m.top)
	t.fields = make([]string, len(t.columns))
	err := t.fill(m.header, collect)
	unsure := m.corner == otherCorner
	if err == nil {
		err, unsure = t.doubtMatrix(), m.corner != pairCorner
	}
	if doubt, ok := errors.AsType[*diag.Diagnostic](err); ok && unsure {
		return withNote(noHeader, "nor is it a matrix: "+doubt.Message)
	} else if err != nil {
		return err
	}
	if m.corner == otherCorner || m.corner == keyCorner && !t.options.KeysChecked && t.isShapedLikeList() {
		remedy := "name the wanted columns in the header if it is not one"
		if len(down) == 1 {
			remedy = fmt.Sprintf(`write %s\%s in the corner if that is meant`, down[0], fields[across])
		}
		t.warn(withNote(t.at(m.header.place, m.side[0], "%s", m.reading), remedy))
	}
	if err := cmp.Or(t.checkTotalRow(1, len(m.side)), t.checkTotalColumn()); err != nil {
		return err
	}
	t.fields, t.columns = fields, m.columns
	return t.unpivot()
}

// isShapedLikeList reports whether the top could be the names of a key and a value.
func (t *Table) isShapedLikeList() bool {
	labels := t.Rows[0].Cells[len(t.matrix.side):]
	return len(labels) == 2 && !labels[0].Numeric && !labels[1].Numeric
}

// doubtMatrix finds what a list with other names in its header would show, and a matrix cannot.
func (t *Table) doubtMatrix() error {
	side := len(t.matrix.side)
	seen := map[string]bool{}
	repeats := func(cells []Cell) bool {
		key := label(cells)
		old := seen[key]
		seen[key] = true
		return old
	}
	for field := side; field < len(t.columns); field++ {
		if cells := t.Rows[0].Cells[field : field+1]; repeats(cells) {
			return t.Errorf(0, field, "%s stands twice across the top", label(cells))
		}
	}
	clear(seen)
	text, number := 0, false
	for row := 1; row < len(t.Rows); row++ {
		if cells := t.Rows[row].Cells[:side]; !cells[0].Empty && repeats(cells) {
			return t.Errorf(row, 0, "%s stands twice down the side", label(cells))
		}
		if _, ok := t.numberAt(row, side); ok {
			number = true
		} else if !t.Rows[row].Cells[side].Empty {
			text = cmp.Or(text, row)
		}
	}
	if text > 0 && !number && !t.options.Symbolic {
		return t.Errorf(text, side, "%s is not a number", quote(t.Rows[text].Cells[side].Text))
	}
	return nil
}

// label shows the keys of a record.
func label(cells []Cell) string {
	var texts []string
	for _, cell := range cells {
		texts = append(texts, fmt.Sprintf("%q", cell.Text))
	}
	return strings.Join(texts, ", ")
}

// unpivot leaves out the empty cells, so a matrix can give a sparse set.
func (t *Table) unpivot() error {
	m, labels, body := t.matrix, t.Rows[0].Cells, t.Rows[1:]
	records := 0
	for _, row := range body {
		for _, cell := range row.Cells[len(m.side):] {
			if !cell.Empty {
				records++
			}
		}
	}
	if err := t.checkRecords(records); err != nil {
		return err
	}
	t.Rows = make([]Row, 0, records)
	cells := make([]Cell, 0, records*len(t.fields))
	across := slices.Index(m.columns, acrossTop)
	for _, row := range body {
		for k, column := range m.top {
			if field := len(m.side) + k; !row.Cells[field].Empty {
				first := len(cells)
				cells = append(append(cells, row.Cells[:across]...), labels[field])
				cells = append(append(cells, row.Cells[across:len(m.side)]...), row.Cells[field])
				t.Rows = append(t.Rows, Row{cells[first:len(cells):len(cells)], row.place, column})
			}
		}
	}
	return nil
}

// noteUnlabelled looks for a number that would be lost for want of a key above it.
func (b *builder) noteUnlabelled(r record) {
	m := b.matrix
	for _, cell := range r.cells {
		column := int(cell.column)
		if _, labelled := slices.BinarySearch(m.top, column); labelled || b.unlabelled != nil || column < slices.Min(m.side) || slices.Contains(m.side, column) {
			continue
		}
		if spell(trim(cell.text)).mark != notNumber {
			b.unlabelled = withNote(b.at(r.place, column, "this number has no key above it"), m.reading)
		}
	}
}
