package mps

import (
	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/codegen/internal/mpsread"
	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/model"
)

// Read parses the text of a free or fixed MPS file; name is for messages.
// Where solvers read a construct in different ways it follows most of them,
// and warns. A model that [Write] negated comes back maximising.
func Read(name string, text []byte) (m *model.Model, warnings []error, err error) {
	return mpsread.Model(matrixfile.Source{Name: name, Text: text})
}

// ReadFile is [Read] for a file, which may be gzipped, and takes less memory. The encoding "" is UTF-8.
func ReadFile(path, encoding string, limits dsl.Limits) (m *model.Model, warnings []error, err error) {
	return matrixfile.ReadFile(path, encoding, limits, mpsread.Model)
}
