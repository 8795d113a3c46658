package data

import (
	"bytes"
	"math"
	"unicode/utf8"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// kind is the class of a token. A delimiter is its own character.
type kind byte

const (
	endOfFile kind = iota
	number
	// word is a symbol without quotes.
	word
	quoted
	assign
)

// scanner holds one token of a data section at a time, and allocates nothing.
type scanner struct {
	file       *tree.File
	kind       kind
	start, end int
	number     float64

	sources *sources
	// In an included file, base is the offset of its start, and outer where to go on after its end.
	base  int
	outer *scanner
}

// failure carries an error, unless that is known already, out of the block in which it was found.
type failure struct{ *diag.Diagnostic }

func (s *scanner) span() tree.Span { return tree.Span{File: s.file, Start: s.start, End: s.end} }

func (s *scanner) fail(format string, args ...any) { s.failAs(diag.Data, format, args...) }

func (s *scanner) failAs(code diag.Code, format string, args ...any) {
	panic(failure{s.span().Faultf(code, format, args...)})
}

func (s *scanner) text() []byte { return s.file.Text[s.start:s.end] }

func (s *scanner) isWord(text string) bool { return s.kind == word && string(s.text()) == text }

func (s *scanner) isSymbol() bool { return s.kind == number || s.kind == word || s.kind == quoted }

// isDot reports whether the token is the point that marks a missing value.
func (s *scanner) isDot() bool { return s.isWord(".") }

// found describes the token for a message.
func (s *scanner) found() string {
	if s.kind == endOfFile {
		return "the end of the file"
	}
	if s.kind == quoted {
		return s.span().Text()
	}
	return "'" + s.span().Text() + "'"
}

var wordBytes = func() (is [256]bool) {
	for c := range is {
		is[c] = c >= utf8.RuneSelf || 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '_' || c == '+' || c == '-' || c == '.'
	}
	return is
}()

func (s *scanner) next() {
	text, at := s.file.Text, s.end
	for at < len(text) && (text[at] == ' ' || text[at] == '\n') {
		at++
	}
	// Most tokens are small whole numbers.
	end, whole := at, 0
	for ; end < len(text) && text[end]-'0' <= 9; end++ {
		whole = whole*10 + int(text[end]-'0')
	}
	if end > at && end-at < 10 && end < len(text) && !wordBytes[text[end]] {
		s.kind, s.start, s.end, s.number = number, at, end, float64(whole)
		return
	}
	s.nextOfAnyKind(at)
}

func (s *scanner) nextOfAnyKind(at int) {
	text := s.file.Text
	at, err := syntax.SkipSpace(s.file, at)
	s.kind, s.start, s.end = endOfFile, at, at
	switch {
	case at == len(text):
		if s.outer != nil && err == nil {
			*s = *s.outer
			s.next()
		}
	case wordBytes[text[at]]:
		if s.scanWord(); s.sources.open != nil && s.isWord("include") {
			s.include()
		}
	case text[at] == '"' || text[at] == '\'':
		s.kind = quoted
		s.end, err = syntax.StringEnd(s.file, at)
	case bytes.HasPrefix(text[at:], []byte(":=")):
		s.kind, s.end = assign, at+2
	case text[at] == '=':
		s.kind, s.end = assign, at+1
	case bytes.IndexByte([]byte("()[],:;*"), text[at]) >= 0:
		s.kind, s.end = kind(text[at]), at+1
	default:
		s.kind, s.end = word, at+1
		s.fail("the character %q cannot stand in data, except in quotes", text[at])
	}
	if err != nil {
		panic(failure{err})
	}
}

func (s *scanner) scanWord() {
	text := s.file.Text
	for s.end < len(text) && wordBytes[text[s.end]] && (text[s.end] != 0xc2 || !bytes.HasPrefix(text[s.end:], []byte("\u00a0"))) {
		s.end++
	}
	var isNumber bool
	s.kind = word
	if s.number, isNumber = symbol.ParseNumber(s.text()); isNumber {
		if s.kind = number; math.IsInf(s.number, 0) {
			s.fail("%s is too large a number", s.span().Text())
		}
	}
}

// skip passes a token of the given kind, and reports whether there was one.
func (s *scanner) skip(k kind) bool {
	if s.kind != k {
		return false
	}
	s.next()
	return true
}

func (s *scanner) expect(k kind, what string) {
	if !s.skip(k) {
		s.fail("expected %s, found %s", what, s.found())
	}
}

// wordsLeft estimates how many tokens the block still has, to size its arrays.
func (s *scanner) wordsLeft() int {
	count, inWord := 0, false
	for stretch := range s.file.Until(s.start, ';') {
		count, inWord = countWords(stretch, count, inWord)
	}
	return count
}

func countWords(text []byte, count int, inWord bool) (int, bool) {
	for _, c := range text {
		if wordBytes[c] && !inWord {
			count++
		}
		inWord = wordBytes[c]
	}
	return count, inWord
}
