package lp

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// here returns the label of a construct that starts at this token.
func (r *reader) here() matrixfile.Label { return matrixfile.Label{Offset: r.offset(), Line: r.line} }

// take passes a token that starts with text, if one is here.
func (r *reader) take(text string) bool {
	found := bytes.HasPrefix(r.rest(), []byte(text))
	if found {
		r.advance(len(text))
	}
	return found
}

// indicator reads the arrow of z = 1 -> row, if one is here. What came before it has been read as a row.
func (r *reader) indicator(limits interval, bare float64, start matrixfile.Label) (found bool, fault *diag.Diagnostic) {
	if r.peek(0) != '<' && r.peek(1) != '>' {
		return false, nil
	}
	i := matrixfile.Indicator{Label: start, Row: int32(r.m.NumRows()), Value: limits.lower}
	switch {
	case r.take("<->"):
		i.If, i.OnlyIf = true, true
	case r.take("<-"):
		i.OnlyIf = true
	case r.take("->"):
		i.If = true
	default:
		return false, nil
	}
	if len(r.index) != 1 || r.coefs[0] != 1 || limits.lower != limits.upper || bare != 0 {
		return true, r.ErrorAt(start.Offset, "an indicator starts with a binary variable and its value, as in z = 1 ->")
	}
	i.Binary = r.index[0]
	r.logic.Indicators = append(r.logic.Indicators, i)
	return true, nil
}

// operand reads a column that a sign in stops may follow with no blank between.
func (r *reader) operand(stops string) (int32, *diag.Diagnostic) {
	name := r.name()
	if r.cols.Find(name) < 0 {
		name = cutOutsideBrackets(name, stops)
	}
	if len(name) == 0 {
		return 0, r.expected("a variable's name")
	}
	return r.column(name), nil
}

func cutOutsideBrackets(name []byte, stops string) []byte {
	for at := 0; at < len(name); at++ {
		if isOneOf(name[at], stops) {
			return name[:at]
		} else if name[at] == '(' || name[at] == '[' {
			at += bracketed(name[at:])
		}
	}
	return name
}

// quadratic reads [ 2 x * y + z ^ 2 ], and any divisor, as a term of a row.
func (r *reader) quadratic(sign float64, row int32) *diag.Diagnostic {
	place := r.offset()
	r.advance(1)
	first, stops := len(r.logic.Products), "*^]"
	if r.dialect != nil && r.dialect.tool == "Gurobi" {
		stops = "" // It writes x ^2, and x^2 only as a name.
	}
	for ; !r.take("]"); r.slide() {
		p := matrixfile.Product{Label: r.here(), Row: row}
		coef, signed := r.signs()
		if !signed && len(r.logic.Products) > first {
			return r.expected("a sign and a product, or ]")
		}
		if factor, found := r.value(); found {
			coef *= factor
			r.take("*")
		}
		var fault *diag.Diagnostic
		if p.Left, fault = r.operand(stops); fault != nil {
			return fault
		}
		if p.Right, p.Coef = p.Left, sign*coef; r.take("*") {
			p.Right, fault = r.operand(stops)
		} else if !r.take("^") || !r.take("2") {
			fault = r.expected("* and a variable, or ^ 2")
		}
		if fault != nil {
			return fault
		}
		r.logic.Products = append(r.logic.Products, p)
	}
	if divided := r.take("/"); !divided && row == matrixfile.InObjective && len(r.logic.Products) > first {
		return r.ErrorAt(place, "write this as [ ... ] / 2: without the divisor, CPLEX halves the terms all the same and Gurobi does not")
	} else if !divided {
		return nil
	}
	divisor, found := r.value()
	if !found || divisor == 0 {
		return r.expected("a divisor")
	}
	for k := range r.logic.Products[first:] {
		r.logic.Products[first+k].Coef /= divisor
	}
	return nil
}

func (r *reader) semi() *diag.Diagnostic {
	semi := matrixfile.Semi{Label: r.here()}
	j, fault := r.operand("")
	semi.Column = j
	r.logic.Semis = append(r.logic.Semis, semi)
	return fault
}

var setType = regexp.MustCompile(`(?i)\AS(?:OS)?([12])[ \t]*::`)

// setStart passes [label:] S1 ::, if that is here.
func (r *reader) setStart() (set matrixfile.Set, found bool) {
	saved := r.position
	set.Label = r.here()
	match := setType.FindSubmatch(r.rest())
	if match == nil {
		// In a tool's file the label would run on to the last colon of s:S1::.
		dialect := r.dialect
		r.dialect = nil
		set.Name, r.dialect = string(r.label()), dialect
		match = setType.FindSubmatch(r.rest())
	}
	if match == nil {
		r.position = saved
		return set, false
	}
	r.advance(len(match[0]))
	set.Type = int(match[1][0] - '0')
	return set, true
}

