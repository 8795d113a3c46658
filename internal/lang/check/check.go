// Package check turns parse trees into a checked [tree.Program]. It follows
// includes, resolves names, gives operators their precedence and expressions
// their types, and reports every independent error that it meets.
package check

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/spell"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/lang/xref"
)

// Config gives the checker its limits and its way to read a file.
type Config struct {
	MaxNesting, MaxIncludeDepth int
	Read                        func(path string) (*tree.File, *diag.Diagnostic)
	// Index, unless nil, is told of each name that is declared or used.
	Index *xref.Index
}

// Result is what checking yields besides the program.
type Result struct {
	// Names holds the declarations outside model blocks.
	Names map[string]*tree.Decl
	// IsLost says of a name that is not in Names whether an error explains that.
	IsLost func(name string) bool
	// Data lists the data sections of the files, in order.
	Data []tree.Span
	// Tabled holds what table statements give data to.
	Tabled map[*tree.Decl]bool
}

// namespace holds the declarations of the model, or of one model block.
type namespace struct {
	decls    map[string]*tree.Decl
	included map[string]bool
	outer    *namespace
}

func newNamespace(outer *namespace) *namespace {
	return &namespace{decls: map[string]*tree.Decl{}, included: map[string]bool{}, outer: outer}
}

type checker struct {
	Config
	ctx     context.Context
	program *tree.Program
	report  *tree.Report
	data    []tree.Span

	names *namespace
	// lost holds the names of statements with errors, whose uses are not errors again.
	lost map[string]bool
	// lostRest says that any name may be in text that could not be read.
	lostRest bool
	// invalids counts the faulty expressions so far, reported or not.
	invalids int

	// solutionReads counts the expressions so far that need a solution.
	solutionReads int
	// noted holds the subjects of the warnings that are given only once.
	noted         map[string]bool
	nodes, tabled map[*tree.Decl]bool

	// draws counts the random calls of each stream.
	draws map[string]int

	// literals and noDomain are shared by written-out statements.
	literals map[float64]*tree.Expr
	noDomain *tree.Domain

	file     *tree.File
	parser   *syntax.Parser
	includes []string
	// hasData says that the file, or one that includes it, has had data, which may go on after a command.
	hasData bool
	// stopped says that nothing more is to be read.
	stopped bool
	// into is the list that statements are added to.
	into   *[]tree.Statement
	solved bool
	// solveWaits says that changes to the model still go before the solve.
	solveWaits, resetAfterSolve bool
	stage                       *tree.Stage
	// governed counts the for and if statements around this one.
	governed int

	// The rest belongs to the statement being checked.
	extent xref.Extent
	owner  *tree.Decl
	scope  *tree.Dummy
	depth  int
	// definition is the equation of a defined variable.
	definition *tree.Decl
	// mentioned lists what the statement names of the declarations after solve, and what it changes.
	mentioned []*tree.Decl
	// ended lists the iterated operators whose dummy indices have left the scope.
	ended []*tree.Expr
	// readsStarts says that a variable stands for its starting value.
	readsStarts bool
	// takesIntervals says that the set being checked is that of a variable's values.
	takesIntervals bool
}

// Files checks a model file into program, and then finds the data and any
// commands in the data files. It adds its errors to report.
func Files(ctx context.Context, model *tree.File, dataFiles []*tree.File, config Config, program *tree.Program, report *tree.Report) Result {
	c := &checker{
		Config: config, ctx: ctx, program: program, report: report, names: newNamespace(nil), into: &program.Before,
		lost: map[string]bool{}, noted: map[string]bool{}, nodes: map[*tree.Decl]bool{}, tabled: map[*tree.Decl]bool{},
		literals: map[float64]*tree.Expr{}, draws: map[string]int{},
	}
	c.readStatements(model, false)
	for _, file := range dataFiles {
		// The model may have named the file itself.
		if c.names.included[identity(file.Name)] && c.program.IsScript {
			continue
		}
		c.stopped, c.solveWaits = false, c.solved
		c.readStatements(file, true)
	}
	return Result{Names: c.names.decls, IsLost: c.isLost, Data: c.data, Tabled: c.tabled}
}

