package model

import (
	"sort"
	"strconv"
	"strings"
)

// Symbol is one subscript. The number 1 and the string '1' differ.
type Symbol struct {
	Text    string
	Numeric bool
}

// Family names a run of consecutive columns or rows: the elements of one
// declaration. Several families may share a Name.
type Family struct {
	Name         string
	First, Count int
	// Keys holds Dim indices into [Model.Symbols] for each element.
	Dim  int
	Keys []int32
	// Verbatim marks names read from a matrix file: Dim is 1, the symbol is
	// the element's whole name, and Name is only the stem that the run shares.
	Verbatim bool
	// Added marks what was made for the model's [Logic], and is not the modeller's own.
	Added bool
	// File and Line give the declaration; Line is 0 when it is not known.
	File string
	Line int
}

// Key returns the subscripts of column or row i, which must be in the family.
func (f *Family) Key(i int) []int32 {
	at := (i - f.First) * f.Dim
	return f.Keys[at : at+f.Dim]
}

// VariableOf returns the family of column j, or nil if it has none.
func (m *Model) VariableOf(j int) *Family { return familyOf(m.Variables, j) }

// ConstraintOf returns the family of row i, or nil if it has none.
func (m *Model) ConstraintOf(i int) *Family { return familyOf(m.Constraints, i) }

// ColName returns the name of column j as the model spells it: y[3,'New York'].
func (m *Model) ColName(j int) string { return m.name(m.VariableOf(j), "C", j) }

// RowName returns the name of row i as the model spells it.
func (m *Model) RowName(i int) string { return m.name(m.ConstraintOf(i), "R", i) }

func familyOf(families []Family, i int) *Family {
	at := sort.Search(len(families), func(k int) bool { return families[k].First+families[k].Count > i })
	if at == len(families) || families[at].First > i {
		return nil
	}
	return &families[at]
}

func (m *Model) name(family *Family, unnamed string, i int) string {
	switch {
	case family == nil:
		return unnamed + strconv.Itoa(i+1)
	case family.Verbatim:
		return m.Symbols[family.Key(i)[0]].Text
	case family.Dim == 0:
		return family.Name
	}
	name := append(make([]byte, 0, 64), family.Name...)
	separator := byte('[')
	for _, id := range family.Key(i) {
		name = append(append(name, separator), m.Symbols[id].String()...)
		separator = ','
	}
	return string(append(name, ']'))
}

// String returns the symbol as MathProg displays it: in quotes unless it is a
// number or a plain word.
func (s Symbol) String() string {
	if s.Numeric || isPlainWord(s.Text) {
		return s.Text
	}
	return "'" + strings.ReplaceAll(s.Text, "'", "''") + "'"
}

func isPlainWord(text string) bool {
	for i := range len(text) {
		switch c := text[i]; {
		case c == '_' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z':
		case i > 0 && ('0' <= c && c <= '9' || c == '+' || c == '-' || c == '.'):
		default:
			return false
		}
	}
	return text != ""
}
