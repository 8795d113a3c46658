package table

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/vprpc/vprpc/internal/files/textio"
)

// record is a line of a text file or a row of a sheet, as it was stored.
type record struct {
	place
	// cells are in order of column; a sheet leaves out the empty ones.
	cells []rawCell
}

type rawCell struct {
	text   string
	column int32
	form   form
}

// form is what the file says of a cell, apart from its text.
type form uint8

const (
	bare form = iota
	quoted
	// storedNumber is a workbook's number, which has no notation to find out.
	storedNumber
	// duration is a workbook's span or time of day, spelled by [durationText].
	duration
	// broken is a workbook's cell without a value; its text says why.
	broken
)

// trim also drops the no-break and zero-width spaces of text pasted from the web.
func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}

func (c rawCell) blank() bool { return c.text == "" || c.form == bare && trim(c.text) == "" }

// filled counts the cells that are not blank.
func (r record) filled() int {
	n := 0
	for _, cell := range r.cells {
		if !cell.blank() {
			n++
		}
	}
	return n
}

func (r record) cell(column int) rawCell {
	for i := min(column, len(r.cells)-1); i >= 0; i-- {
		if int(r.cells[i].column) == column {
			return r.cells[i]
		}
	}
	return rawCell{}
}

// builder collects the wanted cells. What they mean is settled at the end,
// since the last record may be the one that shows the file's notation.
type builder struct {
	*Table
	cells []Cell
	forms []form
	// quotesMatter is false while every cell is quoted, numbers and all.
	quotesMatter bool
	// padded files put spaces beside their delimiters, in the header too.
	padded bool
	// unlabelled is the error for the first number of a matrix with no key above it.
	unlabelled error
}

// checkRecords applies the limit on size to short records, which take far more
// room in memory than in the file.
func (t *Table) checkRecords(records int) error {
	const bytesPerRow, bytesPerCell, memoryPerByte = 32, 32, 4
	if int64(records)*int64(bytesPerRow+bytesPerCell*len(t.fields))/memoryPerByte > max(t.limit, 1<<20) {
		d := textio.TooLarge(t.file, t.limit)
		d.Message = "the table's " + strconv.Itoa(records) + " rows are more than the limit on a file's size allows"
		return d
	}
	return nil
}

// newBuilder makes room for at most the given number of records. The header of
// a matrix is its first, since it holds keys.
func (t *Table) newBuilder(header record, records int) (*builder, error) {
	if err := t.checkRecords(records); err != nil {
		return nil, err
	}
	t.Rows = make([]Row, 0, records+1)
	n := (records + 1) * len(t.fields)
	b := &builder{Table: t, cells: make([]Cell, 0, n), forms: make([]form, 0, n), quotesMatter: t.textStaysText}
	if t.matrix != nil {
		b.add(header)
	}
	return b, nil
}

func (b *builder) add(r record) {
	for _, cell := range r.cells {
		b.quotesMatter = b.quotesMatter || cell.form == bare && !cell.blank()
		if cell.form == bare || cell.form == quoted {
			b.notation.observe(cell.text, int(cell.column))
		}
	}
	if b.matrix != nil {
		// Programs quote a header's cells whatever they hold.
		b.quotesMatter = false
		b.noteUnlabelled(r)
	}
	first := len(b.cells)
	for _, column := range b.columns {
		var cell rawCell
		if column == recordNumber {
			cell = rawCell{text: strconv.Itoa(len(b.Rows) + 1), form: storedNumber}
		} else if cell = r.cell(column); cell.blank() {
			cell = rawCell{}
		}
		b.cells = append(b.cells, Cell{Text: cell.text})
		b.forms = append(b.forms, cell.form)
	}
	b.Rows = append(b.Rows, Row{Cells: b.cells[first:len(b.cells):len(b.cells)], place: r.place})
}

func (b *builder) finish() error {
	if b.unlabelled != nil {
		return b.unlabelled
	}
	for row := range b.Rows {
		for field, column := range b.columns {
			cell, form := &b.Rows[row].Cells[field], b.forms[row*len(b.fields)+field]
			if fault := b.settle(cell, form, column); fault != nil {
				return b.refuse(row, field, fault)
			}
		}
	}
	return nil
}

func (b *builder) settle(cell *Cell, form form, column int) *fault {
	// Spaces beside a value are seen by no one, unless quotes hold them or the model spells them out.
	if form == bare || b.sheet != "" && !b.textStaysText {
		if inner := trim(cell.Text); len(inner) < len(cell.Text) && (b.padded || inner == "" || !b.options.isNamed(cell.Text)) {
			cell.Text = inner
		}
	}
	switch {
	case cell.Text == "":
		cell.Empty = true
		return nil
	case form == broken:
		return &fault{cell.Text, "open the workbook in a spreadsheet program, mend or recalculate the cell, and save it"}
	case form == duration:
		cell.Duration = true
		return nil
	case form == storedNumber:
		cell.Number, cell.Numeric = parseNumber(cell.Text)
		return nil
	case form == quoted && (b.quotesMatter || isCode(cell.Text)):
		cell.Text = restoreFormula(cell.Text)
		return nil
	}
	return b.notation.settle(cell, column)
}
