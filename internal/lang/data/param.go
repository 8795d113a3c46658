package data

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/separable"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/memory"
)

// paramData gathers the values of one parameter.
type paramData struct {
	tree.Data
	decl      *tree.Decl
	offsets   []uint32
	defaultAt tree.Span
	// byBlock, if not nil, takes the values in place of Data.
	byBlock *separable.Param
}

func newParamData(decl *tree.Decl, at tree.Span) *paramData {
	return &paramData{Data: tree.Data{Span: at}, decl: decl}
}

// reserve makes room for n values, unless room has been made.
func (r *Reader) reserve(p *paramData, wordsPerValue int) {
	if cap(p.Values) > 0 || p.byBlock != nil {
		return
	}
	values := r.wordsLeft()/wordsPerValue + 1
	n := min(values, r.MaxEntries)
	// Each value has its subscripts and its place in the file, and is copied once more.
	need := n * (4*p.decl.Arity() + 20)
	if p.byBlock = r.Store.Open(p.decl, values); p.byBlock != nil {
		p.byBlock.Locate, need = r.sources.at, values*(p.decl.Arity()+2)/r.Store.Ranks
	}
	if err := memory.Check("the data of "+p.decl.Name, float64(need)); err != nil {
		r.failAs(diag.Limit, "%v", err)
	}
	if p.byBlock == nil {
		p.Keys, p.Values, p.offsets = slices.Grow(p.Keys, n*p.decl.Arity()), slices.Grow(p.Values, n), slices.Grow(p.offsets, n)
	}
}

// value reads a value of the parameter's type.
func (r *Reader) value(decl *tree.Decl, key []symbol.ID) float64 {
	value := r.number
	switch {
	case !r.isSymbol():
		r.fail("expected the value of %s, found %s", r.Symbols.Element(decl.Name, key), r.found())
	case decl.Symbolic:
		return float64(r.symbol())
	case r.kind == number:
	case r.isWord("Infinity") || r.isWord("+Infinity"):
		value = math.MaxFloat64
	case r.isWord("-Infinity"):
		value = -math.MaxFloat64
	default:
		r.fail("%s must be a number, not %s", r.Symbols.Element(decl.Name, key), r.found())
	}
	r.next()
	return value
}

func (r *Reader) addValue(p *paramData, key []symbol.ID) {
	if p.byBlock != nil {
		offset := r.offset()
		r.counted(p.decl.Name, p.byBlock.Add(key, r.value(p.decl, key), offset))
		return
	}
	p.offsets = append(p.offsets, r.offset())
	p.Values = append(p.Values, r.value(p.decl, key))
	p.Keys = append(p.Keys, key...)
	r.counted(p.decl.Name, len(p.Values))
}

// addCell is addValue in a table, where a point stands for no value.
func (r *Reader) addCell(p *paramData, key []symbol.ID) {
	if r.kind == word && r.isDot() {
		r.next()
		return
	}
	r.addValue(p, key)
}

func (r *Reader) readDefault(p *paramData) {
	if p.decl.Default != nil {
		r.fail("%s already has a default in the model", p.decl.Name)
	}
	p.defaultAt = r.span()
	p.Default, p.HasDefault = r.value(p.decl, nil), true
}

func (r *Reader) storeParam(p *paramData) {
	data := p.Data
	data.Blame = r.sources.blame(p.offsets, p.defaultAt)
	p.decl.Data = &data
}

func (r *Reader) paramBlock() {
	if r.kind == ':' || r.isWord("default") && r.Names["default"] == nil {
		r.tabbingBlock()
		return
	}
	p := newParamData(r.target(tree.ParamDecl))
	if r.isWord("default") {
		r.next()
		r.readDefault(p)
	}
	name, arity := p.decl.Name, p.decl.Arity()
	s := wholeSlice(arity)
	cell := func() { r.addCell(p, s.tuple) }
	for {
		switch {
		case r.isSymbol():
			r.plainRecord(p, &s)
		case r.skip(',') || r.skip(assign):
		case r.skip('['):
			if arity != 2 || !r.atTranspose(']') {
				s = r.readSlice(name, arity, ']')
				continue
			}
			// One subscript cannot be a slice of two, so this is (tr) in the wrong brackets.
			r.transpose(&s)
			r.matrix(name, &s, cell)
		case r.skip(':'):
			r.reserve(p, 1)
			r.matrix(name, &s, cell)
		case r.skip('('):
			if !r.atTranspose(')') {
				r.fail("expected (tr); a parameter's slice goes in square brackets")
			}
			r.transpose(&s)
			r.reserve(p, 1)
			r.matrix(name, &s, cell)
		default:
			r.storeParam(p)
			return
		}
	}
}

func (r *Reader) plainRecord(p *paramData, s *slice) {
	r.checkNotNextBlock()
	if p.decl.Arity() == 0 && len(p.Values) > 0 {
		r.fail("%s takes one value, so expected ';', found %s", p.decl.Name, r.found())
	}
	r.reserve(p, p.decl.Arity()+1)
	r.fill(p.decl.Name, s)
	r.skip(',')
	if p.decl.Symbolic {
		r.addValue(p, s.tuple)
	} else {
		r.addCell(p, s.tuple)
	}
}

// tabbingBlock reads several parameters, and perhaps their set, side by side.
func (r *Reader) tabbingBlock() {
	set, params := r.tabbingHeader()
	name := params[0].decl.Name
	s := wholeSlice(params[0].decl.Arity())
	for _, p := range params {
		r.reserve(p, len(s.tuple)+len(params))
	}
	for r.skip(','); r.isSymbol(); r.skip(',') {
		r.checkNotNextBlock()
		start := r.offset()
		r.fill(name, &s)
		if set != nil {
			r.addMember(set, s.tuple, start)
		}
		for _, p := range params {
			r.skip(',')
			r.addCell(p, s.tuple)
		}
	}
	if set != nil {
		r.storeSet(set)
	}
	for _, p := range params {
		r.storeParam(p)
	}
}

func (r *Reader) tabbingHeader() (set *setData, params []*paramData) {
	var fallback *scanner
	if r.skip(word) {
		fallback = new(r.scanner)
		r.symbol()
	}
	r.expect(':', "':'")
	ahead := r.scanner
	if ahead.next(); ahead.kind == ':' {
		set = newSetData(r.target(tree.SetDecl))
		r.next()
	}
	for len(params) == 0 || r.kind == word {
		p := newParamData(r.target(tree.ParamDecl))
		if slices.ContainsFunc(params, func(other *paramData) bool { return other.decl == p.decl }) {
			panic(failure{p.Span.Faultf(diag.Data, "%s is listed twice", p.decl.Name)})
		}
		params = append(params, p)
		if first := params[0].decl; p.decl.Arity() == 0 || p.decl.Arity() != first.Arity() {
			panic(failure{p.Span.Faultf(diag.Data, "%s has %d subscripts; parameters side by side must all have the same number, at least 1", p.decl.Name, p.decl.Arity())})
		}
		if here := r.scanner; fallback != nil {
			r.scanner = *fallback
			r.readDefault(p)
			r.scanner = here
		}
		r.skip(',')
	}
	if arity := params[0].decl.Arity(); set != nil && (set.decl.Arity() > 0 || set.decl.Dim != arity) {
		panic(failure{set.at.Faultf(diag.Data, "%s must be a set of dimension %d with no subscripts, to match %s", set.decl.Name, arity, params[0].decl.Name)})
	}
	r.expect(assign, "':='")
	return set, params
}
