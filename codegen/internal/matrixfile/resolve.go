package matrixfile

import (
	"bytes"
	"sync"

	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/model"
)

// Naming is one way to name a model's columns or rows.
type Naming struct {
	*names.Table
	// origin maps a position in the table to the model's, unless they are equal.
	origin func(int) int
}

// Resolver finds a column or a row by any name that it goes by. Each naming is
// built only when those before it have failed.
type Resolver []func() Naming

// ModelColumns names the columns as the model prints them.
func ModelColumns(m *model.Model) func() Naming { return listed(m.NumCols(), m.ColName) }

// modelRows names the rows as the model prints them.
func modelRows(m *model.Model) func() Naming { return listed(m.NumRows(), m.RowName) }

func listed(count int, name func(int) string) func() Naming {
	return sync.OnceValue(func() Naming {
		table := new(names.Table)
		for i := range count {
			table.Add([]byte(name(i)))
		}
		return Naming{Table: table}
	})
}

// FileColumns names the columns as free MPS and LP do, and as fixed MPS does.
func FileColumns(m *model.Model) (long, short func() Naming) {
	long = sync.OnceValue(func() Naming { return Naming{Table: names.Columns(m).Table} })
	short = sync.OnceValue(func() Naming { return Naming{Table: names.Short(long().Table, 'C')} })
	return long, short
}

// fileRows names the rows as a file of the given format does.
func fileRows(m *model.Model, format portable.Format) func() Naming {
	return sync.OnceValue(func() Naming {
		f := portable.New(m, format)
		return Naming{f.Rows, f.Origin}
	})
}

// Find returns the column or row with this name. It is -1 for a row that only files have.
func (r Resolver) Find(name []byte) (index int, found bool) {
	if index, found = r.findExact(name); !found {
		// A model read from a file goes by file names, but its source model's names should work too.
		index, found = r.findExact(names.Respell(string(name)))
	}
	return index, found
}

func (r Resolver) findExact(name []byte) (int, bool) {
	for _, build := range r {
		naming := build()
		if at := naming.Find(name); at >= 0 && naming.origin != nil {
			return naming.origin(at), true
		} else if at >= 0 {
			return at, true
		}
	}
	return -1, false
}

// Hints suggests the known name nearest to one that was not found.
func (r Resolver) Hints(name []byte) []string {
	for _, build := range r {
		if hints := hints(name, build().Table); hints != nil {
			return hints
		}
	}
	return nil
}

// AllRows resolves the rows of m by their names in the model and in every format.
func AllRows(m *model.Model) Resolver {
	return Resolver{fileRows(m, portable.LP), modelRows(m), fileRows(m, portable.FixedMPS)}
}

// IsHelperColumn reports whether a column may be one that a file has beyond its
// model's: ours for the constant, Gurobi's for a range, or SCIP's for an indicator.
func IsHelperColumn(name []byte) bool {
	return bytes.HasPrefix(name, []byte(portable.ConstantColumn)) || string(name) == portable.ShortConstantColumn ||
		bytes.HasPrefix(name, []byte("MPS_Rg")) || bytes.HasPrefix(name, []byte("indslack_"))
}
