package format

import (
	"strings"
	"unicode/utf8"

	"github.com/vprpc/vprpc/internal/lang/syntax"
)

// token is a lexeme with what stands before it.
type token struct {
	syntax.Lexeme
	text     string
	comments []comment
	// afterBlank says that the author left an empty line just before it.
	afterBlank bool
	// spaced says that a space goes before it, when it does not start a line.
	spaced bool
	// startsOperand says that what is before it is no operand, so a sign here is a prefix.
	startsOperand bool
	// isArrowsElse marks the else of an implication.
	isArrowsElse bool
	// closer is the index of the token that closes a bracket or an if's condition, and else its own.
	closer int
}

type comment struct {
	text                   string
	startsLine, afterBlank bool
	// column is where the author put it.
	column int
}

// breaksLine reports whether the token's comments make it start a line.
func (t *token) breaksLine() bool {
	for _, c := range t.comments {
		if c.startsLine || c.text[0] == '#' {
			return true
		}
	}
	return false
}

// is compares the token with punctuation or a reserved word.
func (t *token) is(value string) bool { return t.Value == value && t.Class != syntax.CommandWord }

func (t *token) isInfix() bool {
	return t.Class == syntax.Binary || t.Class == syntax.Sign && !t.startsOperand
}

// tokens ends its list with an empty token, which holds the last comments.
func (s *source) tokens() []token {
	tokens := make([]token, len(s.lexemes)+1)
	for i := range tokens {
		t := &tokens[i]
		if t.closer = i; i < len(s.lexemes) {
			t.Lexeme = s.lexemes[i]
			t.text = s.text[t.Start:t.End]
		}
		t.comments, t.afterBlank = s.gapBefore(i)
	}
	matchBrackets(tokens)
	markArrowsElse(tokens)
	placeSpaces(tokens)
	// Lines break before an operator, so a comment that broke one after it goes before it.
	for i := len(tokens) - 2; i > 0; i-- {
		if operator, next := &tokens[i], &tokens[i+1]; operator.isInfix() && operator.comments == nil && next.breaksLine() {
			operator.comments, next.comments = next.comments, nil
		}
	}
	return tokens
}

// gapBefore returns the comments before lexeme i, or the end, and whether an empty line follows them.
func (s *source) gapBefore(i int) (comments []comment, endsBlank bool) {
	at, end := 0, len(s.text)
	if i > 0 {
		at = s.lexemes[i-1].End
	}
	if i < len(s.lexemes) {
		end = s.lexemes[i].Start
	}
	for _, c := range syntax.Comments(s.file.Text[:end], at) {
		breaks := strings.Count(s.text[at:c.Start], "\n")
		comments = append(comments, comment{
			text: strings.TrimRight(s.text[c.Start:c.End], " \t"), startsLine: breaks > 0 || at == 0, afterBlank: breaks > 1,
			column: s.columnOf(c.Start),
		})
		at = c.End
	}
	return comments, strings.Count(s.text[at:end], "\n") > 1
}

func (s *source) columnOf(offset int) int {
	const tabStop, furthest = 8, 1000
	before, column := s.text[max(offset-furthest, 0):offset], 0
	for _, r := range before[strings.LastIndexByte(before, '\n')+1:] {
		if column++; r == '\t' {
			column += (tabStop - column%tabStop) % tabStop
		}
	}
	return column
}

var closers = map[string]string{"(": ")", "[": "]", "{": "}", "<<": ">>", "if": "then"}

func matchBrackets(tokens []token) {
	var open []int
	for i := range tokens {
		t := &tokens[i]
		if t.Class == syntax.CommandWord || t.Role == syntax.BlockStart || t.Role == syntax.BlockClose {
			continue
		}
		// The condition of {if n > 0} has no then.
		if n := len(open); t.Value == "}" && n > 0 && tokens[open[n-1]].Value == "if" {
			open = open[:n-1]
		}
		if n := len(open); closers[t.Value] != "" {
			open = append(open, i)
		} else if n > 0 && closers[tokens[open[n-1]].Value] == t.Value {
			tokens[open[n-1]].closer, open = i, open[:n-1]
		}
	}
}

// markArrowsElse finds each else that no if within the same brackets is waiting for.
func markArrowsElse(tokens []token) {
	type bracket struct{ closer, waiting int }
	open := []bracket{{closer: -1}}
	for i := range tokens {
		t, inside := &tokens[i], &open[len(open)-1]
		switch {
		case i == inside.closer:
			open = open[:len(open)-1]
		case t.closer > i:
			if t.is("if") {
				inside.waiting++
			}
			open = append(open, bracket{closer: t.closer})
		case t.is("else") && inside.waiting > 0:
			inside.waiting--
		case t.is("else"):
			t.isArrowsElse = !tokens[i-1].is(";") && tokens[i-1].Role != syntax.BlockClose
		case t.is(";") || t.Class == syntax.Binary && levelOf(t) <= relationLevel:
			inside.waiting = 0
		}
	}
}

func widthOf(text string) int { return utf8.RuneCountInString(text) }
