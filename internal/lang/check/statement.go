package check

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

func (c *checker) statement(s *syntax.Statement) {
	at := c.statementSpan(s)
	if c.startsAnotherModel(s, at) {
		return
	}
	c.extent = c.extentOf(s.Pos, syntax.PreviousEnd(s.EndPos))
	scope, into, reads := c.scope, c.into, c.solutionReads
	if c.governed == 0 {
		c.mentioned = c.mentioned[:0]
	}
	joinsModel := c.solveWaits && c.stage == nil && declaresRowsOrColumns(s)
	if joinsModel {
		c.solved, c.into = false, &c.program.Before
	}
	var checked []tree.Statement
	var stage *tree.Stage
	decl := c.anyDeclaration(s)
	switch {
	case decl != nil:
		checked, decl.ReadsSolution = []tree.Statement{decl}, c.solutionReads > reads
	case s.Model != nil:
		stage = c.model(s.Model)
	case s.Solve != nil:
		c.solve(at)
	case s.Change != nil:
		checked = c.change(s.Change)
	default:
		if action := c.action(s, at); action != nil {
			checked = []tree.Statement{action}
		}
	}
	c.annotate(s.Annotations, decl, stage)
	if row := c.definition; row != nil {
		row.Slots, row.Height, checked = decl.Slots, decl.Height, append(checked, row)
	}
	c.place(checked, c.solutionReads > reads)
	if joinsModel {
		for _, named := range c.mentioned {
			if named.AfterSolve = false; named.ReadsSolution {
				c.errorf(diag.Misplaced, decl.Span, "%s cannot use %s, which is computed from the solution", decl.Name, named.Name)
			}
		}
		c.solved, c.into = true, into
	}
	c.scope, c.owner, c.definition, c.ended = scope, nil, nil, c.ended[:0]
}

// anyDeclaration checks a statement that declares something, and returns nil for any other.
func (c *checker) anyDeclaration(s *syntax.Statement) *tree.Decl {
	switch {
	case s.Declaration != nil:
		return c.declaration(s.Declaration)
	case s.Objective != nil:
		return c.objective(s.Objective)
	case s.Constraint != nil:
		return c.constraint(s.Constraint)
	case s.Node != nil:
		return c.networkNode(s.Node)
	}
	return nil
}

// action returns nil for a command that leaves nothing to be done.
func (c *checker) action(s *syntax.Statement, at tree.Span) tree.Statement {
	switch {
	case s.Command != nil:
		return c.command(s.Command)
	case s.Check != nil:
		return &tree.Check{Domain: c.domain(s.Check.Domain, at), Condition: c.logical(c.expression(s.Check.Condition))}
	case s.Display != nil:
		return c.display(s.Display, at)
	case s.Printf != nil:
		return c.printf(s.Printf, at)
	case s.For != nil:
		return &tree.For{Domain: c.domain(s.For.Domain, at), Body: c.body(s.For.Body)}
	case s.If != nil:
		return &tree.Branch{Condition: c.logical(c.expression(s.If.Condition)), Then: c.body(s.If.Then), Else: c.body(s.If.Else)}
	case s.Table.In != nil:
		return c.tableIn(s.Table)
	}
	return c.tableOut(s.Table)
}

func (c *checker) statementSpan(s *syntax.Statement) tree.Span {
	return tree.Span{File: c.file, Start: s.Pos.Offset, End: s.Pos.Offset}
}

func (c *checker) model(s *syntax.Model) *tree.Stage {
	stage := &tree.Stage{Name: s.Name.Value, Span: c.span(s.Name)}
	if c.stage != nil {
		c.errorf(diag.Misplaced, stage.Span, "a model block cannot hold another")
		return stage
	}
	if i := slices.IndexFunc(c.program.Stages, func(other *tree.Stage) bool { return other.Name == stage.Name }); i >= 0 {
		c.errorf(diag.Redeclared, stage.Span, "there is already a model block %s, on line %d", stage.Name, c.program.Stages[i].Span.Line())
	}
	c.program.Stages = append(c.program.Stages, stage)
	c.Index.DeclareBlock(stage, c.extent)
	into := c.into
	c.stage, c.into, c.names = stage, &stage.Statements, newNamespace(c.names)
	for _, inner := range s.Body {
		c.statement(inner)
	}
	c.stage, c.into, c.names = nil, into, c.names.outer
	return stage
}

