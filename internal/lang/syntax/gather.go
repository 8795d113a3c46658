package syntax

import (
	"github.com/alecthomas/participle/v2/lexer"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// tokensPerLevel bounds a statement, whose parse tree takes about a kilobyte a token.
const tokensPerLevel = 1000

// take moves one token into the statement, and returns its text, or false if there is no more to read.
func (p *Parser) take(atStart bool) (string, bool) {
	token := p.next()
	if token.Type == lexer.EOF {
		return "", false
	}
	if atStart && (token.Type == Name || token.Value == "mod") {
		token.Type, token.Value = p.head(token)
	}
	if class := classOfIterator(token.Value); class != Name && !atStart && p.nextIs('{') && startsOperand(p.tokens[len(p.tokens)-1]) {
		token.Type = class
	}
	if !atStart && token.Type == Name && p.startsCounting(token.Value) {
		token.Type = counter
	}
	p.tokens = append(p.tokens, token)
	p.written.add(token, p.at)
	if most := tokensPerLevel * max(p.maxNesting, 1000); len(p.tokens) > most {
		p.report.Add(p.span(p.tokens[0]).Faultf(diag.Limit, "this statement is longer than %d tokens; --max-nesting raises the limit, which is %d times as many", most, tokensPerLevel))
		p.Abandoned = true
	} else if len(p.tokens)%4096 == 0 {
		p.Abandoned = p.ctx.Err() != nil || p.report.Full()
	}
	return token.Value, !p.Abandoned
}

// classOfIterator classes the words that are not reserved, and so may also name a declaration.
func classOfIterator(word string) lexer.TokenType {
	switch word {
	case "sum", "prod", "min", "max", "setof", "alldiff":
		return iterator
	case "forall", "exists":
		return quantifier
	}
	return Name
}

// startsCounting reports whether the word just read counts, as a name could not stand there.
func (p *Parser) startsCounting(text string) bool {
	takesNumber := text == "atleast" || text == "atmost" || text == "exactly" || text == "numberof"
	if !takesNumber && text != "count" || !startsOperand(p.tokens[len(p.tokens)-1]) {
		return false
	}
	if !takesNumber {
		return p.nextIs('{') || p.nextIs('(') && !p.names.IsDeclared(text)
	}
	rest := p.ahead()
	return !p.names.IsDeclared(text) && (p.nextIs('(') || p.nextIs('"') || p.nextIs('\'') || word(rest) != "" && classOfWord(word(rest)) == Name)
}

// startsOperand reports whether an expression can begin after previous.
func startsOperand(previous Token) bool {
	switch previous.Value {
	case "check", "display", "printf", "default":
		return true
	case ")", "s.t.":
		return false
	}
	return previous.Type != Name
}

// gather takes the tokens of one statement, with those of any statements in
// it. It returns false if the rest of the file cannot be read.
func (p *Parser) gather(depth int) bool {
	start := len(p.tokens)
	if depth > p.maxNesting {
		p.report.Add(TooDeep(p.span(p.tokens[start-1]), p.maxNesting))
		p.Abandoned = true
		return false
	}
	text, more := p.take(true)
	p.written.mark(StatementStart)
	if text == "@" {
		text, more = p.gatherAnnotations()
	}
	head := len(p.tokens) - 1
	if more && p.tokens[head].Type == command {
		p.gatherWords(text)
		return true
	}
	if text == "}" {
		return true
	}
	first := text
	for open, inPieces := 0, false; more; text, more = p.take(false) {
		taken := p.tokens[head:]
		switch {
		case text == "<<" || inPieces && (text == ";" || text == ">>"):
			// The ';' of <<breakpoints; slopes>> ends no statement.
			inPieces = text == "<<"
		case text == ";":
			p.classify(head)
			return true
		case text == "{" && open == 0 && len(taken) >= 3 && taken[len(taken)-3].Value == "model":
			return p.gatherBlock(depth)
		case text == "{" || text == "if" && first == "if":
			open++
		case text == "}" || text == "then" && first == "if":
			if open--; open == 0 && (first == "for" || first == "if") {
				p.classify(head)
				return p.gatherBodies(first, depth)
			}
		case (text == ">" || text == ">>") && (first == "display" || first == "print" || first == "printf"):
			p.takeFileName()
		}
	}
	if !p.Abandoned && depth == 0 && head < len(p.tokens)-1 && p.names.IsScript() {
		p.report.Add(EndsOpen(tree.Span{File: p.file, Start: p.previousEnd}))
		p.emit(punctuation, ";", p.at)
		p.classify(head)
	}
	return !p.Abandoned
}

// gatherAnnotations takes what follows a first '@', up to and with the word that starts the statement itself.
func (p *Parser) gatherAnnotations() (text string, more bool) {
	for open, previous := 0, "@"; ; previous = text {
		isHead := open == 0 && previous != "@" && !p.nextIs('(') && !p.nextIs('@')
		if text, more = p.take(isHead); isHead || !more || text == ";" {
			return text, more
		}
		open += nesting(p.tokens[len(p.tokens)-1])
	}
}

// gatherBodies takes what a for or an if statement governs.
func (p *Parser) gatherBodies(first string, depth int) bool {
	if first == "for" && p.nextIs(':') {
		p.take(true)
	}
	if !p.gatherBody(depth) {
		return false
	}
	if p.skipSemicolons(); first == "if" && word(p.ahead()) == "else" {
		p.take(true)
		return p.gatherBody(depth)
	}
	return true
}

func (p *Parser) gatherBody(depth int) bool {
	if p.nextIs('{') {
		p.take(true)
		return p.gatherBlock(depth)
	}
	return p.gather(depth + 1)
}

func (p *Parser) gatherBlock(depth int) bool {
	p.written.mark(BlockStart)
	for p.skipSemicolons(); !p.nextIs('}') && p.ahead() != ""; p.skipSemicolons() {
		start, first := len(p.text)-len(p.ahead()), len(p.inner)
		if end, isFaulty := p.faulty[start]; isFaulty {
			p.at, p.previousEnd = end, end
			continue
		}
		if !p.gather(depth + 1) {
			return false
		}
		p.inner = append(p.inner, stretch{start, p.at, len(p.inner) > first})
	}
	p.take(true)
	p.written.mark(BlockClose)
	return true
}

// skipSemicolons passes empty statements.
func (p *Parser) skipSemicolons() {
	for p.nextIs(';') {
		p.written.add(p.next(), p.at)
		p.written.mark(EmptyStatement)
	}
}
