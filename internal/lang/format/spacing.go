package format

import (
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/lang/syntax"
)

// bracket says how the inside of a bracket is spaced.
type bracket struct {
	closer      int
	tightCommas bool
}

// placeSpaces decides where a space goes between two tokens on a line.
func placeSpaces(tokens []token) {
	markOperandStarts(tokens)
	tight := tightArithmetic(tokens)
	open := []bracket{{closer: len(tokens)}}
	for i := 1; i < len(tokens); i++ {
		before, t := &tokens[i-1], &tokens[i]
		if before.closer >= i && before.Value != "if" {
			open = append(open, bracketAt(tokens, i-1))
		}
		inside := open[len(open)-1]
		tight[i] = tight[i] || t.is("^") || t.is("..")
		switch {
		case i == inside.closer:
			open = open[:len(open)-1]
		case t.is(";"):
		case t.Class == syntax.CommandWord:
			t.spaced = true
		case before.is(","):
			t.spaced = !inside.tightCommas
		case t.is("..") && strings.HasSuffix(before.text, "."), before.is("..") && strings.HasPrefix(t.text, "."),
			before.Class == syntax.Sign && t.Class == syntax.Sign:
			t.spaced = true
		case tight[i] && !t.startsOperand || tight[i-1]:
		default:
			t.spaced = isSpaced(tokens, i)
		}
	}
}

func isSpaced(tokens []token, i int) bool {
	before, t := &tokens[i-1], &tokens[i]
	switch {
	case t.Role == syntax.BlockStart || t.Role == syntax.StatementStart:
		return true
	case t.is(",") || t.is(":") || t.is(".") || before.is(".") || before.is("@"),
		before.closer >= i && before.Value != "if",
		before.Class == syntax.Sign && before.startsOperand,
		before.text == "!":
		return false
	case t.is("{"):
		return before.Class != syntax.Iterator && !isCount(before) && (before.Class != syntax.Identifier || before.Value == "default" || isCounted(tokens, i-1))
	case t.is("(") && isCount(before):
		return false
	case t.is("(") && before.Value == "printf":
		return !tokens[t.closer+1].is(";")
	case t.is("(") || t.is("["):
		return before.Class != syntax.Identifier || t.startsOperand
	}
	return true
}

func isCount(t *token) bool { return t.Class == syntax.Keyword && t.Value == "count" }

// isCounted reports whether token i is the k of "atmost k".
func isCounted(tokens []token, i int) bool {
	return i > 0 && tokens[i-1].Class == syntax.Keyword && slices.Contains([]string{"atleast", "atmost", "exactly"}, tokens[i-1].Value)
}

func bracketAt(tokens []token, i int) bracket {
	t := &tokens[i]
	b := bracket{closer: t.closer}
	switch {
	case t.opensSubscripts():
		b.tightCommas = true
	case t.is("(") && t.startsOperand && tokens[i-1].Value != "printf" && !isCount(&tokens[i-1]):
		// A tuple of plain components, such as (i,j).
		b.tightCommas = true
		for k := i + 2; k < t.closer && b.tightCommas; k += 2 {
			b.tightCommas = tokens[k].is(",")
		}
	}
	return b
}

func (t *token) opensSubscripts() bool { return t.is("[") && !t.startsOperand }

func isArithmetic(t *token) bool {
	return t.isInfix() && (t.Class == syntax.Sign || t.is("*") || t.is("/"))
}

func markOperandStarts(tokens []token) {
	for i := 1; i < len(tokens); i++ {
		before, t := &tokens[i-1], &tokens[i]
		isName := before.Class == syntax.Identifier && before.Role != syntax.StatementStart && before.Value != "default"
		t.startsOperand = t.startsOperand || !isName && before.Class != syntax.Literal && !before.is(")") && !before.is("]")
		if before.Value == "suffix" && before.Class == syntax.Identifier && t.Class == syntax.Identifier {
			tokens[i+1].startsOperand = true
		}
		if before.Class == syntax.Keyword && slices.Contains([]string{"from", "to", "obj", "coeff"}, before.Value) {
			// The coefficient follows the row with no operator between.
			row := i
			if t.is("{") {
				row = t.closer + 1
			}
			if tokens[row+1].is("[") {
				row = tokens[row+1].closer
			}
			tokens[row+1].startsOperand = true
		}
	}
}

// tightArithmetic marks the operators in subscripts and at the ends of ranges, so
// that 1..n-1 reads as one thing. Beside a word, as in t mod n + 1, that would mislead.
func tightArithmetic(tokens []token) []bool {
	tight := make([]bool, len(tokens))
	// A run is a stretch of arithmetic. There is one for each open bracket.
	type run struct {
		closer                         int
		inSubscripts, isRange, hasWord bool
		operators                      []int
	}
	runs := []run{{closer: -1}}
	for i := range tokens {
		t, r := &tokens[i], &runs[len(runs)-1]
		switch {
		case t.closer > i:
			runs = append(runs, run{closer: t.closer, inSubscripts: t.opensSubscripts() || r.inSubscripts && !t.is("{")})
		case isArithmetic(t):
			r.operators = append(r.operators, i)
		case t.is(".."):
			r.isRange = true
		case t.is("mod") || t.is("div") || t.is("less") || t.Class == syntax.Iterator:
			r.hasWord = true
		case t.Class != syntax.Identifier && t.Class != syntax.Literal && t.Class != syntax.Sign && !t.is("^") && !t.is("."):
			for _, k := range r.operators {
				tight[k] = (r.isRange || r.inSubscripts) && !r.hasWord
			}
			if *r = (run{closer: r.closer, inSubscripts: r.inSubscripts}); i == r.closer {
				runs = runs[:len(runs)-1]
			}
		}
	}
	return tight
}
