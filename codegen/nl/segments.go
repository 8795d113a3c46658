package nl

import (
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

type reader struct {
	scanner
	Problem
	limits dsl.Limits
	naming

	// terms holds every linear term read; sums and bodies point into it.
	terms []term
	// bodies has the rows, and then the objectives.
	bodies []body
	// defined has the defined variables by number, and definitions in the file's order.
	defined, definitions []*definition
	// place is merge's memory of where each column last stood.
	place    []int
	suffixes map[string][]float64

	calls []*call
	// multiplied counts the products that calls have made.
	multiplied  int
	logicals    []*operand
	remainders  []remainder
	complements []complement
	// sosOnRows says that the suffix sos is on constraints, and findsLinks that the file declares blocks and nothing else.
	sosOnRows, findsLinks bool

	hasRanges, hasBounds           bool
	rowNonzeros, objectiveNonzeros int
}

// body is a row or an objective, which the file gives in two parts.
type body struct {
	linear                   span
	expression               span
	constant                 float64
	hasLinear, hasExpression bool
}

func (r *reader) allocate() {
	h := &r.header
	if size := max(h.cols, h.rows, h.rowNonzeros); size > r.limits.ModelSize {
		r.tooLarge()
	}
	r.Model = &model.Model{
		Cost: make([]float64, h.cols), ColLower: make([]float64, h.cols), ColUpper: make([]float64, h.cols),
		Integer: make([]bool, h.cols), RowLower: make([]float64, h.rows), RowUpper: make([]float64, h.rows),
	}
	const leastBytesPerTerm = 4
	r.terms = make([]term, 0, min(h.rowNonzeros+h.objectiveNonzeros, len(r.data)/leastBytesPerTerm))
	r.bodies, r.defined, r.place = make([]body, h.rows+h.objectives), make([]*definition, h.defined), make([]int, h.cols)
	r.suffixes, r.logicals = map[string][]float64{}, make([]*operand, h.logicalRows)
}

func (r *reader) tooLarge() {
	r.fail("the model has more than %d rows, columns or nonzeros; --max-model-size raises the limit", r.limits.ModelSize)
}

func (r *reader) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, &diag.Diagnostic{File: r.path, Message: fmt.Sprintf(format, args...), Warning: true})
}

func (r *reader) readSegments() {
	h, m := &r.header, r.Model
	for !r.atEnd() {
		switch key := r.key("a segment"); key {
		case 'C':
			r.expressionPart(r.below(h.rows, "a constraint's number"))
		case 'O':
			k := r.below(h.objectives, "an objective's number")
			if maximize := r.below(2, "an objective's sense") == 1; k == r.objective {
				m.Maximize = maximize
			}
			r.expressionPart(h.rows + k)
		case 'J':
			r.rowNonzeros += r.linearPart(r.below(h.rows, "a constraint's number"))
		case 'G':
			r.objectiveNonzeros += r.linearPart(h.rows + r.below(h.objectives, "an objective's number"))
		case 'V':
			r.definition()
		case 'r':
			r.bounds(&r.hasRanges, m.RowLower, m.RowUpper, r.rowName)
		case 'b':
			r.bounds(&r.hasBounds, m.ColLower, m.ColUpper, r.colName)
		case 'x':
			r.Start = r.startValues(r.Start, h.cols)
		case 'd':
			r.StartDuals = r.startValues(r.StartDuals, h.rows)
		case 'S':
			r.suffix()
		case 'k', 'K':
			r.skipColumnLengths()
		case 'F':
			r.skipFunction()
		case 'L':
			r.logicalRow()
		default:
			r.fail("expected a segment of a .nl file, not %q", key)
		}
	}
	r.checkComplete()
}

func (r *reader) refuse(offset int, fault string) {
	d := r.errorAt(offset, "%s: only what can be made linear is supported", fault)
	if r.rowNames == nil {
		d.Notes = []string{"for the model's own names, give Pyomo symbolic_solver_labels=True, or AMPL option auxfiles rc"}
	}
	panic(failure{d})
}

func (r *reader) refuseFlaw(f *flaw, name string) {
	r.refuse(f.offset, fmt.Sprintf("%s is not linear, as it has %s", name, f.what))
}

