// Package load reads the files of a model and its data into a checked program.
package load

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/files/hidden"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/check"
	"github.com/vprpc/vprpc/internal/lang/data"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/separable"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/lang/xref"
)

// Config holds the options and limits that package dsl describes.
type Config struct {
	Set                                     map[string]string
	Objective, Encoding                     string
	MaxNesting, MaxIncludeDepth, MaxSetSize int
	MaxFileSize                             int64
	// RefuseHidden keeps the model from naming a hidden file.
	RefuseHidden bool
	// ReadText, unless nil, gives the text of a file in place of the disk.
	ReadText func(path string) ([]byte, error)
	// Index, unless nil, is told of each name that is declared or used.
	Index *xref.Index
	// Store, unless nil, takes the bulky data that is indexed by block.
	Store *separable.Store
}

// Files reads a model file and any data files, of which there is at least one in all.
func Files(ctx context.Context, files []string, config Config) (*tree.Program, error) {
	return newLoader(config).loadFiles(ctx, files)
}

// Check is [Files] for the errors and warnings alone.
func Check(ctx context.Context, files []string, config Config) diag.List {
	l := newLoader(config)
	if _, err := l.loadFiles(ctx, files); err != nil && len(l.report.Errors) == 0 {
		return diag.List{tree.Diagnose(files[0], err)}
	}
	return slices.Concat(l.report.Errors, l.report.Warnings)
}

func (l *loader) loadFiles(ctx context.Context, files []string) (*tree.Program, error) {
	at := 0
	if HasExtension(".dat")(files[0]) {
		at = max(slices.IndexFunc(files, HasExtension(".mod")), 0)
	}
	l.program.IsScript = slices.ContainsFunc(files, HasExtension(".run"))
	model, err := l.read(files[at])
	if err != nil {
		return nil, err
	}
	name := strings.TrimSuffix(filepath.Base(model.Name), ".gz")
	l.program.Name, l.program.Folder = strings.TrimSuffix(name, filepath.Ext(name)), filepath.Dir(model.Name)
	return l.load(ctx, model, slices.Delete(slices.Clone(files), at, at+1))
}

// Text is [Files] for a model, with any data section, that is in memory.
// It includes files from the working folder.
func Text(ctx context.Context, text string, config Config) (*tree.Program, error) {
	const name = "model"
	l := newLoader(config)
	decoded, err := textio.DecodeModel(name, []byte(text), textio.Options{MaxBytes: l.MaxFileSize})
	if err != nil {
		return nil, err
	}
	l.program.Name = name
	return l.load(ctx, &tree.File{Name: name, Text: decoded}, nil)
}

type loader struct {
	Config
	program *tree.Program
	report  tree.Report
	files   []*tree.File
	checked check.Result
	data    data.Reader
	// mapping says how to leave the text of a data file where it is, or is nil.
	mapping *textio.Options
	mapped  []*textio.Mapped
}

func newLoader(config Config) *loader {
	l := &loader{Config: config, program: &tree.Program{Symbols: symbol.NewTable()}}
	if l.ReadText == nil {
		reading := textio.Options{MaxBytes: config.MaxFileSize, Encoding: config.Encoding}
		if l.ReadText = func(path string) ([]byte, error) { return textio.ReadModel(path, reading) }; l.Store != nil {
			l.mapping = &reading
		}
	}
	return l
}

func (l *loader) read(path string) (*tree.File, error) {
	text, err := l.ReadText(path)
	if err != nil && tableDriver(path) == "XLSX" && !errors.Is(err, fs.ErrNotExist) {
		return nil, misplacedTable(path, "XLSX")
	}
	if err != nil {
		return nil, err
	}
	return l.add(&tree.File{Name: path, Text: text}), nil
}

func (l *loader) add(file *tree.File) *tree.File {
	if !slices.Contains(l.program.Inputs, file.Name) {
		l.program.Inputs = append(l.program.Inputs, file.Name)
	}
	l.files = append(l.files, file)
	return file
}

func (l *loader) readOrExplain(path string) (*tree.File, *diag.Diagnostic) {
	file, err := l.read(path)
	if err != nil {
		return nil, tree.Diagnose(path, err)
	}
	return file, nil
}

// readNamed reads a file that the model names, and not the caller.
func (l *loader) readNamed(path string) (*tree.File, *diag.Diagnostic) {
	if err := hidden.CheckRead(path, l.program.Folder); err != nil && l.RefuseHidden {
		return nil, &diag.Diagnostic{File: path, Code: diag.File, Message: err.Error()}
	}
	return l.readOrExplain(path)
}

func (l *loader) load(ctx context.Context, model *tree.File, dataPaths []string) (program *tree.Program, err error) {
	var dataFiles []*tree.File
	if l.Store != nil {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer func() {
			if fault := l.changed(recover(), dataPaths); fault != nil {
				program, err = nil, fault
			}
			l.dropData(dataFiles)
		}()
	}
	for _, path := range dataPaths {
		if file, err := l.readData(path); err != nil {
			l.report.Add(err)
		} else {
			dataFiles = append(dataFiles, file)
		}
	}
	if end, err := syntax.SkipSpace(model, 0); err == nil && end == len(model.Text) {
		l.report.Add(&diag.Diagnostic{File: model.Name, Code: diag.File, Message: "the model is empty: it has no statements"})
		return nil, l.report.Err()
	}
	config := check.Config{MaxNesting: l.MaxNesting, MaxIncludeDepth: l.MaxIncludeDepth, Read: l.readNamed, Index: l.Index}
	l.checked = check.Files(ctx, model, dataFiles, config, l.program, &l.report)
	l.data = data.Reader{
		Names: l.checked.Names, IsLost: l.checked.IsLost, Program: l.program, Symbols: l.program.Symbols,
		Report: &l.report, Index: l.Index, MaxEntries: l.MaxSetSize,
	}
	if l.Store != nil && l.report.Err() == nil {
		l.data.Store = l.Store
		l.Store.Expect(l.program)
	}
	if l.program.IsScript {
		l.data.Include = func(from *tree.File, name string) (*tree.File, *diag.Diagnostic) {
			return l.readNamed(check.Locate(from, name))
		}
	}
	isReplaced := slices.ContainsFunc(dataPaths, func(path string) bool { return !HasExtension(".run")(path) })
	for _, section := range l.checked.Data {
		if section.File == model && isReplaced {
			l.report.Add(section.Warnf(diag.Ignored, "this data section is ignored, as data files are given"))
		} else {
			l.data.Read(ctx, section)
		}
	}
	l.defineByEquality()
	l.override()
	l.chooseObjective()
	for _, file := range l.files {
		l.explainTable(file)
	}
	if err := cmp.Or(ctx.Err(), l.report.Err()); err != nil {
		return nil, err
	}
	l.program.Warnings = l.report.Warnings
	return l.program, nil
}

// defineByEquality reads "param p = value" as AMPL's definition wherever it cannot be MathProg's check of data.
func (l *loader) defineByEquality() {
	for _, decl := range l.program.Decls {
		at := slices.IndexFunc(decl.Conditions, func(c tree.Condition) bool { return c.Op == tree.Equal })
		if at >= 0 && decl.Data == nil && decl.Value == nil && decl.Default == nil && !l.checked.Tabled[decl] {
			decl.Value = decl.Conditions[at].Operand
			decl.Conditions = slices.Delete(decl.Conditions, at, at+1)
		}
	}
}
