package nl

import "slices"

// definition is a defined variable: a sum that later expressions use by its number.
// They hold it as one term, whose column is the complement of its place in the
// file, since copies would make a chain of definitions take quadratic room.
type definition struct {
	sum
	self int32
	// A use reaches about pending terms of unexpanded sums, and settled terms of an expanded one.
	pending, settled int
	// reached and weight are expand's.
	reached bool
	weight  float64
}

func (r *reader) definition() {
	h := &r.header
	k := r.below(h.cols+h.defined, "a defined variable's number") - h.cols
	if k < 0 || r.defined[k] != nil {
		r.fail("variable %d exists already", h.cols+k)
	}
	count := r.count("the number of terms")
	r.integer("where the variable is used")
	r.endLine()
	d := &definition{sum: r.constant(0), self: ^int32(len(r.definitions))}
	for range count {
		d.add(r.times(r.variable(), r.number("a coefficient")))
		r.endLine()
	}
	d.add(r.expression(0))
	terms := r.terms[d.from:]
	for _, t := range terms {
		if t.col < 0 {
			used := r.definitions[^t.col]
			d.pending, d.settled = max(d.pending, used.pending), max(d.settled, used.settled)
		}
	}
	// Expanding each time the chain has doubled keeps both this and every use linear.
	if d.pending += len(terms); d.pending >= d.settled {
		terms = r.expand(terms)
		d.pending, d.settled = 0, len(terms)
	}
	if r.terms = append(r.terms[:d.from], terms...); len(r.terms) > r.limits.ModelSize {
		r.tooLarge()
	}
	d.to = len(r.terms)
	r.defined[k], r.definitions = d, append(r.definitions, d)
}

func (r *reader) variable() sum {
	h, s := &r.header, r.constant(0)
	if j := r.below(h.cols+h.defined, "a variable's number"); j < h.cols {
		r.terms = append(r.terms, term{int32(j), 1})
	} else if d := r.defined[j-h.cols]; d == nil {
		r.fail("variable %d is used before it is defined", j)
	} else if s.constant, s.flaw = d.constant, d.flaw; d.from < d.to {
		r.terms = append(r.terms, term{d.self, 1})
	}
	s.to = len(r.terms)
	return s
}

// expand returns terms, which it may overwrite, with each column once and no defined variable.
func (r *reader) expand(terms []term) []term {
	var reached []*definition
	reach := func(terms []term) {
		for _, t := range terms {
			if t.col < 0 && !r.definitions[^t.col].reached {
				d := r.definitions[^t.col]
				d.reached, d.weight, reached = true, 0, append(reached, d)
			}
		}
	}
	if reach(terms); reached == nil {
		return r.merge(terms)
	}
	for k := 0; k < len(reached); k++ {
		reach(r.terms[reached[k].from:reached[k].to])
	}
	var columns []term
	spread := func(terms []term, weight float64) {
		for _, t := range terms {
			if t.col < 0 {
				r.definitions[^t.col].weight += weight * t.coef
			} else {
				columns = append(columns, term{t.col, weight * t.coef})
			}
		}
	}
	spread(terms, 1)
	// The latest comes first, so each weight is whole before it is passed on.
	slices.SortFunc(reached, func(a, b *definition) int { return int(a.self - b.self) })
	for _, d := range reached {
		spread(r.terms[d.from:d.to], d.weight)
		d.reached = false
	}
	return r.merge(columns)
}
