package pricing

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// General prices any block through a session of a MIP solver, opened on first use.
type General struct {
	// Options apply to every solve.
	Options solver.Options

	solver  solver.Solver
	block   *model.Model
	session solver.Session
	cols    []int32
	cost    []float64
	// upper holds the session's upper bounds, which +Inf costs lower to 0.
	upper []float64
	last  []float64
	// fractional counts the LP solutions in a row that were not whole.
	fractional int
}

// NewGeneral returns a pricer that solves block with s.
func NewGeneral(s solver.Solver, block *model.Model) *General {
	return &General{solver: s, block: block}
}

// Name returns the solver's name.
func (g *General) Name() string { return g.solver.Name() }

// Price implements [solver.Pricer].
func (g *General) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	if err := g.open(); err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	moved := false
	for j, c := range cost {
		upper := g.block.ColUpper[j]
		if math.IsInf(c, 1) {
			c, upper = 0, 0
		}
		moved = moved || upper != g.upper[j]
		g.cost[j], g.upper[j] = c, upper
	}
	if moved {
		g.session.SetColBounds(g.cols, g.block.ColLower, g.upper)
		g.last = nil
	}
	g.session.SetCosts(g.cost)
	options := g.Options
	if !options.Relax && g.block.HasIntegers() {
		if result, err := g.tryRelaxation(ctx); err != nil || result.Status == solver.Optimal {
			return result, err
		}
		options.Start = g.last
	}
	result, err := g.session.Solve(ctx, options)
	g.last = result.Values
	return result, err
}

// tryRelaxation returns an Optimal result if the block's LP has a whole-numbered
// solution, as flow and assignment blocks do. A warm LP is far cheaper than a MIP.
func (g *General) tryRelaxation(ctx context.Context) (solver.Result, error) {
	const patience = 8
	if g.fractional >= patience {
		return solver.NoSolution(solver.Unknown), nil
	}
	result, err := g.session.Solve(ctx, solver.Options{Relax: true})
	if err == nil && result.Status == solver.Optimal && g.roundWhole(result.Values) {
		g.fractional, g.last, result.Bound = 0, result.Values, result.Objective
		return result, nil
	}
	g.fractional++
	return solver.NoSolution(solver.Unknown), err
}

// roundWhole rounds the integer columns, and reports false if one is not nearly whole.
func (g *General) roundWhole(values []float64) bool {
	for j, integer := range g.block.Integer {
		if !integer {
			continue
		}
		whole := math.Round(values[j])
		if math.Abs(values[j]-whole) > 1e-9 {
			return false
		}
		values[j] = whole
	}
	return g.block.Feasible(values)
}

func (g *General) open() (err error) {
	if g.session != nil {
		return nil
	}
	if g.session, err = solver.Open(g.solver, g.block); err != nil {
		g.session = nil
		return err
	}
	g.cost, g.upper = make([]float64, g.block.NumCols()), slices.Clone(g.block.ColUpper)
	g.cols = make([]int32, g.block.NumCols())
	for j := range g.cols {
		g.cols[j] = int32(j)
	}
	return nil
}

// Close frees the session.
func (g *General) Close() {
	if g.session != nil {
		g.session.Close()
		g.session = nil
	}
}