// orderedSet reads the start of a set, or one member of the last as name : weight.
func (r *reader) orderedSet() *diag.Diagnostic {
	if set, found := r.setStart(); found {
		r.logic.Sets = append(r.logic.Sets, set)
		return nil
	}
	name := r.name()
	if len(r.logic.Sets) == 0 || len(name) == 0 {
		return r.expected("a set, as in s: S1 :: x:1 y:2")
	}
	if colon := bytes.LastIndexByte(name, ':'); colon > 0 && r.cols.Find(name) < 0 {
		name = name[:colon]
	}
	j := r.column(name)
	if !r.take(":") {
		return r.expected("a colon and a weight")
	}
	weight, found := r.value()
	if !found {
		return r.expected("a weight")
	}
	set := &r.logic.Sets[len(r.logic.Sets)-1]
	set.Columns, set.Weights = append(set.Columns, j), append(set.Weights, weight)
	return nil
}

// function reads [label:] y = MAX ( x , 2 ), and its like.
func (r *reader) function() (fault *diag.Diagnostic) {
	f := matrixfile.Function{Label: r.here()}
	f.Name = string(r.label())
	if f.Result, fault = r.result(); fault != nil {
		return fault
	}
	word := r.rest()
	word = word[:len(word)-len(bytes.TrimLeftFunc(word, func(c rune) bool { return c > ' ' && c != '(' }))]
	if f.Kind = strings.ToUpper(string(word)); len(word) == 0 {
		return r.expected("a function, such as MAX")
	} else if !matrixfile.IsFunction(f.Kind) {
		return r.Refuse(word, "general constraints with "+f.Kind)
	}
	if r.advance(len(word)); f.Kind == "NORM" {
		fault = r.arguments(&f)
	}
	if fault == nil {
		fault = r.arguments(&f)
	}
	if fault == nil && f.Kind == "PWL" {
		r.take(":")
		fault = r.points(&f)
	}
	r.logic.Functions = append(r.logic.Functions, f)
	return fault
}

func (r *reader) result() (int32, *diag.Diagnostic) {
	j, fault := r.operand("=")
	if fault == nil && !r.take("=") {
		fault = r.expected("=")
	}
	return j, fault
}

// arguments reads a list of columns and numbers in parentheses.
func (r *reader) arguments(f *matrixfile.Function) *diag.Diagnostic {
	if !r.take("(") {
		return r.expected("(")
	}
	for first := true; !r.take(")"); first = false {
		if !first && !r.take(",") {
			return r.expected("a comma or )")
		}
		if value, found := r.listedValue(); found {
			f.Numbers = append(f.Numbers, value)
			continue
		}
		j, fault := r.operand(",)")
		if fault != nil {
			return fault
		}
		f.Args = append(f.Args, j)
	}
	return nil
}

// listedValue passes a number that a comma or a parenthesis follows.
func (r *reader) listedValue() (float64, bool) {
	text := r.rest()
	end := bytes.IndexAny(text[:min(len(text), 100)], ",)")
	if end < 0 {
		return 0, false
	}
	value, ok := matrixfile.Number(matrixfile.Trim(text[:end]))
	if ok {
		r.advance(len(matrixfile.Trim(text[:end])))
	}
	return value, ok
}

// points reads (x, y) (x, y) ...
func (r *reader) points(f *matrixfile.Function) *diag.Diagnostic {
	for r.peek(0) == '(' {
		place, point := r.rest(), matrixfile.Function{}
		if fault := r.arguments(&point); fault != nil {
			return fault
		} else if len(point.Numbers) != 2 || point.Args != nil {
			return r.Errorf(place, "expected a point, as in (1, 2.5)")
		}
		f.Numbers = append(f.Numbers, point.Numbers...)
	}
	return nil
}

// curvedCost reads Gurobi's x: (0, 1) (2, 5) ...
func (r *reader) curvedCost() *diag.Diagnostic {
	f := matrixfile.Function{Label: r.here(), Kind: "PWL", InCost: true}
	j, fault := r.operand(":")
	if fault != nil {
		return fault
	}
	if f.Args = []int32{j}; !r.take(":") {
		return r.expected("a colon and points")
	}
	fault = r.points(&f)
	r.logic.Functions = append(r.logic.Functions, f)
	return fault
}

// curve reads CPLEX's [label:] y = x slope (0, 1) (2, 5) ... slope.
func (r *reader) curve() (fault *diag.Diagnostic) {
	f := matrixfile.Function{Label: r.here(), Kind: "PWL", Args: make([]int32, 1), Slopes: new([2]float64)}
	f.Name = string(r.label())
	if f.Result, fault = r.result(); fault == nil {
		f.Args[0], fault = r.operand("")
	}
	for side := 0; side < 2 && fault == nil; side++ {
		var found bool
		if f.Slopes[side], found = r.value(); !found {
			return r.expected("a slope")
		} else if side == 0 {
			fault = r.points(&f)
		}
	}
	r.logic.Functions = append(r.logic.Functions, f)
	return fault
}
