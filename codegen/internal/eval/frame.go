package eval

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/lang/separable"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
)

// framing is the root's work towards a model that is compiled a block at a time.
type framing struct {
	cutter
	store *separable.Store
	// decided is set at the first row, and whyWhole if the model is then found to be of the wrong size.
	decided  bool
	whyWhole string
	source   *source
	// expectations are the objective's means over the blocks, which the cut hides.
	expectations []Expectation
}

// inBlocks reports whether the root makes only the frame. f may be nil.
func (f *framing) inBlocks() bool { return f != nil && f.decided && f.whyWhole == "" }

// keeps reports whether the root is to make the rows of a constraint or objective. f may be nil.
func (f *framing) keeps(ev *evaluator, decl *tree.Decl) bool {
	if f != nil && !f.decided {
		// No table follows, so the sets are known.
		f.decided, f.whyWhole = true, f.judgeSize(ev)
		if f.whyWhole == "" {
			f.findExpectations(ev)
			f.cut(ev.program)
			ev.foreseen = true
		}
	}
	return !f.inBlocks() || slices.Contains(f.Linking, decl)
}

// judgeSize says why the blocks' variables have too few elements, or too many, or returns "".
func (f *framing) judgeSize(ev *evaluator) string {
	for _, decl := range f.Master {
		if v := ev.variable(decl); v.failure != nil || v.sparse != nil {
			return "the elements of " + decl.Name + " cannot be listed"
		}
	}
	if f.store.InUse() {
		return ""
	}
	least := blockwise.LeastColumns(f.store.Bulky, f.Master != nil)
	m, count := ev.main(), 0.0
	for _, decl := range f.Variables {
		known := ev.exactCount(decl.Domain)
		if count += known; known > 0 {
			continue
		}
		run := ev.loop(decl.Domain, nil, nil, func(*machine) bool {
			count++
			return count < float64(least)
		})
		if !m.succeeds(func() { run(m) }) {
			return "the elements of " + decl.Name + " cannot be listed"
		}
	}
	return blockwise.JudgeSize(count, least, ev.Limits.ModelSize)
}

func (f *framing) findExpectations(ev *evaluator) {
	if f.Master == nil {
		return
	}
	objective := f.Linking[slices.IndexFunc(f.Linking, func(decl *tree.Decl) bool { return decl.Kind == tree.ObjectiveDecl })]
	for _, e := range ev.expectations(objective) {
		isByBlock := func(decl *tree.Decl) bool {
			at, weighted := e.Subscripts[decl.Name]
			return weighted && at == f.Subscript[decl]
		}
		if slices.ContainsFunc(f.Variables, isByBlock) {
			f.expectations = append(f.expectations, e)
		}
	}
}

// keepMaster gives the frame a column for each element of the master that any block could name.
func (s *source) keepMaster() {
	ev, m := s.root, s.root.main()
	var terms []blockwise.Term
	for _, decl := range s.Master {
		v := ev.variable(decl)
		for at := range v.shape.size {
			if m.succeeds(func() { v.boundsAt(m, at, nil) }) {
				terms = append(terms, blockwise.Term{Col: v.id(at)})
			}
		}
		s.own[decl], s.master = true, append(s.master, v)
	}
	ev.linked = [][]blockwise.Term{terms}
}

// prepare readies all that the blocks have in common, so that making one changes nothing in the root.
func (f *framing) prepare(ev *evaluator) {
	s := &source{cutter: &f.cutter, root: ev, store: f.store, own: map[*tree.Decl]bool{}, machines: make(chan *machine, ev.Threads)}
	f.source, ev.wholeSets = s, map[*tree.Expr]wholeSet{}
	for decl := range f.Subscript {
		s.own[decl] = true
	}
	for id := range ev.Threads {
		s.machines <- &machine{id: id}
	}
	ev.variables = slices.DeleteFunc(ev.variables, func(decl *tree.Decl) bool { return s.own[decl] })
	s.keepMaster()
	for _, decl := range f.Common {
		// A fault is put in words when first reported, which blocks must not race for.
		if r, _ := ev.elementsOf(decl); r.failure != nil {
			r.failure.addTo(&tree.Report{})
		}
	}
	members := symbol.Builder{Dim: 1}
	for _, e := range f.sets {
		whole := wholeSet{Set: symbol.NewSet(e.Dim, nil)}
		if whole.failure = ev.main().try(func() { whole.Set = ev.set(e.Args[0])(ev.main()) }); whole.failure != nil {
			whole.failure.addTo(&tree.Report{})
		}
		ev.wholeSets[e] = whole
		for i := range whole.Len() {
			members.Add(whole.At(i)[int(e.Number):][:1])
		}
	}
	// Data for a block that no set has is a fault, which that block will report.
	for _, member := range f.store.Members() {
		members.Add([]symbol.ID{member})
	}
	s.members = members.Set()
	namer := symbolNamer{table: ev.symbols, fractions: map[string]bool{}}
	for _, member := range s.members.Tuples {
		namer.add(member)
		s.owners = append(s.owners, f.store.Owner(member))
	}
	s.names = namer.symbols
	for _, family := range ev.families {
		s.linking = append(s.linking, &rowFamily{decl: family.decl, count: family.count, keys: slices.Clone(family.keys)})
	}
}

// finish returns the model, once the root has assembled its frame.
func (f *framing) finish(ctx context.Context) (*blockwise.Model, error) {
	s := f.source
	m := &blockwise.Model{Source: s, Frame: s.root.model, Owners: s.owners, Rank: f.store.Rank, InOrder: s.inOrder(), WholeBytes: s.wholeBytes}
	for _, statement := range s.root.program.Before {
		if decl, is := statement.(*tree.Decl); is && decl.Kind == tree.VarDecl {
			m.Variables = append(m.Variables, familyOf(decl, 0, 0, nil))
		} else if is && decl.Kind == tree.ConstraintDecl {
			m.Constraints = append(m.Constraints, familyOf(decl, 0, 0, nil))
		}
	}
	return m, s.makeTemplate(ctx)
}

func (s *source) inOrder() bool {
	for k, decl := range slices.Concat(s.Variables, s.Constraints) {
		e := s.cutter.own[k]
		whole, last := s.root.wholeSets[e], 0
		for i := range whole.Len() {
			b := s.members.Find(whole.At(i)[int(e.Number):][:1])
			if s.Subscript[decl] > 0 || b < last {
				return false
			}
			last = b
		}
	}
	return true
}

func (s *source) wholeBytes(size summary.Size) float64 {
	if limits := s.root.Limits; max(size.Rows, size.Columns, size.Nonzeros) > limits.ModelSize || s.store.MostValues() > limits.SetSize {
		return math.Inf(1)
	}
	return bytesPerNonzero*float64(size.Nonzeros) + bytesPerRow*float64(size.Rows) + bytesPerColumn*float64(size.Columns)
}

// named returns a block's model, or that of another with its shape, under the names of block b.
func (s *source) named(m *model.Model, b int) *model.Model {
	named := *m
	named.Symbols = append(slices.Clip(m.Symbols), s.names[b])
	return &named
}
