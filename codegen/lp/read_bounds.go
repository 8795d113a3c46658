package lp

import (
	"bytes"
	"math"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

// stated is the set of things that a file has said of a column.
type stated uint8

const (
	lowerStated stated = 1 << iota
	upperStated
	binaryStated
)

// bound reads [value relation] name [relation value], or name free.
func (r *reader) bound() *diag.Diagnostic {
	var leading relation
	value, found := r.value()
	if found {
		if leading = r.relation().reversed(); leading == 0 {
			return r.expected("<=, >= or =")
		}
	}
	name := r.name()
	if len(name) == 0 {
		return r.expected("a variable's name")
	}
	if r.dialect != nil {
		name = r.beforeRelation(name)
	}
	j := r.column(name)
	if leading != 0 {
		if fault := r.setBound(j, leading, value, name); fault != nil || !r.atRelation() {
			return fault
		}
	} else if word := r.name(); bytes.EqualFold(word, []byte("free")) {
		r.advance(len(word))
		r.m.ColLower[j], r.m.ColUpper[j] = math.Inf(-1), math.Inf(1)
		r.stated[j] |= lowerStated | upperStated
		return nil
	}
	rel := r.relation()
	if rel == 0 {
		return r.expected("<=, >=, = or free")
	}
	if value, found = r.value(); !found {
		return r.expected("a number")
	}
	return r.setBound(j, rel, value, name)
}

func (r *reader) setBound(j int32, rel relation, value float64, name []byte) *diag.Diagnostic {
	m := r.m
	old := interval{m.ColLower[j], m.ColUpper[j]}
	limits := old
	limits.limit(rel, value)
	if math.IsInf(limits.lower, 1) || math.IsInf(limits.upper, -1) {
		return r.Errorf(name, "the variable %s cannot have the bound %v", name, value)
	}
	if r.stated[j]&lowerStated != 0 && limits.lower != old.lower && !math.IsInf(old.lower, 0) ||
		r.stated[j]&upperStated != 0 && limits.upper != old.upper && !math.IsInf(old.upper, 0) {
		r.Warnf(name, "the variable %s has this bound already; the later one holds", name)
	}
	m.ColLower[j], m.ColUpper[j] = limits.lower, limits.upper
	if rel != '<' {
		r.stated[j] |= lowerStated
	}
	if rel != '>' {
		r.stated[j] |= upperStated
	}
	if value < 0 && r.stated[j]&lowerStated == 0 {
		r.negativeUppers.Add(int(j), r.Offset(name))
	}
	return nil
}

// integer reads one name of Generals or Binaries.
func (r *reader) integer(binary bool) *diag.Diagnostic {
	name := r.name()
	if len(name) == 0 {
		return r.expected("a variable's name")
	}
	known := r.cols.Len()
	j := r.column(name)
	if int(j) == known {
		r.Warnf(name, "the variable %s is in no row, bound or objective", name)
	}
	r.m.Integer[j] = true
	if binary {
		if r.stated[j] != 0 {
			r.binaries.Add(int(j), r.Offset(name))
		}
		r.stated[j] |= binaryStated
	}
	return nil
}

// finishBounds settles what depends on more than one section.
func (r *reader) finishBounds() {
	m := r.m
	for j, offset := range r.negativeUppers.All() {
		if r.stated[j]&lowerStated == 0 && m.ColUpper[j] < 0 {
			r.WarnAt(offset, "the variable %s has a negative upper bound and keeps the lower bound 0, so the model is infeasible; write -inf <= to free it", r.cols.Bytes(j))
		}
	}
	for j, offset := range r.binaries.All() {
		if m.ColLower[j] < 0 || r.stated[j]&upperStated != 0 && m.ColUpper[j] > 1 {
			r.WarnAt(offset, "the binary variable %s has bounds beyond 0 and 1, which are ignored; some solvers keep them", r.cols.Bytes(j))
		}
	}
	for j, stated := range r.stated {
		if stated&binaryStated != 0 {
			m.ColLower[j], m.ColUpper[j] = max(m.ColLower[j], 0), min(m.ColUpper[j], 1)
		}
	}
}
