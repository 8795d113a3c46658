// Package nl reads linear problems in AMPL's .nl format, text or binary, and
// writes the .sol file that answers one. AMPL, Pyomo and JuMP call solvers so.
//
// The suffixes dualize, on constraints, and block and master, on variables,
// become the model's annotations.
package nl

import (
	"bytes"
	"errors"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

// Options say how to read a file. The zero value is ready to use.
type Options struct {
	// Objective chooses among several objectives, by name or by number from 1; "0" is none.
	// Without it the first is taken, with a warning.
	Objective string
	// Encoding names the encoding of text that has no byte-order mark; the default is UTF-8.
	Encoding string
	// Limits caps the files' size, the depth of expressions, and the terms that they expand to.
	Limits dsl.Limits
}

func (o Options) reading() textio.Options {
	return textio.Options{MaxBytes: o.Limits.FileSize, Encoding: o.Encoding}
}

// Problem is what a file holds. The model's rows and columns are in the file's
// order, and followed by any that make its logic linear.
type Problem struct {
	Model    *model.Model
	Warnings []error
	// Inputs lists the files that were read.
	Inputs []string
	// Start has the caller's current value of each column, which need not be
	// feasible, and StartDuals that of each row. Each is nil if the file gives none.
	Start, StartDuals []float64

	header header
	// objective counts from 0, and is -1 if none is taken.
	objective int
}

// ReadFile reads STUB.nl, with the names in STUB.row and STUB.col if they lie
// beside it. Any of them may be gzipped. A term that cannot be made linear
// is an error that names its row.
func ReadFile(path string, options Options) (*Problem, error) {
	data, err := textio.ReadRaw(path, options.Limits.FileSize)
	if err != nil {
		return nil, err
	}
	stub := path
	for _, extension := range []string{".gz", ".nl"} {
		if strings.EqualFold(filepath.Ext(stub), extension) {
			stub = stub[:len(stub)-len(extension)]
		}
	}
	rows, rowErr := readNameFile(stub+".row", options.reading())
	cols, colErr := readNameFile(stub+".col", options.reading())
	if err := errors.Join(rowErr, colErr); err != nil {
		return nil, err
	}
	return read(path, data, rows, cols, options)
}

// readNameFile returns nil if there is no such file.
func readNameFile(path string, reading textio.Options) (*nameFile, error) {
	for _, path := range []string{path, path + ".gz"} {
		if text, err := textio.Read(path, reading); !errors.Is(err, fs.ErrNotExist) {
			return &nameFile{path, text}, err
		}
	}
	return nil, nil
}

func read(path string, data []byte, rows, cols *nameFile, options Options) (problem *Problem, err error) {
	if !bytes.HasPrefix(data, []byte("b")) {
		if data, err = textio.Decode(path, data, options.reading()); err != nil {
			return nil, err
		}
	}
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case failure:
			problem, err = nil, caught.Diagnostic
		default:
			panic(caught)
		}
	}()
	r := &reader{scanner: scanner{path: path, data: data}, limits: options.Limits.Effective()}
	r.Inputs = []string{path}
	r.readHeader()
	r.allocate()
	r.readNames(rows, cols)
	r.chooseObjective(options.Objective)
	r.readSegments()
	r.assemble()
	r.applyNames()
	r.annotate()
	r.addLogic()
	return new(r.Problem), nil
}

// failure carries an error out of the reader.
type failure struct{ *diag.Diagnostic }
