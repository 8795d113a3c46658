package nl

import (
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

// assemble makes the matrix, the costs and the kinds of column from what was read.
func (r *reader) assemble() {
	h, m := &r.header, r.Model
	a := &m.Matrix
	a.Start, a.Index, a.Value = make([]int, 1, h.rows+1), make([]int32, 0, r.rowNonzeros), make([]float64, 0, r.rowNonzeros)
	for k, c := range r.complements {
		r.complements[k].operand = operand{r.wholeBody(nil, c.row), r.bodies[c.row].constant}
	}
	var terms []term
	for i := range h.rows {
		if terms = r.termsOf(terms, i); len(a.Index)+len(terms) > r.limits.ModelSize {
			r.tooLarge()
		}
		for _, t := range terms {
			a.Index, a.Value = append(a.Index, t.col), append(a.Value, t.coef)
		}
		a.Start = append(a.Start, len(a.Index))
		m.RowLower[i] -= r.bodies[i].constant
		m.RowUpper[i] -= r.bodies[i].constant
		if math.IsInf(m.RowLower[i], 1) || math.IsInf(m.RowUpper[i], -1) {
			r.failWhole("the constant of %s is too large for its bounds", r.rowName(i))
		}
	}
	if r.objective >= 0 {
		i := h.rows + r.objective
		for _, t := range r.termsOf(terms, i) {
			m.Cost[t.col] = t.coef
		}
		m.Constant = r.bodies[i].constant + 0
	}
	for _, group := range h.integers {
		for j := group.from; j < group.to; j++ {
			m.Integer[j] = true
		}
	}
	for j := h.binaries.from; j < h.binaries.to; j++ {
		m.ColLower[j], m.ColUpper[j] = max(m.ColLower[j], 0), min(m.ColUpper[j], 1)
	}
}

// wholeBody joins the two parts of a body, in the memory of scratch.
func (r *reader) wholeBody(scratch []term, i int) []term {
	b := &r.bodies[i]
	terms := append(scratch[:0], r.terms[b.linear.from:b.linear.to]...)
	return r.expand(append(terms, r.terms[b.expression.from:b.expression.to]...))
}

// termsOf returns the linear terms of a body, and sets its calls aside.
func (r *reader) termsOf(scratch []term, i int) []term {
	b, terms := &r.bodies[i], r.wholeBody(scratch, i)
	if isCall := func(t term) bool { return r.callAt(t.col) != nil }; len(r.calls) > 0 && slices.ContainsFunc(terms, isCall) {
		calls := slices.DeleteFunc(slices.Clone(terms), func(t term) bool { return !isCall(t) })
		r.remainders, terms = append(r.remainders, remainder{i, operand{terms: calls}}), slices.DeleteFunc(terms, isCall)
	}
	for _, t := range terms {
		if !isFinite(t.coef) {
			r.failWhole("%s has the coefficient %v for %s", r.rowName(i), t.coef, r.colName(int(t.col)))
		}
	}
	if !isFinite(b.constant) {
		r.failWhole("%s has the constant %v", r.rowName(i), b.constant)
	}
	return terms
}

// failWhole is for a fault that is at no one place in the file.
func (r *reader) failWhole(format string, args ...any) {
	panic(failure{&diag.Diagnostic{File: r.path, Message: fmt.Sprintf(format, args...)}})
}

func isFinite(value float64) bool { return math.Abs(value) <= math.MaxFloat64 }