func (c *checker) span(token syntax.Token) tree.Span { return syntax.Span(c.file, token) }

// errorf reports an error, and returns an expression that causes no further ones.
func (c *checker) errorf(code diag.Code, at tree.Span, format string, args ...any) *tree.Expr {
	if !c.report.Full() {
		c.report.Add(at.Faultf(code, format, args...))
	}
	return c.invalid(at)
}

func (c *checker) invalid(at tree.Span) *tree.Expr {
	c.invalids++
	return &tree.Expr{Span: at}
}

func (c *checker) findDummy(name string) *tree.Dummy {
	d := c.scope
	for d != nil && d.Name != name {
		d = d.Outer
	}
	return d
}

func (n *namespace) find(name string) *tree.Decl {
	for ; n != nil; n = n.outer {
		if decl := n.decls[name]; decl != nil {
			return decl
		}
	}
	return nil
}

// resolve returns the declaration that a token names, or nil.
func (c *checker) resolve(name syntax.Token) *tree.Decl {
	decl := c.names.find(name.Value)
	c.Index.UseDecl(decl, c.span(name))
	return decl
}

func (c *checker) extentOf(start lexer.Position, end int) xref.Extent {
	return xref.Extent{Statement: tree.Span{File: c.file, Start: start.Offset, End: end}, PreviousEnd: syntax.PreviousEnd(start)}
}

func (c *checker) isLost(name string) bool { return c.lost[name] || c.lostRest }

// undeclared reports a name that is not known, unless an earlier error explains it.
func (c *checker) undeclared(token syntax.Token) *tree.Expr {
	c.Index.UseLost(token.Value, c.span(token))
	if c.isLost(token.Value) || c.report.Full() {
		return c.invalid(c.span(token))
	}
	for _, e := range slices.Backward(c.ended) {
		if slices.ContainsFunc(e.Domain.Dummies, func(d *tree.Dummy) bool { return d.Name == token.Value }) {
			return c.outOfScope(token, e)
		}
	}
	var known []string
	for n := c.names; n != nil; n = n.outer {
		known = slices.AppendSeq(known, maps.Keys(n.decls))
	}
	for d := c.scope; d != nil; d = d.Outer {
		known = append(known, d.Name)
	}
	if len(token.Value) == 1 {
		// Any letter is as near as any other.
		known = slices.DeleteFunc(known, func(name string) bool { return !strings.EqualFold(name, token.Value) })
	}
	return c.errorf(diag.Undeclared, c.span(token), "%.100s is not declared%s", token.Value, spell.Hint(token.Value, slices.Values(known)))
}

// outOfScope reports a dummy index that is used after the end of its iterated operator.
func (c *checker) outOfScope(token syntax.Token, e *tree.Expr) *tree.Expr {
	next, _ := syntax.SkipSpace(c.file, e.Span.End)
	if text := c.file.Text; next < len(text) && (text[next] == '+' || text[next] == '-') {
		return c.errorf(diag.Undeclared, c.span(token), "%s is not known here: %s ends at the '%c', so put parentheses around all of its terms, as in %[2]s%[4]s (a %[3]c b)",
			token.Value, e.Op, text[next], e.Domain.Span.Text())
	}
	return c.errorf(diag.Undeclared, c.span(token), "%s is not known here: it belongs to %s, which has ended", token.Value, e.Span.Text())
}

// use records that the statement being checked names a declaration.
func (c *checker) use(decl *tree.Decl) {
	decl.Used = true
	if decl.AfterSolve {
		c.mentioned = append(c.mentioned, decl)
	}
	if decl.ReadsSolution {
		c.solutionReads++
	}
	owner := c.owner
	if owner != nil && owner.Kind != tree.ConstraintDecl && owner.Kind != tree.ObjectiveDecl && (len(decl.Users) == 0 || decl.Users[len(decl.Users)-1] != owner) {
		decl.Users = append(decl.Users, owner)
	}
}
