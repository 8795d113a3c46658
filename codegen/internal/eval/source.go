package eval

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/lang/separable"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/model"
)

// source is a [blockwise.Source]. Each block is made by an evaluator of its own, on one machine.
type source struct {
	*cutter
	root  *evaluator
	store *separable.Store
	// own marks the declarations of which each block has its own elements, or its own copies.
	own map[*tree.Decl]bool
	// master has the root's state of each of Plan.Master.
	master []*variable
	// members, names and owners are by block.
	members *symbol.Set
	names   []model.Symbol
	owners  []int
	// linking has the subscripts of the rows of each of Plan.Linking.
	linking []*rowFamily
	// machines holds those that are idle.
	machines chan *machine
	// template, unless nil, has made the rows that all regular blocks have.
	template *evaluator

	mu sync.Mutex
	// shapes holds the first few that blocks have had; the template's comes first.
	shapes []*model.Model
}

// isRegular reports whether block b is a member of every set that the blocks' variables and constraints run over.
func (s *source) isRegular(b int) bool {
	return !slices.ContainsFunc(s.cutter.own, func(e *tree.Expr) bool { return e.Dim > 1 || !s.root.wholeSets[e].Has(s.members.At(b)) })
}

func (s *source) makeTemplate(ctx context.Context) error {
	if !s.OneMatrix() {
		return nil
	}
	for b := range s.members.Len() {
		if s.isRegular(b) {
			// Rows that are the same in every block read no block's data.
			return s.evaluate(ctx, b, nil, func(ev *evaluator) {
				if s.makeRows(ev); len(ev.dense) == len(ev.variables) {
					s.template, s.shapes = ev, []*model.Model{ev.model}
				}
			})
		}
	}
	return nil
}

// evaluate runs work on an evaluator of block b, whose variables are ready.
func (s *source) evaluate(ctx context.Context, b int, data map[*tree.Decl]*tree.Data, work func(*evaluator)) error {
	m, root := <-s.machines, s.root
	defer func() { s.machines <- m }()
	ev := newEvaluator(&shared{
		Config: root.Config, program: root.program, symbols: root.symbols, started: root.started, loadedSymbolBytes: root.loadedSymbolBytes,
		wholeSets: root.wholeSets, block: s.members.At(b)[0], only: m,
	}, root)
	ev.adopted, ev.tableData, ev.variables = s.own, data, slices.Concat(s.Master, s.Variables)
	*m = machine{id: m.id, ev: ev, cols: m.cols[:0], coefs: m.coefs[:0], seen: m.seen}
	return ev.run(ctx, &tree.Report{}, nil, func() {
		// In one order, so that their provisional IDs are the template's.
		for _, decl := range ev.variables {
			ev.variable(decl)
		}
		if work(ev); len(ev.dataFaults) > 0 {
			panic(ev.dataFaults[0])
		}
	})
}

// makeRows makes the block's model. Its subscript gets the symbol after the last, which [source.named] supplies.
func (s *source) makeRows(ev *evaluator) {
	for _, decl := range s.Constraints {
		ev.expand(decl)
	}
	ev.assemble(ev.program.Name)
	m := ev.model
	for _, decl := range slices.Concat(s.Variables, s.Constraints) {
		for _, family := range slices.Concat(m.Variables, m.Constraints) {
			for at := s.Subscript[decl]; family.Name == decl.Name && at < len(family.Keys); at += family.Dim {
				family.Keys[at] = int32(len(m.Symbols))
			}
		}
	}
}

// Shape implements [blockwise.Source].
func (s *source) Shape(ctx context.Context, b int) (*model.Model, error) {
	// The objective and the linking rows can add no column to a template that has them all.
	if t := s.template; t != nil && t.model.NumCols() == t.denseIDs && s.isRegular(b) {
		return s.named(t.model, b), ctx.Err()
	}
	block, err := s.Block(ctx, b)
	if err != nil {
		return nil, err
	}
	return block.Model, nil
}

// Block implements [blockwise.Source].
func (s *source) Block(ctx context.Context, b int) (*blockwise.Block, error) {
	if s.owners[b] != s.store.Rank {
		return nil, fmt.Errorf("block %s belongs to rank %d", s.names[b], s.owners[b])
	}
	block := &blockwise.Block{}
	err := s.evaluate(ctx, b, s.store.Unpack(s.members.At(b)[0]), func(ev *evaluator) {
		costs, constant := s.makeLinks(ev, block)
		shape := s.template
		lacks := func(term blockwise.Term) bool { return term.Col < 0 || *shape.slot(term.Col) == 0 }
		if shape == nil || !s.isRegular(b) || slices.ContainsFunc(costs, lacks) || slices.ContainsFunc(block.Links, lacks) {
			shape, ev.linked = ev, [][]blockwise.Term{costs, block.Links}
			s.makeRows(ev)
			block.Shape = s.shapeNumber(ev.model, b)
		}
		block.Model = s.named(shape.model, b)
		block.Model.Cost, block.Model.Constant = make([]float64, shape.model.NumCols()), constant
		for _, term := range costs {
			block.Model.Cost[*shape.slot(term.Col)-1] = term.Coef
		}
		for _, v := range s.master {
			shape.variable(v.decl).eachColumn(func(at, _ int) { block.Copies = append(block.Copies, int32(v.column(at))) })
		}
		for k, term := range block.Links {
			block.Links[k].Col = *shape.slot(term.Col) - 1
		}
	})
	return block, err
}

// makeLinks evaluates the block's share of the linking rows, and returns that of the objective. The terms have provisional IDs.
func (s *source) makeLinks(ev *evaluator, block *blockwise.Block) (costs []blockwise.Term, constant float64) {
	m, first := ev.main(), 0
	block.Links = make([]blockwise.Term, 0, min(ev.denseIDs, s.root.rows))
	for k, family := range s.linking {
		isObjective, terms := family.decl.Kind == tree.ObjectiveDecl, &block.Links
		if isObjective {
			terms = &costs
		}
		if share := s.shares[k]; share != nil {
			m.statement = family.decl.Span
			body := ev.linear(share)
			for i := range family.count {
				for c, id := range family.key(i) {
					*m.slot(c) = id
				}
				m.tick()
				if shift := body(m); isObjective {
					constant = shift
				} else if shift != 0 {
					block.Shifts = append(block.Shifts, blockwise.Term{Row: int32(first + i), Coef: shift})
				}
				m.endRow(share, 0)
				*terms = slices.Grow(*terms, len(m.cols))
				for t, id := range m.cols {
					*terms = append(*terms, blockwise.Term{Row: int32(first + i), Col: id, Coef: m.coefs[t]})
				}
				m.truncateTerms(0)
			}
		}
		if !isObjective {
			first += family.count
		}
	}
	return costs, constant
}

// shapeNumber finds blocks that have one matrix although the text does not show it.
func (s *source) shapeNumber(m *model.Model, b int) int {
	const mostKept = 4
	s.mu.Lock()
	defer s.mu.Unlock()
	if at := slices.IndexFunc(s.shapes, func(shape *model.Model) bool { return blockwise.SameShape(m, shape) }); at >= 0 {
		return at
	}
	if len(s.shapes) == mostKept {
		return mostKept + b
	}
	s.shapes = append(s.shapes, m)
	return len(s.shapes) - 1
}
