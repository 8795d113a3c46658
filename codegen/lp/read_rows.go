package lp

import (
	"bytes"
	"math"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/memory"
)

// constant is the sum of the bare numbers in an expression.
type constant struct {
	value float64
	// offset is that of the last, and touchesColon says that it could be the end of a label.
	offset       int
	touchesColon bool
}

// expression reads a row's sum, which may be empty. Its terms go to r.index and r.coefs.
func (r *reader) expression(row int32) (c constant, fault *diag.Diagnostic) {
	r.index, r.coefs = r.index[:0], r.coefs[:0]
	for first := true; ; first = false {
		r.slide()
		start := r.rest()
		coef, signed := r.signs()
		if r.peek(0) == '[' && (signed || first) {
			if fault := r.quadratic(coef, row); fault != nil {
				return c, fault
			}
			continue
		}
		if !signed && (!first || r.atRelation() || r.atSectionEnd()) {
			return c, nil
		}
		if r.atNumber() {
			value, fault := r.number()
			if fault != nil {
				return c, fault
			}
			coef *= value
			if r.peek(0) == '*' {
				r.advance(1)
			} else if !r.atFactor() {
				c = constant{c.value + coef, r.Offset(start), isDigit(start[0]) && bytes.HasSuffix(r.Before(start), []byte(":"))}
				if math.IsInf(c.value, 0) {
					return c, r.Errorf(start, "this number is too large")
				}
				continue
			}
		}
		if fault := r.term(row, coef, start); fault != nil {
			return c, fault
		}
	}
}

// atFactor reports whether what follows a number is the column that it multiplies.
func (r *reader) atFactor() bool {
	return (!endsName(r.peek(0)) || r.atOddName()) && !r.atNumber() && (!r.firstOnLine || !r.atSectionEnd() && !r.atLabel())
}

func (r *reader) term(row int32, coef float64, start []byte) *diag.Diagnostic {
	name := r.name()
	if row == matrixfile.InObjective && bytes.HasPrefix(name, []byte("__pwl(")) { // Gurobi's note that PWLObj has this cost
		r.advance(len(name))
		return nil
	}
	if len(name) == 0 || isInfinity(name) {
		return r.expected("a variable's name")
	}
	known := r.cols.Len()
	j := r.column(name)
	if int(j) == known && hidesBlank(name) {
		return r.Errorf(name, "expected a variable's name, not %q", name)
	}
	if r.peek(0) == '*' || r.peek(0) == '^' {
		return r.Errorf(name, "a product belongs in square brackets, as in [ 2 x * y ]")
	}
	k := int(r.termOf[j])
	if k < len(r.index) && r.index[k] == j {
		r.Warnf(name, "%s is in this sum twice, and its terms are added; CBC and GLPK refuse that", name)
		r.coefs[k] += coef
	} else {
		k, r.termOf[j] = len(r.index), int32(len(r.index))
		r.index, r.coefs = memory.Append(r.index, j), memory.Append(r.coefs, coef)
	}
	if math.IsInf(r.coefs[k], 0) || math.IsNaN(r.coefs[k]) {
		return r.Errorf(start, "this coefficient is too large")
	}
	return nil
}

// interval is the bounds of a row.
type interval struct{ lower, upper float64 }

func (v *interval) limit(rel relation, value float64) {
	if rel != '<' {
		v.lower = value
	}
	if rel != '>' {
		v.upper = value
	}
}

// constraint reads [label:] [z = 1 ->] row.
func (r *reader) constraint() *diag.Diagnostic {
	start := r.here()
	r.nameRow(r.label(), start.Line)
	return r.row(start, true)
}

// row reads [value relation] expression relation value.
func (r *reader) row(start matrixfile.Label, mayIndicate bool) *diag.Diagnostic {
	limits := interval{math.Inf(-1), math.Inf(1)}
	leading := r.leadingLimit(&limits)
	c, fault := r.expression(int32(r.m.NumRows()))
	if fault != nil {
		return fault
	}
	if fault := r.trailingLimit(&limits, leading); fault != nil {
		return fault
	}
	if mayIndicate {
		if found, fault := r.indicator(limits, c.value, start); fault != nil {
			return fault
		} else if found {
			return r.row(start, false)
		}
	}
	if !r.firstOnLine && !r.atLabel() && !r.atSectionEnd() {
		return r.expected("the row to end after its right side")
	}
	if c.touchesColon {
		r.WarnAt(start.Offset, "this is read as a row's label and a constant; a name cannot hold a colon")
	}
	if c.value != 0 {
		r.WarnAt(c.offset, "this constant is moved to the other side; solvers refuse it or drop it")
		limits.lower, limits.upper = limits.lower-c.value, limits.upper-c.value
	}
	if math.IsInf(limits.lower, 1) || math.IsInf(limits.upper, -1) {
		return r.ErrorAt(start.Offset, "this row cannot have an infinite right side")
	}
	matrixfile.AddRow(r.m, limits.lower, limits.upper, r.index, r.coefs)
	return nil
}

// leadingLimit reads the start of 2 <= x + y <= 10, and returns the relation as seen from the sum.
func (r *reader) leadingLimit(limits *interval) relation {
	saved := r.position
	if value, found := r.value(); found && r.atRelation() {
		rel := r.relation().reversed()
		afterRelation := r.position
		if _, found := r.value(); !found || !r.firstOnLine { // else 0 >= 1, a row with no terms
			r.position = afterRelation
			limits.limit(rel, value)
			return rel
		}
	}
	r.position = saved
	return 0
}

func (r *reader) trailingLimit(limits *interval, leading relation) *diag.Diagnostic {
	place := r.rest()
	rel := r.relation()
	switch {
	case rel == 0 && leading != 0 && r.firstOnLine:
		return nil
	case rel == 0:
		return r.expected("a sign and a term, or <=, >= or =")
	case leading != 0 && (rel == '=' || rel != leading.reversed()):
		return r.Errorf(place, "a range needs <= on both sides, or >= on both")
	}
	value, found := r.value()
	if !found {
		if word := r.name(); len(word) == 2 && (bytes.EqualFold(word, []byte("S1")) || bytes.EqualFold(word, []byte("S2"))) {
			return r.Errorf(word, "a special ordered set belongs in a section SOS, as in s: S1 :: x:1 y:2")
		}
		return r.expected("a number (variables belong on the left)")
	}
	limits.limit(rel, value)
	return nil
}
