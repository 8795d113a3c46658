package lsp

import (
	"bytes"
	"context"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/lang/format"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/lang/xref"
)

// Formatting leaves a file that has a syntax error as it is; the diagnostics say why.
func (s *server) Formatting(ctx context.Context, params *protocol.DocumentFormattingParams) ([]protocol.TextEdit, error) {
	path := pathOf(params.TextDocument.URI)
	b := s.open[path]
	if b == nil {
		return nil, refusal("%s is not open", path)
	}
	result, err := format.File(ctx, &tree.File{Name: path, Text: b.bytes}, format.Config{
		MaxNesting: dsl.DefaultLimits().Nesting,
		ReadText: func(path string) ([]byte, error) {
			t, err := s.read(absolute(path))
			if err != nil {
				return nil, err
			}
			return t.bytes, nil
		},
	})
	if err != nil {
		s.log(ctx, err)
	}
	if err != nil || bytes.Equal(result, b.bytes) {
		return []protocol.TextEdit{}, nil
	}
	return []protocol.TextEdit{{Range: b.between(0, len(b.bytes)), NewText: strings.ReplaceAll(string(result), "\n", b.lineEnd)}}, nil
}

func (s *server) PrepareRename(ctx context.Context, params *protocol.PrepareRenameParams) (protocol.PrepareRenameResult, error) {
	c, err := s.cursorAt(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	if found := s.under(ctx, c); found != nil {
		return new(c.text.between(found[0].At.Start, found[0].At.End)), nil
	}
	return nil, nil
}

const namePattern = `[\pL_][\pL\pM\d_]*`

// replacement puts text in place of the bytes from start to end.
type replacement struct {
	start, end int
	text       string
}

// Rename checks the renamed programs, and refuses unless each name in them still stands for what it did.
func (s *server) Rename(ctx context.Context, params *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	// Files that are not open may have changed unseen.
	s.forgetDisk()
	c, err := s.cursorAt(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	if !regexp.MustCompile("^" + namePattern + "$").MatchString(params.NewName) {
		return nil, refusal("%q is not a name", params.NewName)
	}
	found, units := s.occurrences(ctx, c)
	if len(found) == 0 {
		return nil, refusal("there is no declared name here")
	}
	for _, u := range units {
		if faults := u.errors(); len(faults) > 0 {
			return nil, refusal("an error may hide uses of the name, so mend it first: %s:%d: %s", filepath.Base(faults[0].File), faults[0].Line, faults[0].Message)
		}
	}
	changes := renamed(found, params.NewName)
	for _, u := range units {
		after := checkUnit(ctx, u.unitKey, func(path string) (*text, error) {
			t, err := s.read(path)
			if err != nil {
				return nil, err
			}
			return &text{bytes: replaced(t.bytes, changes[t])}, nil
		})
		if faults := after.errors(); len(faults) > 0 {
			return nil, refusal("the name %s will not do: %s", params.NewName, faults[0].Message)
		}
		if !slices.Equal(bindings(u), bindings(after)) {
			return nil, refusal("the name %s will not do: it is in use for something else", params.NewName)
		}
	}
	edit := &protocol.WorkspaceEdit{Changes: map[uri.URI][]protocol.TextEdit{}}
	for t, list := range changes {
		for _, r := range list {
			edit.Changes[t.uri] = append(edit.Changes[t.uri], protocol.TextEdit{Range: t.between(r.start, r.end), NewText: r.text})
		}
	}
	return edit, nil
}

// renamed returns the changes to each file, in order. A table's columns keep their names.
func renamed(found []occurrence, name string) map[*text][]replacement {
	changes := map[*text][]replacement{}
	for _, o := range found {
		t := o.unit.textOf(o.At)
		changes[t] = append(changes[t], replacement{o.At.Start, o.At.End, name})
		if i := slices.IndexFunc(o.unit.Columns, func(c xref.Column) bool { return c.Name == o.At }); i >= 0 {
			end := o.unit.Columns[i].End
			changes[t] = append(changes[t], replacement{end, end, " ~ " + o.Of.Name()})
		}
	}
	for _, list := range changes {
		slices.SortFunc(list, func(a, b replacement) int { return a.start - b.start })
	}
	return changes
}

func replaced(old []byte, list []replacement) []byte {
	var out []byte
	at := 0
	for _, r := range list {
		out, at = append(append(out, old[at:r.start]...), r.text...), r.end
	}
	return append(out, old[at:]...)
}

// bindings numbers, for each use, the definition that it stands for.
func bindings(u *unit) []int {
	numbers := map[*xref.Definition]int{}
	for n, d := range u.Definitions {
		numbers[d] = n
	}
	list := make([]int, len(u.Uses))
	for i, use := range u.Uses {
		list[i] = numbers[use.Of]
	}
	return list
}
