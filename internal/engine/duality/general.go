package duality

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// General solves one LP again and again in a general solver, and takes only its
// point and its duals. The LP's bounds may change at will; other edits go through Edit.
type General struct {
	Solver solver.Solver

	// elastic minimises the slack that the rows need. Its duals are a ray with any solver.
	session, elastic solver.Session
	every            []int32
	at               []float64
}

// Solve is for [Prover.Tolerantly], which checks the ray of an Infeasible result. An
// Optimal one has the bound that its duals prove, which may be far below its objective.
func (g *General) Solve(ctx context.Context, lp LP, p *Prices) (solver.Result, error) {
	result, err := g.solveIn(ctx, &g.session, lp, false)
	switch {
	case err != nil:
		return result, err
	case result.Status == solver.Optimal:
		result, _ = p.Optimum(lp, result.Duals, g.point(lp, result.Values))
		return result, nil
	case result.Status == solver.Unbounded:
		return solver.NoSolution(solver.Unbounded), nil
	case result.Status == solver.Infeasible:
		if result, err = g.solveIn(ctx, &g.elastic, lp, true); err == nil && result.Status == solver.Optimal {
			p.Refutes(lp, result.Duals, g.point(lp, result.Values))
			return p.Refuted(), nil
		}
	}
	return solver.NoSolution(solver.Unknown), err
}

func (g *General) solveIn(ctx context.Context, session *solver.Session, lp LP, elastic bool) (result solver.Result, err error) {
	n, m := len(lp.Cost), len(lp.Lower)-len(lp.Cost)
	if *session != nil {
		for len(g.every) < max(n, m) {
			g.every = append(g.every, int32(len(g.every)))
		}
		(*session).SetColBounds(g.every[:n], lp.Lower[:n], lp.Upper[:n])
		(*session).SetRowBounds(g.every[:m], lp.Lower[n:], lp.Upper[n:])
	} else if *session, err = solver.Open(g.Solver, lp.Model(elastic)); err != nil {
		*session = nil
		return solver.NoSolution(solver.Unknown), err
	}
	if result, err = (*session).Solve(ctx, solver.Options{}); err == nil && result.Status == solver.Optimal && len(result.Duals) != m {
		err = fmt.Errorf("the solver gave %d duals for an LP of %d rows, and decomposition needs them for its bounds: use HiGHS", len(result.Duals), m)
	}
	return result, err
}

// point returns the values of the LP's columns, followed by its rows' activities.
func (g *General) point(lp LP, values []float64) []float64 {
	g.at = append(g.at[:0], values[:len(lp.Cost)]...)
	for i := range len(lp.Lower) - len(lp.Cost) {
		g.at = append(g.at, lp.Activity(i, values))
	}
	return g.at
}

// Activity returns the sum of a row's terms.
func (lp *LP) Activity(i int, values []float64) (sum float64) {
	cols, coefs := lp.Rows.Line(i)
	for k, j := range cols {
		sum += coefs[k] * values[j]
	}
	return sum
}

// Model returns a copy of the LP. If elastic, it has no costs but those of two
// more columns for each row, which take up what that is missed by.
func (lp *LP) Model(elastic bool) *model.Model {
	n := len(lp.Cost)
	m := &model.Model{Cost: slices.Clone(lp.Cost), ColLower: slices.Clone(lp.Lower[:n]), ColUpper: slices.Clone(lp.Upper[:n]), Integer: make([]bool, n)}
	if elastic {
		clear(m.Cost)
	}
	for i := range len(lp.Lower) - n {
		cols, coefs := lp.Rows.Line(i)
		if elastic {
			over, under := m.AddColumn(1, 0, math.Inf(1), false), m.AddColumn(1, 0, math.Inf(1), false)
			cols, coefs = append(slices.Clip(cols), over, under), append(slices.Clip(coefs), 1, -1)
		}
		m.AddRow(lp.Lower[n+i], lp.Upper[n+i], cols, coefs)
	}
	return m
}

// Edit passes a change of the LP's costs or matrix on to the solver.
func (g *General) Edit(change func(solver.Session)) {
	if end(&g.elastic); g.session != nil {
		change(g.session)
	}
}

// Close frees the solver's memory. The next solve starts afresh.
func (g *General) Close() {
	end(&g.session)
	end(&g.elastic)
}

func end(session *solver.Session) {
	if *session != nil {
		(*session).Close()
		*session = nil
	}
}
