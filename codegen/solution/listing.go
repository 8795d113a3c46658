package solution

import (
	"bytes"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/model"
)

// ReadListing is [Read] for a model that is compiled a block at a time, and so has no table of names.
// It refuses the files that only the whole model can make sense of: MIP starts, and those that go by position.
func ReadListing(name string, text []byte, m *blockwise.Model) (*blockwise.Listing, error) {
	declared := &model.Model{Variables: m.Variables}
	none := matrixfile.ModelColumns(declared)
	r := newReader(name, text, declared, columnsOf(declared), matrixfile.Resolver{none, none})
	r.listed = &blockwise.Listing{Names: new(names.Table)}
	read, _ := detect(text)
	if err := read(r); err != nil {
		return nil, err
	}
	if r.onlyIntegers {
		return nil, r.Errorf(r.Text, "this is a MIP start, which holds only the integers")
	}
	return r.listed, nil
}

// list is store under [ReadListing]. ours says that the name is from one of our own formats.
func (r *reader) list(name []byte, ours bool, value float64, errorf blame) error {
	spelled := name
	if bytes.ContainsRune(name, '[') || ours && !bytes.ContainsRune(name, '(') {
		spelled = names.Respell(string(name))
	} else if matrixfile.IsHelperColumn(name) {
		return nil
	}
	if _, isNew := r.listed.Names.Intern(spelled); !isNew {
		return errorf("%s has a value already", name)
	}
	r.listed.Values = append(r.listed.Values, value+0)
	return nil
}
