package mps

import (
	"encoding/csv"
	"io"

	"github.com/vprpc/vprpc/internal/portable"
	"github.com/vprpc/vprpc/model"
)

// WriteNameMap writes a CSV file with the header kind,file,model that gives
// the model's name for each column and row of the MPS file that [Write] makes
// with the same options.
func WriteNameMap(w io.Writer, m *model.Model, options Options) error {
	f := portable.New(m, options.format())
	records := [][]string{{"kind", "file", "model"}, {"objective", f.Objective, m.ObjectiveName}}
	for j := range m.NumCols() {
		records = append(records, []string{"column", f.Cols.Name(j), m.ColName(j)})
	}
	for i := range f.Rows.Len() {
		if origin := f.Origin(i); origin >= 0 {
			records = append(records, []string{"row", f.Rows.Name(i), m.RowName(origin)})
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func (o Options) format() portable.Format {
	if o.Fixed {
		return portable.FixedMPS
	}
	return portable.FreeMPS
}
