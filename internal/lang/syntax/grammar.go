// Package syntax turns model text into parse trees, a statement at a time.
//
// The grammar leaves the binary operators of an expression in flat lists, and
// package check gives them their precedence. So one token of lookahead is
// enough, nothing is parsed twice, and a long sum does not recurse.
package syntax

import (
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
	"github.com/vprpc/vprpc/internal/lang/symbol"
)

// Token is a token; its Pos.Offset is where it starts.
type Token = lexer.Token

// Statement is one statement, with its annotations.
type Statement struct {
	Annotations []*Annotation `parser:"@@*"`
	Declaration *Declaration  `parser:"( @@"`
	Objective   *Objective    `parser:"| @@"`
	Solve       *Solve        `parser:"| @@"`
	Check       *Check        `parser:"| @@"`
	Display     *Display      `parser:"| @@"`
	Printf      *Printf       `parser:"| @@"`
	For         *For          `parser:"| @@"`
	Table       *Table        `parser:"| @@"`
	Command     *Command      `parser:"| @@"`
	Change      *Change       `parser:"| @@"`
	If          *If           `parser:"| @@"`
	Node        *Node         `parser:"| @@"`
	Model       *Model        `parser:"| @@"`
	Constraint  *Constraint   `parser:"| @@ )"`
	Pos, EndPos lexer.Position
}

// Annotation is @name or @name(arguments).
type Annotation struct {
	Name Token    `parser:"'@' @Name"`
	Args []*Value `parser:"( '(' @@ ( ',' @@ )* ')' )?"`
}

// Heading is the name, alias and domain of a declaration.
type Heading struct {
	Name   Token   `parser:"@Name String?"`
	Domain *Braces `parser:"@@?"`
}

// Declaration declares a set, parameter, variable or arc.
type Declaration struct {
	Keyword    string       `parser:"@( 'set' | 'param' | 'var' | 'arc':Keyword )"`
	Heading    Heading      `parser:"@@"`
	Attributes []*Attribute `parser:"':'? ( ','? @@ )* ';'"`
}

// Attribute is one attribute of a declaration.
type Attribute struct {
	Key         Token        `parser:"  @( 'integer' | 'binary' | 'logical' | 'symbolic' ) | @( Relation | ':=' | 'default' | 'dimen' | 'data':Keyword )"`
	Value       *Value       `parser:"@@"`
	Order       *Order       `parser:"| @@"`
	Coefficient *Coefficient `parser:"| @@"`
	Suffix      *Suffix      `parser:"| @@"`
}

// Suffix gives a variable's suffix a value.
type Suffix struct {
	Name  Token  `parser:"'suffix' @Name"`
	Value *Value `parser:"@@"`
}

// Order is the attribute of an ordered set.
type Order struct {
	Key      Token  `parser:"@( 'ordered' | 'circular' )"`
	Reversed bool   `parser:"( 'by' @'reversed'?"`
	By       *Value `parser:"  @@ )?"`
}

// Coefficient puts a variable into a row that is declared before it.
type Coefficient struct {
	Key    Token    `parser:"@( 'from':Keyword | 'to':Keyword | 'obj':Keyword | 'coeff':Keyword )"`
	Domain *Braces  `parser:"@@?"`
	Row    *Element `parser:"@@"`
	Value  *Value   `parser:"@@?"`
}

// Element is a name with any subscripts.
type Element struct {
	Name       Token        `parser:"@Name"`
	Subscripts []*Subscript `parser:"( '[' @@ ( ',' @@ )* ']' )?"`
	EndPos     lexer.Position
}

// Objective declares an objective.
type Objective struct {
	Sense   string  `parser:"@( 'minimize' | 'maximize' )"`
	Heading Heading `parser:"@@"`
	Value   *Value  `parser:"( ':' @@ )? ';'"`
}

// Constraint declares a constraint.
type Constraint struct {
	Heading Heading     `parser:"( 's.t.' | ( 'subject' | 'subj' ) 'to' )? @@ ':'"`
	Body    *Expression `parser:"@@"`
	// Sides holds the relations from the first that follows a comma.
	Sides []*Side `parser:"( ','? @@ )* ';'"`
}

// Node declares the balance of a node in a network.
type Node struct {
	Heading Heading `parser:"'node':Keyword @@"`
	First   *Value  `parser:"( ':' @@"`
	Sides   []*Side `parser:"  @@* )? ';'"`
}

