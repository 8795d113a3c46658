package syntax

import (
	"regexp"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/vprpc/vprpc/internal/lang/tree"
)

// AMPL's commands begin with words that are not reserved. Each is a command
// only at the start of a statement that does not read as a constraint of that name.

// classOfCommand returns command for a word whose arguments are plain words, and keyword for one that takes expressions.
func classOfCommand(word string) lexer.TokenType {
	switch word {
	case "model", "data", "include", "commands", "option", "options", "reset", "close", "quit", "exit", "expand", "solexpand", "show", "xref", "suffix":
		return command
	case "let", "fix", "unfix", "drop", "restore", "objective", "print", "node", "arc":
		return keyword
	}
	return Name
}

// IsAMPLs reports whether the command shows its file to be a script.
func (c *Command) IsAMPLs() bool {
	return c.Name.Value != "include" && (c.Name.Value != "data" || len(c.Words) > 0)
}

// shortened lists the commands that their first letters may stand for.
var shortened = strings.Fields("model data include commands option reset close quit exit expand show xref unfix drop restore objective display solve")

// spelledOut returns the one command that a word starts, if it has three letters or more, and else the word.
func spelledOut(word string) string {
	starts := func(name string) bool { return strings.HasPrefix(name, word) }
	at := slices.IndexFunc(shortened, starts)
	if len(word) < 3 || at < 0 || slices.ContainsFunc(shortened[at+1:], starts) {
		return word
	}
	return shortened[at]
}

// head returns the class and the full spelling of the word, just read, with which a statement starts.
func (p *Parser) head(token Token) (lexer.TokenType, string) {
	word := spelledOut(token.Value)
	class := classOfCommand(word)
	if class == Name && word == token.Value || p.namesDeclaration(word) {
		return token.Type, token.Value
	}
	return class, word
}

// namesDeclaration reports whether the statement reads as a constraint of that name, or as a model block.
func (p *Parser) namesDeclaration(word string) bool {
	ahead := p.scanner
	ahead.report = &tree.Report{}
	token := ahead.next()
	if word == "model" && token.Type == Name && ahead.nextIs('{') {
		return true
	}
	if token.Type == String {
		token = ahead.next()
	}
	for open := 0; token.Type != lexer.EOF && token.Value != ";" && (open > 0 || token.Value == "{"); token = ahead.next() {
		open += nesting(token)
	}
	return token.Value == ":" && (word != "print" && word != "let" || ahead.reachesRelation())
}

// nesting returns 1 for a token that opens a bracket or a condition, and -1 for one that closes it.
func nesting(token Token) int {
	switch token.Value {
	case "(", "[", "{", "if":
		return 1
	case ")", "]", "}", "then":
		return -1
	}
	return 0
}

// reachesRelation reports whether the rest of the statement has the relation of a constraint.
func (s *scanner) reachesRelation() bool {
	for open := 0; ; {
		token := s.next()
		switch open += nesting(token); {
		case token.Type == lexer.EOF || token.Value == ";" || token.Value == ":=":
			return false
		case open == 0 && (token.Value == "<=" || token.Value == ">=" || token.Value == "="):
			return true
		}
	}
}

// emit adds the text up to end to the statement, as a token with the given value.
func (p *Parser) emit(class lexer.TokenType, value string, end int) {
	p.tokens = append(p.tokens, Token{Type: class, Value: value, Pos: lexer.Position{Offset: p.at, Column: p.previousEnd}})
	p.written.add(p.tokens[len(p.tokens)-1], end)
	p.at, p.previousEnd = end, end
}

// gatherWords takes the rest of a command, which may end with its line.
func (p *Parser) gatherWords(name string) {
	if name != "model" && name != "data" && name != "include" && name != "commands" {
		for p.ahead() != "" && !p.nextIs(';') && !p.atNewStatement() {
			p.takeWord(" \t\n;#'\"")
		}
	} else if rest := p.ahead(); rest != "" && rest[0] != ';' {
		if isQuoted, gap := rest[0] == '"' || rest[0] == '\'', p.text[p.at:len(p.text)-len(rest)]; isQuoted || !strings.Contains(gap, "\n") {
			p.takeWord("\n;#")
		}
	}
	if p.nextIs(';') {
		p.take(false)
	} else {
		p.emit(punctuation, ";", p.at)
	}
}

// atNewStatement reports whether a line starts next that is plainly a statement, which a command with no ';' would else swallow.
func (p *Parser) atNewStatement() bool {
	ahead := p.scanner
	if ahead.at = len(p.text) - len(p.ahead()); !strings.Contains(p.text[p.at:ahead.at], "\n") {
		return false
	}
	rest := p.text[ahead.at:]
	first := word(rest)
	ahead.at, first = ahead.at+len(first), spelledOut(first)
	return strings.HasPrefix(rest, "s.t.") || rest[0] == '@' || first == "if" || classOfCommand(first) != Name || slices.Contains(statementWords, first) ||
		first != "" && (ahead.nextIs(':') || ahead.nextIs('{'))
}

// takeWord takes a string, which may run over several lines, or else the text before any of the stops.
func (p *Parser) takeWord(stops string) {
	p.skipSpace()
	rest := p.text[p.at:]
	length := strings.IndexAny(rest, stops)
	if quote := rest[:1]; quote == `"` || quote == "'" {
		end, err := StringEnd(p.file, p.at)
		if length = end - p.at; err != nil {
			if !strings.Contains(rest[1:], quote) || p.tokens[len(p.tokens)-1].Type == command {
				p.take(false)
				return
			}
			length = strings.Index(rest[1:], quote) + 2
		}
	} else if length < 0 {
		length = len(rest)
	}
	p.emit(plainWord, strings.TrimRight(rest[:length], " \t"), p.at+length)
}

// WordText returns the text of a command's word, without any quotes.
func WordText(word Token) string {
	if word.Value[0] == '"' || word.Value[0] == '\'' {
		return Unquote(word)
	}
	return word.Value
}

var bareFileName = regexp.MustCompile(`^((?:\.*/|[\pL_])[^\s;'"(){}\[\],&*+^]*?(\.\pL\w*)?)\s*;`)

// takeFileName takes the name of a file that follows '>' without quotes, unless it can be an expression.
func (p *Parser) takeFileName() {
	match := bareFileName.FindStringSubmatch(p.ahead())
	if match == nil {
		return
	}
	name, extension, first := match[1], strings.TrimPrefix(match[2], "."), word(match[1])
	isKnown := first == "Infinity" || p.names.IsDeclared(first) || slices.ContainsFunc(p.tokens, func(t Token) bool { return t.Value == first })
	if extension != "" && (!isKnown || Suffixes[extension] == "") || !isKnown && p.names.IsScript() {
		p.tokens[len(p.tokens)-1].Type = keyword
		p.skipSpace()
		p.emit(String, `"`+name+`"`, p.at+len(name))
	}
}

// Suffixes maps each suffix of a variable or row to the one that it stands for.
var Suffixes = map[string]string{
	"val": "val", "lb": "lb", "ub": "ub", "dual": "dual", "status": "status",
	"body": "val", "rc": "dual", "slack": "slack", "lslack": "lslack", "uslack": "uslack",
}
