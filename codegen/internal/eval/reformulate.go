package eval

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
)

// logic hands all that is not linear to package reformulate.
type logic struct {
	*reformulate.Builder
	ev *evaluator
	restrictions
	// functions and products list those that count, in the order of their columns.
	functions []*function
	products  []*product

	sites map[siteKey]*reformulate.Site
	// taken holds the names in use, and curves the name of each piecewise-linear term in the text.
	taken  map[string]bool
	curves map[*tree.Expr]string
}

type siteKey struct {
	decl *tree.Decl
	key  string
}

// markLogic marks as used all that the logic which counts depends on. It returns nil if there is none.
func (ev *evaluator) markLogic(r restrictions) *logic {
	l := &logic{ev: ev, restrictions: r, sites: map[siteKey]*reformulate.Site{}, taken: map[string]bool{}, curves: map[*tree.Expr]string{}}
	mark := func(f model.Linear) {
		for _, id := range f.Columns {
			*ev.slot(id) = 1
		}
	}
	ev.markRestricted(r)
	for _, family := range ev.logical {
		for _, c := range family.conditions {
			c.Forms(mark)
		}
	}
	for _, family := range ev.droppedFamilies() {
		for _, p := range family.pieces {
			mark(model.Linear{Columns: slices.DeleteFunc(slices.Clone(p.cols), func(id int32) bool { return !ev.isFunction(id) })})
		}
	}
	// A function comes after those in it.
	for _, x := range slices.Backward(ev.extras) {
		if f := x.function; f != nil && *ev.slot(f.id) != 0 {
			l.functions = append(l.functions, f)
			f.eachForm(mark)
		}
	}
	slices.SortFunc(l.functions, func(a, b *function) int {
		return cmp.Or(cmp.Compare(a.site.Owner.Index, b.site.Owner.Index), cmp.Compare(a.site.Span.End, b.site.Span.End),
			cmp.Compare(b.site.Span.Start, a.site.Span.Start), slices.CompareFunc(a.key, b.key, ev.symbols.Compare), cmp.Compare(b.id, a.id))
	})
	if l.products = ev.neededProducts(); len(l.functions)+len(l.products)+len(ev.logical)+len(r.elements)+len(r.orderedSets) == 0 {
		return nil
	}
	return l
}

// droppedFamilies lists the dropped rows whose values a statement may read.
func (ev *evaluator) droppedFamilies() (dropped []*rowFamily) {
	for _, family := range ev.families {
		if family.dropped != nil && family.dropped.failure == nil {
			dropped = append(dropped, family.dropped)
		}
	}
	return dropped
}

// state adds the columns of the functions to a model that has its variables', and puts them into the rows.
func (l *logic) state() {
	ev := l.ev
	l.Builder = reformulate.New(ev.model)
	l.Subscript = func(n int) int32 { return symbol.ID(n) }
	for _, decl := range ev.program.Decls {
		l.taken[decl.Name] = true
	}
	l.restrict()
	l.addProducts()
	for _, f := range l.functions {
		l.valueOf(f)
	}
	for _, family := range ev.logical {
		sites := make([]reformulate.Site, family.count)
		for i, c := range family.conditions {
			ev.main().tick()
			// Only the functions in it can have given the constraint a site.
			site := l.sites[siteKey{family.decl, string(appendKey(make([]byte, 0, 32), family.key(i)))}]
			if site == nil {
				site, sites[i] = &sites[i], newSite(family.decl, family.key(i))
			}
			c.Replace(l.inColumns)
			l.Require(site, c)
		}
		family.conditions = nil
	}
	ev.checkModelSize(ev.main().statement, "columns", float64(ev.model.NumCols()))
	if len(l.functions) > 0 {
		l.substitute()
	}
}

func (l *logic) freshName(name string) string {
	for l.taken[name] {
		name += "_"
	}
	l.taken[name] = true
	return name
}

func (l *logic) restrict() {
	ev, names := l.ev, map[*tree.Decl]string{}
	for _, member := range l.elements {
		j := *ev.slot(member.id) - 1
		if j < 0 {
			continue
		}
		if names[member.decl] == "" {
			names[member.decl] = l.freshName(member.decl.Name + "_in")
		}
		site := &reformulate.Site{Family: familyOf(member.decl, 0, 1, member.key)}
		site.Name, ev.model.Integer[j] = names[member.decl], ev.model.Integer[j] || !member.fractional
		l.Within(site, j, member.intervals)
	}
	if len(l.orderedSets) == 0 {
		return
	}
	name := l.freshName("sos")
	for _, number := range slices.Sorted(maps.Keys(l.orderedSets)) {
		set, setType := l.orderedSets[number], 1
		if number < 0 {
			setType = 2
		}
		site := &reformulate.Site{Family: familyOf(set.decl, 0, 1, []symbol.ID{ev.symbols.OfNumber(number)})}
		site.Name, site.Dim = name, 1
		for k, id := range set.ids {
			set.ids[k] = *ev.slot(id) - 1
		}
		if err := l.OrderedSet(site, setType, set.ids, set.weights); err != nil {
			panic(faultAt(set.decl.Span, "with sosno %s, %v; give each its own ref", symbol.FormatNumber(number), err))
		}
	}
}

