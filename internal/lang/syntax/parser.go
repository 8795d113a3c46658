package syntax

import (
	"context"
	"slices"
	"sync"
	"unsafe"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

func parserWith(lookahead int) func() *participle.Parser[Statement] {
	return sync.OnceValue(func() *participle.Parser[Statement] {
		return participle.MustBuild[Statement](participle.Lexer(definition{}), participle.UseLookahead(lookahead))
	})
}

// The eager parser never steps back, so it can tell where a faulty statement goes wrong.
var statementParser, eagerParser = parserWith(1), parserWith(0)

// Grammar returns the parser's productions in EBNF.
func Grammar() string { return statementParser().String() }

// Parser reads the statements of one file.
type Parser struct {
	scanner
	ctx        context.Context
	maxNesting int
	// tokens holds the statement being read.
	tokens []Token
	flat   Flat
	recovery
	// written is nil unless the parser keeps the text as it is written.
	written *Written
	// Abandoned says that the rest of the file is not worth reading.
	Abandoned bool
}

// Names is what the statements so far tell about how to read the next.
type Names interface {
	IsDeclared(name string) bool
	// IsScript reports whether the text has shown itself to be AMPL's.
	IsScript() bool
}

// NewParser returns a parser that adds its errors to report.
func NewParser(ctx context.Context, file *tree.File, maxNesting int, names Names, report *tree.Report) *Parser {
	return &Parser{
		scanner: scanner{file: file, text: textOf(file), report: report, names: names},
		ctx:     ctx, maxNesting: maxNesting,
	}
}

// textOf makes no copy: a file's text never changes, and that of a data file may fill much of the memory.
func textOf(file *tree.File) string {
	return unsafe.String(unsafe.SliceData(file.Text), len(file.Text))
}

// Next returns the next statement, or nil if it has a syntax error. A block is
// returned without its faulty statements. lost holds the names that faulty
// statements may have meant to declare, and ok is false at the end of the model.
func (p *Parser) Next() (statement *Statement, lost []Lost, ok bool) {
	if p.skipSemicolons(); p.ahead() == "" {
		p.skipSpace()
		return nil, nil, false
	}
	clear(p.faulty)
	for start := p.scanner; ; p.scanner = start {
		// Trees hold copies of tokens, so the list can serve again.
		p.tokens, p.inner = p.tokens[:0], p.inner[:0]
		if !p.gather(0) || p.Abandoned || p.ctx.Err() != nil || p.endsModel() {
			return nil, nil, false
		}
		p.tokens = append(p.tokens, Token{Type: lexer.EOF, Pos: lexer.Position{Offset: p.previousEnd, Column: p.previousEnd}})
		statement, faultAt := p.parseGathered()
		if statement != nil {
			return statement, lost, true
		}
		tokens, isInner := p.skipFault(faultAt)
		if lost = append(lost, lostNames(tokens)...); !isInner {
			return nil, lost, true
		}
	}
}

// parseGathered returns the statement, or else reports its error and returns the offset of that, or -1.
func (p *Parser) parseGathered() (*Statement, int) {
	if i := slices.IndexFunc(p.tokens, func(t Token) bool { return t.Type == broken }); i >= 0 {
		return nil, p.tokens[i].Pos.Offset
	}
	if p.nestsTooDeeply() {
		return nil, -1
	}
	p.written.settle(p.tokens)
	markPlainSubscripts(p.tokens)
	statement, err := p.parse(statementParser())
	if err == nil {
		return statement, 0
	}
	at := p.unexpectedToken(err)
	if at < 0 {
		p.report.Add(p.span(p.tokens[0]).Faultf(diag.Limit, "this statement has a list of %d items or more; give them as data", participle.MaxIterations))
		return nil, -1
	}
	_, err = p.parse(eagerParser())
	at = max(at, p.unexpectedToken(err))
	p.report.Add(p.explain(at))
	return nil, p.tokens[at].Pos.Offset
}

// parse leaves the parser behind if it is cancelled, as participle cannot be interrupted.
func (p *Parser) parse(parser *participle.Parser[Statement]) (*Statement, error) {
	const quick = 10_000
	tokens := tokenList(p.tokens)
	var statement *Statement
	var err error
	run := func() {
		var stream *lexer.PeekingLexer
		if stream, err = lexer.Upgrade(&tokens); err == nil {
			statement, err = parser.ParseFromLexer(stream)
		}
	}
	if len(tokens) < quick {
		run()
		return statement, err
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		run()
	}()
	select {
	case <-done:
		return statement, err
	case <-p.ctx.Done():
		return nil, p.ctx.Err()
	}
}

type tokenList []Token

func (l *tokenList) Next() (Token, error) {
	token := (*l)[0]
	*l = (*l)[1:]
	return token, nil
}

// endsModel reports whether the statement is "end;".
func (p *Parser) endsModel() bool {
	return (len(p.tokens) == 1 || len(p.tokens) == 2 && p.tokens[1].Value == ";") && p.tokens[0].Value == "end"
}

// markPlainSubscripts marks each name or number that is a whole subscript.
func markPlainSubscripts(tokens []Token) {
	// inSubscripts has an entry for each open bracket.
	inSubscripts := []bool{false}
	for i := 1; i < len(tokens)-1; i++ {
		before, token, after, last := tokens[i-1], &tokens[i], tokens[i+1].Value, len(inSubscripts)-1
		switch token.Value {
		case "(", "[", "{":
			inSubscripts = append(inSubscripts, token.Value == "[" && before.Type == Name)
		case ")", "]", "}":
			inSubscripts = inSubscripts[:max(last, 1)]
		default:
			isWhole := (before.Value == "[" || before.Value == ",") && (after == "," || after == "]")
			if inSubscripts[last] && isWhole && (token.Type == Name || token.Type == Number) {
				token.Type = plain
			}
		}
	}
}

// nestsTooDeeply keeps the parser's recursion within the limit. A conditional
// counts until the bracket, comma or statement around it ends.
func (p *Parser) nestsTooDeeply() bool {
	bases, depth, pieces := []int{0}, 0, 0
	for _, token := range p.tokens {
		text := token.Value
		if text == "<<" {
			text, pieces = "(", pieces+1
		} else if text == ">>" && pieces > 0 {
			text, pieces = ")", pieces-1
		}
		switch text {
		case "(", "[", "{":
			depth++
			bases = append(bases, depth)
		case "if":
			depth++
		case ",", ";":
			depth = bases[len(bases)-1]
		case ")", "]", "}":
			if last := len(bases) - 1; last > 0 {
				depth, bases = bases[last]-1, bases[:last]
			}
		}
		if depth > p.maxNesting {
			p.report.Add(TooDeep(p.span(token), p.maxNesting))
			return true
		}
	}
	return false
}

func (p *Parser) span(token Token) tree.Span { return Span(p.file, token) }

// Span returns where a token stands in file.
func Span(file *tree.File, token Token) tree.Span {
	return tree.Span{File: file, Start: token.Pos.Offset, End: min(token.Pos.Offset+len(token.Value), len(file.Text))}
}
