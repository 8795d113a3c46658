package table

import (
	"strings"

	"github.com/vprpc/vprpc/internal/diag"
)

// delimiters are tried on the header in this order.
const delimiters = ",;\t|"

const (
	maxColumns     = 1 << 16
	maxHeaderBytes = 2 << 20
)

func (t *Table) readDelimited(text string, limit int64) error {
	t.text = text
	headings, fault := t.headings()
	header, err := t.chooseHeader(headings)
	if err != nil {
		if fault != nil && t.columns == nil && (len(headings) == 0 || strings.Contains(fault.Source, t.firstField())) {
			return fault
		}
		return err
	}
	t.notation.delimiter = t.delimiter
	b, err := t.newBuilder(strings.Count(text[header.next:], "\n")+1, limit)
	if err != nil {
		return err
	}
	for _, cell := range header.cells {
		b.quotesMatter = b.quotesMatter || cell.form == bare && !cell.blank()
		b.padded = b.padded || cell.form == bare && trim(cell.text) != cell.text
	}
	s := scanner{text: text, delimiter: t.delimiter, offset: header.next}
	var r record
	for width := 0; s.offset < len(text); {
		if problem := s.scan(&r); problem != "" {
			return t.syntaxError(s.offset, problem)
		}
		if r.filled() == 0 {
			continue
		}
		if width == 0 {
			width = len(r.cells)
		}
		if err := t.checkWidth(r, header.record, width); err != nil {
			return err
		}
		b.add(r)
	}
	return b.finish()
}

func (t *Table) firstField() string {
	if len(t.fields) == 0 {
		return ""
	}
	return t.fields[0]
}

func (t *Table) syntaxError(offset int, problem string) *diag.Diagnostic {
	return diag.At(t.file, []byte(t.text), offset, "%s", problem)
}

// headings splits each of the first lines by each delimiter. A title need not
// be well-formed, so the fault of a line that will not split is only noted.
func (t *Table) headings() (headings []heading, first *diag.Diagnostic) {
	text := t.text[:min(len(t.text), maxHeaderBytes)]
	offset, lines := 0, 0
	for line := range strings.Lines(text) {
		if strings.Trim(line, delimiters+" \n") != "" {
			for _, delimiter := range []byte(delimiters) {
				if delimiter != ',' && strings.IndexByte(line, delimiter) < 0 && strings.Count(line, `"`)%2 == 0 {
					continue
				}
				s := scanner{text: text, delimiter: delimiter, offset: offset}
				h := heading{delimiter: delimiter}
				if problem := s.scan(&h.record); problem == "" && h.filled() > 0 {
					h.next = s.offset
					headings = append(headings, h)
				} else if problem != "" && first == nil && !strings.ContainsAny(line, delimiters[1:]) {
					first = diag.At(t.file, []byte(text), s.offset, "%s", problem)
				}
			}
			if lines++; lines > headerReach {
				break
			}
		}
		offset += len(line)
	}
	return headings, first
}

// checkWidth keeps a delimiter inside a value from shifting the cells after it.
// Empty cells past the header's end pass only if every record has as many.
func (t *Table) checkWidth(r, header record, usual int) error {
	named := len(header.cells)
	for header.cells[named-1].blank() {
		named--
	}
	if len(r.cells) < named {
		return withNote(t.at(r.place, len(r.cells)-1, "this row has %d of the header's %d cells", len(r.cells), named),
			"every row below the header is a record: remove notes and totals, and keep the delimiters of empty cells")
	}
	surplus := record{cells: r.cells[named:]}.filled() > 0
	if !surplus && (len(r.cells) <= len(header.cells) || len(r.cells) == usual) {
		return nil
	}
	for i := 1; t.delimiter == ',' && i < len(r.cells); i++ {
		left, right := r.cells[i-1], r.cells[i]
		if joined := left.text + "," + right.text; left.form == bare && right.form == bare && spell(joined).mark == commaOrGroup {
			return withNote(t.at(r.place, i-1, "this row has more cells than the header's %d; %s is ambiguous: it may be one number or two cells", named, joined),
				"write numbers without a thousands separator, and with a decimal point")
		}
	}
	return withNote(t.at(r.place, named, "this row has more cells than the header's %d", named),
		"put a cell that holds "+quote(string(t.delimiter))+" in double quotes, and name every column")
}

// scanner splits text into records. encoding/csv will not do: it does not tell
// which cells were quoted, and MathProg reads "1" as a symbol but 1 as a number.
type scanner struct {
	text      string
	delimiter byte
	offset    int
}

// scan reads the next record into r, or says what is wrong at the offset.
func (s *scanner) scan(r *record) (problem string) {
	r.place, r.cells = place(s.offset), r.cells[:0]
	for more := true; more; {
		if len(r.cells) == maxColumns {
			return "this row has too many cells"
		}
		cell := rawCell{column: int32(len(r.cells))}
		if problem := s.cell(&cell); problem != "" {
			return problem
		}
		r.cells = append(r.cells, cell)
		more = s.atDelimiter()
		s.offset = min(s.offset+1, len(s.text))
	}
	return ""
}

func (s *scanner) skipCells(n int) {
	var cell rawCell
	for ; n > 0 && s.cell(&cell) == "" && s.atDelimiter(); n-- {
		s.offset++
	}
}

func (s *scanner) atDelimiter() bool {
	return s.offset < len(s.text) && s.text[s.offset] == s.delimiter
}

func (s *scanner) endsCell(at int) bool {
	return at == len(s.text) || s.text[at] == s.delimiter || s.text[at] == '\n'
}

func (s *scanner) afterSpaces(at int) int {
	for at < len(s.text) && s.text[at] == ' ' {
		at++
	}
	return at
}

// cell reads up to the delimiter or line end that follows a cell.
func (s *scanner) cell(cell *rawCell) (problem string) {
	if at := s.afterSpaces(s.offset); at < len(s.text) && s.text[at] == '"' {
		s.offset = at
		return s.quotedCell(cell)
	}
	end := s.offset
	for !s.endsCell(end) {
		end++
	}
	cell.text, s.offset = s.text[s.offset:end], end
	return ""
}

func (s *scanner) quotedCell(cell *rawCell) (problem string) {
	end := s.offset + 1
	for {
		n := strings.IndexByte(s.text[end:], '"')
		if n < 0 {
			return "this quote is never closed"
		}
		if end += n + 1; end == len(s.text) || s.text[end] != '"' {
			break
		}
		end++
	}
	if !s.endsCell(s.afterSpaces(end)) {
		return `text follows this cell's closing quote; inside quotes, write a quote as ""`
	}
	cell.text, cell.form = strings.ReplaceAll(s.text[s.offset+1:end-1], `""`, `"`), quoted
	s.offset = s.afterSpaces(end)
	return ""
}
