package solution

import (
	"bytes"
	"fmt"
	"io"
	"math"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/codegen/internal/table"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

// WriteMultipliers is [WriteAs] for the dualized rows of m, zeros included, under
// the header constraint,value. multipliers has one entry per row.
func WriteMultipliers(w io.Writer, name string, m *model.Model, multipliers []float64) error {
	if len(multipliers) != m.NumRows() {
		return fmt.Errorf("there are %d multipliers, but the model has %d rows", len(multipliers), m.NumRows())
	}
	l := listing{subject: rowsOf(m), m: m, values: multipliers, objective: math.NaN()}
	for i, dualized := range m.Dualized {
		if dualized {
			l.members = append(l.members, i)
		}
	}
	return l.write(w, name)
}

// ReadMultipliers returns one multiplier per row of m from what [WriteMultipliers]
// wrote, in any of its formats. A row that is left out gets 0. One that m lacks,
// or does not dualize, is passed over with a warning.
func ReadMultipliers(name string, text []byte, m *model.Model) (multipliers []float64, warnings []error, err error) {
	r := newReader(name, text, m, rowsOf(m), matrixfile.AllRows(m))
	var unknown, kept tally
	r.passOver = func(name []byte, i int, errorf blame) bool {
		switch {
		case i < 0:
			if unknown.add(errorf, "the model has no constraint %s, so its multiplier is left out", name) {
				unknown.first.Notes = append(unknown.first.Notes, r.known.Hints(name)...)
			}
		case m.Dualized == nil || !m.Dualized[i]:
			kept.add(errorf, "%s is not dualized, so its multiplier is left out", name)
		default:
			return false
		}
		return true
	}
	switch {
	case table.IsWorkbook(text):
		err = r.workbook()
	case bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")):
		err = r.anyJSON()
	default:
		err = r.csv()
	}
	if err != nil {
		return nil, nil, err
	}
	return r.values, kept.appendTo(unknown.appendTo(nil)), nil
}

// tally makes one warning of many that are alike.
type tally struct {
	first *diag.Diagnostic
	count int
}

// add reports whether this is the first.
func (t *tally) add(errorf blame, format string, name []byte) bool {
	if t.count++; t.count == 1 {
		t.first = errorf(format, name)
		t.first.Warning = true
	}
	return t.count == 1
}

func (t *tally) appendTo(warnings []error) []error {
	if t.count == 0 {
		return warnings
	}
	if t.count > 1 {
		t.first.Notes = append(t.first.Notes, fmt.Sprintf("and %d more like it", t.count-1))
	}
	return append(warnings, t.first)
}
