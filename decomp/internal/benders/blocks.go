package benders

import (
	"context"
	"errors"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// Blocks is a model that is never held whole. Its frame is the master, and each block a part.
type Blocks struct {
	Source *blockwise.Model
	Survey *blockwise.Survey
	// Frame is complete, and its costs have been multiplied by CostFactor, as the ledger's have.
	Frame      *model.Model
	CostFactor float64
	Parts      Parts
	// Offer takes a point of the master, with a solution of each part.
	Offer func(x []float64, answers []subproblems.Answer)
}

// Parts solves the blocks, once it has loaded them.
type Parts interface {
	subproblems.Solver
	Load(context.Context, subproblems.Terms) ([]subproblems.Outline, error)
}

// WhyWhole says what only the whole model can make use of in a typical block, or returns "".
func WhyWhole(typical *blockwise.Block) string {
	m, copies := *typical.Model, len(typical.Copies)
	m.Master = slices.Concat(slices.Repeat([]bool{true}, copies), make([]bool, m.NumCols()-copies))
	if len(findProducts(&m)) > 0 {
		return "its subproblems have products to tighten"
	}
	_, pieces := connect(&m, m.Master)
	if !slices.ContainsFunc(pieces, func(piece Piece) bool { return 2*len(piece.Rows) > m.NumRows() }) {
		return "its blocks fall into smaller subproblems"
	}
	return ""
}

// SolveBlocks is [Solve] for blocks. Where that would turn to the whole model, it leaves the account open.
func SolveBlocks(ctx context.Context, b *Blocks, account *ledger.Ledger, options Options) error {
	p, err := b.problem(ctx, account)
	if err == nil && p.boundsCross() {
		account.ProveInfeasible()
	} else if err == nil {
		how := branchAndCut(options)
		how.choices = false
		err = how.run(ctx, p, account, 0)
	}
	if errors.Is(err, errRay) || errors.Is(err, ErrHardMaster) || isNumerical(err) {
		return nil
	}
	return unlessEnded(ctx, err)
}

// cutFarOut bounds an unbounded master with the cuts at its optima in ever wider boxes, and returns its estimate.
func (r *run) cutFarOut(ctx context.Context) (estimate, error) {
	const nearest, farthest, growth = 1e2, 1e8, 100
	own := r.master.bounds.clone()
	for reach, rounds := nearest, 0; reach <= farthest && rounds < 100+10*r.master.width; rounds++ {
		within := own.clone()
		for k := range within.lower {
			within.lower[k], within.upper[k] = max(own.lower[k], min(own.upper[k], 0)-reach), min(own.upper[k], max(own.lower[k], 0)+reach)
		}
		r.master.restrict(within)
		e, err := r.master.solveLP(ctx)
		r.master.restrict(own)
		var found evaluation
		if err == nil && e.x != nil {
			found, err = r.evaluate(ctx, e.x)
		}
		if err != nil {
			return estimate{}, err
		}
		if r.master.addBroken(found.cuts, e) == 0 {
			reach *= growth
		} else if e, err = r.master.solveLP(ctx); !errors.Is(err, errUnboundedMaster) {
			return e, err
		}
	}
	return estimate{}, errRay
}

// costFactor turns the blocks' costs into those of p.
func (b *Blocks) costFactor(p *problem) float64 {
	return numerics.Sense(b.Frame) * b.CostFactor / p.unit
}

func (b *Blocks) problem(ctx context.Context, account *ledger.Ledger) (*problem, error) {
	typical, err := b.Source.Typical(ctx)
	if err != nil {
		return nil, err
	}
	// The parts have nearly all the costs, if they have any.
	unit, width := costUnit(b.Frame.Cost), b.Frame.NumCols()
	if own := typical.Model.Cost[len(typical.Copies):]; slices.ContainsFunc(own, func(cost float64) bool { return cost != 0 }) {
		unit = costUnit(own) * b.CostFactor
	}
	p := &problem{
		Model: subproblems.Prepared(numerics.Tolerant(b.Frame), account.Sign/unit), blocks: b,
		Layout:     Layout{Master: Piece{Cols: sequence(width), Rows: sequence(b.Frame.NumRows())}},
		ledgerView: ledgerView{offset: account.Sign * b.Frame.Constant, unit: unit, width: width, stepped: hasStep(account)},
	}
	p.trimMaster()
	p.locateMaster()
	outlines, err := b.Parts.Load(ctx, subproblems.Terms{CostFactor: b.costFactor(p), Stepped: p.stepped, Lower: p.masterModel.ColLower, Upper: p.masterModel.ColUpper})
	for _, outline := range outlines {
		p.note(outline)
	}
	p.findIntegers()
	p.holdIdle()
	return p, err
}

// holdIdle fixes at 0 the master's columns that nothing names, since the whole model lacks them.
func (p *problem) holdIdle() {
	named := slices.Clone(p.seen)
	for _, j := range p.Matrix.Index {
		named[j] = true
	}
	for j, is := range named {
		if !is && p.Cost[j] == 0 && p.ColLower[j] <= 0 && p.ColUpper[j] >= 0 {
			p.ColLower[j], p.ColUpper[j] = 0, 0
		}
	}
}
