package lsp

import (
	"cmp"
	"context"
	"maps"
	"path/filepath"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/lang/xref"
)

// cursor is where a request points.
type cursor struct {
	path   string
	text   *text
	offset int
}

func (w *workspace) cursorAt(params protocol.TextDocumentPositionParams) (cursor, error) {
	path := pathOf(params.TextDocument.URI)
	t, err := w.read(path)
	if err != nil {
		return cursor{}, refusal("%v", err)
	}
	return cursor{path, t, t.offset(params.Position)}, nil
}

func (c cursor) touches(at tree.Span) bool {
	return at.Start <= c.offset && c.offset <= at.End && absolute(at.File.Name) == c.path
}

// occurrence is a name in one of the programs that read its file.
type occurrence struct {
	xref.Use
	unit *unit
}

// place identifies an occurrence, whatever the program.
type place struct {
	path  string
	start int
}

func placeOf(at tree.Span) place { return place{absolute(at.File.Name), at.Start} }

// under returns the name at the cursor, once for each declaration that it may stand for.
func (w *workspace) under(ctx context.Context, c cursor) (found []occurrence) {
	for _, u := range w.unitsOf(ctx, c.path) {
		for _, use := range u.Uses {
			if c.touches(use.At) && !slices.ContainsFunc(found, func(o occurrence) bool { return placeOf(o.Of.At) == placeOf(use.Of.At) }) {
				found = append(found, occurrence{use, u})
			}
		}
	}
	return found
}

func (s *server) Definition(ctx context.Context, params *protocol.DefinitionParams) (protocol.DefinitionResult, error) {
	c, err := s.cursorAt(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	locations := protocol.LocationSlice{}
	for _, o := range s.under(ctx, c) {
		locations = append(locations, o.unit.location(o.Of.At))
	}
	for _, u := range s.unitsOf(ctx, c.path) {
		if i := slices.IndexFunc(u.Links, func(link xref.Link) bool { return c.touches(link.At) }); i >= 0 {
			return protocol.LocationSlice{{URI: uri.File(absolute(u.Links[i].Path))}}, nil
		}
	}
	return locations, nil
}

func (s *server) References(ctx context.Context, params *protocol.ReferenceParams) ([]protocol.Location, error) {
	c, err := s.cursorAt(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	locations := []protocol.Location{}
	all, _ := s.occurrences(ctx, c)
	for _, o := range all {
		if params.Context.IncludeDeclaration || o.At != o.Of.At {
			locations = append(locations, o.unit.location(o.At))
		}
	}
	return locations, nil
}

// occurrences returns each place of the name at the cursor, in order, and the
// programs that have any. Declarations that share a use, in a file that several
// models read, count as one name.
func (w *workspace) occurrences(ctx context.Context, c cursor) ([]occurrence, []*unit) {
	found, files := map[place]occurrence{}, map[string]bool{}
	for _, o := range w.under(ctx, c) {
		found[placeOf(o.At)] = o
	}
	var related, having []*unit
	for known := 0; known < len(found); {
		known = len(found)
		for at, o := range found {
			if !files[at.path] {
				files[at.path] = true
				related = append(related, w.relatedTo(ctx, at.path, o.Of.Kind != xref.Dummy)...)
			}
		}
		for _, u := range related {
			if u.spread(found) && !slices.Contains(having, u) {
				having = append(having, u)
			}
		}
	}
	return slices.SortedFunc(maps.Values(found), func(a, b occurrence) int {
		return cmp.Or(cmp.Compare(placeOf(a.At).path, placeOf(b.At).path), a.At.Start-b.At.Start)
	}), having
}

// relatedTo returns the programs that a file is a part of, perhaps with those of the data files around them.
func (w *workspace) relatedTo(ctx context.Context, path string, withData bool) []*unit {
	units := w.unitsOf(ctx, path)
	folders := map[string]bool{filepath.Dir(path): true}
	for _, u := range units {
		folders[filepath.Dir(u.model)] = true
	}
	for folder := range folders {
		for _, data := range w.filesIn(folder, ".dat") {
			if withData {
				units = append(units, w.unitsOf(ctx, data)...)
			}
		}
	}
	return units
}

// spread adds all the uses of each name that has one in found, and reports whether there is such a name.
func (u *unit) spread(found map[place]occurrence) bool {
	named := map[*xref.Definition]bool{}
	for _, use := range u.Uses {
		if _, isFound := found[placeOf(use.At)]; isFound {
			named[use.Of] = true
		}
	}
	for _, use := range u.Uses {
		if named[use.Of] {
			found[placeOf(use.At)] = occurrence{use, u}
		}
	}
	return len(named) > 0
}

// kinds says how an editor shows each kind of name.
var kinds = map[tree.Kind]struct {
	symbol     protocol.SymbolKind
	completion protocol.CompletionItemKind
}{
	tree.SetDecl:        {protocol.SymbolKindEnum, protocol.CompletionItemKindEnum},
	tree.ParamDecl:      {protocol.SymbolKindConstant, protocol.CompletionItemKindConstant},
	tree.VarDecl:        {protocol.SymbolKindVariable, protocol.CompletionItemKindVariable},
	tree.ConstraintDecl: {protocol.SymbolKindOperator, protocol.CompletionItemKindOperator},
	tree.ObjectiveDecl:  {protocol.SymbolKindFunction, protocol.CompletionItemKindFunction},
	xref.Block:          {protocol.SymbolKindModule, protocol.CompletionItemKindModule},
}

func (s *server) DocumentSymbol(ctx context.Context, params *protocol.DocumentSymbolParams) (protocol.DocumentSymbolResult, error) {
	path, outline := pathOf(params.TextDocument.URI), []protocol.DocumentSymbol{}
	definitions := map[int]*xref.Definition{}
	var t *text
	for _, u := range s.unitsOf(ctx, path) {
		for _, d := range u.Definitions {
			if d.Kind != xref.Dummy && absolute(d.At.File.Name) == path {
				definitions[d.At.Start], t = d, u.texts[path]
			}
		}
	}
	blockEnd := 0
	for _, start := range slices.Sorted(maps.Keys(definitions)) {
		d, into := definitions[start], &outline
		if start < blockEnd {
			into = &outline[len(outline)-1].Children
		} else if d.Kind == xref.Block {
			blockEnd = d.Statement.End
		}
		*into = append(*into, protocol.DocumentSymbol{
			Name: d.Name(), Detail: new(string(d.Kind)), Kind: s.client.symbolKind(kinds[d.Kind].symbol),
			Range: t.between(d.Statement.Start, max(d.Statement.End, d.At.End)), SelectionRange: t.between(start, d.At.End),
		})
	}
	if !s.client.nestedOutline {
		return flatten(protocol.SymbolInformationSlice{}, outline, params.TextDocument.URI, nil), nil
	}
	return protocol.DocumentSymbolSlice(outline), nil
}

func flatten(flat protocol.SymbolInformationSlice, outline []protocol.DocumentSymbol, address uri.URI, container *string) protocol.SymbolInformationSlice {
	for _, symbol := range outline {
		flat = append(flat, protocol.SymbolInformation{
			BaseSymbolInformation: protocol.BaseSymbolInformation{Name: symbol.Name, Kind: symbol.Kind, ContainerName: container},
			Location:              protocol.Location{URI: address, Range: symbol.Range},
		})
		flat = flatten(flat, symbol.Children, address, &symbol.Name)
	}
	return flat
}
