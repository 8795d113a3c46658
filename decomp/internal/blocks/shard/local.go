package shard

import (
	"context"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricerpool"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Local works on the blocks that this process owns. It keeps none of them from one request to the next, unless told to load them.
type Local struct {
	model   *blockwise.Model
	picker  pricing.Picker
	threads int
	pool    *pricerpool.Pool
	// inMemory says that the caller holds the whole model, and so has conditioned it and checks its points.
	inMemory bool
	rounds   dispatch.Solver
	// parts, once loaded, has the blocks that own lists.
	parts *subproblems.Local
	own   []int

	mu sync.Mutex
	// shapes holds those of the first few numbers.
	shapes map[int]*shape
	// last is the block in memory that was last sent away or heard of.
	last       *blockwise.Block
	lastNumber int
}

// shape is the rows and bounds of some blocks, as their solvers are to see them.
type shape struct {
	model *model.Model
	// free lists the columns that are not held at 0, or is nil if that is all of them. essential lists those that are not optional.
	free, essential []int32
}

// NewLocal returns a worker. Close it afterwards.
func NewLocal(m *blockwise.Model, picker pricing.Picker, threads int) *Local {
	return &Local{model: m, picker: picker, threads: threads, pool: pricerpool.New(picker, true), rounds: dispatch.Local(dispatch.Set{}), shapes: map[int]*shape{}}
}

// Close implements [Worker].
func (l *Local) Close() {
	l.rounds.Close()
	l.pool.Close()
	if l.parts != nil {
		l.parts.Close()
	}
}

func (l *Local) shapeOf(block *blockwise.Block) *shape {
	const mostKept = 8
	l.mu.Lock()
	s := l.shapes[block.Shape]
	if l.mu.Unlock(); s != nil {
		return s
	}
	m := block.Model
	s = &shape{model: &model.Model{
		Cost: make([]float64, m.NumCols()), ColLower: m.ColLower, ColUpper: m.ColUpper, Integer: m.Integer,
		RowLower: m.RowLower, RowUpper: m.RowUpper, Matrix: m.Matrix,
	}}
	if !l.inMemory {
		// The survey has found the numbers ordinary, so this only makes room for the tolerance.
		s.model = numerics.Tolerant(s.model)
	}
	s.free = make([]int32, 0, m.NumCols())
	for j := range int32(m.NumCols()) {
		if s.model.ColLower[j] != 0 || s.model.ColUpper[j] != 0 {
			s.free = append(s.free, j)
		}
		if !blockwise.IsOptional(s.model, int(j)) {
			s.essential = append(s.essential, j)
		}
	}
	if len(s.free) == m.NumCols() && len(s.free) > 0 {
		s.free = nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.shapes) < mostKept {
		l.shapes[block.Shape] = s
	}
	return s
}

// Probes reports whether a block has a solver which can rank its binaries.
func (l *Local) Probes(block *blockwise.Block) bool {
	pricer := l.picker.Recognize(l.shapeOf(block).model)
	defer pricing.Release(pricer)
	_, probes := pricer.(solver.Prober)
	return probes
}

// Do implements [Worker].
func (l *Local) Do(ctx context.Context, request Request) (Response, error) {
	threads := l.threads
	if work.IsMetered(ctx) {
		// Blocks share solvers, so their order matters.
		threads = 1
	}
	var response Response
	var err error
	switch request.Task {
	case Load:
		l.own = l.model.Own()
		l.parts, response.Outlines, err = subproblems.Load(ctx, l.model, request.Terms, l.picker, threads)
		return response, err
	case Solve:
		return l.solve(ctx, request)
	case Survey:
		response.Survey, err = l.model.Survey(ctx, threads, func(m *model.Model) { response.Spacing.Add(ledger.SpacingOf(m, 1)) })
		return response, err
	}
	if response.Answers = make([]Answer, len(request.Orders)); request.Task == Price {
		return response, l.price(ctx, request, threads, response.Answers)
	}
	listing := &blockwise.Listing{Names: new(names.Table), Values: request.Values}
	for _, name := range request.Names {
		listing.Names.Add([]byte(name))
	}
	return response, pricing.Each(len(request.Orders), threads, func(k int) error {
		order, answer := request.Orders[k], &response.Answers[k]
		block, err := l.block(ctx, order.Block, request.CostFactor)
		switch {
		case err != nil:
		case request.Task == Restrict:
			answer.Piece = l.restrict(block, order.Cols)
		case request.Task == Check:
			point := pointOf(block, order.Cols, order.Values)
			block.Fill(point, request.MasterVars)
			l.check(block, point, answer)
		default:
			var point []float64
			point, answer.Found = listing.Point(block.Model)
			block.Fill(point, request.MasterVars)
			// Rounding would hide a value that is not whole.
			asGiven := block.Model.Feasible(point)
			l.check(block, point, answer)
			answer.Feasible = answer.Feasible && asGiven
		}
		return err
	})
}

// block makes a block, with its costs multiplied by a power of two.
func (l *Local) block(ctx context.Context, b int, costFactor float64) (*blockwise.Block, error) {
	block, err := l.model.Block(ctx, b)
	if err != nil || costFactor == 1 {
		return block, err
	}
	scaled := *block
	scaled.Model = Scaled(block.Model, costFactor)
	return &scaled, nil
}

// Scaled returns m with its objective multiplied by a factor.
func Scaled(m *model.Model, factor float64) *model.Model {
	scaled := *m
	scaled.Cost, scaled.Constant = slices.Clone(m.Cost), m.Constant*factor
	for j := range scaled.Cost {
		scaled.Cost[j] *= factor
	}
	return &scaled
}

func (l *Local) restrict(block *blockwise.Block, cols []int32) blockwise.Piece {
	s := l.shapeOf(block)
	m := *s.model
	m.Cost, cols = block.Model.Cost, slices.Concat(cols, s.essential)
	slices.Sort(cols)
	piece := (&blockwise.Block{Model: &m, Links: block.Links}).Restrict(slices.Compact(cols))
	if s.free != nil {
		// A row may have lost its last continuous column.
		piece.Model = *numerics.Widen(&piece.Model)
	}
	return piece
}

func pointOf(block *blockwise.Block, cols []int32, values []float64) []float64 {
	point := make([]float64, block.Model.NumCols())
	for k, j := range cols {
		point[len(block.Copies)+int(j)] = values[k]
	}
	return point
}

func (l *Local) check(block *blockwise.Block, point []float64, answer *Answer) {
	numerics.Clean(block.Model, point)
	answer.Part, answer.Feasible = block.Support(point), l.inMemory || block.Model.Feasible(point)
}
