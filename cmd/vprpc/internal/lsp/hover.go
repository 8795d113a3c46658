package lsp

import (
	"bytes"
	"context"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/xref"
)

func (s *server) Hover(ctx context.Context, params *protocol.HoverParams) (*protocol.Hover, error) {
	c, err := s.cursorAt(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	found := s.under(ctx, c)
	if found == nil {
		return nil, nil
	}
	return &protocol.Hover{Contents: describe(found[0].Of, s.client.markdown), Range: new(c.text.between(found[0].At.Start, found[0].At.End))}, nil
}

// plainMarkdown keeps a comment such as x[i] * y[j] from being read as markup.
var plainMarkdown = strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "[", `\[`, "<", `\<`, "`", "\\`", "#", `\#`)

// describe shows a declaration and its comment.
func describe(d *xref.Definition, markdown bool) *protocol.MarkupContent {
	const longest = 1500
	at := d.Statement
	source := string(at.File.Text[at.Start:min(at.End, at.Start+longest)])
	if at.End > at.Start+longest {
		source = strings.ToValidUTF8(source, "") + " …"
	}
	if !markdown {
		return &protocol.MarkupContent{Kind: protocol.MarkupKindPlainText, Value: strings.TrimSpace(source + "\n\n" + commentOn(d))}
	}
	value := "```vprpc\n" + source + "\n```"
	if comment := commentOn(d); comment != "" {
		value += "\n\n" + plainMarkdown.Replace(comment)
	}
	return &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: value}
}

// commentOn returns the comment at the end of a declaration's line, or else
// just above it, or else just below it and above nothing, as GLPK's models have it.
func commentOn(d *xref.Definition) string {
	if d.Kind == xref.Dummy {
		return ""
	}
	text := d.At.File.Text
	breaks := func(from, to int) int { return bytes.Count(text[from:to], []byte("\n")) }
	column := func(c syntax.Comment) int { return c.Start - bytes.LastIndexByte(text[:c.Start], '\n') }
	// trailing counts the comments that end a line of code, with those aligned below them.
	trailing := func(comments []syntax.Comment, from int) (n int) {
		for ; n < len(comments) && from > 0; n++ {
			if gap := breaks(from, comments[n].Start); gap > 1 || gap == 1 && (n == 0 || column(comments[n]) != column(comments[0])) {
				break
			}
			from = comments[n].End
		}
		return n
	}
	after := syntax.Comments(text, d.Statement.End)
	if n := trailing(after, d.Statement.End); n > 0 {
		return prose(text, after[:n])
	}
	before := syntax.Comments(text, d.PreviousEnd)
	before = before[trailing(before, d.PreviousEnd):]
	first := len(before)
	for to := d.Statement.Start; first > 0 && breaks(before[first-1].End, to) <= 1; to = before[first].Start {
		first--
	}
	if first < len(before) {
		return prose(text, before[first:])
	}
	n, end := 0, d.Statement.End
	for ; n < len(after) && breaks(end, after[n].Start) <= 1; n++ {
		end = after[n].End
	}
	if rest := bytes.TrimSpace(text[end:]); len(rest) == 0 || breaks(end, len(text)-len(bytes.TrimLeft(text[end:], " \t\n"))) > 1 {
		return prose(text, after[:n])
	}
	return ""
}

// prose joins comments without their marks.
func prose(text []byte, comments []syntax.Comment) string {
	var words []string
	for _, c := range comments {
		body, isBlock := strings.CutPrefix(string(text[c.Start:c.End]), "/*")
		if isBlock {
			body = strings.TrimSuffix(body, "*/")
		}
		words = append(words, strings.Fields(strings.Trim(body, "#*"))...)
	}
	return strings.Join(words, " ")
}