// checkComplete stands in for the end mark that the format lacks.
func (r *reader) checkComplete() {
	h := &r.header
	switch {
	case h.rows > 0 && !r.hasRanges:
		r.cutShort("the constraints' bounds")
	case h.cols > 0 && !r.hasBounds:
		r.cutShort("the variables' bounds")
	case slices.Contains(r.logicals, nil):
		r.cutShort("its logical constraints")
	case r.objective >= 0 && !r.bodies[h.rows+r.objective].hasExpression:
		r.cutShort("the objective's sense")
	case r.rowNonzeros < h.rowNonzeros || r.objectiveNonzeros < h.objectiveNonzeros:
		r.cutShort(fmt.Sprintf("all of its %d coefficients", h.rowNonzeros+h.objectiveNonzeros))
	}
}

func (r *reader) once(seen *bool) {
	if *seen {
		r.fail("this segment is given twice")
	}
	*seen = true
}

func (r *reader) expressionPart(i int) {
	b := &r.bodies[i]
	r.once(&b.hasExpression)
	r.endLine()
	s := r.expression(0)
	if s.flaw != nil && (i < r.header.rows || i == r.header.rows+r.objective) {
		r.refuseFlaw(s.flaw, r.rowName(i))
	}
	b.expression, b.constant = s.span, s.constant
}

// linearPart returns the number of terms.
func (r *reader) linearPart(i int) int {
	b := &r.bodies[i]
	r.once(&b.hasLinear)
	count := r.count("the number of terms")
	r.endLine()
	b.linear.from = len(r.terms)
	for range count {
		j := r.below(r.header.cols, "a variable's number")
		r.terms = append(r.terms, term{int32(j), r.number("a coefficient")})
		r.endLine()
	}
	b.linear.to = len(r.terms)
	return count
}

func (r *reader) bounds(seen *bool, lower, upper []float64, name func(int) string) {
	r.once(seen)
	r.endLine()
	for k := range lower {
		from, to := math.Inf(-1), math.Inf(1)
		switch key := r.key("a bound"); key {
		case '0':
			from, to = r.number("a lower bound"), r.number("an upper bound")
		case '1':
			to = r.number("an upper bound")
		case '2':
			from = r.number("a lower bound")
		case '3':
		case '4':
			from = r.number("a value")
			to = from
		case '5':
			if seen != &r.hasRanges {
				r.fail("only a constraint can complement a variable")
			}
			r.below(4, "which bounds are finite")
			j := r.below(r.header.cols+1, "a variable's number") - 1
			if j < 0 {
				r.fail("the variable that a constraint complements is numbered from 1")
			}
			r.complements = append(r.complements, complement{row: k, col: int32(j)})
		default:
			r.fail("expected the kind of the bounds of %s, from 0 to 5, not %q", name(k), key)
		}
		if math.IsInf(from, 1) || math.IsInf(to, -1) {
			r.fail("%s has the bounds [%v, %v]", name(k), from, to)
		}
		if from != to && from <= -portable.Infinity {
			from = math.Inf(-1)
		}
		if from != to && to >= portable.Infinity {
			to = math.Inf(1)
		}
		lower[k], upper[k] = from, to
		r.endLine()
	}
}

// startValues leaves values nil if the segment is empty. A value that is not finite counts as none.
func (r *reader) startValues(values []float64, size int) []float64 {
	count := r.count("the number of values")
	r.endLine()
	if values == nil && count > 0 {
		values = make([]float64, size)
	}
	for range count {
		if k, value := r.below(size, "an index"), r.anyNumber("a value"); isFinite(value) {
			values[k] = value
		}
		r.endLine()
	}
	return values
}

func (r *reader) skipColumnLengths() {
	count := r.integer("the number of column lengths")
	r.endLine()
	for range count {
		r.integer("a column's length")
		r.endLine()
	}
}

// skipFunction passes the declaration of an imported function; only a call of it is refused.
func (r *reader) skipFunction() {
	r.below(r.header.functions, "a function's number")
	r.integer("a function's kind")
	r.integer("the number of arguments")
	r.name("a function's name")
	r.endLine()
}
