package eval

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/table"
	"github.com/vprpc/vprpc/internal/files/hidden"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// tableArguments checks a table's driver, and returns the file and any sheet.
func (ev *evaluator) tableArguments(args []*tree.Expr, reading bool) (path, sheet string) {
	texts := make([]string, 3)
	for i, arg := range args[:min(len(args), len(texts))] {
		texts[i] = ev.text(arg)(ev.main())
	}
	switch driver := strings.ToUpper(texts[0]); {
	case driver == "ODBC" || driver == "IODBC" || driver == "MYSQL" || driver == "XBASE":
		panic(faultAt(args[0].Span, `%s tables are not supported; export the table as CSV or .xlsx, and use the driver "CSV" or "XLSX"`, texts[0]))
	case driver != "CSV" && driver != "TSV" && driver != "XLSX":
		panic(faultAt(args[0].Span, `there is no table driver "%.40s"; use "CSV", "TSV" or "XLSX"`, texts[0]))
	case !reading && driver != "CSV":
		panic(faultAt(args[0].Span, `a table can be written only with the driver "CSV"`))
	case len(args) < 2:
		panic(faultAt(args[0].Span, "the driver must be followed by the name of a file"))
	case len(args) > 3 || len(args) > 2 && !reading:
		panic(faultAt(args[len(args)-1].Span, "the driver has too many arguments"))
	}
	return texts[1], texts[2]
}

// findTable tries a relative path from the working folder, and then from the model's.
func (ev *evaluator) findTable(path string) string {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && !filepath.IsAbs(path) {
		beside := filepath.Join(ev.program.Folder, path)
		if _, err := os.Stat(beside); err == nil {
			return beside
		}
	}
	return path
}

func (ev *evaluator) readTable(s *tree.TableIn) {
	targets := s.Params
	if s.Set != nil {
		targets = append([]*tree.Decl{s.Set}, targets...)
	}
	f := ev.main().try(func() {
		for _, decl := range targets {
			if ev.dataOf(decl) != nil {
				panic(faultAt(s.Span, "%s already has data", decl.Name))
			}
			if _, inUse := ev.owner(decl).objects[decl]; inUse {
				panic(faultAt(s.Span, "%s is used before this table gives its data; move the table up", decl.Name))
			}
		}
		before := ev.symbols.Bytes()
		ev.storeTable(s, ev.loadTable(s))
		if ev == ev.root {
			ev.loadedSymbolBytes += ev.symbols.Bytes() - before
		}
	})
	if f == nil {
		return
	}
	// What needs the table's data fails for the same cause, and is not reported again.
	for _, decl := range targets {
		if decl.Kind == tree.SetDecl {
			ev.owner(decl).objects[decl] = &declaredSet{readiness: readiness{decl: decl, failure: f}}
		} else {
			ev.owner(decl).objects[decl] = &param{readiness: readiness{decl: decl, failure: f}}
		}
	}
	panic(f)
}

