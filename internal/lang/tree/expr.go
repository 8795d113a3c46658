package tree

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/symbol"
)

// Type is the type of an expression.
type Type string

// The types, as messages name them.
const (
	// Invalid is the type of an expression whose error has been reported.
	Invalid    Type = ""
	Number     Type = "a number"
	Symbolic   Type = "a symbol"
	Logical    Type = "a condition"
	Set        Type = "a set"
	Tuple      Type = "a tuple"
	Linear     Type = "an expression with variables"
	Constraint Type = "a condition on variables"
	Listed     Type = "an indexed list"
)

// Op is an operation. Operators have their usual spelling.
type Op string

// The operations. A chain has any number of Args, taken from left to right,
// so that a long sum is a flat node and not a deep one.
const (
	Literal Op = "literal" // Number, or Text if Symbolic
	Index   Op = "index"   // Dummy
	Ref     Op = "ref"     // Decl[Args], with the suffix in Text
	Whole   Op = "whole"   // Decl, as an item of display, with any suffix in Text
	Call    Op = "call"    // the function Text of Args; a random one has its place in its [Expr.Stream] in Number
	List    Op = "list"    // the tuple of Args
	If      Op = "if"      // Args: condition, then, and perhaps else
	Each    Op = "each"    // Args for each tuple of Domain
	Written Op = "written" // the sum of Terms
	// ToCome is the terms that the Coefficients of Decl put into the row being made.
	ToCome Op = "to_come"
	// Piecewise has the Args: argument, where the value is 0, a List of breakpoints, and a List of slopes.
	Piecewise Op = "piecewise"
	// Solution is the fact of the solved model that Text names, such as _varname or _var.dual, of Args.
	Solution Op = "solution"
	// NumberOf counts the Args after the first, which may be indexed lists, that equal the first.
	NumberOf Op = "numberof"
	Negate   Op = "negate"
	Power    Op = "^"

	Add      Op = "+" // chain; Ops holds Add, Subtract or Less for each of Args
	Subtract Op = "-"
	Less     Op = "less"
	Multiply Op = "*" // chain; Ops holds Multiply, Divide, Quotient or Modulo
	Divide   Op = "/"
	Quotient Op = "div"
	Modulo   Op = "mod"
	Concat   Op = "&" // chain

	Sum    Op = "sum" // Args[0] over Domain, as are the next six
	Prod   Op = "prod"
	Min    Op = "min"
	Max    Op = "max"
	SetOf  Op = "setof"
	ForAll Op = "forall"
	Exists Op = "exists"

	Enumerate Op = "{,}"      // the set of Args
	Build     Op = "{:}"      // the set of Domain's tuples
	Range     Op = ".."       // Args: first, last, and perhaps step
	Interval  Op = "interval" // the numbers between two Args, and only whole ones if Text is "integer"
	Union     Op = "union"    // chain; Ops holds Union, Diff or SymDiff. With a Domain, Args[0] over it, as for Inter
	Diff      Op = "diff"
	SymDiff   Op = "symdiff"
	Inter     Op = "inter" // chain
	Cross     Op = "cross" // chain

	Below        Op = "<"
	AtMost       Op = "<="
	Equal        Op = "="
	AtLeast      Op = ">="
	Above        Op = ">"
	NotEqual     Op = "<>"
	In           Op = "in"
	Within       Op = "within"
	Not          Op = "not"
	And          Op = "and" // chain
	Or           Op = "or"  // chain
	Iff          Op = "<==>"
	AllDifferent Op = "alldiff" // Args, which may be indexed lists
)

// Expr is a checked expression.
type Expr struct {
	Op   Op
	Type Type
	// Dim is the dimension of a set or tuple.
	Dim  int
	Span Span
	Args []*Expr
	Ops  []Op

	Number float64
	Text   string
	Dummy  *Dummy
	Decl   *Decl
	Domain *Domain
	Terms  *Terms

	// Free holds the slots that the value depends on.
	Free Slots
	// Costly says that it holds a loop or a slow function, and is worth hoisting.
	Costly bool
	// Owner and Scope give the declaration, if any, and the innermost dummy
	// index around the expression, for messages.
	Owner *Decl
	Scope *Dummy
}

// Terms is a written-out sum with no dummy indices, which takes far less room than a tree.
type Terms struct {
	List []Term
	// Keys holds the subscripts of each term in turn.
	Keys []symbol.ID
}

// Term is a number, or that times an element of a variable or parameter.
type Term struct {
	Number float64
	Decl   *Decl
	// Start is where the name stands in the file.
	Start uint32
	// IsFactor says that the element multiplies the next term, and Number is not used.
	IsFactor bool
}

// Stream names the random calls that are counted together: those of one declaration, or of all other statements.
func (e *Expr) Stream() string {
	switch {
	case e.Owner == nil:
		return ""
	case e.Owner.Stage == nil:
		return e.Owner.Name
	}
	return e.Owner.Stage.Name + "." + e.Owner.Name
}

// Components returns the parts of a tuple, or else the expression itself.
func (e *Expr) Components() []*Expr {
	if e.Op == List {
		return e.Args
	}
	return []*Expr{e}
}

// Parts returns the sets of a plain union, or the branches of a conditional one, and for any other set nil.
func (e *Expr) Parts() []*Expr {
	switch {
	case e.Op == If:
		return e.Args[1:]
	case e.Op == Union && !slices.Contains(e.Ops, Diff) && !slices.Contains(e.Ops, SymDiff):
		return e.Args
	}
	return nil
}

// Has reports whether e, which may be nil, or any expression in it passes the test.
func (e *Expr) Has(test func(*Expr) bool) bool {
	return e != nil && (test(e) || e.Domain.Has(test) || slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Has(test) }))
}

// MaxSlots is the most dummy indices that can be in scope at once.
const MaxSlots = 64

// Slots is a set of slots.
type Slots uint64

// SlotsBelow returns the slots from 0 up to, but without, n.
func SlotsBelow(n int) Slots { return 1<<n - 1 }

// Dummy is a dummy index. Its slot is the number of those in scope before it.
type Dummy struct {
	// Name is "" for one that the model leaves unnamed.
	Name  string
	Slot  int
	Outer *Dummy
	// It takes its values from this component of the members of Set.
	Set       *Expr
	Component int
}

// Depth returns the number of dummy indices in the scope that ends with d, which may be nil.
func (d *Dummy) Depth() int {
	if d == nil {
		return 0
	}
	return d.Slot + 1
}

// Domain is an indexing expression.
type Domain struct {
	Span      Span
	Entries   []Entry
	Condition *Expr
	// Dummies lists those of all entries; their slots run on from First.
	Dummies []*Dummy
	First   int
	// Free holds the outer slots that the domain depends on.
	Free Slots
}

// Has reports whether any expression in d, which may be nil, passes the test.
func (d *Domain) Has(test func(*Expr) bool) bool {
	return d != nil && (d.Condition.Has(test) || slices.ContainsFunc(d.Entries, func(entry Entry) bool {
		return entry.Set.Has(test) || slices.ContainsFunc(entry.Parts, func(p Part) bool { return p.Fixed.Has(test) })
	}))
}

// Entry is one set of a domain, with a Part for each component of its members.
type Entry struct {
	Set   *Expr
	Parts []Part
}

// Part either binds a dummy index or keeps the members that equal Fixed.
type Part struct {
	Dummy *Dummy
	Fixed *Expr
}
