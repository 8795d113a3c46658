// Package data reads MathProg data sections into the declarations of a
// checked program. It has a scanner of its own, as data may run to millions of
// values and has no expressions.
package data

import (
	"context"
	"maps"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/separable"
	"github.com/vprpc/vprpc/internal/lang/spell"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/lang/xref"
)

// Reader reads the data sections of one program.
type Reader struct {
	Names map[string]*tree.Decl
	// IsLost says whether an error in the model explains why a name is not declared.
	IsLost  func(name string) bool
	Program *tree.Program
	Symbols *symbol.Table
	Report  *tree.Report
	// Index may be nil.
	Index *xref.Index
	// MaxEntries caps the members of a set and the values of a parameter.
	MaxEntries int
	// Include, if not nil, reads a file that is included among the records of a block.
	Include func(from *tree.File, name string) (*tree.File, *diag.Diagnostic)
	// Store, if not nil, takes the bulky parameters that are indexed by block. MaxEntries then holds for each block.
	Store *separable.Store

	scanner
	ctx context.Context
	// entries counts all that have been read.
	entries int
	// places holds where each member of an indexed set was given.
	places map[*tree.Decl][]tree.Span
}

// Read reads a section, and reports an error for each faulty block.
func (r *Reader) Read(ctx context.Context, at tree.Span) {
	r.ctx, r.scanner = ctx, scanner{file: at.File, end: at.Start, sources: &sources{[]*tree.File{at.File}, r.Include}}
	for (r.outer != nil || r.end < at.End) && !r.Report.Full() && ctx.Err() == nil {
		more := true
		if !r.try(func() { more = r.block() }) {
			r.skipBlock()
		}
		if !more {
			return
		}
	}
}

// try reports the error of read, and returns whether it ran to its end.
func (r *Reader) try(read func()) (finished bool) {
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case failure:
			if caught.Diagnostic != nil {
				r.Report.Add(caught.Diagnostic)
			}
		default:
			panic(caught)
		}
	}()
	read()
	return true
}

// skipBlock moves past the semicolon that ends a faulty block.
func (r *Reader) skipBlock() {
	if r.outer != nil {
		r.scanner = *r.outer
	}
	if r.kind != ';' {
		r.end = syntax.BlockEnd(r.file, r.end)
	}
}

// block reads up to the next semicolon, and returns false at the end of the section.
func (r *Reader) block() bool {
	switch r.next(); {
	case r.kind == endOfFile || r.isWord("end"):
		return false
	case r.isWord("data"):
		r.next()
	case r.isWord("set"):
		r.next()
		r.setBlock()
	case r.kind == ';':
	case r.isWord("param") || r.isWord("var"):
		r.next()
		r.paramBlock()
	default:
		r.fail("expected set or param, found %s%s", r.found(), spell.Hint(string(r.text()), slices.Values([]string{"set", "param", "end"})))
	}
	if r.kind == endOfFile && r.Program.IsScript {
		r.Report.Add(syntax.EndsOpen(r.span()))
	} else if r.kind != ';' {
		r.fail("expected ';', found %s", r.found())
	}
	return true
}

// target reads the name of a declaration that is to get data.
func (r *Reader) target(want tree.Kind) (*tree.Decl, tree.Span) {
	if r.kind != word {
		r.fail("expected the name of a %s, found %s", want, r.found())
	}
	name, at := string(r.text()), r.span()
	decl := r.Names[name]
	r.Index.UseDecl(decl, at)
	if decl != nil && decl.Kind == tree.VarDecl && want == tree.ParamDecl {
		decl = r.Program.StartOf(decl)
	}
	switch {
	case decl == nil && r.IsLost(name):
		panic(failure{})
	case decl == nil:
		r.failAs(diag.Undeclared, "%.100s is not declared in the model%s", name, spell.Hint(name, maps.Keys(r.Names)))
	case decl.Kind != want:
		r.fail("%s is not a %s: it is declared as %s %[1]s", name, want, decl.Kind)
	case decl.Value != nil:
		r.fail("%s is computed with := in the model, so it takes no data", name)
	case decl.Source != nil:
		r.fail("%s is filled from %s in the model, so it takes no data", name, decl.Source.Set.Decl.Name)
	case decl.Data != nil && (want == tree.ParamDecl || decl.Arity() == 0):
		r.fail("%s already has data, at %s:%d", name, decl.Data.Span.File.Name, decl.Data.Span.Line())
	}
	r.next()
	return decl, at
}

