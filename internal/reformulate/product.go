package reformulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

// NotLinear is the error for a product of two columns of which neither is binary.
type NotLinear struct {
	Left, Right int32
	m           *model.Model
}

func (e *NotLinear) Error() string {
	return fmt.Sprintf("a product is not linear: neither %s nor %s is binary", e.m.ColName(int(e.Left)), e.m.ColName(int(e.Right)))
}

// Times multiplies out two forms. Each distinct product gets one column. The error is a [NotLinear].
func (b *Builder) Times(site *Site, f, g model.Linear) (model.Linear, error) {
	f, g = model.Sum(f), model.Sum(g)
	terms := []model.Linear{f.Times(g.Constant), g.Shifted(-g.Constant).Times(f.Constant)}
	for k, x := range f.Columns {
		for l, y := range g.Columns {
			left, right := min(x, y), max(x, y)
			if !b.isZeroOrOne(left) {
				left, right = right, left
			}
			j, known := b.products[[2]int32{left, right}]
			switch {
			case !b.isZeroOrOne(left):
				return f, &NotLinear{x, y, b.m}
			case left == right:
				j = left
			case !known:
				j = b.Product(site, left, right)
				b.products[[2]int32{left, right}] = j
			}
			terms = append(terms, Column(j).Times(f.Coefs[k]*g.Coefs[l]))
		}
	}
	return model.Sum(terms...), nil
}

// Product adds a column for left, a binary or a product of binaries, times
// another column. The site is nil if the caller names the column.
func (b *Builder) Product(site *Site, left, right int32) int32 {
	p := &product{factors: [2]int32{left, right}, binary: b.isZeroOrOne(right)}
	p.right = model.Linear{Columns: p.factors[1:], Coefs: unit}
	j := b.addColumn(site, p, b.isWhole(right))
	b.m.Products = append(b.m.Products, model.Product{Column: j, Left: left, Right: right})
	return j
}

// switched returns a binary column times a form, in one column at most.
func (b *Builder) switched(site *Site, binary int32, f model.Linear) model.Linear {
	if f = substitute(f, binary, 1); len(f.Columns) == 0 {
		return Column(binary).Times(f.Constant)
	}
	return b.addFunction(site, &product{factors: [2]int32{binary, -1}, right: f}, b.takesWholeValues(f))
}

// product is factors[0] times right, which is the column factors[1] unless that is -1.
type product struct {
	factors [2]int32
	right   model.Linear
	// binary says that right is 0 or 1.
	binary bool
}

func (p *product) left() model.Linear { return model.Linear{Columns: p.factors[:1], Coefs: unit} }

func (p *product) arguments() []model.Linear { return []model.Linear{p.right, p.left()} }

// span returns the range of the right factor that the rows are made for.
func (p *product) span(box bounds.Box) interval {
	if p.binary {
		return interval{0, 1}
	}
	return reach(p.right, box)
}

func (p *product) reach(box bounds.Box) interval {
	span := p.span(box)
	return interval{min(span.lower, 0), max(span.upper, 0)}
}

func (p *product) tie(b *Builder, f *function) {
	if p.factors[1] < 0 {
		on := comparison(complement(p.left()))
		b.define(f.column, model.Definition{If: &on, Args: []model.Linear{p.right, {}}})
	}
	b.need(p.right, f.needs, nil)
	b.need(p.left(), f.needs.within(p.span(b.declared())), nil)
}

// envelope is one of the four rows that tie w to b*c, for a binary b and c in [L,U].
type envelope struct {
	suffix string
	sense  sense
	// hasFactor says that c is in the row, and usesUpper that its constant is U and not L.
	hasFactor, usesUpper bool
}

var envelopes = []envelope{
	{"_ge1", atLeast, false, false}, // w >= L b
	{"_ge2", atLeast, true, true},   // w >= c - U (1 - b)
	{"_le1", atMost, false, true},   // w <= U b
	{"_le2", atMost, true, false},   // w <= c - L (1 - b)
}

// tieProducts adds the envelopes, one kind at a time for each run of products that share a name.
func (b *Builder) tieProducts() {
	var scratch model.Linear
	for rest := b.functions; len(rest) > 0; {
		count := slices.IndexFunc(rest, func(f function) bool { return f.family != rest[0].family })
		if count < 0 {
			count = len(rest)
		}
		for _, e := range envelopes {
			for k := range rest[:count] {
				if p, isProduct := rest[k].kind.(*product); isProduct && rest[k].needs&e.sense != 0 {
					b.addEnvelope(&rest[k], p, e, &scratch)
				}
			}
		}
		rest = rest[count:]
	}
}

func (b *Builder) addEnvelope(f *function, p *product, e envelope, form *model.Linear) {
	span := interval{0, 1}
	if !p.binary {
		span = p.span(b.implied())
		span = interval{tidy(span.lower), tidy(span.upper)}
		b.m.ColLower[f.column], b.m.ColUpper[f.column] = min(span.lower, 0), max(span.upper, 0)
	}
	limit := span.lower
	if e.usesUpper {
		limit = span.upper
	}
	// With no factor and a limit of 0, the row is the column's own bound.
	if !e.hasFactor && limit == 0 {
		return
	}
	if math.IsInf(limit, 0) {
		r := row{owner: f.owner(), form: Column(f.column), off: p.left()}
		if e.hasFactor {
			r.form, r.off = r.form.Minus(p.right), complement(r.off)
		}
		if e.sense == atLeast {
			r.form = r.form.Times(-1)
		}
		excess := p.right.Times(math.Copysign(1, limit))
		r.excess = &excess
		b.waiting = append(b.waiting, r)
		b.placeWaiting()
		return
	}
	*form = model.Linear{Columns: append(form.Columns[:0], f.column, p.factors[0]), Coefs: append(form.Coefs[:0], 1, -limit)}
	if e.hasFactor {
		form.Columns, form.Constant = append(form.Columns, p.right.Columns...), limit-p.right.Constant
		for _, coef := range p.right.Coefs {
			form.Coefs = append(form.Coefs, -coef)
		}
	}
	r := row{owner: f.owner(), form: *form, sense: e.sense}
	if i := b.place(r); f.family == nil {
		b.nameRow(r, i)
	} else {
		b.extend(&b.m.Constraints, i, *f.family, e.suffix, f.family.Key(int(f.column)), 0)
	}
}
