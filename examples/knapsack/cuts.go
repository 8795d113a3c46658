package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/cover"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// problem is a multidimensional knapsack, both as a model and as plain rows.
type problem struct {
	name  string
	model *model.Model
	rows  []cover.Row
	// listed is the optimum that came with the data, or 0.
	listed float64
}

func newProblem(name string, m *model.Model) (*problem, error) {
	p := &problem{name: name, model: m}
	knapsack := m.Maximize
	for j, integer := range m.Integer {
		knapsack = knapsack && integer && m.ColLower[j] == 0 && m.ColUpper[j] == 1
	}
	for i, capacity := range m.RowUpper {
		row := cover.Row{Weights: make([]float64, m.NumCols()), Capacity: capacity}
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			row.Weights[j] = coefs[k]
			knapsack = knapsack && coefs[k] > 0
		}
		knapsack = knapsack && math.IsInf(m.RowLower[i], -1) && capacity >= 0 && !math.IsInf(capacity, 1)
		p.rows = append(p.rows, row)
	}
	if !knapsack {
		return nil, fmt.Errorf("%s is no knapsack: it must maximise over binaries, under rows <= with no negative number", name)
	}
	return p, nil
}

// separator returns a cut that a point violates, if it finds one.
type separator func(ctx context.Context, rows []cover.Row, point []float64) (cover.Cut, bool)

func noCuts(context.Context, []cover.Row, []float64) (cover.Cut, bool) { return cover.Cut{}, false }

func greedy(_ context.Context, rows []cover.Row, point []float64) (cover.Cut, bool) {
	found, ok := cover.Greedy(rows, point)
	return found.Cut, ok
}

func exact(ctx context.Context, rows []cover.Row, point []float64) (cover.Cut, bool) {
	found, ok := cover.Exact(ctx, rows, point)
	return found.Cut, ok
}

func lifted(ctx context.Context, rows []cover.Row, point []float64) (cover.Cut, bool) {
	found, ok := cover.Exact(ctx, rows, point)
	if !ok {
		return cover.Cut{}, false
	}
	return cover.Lift(rows[found.Row], found.Cut, point), true
}

// relaxation is a problem's LP with the cuts found so far, which hold at every node.
type relaxation struct {
	*problem
	session  solver.Session
	separate separator
	// active cuts are the LP's rows after the problem's own.
	active, shelved []cover.Cut
}

func (r *relaxation) cuts() float64 { return float64(len(r.active) + len(r.shelved)) }

func (p *problem) relax(lp solver.Solver, separate separator) (*relaxation, error) {
	m := *p.model
	m.Integer = make([]bool, m.NumCols())
	session, err := solver.Open(lp, &m)
	return &relaxation{problem: p, session: session, separate: separate}, err
}

// tighten adds cuts until none is violated, or the bound is below
// need. It returns the bound, -Inf if the LP is infeasible, and its point.
func (r *relaxation) tighten(ctx context.Context, need float64) (float64, []float64, error) {
	for {
		result, err := r.session.Solve(ctx, solver.Options{})
		if err != nil || result.Status == solver.Infeasible {
			return math.Inf(-1), nil, err
		}
		if result.Status != solver.Optimal {
			return 0, nil, fmt.Errorf("the LP ended with status %s", result.Status)
		}
		if result.Objective >= need && r.addCuts(ctx, result.Values) {
			continue
		}
		point := slices.Clone(result.Values)
		r.shelveSlackCuts(point)
		return result.Objective, point, nil
	}
}

// addCuts gives the LP the shelved cuts that a point violates, or else a new
// one, and reports whether there was any.
func (r *relaxation) addCuts(ctx context.Context, point []float64) bool {
	known := len(r.active)
	r.shelved = slices.DeleteFunc(r.shelved, func(cut cover.Cut) bool {
		violated := cut.Violation(point) > tolerance
		if violated {
			r.active = append(r.active, cut)
		}
		return violated
	})
	if len(r.active) == known {
		cut, found := r.separate(ctx, r.rows, point)
		if !found {
			return false
		}
		r.active = append(r.active, cut)
	}
	var entries model.Sparse
	var lower, upper []float64
	for _, cut := range r.active[known:] {
		entries.Append(cut.Items, cut.Coefs)
		lower, upper = append(lower, math.Inf(-1)), append(upper, cut.Limit)
	}
	r.session.AddRows(lower, upper, &entries)
	return true
}

// shelveSlackCuts keeps the LP small.
func (r *relaxation) shelveSlackCuts(point []float64) {
	var slack []int32
	kept := r.active[:0]
	for at, cut := range r.active {
		if cut.Violation(point) < -tolerance {
			slack, r.shelved = append(slack, int32(len(r.rows)+at)), append(r.shelved, cut)
		} else {
			kept = append(kept, cut)
		}
	}
	r.active = kept
	r.session.DeleteRows(slack)
}

// countCovers is the experiment of Tables 5.1 and 5.2.
func countCovers(ctx context.Context, lp solver.Solver, p *problem) ([]float64, error) {
	var counts []float64
	for _, separate := range []separator{greedy, exact} {
		r, err := p.relax(lp, separate)
		if err != nil {
			return nil, err
		}
		_, _, err = r.tighten(ctx, math.Inf(-1))
		r.session.Close()
		if err != nil {
			return nil, err
		}
		counts = append(counts, r.cuts())
	}
	return counts, nil
}
