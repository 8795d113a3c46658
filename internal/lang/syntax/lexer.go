package syntax

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// The classes of token. An operator with two spellings gets one of them as its Value.
const (
	Name lexer.TokenType = iota + 1
	Number
	String
	sign
	operator
	relation
	connective
	not
	iterator
	quantifier
	punctuation
	plain
	// keyword is a word or sign that is special only where it stands.
	keyword
	// counter is a word such as count or atmost, where it is no name.
	counter
	// command starts a statement whose other tokens are of the class plainWord.
	command
	plainWord
	// broken stands for text whose error has been reported.
	broken
)

// definition tells participle the names of the classes.
type definition struct{}

func (definition) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Name": Name, "Number": Number, "String": String, "Sign": sign,
		"Operator": operator, "Relation": relation, "Connective": connective, "Not": not,
		"Iterator": iterator, "Quantifier": quantifier, "Punctuation": punctuation, "Plain": plain,
		"Keyword": keyword, "Counter": counter, "Command": command, "Word": plainWord,
	}
}

func (definition) Lex(string, io.Reader) (lexer.Lexer, error) {
	return nil, errors.New("model text is split into statements first")
}

// scanner cuts model text into tokens.
type scanner struct {
	file *tree.File
	text string
	at   int
	// previousEnd is where the last token ended.
	previousEnd int
	report      *tree.Report
	names       Names
}

// SkipSpace returns the offset of the first byte from at that is neither space
// nor comment. At a comment with no end it returns an error and the text's length.
func SkipSpace(file *tree.File, at int) (int, *diag.Diagnostic) {
	text := file.Text
	for at < len(text) {
		c := text[at]
		if isSpace(c) {
			at++
			continue
		}
		if c != '#' && c != '/' && c != noBreakSpace[0] {
			break
		}
		end, _ := skipOne(text, at)
		if end < 0 {
			return len(text), tree.Span{File: file, Start: at, End: at + 2}.Faultf(diag.Syntax, "this comment has no closing */")
		}
		if end == at {
			break
		}
		at = end
	}
	return at, nil
}

const noBreakSpace = "\u00a0"

func isSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }

// skipOne returns the offset after the space or comment at at, or at if there is none. For a comment with no end it is -1.
func skipOne(text []byte, at int) (end int, isComment bool) {
	switch rest := text[at:]; {
	case len(rest) == 0:
	case isSpace(rest[0]):
		return at + 1, false
	case bytes.HasPrefix(rest, []byte(noBreakSpace)):
		return at + len(noBreakSpace), false
	case rest[0] == '#':
		line, _, _ := bytes.Cut(rest, []byte("\n"))
		return at + len(line), true
	case bytes.HasPrefix(rest, []byte("/*")):
		if length := bytes.Index(rest[2:], []byte("*/")); length >= 0 {
			return at + length + 4, true
		}
		return -1, true
	}
	return at, false
}

// StringEnd returns the offset after the quoted string that starts at start.
// If the line ends first, it returns that offset and an error.
func StringEnd(file *tree.File, start int) (int, *diag.Diagnostic) {
	text, at := file.Text, start+1
	for ; at < len(text) && text[at] != '\n'; at++ {
		if text[at] == text[start] {
			if at++; at == len(text) || text[at] != text[start] {
				return at, nil
			}
		}
	}
	return at, tree.Span{File: file, Start: start, End: at}.Faultf(diag.Syntax, "this string has no closing %c on its line", text[start])
}

func (s *scanner) skipSpace() {
	var err *diag.Diagnostic
	if s.at, err = SkipSpace(s.file, s.at); err != nil {
		s.report.Add(err)
	}
}

// ahead returns the text from the next token on.
func (s *scanner) ahead() string {
	at, _ := SkipSpace(s.file, s.at)
	return s.text[at:]
}

func (s *scanner) nextIs(c byte) bool {
	rest := s.ahead()
	return rest != "" && rest[0] == c
}

func (s *scanner) next() Token {
	s.skipSpace()
	token := Token{Type: lexer.EOF, Pos: lexer.Position{Offset: s.at, Column: s.previousEnd}}
	switch rest := s.text[s.at:]; {
	case rest == "":
		token.Pos.Offset = s.previousEnd
		return token
	case len(rest) >= 4 && rest[:4] == "s.t.":
		s.at += 4
		token.Type, token.Value = punctuation, "s.t."
	case isLetter(rest[0]) || rest[0] >= utf8.RuneSelf && word(rest) != "":
		token.Value = word(rest)
		s.at += len(token.Value)
		token.Type = classOfWord(token.Value)
	case isDigit(rest, 0) || rest[0] == '.' && isDigit(rest, 1):
		token.Type, token.Value = s.number()
	case rest[0] == '"' || rest[0] == '\'':
		token.Type, token.Value = s.quoted()
	default:
		token.Type, token.Value = s.delimiter()
	}
	if token.Type == not {
		if following := word(s.ahead()); following == "in" || following == "within" {
			s.skipSpace()
			s.at += len(following)
			token.Type, token.Value = relation, "not "+following
		}
	}
	s.previousEnd = s.at
	return token
}

