package syntax

import (
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// Written is a file as its author wrote it. The parser's own tokens will not do
// for that: it respells some, and adds and drops others.
type Written struct {
	// Lexemes are in order, and only space and comments lie between them.
	Lexemes []Lexeme
	text    string
	// settled counts the lexemes whose classes are final.
	settled int
}

// Lexeme is a token that stands in the text.
type Lexeme struct {
	Start, End int
	// Value is the same for all the spellings of an operator.
	Value string
	Class Class
	Role  Role
}

// Class is what a lexeme is within its statement.
type Class uint8

// The classes of lexeme.
const (
	Punctuation Class = iota
	Identifier
	Literal
	Sign
	// Binary is any other operator between two operands.
	Binary
	Negation
	// Iterator is a word such as sum or forall, which a domain follows.
	Iterator
	// Keyword is a word or sign that is special only where it stands.
	Keyword
	// CommandWord is a command such as option, or one of its arguments.
	CommandWord
	// Verbatim is a data section, or text that the parser does not read.
	Verbatim
)

// Role is a lexeme's part in the nesting of statements.
type Role uint8

// The roles. Most lexemes have none.
const (
	StatementStart Role = iota + 1
	BlockStart
	BlockClose
	EmptyStatement
)

var classes = [broken + 1]Class{
	Name: Identifier, Number: Literal, String: Literal, sign: Sign, operator: Binary, relation: Binary, connective: Binary,
	not: Negation, iterator: Iterator, quantifier: Iterator, keyword: Keyword, counter: Keyword, command: CommandWord, plainWord: CommandWord,
}

// KeepWritten has the parser record all that [Parser.Next] and [Parser.SkipData]
// read. The record is of no use after a syntax error.
func (p *Parser) KeepWritten() *Written {
	p.written = &Written{text: p.text}
	return p.written
}

// SkipRest passes the rest of the file unread.
func (p *Parser) SkipRest() {
	p.written.verbatim(p.previousEnd, len(p.text))
	p.at = len(p.text)
}

func (w *Written) add(token Token, end int) {
	if w != nil {
		w.record(token, end)
	}
}

func (w *Written) record(token Token, end int) {
	start := token.Pos.Offset
	if second, isPair := strings.CutPrefix(token.Value, "not "); isPair && token.Type == relation {
		// Space and comments may part its words.
		first := max(len(word(w.text[start:])), len("!"))
		w.Lexemes = append(w.Lexemes, Lexeme{Start: start, End: start + first, Value: token.Value, Class: Binary})
		start, token.Type, token.Value = end-len(second), keyword, second
	} else if token.Type == plainWord {
		end = start + len(token.Value)
	}
	if start < end {
		w.Lexemes = append(w.Lexemes, Lexeme{Start: start, End: end, Value: token.Value, Class: classes[token.Type]})
	}
}

func (w *Written) verbatim(start, end int) {
	if w != nil && strings.TrimSpace(w.text[start:end]) != "" {
		w.Lexemes = append(w.Lexemes, Lexeme{Start: start, End: end, Class: Verbatim})
	}
}

// mark gives the last lexeme a role.
func (w *Written) mark(role Role) {
	if w != nil && len(w.Lexemes) > 0 {
		w.Lexemes[len(w.Lexemes)-1].Role = role
	}
}

// settle takes over the classes that a whole statement has given its tokens.
func (w *Written) settle(tokens []Token) {
	if w == nil {
		return
	}
	for _, token := range tokens {
		for w.settled < len(w.Lexemes) && w.Lexemes[w.settled].Start < token.Pos.Offset {
			w.settled++
		}
		if w.settled < len(w.Lexemes) && token.Type != lexer.EOF {
			if l := &w.Lexemes[w.settled]; l.Start == token.Pos.Offset && l.Value == token.Value {
				l.Class = classes[token.Type]
			}
		}
	}
}

// Comment is where a comment stands. One that starts with '#' ends before its line break.
type Comment struct{ Start, End int }

// Comments returns the comments between the token that ends at an offset and the next.
func Comments(text []byte, at int) []Comment {
	var comments []Comment
	for {
		end, isComment := skipOne(text, at)
		if end <= at {
			return comments
		}
		if isComment {
			comments = append(comments, Comment{at, end})
		}
		at = end
	}
}
