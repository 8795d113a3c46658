package table

import (
	"bytes"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

// delimiters are tried on the header in this order.
const delimiters = ",;\t|"

const (
	maxColumns     = 1 << 16
	maxHeaderBytes = 2 << 20
)

func (t *Table) readDelimited(text []byte) error {
	lines := bytes.Count(text, []byte("\n")) + 1
	if err := t.checkRecords(lines); err != nil {
		return err
	}
	t.text = string(text)
	headings, fault := t.headings()
	err := t.read(headings, func(header heading) (*builder, error) {
		t.notation.delimiter = t.delimiter
		b, err := t.newBuilder(header.record, lines)
		if err != nil {
			return nil, err
		}
		for _, cell := range header.cells {
			b.quotesMatter = b.quotesMatter || cell.form == bare && !cell.blank()
			b.padded = b.padded || cell.form == bare && trim(cell.text) != cell.text
		}
		return b, b.addRecordsBelow(header)
	})
	if err != nil && fault != nil && t.columns == nil && (len(headings) == 0 || strings.Contains(fault.Source, t.firstField())) {
		return fault
	}
	return err
}

func (b *builder) addRecordsBelow(header heading) error {
	s := scanner{text: b.text, delimiter: b.delimiter, offset: header.next}
	var r, first record
	for s.offset < len(s.text) {
		if problem := s.scan(&r); problem != "" {
			return b.syntaxError(s.offset, problem)
		}
		if r.filled() == 0 {
			continue
		}
		if first.cells == nil {
			first = record{r.place, slices.Clone(r.cells)}
		}
		if err := b.checkWidth(r, first, header.record); err != nil {
			return err
		}
		b.add(r)
	}
	return nil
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
func (t *Table) checkWidth(r, first, header record) error {
	named := len(header.cells)
	for header.cells[named-1].blank() {
		named--
	}
	overlong := len(r.cells) > len(header.cells)
	switch {
	case len(r.cells) < named:
		return withNote(t.at(r.place, len(r.cells)-1, "this row has %d of the header's %d cells", len(r.cells), named),
			"every row below the header is a record: remove notes and totals, and keep the delimiters of empty cells")
	case len(first.cells) > max(len(r.cells), len(header.cells)):
		return t.tooManyCells(first, named)
	case record{cells: r.cells[named:]}.filled() > 0, overlong && (len(r.cells) != len(first.cells) || t.splitNumber(r) >= 0):
		return t.tooManyCells(r, named)
	}
	return nil
}

func (t *Table) tooManyCells(r record, named int) error {
	if at := t.splitNumber(r); at >= 0 {
		return withNote(t.at(r.place, at, "this row has more cells than the header's %d; %s,%s is ambiguous: it may be one number or two cells",
			named, r.cells[at].text, r.cells[at+1].text), "write numbers without a thousands separator, and with a decimal point")
	}
	return withNote(t.at(r.place, named, "this row has more cells than the header's %d", named),
		"put a cell that holds "+quote(string(t.delimiter))+" in double quotes, and name every column")
}

// splitNumber returns the first of two cells that together spell 1,234, or -1.
func (t *Table) splitNumber(r record) int {
	for i := 0; t.delimiter == ',' && i+1 < len(r.cells); i++ {
		left, right := r.cells[i], r.cells[i+1]
		digits, _, _ := strings.Cut(right.text, ".")
		if left.form == bare && right.form == bare && simpleMark(left.text+","+digits) == commaOrGroup {
			return i
		}
	}
	return -1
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
