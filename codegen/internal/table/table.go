// Package table reads the tables that people keep, as CSV, TSV or .xlsx, and
// writes CSV and .xlsx.
//
// A plain CSV file is read as glpsol reads it, less stray spaces. Other spellings of the same
// table give the same cells, and where a spelling has two readings the error
// names the cell.
package table

import (
	"errors"
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// Options says what to read.
type Options struct {
	// Sheet names a workbook's sheet. If empty, it is the one that has the fields.
	Sheet string
	// Fields names the wanted columns. "RECNO" is the record's number, from 1,
	// unless the file has such a column.
	Fields []string
	// Keys says how many of the fields, from the first, identify a record. With
	// keys, totals are looked for, and one other field may be laid out as a matrix.
	Keys int
	// Symbolic says that the values of a matrix need not be numbers.
	Symbolic bool
	// KeysChecked says that the caller refuses keys that it does not know, so
	// that a table misread as a matrix cannot pass.
	KeysChecked bool
	// Named, unless nil, reports whether the model or its other data has a symbol.
	// Such a one is meant: it keeps its spaces, and is no stray total.
	Named func(symbol string) bool
	// MaxBytes caps the decompressed size; 0 means textio.DefaultMaxBytes.
	MaxBytes int64
	// Encoding names that of a text file with no byte-order mark; "" means UTF-8.
	Encoding string
}

func (o Options) isNamed(symbol string) bool { return o.Named != nil && o.Named(symbol) }

// Table holds the wanted columns of a file's records.
type Table struct {
	Rows []Row
	// Warnings are for what was read by the rules but may not be what was meant.
	Warnings []*diag.Diagnostic

	origin
	options       Options
	limit         int64
	textStaysText bool
	// matrix is nil unless the file is laid out as one.
	matrix *matrix
	fields []string
	// columns gives each field's place in the file, or recordNumber.
	columns  []int
	notation notation
}

// Row is one record.
type Row struct {
	// Cells has one cell for each of Options.Fields, in that order.
	Cells []Cell
	place
	// across is the column of a matrix that the record was made from.
	across int
}

// Cell is a number, a text, or empty. Where only a number will do, use
// [Table.Number]: a text such as "2.5" in quotes can serve as one.
type Cell struct {
	Text           string
	Number         float64
	Numeric, Empty bool
	// Duration marks a workbook's hours, minutes and seconds. As a number they are days.
	Duration bool
}

// Read reads a CSV, TSV or .xlsx file, known by its contents and not its name.
// An error holds a *diag.Diagnostic.
func Read(path string, options Options) (*Table, error) {
	raw, err := textio.ReadRaw(path, options.MaxBytes)
	if err != nil {
		return nil, err
	}
	return Decode(path, raw, options)
}

// Decode is [Read] for a file that is already in memory.
func Decode(name string, raw []byte, options Options) (*Table, error) {
	t := newTable(name, options)
	var err error
	if IsWorkbook(raw) {
		err = t.readWorkbook(raw)
	} else if raw, err = textio.Decode(name, raw, textio.Options{MaxBytes: t.limit, Encoding: options.Encoding}); err == nil {
		err = t.readDelimited(raw)
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

func newTable(name string, options Options) *Table {
	return &Table{origin: origin{file: name}, options: options, limit: textio.Limit(options.MaxBytes), fields: options.Fields}
}

// collector gathers the records below a header.
type collector func(header heading) (*builder, error)

// read finds the header, and reads the records below it.
func (t *Table) read(headings []heading, collect collector) error {
	header, err := t.chooseHeader(headings)
	if noHeader, ok := errors.AsType[*diag.Diagnostic](err); ok && t.columns == nil {
		if t.matrix = t.findMatrix(headings); t.matrix != nil {
			return t.readMatrix(collect, noHeader)
		}
	}
	if err == nil {
		err = t.fill(header, collect)
	}
	if err == nil && t.options.Keys > 0 {
		err = t.checkTotalRow(0, t.options.Keys)
	}
	return err
}

func (t *Table) fill(header heading, collect collector) error {
	b, err := collect(header)
	if err != nil {
		return err
	}
	return b.finish()
}

// Number returns a cell's value for a use that needs a number. Besides numeric
// cells it takes a text that spells a number in only one way, such as "2,5" or
// "1,234.5". For any other cell the error names the cell and the cause.
func (t *Table) Number(row, field int) (float64, *diag.Diagnostic) {
	cell := t.Rows[row].Cells[field]
	switch {
	case cell.Numeric:
		return cell.Number, nil
	case cell.Duration:
		return daysOf(cell.Text), nil
	case cell.Empty:
		return 0, t.Errorf(row, field, "the cell is empty, but a number is needed")
	}
	_, column := t.locate(row, field)
	value, fault := t.notation.convert(cell.Text, column)
	if fault != nil {
		return 0, t.refuse(row, field, fault)
	}
	return value, nil
}

// Errorf returns an error at a cell, given as indices into Rows and Cells.
func (t *Table) Errorf(row, field int, format string, args ...any) *diag.Diagnostic {
	record, column := t.locate(row, field)
	message := fmt.Sprintf(format, args...)
	if t.matrix != nil {
		return withNote(t.at(record, column, "%s", message), t.matrix.reading)
	}
	return t.at(record, column, "column %s: %s", t.fields[field], message)
}

// locate returns where in the file a cell is.
func (t *Table) locate(row, field int) (place, int) {
	r := t.Rows[row]
	switch t.columns[field] {
	case acrossTop:
		return t.matrix.header.place, r.across
	case inBody:
		return r.place, r.across
	}
	return r.place, t.columns[field]
}

// numberAt is [Table.Number] without the cost of an error.
func (t *Table) numberAt(row, field int) (float64, bool) {
	cell := t.Rows[row].Cells[field]
	if cell.Numeric || cell.Empty {
		return cell.Number, cell.Numeric
	}
	if cell.Duration {
		return daysOf(cell.Text), true
	}
	if first, _ := utf8.DecodeRuneInString(cell.Text); unicode.IsLetter(first) {
		return 0, false
	}
	value, fault := t.notation.convert(cell.Text, t.columns[field])
	return value, fault == nil
}

// fault is what is wrong with a cell, and what to do about it.
type fault struct{ cause, remedy string }

func (t *Table) refuse(row, field int, f *fault) *diag.Diagnostic {
	return withNote(t.Errorf(row, field, "%s", f.cause), f.remedy)
}

func withNote(d *diag.Diagnostic, note string) *diag.Diagnostic {
	if note != "" {
		d.Notes = append(d.Notes, note)
	}
	return d
}

func (t *Table) warn(d *diag.Diagnostic) {
	d.Warning = true
	t.Warnings = append(t.Warnings, d)
}

// place is a record's byte offset in a text, or its row number in a sheet.
type place int

// origin is what it takes to name a cell.
type origin struct {
	file string
	// A workbook has a sheet; any other file has a text and a delimiter.
	sheet     string
	text      string
	delimiter byte
}

func (o *origin) at(record place, column int, format string, args ...any) *diag.Diagnostic {
	column = max(column, 0)
	if o.sheet != "" {
		where := fmt.Sprintf("sheet %q, cell %s%d: ", o.sheet, columnLetters(column), record)
		return &diag.Diagnostic{File: o.file, Message: where + fmt.Sprintf(format, args...)}
	}
	s := scanner{text: o.text, delimiter: o.delimiter, offset: int(record)}
	s.skipCells(column)
	return diag.At(o.file, []byte(o.text), s.offset, format, args...)
}

func columnLetters(column int) string {
	letter := string(rune('A' + column%26))
	if column < 26 {
		return letter
	}
	return columnLetters(column/26-1) + letter
}

// quote shows a cell's text in a message.
func quote(text string) string {
	const longest = 60
	if len(text) > longest {
		return strconv.Quote(text[:longest]) + "..."
	}
	return strconv.Quote(text)
}