// Side is a relation and what follows it in a constraint.
type Side struct {
	Relation Token  `parser:"@Relation"`
	Value    *Value `parser:"@@"`
}

// Solve is the solve statement.
type Solve struct {
	Keyword Token `parser:"@'solve' ';'"`
}

// Check is a check statement.
type Check struct {
	Domain    *Braces     `parser:"'check' @@? ':'?"`
	Condition *Expression `parser:"@@ ';'"`
}

// Display is a display or print statement.
type Display struct {
	Keyword  string        `parser:"@( 'display' | 'print':Keyword )"`
	Domain   *Braces       `parser:"@@? ':'?"`
	Items    []*Expression `parser:"@@ ( ',' @@ )*"`
	Redirect string        `parser:"( @( '>' | '>>' )"`
	File     *Value        `parser:"  @@ )? ';'"`
}

// Printf is a printf statement.
type Printf struct {
	Domain   *Braces  `parser:"'printf' @@? ':'?"`
	Args     []*Value `parser:"@@ ( ',' @@ )*"`
	Redirect string   `parser:"( @( '>' | '>>' )"`
	File     *Value   `parser:"  @@ )? ';'"`
}

// For is a for statement.
type For struct {
	Domain *Braces `parser:"'for' @@ ':'?"`
	Body   *Body   `parser:"@@"`
}

// If is an if statement.
type If struct {
	Condition *Expression `parser:"'if' @@"`
	Then      *Body       `parser:"'then' @@"`
	Else      *Body       `parser:"( 'else' @@ )?"`
}

// Body is one statement, or several in braces.
type Body struct {
	Statements []*Statement `parser:"'{' @@* '}' | @@"`
}

// Change is a statement that alters the model.
type Change struct {
	Keyword Token      `parser:"@( 'let':Keyword | 'fix':Keyword | 'unfix':Keyword | 'drop':Keyword | 'restore':Keyword | 'objective':Keyword )"`
	Domain  *Braces    `parser:"@@? ':'?"`
	Items   []*Changed `parser:"@@ ( ',' @@ )* ';'"`
}

// Changed is what a change applies to, with any new value.
type Changed struct {
	Element *Element `parser:"@@"`
	Suffix  Token    `parser:"( '.' @Name )?"`
	Value   *Value   `parser:"( ':=' @@ )?"`
}

// Table is a table statement.
type Table struct {
	Heading Heading   `parser:"'table' @@"`
	In      *TableIn  `parser:"( @@"`
	Out     *TableOut `parser:"| @@ ) ';'"`
}

// TableIn is the rest of a table statement that reads.
type TableIn struct {
	Args   []*Value `parser:"'IN' @@ ( ','? @@ )* ':'"`
	Set    Token    `parser:"( @Name '<-' )?"`
	Keys   []string `parser:"'[' @Name ( ',' @Name )* ']'"`
	Fields []*Field `parser:"( ',' @@ )*"`
}

// TableOut is the rest of a table statement that writes.
type TableOut struct {
	Args   []*Value `parser:"'OUT' @@ ( ','? @@ )* ':'"`
	Fields []*Field `parser:"@@ ( ',' @@ )*"`
}

// Field ties a parameter or an expression to a column of a table.
type Field struct {
	Value *Value `parser:"@@"`
	Name  string `parser:"( '~' @Name )?"`
}

// Command is a statement that takes plain words, such as include or option.
type Command struct {
	Name  Token   `parser:"@Command"`
	Words []*Word `parser:"@@* ';'"`
}

// Word is one word of a command.
type Word struct {
	Token Token `parser:"@Word"`
}

// Model is a named model block.
type Model struct {
	Name Token        `parser:"'model' @Name"`
	Body []*Statement `parser:"'{' @@* '}'"`
}

// Expression is a value, or a condition made of values.
type Expression struct {
	First *Clause `parser:"@@"`
	Rest  []*Link `parser:"@@*"`
}

// Link is a relational or logical operator and its right operand.
type Link struct {
	Op     Token   `parser:"@( Relation | Connective | 'else' )"`
	Clause *Clause `parser:"@@"`
}

// Clause is a value with any negations and quantifiers before it.
type Clause struct {
	Prefixes []*Quantifier `parser:"@@*"`
	Value    *Value        `parser:"@@"`
}

