package syntax

import "slices"

// Some tokens mean more than one thing, and only their neighbours tell which.
// Settling that here leaves the grammar its one token of lookahead.

// Each is the operator put before the braces of an indexed list, such as {i in I} x[i].
const Each = "each"

// classify settles the tokens of a statement that holds no other, whose first word is at head.
func (p *Parser) classify(head int) {
	tokens := p.tokens[head:]
	if tokens[0].Value == "print" && len(tokens) == 2 {
		// With nothing to print, it ends a line.
		p.tokens = slices.Insert(p.tokens, head+1, Token{Type: String, Value: `""`, Pos: tokens[1].Pos})
		return
	}
	switch tokens[0].Value {
	case "set":
		markSource(tokens)
	case "var", "arc":
		markCoefficients(tokens)
	case "display", "print":
		p.markRedirection(tokens)
	}
	if slices.ContainsFunc(tokens, func(t Token) bool { return t.Value == "{" }) {
		p.tokens = append(p.tokens[:head], classifyBraces(tokens)...)
	}
}

func endsOperand(token Token) bool {
	return token.Type == Name || token.Type == Number || token.Type == String || token.Value == ")" || token.Value == "]" || token.Value == "}"
}

func beginsOperand(token Token) bool {
	return token.Type == Name || token.Type == Number || token.Type == String || token.Type == iterator || token.Type == counter ||
		token.Value == "(" || token.Value == "{" || token.Value == "if"
}

// markSource finds the word in "data R(2,1)", by which an array of sets takes its members from R.
func markSource(tokens []Token) {
	for i := 2; i+2 < len(tokens); i++ {
		if tokens[i].Value == "data" && tokens[i+1].Type == Name && tokens[i+2].Value == "(" {
			tokens[i].Type = keyword
		}
	}
}

// markCoefficients finds the words that put a variable in a row.
func markCoefficients(tokens []Token) {
	open := 0
	for i := 2; i < len(tokens)-1; i++ {
		before, token, after := tokens[i-1], &tokens[i], tokens[i+1]
		open += nesting(*token)
		if open == 0 && token.Type == Name && slices.Contains([]string{"from", "to", "obj", "coeff"}, token.Value) &&
			(before.Value == "," || endsOperand(before)) && (after.Value == "{" || after.Type == Name && !slices.Contains(attributeWords, after.Value)) {
			token.Type = keyword
		}
	}
}

// markRedirection finds the '>' before a file's name, which in MathProg's display is a comparison.
func (p *Parser) markRedirection(tokens []Token) {
	open := 0
	for i := 1; i < len(tokens)-1; i++ {
		token, after := &tokens[i], tokens[i+1]
		open += nesting(*token)
		if open == 0 && token.Value == ">" && (tokens[0].Value == "print" || p.names.IsScript() && (after.Type == String || after.Value == "(")) {
			token.Type = keyword
		}
	}
}

// matchBraces returns, for each opening brace that is closed, where that is. It also
// says of each whether it holds a bare condition, as in {if n > 0}.
func matchBraces(tokens []Token) (closing []int, isCondition []bool) {
	closing, isCondition = make([]int, len(tokens)), make([]bool, len(tokens))
	var open []int
	for i, token := range tokens {
		switch last := len(open) - 1; {
		case token.Value == "{":
			open = append(open, i)
			isCondition[i] = i+1 < len(tokens) && tokens[i+1].Value == "if"
		case last < 0:
		case token.Value == "then":
			isCondition[open[last]] = false
		case token.Value == "}":
			closing[open[last]], open = i, open[:last]
		}
	}
	return closing, isCondition
}

// classifyBraces returns the tokens with what tells the uses of braces apart.
func classifyBraces(tokens []Token) []Token {
	closing, isCondition := matchBraces(tokens)
	out := append(make([]Token, 0, len(tokens)+2), tokens[0])
	prints := tokens[0].Value == "display" || tokens[0].Value == "printf" || tokens[0].Value == "print" && tokens[0].Type == keyword
	// endsDomain marks the closing braces after which an operand is due.
	endsDomain, endsCall := make([]bool, len(tokens)), make([]bool, len(tokens))
	for i := 1; i < len(tokens); i++ {
		before, token := tokens[i-1], tokens[i]
		insert := func(words ...Token) {
			for _, word := range words {
				word.Pos = token.Pos
				out = append(out, word)
			}
		}
		switch end := closing[i]; {
		case (token.Value == "union" || token.Value == "inter") && i+1 < len(tokens) && tokens[i+1].Value == "{":
			if endsDomain[i-1] || !endsOperand(before) || before.Type == Name && startsOperand(before) {
				tokens[i].Type = iterator
			}
		case isCondition[i-1]:
			one := Token{Type: Number, Value: "1"}
			insert(one, Token{Type: operator, Value: ".."}, one, Token{Type: punctuation, Value: ":"})
			continue
		case end == 0 || end+1 == len(tokens):
		case before.Value == "card" && i > 1 && startsOperand(tokens[i-2]):
			// AMPL lets card do without parentheses.
			insert(Token{Type: punctuation, Value: "("})
			endsCall[end] = true
		case before.Type == iterator:
			endsDomain[end] = true
		case i == 1 && prints && (before.Type != keyword || !beginsOperand(tokens[end+1])):
			// Braces that nothing follows are a set to show, and not the statement's domain.
			if after := tokens[end+1]; after.Value == ";" || after.Value == "," || after.Type == operator || after.Type == keyword || after.Value == ">>" {
				insert(Token{Type: punctuation, Value: ":"})
			}
		case tokens[end+1].Type == sign && (before.Value == "<<" || before.Value == ";" || before.Value == ","),
			beginsOperand(tokens[end+1]) && (slices.Contains([]string{",", "(", "<<", ";"}, before.Value) || prints && (i == 1 || before.Value == ":" || before.Value == "}")):
			insert(Token{Type: iterator, Value: Each})
			endsDomain[end] = true
		}
		if out = append(out, tokens[i]); endsCall[i] {
			insert(Token{Type: punctuation, Value: ")"})
		}
	}
	return out
}
