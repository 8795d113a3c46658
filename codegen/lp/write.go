// Package lp reads and writes models in the CPLEX LP format, which HiGHS, CBC,
// GLPK, SCIP, Gurobi and Xpress also take. It is not lp_solve's LP format.
package lp

import (
	"io"
	"math"

	"github.com/vprpc/vprpc/codegen/internal/emit"
	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/model"
)

// Options tune [Write].
type Options struct {
	// Native writes indicator rows, special ordered sets, semi-continuous columns and several
	// objectives in their own sections, which only some solvers read, and not as linear rows.
	Native bool
	// Threads caps the cores used; 0 means all. The bytes do not depend on it.
	Threads int
}

// A line takes no more terms once it is wrapWidth long, and no relation once it
// is fullWidth long. That keeps it under the 255 bytes that every reader takes.
const (
	wrapWidth = 80
	fullWidth = 220
)

// Write writes m as an LP file. The notes say how the file differs from the model.
func Write(w io.Writer, m *model.Model, options Options) (notes []string, err error) {
	file, err := portable.For(m, portable.LP, options.Native)
	if err != nil {
		return nil, err
	}
	f := writer{file}
	cols := f.Model.NumCols()
	out := emit.NewWriter(w, options.Threads)
	out.Text(nameComment + f.Name + "\n")
	f.objectives(out)
	out.Text("Subject To\n")
	out.Lines(f.Model.Matrix.Start, f.rows)
	out.Section("Bounds\n", cols, f.bounds)
	out.Section("Generals\n", cols, f.integers(false))
	out.Section("Binaries\n", cols, f.integers(true))
	out.Section("Semi-Continuous\n", cols, f.semis)
	out.Section("SOS\n", len(f.Sets), f.sets)
	out.Text("End\n")
	return f.Notes, out.Err()
}

// nameComment is how CPLEX, and we, give the model's name.
const nameComment = `\Problem name: `

// writer formats the sections of one file.
type writer struct{ *portable.File }

// objective lists every column, even at no cost. Readers number columns as they
// meet them, so this keeps the model's order, and the columns that are in no row.
func (f writer) objective(label string, cost []float64) emit.Format {
	return func(dst []byte, from, to int) []byte {
		lineStart := len(dst)
		if from == 0 {
			dst = append(dst, label...)
		}
		for j := from; j < to; j++ {
			if j > from && len(dst)-lineStart >= wrapWidth {
				dst = append(dst, '\n')
				lineStart = len(dst)
			}
			dst = f.term(dst, cost[j], j)
		}
		return append(dst, '\n')
	}
}

func (f writer) term(dst []byte, coef float64, j int) []byte {
	sign := byte('+')
	if coef < 0 {
		sign, coef = '-', -coef
	}
	dst = append(dst, ' ', sign, ' ')
	if coef != 1 {
		dst = append(emit.Number(dst, coef), ' ')
	}
	return append(dst, f.Cols.Bytes(j)...)
}

func (f writer) rows(dst []byte, from, to int) []byte {
	for i := from; i < to; i++ {
		lineStart := len(dst)
		dst = append(append(append(dst, ' '), f.Rows.Bytes(i)...), ':')
		if len(f.Indicators) > 0 {
			dst = f.condition(dst, i)
		}
		cols, coefs := f.Model.Matrix.Line(i)
		if len(cols) == 0 {
			dst = f.term(dst, 0, 0)
		}
		for k, j := range cols {
			if k > 0 && len(dst)-lineStart >= wrapWidth {
				dst = append(dst, '\n')
				lineStart = len(dst)
			}
			dst = f.term(dst, coefs[k], int(j))
		}
		if len(dst)-lineStart >= fullWidth {
			dst = append(dst, '\n')
		}
		switch lower, upper := f.Model.RowLower[i], f.Model.RowUpper[i]; {
		case lower == upper:
			dst = emit.Number(append(dst, " = "...), lower)
		case math.IsInf(upper, 1):
			dst = emit.Number(append(dst, " >= "...), lower)
		default:
			dst = emit.Number(append(dst, " <= "...), upper)
		}
		dst = append(dst, '\n')
	}
	return dst
}

func (f writer) isBinary(j int) bool {
	return f.Model.Integer[j] && f.Model.ColLower[j] == 0 && f.Model.ColUpper[j] == 1
}

func (f writer) bounds(dst []byte, from, to int) []byte {
	for j := from; j < to; j++ {
		lower, upper := f.Model.ColLower[j], f.Model.ColUpper[j]
		if f.isBinary(j) || lower == 0 && math.IsInf(upper, 1) && !f.Model.Integer[j] {
			continue
		}
		name := f.Cols.Bytes(j)
		dst = append(dst, ' ')
		switch {
		case lower == upper && !f.Semi[j]:
			dst = emit.Number(append(append(dst, name...), " = "...), lower)
		case math.IsInf(lower, -1) && math.IsInf(upper, 1):
			dst = append(append(dst, name...), " free"...)
		default:
			dst = append(append(bound(dst, lower), " <= "...), name...)
			dst = bound(append(dst, " <= "...), upper)
		}
		dst = append(dst, '\n')
	}
	return dst
}

func bound(dst []byte, value float64) []byte {
	switch {
	case math.IsInf(value, -1):
		return append(dst, "-inf"...)
	case math.IsInf(value, 1):
		return append(dst, "+inf"...)
	}
	return emit.Number(dst, value)
}

// integers lists the binary columns, or the other integer ones.
func (f writer) integers(binary bool) emit.Format {
	return func(dst []byte, from, to int) []byte {
		for j := from; j < to; j++ {
			if f.Model.Integer[j] && f.isBinary(j) == binary {
				dst = append(append(append(dst, ' '), f.Cols.Bytes(j)...), '\n')
			}
		}
		return dst
	}
}
