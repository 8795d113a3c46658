package syntax

import (
	"errors"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/spell"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

var (
	declaringWords = []string{"set", "param", "var", "minimize", "maximize", "s.t.", "to", "node", "arc"}
	statementWords = []string{
		"set", "param", "var", "minimize", "maximize", "s.t.", "subject", "subj", "solve", "check",
		"display", "printf", "for", "table", "include", "model", "data", "end",
	}
	attributeWords = []string{"integer", "binary", "symbolic", "default", "dimen", "within", "ordered"}
	closers        = map[string]string{"(": ")", "[": "]", "{": "}", "if": "then"}
)

// TooDeep is the refusal of text that nests more than limit levels.
func TooDeep(at tree.Span, limit int) *diag.Diagnostic {
	return at.Faultf(diag.Limit, "this nests more than %d levels deep; --max-nesting raises the limit", limit)
}

// EndsOpen is the warning for a script that leaves the ';' off a file's last statement, as AMPL's users do.
func EndsOpen(at tree.Span) *diag.Diagnostic {
	return at.Warnf(diag.Syntax, "the file ends with no ';'; make sure that it is not cut short")
}

// explain returns an error that says what to do about the unexpected token at.
func (p *Parser) explain(at int) *diag.Diagnostic {
	start := statementStart(p.tokens, at)
	tokens, at := p.tokens[start:], at-start
	if d := p.explainUnsupported(tokens, at); d != nil {
		return d
	}
	token, first := tokens[at], tokens[0]
	if at == 0 && token.Type == lexer.EOF && len(p.inner) > 0 {
		return p.span(token).Faultf(diag.Syntax, "expected '}', found the end of the file")
	}
	if at == 0 {
		return p.span(token).Faultf(diag.Syntax, "expected a statement, found %s", describe(token))
	}
	previous := tokens[at-1]
	if at == 1 && first.Type == Name && token.Type == Name && !slices.Contains(statementWords, first.Value) {
		if hint := spell.Hint(first.Value, slices.Values(statementWords)); hint != "" {
			return p.span(first).Faultf(diag.Syntax, "%.40s is not a statement%s", first.Value, hint)
		}
	}
	expected, opener := expectation(tokens, at)
	if expected == "';'" && (token.Type == lexer.EOF || token.Value == "@" || token.Value == "}" || slices.Contains(statementWords, token.Value)) {
		return tree.Span{File: p.file, Start: PreviousEnd(token.Pos)}.Faultf(diag.Syntax, "missing ';' before %s", describe(token))
	}
	d := p.span(token).Faultf(diag.Syntax, "expected %s, found %s", expected, describe(token))
	switch {
	case expected == "a name" && token.Type != lexer.EOF && isLetter(token.Value[0]):
		d.Message += ", which is a reserved word"
	case opener >= 0:
		d.Notes = append(d.Notes, "the "+describe(tokens[opener])+" is at "+place(p.span(tokens[opener])))
	case token.Type == Name && slices.Contains(declaringWords[:3], first.Value):
		d.Message += spell.Hint(token.Value, slices.Values(attributeWords))
	case previous.Type == Number && token.Type == Name:
		d.Message += "; a product needs a '*'"
	}
	return d
}

// unexpectedToken returns the index of the token that err complains of, or -1.
func (p *Parser) unexpectedToken(err error) int {
	unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err)
	if !ok {
		return -1
	}
	return slices.IndexFunc(p.tokens, func(t Token) bool { return t.Pos == unexpected.Unexpected.Pos })
}

func place(at tree.Span) string {
	text, _, _ := strings.Cut(at.Faultf(diag.Syntax, "").Error(), ": error")
	return text
}

// statementStart returns the first token of the innermost statement that holds token at.
func statementStart(tokens []Token, at int) int {
	for i := at; i > 0; i-- {
		switch before := tokens[i-1].Value; {
		case before == ";" && !inPieces(tokens[:i-1]),
			(before == "then" || before == "else" || before == "{" && i >= 2 && (tokens[i-2].Value == "then" || tokens[i-2].Value == "else" || tokens[i-2].Value == "}")) && unsupported[tokens[i].Value] != "",
			before == "{" && i >= 3 && tokens[i-3].Value == "model",
			before == "{" && i >= 3 && (tokens[i-2].Value == "}" || tokens[i-2].Value == ":") &&
				(slices.Contains(statementWords, tokens[i].Value) || tokens[i].Type == keyword || tokens[i].Value == "if" && tokens[i-2].Value == "}"),
			before == "then" && slices.Contains([]string{"printf", "display", "check"}, tokens[i].Value):
			return i
		}
	}
	return 0
}

// inPieces reports whether the tokens end among the breakpoints of a piecewise-linear term.
func inPieces(tokens []Token) bool {
	for _, token := range slices.Backward(tokens) {
		if token.Value == "<<" || token.Value == ";" {
			return token.Value == "<<"
		}
	}
	return false
}

func describe(token Token) string {
	switch {
	case token.Type == lexer.EOF:
		return "the end of the file"
	case token.Type == String:
		return "a string"
	case len(token.Value) > 40:
		return "'" + token.Value[:40] + "...'"
	}
	return "'" + token.Value + "'"
}

// expectation says what should have stood at token at, and which bracket is
// open if its end is what is missing.
func expectation(tokens []Token, at int) (string, int) {
	previous := tokens[at-1]
	switch {
	case previous.Type == counter && previous.Value != "count":
		return "a number", -1
	case endsCountingHead(tokens[:at]):
		return "'('", -1
	case previous.Value == "@" || previous.Value == "." || previous.Value == "~",
		slices.Contains(declaringWords, previous.Value) && (at <= 2 || tokens[0].Value == "@"):
		return "a name", -1
	case tokens[0].Type == keyword && (at == 1 || previous.Value == "}" && tokens[1].Value == "{") && tokens[0].Value != "print":
		return "a name", -1
	case tokens[at].Value == ";" && previous.Value == "}" && slices.Contains([]string{"check", "printf"}, tokens[0].Value) && tokens[1].Value == "{",
		previous.Type >= sign && previous.Type <= quantifier,
		slices.Contains([]string{"(", "[", "{", ",", ":", ":=", "if", "then", "else", "default"}, previous.Value):
		return "an expression", -1
	}
	var open []int
	hasColon := false
	for i, token := range tokens[:at] {
		if _, opens := closers[token.Value]; opens {
			open = append(open, i)
		} else if n := len(open); n > 0 && closers[tokens[open[n-1]].Value] == token.Value {
			open = open[:n-1]
		}
		hasColon = hasColon || token.Value == ":" && len(open) == 0
	}
	if n := len(open); n > 0 {
		return "'" + closers[tokens[open[n-1]].Value] + "'", open[n-1]
	}
	switch tokens[0].Value {
	case "set", "param", "var", "solve", "check", "display", "printf", "for", "end", "@", "arc", "print", "let", "fix", "unfix", "drop", "restore", "objective":
		return "';'", -1
	case "table":
		if !slices.ContainsFunc(tokens[:at], func(t Token) bool { return t.Value == "IN" || t.Value == "OUT" }) {
			return "IN or OUT", -1
		}
	}
	if !hasColon {
		return "':'", -1
	}
	return "';'", -1
}

// endsCountingHead reports whether the tokens end after a word such as count, but before its parentheses.
func endsCountingHead(tokens []Token) bool {
	open := 0
	for _, token := range slices.Backward(tokens) {
		if open -= nesting(token); open < 0 || open == 0 && token.Value == "(" {
			return false
		}
		if open == 0 && token.Type == counter {
			return true
		}
	}
	return false
}
