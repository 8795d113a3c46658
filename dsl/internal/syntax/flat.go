package syntax

import "slices"

// flatReader reads the written-out rows that programs generate, such as
// c7: 3*x + y[2] <= 5, of which a file may have millions of tokens. It builds
// the tree that the grammar would, without reflection, and leaves to the
// grammar every statement that has anything else in it.
type flatReader struct {
	// rest ends with the EOF token.
	rest []Token
}

// flatConstraint returns the statement, or nil if it is not a flat constraint.
func flatConstraint(tokens []Token) *Statement {
	r := flatReader{tokens}
	if !r.accept("s.t.") && r.accept("subject") && !r.accept("to") {
		return nil
	}
	name := r.rest[0]
	if name.Type != Name || slices.Contains(statementWords, name.Value) || r.rest[1].Value != ":" {
		return nil
	}
	r.rest = r.rest[2:]
	c := &Constraint{Heading: Heading{Name: name}, First: r.value()}
	if c.First == nil {
		return nil
	}
	for r.rest[0].Type == relation {
		side := &Side{Relation: r.take()}
		if side.Value = r.value(); side.Value == nil {
			return nil
		}
		c.Sides = append(c.Sides, side)
	}
	if !r.accept(";") || len(r.rest) > 1 {
		return nil
	}
	return &Statement{Constraint: c, Pos: tokens[0].Pos}
}

func (r *flatReader) take() Token {
	token := r.rest[0]
	r.rest = r.rest[1:]
	return token
}

func (r *flatReader) accept(text string) bool {
	found := r.rest[0].Value == text
	if found {
		r.take()
	}
	return found
}

func (r *flatReader) value() *Value {
	v := &Value{First: r.operand()}
	if v.First == nil {
		return nil
	}
	for r.rest[0].Type == sign || r.rest[0].Type == operator {
		step := &Step{Op: r.take()}
		if step.Operand = r.operand(); step.Operand == nil {
			return nil
		}
		v.Rest = append(v.Rest, step)
	}
	return v
}

func (r *flatReader) operand() *Operand {
	o := &Operand{Pos: r.rest[0].Pos}
	for r.rest[0].Type == sign {
		op := r.take()
		o.Prefixes = append(o.Prefixes, &Prefix{Op: op, EndPos: r.rest[0].Pos})
	}
	switch r.rest[0].Type {
	case Number:
		o.Literal = r.take()
	case Name:
		if o.Reference = r.reference(); o.Reference == nil {
			return nil
		}
	default:
		return nil
	}
	o.EndPos = r.rest[0].Pos
	return o
}

func (r *flatReader) reference() *Reference {
	ref := &Reference{Name: r.take()}
	if !r.accept("[") {
		return ref
	}
	for r.rest[0].Type == plain {
		ref.Subscripts = append(ref.Subscripts, &Subscript{Plain: r.take()})
		if r.accept("]") {
			return ref
		}
		r.accept(",")
	}
	return nil
}
