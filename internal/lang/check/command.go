package check

import (
	"strings"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

const solvesOnce = "a model can have only one solve statement: a script of several solves is not supported, so give each a file of its own"

// IsDeclared is for the parser.
func (c *checker) IsDeclared(name string) bool { return c.names.find(name) != nil }

// IsScript is for the parser.
func (c *checker) IsScript() bool { return c.program.IsScript }

func (c *checker) command(s *syntax.Command) tree.Statement {
	name, at := s.Name.Value, c.span(s.Name)
	words := make([]string, len(s.Words))
	for i, word := range s.Words {
		words[i] = syntax.WordText(word.Token)
	}
	if s.IsAMPLs() {
		c.program.IsScript = true
	}
	switch name {
	case "include", "commands", "model", "data":
		switch {
		case name == "data" && c.stage != nil:
			c.errorf(diag.Misplaced, at, "a model block takes no data")
		case len(words) > 0:
			c.include(name, s.Words[0].Token)
		case name == "data":
			c.skipData()
		case name != "model":
			c.errorf(diag.Syntax, at, "%s needs the name of a file", name)
		}
	case "option", "options":
		c.option(at, words)
	case "reset":
		c.reset(at, words)
	case "suffix":
		if len(words) == 0 {
			c.errorf(diag.Syntax, at, "suffix needs a name")
		} else {
			c.isSetSuffix(syntax.Token{Value: strings.TrimSuffix(words[0], ","), Pos: s.Words[0].Token.Pos})
		}
	case "quit", "exit":
		c.stopped = true
	case "close":
		return &tree.Close{File: append(words, "")[0]}
	default:
		c.noteOnce(at, "expand", "%s is skipped; compile the model to an LP file to see its rows", name)
	}
	return nil
}

func (c *checker) noteOnce(at tree.Span, subject, format string, args ...any) {
	if !c.noted[subject] {
		c.noted[subject] = true
		c.report.Add(at.Warnf(diag.Ignored, format, args...))
	}
}

// option heeds the one option that changes the model. Commas part several in one statement.
func (c *checker) option(at tree.Span, words []string) {
	relaxes := false
	for i := 0; i+1 < len(words); i++ {
		if words[i] != "relax_integrality" && words[i] != ",relax_integrality" {
			continue
		}
		text := words[i+1]
		if text != "" && text[len(text)-1] == ',' {
			text = text[:len(text)-1]
		}
		value, isNumber := symbol.ParseNumber(text)
		if relaxes = true; !isNumber || c.governed > 0 {
			c.errorf(diag.Syntax, at, "relax_integrality takes 0 or 1, outside any for or if")
		} else if !c.solved || c.solveWaits {
			c.program.Relaxed = value != 0
		}
	}
	if !relaxes || len(words) > 2 {
		c.noteOnce(at, "option", "option statements are ignored, but for relax_integrality; flags choose the solver and its limits")
	}
}

func (c *checker) reset(at tree.Span, words []string) {
	switch {
	case len(words) > 0 && words[0] == "options":
		c.option(at, []string{"relax_integrality", "0"})
	case len(words) > 0:
		c.errorf(diag.Unsupported, at, "AMPL's reset %.20s is not supported; change the data with let", words[0])
	case c.stage != nil:
		c.errorf(diag.Misplaced, at, "a model block cannot hold reset")
	case c.solved:
		c.resetAfterSolve = true
	default:
		p := c.program
		p.Decls, p.Before, p.Stages, p.LateRows = nil, nil, nil, false
		c.names, c.data, c.hasData = newNamespace(nil), nil, false
	}
}

// startsAnotherModel refuses what follows a solve and a reset, unless it only ends the script.
func (c *checker) startsAnotherModel(s *syntax.Statement, at tree.Span) bool {
	if !c.resetAfterSolve || s.Command != nil && s.Command.Name.Value != "model" && s.Command.Name.Value != "data" {
		return false
	}
	c.errorf(diag.Unsupported, at, solvesOnce)
	c.stopped, c.lostRest = true, true
	return true
}

func (c *checker) solve(at tree.Span) {
	switch {
	case c.stage != nil:
		c.errorf(diag.Misplaced, at, "a model block cannot hold solve: whoever runs the block solves it")
	case c.solveWaits && (!c.program.IsScript || len(c.program.After) == 0):
		// In a script, what the first solve prints would be taken for its own results.
		c.solveWaits = false
	case c.solved:
		c.errorf(diag.Unsupported, at, solvesOnce)
		c.stopped, c.lostRest = true, true
	default:
		c.solved, c.into = true, &c.program.After
	}
}
