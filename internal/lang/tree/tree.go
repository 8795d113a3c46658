// Package tree is a checked MathProg program: every name is resolved to a
// declaration or to the slot of a dummy index, and every expression has a type.
// Package dsl builds it and package codegen evaluates it.
package tree

import (
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/symbol"
)

// Program is a model with its data.
type Program struct {
	Name string
	// Folder is where the model file lies; "" for a model given as text.
	Folder string
	// Decls lists every declaration, those of model blocks too, by [Decl.Index].
	Decls []*Decl
	// Before and After are the statements on either side of solve.
	Before, After []Statement
	Stages        []*Stage
	Symbols       *symbol.Table
	// Inputs lists the files read.
	Inputs   []string
	Warnings diag.List
	// NeedsDuals says that a statement reads .dual or .status.
	NeedsDuals bool
	// IsScript says that it has commands which only AMPL has, so that it is
	// read and prints as there where the two languages differ.
	IsScript bool
	// LateRows says that a statement may alter those before it, so rows are made last.
	LateRows bool
	// Relaxed says that no variable is to be integer.
	Relaxed bool
}

// Stage is a named model block.
type Stage struct {
	Name       string
	Span       Span
	Repair     bool
	Statements []Statement
}

// Statement is a declaration, or one of the types below that a model carries out.
type Statement interface{ statement() }

func (*Decl) statement()     {}
func (*Check) statement()    {}
func (*Display) statement()  {}
func (*Printf) statement()   {}
func (*For) statement()      {}
func (*Branch) statement()   {}
func (*Change) statement()   {}
func (*Print) statement()    {}
func (*Close) statement()    {}
func (*TableIn) statement()  {}
func (*TableOut) statement() {}

// Kind says what a declaration declares.
type Kind string

// The kinds of declaration, as messages name them.
const (
	SetDecl        Kind = "set"
	ParamDecl      Kind = "parameter"
	VarDecl        Kind = "variable"
	ConstraintDecl Kind = "constraint"
	ObjectiveDecl  Kind = "objective"
)

// Decl declares a set, parameter, variable, constraint or objective.
type Decl struct {
	Kind  Kind
	Name  string
	Span  Span
	Index int
	// Domain is never nil; that of a scalar has no entries. Its dummy indices
	// take the slots from 0.
	Domain *Domain
	// Slots is how many slots the declaration's expressions use, and Height
	// how deeply they nest.
	Slots, Height int
	// Stage is the model block that holds the declaration, if any.
	Stage *Stage
	// Users lists the sets, parameters and variables whose declarations name it.
	Users []*Decl

	AfterSolve bool
	// ReadsSolution says that it is computed from the solution.
	ReadsSolution bool
	// Used says that an expression names it; Displayed, that display shows it whole.
	Used, Displayed bool
	// Pinned says that the command line gave the data, which no statement changes.
	Pinned bool
	// A Sorted set takes the order of Order, or if that is nil of its members' values.
	Circular, Sorted, Reversed bool
	Integer, Binary, Symbolic  bool
	Maximize, Dualize, Master  bool
	// IsStart marks the Start or a suffix of a variable, which is 0 where it has no value.
	IsStart bool

	// IsLogical marks a constraint whose Value is a condition.
	IsLogical bool

	// Value is the := attribute of a set or parameter, or the body of a
	// constraint or objective.
	Value, Default *Expr
	Conditions     []Condition
	Data           *Data

	// Dim is the dimension of a set's members.
	Dim   int
	Order *Expr
	// Source, if set, gives the set its data.
	Source *Source

	// Lower and Upper bound a variable or a double inequality. A fixed
	// variable has the same expression in both.
	Lower, Upper *Expr
	// A constraint with no Lower reads: Value Relation Right.
	Relation Op
	Right    *Expr
	// Coefficients holds what variables put into a row from their own declarations.
	Coefficients []Coefficient
	// Start is the parameter that holds a variable's starting values, if any are named.
	Start *Decl
	// Suffixes holds a parameter like it for each of a variable's [SetSuffixes] that is named.
	Suffixes map[string]*Decl
	// Values is the set that a variable must be in.
	Values *Expr
	// Priority orders an objective among others.
	Priority *Expr

	// Period is a variable's stage of a nested decomposition, and Defines the variable whose definition a constraint is.
	Period  *Expr
	Defines *Decl

	Block []*Expr
	Sets  *Decl
}