// body checks what a for or an if statement governs, which may be nil.
func (c *checker) body(s *syntax.Body) (checked []tree.Statement) {
	if s == nil {
		return nil
	}
	into := c.into
	c.into = &checked
	c.governed++
	for _, inner := range s.Statements {
		switch at := c.statementSpan(inner); {
		case inner.Solve != nil:
			c.errorf(diag.Unsupported, at, "a solve inside for or if is not supported: a model is solved once, so run the loop from a shell with --set, or from Python or Go")
			c.stopped, c.lostRest = true, true
		case c.stopped:
		case inner.Check != nil || inner.Display != nil || inner.Printf != nil || inner.For != nil || inner.If != nil || inner.Change != nil,
			inner.Command != nil && slices.Contains([]string{"option", "close", "expand"}, inner.Command.Name.Value):
			c.statement(inner)
		default:
			c.errorf(diag.Misplaced, at, "a for or if statement can hold only check, display, print, printf, for, if, and changes such as let")
		}
	}
	c.governed--
	c.into = into
	return checked
}

func (c *checker) scalars(values []*syntax.Value) []*tree.Expr {
	exprs := c.values(values)
	for i, e := range exprs {
		exprs[i] = c.scalar(e)
	}
	return exprs
}

func (c *checker) tableIn(s *syntax.Table) *tree.TableIn {
	table := &tree.TableIn{Span: c.span(s.Heading.Name), Args: c.scalars(s.In.Args), Keys: s.In.Keys}
	if s.Heading.Domain != nil {
		c.errorf(diag.Declaration, table.Span, "a table that is read cannot have a domain")
	}
	if name := s.In.Set; name.Value != "" {
		table.Set = c.tableTarget(name, tree.SetDecl)
		if set := table.Set; set != nil && (set.Arity() > 0 || set.Dim != len(table.Keys)) {
			c.errorf(diag.Arity, c.span(name), "%s must be a set of dimension %d with no subscripts, to match the fields in brackets", set.Name, len(table.Keys))
		}
	}
	for _, field := range s.In.Fields {
		name, ok := bareName(field.Value)
		if !ok {
			c.errorf(diag.Syntax, c.operandSpan(field.Value.First), "expected the name of a parameter")
			continue
		}
		param := c.tableTarget(name, tree.ParamDecl)
		if param != nil && param.Arity() != len(table.Keys) {
			c.errorf(diag.Arity, c.span(name), "%s has %s, but the table has %s in brackets", param.Name, count(param.Arity(), "subscript"), count(len(table.Keys), "field"))
		}
		table.Params, table.Fields = append(table.Params, param), append(table.Fields, c.fieldName(field))
	}
	return table
}

func (c *checker) tableTarget(name syntax.Token, kind tree.Kind) *tree.Decl {
	switch decl := c.resolve(name); {
	case decl == nil:
		c.undeclared(name)
	case decl.Kind != kind:
		c.errorf(diag.Type, c.span(name), "expected a %s, but %s is not one", kind, decl.Name)
	case decl.Value != nil:
		c.errorf(diag.Type, c.span(name), "%s is computed with :=, so it takes no data", decl.Name)
	case decl.Source != nil:
		c.errorf(diag.Type, c.span(name), "%s is filled from %s, so it takes no data", decl.Name, decl.Source.Set.Decl.Name)
	case decl.Stage != c.stage:
		c.errorf(diag.Misplaced, c.span(name), "a model block cannot give data to %s, which is declared outside it", decl.Name)
	default:
		c.tabled[decl] = true
		return decl
	}
	return nil
}

func (c *checker) fieldName(field *syntax.Field) string {
	if reference := field.Value.First.Reference; field.Name == "" && reference != nil {
		c.Index.NameColumn(c.span(reference.Name), syntax.PreviousEnd(lastOperand(field.Value).EndPos))
		return reference.Name.Value
	}
	return field.Name
}

func (c *checker) tableOut(s *syntax.Table) *tree.TableOut {
	table := &tree.TableOut{Span: c.span(s.Heading.Name), Args: c.scalars(s.Out.Args)}
	table.Domain = c.domain(s.Heading.Domain, table.Span)
	for _, field := range s.Out.Fields {
		value := c.scalar(c.value(field.Value))
		name := c.fieldName(field)
		if name == "" {
			c.errorf(diag.Syntax, value.Span, "this column needs a name: add ~NAME")
		}
		table.Values, table.Fields = append(table.Values, value), append(table.Fields, name)
	}
	return table
}