func newSite(decl *tree.Decl, key []symbol.ID) reformulate.Site {
	return reformulate.Site{Family: familyOf(decl, 0, 1, key), Dualize: decl.Dualize, Objective: decl.Kind == tree.ObjectiveDecl}
}

// site returns that of the element of a declaration with whose subscripts key starts.
func (l *logic) site(decl *tree.Decl, key []symbol.ID) *reformulate.Site {
	key = key[:decl.Arity()]
	at := siteKey{decl, string(appendKey(nil, key))}
	site := l.sites[at]
	if site == nil {
		site = new(newSite(decl, key))
		l.sites[at] = site
	}
	return site
}

// inColumns turns a form in provisional IDs into one in columns, in its own arrays.
func (l *logic) inColumns(f model.Linear) model.Linear {
	ev := l.ev
	ev.main().spend(len(f.Columns))
	own := model.Linear{Columns: f.Columns[:0], Coefs: f.Coefs[:0], Constant: f.Constant}
	var others []model.Linear
	for k, id := range f.Columns {
		if id < 0 && ev.extras[^id].function != nil {
			others = append(others, l.valueOf(ev.extras[^id].function).Times(f.Coefs[k]))
		} else if j := *ev.slot(id) - 1; j >= 0 {
			own.Columns, own.Coefs = append(own.Columns, j), append(own.Coefs, f.Coefs[k])
		}
	}
	if others == nil {
		return own
	}
	return model.Sum(append([]model.Linear{own}, others...)...)
}

func (l *logic) valueOf(f *function) model.Linear {
	if f.value == nil {
		args := make([]model.Linear, len(f.args))
		for k, arg := range f.args {
			args[k] = l.inColumns(arg)
		}
		f.value = new(l.apply(f, l.site(f.site.Owner, f.key), args))
	}
	return *f.value
}

func (l *logic) apply(f *function, site *reformulate.Site, args []model.Linear) model.Linear {
	switch functionName(f.site) {
	case "abs":
		return l.Abs(site, args[0])
	case "min":
		return l.Min(site, args...)
	case "max":
		return l.Max(site, args...)
	case string(tree.If):
		f.condition.Replace(l.inColumns)
		return l.If(site, f.condition, args[0], args[1])
	case string(tree.NumberOf):
		matches := make([]model.Linear, len(args)-1)
		for k, item := range args[1:] {
			matches[k] = l.Truth(site, reformulate.Equal(item, args[0]))
		}
		return model.Sum(matches...)
	case string(tree.Piecewise):
		value := l.Piecewise(site, *f.curve, args[0])
		if len(value.Columns) > 0 {
			l.nameCurve(f, int(value.Columns[0]))
		}
		return value
	}
	value, err := l.Times(site, args[0], args[1])
	if _, failed := errors.AsType[*reformulate.NotLinear](err); failed {
		m := l.ev.main()
		copy(m.slots[:], f.key)
		m.fail(f.site, "%s is not linear: all but one factor of a product must be binary", f.site.Span.Text())
	}
	return value
}

// nameCurve names a term's column after its row or objective, with all the dummy indices around it.
func (l *logic) nameCurve(f *function, j int) {
	if l.curves[f.site] == "" {
		l.curves[f.site] = l.freshName(f.site.Owner.Name + "_pw")
	}
	name, m := l.curves[f.site], l.ev.model
	if last := &m.Variables[len(m.Variables)-1]; last.Name != name || last.First+last.Count != j {
		family := familyOf(f.site.Owner, j, 0, nil)
		family.Name, family.Dim, family.Added = name, len(f.key), true
		m.Variables = append(m.Variables, family)
	}
	last := &m.Variables[len(m.Variables)-1]
	last.Count, last.Keys = last.Count+1, append(last.Keys, f.key...)
}

// substitute puts the functions' values into the rows. Those get IDs that follow the extras, one for each column.
func (l *logic) substitute() {
	ev := l.ev
	first := int32(len(ev.extraColumn))
	for j := range int32(ev.model.NumCols()) {
		ev.extraColumn = append(ev.extraColumn, j+1)
	}
	hasFunction := func(p piece) bool { return slices.ContainsFunc(p.cols, ev.isFunction) }
	for _, family := range slices.Concat(ev.families, ev.droppedFamilies()) {
		if !slices.ContainsFunc(family.pieces, hasFunction) {
			continue
		}
		var all piece
		family.eachRow(func(i int, cols []int32, coefs []float64) {
			start := len(all.cols)
			var terms model.Linear
			for k, id := range cols {
				if id >= 0 || *ev.slot(id) != 0 {
					terms.Columns, terms.Coefs = append(terms.Columns, id), append(terms.Coefs, coefs[k])
				} else {
					// A dropped row may hold a product that has no column.
					all.cols, all.coefs = append(all.cols, id), append(all.coefs, coefs[k])
				}
			}
			body := l.inColumns(terms)
			for k, j := range body.Columns {
				all.cols, all.coefs = append(all.cols, ^(first+j)), append(all.coefs, body.Coefs[k])
			}
			if family.lengths[i] = int32(len(all.cols) - start); family.decl.Kind == tree.ObjectiveDecl {
				family.lower[i] += body.Constant
			} else {
				family.lower[i], family.upper[i] = family.lower[i]-body.Constant, family.upper[i]-body.Constant
			}
		})
		family.pieces = []piece{all}
	}
}