// Arity returns the number of subscripts.
func (d *Decl) Arity() int { return len(d.Domain.Dummies) }

// Element returns a reference to the element that the declaration's own dummy indices name.
func (d *Decl) Element(typ Type) *Expr {
	e := &Expr{Op: Ref, Type: typ, Dim: d.Dim, Span: d.Span, Decl: d, Free: SlotsBelow(d.Arity())}
	for _, dummy := range d.Domain.Dummies {
		e.Args = append(e.Args, &Expr{Op: Index, Type: Symbolic, Span: d.Span, Dummy: dummy, Free: 1 << dummy.Slot})
		e.Scope = dummy
	}
	return e
}

// Source is a set whose members, with each component moved to its place in Order, are the subscripts of another and then a member of it.
type Source struct {
	Set   *Expr
	Order []int
}

// Coefficient puts each element of Variable into Row, for each tuple of Domain.
type Coefficient struct {
	Variable   *Decl
	Domain     *Domain
	Row, Value *Expr
}

// Condition restricts the values of a parameter or the members of a set.
type Condition struct {
	// Op is a relation, or In for both "in" and "within".
	Op      Op
	Operand *Expr
	Span    Span
}

// Blame returns an error that points at item i of some data.
type Blame func(i int, message string) *diag.Diagnostic

// Data is what a data block, a table or the command line gives for a declaration.
type Data struct {
	// Keys holds the subscripts of each entry.
	Keys []symbol.ID
	// Values holds a parameter's entries; those of a symbolic one are IDs.
	Values []float64
	// Sets holds a set's entries.
	Sets []Members
	// Default, if HasDefault, is held as Values are; Blame knows it as entry -1.
	Default    float64
	HasDefault bool
	Blame      Blame
	// Span is the name in the data block; it has no file for other data.
	Span Span
}

// Members is the data of one set.
type Members struct {
	Set   *symbol.Set
	Blame Blame
}

// Check is a check statement.
type Check struct {
	Domain    *Domain
	Condition *Expr
}

// Display is a display statement. An item whose Op is Whole shows every element.
type Display struct {
	Span   Span
	Domain *Domain
	Items  []*Expr
	// InColumns says that it prints as AMPL does, and not as glpsol.
	InColumns bool
	Target
}

// Target is where a statement prints. File is nil unless it is redirected.
type Target struct {
	File   *Expr
	Append bool
}

// Print is a print statement: a line of items for each tuple.
type Print struct {
	Domain *Domain
	Items  []*Expr
	Target
}

// Close ends the writing of a file, or of all if File is "".
type Close struct{ File string }

// Printf is a printf statement.
type Printf struct {
	Domain *Domain
	Format *Expr
	Args   []*Expr
	Target
}

// For is a for statement.
type For struct {
	Domain *Domain
	Body   []Statement
}

// Branch is an if statement.
type Branch struct {
	Condition  *Expr
	Then, Else []Statement
}

// TableIn reads a set and parameters from a table.
type TableIn struct {
	Span Span
	// Args holds the driver and its arguments.
	Args []*Expr
	// Set may be nil.
	Set    *Decl
	Params []*Decl
	// Keys names the fields of the subscripts, and Fields one for each of Params.
	Keys, Fields []string
}

// TableOut writes a table.
type TableOut struct {
	Span   Span
	Domain *Domain
	Args   []*Expr
	Values []*Expr
	Fields []string
}
