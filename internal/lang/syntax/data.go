package syntax

import (
	"bytes"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// SkipData passes the data that starts here, and returns its span. It ends with
// the file, or at a statement that can only be a command or part of a model.
func (p *Parser) SkipData() tree.Span {
	section := tree.Span{File: p.file, Start: p.at}
	for p.at < len(p.text) {
		rest := p.ahead()
		first := word(rest)
		if first == "end" {
			p.at = len(p.text)
		} else if strings.HasPrefix(rest, "s.t.") || endsData(spelledOut(first)) && (first != "data" || !strings.HasPrefix(strings.TrimSpace(rest[len(first):]), ";")) {
			break
		}
		p.at = BlockEnd(p.file, p.at)
	}
	if p.at < len(p.text) && p.file.Mapped != nil {
		// The words of statements are parts of the text, and outlive the mapping.
		p.file.Text = bytes.Clone(p.file.Text)
		p.file.Shed()
		p.file.Mapped = nil
		p.text = textOf(p.file)
	}
	section.End, p.previousEnd = p.at, p.at
	p.written.verbatim(section.Start, section.End)
	return section
}

// AtData reports whether the next statement can only be data, as it is no new declaration.
func (p *Parser) AtData() bool {
	ahead := p.scanner
	if first := word(ahead.ahead()); first != "set" && first != "param" && first != "var" {
		return false
	}
	ahead.next()
	ahead.skipSpace()
	return ahead.nextIs(':') || p.names.IsDeclared(word(ahead.ahead()))
}

func endsData(word string) bool {
	return classOfCommand(word) != Name || unsupported[word] != "" || word == "if" ||
		word != "set" && word != "param" && word != "var" && slices.Contains(statementWords, word)
}

// BlockEnd returns the offset after the next ';' that is in no string or comment, or the length of the text.
func BlockEnd(file *tree.File, at int) int {
	text := file.Text
	for stretch := range file.Until(at, ';') {
		if slices.ContainsFunc([]byte(`#/'"`), func(c byte) bool { return bytes.IndexByte(stretch, c) >= 0 }) {
			break
		}
		at += len(stretch)
	}
	for shed := at; at < len(text); {
		if at-shed > textio.Stretch {
			file.Shed()
			shed = at
		}
		switch text[at] {
		case ';':
			return at + 1
		case '"', '\'':
			quote := text[at]
			for at++; at < len(text) && text[at] != quote && text[at] != '\n'; {
				at++
			}
		case '#', '/':
			if after, _ := SkipSpace(file, at); after > at {
				at = after - 1
			}
		}
		at++
	}
	return len(text)
}
