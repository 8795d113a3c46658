package load

import (
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// A process that is to keep only its share of the data never holds all the text of a data file, if it can help it.

func (l *loader) readData(path string) (*tree.File, *diag.Diagnostic) {
	if l.mapping != nil {
		if mapped := textio.Map(path, *l.mapping); mapped != nil {
			return l.add(&tree.File{Name: path, Text: mapped.Text, Mapped: mapped}), nil
		}
	}
	return l.readOrExplain(path)
}

// dropData frees the text of the data files.
func (l *loader) dropData(files []*tree.File) {
	for _, file := range files {
		if file.Mapped == nil && !l.Store.InUse() {
			continue
		}
		// The words of a command are parts of the text, and stay in use.
		if file.Shed(); file.Mapped != nil && slices.Contains(l.checked.Data, tree.Span{File: file, End: file.Len()}) {
			file.Mapped.Close()
		}
		name, read := file.Name, l.ReadText
		file.Drop(func() []byte {
			text, _ := read(name) // Without it a message only lacks its line.
			return text
		})
	}
}

// shrunk turns the fault of reading past the end of a mapped file into an error. It passes on any other panic.
func shrunk(caught any, paths []string) error {
	if _, isFault := caught.(interface{ Addr() uintptr }); isFault {
		return &diag.Diagnostic{File: strings.Join(paths, ", "), Code: diag.File, Message: "the data has changed while it was read"}
	} else if caught != nil {
		panic(caught)
	}
	return nil
}
