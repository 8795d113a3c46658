// Package portable rewrites a model into an equivalent one that every solver's
// MPS and LP readers take alike, and undoes that for a file read back.
package portable

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/model"
)

// Format is a kind of matrix file.
type Format int

// The formats.
const (
	FreeMPS Format = iota
	FixedMPS
	LP
)

// The names of what a file has and its model has not. No declaration is spelled with a dot.
const (
	// ConstantColumn is fixed at 1, and costs the objective's constant.
	ConstantColumn = "objective.constant"
	// ShortConstantColumn is its name in fixed MPS.
	ShortConstantColumn = "OBJ.CNST"
	// fillerRow stands in an LP file that would have no row.
	fillerRow = "no.rows"
	// boundSuffix ends the name of a row that holds a column's upper bound.
	boundSuffix = ".bound"
)

// File is what a matrix file holds for a model.
type File struct {
	// Model has the original's columns in order, and perhaps [ConstantColumn]
	// after them. It has no constant, free row, crossed bounds or fractional
	// bound on an integer, and for LP no ranged row. It keeps the original's
	// sense, and has no names or annotations.
	Model *model.Model
	// Name and Objective are the model's and the objective's names in the file.
	Name, Objective string
	// Cols and Rows are the names of Model's columns and rows in the file.
	Cols, Rows *names.Table
	// Notes tell the user how the file differs from the original.
	Notes []string
	Sections

	// origins is nil while the rows are the original's.
	origins []int32
}

// Rewritten reports whether the file's rows differ from the original's.
func (f *File) Rewritten() bool { return f.origins != nil }

// Origin returns the original row that row i of the file stands for, or -1.
// The two halves of a split range have the same origin.
func (f *File) Origin(i int) int {
	if f.origins == nil {
		return i
	}
	return int(f.origins[i])
}

// New lays out m for a format. It shares memory with m, and does not change it.
func New(m *model.Model, format Format) *File {
	f := &File{Model: &model.Model{
		Maximize: m.Maximize,
		Cost:     m.Cost, ColLower: m.ColLower, ColUpper: m.ColUpper, Integer: m.Integer,
		RowLower: m.RowLower, RowUpper: m.RowUpper, Matrix: m.Matrix,
	}}
	var cols, rows names.Spelling
	var group sync.WaitGroup
	group.Go(func() { cols = names.Columns(m) })
	rows = names.Rows(m)
	group.Wait()
	f.Cols, f.Rows = cols.Table, rows.Table
	if n := cols.Numbered + rows.Numbered; n > 0 && format != FixedMPS {
		f.notef("%s too long or not unique, and so cut short and numbered with #", Count(n, "name is", "names are"))
	}

	f.roundIntegerBounds()
	f.carryConstant(m.Constant, format)
	f.rewriteRows(format)
	f.noteHugeNumbers()

	name := names.AppendVerbatim(nil, cmp.Or(m.Name, "model"))
	f.Name = string(name[:min(len(name), names.ColumnLimit)])
	objective, limit := names.AppendVerbatim(nil, cmp.Or(m.ObjectiveName, "obj")), names.RowLimit
	if format == FixedMPS {
		f.Cols, f.Rows = names.Short(f.Cols, 'C'), names.Short(f.Rows, 'R')
		f.Name, limit = f.Name[:min(len(f.Name), names.ShortLimit)], names.ShortLimit
		if len(objective) > limit {
			objective = []byte("obj")
		}
	}
	f.Objective = string(f.Rows.Unused(objective, limit, 0))
	return f
}

// Count returns n with the phrase that suits it.
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

func (f *File) notef(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

// roundIntegerBounds rounds inwards, since GLPK will not solve with a
// fractional bound. A bound a rounding error short of an integer reaches it.
func (f *File) roundIntegerBounds() {
	const slack = tolerance.Feasibility
	m, copied := f.Model, false
	for j, integer := range m.Integer {
		lower, upper := m.ColLower[j], m.ColUpper[j]
		if !integer || lower == math.Floor(lower) && upper == math.Floor(upper) {
			continue
		}
		if !copied {
			m.ColLower, m.ColUpper, copied = slices.Clone(m.ColLower), slices.Clone(m.ColUpper), true
		}
		m.ColLower[j], m.ColUpper[j] = math.Ceil(lower-slack), math.Floor(upper+slack)
	}
}

// carryConstant also gives a column to a model with none, which some readers refuse.
func (f *File) carryConstant(constant float64, format Format) {
	m := f.Model
	if constant == 0 && m.NumCols() > 0 {
		return
	}
	name := ConstantColumn
	if format == FixedMPS {
		name = ShortConstantColumn
	}
	m.Cost, m.Integer = slices.Clip(m.Cost), slices.Clip(m.Integer)
	m.ColLower, m.ColUpper = slices.Clip(m.ColLower), slices.Clip(m.ColUpper)
	j := m.AddColumn(constant, 1, 1, false)
	f.Cols.Add(f.Cols.Unused([]byte(name), names.ColumnLimit, int(j)+1))
	f.notef("the objective's constant is the cost of an added column, %s, fixed at 1", f.Cols.Bytes(int(j)))
}

// noteHugeNumbers tells of the first finite cost or bound that solvers would take as infinite.
func (f *File) noteHugeNumbers() {
	m := f.Model
	for _, list := range []struct {
		what   string
		owners *names.Table
		values []float64
	}{
		{"cost", f.Cols, m.Cost}, {"bound", f.Cols, m.ColLower}, {"bound", f.Cols, m.ColUpper},
		{"right side", f.Rows, m.RowLower}, {"right side", f.Rows, m.RowUpper},
	} {
		for k, value := range list.values {
			if size := math.Abs(value); size >= Infinity && size <= math.MaxFloat64 {
				f.notef("%s has the %s %v, which most solvers take as infinite", list.owners.Bytes(k), list.what, value)
				return
			}
		}
	}
}