// Quantifier is not, forall or exists.
type Quantifier struct {
	Op     Token   `parser:"@Not | @Quantifier"`
	Domain *Braces `parser:"@@"`
}

// Value is a numeric, symbolic, linear or set expression.
type Value struct {
	First *Operand `parser:"@@"`
	Rest  []*Step  `parser:"@@*"`
}

// Step is a binary operator and its right operand.
type Step struct {
	Op      Token    `parser:"@( Sign | Operator )"`
	Operand *Operand `parser:"@@"`
}

// Operand is a primary expression with any signs and iterated operators before it.
type Operand struct {
	Prefixes    []*Prefix     `parser:"@@*"`
	Reference   *Reference    `parser:"( @@"`
	Literal     Token         `parser:"| @( Number | String )"`
	Parentheses []*Expression `parser:"| '(' @@ ( ',' @@ )* ')'"`
	Braces      *Braces       `parser:"| @@"`
	Piecewise   *Piecewise    `parser:"| @@"`
	Counting    *Counting     `parser:"| @@"`
	Conditional *Conditional  `parser:"| @@ )"`
	Pos, EndPos lexer.Position
}

// Prefix is a sign or an iterated operator.
type Prefix struct {
	Op     Token   `parser:"@Sign | @Iterator"`
	Domain *Braces `parser:"@@"`
	EndPos lexer.Position
}

// Reference is a name with any subscripts and suffix, or a call.
type Reference struct {
	Name       Token        `parser:"@Name"`
	Subscripts []*Subscript `parser:"( '[' @@ ( ',' @@ )* ']'"`
	Call       bool         `parser:"| @'('"`
	Args       []*Value     `parser:"  ( @@ ( ',' @@ )* )? ')' )?"`
	Suffix     Token        `parser:"( '.' @Name )?"`
}

// Subscript is a subscript. Most are one name or number, which the lexer marks
// as plain so that they skip the rules for a value; that halves the parser's time.
type Subscript struct {
	Plain Token  `parser:"@Plain"`
	Value *Value `parser:"| @@"`
}

// AsValue returns the subscript as the rules for a value would have read it.
func (s *Subscript) AsValue() *Value {
	if s.Value != nil {
		return s.Value
	}
	token := s.Plain
	operand := &Operand{Pos: token.Pos, EndPos: lexer.Position{Column: token.Pos.Offset + len(token.Value)}}
	if _, isNumber := symbol.ParseNumber(token.Value); isNumber {
		operand.Literal = token
	} else {
		operand.Reference = &Reference{Name: token}
	}
	return &Value{First: operand}
}

// Braces is an indexing expression or a literal set.
type Braces struct {
	Items       []*Expression `parser:"'{' ( @@ ( ',' @@ )*"`
	Condition   *Expression   `parser:"( ':' @@ )? )? '}'"`
	Pos, EndPos lexer.Position
}

// Piecewise is a piecewise-linear term. A second argument says where its value is 0.
type Piecewise struct {
	Breakpoints []*Value `parser:"'<<' ( @@ ( ',' @@ )* )? ';'"`
	Slopes      []*Value `parser:"@@ ( ',' @@ )* '>>'"`
	Element     *Element `parser:"( @@"`
	Args        []*Value `parser:"| '(' @@ ( ',' @@ )? ')' )"`
}

// Counting counts the conditions that hold, or with numberof the values that equal a number.
type Counting struct {
	Op     Token         `parser:"( @'count':Counter | @( 'atleast':Counter | 'atmost':Counter | 'exactly':Counter | 'numberof':Counter )"`
	Number *Value        `parser:"  @@ 'in'? )"`
	Domain *Braces       `parser:"@@?"`
	Items  []*Expression `parser:"'(' @@ ( ',' @@ )* ')'"`
}

// Conditional is if, then and perhaps else.
type Conditional struct {
	Condition *Expression `parser:"'if' @@"`
	Then      *Value      `parser:"'then' @@"`
	Else      *Value      `parser:"( 'else' @@ )?"`
}

// PreviousEnd returns the offset at which the token before pos ends: given a
// node's EndPos, the end of the node. The lexer keeps it in the Column field,
// as lines and columns are worked out only for messages.
func PreviousEnd(pos lexer.Position) int { return pos.Column }

// Unquote returns the value of a string token.
func Unquote(token Token) string {
	quote := token.Value[:1]
	return strings.ReplaceAll(token.Value[1:len(token.Value)-1], quote+quote, quote)
}
