// Package solution writes a point of a model, or the multipliers of its rows, as
// CSV, JSON or .xlsx. It reads those back, and the solution files of HiGHS, CBC,
// GLPK, lp_solve, SCIP, Gurobi, CPLEX and Xpress.
package solution

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

// ErrNoSolution is in the error for a solver's file that reports no solution.
var ErrNoSolution = errors.New("the file holds no solution")

// Read returns one value per column of m from the contents of a solution file,
// whose format it detects; name is for messages. Columns may go by their names
// in the model or in any file written for it. One that is left out is 0, or
// the product or the logic that it stands for.
func Read(name string, text []byte, m *model.Model) (values []float64, err error) {
	values, _, err = ReadPartial(name, text, m)
	return values, err
}

// ReadPartial is [Read] that also lists the continuous columns that a MIP start,
// such as an .mst file, leaves out. Their values are not 0 but unknown.
func ReadPartial(name string, text []byte, m *model.Model) (values []float64, open []int, err error) {
	long, short := matrixfile.FileColumns(m)
	r := newReader(name, text, m, columnsOf(m), matrixfile.Resolver{long, matrixfile.ModelColumns(m), short})
	read, _ := detect(text)
	if err := read(r); err != nil {
		return nil, nil, err
	}
	for _, p := range m.Products {
		if m.Logic == nil && !r.given[p.Column] {
			r.values[p.Column], r.given[p.Column] = r.values[p.Left]*r.values[p.Right], true
		}
	}
	for j, given := range r.given {
		if r.onlyIntegers && !given && !m.Integer[j] && (m.Logic == nil || j < m.Logic.FirstColumn) {
			open = append(open, j)
		}
	}
	if m.Logic != nil {
		r.completeLogic()
	}
	return r.values, open, nil
}

// completeLogic gives the added columns the values that they stand for, unless the file has better ones.
func (r *reader) completeLogic() {
	for j, given := range r.given {
		if given && r.m.IsAdded(j) {
			r.values = r.m.Completed(r.values)
			return
		}
	}
	r.m.Complete(r.values)
}

// Caveat returns a remark if the text is in a format whose values are rounded
// enough to break a row that the solver's own point satisfies, and otherwise "".
func Caveat(text []byte) string {
	_, caveat := detect(text)
	return caveat
}

type reader struct {
	matrixfile.Source
	m *model.Model
	// subject is the columns or the rows, and known finds them by name.
	subject subject
	known   matrixfile.Resolver
	values  []float64
	given   []bool
	// onlyIntegers holds for a file that may say nothing of the continuous columns.
	onlyIntegers bool
	// listed, if set, takes the entries in place of values.
	listed *blockwise.Listing
	// passOver, if set, reports whether to skip an entry; at is -1 if the model lacks it.
	passOver func(name []byte, at int, errorf blame) bool
}

func newReader(name string, text []byte, m *model.Model, s subject, known matrixfile.Resolver) *reader {
	return &reader{
		Source: matrixfile.Source{Name: name, Text: text},
		m:      m, subject: s, known: known, values: make([]float64, s.count), given: make([]bool, s.count),
	}
}

var mipStart = regexp.MustCompile(`(?i)\A\s*# *MIP start|MIPStartEffortLevel=|writeLevel="[24]"`)

func (r *reader) isMIPStart() bool {
	return extension(r.Name) == ".mst" || mipStart.Match(r.Text[:min(len(r.Text), headSize)])
}

// noSolution is a solver's report that it has none.
type noSolution struct{ *diag.Diagnostic }

func (e noSolution) Unwrap() []error { return []error{e.Diagnostic, ErrNoSolution} }

func (r *reader) noSolution(status []byte) error {
	return noSolution{r.Errorf(status, "%v: %s", ErrNoSolution, matrixfile.Trim(status))}
}

func (r *reader) cutShort(missing string) error {
	return r.Errorf(r.End(), "the file ends without %s: it may have been cut short", missing)
}

// set records a value from two fields of the text.
func (r *reader) set(name, number []byte) error {
	value, err := r.number(number)
	if err != nil {
		return err
	}
	return r.store(name, value, r.at(name))
}

func (r *reader) number(field []byte) (float64, error) {
	value, ok := matrixfile.Number(field)
	if !ok || math.IsInf(value, 0) {
		return 0, r.Errorf(field, "expected a finite number, not %s", field)
	}
	return value, nil
}

// blame makes an error at some place.
type blame func(format string, args ...any) *diag.Diagnostic

func (r *reader) at(place []byte) blame {
	return func(format string, args ...any) *diag.Diagnostic { return r.Errorf(place, format, args...) }
}

func (r *reader) store(name []byte, value float64, errorf blame) error {
	if r.listed != nil {
		return r.list(name, false, value, errorf)
	}
	if matrixfile.IsHelperColumn(name) && r.known[0]().Find(name) < 0 {
		return nil
	}
	j, found := r.known.Find(name)
	if r.passOver != nil && r.passOver(name, j, errorf) {
		return nil
	}
	if !found && r.isPart(name) {
		return nil
	}
	if !found {
		d := errorf("the model has no variable %s", name)
		d.Notes = append(d.Notes, r.known.Hints(name)...)
		return d
	}
	if r.given[j] {
		return errorf("%s has a value already", name)
	}
	r.values[j], r.given[j] = value+0, true // adding 0 clears the sign of -0
	return nil
}

// isPart reports whether a name is that of a part of a piecewise-linear term.
// How many a term has depends on the bounds, and their values follow from its argument.
func (r *reader) isPart(name []byte) bool {
	family := name[:max(bytes.IndexAny(name, "[("), 0)]
	term, isPart := bytes.CutSuffix(family, []byte("_part"))
	return isPart && slices.ContainsFunc(r.m.Variables, func(f model.Family) bool { return f.Added && f.Name == string(term) })
}
