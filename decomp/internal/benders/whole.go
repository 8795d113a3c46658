package benders

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// tinyModel is the most columns of a model that the general solver proves at once.
const tinyModel = 200

// isWithin reports whether the model is at hand, and has at most so many columns.
func (p *problem) isWithin(columns int) bool { return p.blocks == nil && p.NumCols() <= columns }

// givesUp reports whether integer parts are better left to the general solver, model
// and all: where that is tiny and has taken many nodes, or where no kind of cut suits it.
func (t *tree) givesUp() bool {
	const mostCompleted = 3
	p := t.problem
	return p.integerParts() && t.nodes >= t.how.wholeAfter && p.isWithin(tinyModel) || !p.dual && len(t.completed) >= mostCompleted
}

// solveWhole gives the model in one piece to the general solver, and passes on what that finds.
func (t *tree) solveWhole(ctx context.Context) error {
	defer t.account.Spend("whole model", time.Now())
	p := t.problem
	offer := func(values []float64) { t.account.OfferBy(ledger.Strategy{Name: "whole model"}, values[:p.width]) }
	whole := *p.Model
	whole.Constant = p.offset / p.unit
	options := solver.Options{Gap: 0.95 * t.account.Gap(), Threads: t.how.Threads, Improved: offer, Progress: func(_, bound float64) { t.raiseBound(bound - whole.Constant) }}
	if p.width == p.NumCols() {
		options.Start, _ = t.account.Best()
	}
	result, err := t.how.Solver.Solve(ctx, &whole, options)
	switch {
	case err != nil:
		return err
	case result.Status == solver.Unbounded:
		return errRay
	case result.Status == solver.Infeasible:
		result.Bound = math.Inf(1)
	case result.Values != nil:
		if offer(result.Values); result.Status == solver.Optimal && options.Gap == 0 {
			result.Bound = result.Objective
		}
	}
	t.prove(result.Bound - whole.Constant)
	return nil
}

// finish closes a node by solving all that is left in its box, or else with the bound that it has.
func (t *tree) finish(ctx context.Context, n *node, within box) error {
	if t.problem.blocks != nil {
		t.closed = min(t.closed, n.bound)
		return nil
	}
	if p := t.problem; p.mixed() && !p.dual && len(p.linking) == 0 {
		t.closed = min(t.closed, n.bound)
		return t.solveWhole(ctx)
	}
	bound, known := t.completed[t.problem.fixedKey(within)]
	if !known {
		var err error
		if bound, err = t.solveExactly(ctx, within); err != nil {
			return err
		}
	}
	t.closed = min(t.closed, max(bound, n.bound))
	return nil
}

// complete finds the best solution that agrees with x on the integer columns
// that the parts see, where no kind of cut would.
func (t *tree) complete(ctx context.Context, x []float64) error {
	p := t.problem
	if p.dual || !p.mixed() || len(p.linking) == 0 {
		return nil
	}
	within := p.masterBox().fixing(p.linking, x)
	key := p.fixedKey(within)
	if _, known := t.completed[key]; known {
		return nil
	}
	bound, err := t.solveExactly(ctx, within)
	if err == nil {
		t.completed[key] = bound
	}
	return err
}

// fixedKey names a box by the bounds of its linking columns.
func (p *problem) fixedKey(b box) string {
	return key(b.lower, p.linking) + key(b.upper, p.linking)
}

// key names the whole numbers at some places of values.
func key(values []float64, at []int32) string {
	var text []byte
	for _, k := range at {
		text = binary.AppendVarint(text, int64(min(max(values[k], -1<<62), 1<<62)))
	}
	return string(text)
}

// solveExactly solves the model, integer parts and all, with the master inside a
// box. It offers the solution, and returns a bound on the box that reaches the cutoff.
func (t *tree) solveExactly(ctx context.Context, within box) (float64, error) {
	defer t.account.Spend("integer subproblems", time.Now())
	gap := t.account.Gap() / 2
	bound, err := t.solvePieces(ctx, within, gap)
	// Pieces whose costs cancel can each be within the gap while their sum is not.
	if err == nil && gap > 0 && (bound < t.cutoff() || math.IsNaN(bound)) {
		return t.solvePieces(ctx, within, 0)
	}
	return bound, err
}

// solvePieces takes the fixed columns out, and solves the pieces that this leaves side by side.
func (r *run) solvePieces(ctx context.Context, within box, gap float64) (float64, error) {
	rest, point, pieces := r.problem.restrictTo(within)
	bound, results := rest.Objective(point), make([]solver.Result, len(pieces))
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(max(r.how.Threads, 1))
	for at, piece := range pieces {
		workers.Go(func() (err error) {
			if ctx.Err() == nil {
				results[at], err = r.how.Solver.Solve(ctx, rest.Submodel(piece.Cols, piece.Rows), solver.Options{Gap: gap})
			}
			if err = checkSolved(ctx, results[at], err); err == nil && results[at].Status == solver.Unbounded {
				err = errRay
			}
			return err
		})
	}
	err := workers.Wait()
	for at, result := range results {
		switch {
		case result.Status == solver.Infeasible:
			return math.Inf(1), nil
		case len(result.Values) != len(pieces[at].Cols):
			continue
		case gap == 0:
			bound += result.Objective
		default:
			bound += result.Bound
		}
		for k, j := range pieces[at].Cols {
			point[j] = result.Values[k]
		}
	}
	// The ledger checks the point, so even one that was cut short is worth offering.
	r.account.OfferBy(ledger.Strategy{Name: "integer subproblems"}, point[:r.problem.width])
	return bound, err
}

// restrictTo returns the model with the master inside a box and the fixed master
// columns moved into the row bounds, a point with just those columns, and the
// independent pieces of the rest. The continuous ones are joined into the first.
func (p *problem) restrictTo(within box) (*model.Model, []float64, []Piece) {
	rest := *p.Model
	rest.ColLower, rest.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	rest.RowLower, rest.RowUpper = slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	fixed, point := make([]bool, p.NumCols()), make([]float64, p.NumCols())
	for k, j := range p.master().Cols {
		rest.ColLower[j], rest.ColUpper[j] = within.lower[k], within.upper[k]
		if fixed[j] = within.lower[k] == within.upper[k]; fixed[j] {
			point[j] = within.lower[k]
		}
	}
	for i := range p.NumRows() {
		share := p.Matrix.Dot(i, point)
		rest.RowLower[i] -= share
		rest.RowUpper[i] -= share
	}
	outside, parts := connect(&rest, fixed)
	pieces := []Piece{{Rows: outside.Rows}}
	for _, part := range parts {
		if part.HasIntegers(p.Model) {
			pieces = append(pieces, part)
		} else {
			pieces[0] = Piece{Cols: append(pieces[0].Cols, part.Cols...), Rows: append(pieces[0].Rows, part.Rows...)}
		}
	}
	return &rest, point, pieces
}
