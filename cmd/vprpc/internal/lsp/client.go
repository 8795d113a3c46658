package lsp

import (
	"slices"

	"go.lsp.dev/protocol"
)

// client is what the editor has said that it can show.
type client struct {
	markdown, nestedOutline, prepareRename bool
	// A client that lists its kinds copes with any other; one that does not knows only the protocol's first 18.
	allSymbolKinds, allCompletionKinds bool
}

func clientOf(capabilities protocol.ClientCapabilities) (c client) {
	text := capabilities.TextDocument
	if text == nil {
		return c
	}
	is := func(flag *bool) bool { return flag != nil && *flag }
	c.markdown = text.Hover != nil && slices.Contains(text.Hover.ContentFormat, protocol.MarkupKindMarkdown)
	c.prepareRename = text.Rename != nil && is(text.Rename.PrepareSupport)
	if outline := text.DocumentSymbol; outline != nil {
		c.nestedOutline = is(outline.HierarchicalDocumentSymbolSupport)
		c.allSymbolKinds = outline.SymbolKind != nil && outline.SymbolKind.ValueSet != nil
	}
	if completion := text.Completion; completion != nil {
		c.allCompletionKinds = completion.CompletionItemKind != nil && completion.CompletionItemKind.ValueSet != nil
	}
	return c
}

func (c client) symbolKind(kind protocol.SymbolKind) protocol.SymbolKind {
	if !c.allSymbolKinds && kind > protocol.SymbolKindArray {
		return protocol.SymbolKindProperty
	}
	return kind
}

func (c client) completionKind(kind protocol.CompletionItemKind) protocol.CompletionItemKind {
	if !c.allCompletionKinds && kind > protocol.CompletionItemKindReference {
		return protocol.CompletionItemKindValue
	}
	return kind
}

// workspaceFolders falls back on the single root of a client that has no folders.
func workspaceFolders(params *protocol.InitializeParams) (paths []string) {
	folders, _ := params.WorkspaceFolders.Get()
	for _, folder := range folders {
		paths = append(paths, pathOf(folder.URI))
	}
	root, _ := params.RootPath.Get()               //nolint:staticcheck // Clients still send these two.
	if address := params.RootURI; address != nil { //nolint:staticcheck // Likewise.
		root = pathOf(*address)
	}
	if paths == nil && root != "" {
		return []string{absolute(root)}
	}
	return paths
}
