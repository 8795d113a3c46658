package vprpc

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// turns optimises the [model.Model.Turns] of a model, each among the solutions that keep the ones before.
type turns struct {
	// begin, if set, is told of each turn.
	begin func(model.Objective)
	// solve solves the model of one turn, counted from 0.
	solve func(turn int, m *model.Model, start []float64) (solver.Result, error)
	// dualize says that a row which keeps an objective is a linking row.
	dualize bool
}

// run gives the objective, bound and duals of the first turn, at the solution of the last.
func (t turns) run(ctx context.Context, m *model.Model, start []float64) (result solver.Result, err error) {
	if err := m.Validate(); err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	objectives := m.Turns()
	record := make([]solver.Turn, len(objectives))
	for k, objective := range objectives {
		record[k] = solver.Turn{Objective: objective, Status: solver.Unknown, Bound: math.NaN()}
	}
	kept := m
	for k, objective := range objectives {
		if k > 0 {
			if result.Values == nil || err != nil || ctx.Err() != nil {
				break
			}
			start = m.Completed(result.Values)
			kept = t.keeping(kept, objectives[k-1], start)
		}
		if t.begin != nil {
			t.begin(objective)
		}
		var found solver.Result
		found, err = t.solve(k, kept.WithObjective(objective), start)
		record[k].Status, record[k].Bound = found.Status, found.Bound
		if start != nil && found.Values != nil && !isBetter(objective, found.Values, start) {
			// The start may be better in the later objectives, for which no time may be left.
			found.Values = start
		}
		if k == 0 {
			result = found
			continue
		}
		result.Nodes, result.Warnings = result.Nodes+found.Nodes, append(result.Warnings, found.Warnings...)
		if found.Status == solver.Unbounded {
			result = solver.NoSolution(solver.Unbounded)
		} else if found.Values != nil {
			result.Values = found.Values
		}
	}
	if result.Turns = record; result.Values != nil {
		result.Values = m.Completed(result.Values)
		result.Objective = m.Objective(result.Values)
		if slices.ContainsFunc(record, func(turn solver.Turn) bool { return turn.Status != solver.Optimal }) {
			result.Status = solver.Feasible
		}
	}
	return result, err
}

func isBetter(o model.Objective, point, than []float64) bool {
	gain := o.Value(than) - o.Value(point)
	if o.Maximize {
		gain = -gain
	}
	return gain > tolerance.Margin(tolerance.Noise, o.Value(than))
}

// keeping returns m with a row that lets o get no worse than at point, but for its tolerance.
func (t turns) keeping(m *model.Model, o model.Objective, point []float64) *model.Model {
	if len(o.Columns) == 0 {
		return m
	}
	var sum tolerance.Sum
	for k, j := range o.Columns {
		sum.Add(o.Coefs[k] * point[j])
	}
	slack := max(o.AbsTol, o.RelTol*math.Abs(o.Value(point)))
	lower, upper := math.Inf(-1), sum.Value()+slack
	if o.Maximize {
		lower, upper = sum.Value()-slack, math.Inf(1)
	}
	// Clipped arrays are copied when they grow, and so m stays as it is.
	next := *m
	next.RowLower, next.RowUpper, next.Dualized = slices.Clip(m.RowLower), slices.Clip(m.RowUpper), slices.Clip(m.Dualized)
	next.Matrix = model.Sparse{Start: slices.Clip(m.Matrix.Start), Index: slices.Clip(m.Matrix.Index), Value: slices.Clip(m.Matrix.Value)}
	if t.dualize && m.Dualized == nil {
		next.Dualized = make([]bool, m.NumRows())
	}
	row := next.AddRow(lower, upper, o.Columns, o.Coefs)
	next.Constraints = append(slices.Clip(m.Constraints), model.Family{Name: o.Name, First: int(row), Count: 1})
	if t.dualize {
		next.Dualized[row] = true
	}
	return &next
}

func solveInTurn(ctx context.Context, s solver.Solver, m *model.Model, options solver.Options) (solver.Result, error) {
	if options.Relax {
		// A turn starts from the solution of the one before, which must be feasible.
		m, options.Relax = numerics.Relaxation(m), false
		m.Logic = nil
	}
	return turns{begin: options.Turn, solve: func(_ int, m *model.Model, start []float64) (solver.Result, error) {
		options.Start = start
		found, err := Solve(ctx, s, m, options)
		if options.Progress != nil {
			options.Progress(found.Objective, found.Bound)
		}
		return found, err
	}}.run(ctx, m, options.Start)
}

func decomposeInTurn(ctx context.Context, m *model.Model, options decomp.Options) (result decomp.Result, err error) {
	// The split is chosen before any objective's row ties the blocks together.
	m, _ = splitFor(m, options)
	if options.Repeatable || options.WorkLimit > 0 {
		// One limit covers all the turns.
		ctx = work.Metered(ctx)
	}
	began, method := time.Now(), methodFor(m, options.Method)
	solve := func(turn int, m *model.Model, start []float64) (solver.Result, error) {
		each := options
		each.Start = start
		if turn > 0 {
			each.StartMultipliers, each.ExactMultipliers, each.Priced = nil, false, nil
		}
		found, err := Decompose(ctx, m, each)
		if turn == 0 {
			result = found
		} else {
			result.Iterations, result.Work = result.Iterations+found.Iterations, found.Work
			result.Phases, result.BlockTimes = addPhases(result.Phases, found.Phases), addPhases(result.BlockTimes, found.BlockTimes)
		}
		return solver.Result{Status: found.Status, Objective: found.Objective, Bound: found.Bound, Values: found.Values, Warnings: found.Warnings}, err
	}
	if improved := options.Improved; improved != nil {
		options.Improved = func(values []float64, _ float64) { improved(values, m.Objective(values)) }
	}
	dualize := Annotated(m) && method != decomp.Benders && method != decomp.BendersPaper
	last, err := turns{options.Turn, solve, dualize}.run(ctx, m, options.Start)
	result.Status, result.Values, result.Warnings, result.Turns = last.Status, last.Values, last.Warnings, last.Turns
	result.Objective, result.Bound, result.Gap = last.Objective, last.Bound, solver.Gap(last.Objective, last.Bound)
	result.History = append(result.History, decomp.Progress{
		Iteration: result.Iterations, Bound: result.Bound, Objective: result.Objective, Gap: result.Gap, Elapsed: time.Since(began),
	})
	return result, err
}

func addPhases(sums, more []decomp.Phase) []decomp.Phase {
	for _, phase := range more {
		if at := slices.IndexFunc(sums, func(sum decomp.Phase) bool { return sum.Name == phase.Name }); at >= 0 {
			sums[at].Time, sums[at].Calls, sums[at].Solutions = sums[at].Time+phase.Time, sums[at].Calls+phase.Calls, sums[at].Solutions+phase.Solutions
		} else {
			// The bounds are those of the first objective.
			phase.Bound = math.NaN()
			sums = append(sums, phase)
		}
	}
	return sums
}
