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
			l.mapped = append(l.mapped, mapped)
			return l.add(&tree.File{Name: path, Text: mapped.Text, Mapped: mapped}), nil
		}
	}
	return l.readOrExplain(path)
}

// dropData frees the text of the data files.
func (l *loader) dropData(files []*tree.File) {
	for _, mapped := range l.mapped {
		mapped.Close()
	}
	for _, file := range files {
		if name, read := file.Name, l.ReadText; file.Mapped != nil || l.Store.InUse() {
			file.Drop(func() []byte {
				text, _ := read(name) // Without it a message only lacks its line.
				return text
			})
		}
	}
}

// changed returns an error if a mapped file has changed, which explains any panic that was caught. It passes on another.
func (l *loader) changed(caught any, paths []string) error {
	if _, isFault := caught.(interface{ Addr() uintptr }); isFault || slices.ContainsFunc(l.mapped, (*textio.Mapped).Changed) {
		return &diag.Diagnostic{File: strings.Join(paths, ", "), Code: diag.File, Message: "the data has changed while it was read"}
	} else if caught != nil {
		panic(caught)
	}
	return nil
}
