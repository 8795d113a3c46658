package tree

import "slices"

// Action is what a [Change] does.
type Action string

// The actions, as the language spells them.
const (
	Let     Action = "let"
	Fix     Action = "fix"
	Unfix   Action = "unfix"
	Drop    Action = "drop"
	Restore Action = "restore"
	Choose  Action = "objective"
)

// Change alters the model that is to be solved, for each tuple of its domain.
// A variable is fixed at the value of its [Decl.Start], which Let may give.
type Change struct {
	Action Action
	Span   Span
	Domain *Domain
	Decl   *Decl
	// Subscripts is empty for all the elements.
	Subscripts []*Expr
	// Value is what Let assigns.
	Value *Expr
	// Pinned says that the value comes from the command line, and outlasts any other.
	Pinned bool
}

// Contains reports whether any of the statements, or of those inside them, passes the test.
func Contains(statements []Statement, test func(Statement) bool) bool {
	return slices.ContainsFunc(statements, func(statement Statement) bool {
		switch s := statement.(type) {
		case *For:
			return Contains(s.Body, test)
		case *Branch:
			return Contains(s.Then, test) || Contains(s.Else, test)
		}
		return test(statement)
	})
}

// IsChange reports whether the statement is a [*Change].
func IsChange(statement Statement) bool {
	_, is := statement.(*Change)
	return is
}

// StartOf returns the parameter that holds a variable's starting values, and makes it the first time.
func (p *Program) StartOf(variable *Decl) *Decl {
	if variable.Start == nil {
		variable.Start = p.companion(variable, variable.Name)
	}
	return variable.Start
}

// SetSuffixes are those that put a variable in a special ordered set: its number, and the variable's weight.
var SetSuffixes = []string{"sosno", "ref"}

// SuffixOf is [Program.StartOf] for one of the [SetSuffixes].
func (p *Program) SuffixOf(variable *Decl, suffix string) *Decl {
	if variable.Suffixes == nil {
		variable.Suffixes = map[string]*Decl{}
	}
	if variable.Suffixes[suffix] == nil {
		variable.Suffixes[suffix] = p.companion(variable, variable.Name+"."+suffix)
	}
	return variable.Suffixes[suffix]
}

func (p *Program) companion(variable *Decl, name string) *Decl {
	p.Decls = append(p.Decls, &Decl{
		Kind: ParamDecl, Name: name, Span: variable.Span, Index: len(p.Decls), Domain: variable.Domain,
		Slots: variable.Slots, Height: variable.Height, Stage: variable.Stage, Used: true, IsStart: true,
		Users: []*Decl{variable},
	})
	return p.Decls[len(p.Decls)-1]
}
