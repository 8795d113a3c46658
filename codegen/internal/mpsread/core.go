package mpsread

import (
	"math"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

// Row is a row as a file states it.
type Row struct {
	// Kind is 'E', 'L' or 'G'.
	Kind      byte
	RightSide float64
	// Range is NaN if the row has none.
	Range float64
}

// Bounds returns the limits of the row's activity.
func (r Row) Bounds() (lower, upper float64) {
	switch ranged := !math.IsNaN(r.Range); {
	case ranged && (r.Kind == 'L' || r.Kind == 'E' && r.Range < 0):
		return r.RightSide - math.Abs(r.Range), r.RightSide
	case ranged:
		return r.RightSide, r.RightSide + math.Abs(r.Range)
	case r.Kind == 'E':
		return r.RightSide, r.RightSide
	case r.Kind == 'L':
		return math.Inf(-1), r.RightSide
	}
	return r.RightSide, math.Inf(1)
}

// Core is a file just as it is written, for other files that refer to its parts by name.
type Core struct {
	Model      *model.Model
	Cols, Rows *matrixfile.Named
	// FreeRows are the N rows, the objective among them, and FreeRowAt counts the other rows before each.
	FreeRows  *names.Table
	FreeRowAt []int
	Forms     []Row
	// RightSideName and RangeName name the vectors in use; either may be empty.
	RightSideName, RangeName string
	// Fixed says that only the fixed layout made sense of the file.
	Fixed bool
}

// ReadCore reads a file as a [Core].
func ReadCore(name string, text []byte) (core *Core, warnings []error, err error) {
	r, fault := parse(matrixfile.Source{Name: name, Text: text})
	if fault != nil {
		return nil, nil, fault
	}
	if !r.logic.IsEmpty() {
		return nil, nil, &diag.Diagnostic{File: name, Code: diag.Unsupported, Message: "a core file can hold only linear rows and one objective, with no indicators, sets or the like"}
	}
	r.Literal, r.negated = true, false
	if fault := r.finish(); fault != nil {
		return nil, nil, fault
	}
	core = &Core{
		Model: r.m, Cols: &r.cols, Rows: &r.rows, FreeRows: &r.freeRows, FreeRowAt: r.freeRowAt, Forms: make([]Row, r.rows.Len()),
		RightSideName: string(r.sets["RHS"]), RangeName: string(r.sets["RANGES"]), Fixed: r.fixed,
	}
	for i := range core.Forms {
		core.Forms[i] = r.rowForm(i)
	}
	return core, r.Warnings(), nil
}