func (ev *evaluator) loadTable(s *tree.TableIn) *table.Table {
	path, sheet := ev.tableArguments(s.Args, true)
	options := table.Options{
		Sheet: sheet, Fields: slices.Concat(s.Keys, s.Fields), MaxBytes: ev.Limits.FileSize, Named: ev.symbols.HasText,
		Keys: len(s.Keys), KeysChecked: s.Set == nil, Symbolic: len(s.Params) == 1 && s.Params[0].Symbolic,
	}
	var t *table.Table
	var err error
	if written, ok := ev.files.Pending(path); ok {
		t, err = table.Decode(path, written, options)
	} else {
		path, options.Encoding = ev.findTable(path), ev.Encoding
		if err := hidden.CheckRead(path, ev.program.Folder); err != nil && !ev.ReadHidden {
			panic(faultAt(s.Args[1].Span, "cannot read the table %s: %v", path, err))
		}
		t, err = table.Read(path, options)
		if !slices.Contains(ev.inputs, path) {
			ev.inputs = append(slices.Clip(ev.inputs), path)
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		panic(faultAt(s.Args[1].Span, "cannot read the table %s: there is no such file in the working folder or in the model's", path))
	}
	if err != nil {
		panic(&fault{found: diag.List{tree.Diagnose(path, err)}})
	}
	for _, warning := range t.Warnings {
		ev.report.Add(warning.Coded(diag.Data))
	}
	ev.checkSetSize(s.Span, float64(len(t.Rows)))
	return t
}

func (ev *evaluator) cellSymbol(cell table.Cell) symbol.ID {
	if cell.Numeric {
		return ev.symbols.OfNumber(cell.Number)
	}
	return ev.symbols.OfText(cell.Text)
}

func blameCell(t *table.Table, field int, row func(int) int) tree.Blame {
	return func(i int, message string) *diag.Diagnostic {
		return t.Errorf(row(i), field, "%s", message).Coded(diag.Data)
	}
}

func (ev *evaluator) storeTable(s *tree.TableIn, t *table.Table) {
	dim, byRow := len(s.Keys), func(i int) int { return i }
	var faults dataErrors
	keys, members := make([]symbol.ID, 0, dim*len(t.Rows)), symbol.Builder{Dim: dim}
	for i := 0; i < len(t.Rows) && !faults.isFull(); i++ {
		ev.main().tick()
		for c, cell := range t.Rows[i].Cells[:dim] {
			if keys = append(keys, ev.cellSymbol(cell)); cell.Empty {
				empty := t.Errorf(i, c, "the key %s is empty", s.Keys[c])
				empty.Notes = append(empty.Notes, "write it in every row, or remove the row if it is a total or a note")
				faults.add(empty)
			}
		}
		if key := keys[i*dim:]; s.Set != nil {
			if _, isNew := members.Add(key); !isNew {
				faults.add(t.Errorf(i, 0, "%s is in %s twice", ev.symbols.Tuple(key), s.Set.Name))
			}
		}
	}
	ev.raiseDataErrors(faults)
	if s.Set != nil {
		blame := blameCell(t, 0, byRow)
		ev.owner(s.Set).tableData[s.Set] = &tree.Data{Sets: []tree.Members{{Set: members.Set(), Blame: blame}}, Blame: blame}
	}
	for i, decl := range s.Params {
		ev.owner(decl).tableData[decl] = ev.tableColumn(t, dim+i, decl, keys, &faults)
	}
	ev.raiseDataErrors(faults)
}

// tableColumn leaves the element of an empty cell without a value, as a point does in a data section.
func (ev *evaluator) tableColumn(t *table.Table, field int, decl *tree.Decl, keys []symbol.ID, faults *dataErrors) *tree.Data {
	var rows []int
	warned := false
	data, dim := &tree.Data{Blame: blameCell(t, field, func(i int) int { return rows[i] })}, decl.Arity()
	for i, row := range t.Rows {
		ev.main().tick()
		var value float64
		var problem *diag.Diagnostic
		switch cell := row.Cells[field]; {
		case cell.Empty:
			continue
		case decl.Symbolic:
			value = float64(ev.cellSymbol(cell))
		default:
			if value, problem = t.Number(i, field); cell.Duration && !warned {
				ev.report.Add(inDays(t.Errorf(i, field, "%s is read as %g days", cell.Text, value).Coded(diag.Data), decl))
				warned = true
			}
		}
		if problem != nil {
			if faults.add(problem); faults.isFull() {
				break
			}
		}
		rows, data.Keys, data.Values = append(rows, i), append(data.Keys, keys[i*dim:(i+1)*dim]...), append(data.Values, value)
	}
	return data
}

func inDays(d *diag.Diagnostic, decl *tree.Decl) *diag.Diagnostic {
	d.Warning, d.Notes = true, append(d.Notes, "multiply by 24 for hours, or declare "+decl.Name+" symbolic for the text")
	return d
}

func (ev *evaluator) cell(e *tree.Expr) func(*machine) table.Cell {
	switch {
	case e.Type == tree.Number:
		number := ev.number(e)
		return func(m *machine) table.Cell { return table.Cell{Number: number(m), Numeric: true} }
	case isText(e):
		text := ev.text(e)
		return func(m *machine) table.Cell { return table.Cell{Text: text(m)} }
	}
	value := ev.symbol(e)
	return func(m *machine) table.Cell {
		id := value(m)
		if number, numeric := ev.symbols.Number(id); numeric {
			return table.Cell{Number: number, Numeric: true}
		}
		return table.Cell{Text: ev.symbols.Text(id)}
	}
}

func (ev *evaluator) writeTable(s *tree.TableOut) {
	path, _ := ev.tableArguments(s.Args, false)
	w := table.NewWriter(ev.open(s.Args[1], path, false), s.Fields)
	values, cells := compileAll(s.Values, ev.cell), make([]table.Cell, len(s.Values))
	var err error
	ev.loop(s.Domain, nil, nil, func(m *machine) bool {
		for i, value := range values {
			cells[i] = value(m)
		}
		err = w.Write(cells)
		return err == nil
	})(ev.main())
	ev.main().checkWrite(s.Args[1], cmp.Or(err, w.Flush()))
}