func isLetter(c byte) bool { return c == '_' || 'a' <= c|0x20 && c|0x20 <= 'z' }

func isDigit(text string, at int) bool { return at < len(text) && text[at]-'0' <= 9 }

// word returns the letters and digits, of any alphabet, with which text starts.
func word(text string) string {
	n := 0
	for n < len(text) {
		if isLetter(text[n]) || isDigit(text, n) {
			n++
			continue
		}
		if text[n] < utf8.RuneSelf {
			break
		}
		r, size := utf8.DecodeRuneInString(text[n:])
		if !unicode.IsLetter(r) && (n == 0 || !unicode.IsMark(r)) {
			break
		}
		n += size
	}
	return text[:n]
}

func classOfWord(word string) lexer.TokenType {
	switch word {
	case "by", "cross", "diff", "div", "inter", "less", "mod", "symdiff", "union":
		return operator
	case "in", "within":
		return relation
	case "and", "or":
		return connective
	case "not":
		return not
	case "if", "then", "else":
		return punctuation
	}
	return Name
}

func (s *scanner) number() (lexer.TokenType, string) {
	start := s.at
	digits := func() {
		for isDigit(s.text, s.at) {
			s.at++
		}
	}
	digits()
	if rest := s.text[s.at:]; rest == "." || len(rest) > 1 && rest[0] == '.' && rest[1] != '.' {
		s.at++
		digits()
	}
	if rest := s.text[s.at:]; len(rest) > 1 && rest[0]|0x20 == 'e' {
		if isDigit(rest, 1) || (rest[1] == '+' || rest[1] == '-') && isDigit(rest, 2) {
			s.at += 2
			digits()
		}
	}
	if tail := word(s.text[s.at:]); tail != "" {
		number := s.text[start:s.at]
		s.at += len(tail)
		// In AMPL a name may start with digits. Where nothing shows it to be one, a '*' is more likely to be missing.
		if name := s.text[start:s.at]; word(name) == name && (s.names.IsDeclared(name) || s.nextIs('{') || s.nextIs(':') && !strings.HasPrefix(s.ahead(), ":=")) {
			return Name, name
		}
		return s.fail(start, "%.40s%.40s is neither a number nor a name; write %.40[1]s*%.40[2]s for a product, or put a symbol in quotes", number, tail)
	}
	return Number, s.text[start:s.at]
}

func (s *scanner) quoted() (lexer.TokenType, string) {
	start := s.at
	var err *diag.Diagnostic
	if s.at, err = StringEnd(s.file, start); err != nil {
		s.report.Add(err)
		// The string has probably swallowed the end of its statement.
		if s.text[s.at-1] == ';' {
			s.at--
		}
		return broken, ""
	}
	return String, s.text[start:s.at]
}

func (s *scanner) delimiter() (lexer.TokenType, string) {
	start := s.at
	if rest := s.text[start:]; len(rest) > 2 && rest[1] == '=' {
		for _, arrow := range [...]string{"<==>", "==>", "<=="} {
			if strings.HasPrefix(rest, arrow) {
				s.at += len(arrow)
				return connective, arrow
			}
		}
	}
	s.at = min(start+2, len(s.text))
	switch pair := s.text[start:s.at]; pair {
	case "**":
		return operator, "^"
	case "..":
		return operator, pair
	case "==":
		return relation, "="
	case "<>", "!=":
		return relation, "<>"
	case "<=", ">=":
		return relation, pair
	case "&&":
		return connective, "and"
	case "||":
		return connective, "or"
	case ":=", ">>", "<<":
		return punctuation, pair
	case "<-":
		if s.nextIs('[') {
			return punctuation, pair
		}
	}
	r, size := utf8.DecodeRuneInString(s.text[start:])
	s.at = start + size
	switch single := s.text[start:s.at]; r {
	case '+', '-':
		return sign, single
	case '*', '/', '^', '&':
		return operator, single
	case '<', '=', '>':
		return relation, single
	case '!':
		return not, "not"
	case '(', ')', '[', ']', '{', '}', ',', ':', ';', '.', '~', '@':
		return punctuation, single
	}
	return s.fail(start, "the character %q cannot stand outside a string or a comment", r)
}

func (s *scanner) fail(at int, format string, args ...any) (lexer.TokenType, string) {
	if !s.report.Full() {
		s.report.Add(tree.Span{File: s.file, Start: at}.Faultf(diag.Syntax, format, args...))
	}
	return broken, ""
}
