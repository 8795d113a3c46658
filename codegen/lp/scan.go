package lp

import (
	"bytes"
	"math"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// scanner steps through the text. It always stands at the start of a token, or at the end.
type scanner struct {
	matrixfile.Source
	position
	dialect *dialect
}

// position is all that must be saved to look ahead.
type position struct {
	at, line int
	// firstOnLine holds when only blanks precede the token on its line, and at the end.
	firstOnLine bool
}

func (s *scanner) rest() []byte { return s.Text[s.at:] }

func (s *scanner) offset() int { return s.Offset(s.rest()) }

// slide keeps enough of a large file ahead. No slice of the text and no position outlasts it.
func (s *scanner) slide() {
	if len(s.Text)-s.at < matrixfile.Reach && s.HasMore() {
		passed := bytes.LastIndexByte(s.Text[:s.at], '\n') + 1
		s.Slide(passed)
		s.at -= passed
	}
}

// lookAhead is more than is ever read past a token's line without advancing.
const lookAhead = 256

// peek returns the byte so far ahead, or 0 past the end.
func (s *scanner) peek(ahead int) byte {
	if s.at+ahead >= len(s.Text) {
		return 0
	}
	return s.Text[s.at+ahead]
}

func (s *scanner) atEnd() bool { return s.at == len(s.Text) }

// advance passes n bytes, and then blanks and comments.
func (s *scanner) advance(n int) {
	text, at := s.Text, s.at+n
	s.firstOnLine = at == 0
	for ; at < len(text); at++ {
		switch c := text[at]; {
		case c == '\n':
			s.line++
			s.firstOnLine = true
		case c == '\\':
			for at+1 < len(text) && text[at+1] != '\n' {
				at++
			}
		case c == '/' && opensComment(text[at:]):
			comment := blockComment(text[at:])
			if comment == nil {
				s.at = at
				s.Overrun()
				return
			}
			lines := bytes.Count(comment, []byte("\n"))
			at, s.line, s.firstOnLine = at+len(comment)-1, s.line+lines, s.firstOnLine || lines > 0
		case c > ' ':
			if s.at = at; len(text)-at < lookAhead {
				s.Overrun()
			}
			return
		}
	}
	s.at, s.firstOnLine = at, true
	s.Overrun()
}

func opensComment(text []byte) bool { return len(text) > 1 && text[0] == '/' && text[1] == '*' }

// blockComment returns the comment that text opens, or nil if it is never closed.
func blockComment(text []byte) []byte {
	length := bytes.Index(text[2:], []byte("*/"))
	if length < 0 {
		return nil
	}
	return text[:length+len("/**/")]
}

// word returns the run of bytes without a blank in which the scanner stands.
func (s *scanner) word() []byte {
	from, to := s.at, s.at
	for from > 0 && s.Text[from-1] > ' ' {
		from--
	}
	for to < len(s.Text) && s.Text[to] > ' ' {
		to++
	}
	return s.Text[from:to]
}

// expected returns the error for the token here.
func (s *scanner) expected(what string) *diag.Diagnostic {
	if s.atEnd() {
		return s.Errorf(s.End(), "expected %s, but the file ends: it may have been cut short", what)
	}
	if opensComment(s.rest()) {
		return s.Errorf(s.rest(), "this comment is never closed with */")
	}
	if word := bytes.TrimRight(s.word(), ":"); s.dialect == nil && s.peek(0) == ':' && bytes.IndexByte(word, ':') > 0 {
		d := s.Errorf(word, "the name %s holds a colon, which in an LP file ends a row's label", word)
		d.Notes = []string{"write the name without it, or write the model as MPS"}
		return d
	}
	found := s.rest()
	if end := bytes.IndexAny(found, " \t\r\n"); end >= 0 {
		found = found[:end]
	}
	return s.Errorf(found, "expected %s, not %s", what, found)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func endsName(c byte) bool {
	switch c {
	case '+', '-', '*', '^', '<', '>', '=', ':', '\\', ']':
		return true
	}
	return c <= ' '
}

// isPlain marks the bytes that neither end a name nor open a comment or a subscript.
var isPlain = func() (plain [256]bool) {
	for c := range plain {
		plain[c] = !endsName(byte(c)) && !isOneOf(byte(c), "/([")
	}
	return plain
}()

// name returns the name here without passing it; it is empty if there is none.
// Gurobi writes subscripts as they are, so within brackets any sign is part of it.
func (s *scanner) name() []byte {
	text := s.rest()
	if s.atNumber() || s.peek(0) == '[' {
		return text[:0]
	}
	if s.dialect != nil && (!endsName(s.peek(0)) || s.atOddName()) {
		return s.dialect.token(text)
	}
	at, closable := 0, true
	for at < len(text) && isPlain[text[at]] {
		at++
	}
	for ; at < len(text) && !endsName(text[at]) && !opensComment(text[at:]); at++ {
		if closable && (text[at] == '(' || text[at] == '[') {
			length := bracketed(text[at:])
			at, closable = at+length, length > 0
		}
	}
	return text[:at]
}

// atOddName reports whether the sign or digit here starts a name.
func (s *scanner) atOddName() bool {
	return s.dialect != nil && !s.atRelation() && s.dialect.startsName(s.rest())
}

// bracketed returns the offset of the bracket that closes text's first, or 0 if a blank comes sooner.
func bracketed(text []byte) int {
	const longestName = 255 // also keeps a long line of open brackets from taking quadratic time
	depth := 0
	for at, c := range text[:min(len(text), longestName)] {
		switch {
		case ')' < c && c < '[': // digits and commas, nearly all that a subscript holds
		case c <= ' ':
			return 0
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			if depth--; depth == 0 {
				return at
			}
		}
	}
	return 0
}

// label passes and returns a row's name and its colon, if they are here.
func (s *scanner) label() []byte {
	text, end := s.rest(), 0
	for end < len(text) && text[end] > ' ' && text[end] != ':' && text[end] != '\\' && (end > 0 || !opensComment(text)) {
		end++
	}
	if s.dialect == nil {
		end = max(end, len(s.name()))
	} else if word := (&dialect{}).token(text); len(word) > 1 && word[len(word)-1] == ':' {
		end = len(word) - 1
	}
	colon := end
	for colon < len(text) && (text[colon] == ' ' || text[colon] == '\t') {
		colon++
	}
	if end == 0 || colon == len(text) || text[colon] != ':' {
		return nil
	}
	s.advance(colon + 1)
	return text[:end]
}

func (s *scanner) atLabel() bool {
	saved := s.position
	found := s.label() != nil
	s.position = saved
	return found
}

func (s *scanner) atNumber() bool {
	c := s.peek(0)
	return (isDigit(c) || c == '.' && isDigit(s.peek(1))) && (s.dialect == nil || !s.atOddName())
}

// numberLength returns the length of the unsigned number with which text starts.
func numberLength(text []byte) int {
	end := 0
	for end < len(text) && (isDigit(text[end]) || text[end] == '.') {
		end++
	}
	if end > 0 && end+1 < len(text) && text[end]|0x20 == 'e' {
		digits := end + 1
		if text[digits] == '+' || text[digits] == '-' {
			digits++
		}
		for ; digits < len(text) && isDigit(text[digits]); digits++ {
			end = digits + 1
		}
	}
	return end
}

// number passes the unsigned number here. In the plain format it may touch the name after it: 2x, 2e3x.
func (s *scanner) number() (float64, *diag.Diagnostic) {
	end := numberLength(s.rest())
	value, ok := matrixfile.Number(s.rest()[:end])
	if !ok {
		return 0, s.expected("a number")
	}
	s.advance(end)
	return value, nil
}

// signs passes any signs, and returns their product.
func (s *scanner) signs() (sign float64, found bool) {
	for sign = 1; (s.peek(0) == '+' || s.peek(0) == '-') && (s.dialect == nil || !s.atOddName()); found = true {
		if s.peek(0) == '-' {
			sign = -sign
		}
		s.advance(1)
	}
	return sign, found
}

func isInfinity(word []byte) bool {
	return len(word) > 0 && word[0]|0x20 == 'i' && (bytes.EqualFold(word, []byte("inf")) || bytes.EqualFold(word, []byte("infinity")))
}

// value passes a signed number or infinity, if one is here.
func (s *scanner) value() (value float64, found bool) {
	saved := s.position
	sign, _ := s.signs()
	if word := s.name(); isInfinity(word) {
		s.advance(len(word))
		return math.Inf(int(sign)), true
	}
	if s.atNumber() {
		if value, fault := s.number(); fault == nil {
			return sign*value + 0, true // adding 0 clears the sign of -0
		}
	}
	s.position = saved
	return 0, false
}

// relation is '<', '>' or '='; 0 stands for none.
type relation byte

func (r relation) reversed() relation {
	switch r {
	case '<':
		return '>'
	case '>':
		return '<'
	}
	return r
}

func (s *scanner) atRelation() bool { return '<' <= s.peek(0) && s.peek(0) <= '>' }

// relation passes any spelling of ≤, ≥ or =.
func (s *scanner) relation() relation {
	if !s.atRelation() {
		return 0
	}
	first, second := s.peek(0), s.peek(1)
	switch {
	case second == '=':
		s.advance(2)
	case first == '=' && (second == '<' || second == '>'):
		s.advance(2)
		return relation(second)
	default:
		s.advance(1)
	}
	return relation(first)
}
