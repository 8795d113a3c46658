package nl

import (
	"fmt"
	"maps"
	"slices"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
)

// remainder is the calls in a row, or in the objective, with their coefficients.
type remainder struct {
	body int
	operand
}

// complement says that a row's body is 0, or else has the sign that holds a column at its bound.
type complement struct {
	row int
	col int32
	operand
}

func (r *reader) logicalRow() {
	k := r.below(r.header.logicalRows, "a logical constraint's number")
	if r.logicals[k] != nil {
		r.fail("this segment is given twice")
	}
	r.endLine()
	s := r.expression(0)
	if s.flaw != nil {
		r.refuseFlaw(s.flaw, r.logicalName(k))
	}
	r.logicals[k] = &operand{slices.Clone(r.terms[s.from:s.to]), s.constant}
}

func (r *reader) translator(b *reformulate.Builder, name string, row int) *translator {
	site := matrixfile.Site(b, name, r.path, 0)
	site.Dualize = row >= 0 && r.suffixes["dualize"] != nil && r.suffixes["dualize"][row] != 0
	return &translator{reader: r, b: b, site: site, name: name, block: model.NoBlock}
}

// addLogic hands the layer all that is not linear. The model has its names and annotations by now.
func (r *reader) addLogic() {
	h, m := &r.header, r.Model
	b := reformulate.New(m)
	for _, rest := range r.remainders {
		if rest.body < h.rows {
			b.AddToRow(int32(rest.body), r.translator(b, r.rowName(rest.body), rest.body).form(rest.operand))
			continue
		}
		t := r.translator(b, r.rowName(rest.body), -1)
		t.site.Objective = true
		cost := t.form(rest.operand)
		for k, j := range cost.Columns {
			m.Cost[j] += cost.Coefs[k]
		}
		m.Constant += cost.Constant
	}
	for k, holds := range r.logicals {
		t := r.translator(b, r.logicalName(k), h.rows+k)
		b.Require(t.site, t.condition(*holds))
	}
	for _, c := range r.complements {
		r.addComplement(b, c)
	}
	r.addSets(b, "sosno", "ref")
	// With the suffix on rows too, it only repeats what AMPL's own binary variables enforce.
	if !r.sosOnRows && r.suffixes["sosref"] != nil {
		r.addSets(b, "sos", "sosref")
	}
	if b.Finish(); m.NumCols() == h.cols && m.NumRows() == h.rows {
		return
	}
	if err := m.Validate(); err != nil {
		r.failWhole("%v", err)
	}
	if r.findsLinks {
		dualizeLinkingRows(m)
	}
	if r.Start != nil {
		r.Start = append(r.Start, make([]float64, m.NumCols()-h.cols)...)
		m.Complete(r.Start)
	}
	if r.StartDuals != nil {
		r.StartDuals = append(r.StartDuals, make([]float64, m.NumRows()-h.rows)...)
	}
}

func (r *reader) addComplement(b *reformulate.Builder, c complement) {
	t := r.translator(b, r.rowName(c.row)+".complements", c.row)
	body, x := t.form(c.operand), reformulate.Column(c.col)
	// The body is positive only where the column is at its lower bound, and negative only at its upper.
	var sides []reformulate.Condition
	for k, bound := range []float64{r.Model.ColLower[c.col], r.Model.ColUpper[c.col]} {
		sign := float64(1 - 2*k)
		sides = append(sides, reformulate.Or(
			reformulate.AtMost(body.Times(sign), model.Linear{}), reformulate.AtMost(x.Times(sign), reformulate.Constant(sign*bound))))
	}
	b.Require(t.site, reformulate.And(sides...))
}

// addSets makes a set of the columns with one number. Under sosno it has type 1 if that is positive.
func (r *reader) addSets(b *reformulate.Builder, numbers, weights string) {
	members := map[float64][]int32{}
	for j, number := range r.suffixes[numbers] {
		if number != 0 {
			members[number] = append(members[number], int32(j))
		}
	}
	for _, number := range slices.Sorted(maps.Keys(members)) {
		order, setType := make([]float64, len(members[number])), 2
		for k, j := range members[number] {
			if r.suffixes[weights] != nil {
				order[k] = r.suffixes[weights][j]
			}
		}
		if numbers == "sosno" && number > 0 {
			setType = 1
		}
		name := fmt.Sprintf("%s(%.0f)", numbers, number)
		if err := b.OrderedSet(matrixfile.Site(b, name, r.path, 0), setType, members[number], order); err != nil {
			r.failWhole("%s, which holds %s: %v", name, r.colName(int(members[number][0])), err)
		}
	}
}
