package vprpc

import (
	"cmp"
	"fmt"
	"io"

	"github.com/vprpc/vprpc/codegen/lp"
	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/internal/files/outfile"
	"github.com/vprpc/vprpc/model"
)

// Format names a file format for whole models.
type Format string

// The formats, spelled as on the command line.
const (
	// MPS is free MPS.
	MPS      Format = "mps"
	FixedMPS Format = "fixed-mps"
	// LP is CPLEX's LP format.
	LP Format = "lp"
)

// FormatOf returns the format that a file's name implies, or "" if there is none.
func FormatOf(path string) Format {
	return map[string]Format{".mps": MPS, ".lp": LP}[extension(path)]
}

// WriteOptions steer [Write] and [WriteFile].
type WriteOptions struct {
	// Format, when empty, is what the file's name implies, or else MPS.
	Format Format
	// ObjSense marks a maximising MPS file with OBJSENSE, which not every
	// solver obeys, instead of negating the objective.
	ObjSense bool
	// Native writes indicator rows, special ordered sets, semi-continuous columns and several
	// objectives in their own sections, which only some solvers read, and not as linear rows.
	Native bool
	// Threads is the number of cores to use; 0 means all.
	Threads int
}

// Write writes m. The notes say what a reader of the file should know.
func Write(w io.Writer, m *model.Model, options WriteOptions) (notes []string, err error) {
	switch format := cmp.Or(options.Format, MPS); format {
	case MPS, FixedMPS:
		return mps.Write(w, m, mps.Options{Fixed: format == FixedMPS, ObjSense: options.ObjSense, Native: options.Native, Threads: options.Threads})
	case LP:
		return lp.Write(w, m, lp.Options{Native: options.Native, Threads: options.Threads})
	}
	return nil, fmt.Errorf("there is no format %q", options.Format)
}

// WriteFile is [Write] to a file, gzipped if its name ends in .gz. Should it
// fail, an old file of that name stays as it was.
func WriteFile(path string, m *model.Model, options WriteOptions) (notes []string, err error) {
	options.Format = cmp.Or(options.Format, FormatOf(path))
	err = outfile.Write(path, func(w io.Writer) (err error) {
		notes, err = Write(w, m, options)
		return err
	})
	return notes, err
}
