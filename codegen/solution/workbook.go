package solution

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/table"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

func indexField(k int) string { return "index" + strconv.Itoa(k+1) }

// group is what shares a sheet: one declaration's elements, or all that have no subscripts.
type group struct {
	stem string
	dim  int
}

func (l *listing) groups() (order []group, members map[group][]int) {
	members = map[group][]int{}
	add := func(g group, at ...int) {
		if _, seen := members[g]; !seen {
			order = append(order, g)
		}
		members[g] = append(members[g], at...)
	}
	for _, family := range l.families {
		if l.everyFamily && family.Dim > 0 && !family.Verbatim && !family.Added {
			add(group{family.Name, family.Dim})
		}
	}
	var stem string
	var subscripts []model.Symbol
	for _, at := range l.members {
		if stem, subscripts = l.split(l.m, at, subscripts[:0]); len(subscripts) == 0 {
			stem = ""
		}
		add(group{stem, len(subscripts)}, at)
	}
	if order == nil {
		add(group{})
	}
	return order, members
}

func (l *listing) writeWorkbook(w io.Writer) error {
	var sheets []table.Sheet
	taken := map[string]bool{}
	order, members := l.groups()
	for _, g := range order {
		wanted := g.stem
		if g.dim == 0 {
			wanted = l.word + "s"
		}
		for rest, first := members[g], true; first || len(rest) > 0; first = false {
			n := min(len(rest), table.MaxSheetRecords)
			sheets, rest = append(sheets, l.sheet(table.SheetName(wanted, taken), g, rest[:n])), rest[n:]
		}
	}
	return table.WriteWorkbook(w, sheets)
}

// sheet has a column of names only where its own name does not serve.
func (l *listing) sheet(name string, g group, members []int) table.Sheet {
	named := name != g.stem
	var fields []string
	if named {
		fields = append(fields, l.word)
	}
	for k := range g.dim {
		fields = append(fields, indexField(k))
	}
	return table.Sheet{Name: name, Fields: append(fields, valueField), Records: func(yield func([]table.Cell) bool) {
		var cells []table.Cell
		var stem string
		var subscripts []model.Symbol
		for _, at := range members {
			stem, subscripts = l.split(l.m, at, subscripts[:0])
			if cells = cells[:0]; named {
				cells = append(cells, table.Cell{Text: stem})
			}
			for _, symbol := range subscripts {
				cell := table.Cell{Text: symbol.Text, Numeric: symbol.Numeric}
				if symbol.Numeric {
					cell.Number, _ = strconv.ParseFloat(symbol.Text, 64) // split has tried it.
				}
				cells = append(cells, cell)
			}
			if !yield(append(cells, exactCell(l.values[at]))) {
				return
			}
		}
	}}
}

// workbook reads every sheet that has our columns, and passes over any other, such as one of notes.
func (r *reader) workbook() error {
	r.preferModelNames()
	named := map[string]bool{}
	tables, err := table.DecodeSheets(r.Name, r.Text, func(sheet table.Glance) []string {
		fields := r.fieldsOf(sheet)
		named[sheet.Name] = slices.Contains(fields, r.subject.word)
		return fields
	})
	if err == nil && tables == nil {
		err = &diag.Diagnostic{File: r.Name, Message: fmt.Sprintf("no sheet has the header %s,value or index1,value", r.subject.word)}
	}
	for k := 0; err == nil && k < len(tables); k++ {
		err = r.records(tables[k], named[tables[k].Sheet()])
	}
	return err
}

// fieldsOf returns nil for a sheet that holds no values. One that has part of
// our header is read, so that the error names what it lacks.
func (r *reader) fieldsOf(sheet table.Glance) (fields []string) {
	word := r.subject.word
	indexed, ours := sheet.Has(indexField(0)), strings.HasPrefix(sheet.Name, word+"s")
	if sheet.Has(word, valueField) && (indexed || !sheet.Hidden) || ours && sheet.Has(word) {
		fields = append(fields, word)
	}
	dim := r.dimensionOf(sheet.Name)
	if !indexed && dim == 0 && fields == nil {
		return nil
	}
	for k := 0; sheet.Has(indexField(k)) || k < dim && !slices.Contains(fields, word); k++ {
		fields = append(fields, indexField(k))
	}
	return append(fields, valueField)
}

// dimensionOf returns the fewest subscripts of a declaration of this name, or 0 if there is none.
func (r *reader) dimensionOf(name string) (dim int) {
	for _, family := range r.subject.families {
		if family.Name == name && !family.Verbatim && family.Dim > 0 && (dim == 0 || family.Dim < dim) {
			dim = family.Dim
		}
	}
	return dim
}
