package reformulate

import (
	"slices"
	"strconv"

	"github.com/vprpc/vprpc/model"
)

// Site is a constraint or an objective as the modeller wrote it. The first row
// that [Builder.Require] adds bears its name. The others are NAME_row, and the
// columns NAME_aux, with its subscripts and a number. Use one Site for all that it holds.
type Site struct {
	// Family names it, as its one element.
	model.Family
	// Dualize marks the rows that state it, and those that would tie its blocks together.
	Dualize bool
	// Objective marks the rows that would tie declared blocks together.
	Objective bool

	// origin, less 1, is its place in [model.Logic.Written].
	origin        int32
	columns, rows int32
	led           bool
}

// Named returns a site with a whole name, as a matrix file has it; stem names its family.
func (b *Builder) Named(stem, name, file string, line int) *Site {
	b.m.Symbols = append(b.m.Symbols, model.Symbol{Text: name})
	return &Site{Family: model.Family{Name: stem, Dim: 1, Keys: []int32{int32(len(b.m.Symbols) - 1)}, Verbatim: true, File: file, Line: line}}
}

func (s *Site) index() int32 {
	if s == nil {
		return -1
	}
	return s.origin - 1
}

// register lists a site among the constraints as written, and returns its place.
func (b *Builder) register(s *Site) int32 {
	if s != nil && s.origin == 0 {
		b.extend(&b.logic.Written, b.names.sites, s.Family, "", s.Keys, 0)
		b.names.sites++
		s.origin = b.names.sites
	}
	return s.index()
}

type namer struct {
	sites int32
	// stems maps a name and a suffix to a family name that the model lacks.
	stems map[[2]string]string
	// families and verbatim hold the names in use.
	families, verbatim map[string]bool
	numbers            map[string]int32
}

// nameFunctions names the functions' columns that the caller has not.
func (b *Builder) nameFunctions() {
	m := b.m
	b.names.stems, b.names.families = map[[2]string]string{}, map[string]bool{m.ObjectiveName: true}
	for _, family := range slices.Concat(m.Variables, m.Constraints) {
		b.names.families[family.Name] = true
	}
	named := model.Model{Variables: slices.Clone(m.Variables)}
	for k := range b.functions {
		f := &b.functions[k]
		if f.family = named.VariableOf(int(f.column)); f.family == nil {
			b.nameColumn(f.owner(), f.column)
		}
	}
}

func (b *Builder) nameColumn(o owner, j int32) {
	if f := o.function; f != nil && f.family != nil {
		f.parts++
		b.extend(&b.m.Variables, j, *f.family, "_part", f.family.Key(int(f.column)), f.parts)
		return
	}
	o.site.columns++
	b.extend(&b.m.Variables, j, o.site.Family, "_aux", o.site.Keys, o.site.columns)
}

func (b *Builder) nameRow(r row, i int32) {
	switch f := r.function; {
	case r.leads:
		b.extend(&b.m.Constraints, i, r.site.Family, "", r.site.Keys, 0)
	case f != nil && f.family != nil:
		f.rows++
		b.extend(&b.m.Constraints, i, *f.family, "_row", f.family.Key(int(f.column)), f.rows)
	default:
		r.site.rows++
		b.extend(&b.m.Constraints, i, r.site.Family, "_row", r.site.Keys, r.site.rows)
	}
}

// extend names the element at after another family, with a suffix, a key and, unless it is 0, a number.
func (b *Builder) extend(families *[]model.Family, at int32, after model.Family, suffix string, key []int32, number int32) {
	run := after
	run.Name, run.First, run.Count, run.Keys, run.Added = b.stem(after.Name, suffix), int(at), 0, nil, number > 0
	if number > 0 && run.Verbatim {
		key = []int32{b.wholeName(b.m.Symbols[key[0]].Text + suffix + strconv.Itoa(int(number)))}
	} else if number > 0 {
		run.Dim, key = run.Dim+1, append(slices.Clip(key), b.subscript(int(number)))
	}
	continues := func(last *model.Family) bool {
		return last.First+last.Count == run.First && last.Name == run.Name && last.Dim == run.Dim && last.Added == run.Added && last.Line == run.Line
	}
	if n := len(*families); n == 0 || !continues(&(*families)[n-1]) {
		if number == 0 && suffix != "" && (n == 0 || (*families)[n-1].Name != run.Name) {
			// Most products of a family get each envelope, or none does.
			run.Keys = make([]int32, 0, len(after.Keys))
		}
		*families = append(*families, run)
	}
	last := &(*families)[len(*families)-1]
	last.Count, last.Keys = last.Count+1, append(last.Keys, key...)
}

func (b *Builder) stem(name, suffix string) string {
	if suffix == "" {
		return name
	}
	stem, known := b.names.stems[[2]string{name, suffix}]
	if !known {
		stem = fresh(name+suffix, b.names.families)
		b.names.stems[[2]string{name, suffix}] = stem
	}
	return stem
}

func fresh(name string, taken map[string]bool) string {
	for taken[name] {
		name += "_"
	}
	taken[name] = true
	return name
}

func (b *Builder) wholeName(name string) int32 {
	if b.names.verbatim == nil {
		b.names.verbatim = map[string]bool{b.m.ObjectiveName: true}
		for _, s := range b.m.Symbols {
			b.names.verbatim[s.Text] = true
		}
	}
	b.m.Symbols = append(b.m.Symbols, model.Symbol{Text: fresh(name, b.names.verbatim)})
	return int32(len(b.m.Symbols) - 1)
}

func (b *Builder) subscript(n int) int32 {
	if b.Subscript != nil {
		return b.Subscript(n)
	}
	if b.names.numbers == nil {
		b.names.numbers = map[string]int32{}
		for k, s := range b.m.Symbols {
			if s.Numeric {
				b.names.numbers[s.Text] = int32(k)
			}
		}
	}
	text := strconv.Itoa(n)
	if _, known := b.names.numbers[text]; !known {
		b.names.numbers[text], b.m.Symbols = int32(len(b.m.Symbols)), append(b.m.Symbols, model.Symbol{Text: text, Numeric: true})
	}
	return b.names.numbers[text]
}
