package mps

import (
	"errors"
	"io"

	"github.com/vprpc/vprpc/codegen/internal/table"
	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/model"
)

// WriteNameMap writes a CSV file with the header kind,file,model that gives
// the model's name for each column and row of the MPS file that [Write] makes
// with the same options.
func WriteNameMap(w io.Writer, m *model.Model, options Options) error {
	if options.Native {
		return errors.New("there is no name map for a file with native sections")
	}
	f, err := options.file(m)
	if err != nil {
		return err
	}
	out := table.NewWriter(w, []string{"kind", "file", "model"})
	write := func(kind, inFile, inModel string) error {
		return out.Write([]table.Cell{{Text: kind}, {Text: inFile}, {Text: inModel}})
	}
	err = write("objective", f.Objective, m.ObjectiveName)
	for j := 0; j < m.NumCols() && err == nil; j++ {
		err = write("column", f.Cols.Name(j), m.ColName(j))
	}
	for i := 0; i < f.Rows.Len() && err == nil; i++ {
		if origin := f.Origin(i); origin >= 0 {
			err = write("row", f.Rows.Name(i), m.RowName(origin))
		}
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

func (o Options) file(m *model.Model) (*portable.File, error) {
	switch {
	case !o.Fixed:
		return portable.For(m, portable.FreeMPS, o.Native)
	case o.Native:
		return nil, errors.New("fixed MPS has no native sections")
	}
	return portable.For(m, portable.FixedMPS, false)
}
