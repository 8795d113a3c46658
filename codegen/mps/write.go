// Package mps reads and writes models as MPS files, free and fixed.
//
// Solvers disagree in silence on much of the format, so [Write] keeps to
// spellings that all of them read alike, and [Read] warns where a file does not.
package mps

import (
	"fmt"
	"io"
	"math"
	"sync"

	"github.com/vprpc/vprpc/codegen/internal/emit"
	"github.com/vprpc/vprpc/codegen/internal/mpsread"
	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/model"
)

// Options choose the kind of MPS. The zero value suits every solver.
type Options struct {
	// Fixed asks for the fixed layout, with names of 8 bytes and numbers of 12.
	// [WriteNameMap] lists the names.
	Fixed bool
	// ObjSense marks a maximising model with an OBJSENSE section, which CBC
	// ignores and GLPK refuses. Without it the objective is negated, so a
	// solver finds the same solution and reports the optimum's opposite.
	ObjSense bool
	// Native writes indicator rows, special ordered sets, semi-continuous columns and several
	// objectives in their own sections, which only some solvers read, and not as linear rows.
	// It implies ObjSense, which all of those obey, and does not go with Fixed.
	Native bool
	// Threads caps the cores used; 0 means all. The bytes do not depend on it.
	Threads int
}

// Write writes m as an MPS file. The notes say how the file differs from the model.
func Write(w io.Writer, m *model.Model, options Options) (notes []string, err error) {
	f, err := newWriter(m, options)
	if err != nil {
		return nil, err
	}
	out := emit.NewWriter(w, options.Threads)
	out.Text(f.head())
	out.Section("", f.Model.NumRows(), f.rows)
	out.Text("COLUMNS\n")
	out.Lines(f.byColumn.Start, f.columns)
	out.Text("RHS\n")
	out.Section("", f.Model.NumRows(), f.rightSides)
	out.Section("RANGES\n", f.Model.NumRows(), f.ranges)
	out.Section("BOUNDS\n", f.Model.NumCols(), f.bounds)
	out.Section("SOS\n", len(f.Sets), f.sets)
	out.Section("INDICATORS\n", f.Model.NumRows(), f.indicators)
	out.Text("ENDATA\n")
	return f.notes(), out.Err()
}

// writer formats the sections of one file.
type writer struct {
	*portable.File
	layout
	byColumn model.Sparse
	costs    []portable.Objective
	negated  bool
}

func newWriter(m *model.Model, options Options) (f *writer, err error) {
	f = &writer{negated: m.Maximize && !options.ObjSense && !options.Native}
	f.fixed = options.Fixed
	// The rows seldom need rewriting, so the matrix is turned while the names are spelled.
	var group sync.WaitGroup
	group.Go(func() { f.byColumn = m.Matrix.Transpose(m.NumCols() + 1) })
	f.File, err = options.file(m)
	if group.Wait(); err != nil {
		return nil, err
	}
	if f.Rewritten() || options.Native {
		f.byColumn = f.Model.Matrix.Transpose(f.Model.NumCols())
	}
	f.byColumn.Start = f.byColumn.Start[:f.Model.NumCols()+1]
	return f, nil
}

func (f *writer) notes() []string {
	var notes []string
	if f.negated {
		notes = append(notes, "the model maximises, which MPS cannot say to every solver, so its objective is negated: "+
			"a solver finds the same solution, and reports the optimum with the opposite sign")
	} else if f.Model.Maximize {
		notes = append(notes, "the file has an OBJSENSE section, which GLPK refuses and CBC ignores (give CBC -max)")
	}
	notes = append(notes, f.Notes...)
	if n := f.rounded.Load(); n > 0 {
		notes = append(notes, portable.Count(int(n), "number is", "numbers are")+" rounded to the 12 characters of fixed MPS")
	}
	return notes
}

func (f *writer) head() string {
	// CBC guesses the layout line by line unless it is told FREE.
	head := fmt.Sprintf("NAME %s FREE\n", f.Name)
	if f.fixed {
		head = fmt.Sprintf("NAME          %s\n", f.Name)
	}
	if f.negated {
		head = mpsread.NegatedComment + "\n" + head
	} else if f.Model.Maximize {
		head += "OBJSENSE\n    MAX\n"
	}
	return head + "ROWS\n" + string(f.objectiveRows())
}

// rowForm returns a row's type and right side. A range is anchored at the end
// nearer zero, since the reader computes the other end and rounds it.
func rowForm(lower, upper float64) (kind byte, rightSide float64) {
	switch {
	case lower == upper:
		return 'E', lower
	case math.Abs(lower) <= math.Abs(upper):
		return 'G', lower
	}
	return 'L', upper
}

