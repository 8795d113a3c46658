package eval

import (
	"cmp"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/model"
)

// neededProducts marks as used the factors of the products that count, and
// returns those products in the order of their columns.
func (ev *evaluator) neededProducts() []*product {
	var all, needed []*product
	for _, x := range ev.extras {
		if x.product != nil {
			all = append(all, x.product)
		}
	}
	slices.SortFunc(all, compareProducts)
	for _, p := range slices.Backward(all) {
		if *ev.slot(p.id) == 0 {
			continue
		}
		needed = append(needed, p)
		*ev.slot(p.left), *ev.slot(p.last().id) = 1, 1
	}
	slices.Reverse(needed)
	return needed
}

func compareVariables(a, b *product) int {
	return cmp.Or(cmp.Compare(len(a.factors), len(b.factors)), slices.CompareFunc(a.factors, b.factors, func(x, y factor) int {
		return cmp.Compare(x.variable.decl.Index, y.variable.decl.Index)
	}))
}

func compareProducts(a, b *product) int {
	return cmp.Or(compareVariables(a, b), slices.CompareFunc(a.factors, b.factors, compareFactors))
}

// addProducts gives the products their columns and names.
func (l *logic) addProducts() {
	ev, m := l.ev, l.ev.model
	l.Grow(len(l.products))
	for products := l.products; len(products) > 0; {
		n := 1
		for n < len(products) && compareVariables(products[0], products[n]) == 0 {
			n++
		}
		family := productFamily(products[:n], m.NumCols())
		family.Name = l.freshName(family.Name)
		m.Variables = append(m.Variables, family)
		for _, p := range products[:n] {
			ev.main().tick()
			*ev.slot(p.id) = l.Product(nil, *ev.slot(p.left)-1, *ev.slot(p.last().id)-1) + 1
		}
		products = products[n:]
	}
}

// productFamily names the products of x and y x_times_y, with the subscripts of both.
func productFamily(products []*product, first int) model.Family {
	var names []string
	family := familyOf(products[0].last().variable.decl, first, len(products), nil)
	for _, f := range products[0].factors {
		names = append(names, f.variable.decl.Name)
	}
	family.Name = strings.Join(names, "_times_")
	var key [symbol.MaxDim]symbol.ID
	for _, p := range products {
		for _, f := range p.factors {
			subscripts := key[:f.variable.decl.Arity()]
			f.variable.shape.key(f.at, subscripts)
			family.Keys = append(family.Keys, subscripts...)
		}
	}
	family.Dim = len(family.Keys) / len(products)
	return family
}
