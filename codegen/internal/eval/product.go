package eval

import (
	"cmp"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/model"
)

// factor is an element of a variable that is multiplied by others.
type factor struct {
	element
	id     int32
	binary bool
}

// compareFactors puts the one factor that may be other than binary last.
func compareFactors(a, b factor) int {
	if a.binary != b.binary {
		if a.binary {
			return -1
		}
		return 1
	}
	return cmp.Or(cmp.Compare(a.variable.decl.Index, b.variable.decl.Index), cmp.Compare(a.at, b.at))
}

// product is an auxiliary column: left, a binary or a product of binaries, times the last factor.
type product struct {
	id, left int32
	// factors is sorted, so that x*y and y*x are one product.
	factors []factor
}

func (p *product) last() factor { return p.factors[len(p.factors)-1] }

// multiplyForms replaces two forms on the machine's terms by their product, and returns its constant.
func (m *machine) multiplyForms(e *tree.Expr, start int, leftConstant float64, middle int, rightConstant float64) float64 {
	if slices.ContainsFunc(m.cols[start:], m.ev.isFunction) {
		right := m.takeForm(e, middle, rightConstant)
		left := m.takeForm(e, start, leftConstant)
		pairs := float64(len(left.Columns)) * float64(len(right.Columns))
		m.countForms(e, pairs, pairs)
		return m.addFunction(&function{site: e, args: []model.Linear{left, right}})
	}
	m.mergeTerms(middle)
	right := piece{slices.Clone(m.cols[middle:]), slices.Clone(m.coefs[middle:])}
	m.truncateTerms(middle)
	m.mergeTerms(start)
	end := len(m.cols)
	m.ev.checkModelSize(e.Span, "nonzeros", float64(end-start)*float64(len(right.cols)))
	for i := start; i < end && len(right.cols) > 0; i++ {
		factors := m.factorsOf(e, m.cols[i])
		for k, id := range right.cols {
			m.tick()
			m.addTerm(m.productOf(e, slices.Concat(factors, m.factorsOf(e, id))), m.coefs[i]*right.coefs[k])
		}
	}
	for i := start; i < end; i++ {
		m.coefs[i] *= rightConstant
	}
	for k, id := range right.cols {
		m.addTerm(id, leftConstant*right.coefs[k])
	}
	return leftConstant * rightConstant
}

func (ev *evaluator) iteratedProduct(e *tree.Expr) linearFn {
	form := ev.linear(e.Args[0])
	run := ev.loop(e.Domain, nil, nil, func(m *machine) bool {
		start, middle := m.formStart, len(m.cols)
		v := form(m)
		m.total = m.multiplyForms(e, start, m.total, middle, v)
		return true
	})
	return func(m *machine) float64 {
		outer := m.formStart
		m.formStart = len(m.cols)
		v := gather(m, &m.total, 1, run)
		m.formStart = outer
		return m.finite(e, v)
	}
}

func (m *machine) factorsOf(e *tree.Expr, id int32) []factor {
	x := m.ev.lookup(id)
	if x.product != nil {
		return x.product.factors
	}
	b := x.variable.boundsAt(m, x.at, e)
	return []factor{{x.element, id, x.variable.decl.Integer && b.lower > -1 && b.upper < 2}}
}

// productOf returns the ID of a product.
func (m *machine) productOf(e *tree.Expr, factors []factor) int32 {
	const mostFactors = 1000
	slices.SortFunc(factors, compareFactors)
	// A binary is its own square.
	factors = slices.CompactFunc(factors, func(a, b factor) bool { return a.binary && a.id == b.id })
	n := len(factors)
	switch last := factors[n-1]; {
	case n > mostFactors:
		m.fail(e, "a product can have at most %d factors", mostFactors)
	case n > 1 && !factors[n-2].binary:
		m.fail(e, "%s is not linear: neither %s nor %s is binary", e.Span.Text(), m.ev.spellID(factors[n-2].id), m.ev.spellID(last.id))
	}
	ev := m.ev
	ev.mu.Lock()
	defer ev.mu.Unlock()
	if ev.products == nil {
		ev.products = map[[2]int32]int32{}
	}
	id, before := factors[0].id, len(ev.products)
	for i := 1; i < n; i++ {
		key := [2]int32{id, factors[i].id}
		var known bool
		if id, known = ev.products[key]; !known {
			p := &product{left: key[0], factors: factors[: i+1 : i+1]}
			p.id = ev.addExtra(extra{product: p}, e.Span)
			id, ev.products[key] = p.id, p.id
		}
	}
	if len(ev.products) > before {
		ev.countFactors(e, n)
	}
	return id
}

// countFactors keeps the products, each far larger than a nonzero, from filling the memory.
func (ev *evaluator) countFactors(e *tree.Expr, factors int) {
	const nonzerosPerFactor = 20
	if ev.factors += factors; ev.factors > ev.blindLimit()/nonzerosPerFactor {
		panic(limitFault(e.Span, "%s takes the model's products past %d factors in all; --max-model-size raises the limit, which is %d times as many", e.Span.Text(), ev.blindLimit()/nonzerosPerFactor, nonzerosPerFactor))
	}
}

// spellID names an element, a product or a function.
func (ev *evaluator) spellID(id int32) string {
	x := ev.lookup(id)
	if x.function != nil {
		return x.function.site.Span.Text()
	}
	if x.product == nil {
		return x.variable.element(ev.symbols, x.at)
	}
	names := make([]string, len(x.product.factors))
	for i, f := range x.product.factors {
		names[i] = ev.spellID(f.id)
	}
	return strings.Join(names, "*")
}