// symbol reads a number or a string.
func (r *Reader) symbol() symbol.ID {
	var id symbol.ID
	switch r.kind {
	case number:
		id = r.Symbols.OfNumber(r.number)
	case word:
		id = r.Symbols.OfBytes(r.text())
	case quoted:
		id = r.Symbols.OfText(syntax.Unquote(syntax.Token{Value: string(r.text())}))
	default:
		r.fail("expected a number or a symbol, found %s", r.found())
	}
	r.next()
	return id
}

// counted is called with each new entry's number, to keep the limit and to notice cancellation.
func (r *Reader) counted(name string, n int) {
	if n > r.MaxEntries {
		r.failAs(diag.Limit, "the data of %s has more than %d entries; --max-set-size raises the limit", name, r.MaxEntries)
	}
	if r.entries++; r.entries%(1<<16) != 0 {
		return
	}
	if r.file.Shed(); r.ctx.Err() != nil {
		r.end = len(r.file.Text)
		r.fail("%v", r.ctx.Err())
	}
}

// slice is a tuple of which the records supply the components in free.
type slice struct {
	tuple      []symbol.ID
	free       []int
	transposed bool
}

func wholeSlice(dim int) slice {
	s := slice{tuple: make([]symbol.ID, dim), free: make([]int, dim)}
	for i := range s.free {
		s.free[i] = i
	}
	return s
}

// readSlice reads from after the opening bracket.
func (r *Reader) readSlice(name string, dim int, closer kind) slice {
	s := slice{tuple: make([]symbol.ID, 0, dim)}
	for more := true; more; more = r.skip(',') {
		if r.skip('*') {
			s.free, s.tuple = append(s.free, len(s.tuple)), append(s.tuple, 0)
		} else {
			s.tuple = append(s.tuple, r.symbol())
		}
	}
	if r.kind == closer && len(s.tuple) != dim {
		r.fail("the brackets hold %d components, but %s needs %d", len(s.tuple), name, dim)
	}
	r.expect(closer, "',' or '"+string(closer)+"'")
	return s
}

// fill reads the free components of a slice.
func (r *Reader) fill(name string, s *slice) {
	for n, c := range s.free {
		if n > 0 {
			r.skip(',')
		}
		if !r.isSymbol() {
			r.fail("the last record of %s has only %d of its %d subscripts before %s", name, n, len(s.free), r.found())
		}
		s.tuple[c] = r.symbol()
	}
}

// atTranspose reports whether the token after an opening bracket is the tr of (tr).
func (r *Reader) atTranspose(closer kind) bool {
	if !r.isWord("tr") {
		return false
	}
	ahead := r.scanner
	ahead.next()
	return ahead.kind == closer
}

// matrix reads a table from after its colon, and calls cell with the scanner
// at each cell and the slice's tuple filled in.
func (r *Reader) matrix(name string, s *slice, cell func()) {
	if len(s.free) != 2 {
		r.fail("a table gives 2 subscripts, but here %s needs %d; a slice such as [a,*,*] fixes the others", name, len(s.free))
	}
	rowAt, columnAt := s.free[0], s.free[1]
	if s.transposed {
		rowAt, columnAt = columnAt, rowAt
	}
	var columns []symbol.ID
	for r.isSymbol() {
		columns = append(columns, r.symbol())
	}
	r.expect(assign, "':=' after the table's column labels")
	for r.isSymbol() {
		s.tuple[rowAt] = r.symbol()
		for n, column := range columns {
			if !r.isSymbol() {
				r.fail("the row %s of %s has %d values before %s, but the table has %d columns",
					r.Symbols.Quoted(s.tuple[rowAt]), name, n, r.found(), len(columns))
			}
			s.tuple[columnAt] = column
			cell()
		}
	}
}

// Element reads a name with subscripts, such as p[1,a], that is all of a file.
func (r *Reader) Element(file *tree.File) (name string, key []symbol.ID, ok bool) {
	r.scanner = scanner{file: file, sources: &sources{}}
	ok = r.try(func() {
		r.next()
		name = string(r.text())
		r.expect(word, "a name")
		for more := r.skip('['); more; more = r.skip(',') {
			key = append(key, r.symbol())
		}
		if key != nil {
			r.expect(']', "',' or ']'")
		}
		r.expect(endOfFile, "only a name and its subscripts")
	})
	return name, key, ok
}
