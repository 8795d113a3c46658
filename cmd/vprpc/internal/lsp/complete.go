package lsp

import (
	"bytes"
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"go.lsp.dev/protocol"

	"github.com/vprpc/vprpc/internal/lang/check"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/lang/xref"
)

const (
	statementWords = "set param var minimize maximize s.t. subject solve check display printf print for if table include model data end " +
		"let fix unfix drop restore objective node arc option reset suffix"
	expressionWords = "sum prod min max setof forall exists if then else in within not and or by cross diff div inter less mod symdiff union " +
		"count atleast atmost exactly numberof alldiff interval integer binary logical symbolic default dimen ordered circular Infinity"
)

// completions holds one item for each label.
type completions struct {
	items protocol.CompletionItemSlice
	has   map[string]bool
}

func (c *completions) add(item protocol.CompletionItem) {
	if !c.has[item.Label] {
		c.has[item.Label], c.items = true, append(c.items, item)
	}
}

func (c *completions) addWords(kind protocol.CompletionItemKind, words []string) {
	for _, word := range words {
		c.add(protocol.CompletionItem{Label: word, Kind: kind})
	}
}

func (s *server) Completion(ctx context.Context, params *protocol.CompletionParams) (protocol.CompletionResult, error) {
	c, err := s.cursorAt(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	list := completions{protocol.CompletionItemSlice{}, map[string]bool{}}
	statement, isCode := statementBefore(c)
	before := strings.TrimRightFunc(statement, isNamePart)
	switch owner, isSuffix := strings.CutSuffix(before, "."); {
	case !isCode:
	case strings.HasSuffix(before, "@"):
		places := check.Annotations()
		for _, name := range slices.Sorted(maps.Keys(places)) {
			list.add(protocol.CompletionItem{Label: name, Kind: protocol.CompletionItemKindKeyword, Detail: protocol.NewOptional("on " + places[name])})
		}
	case isSuffix && !strings.HasSuffix(owner, "."):
		if takesSuffix.MatchString(owner) && !slices.Contains([]string{"s", "s.t"}, strings.TrimSpace(owner)) {
			list.addWords(protocol.CompletionItemKindProperty, append(slices.Sorted(maps.Keys(syntax.Suffixes)), tree.SetSuffixes...))
		}
	case strings.TrimSpace(before) == "":
		list.addWords(protocol.CompletionItemKindKeyword, strings.Fields(statementWords))
	default:
		list.addWords(protocol.CompletionItemKindVariable, dummiesIn(statement))
		for _, u := range s.unitsOf(ctx, c.path) {
			list.addVisible(u, c)
		}
		list.addWords(protocol.CompletionItemKindKeyword, strings.Fields(expressionWords+" "+statementWords))
		list.addWords(protocol.CompletionItemKindFunction, check.Functions())
	}
	for k, item := range list.items {
		list.items[k].Kind = s.client.completionKind(item.Kind)
	}
	return list.items, nil
}

// addVisible adds the names that are declared by the time that the cursor is reached, the latest first.
func (c *completions) addVisible(u *unit, at cursor) {
	for _, d := range slices.Backward(u.Definitions) {
		isHere := absolute(d.At.File.Name) == at.path
		switch {
		case d.Kind == xref.Block, d.Kind == xref.Dummy, isHere && d.At.End >= at.offset:
		case d.Block == nil || at.touches(d.Block.Statement) || isHere && absolute(d.Block.At.File.Name) != at.path:
			c.add(protocol.CompletionItem{
				Label: d.Name(), Kind: kinds[d.Kind].completion, Detail: protocol.NewOptional(d.Statement.Text()), Documentation: protocol.String(commentOn(d)),
			})
		}
	}
}

var (
	takesSuffix = regexp.MustCompile(`(` + namePattern + `|\])$`)
	domainEntry = regexp.MustCompile(`[{,]\s*(` + namePattern + `|\([^()]*\))\s*in\b`)
	anyName     = regexp.MustCompile(namePattern)
)

func isNamePart(r rune) bool {
	return r == '_' || unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
}

// dummiesIn reads the text, since a statement that is being typed does not parse.
func dummiesIn(statement string) (names []string) {
	for _, entry := range domainEntry.FindAllStringSubmatch(statement, -1) {
		names = append(names, anyName.FindAllString(entry[1], -1)...)
	}
	return names
}

// statementBefore returns the statement up to the cursor, with the headings of
// the blocks around it and without comments and strings. isCode is false inside one of those.
func statementBefore(c cursor) (statement string, isCode bool) {
	file := &tree.File{Text: c.text.bytes[:c.offset]}
	var code []byte
	// starts holds where the statement starts in code, outside each open brace and then inside the last.
	starts := []int{0}
	for at := 0; at < len(file.Text); {
		end, err := syntax.SkipSpace(file, at)
		if end == at && (file.Text[at] == '"' || file.Text[at] == '\'') {
			end, err = syntax.StringEnd(file, at)
		}
		if end == len(file.Text) && (err != nil || endsInLineComment(file.Text, at)) {
			return "", false
		}
		if end > at {
			code, at = append(code, ' '), end
			continue
		}
		code = append(code, file.Text[at])
		switch last := len(starts) - 1; file.Text[at] {
		case '{':
			starts = append(starts, len(code))
		case ';':
			code = code[:starts[last]]
		case '}':
			if last > 0 && len(bytes.TrimSpace(code[starts[last]:len(code)-1])) == 0 {
				code = code[:starts[last-1]]
			}
			starts = starts[:max(last, 1)]
		}
		at++
	}
	return string(code), true
}

func endsInLineComment(text []byte, from int) bool {
	comments := syntax.Comments(text, from)
	return len(comments) > 0 && comments[len(comments)-1].End == len(text) && text[comments[len(comments)-1].Start] == '#'
}