// rangeWidth returns the width from which a reader gets the far end exactly, if there is one.
func rangeWidth(lower, upper float64) float64 {
	if math.Abs(lower) > math.Abs(upper) {
		lower, upper = -upper, -lower
	}
	width := upper - lower
	for _, candidate := range [...]float64{width, math.Nextafter(width, 0), math.Nextafter(width, math.Inf(1))} {
		if lower+candidate == upper {
			return candidate
		}
	}
	return width
}

func (f *writer) rows(dst []byte, from, to int) []byte {
	for i := from; i < to; i++ {
		kind, _ := rowForm(f.Model.RowLower[i], f.Model.RowUpper[i])
		dst = f.row(dst, kind, f.Rows.Bytes(i))
	}
	return dst
}

func (f *writer) columns(dst []byte, from, to int) []byte {
	integer := f.Model.Integer
	for end := from; from < to; from = end {
		for end < to && integer[end] == integer[from] {
			end++
		}
		if integer[from] && (from == 0 || !integer[from-1]) {
			dst = f.marker(dst, "'INTORG'")
		}
		if dst = f.entries(dst, from, end); integer[from] && (end == len(integer) || !integer[end]) {
			dst = f.marker(dst, "'INTEND'")
		}
	}
	return dst
}

// entries is columns without the markers.
func (f *writer) entries(dst []byte, from, to int) []byte {
	var objectives [][]byte
	for _, o := range f.costs {
		objectives = append(objectives, []byte(o.Name))
	}
	var lead []byte
	for j := from; j < to; j++ {
		lead = f.lead(lead[:0], "", f.Cols.Bytes(j))
		rows, coefs := f.byColumn.Line(j)
		for k := range f.costs {
			if cost := f.costs[k].Cost[j]; cost != 0 || len(rows) == 0 {
				if f.negated {
					cost = -cost
				}
				dst = f.entry(dst, lead, objectives[k], cost)
			}
		}
		for k, i := range rows {
			dst = f.entry(dst, lead, f.Rows.Bytes(int(i)), coefs[k])
		}
	}
	return dst
}

func (f *writer) rightSides(dst []byte, from, to int) []byte {
	lead := f.lead(nil, "", []byte("RHS"))
	for i := from; i < to; i++ {
		if _, value := rowForm(f.Model.RowLower[i], f.Model.RowUpper[i]); value != 0 {
			dst = f.entry(dst, lead, f.Rows.Bytes(i), value)
		}
	}
	return dst
}

func (f *writer) ranges(dst []byte, from, to int) []byte {
	lead := f.lead(nil, "", []byte("RNG"))
	for i := from; i < to; i++ {
		if lower, upper := f.Model.RowLower[i], f.Model.RowUpper[i]; lower < upper && !math.IsInf(upper-lower, 1) {
			dst = f.entry(dst, lead, f.Rows.Bytes(i), rangeWidth(lower, upper))
		}
	}
	return dst
}

// bounds states both sides of every integer column, since readers differ on the defaults.
func (f *writer) bounds(dst []byte, from, to int) []byte {
	lead := func(kind string) []byte { return f.lead(nil, kind, []byte("BND")) }
	bv, fx, fr, mi, lo, pl, up := lead("BV"), lead("FX"), lead("FR"), lead("MI"), lead("LO"), lead("PL"), lead("UP")
	for j := from; j < to; j++ {
		name, lower, upper, integer := f.Cols.Bytes(j), f.Model.ColLower[j], f.Model.ColUpper[j], f.Model.Integer[j]
		switch {
		case len(f.Semi) > 0 && f.Semi[j]:
			const none = 1e30
			dst = f.entry(f.entry(dst, lo, name, lower), lead("SC"), name, min(upper, none))
			continue
		case integer && lower == 0 && upper == 1:
			dst = bare(dst, bv, name)
			continue
		case lower == upper:
			dst = f.entry(dst, fx, name, lower)
			continue
		case math.IsInf(lower, -1) && math.IsInf(upper, 1):
			dst = bare(dst, fr, name)
			continue
		case math.IsInf(lower, -1):
			dst = bare(dst, mi, name)
		case lower != 0 || integer:
			dst = f.entry(dst, lo, name, lower)
		}
		if !math.IsInf(upper, 1) {
			dst = f.entry(dst, up, name, upper)
		} else if integer {
			dst = bare(dst, pl, name)
		}
	}
	return dst
}
