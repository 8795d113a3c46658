package smps

import (
	"bytes"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/codegen/internal/mpsread"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// record reads one line, as its fields.
type record func(fields [][]byte) *diag.Diagnostic

// cards is what the time and stoch files share: lines of fields in sections, which name parts of the core.
type cards struct {
	matrixfile.Source
	core *mpsread.Core
	// blanks says that some name has a blank in it, so that only the fixed layout tells fields apart.
	blanks bool
	// record reads the lines of the current section.
	record record
}

func newCards(name string, text []byte, core *mpsread.Core) cards {
	c := cards{Source: matrixfile.Source{Name: name, Text: text}, core: core}
	if core.Fixed {
		all := slices.Concat(core.Cols.Strings(), core.Rows.Strings(), core.FreeRows.Strings(), []string{core.RightSideName, core.RangeName})
		c.blanks = slices.ContainsFunc(all, func(name string) bool { return strings.Contains(name, " ") })
	}
	return c
}

// each reads the file. A line that starts with one of the sections goes to header, with that word in upper case.
func (c *cards) each(sections []string, header func(word string, fields [][]byte) *diag.Diagnostic) (ended bool, fault *diag.Diagnostic) {
	var fields [][]byte
	for _, line := range matrixfile.Lines(c.Text) {
		if fields = matrixfile.Fields(fields[:0], line); len(fields) == 0 || line[0] == '*' {
			continue
		}
		// An indented word that is a name in the core is that name.
		word := ""
		if line[0] > ' ' && !c.namesEntry(fields) || !c.isName(fields[0]) && (c.record == nil || len(fields) == 1) {
			word = strings.ToUpper(string(fields[0]))
		}
		switch {
		case ended:
			c.Warnf(fields[0], "the text after ENDATA is ignored")
			return true, nil
		case word == "ENDATA" || word == "ENDDATA":
			ended = true
		case slices.Contains(sections, word):
			fault = header(word, fields)
		case c.record == nil:
			fault = c.Errorf(fields[0], "expected a section, such as %s or %s, not %s", sections[0], sections[1], fields[0])
		case c.blanks:
			fault = c.record(fixedFields(fields, line))
		default:
			fault = c.record(fields)
		}
		if fault != nil {
			return false, fault
		}
	}
	return ended, nil
}

func (c *cards) isName(name []byte) bool { return c.core.Cols.Find(name) >= 0 || c.isRow(name) }

func (c *cards) isRow(name []byte) bool {
	return c.core.Rows.Find(name) >= 0 || c.core.FreeRows.Find(name) >= 0
}

// namesEntry reports whether a line starts with a column and a row, and has more.
func (c *cards) namesEntry(fields [][]byte) bool {
	return len(fields) > 2 && c.core.Cols.Find(fields[0]) >= 0 && c.isRow(fields[1])
}

// fixedFields joins the words that stand in one name field of the fixed layout.
func fixedFields(words [][]byte, line []byte) [][]byte {
	start := func(word []byte) int { return cap(line) - cap(word) }
	fields := words[:1]
	for _, word := range words[1:] {
		last := &fields[len(fields)-1]
		from, to := start(*last), start(word)+len(word)
		if 4 <= from && to <= 12 || 14 <= from && to <= 22 || 39 <= from && to <= 47 {
			*last = line[from:to]
		} else {
			fields = append(fields, word)
		}
	}
	return fields
}

// joined returns the text from the first field to the last. A period's name may have blanks in it.
func joined(fields [][]byte) []byte {
	first, last := fields[0], fields[len(fields)-1]
	return first[:cap(first)-cap(last)+len(last)]
}

func isWord(field []byte, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return bytes.EqualFold(field, []byte(word)) })
}

func (c *cards) column(name []byte) (int32, *diag.Diagnostic) {
	j := c.core.Cols.Find(name)
	if j < 0 {
		return 0, c.Unknown(name, name, "column of the core file", &c.core.Cols.Table)
	}
	return int32(j), nil
}

func (c *cards) unknownRow(name []byte) *diag.Diagnostic {
	return c.Unknown(name, name, "row of the core file", &c.core.Rows.Table)
}
