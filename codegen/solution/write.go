package solution

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/table"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

// Write writes the header variable,value and a line for each nonzero of
// values, which has one entry per column. Each value reads back exactly.
func Write(w io.Writer, m *model.Model, values []float64) error { return WriteAs(w, "", m, values) }

// WriteAs is [Write] in the format that a file's name implies: JSON for .json,
// a workbook for .xlsx, and otherwise CSV. It does not compress.
func WriteAs(w io.Writer, name string, m *model.Model, values []float64) error {
	if len(values) != m.NumCols() {
		return fmt.Errorf("the solution has %d values, but the model has %d columns", len(values), m.NumCols())
	}
	l := listing{subject: columnsOf(m), m: m, values: values, everyFamily: true, objective: m.Objective(values)}
	// The columns of logic are left out, unless their values do not follow from the others, as in a relaxation.
	follows := m.Follows(values)
	for j, value := range values {
		if value != 0 && (!follows || !m.IsAdded(j)) {
			l.members = append(l.members, j)
		}
	}
	return l.write(w, name)
}

// listing is the values to be written.
type listing struct {
	subject
	m      *model.Model
	values []float64
	// members are the columns or rows that are listed.
	members []int
	// everyFamily gives a sheet also to a declaration with no member.
	everyFamily bool
	// objective is NaN if there is none.
	objective float64
}

func (l *listing) write(w io.Writer, name string) error {
	for _, at := range l.members {
		if value := l.values[at]; math.IsNaN(value) || math.IsInf(value, 0) {
			return fmt.Errorf("the solution has the value %v for %s", value, diag.Printable(l.name(at)))
		}
	}
	switch extension(name) {
	case ".json":
		return l.writeJSON(w)
	case ".xlsx":
		return l.writeWorkbook(w)
	}
	return l.writeCSV(w)
}

func extension(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

var ownStart = regexp.MustCompile(`\A(variable,value\r?\n|\{("objective": [^,]+, )?"variables": \[\n)`)

// IsOwn reports whether the contents of a file are as [WriteAs] writes them, for whatever model.
func IsOwn(raw []byte) bool {
	if !table.IsWorkbook(raw) {
		return ownStart.Match(raw)
	}
	own := true
	_, err := table.DecodeSheets("", raw, func(sheet table.Glance) []string {
		own = own && (sheet.Has(indexField(0), valueField) || sheet.Has("variable", valueField))
		return nil
	})
	return own && err == nil
}
