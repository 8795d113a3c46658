// Package siderows enforces rows over binaries, and the pairs and charges of a
// [solver.Request], on top of any exact pricer of the rest of a block. It solves the rest,
// and where that breaks one of them, branches on a column and propagates.
package siderows

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/columnpool"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// longestClique keeps the list of a row's conflicts short.
const longestClique = 100

// shaped is what the pricer of the rest must be. Its Generate takes costs of +Inf too.
type shaped interface {
	solver.Prober
	solver.Generator
}

// OverBinaries reports whether row i may be a side row.
func OverBinaries(block *model.Model, i int) bool {
	cols, _ := block.Matrix.Line(i)
	return !slices.ContainsFunc(cols, func(j int32) bool {
		return !block.Integer[j] || block.ColLower[j] < 0 || block.ColUpper[j] > 1
	})
}

// Enforce returns a pricer of the block if the recognizer knows it without the
// side rows, which are given in rising order and hold only binaries; or nil.
func Enforce(block *model.Model, side []int32, recognize solver.Recognizer) solver.Pricer {
	rest, sides := *block, *block
	rest.RowLower, rest.RowUpper, rest.Matrix, rest.Dualized = nil, nil, model.Sparse{}, nil
	sides.RowLower, sides.RowUpper, sides.Matrix, sides.Dualized = nil, nil, model.Sparse{}, nil
	for i := range block.NumRows() {
		into := &rest
		if _, isSide := slices.BinarySearch(side, int32(i)); isSide {
			into = &sides
		}
		cols, coefs := block.Matrix.Line(i)
		into.AddRow(block.RowLower[i], block.RowUpper[i], cols, coefs)
	}
	core, known := recognize(&rest).(shaped)
	if !known {
		return nil
	}
	p := &pricer{core: core, sides: &sides, rows: side, box: bounds.Of(block), values: make([]float64, block.NumCols())}
	for b, k := presolve.New(&sides), 0; k < len(b.Rows) && !b.Infeasible; k++ {
		if row := b.Row(b.Rows[k]); len(row.Cols) <= longestClique {
			b.Conflicts(row, func(x, y int32) { p.conflicts = append(p.conflicts, [2]int32{x, y}) })
		}
	}
	return p
}

type pricer struct {
	core  shaped
	sides *model.Model
	rows  []int32
	// conflicts are the pairs of columns that the side rows keep apart, which the core can do too.
	conflicts     [][2]int32
	box           bounds.Box
	known, values []float64
}

func (p *pricer) Name() string { return p.core.Name() + " with side rows" }

func (p *pricer) SideRows() []int32 { return p.rows }

func (p *pricer) Start(point []float64) { p.known = point }

func (p *pricer) SetBounds(lower, upper []float64) {
	p.box = bounds.Box{Lower: lower, Upper: upper}
	p.core.SetBounds(lower, upper)
}

// Probe is the core's, whose bounds hold with the side rows too.
func (p *pricer) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	p.core.Probe(ctx, cost, atZero, atOne)
}

func (p *pricer) MostCharges() int {
	if charger, is := p.core.(solver.Charger); is {
		return charger.MostCharges()
	}
	return 0
}

func (p *pricer) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	return p.price(ctx, solver.Request{Cost: cost, Cutoff: math.Inf(1), Most: 1})
}

func (p *pricer) Improve(cost []float64) solver.Result { return p.Guess(context.Background(), cost) }

// Guess is Improve, within a context.
func (p *pricer) Guess(ctx context.Context, cost []float64) solver.Result {
	result, _ := p.price(ctx, solver.Request{Cost: cost, Cutoff: math.Inf(1), Most: 1, Heuristic: true})
	if result.Values == nil {
		return solver.NoSolution(solver.Unknown)
	}
	return result
}

func (p *pricer) price(ctx context.Context, request solver.Request) (solver.Result, error) {
	s := search{core: p.core, sides: p.sides, request: request}
	if 4*len(p.conflicts) > len(request.Cost) {
		s.generator, s.request.Apart = p.core, p.conflicts
	}
	offer, err := s.run(ctx, p.box, p.known)
	result := columnpool.Result(offer, p.values)
	if result.Nodes = s.nodes; result.Values != nil {
		p.known = slices.Clone(result.Values)
	}
	return result, err
}

// Generate branches only if every solution that the core offers breaks a side row.
func (p *pricer) Generate(ctx context.Context, request solver.Request) (solver.Offer, error) {
	request.Apart = slices.Concat(p.conflicts, request.Apart)
	offer, err := p.core.Generate(ctx, request)
	if err != nil || len(offer.Columns) == 0 {
		return offer, err
	}
	offer.Columns = slices.DeleteFunc(offer.Columns, func(column solver.Column) bool {
		clear(p.values)
		for k, j := range column.Cols {
			p.values[j] = column.Values[k]
		}
		return !keeps(p.sides, p.values)
	})
	if len(offer.Columns) > 0 {
		return offer, nil
	}
	s := search{core: p.core, generator: p.core, sides: p.sides, request: request}
	branched, err := s.run(ctx, p.box, nil)
	branched.Bound = max(branched.Bound, offer.Bound)
	return branched, err
}

// Generate answers a request by branching on a pricer that knows nothing of pairs or charges.
// The pricer has the bounds of the box, and is left with them.
func Generate(ctx context.Context, core solver.Bounder, box bounds.Box, request solver.Request) (solver.Offer, error) {
	s := search{core: core, request: request}
	return s.run(ctx, box, nil)
}
