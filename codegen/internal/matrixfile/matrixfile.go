// Package matrixfile holds what the readers of matrix and solution files share:
// numbers, positioned messages, and the making of a model from named columns and rows.
package matrixfile

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/model"
)

// Source is a file being read. A place in it is given as a slice of its text,
// or as an offset if it must outlast a [Source.Slide].
type Source struct {
	Name string
	Text []byte
	// Literal keeps every row and column as the file has it, even what our own writers added.
	Literal bool

	window
	warnings []warning
}

type warning struct {
	*diag.Diagnostic
	format string
	more   int
}

// Before returns the text that precedes a slice of it, whose capacity must not have been cut.
func (s *Source) Before(place []byte) []byte {
	return s.Text[:min(cap(s.Text)-cap(place), len(s.Text))]
}

// Offset returns where in the file a slice of the text starts.
func (s *Source) Offset(place []byte) int { return s.start + cap(s.Text) - cap(place) }

// NoBreakSpace comes with text that is pasted from the web, and looks like a blank.
const NoBreakSpace = "\u00a0"

// Errorf returns an error at place.
func (s *Source) Errorf(place []byte, format string, args ...any) *diag.Diagnostic {
	return s.ErrorAt(s.Offset(place), format, args...)
}

// ErrorAt returns an error at an offset.
func (s *Source) ErrorAt(offset int, format string, args ...any) *diag.Diagnostic {
	const longest = 120
	for k, arg := range args {
		if text, ok := arg.([]byte); ok && len(text) > longest {
			args[k] = strings.ToValidUTF8(string(text[:longest]), "") + "..."
		}
	}
	w := s.around(offset)
	d := diag.At(s.Name, w.Text, offset-w.start, format, args...)
	d.Line, d.EndLine = d.Line+w.linesBefore, d.EndLine+w.linesBefore
	if strings.Contains(d.Source, NoBreakSpace) {
		d.Notes = append(d.Notes, "this line holds a no-break space (U+00A0), which does not part words: retype it")
	}
	return d
}

// End returns the place after the last thing in the text.
func (s *Source) End() []byte {
	at := len(s.Text)
	for at > 0 && s.Text[at-1] <= ' ' {
		at--
	}
	return s.Text[at:]
}

// Warnf notes a warning at place. Later ones with the same format are only counted.
func (s *Source) Warnf(place []byte, format string, args ...any) {
	s.WarnAt(s.Offset(place), format, args...)
}

// WarnAt is [Source.Warnf] at an offset.
func (s *Source) WarnAt(offset int, format string, args ...any) {
	for k := range s.warnings {
		if s.warnings[k].format == format {
			s.warnings[k].more++
			return
		}
	}
	d := s.ErrorAt(offset, format, args...)
	d.Warning = true
	s.warnings = append(s.warnings, warning{Diagnostic: d, format: format})
}

// Warnings returns the warnings; call it once.
func (s *Source) Warnings() []error {
	var all []error
	for _, w := range s.warnings {
		if w.more > 0 {
			w.Notes = append(w.Notes, fmt.Sprintf("and %d more like it", w.more))
		}
		all = append(all, w.Diagnostic)
	}
	return all
}

// Refuse returns the error for a feature beyond mixed-integer linear programs.
func (s *Source) Refuse(place []byte, feature string) *diag.Diagnostic {
	return s.Errorf(place, "%s are not supported: only what can be made linear is", feature)
}

// RefuseScenarios returns the error for a file that holds several variants of its model.
func (s *Source) RefuseScenarios(place []byte) *diag.Diagnostic {
	return s.Errorf(place, "Gurobi's scenarios are not supported: write one file for each, as singleScenarioModel gives them")
}

// Finish completes a model whose numbers have been read: huge bounds become
// infinite, what our own writers added goes, and the names become families.
func (s *Source) Finish(m *model.Model, cols, rows *Named) {
	widen(m.ColLower, m.ColUpper)
	widen(m.RowLower, m.RowUpper)
	if m.Name == "" {
		m.Name, _, _ = strings.Cut(filepath.Base(s.Name), ".")
	}
	cols.DropIndex()
	rows.DropIndex()
	m.Symbols = make([]model.Symbol, 0, cols.Len()+rows.Len())
	for _, named := range []*Named{cols, rows} {
		for name := range named.All() {
			m.Symbols = append(m.Symbols, model.Symbol{Text: name})
		}
	}
	if rowNames := m.Symbols[cols.Len():]; !s.Literal {
		kept := portable.Restore(m, m.Symbols[:cols.Len()], rowNames)
		m.Symbols = m.Symbols[:m.NumCols()]
		for at, i := range kept {
			m.Symbols, rows.Lines[at] = append(m.Symbols, rowNames[i]), rows.Lines[i]
		}
		memory.Release(kept)
	}
	m.Variables = s.families(m, 0, m.NumCols(), cols.Lines)
	m.Constraints = s.families(m, m.NumCols(), m.NumRows(), rows.Lines)
	s.warnOfScale(m, rows.Lines)
}

// warnOfScale tells of the first coefficient that solvers would drop or refuse.
func (s *Source) warnOfScale(m *model.Model, rowLines []int32) {
	const tiny, huge = 1e-9, 1e15
	at := slices.IndexFunc(m.Matrix.Value, func(coef float64) bool { return math.Abs(coef) <= tiny || math.Abs(coef) >= huge })
	if at < 0 {
		return
	}
	i := sort.SearchInts(m.Matrix.Start, at+1) - 1
	s.warnings = append(s.warnings, warning{Diagnostic: &diag.Diagnostic{
		File: s.Name, Line: int(rowLines[i]), Warning: true,
		Message: fmt.Sprintf("%s has the coefficient %v for %s, which solvers drop or refuse; scale the row or the variable",
			m.RowName(i), m.Matrix.Value[at], m.ColName(int(m.Matrix.Index[at]))),
	}})
}

func widen(lower, upper []float64) {
	for k := range lower {
		if lower[k] == upper[k] {
			continue
		}
		if lower[k] <= -portable.Infinity {
			lower[k] = math.Inf(-1)
		}
		if upper[k] >= portable.Infinity {
			upper[k] = math.Inf(1)
		}
	}
}
