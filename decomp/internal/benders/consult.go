package benders

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// consultant now and then gives the master, as a MIP, to the general solver.
// The tree knows little about hard rows of the master's own, and there that
// solver's presolve, cuts and heuristics can find what the tree cannot.
type consultant struct {
	// due is the age of the search at which to ask next.
	due time.Duration
	// cuts are the root's, and those made at the solver's answers.
	cuts []*cut
}

// consult solves integer masters, if that is due, until they have gone a third
// of the time so far without improving the bound or the solution.
func (t *tree) consult(ctx context.Context) error {
	c := &t.consultant
	if work.Since(ctx, t.started) < c.due {
		return nil
	}
	if t.integerPartsResist(ctx) {
		return t.consultWhole(ctx)
	}
	if len(t.problem.integers) == 0 || t.master.hasBlind() || !t.hasHardRows() {
		return nil
	}
	patience := 100 * time.Millisecond
	if t.problem.count() == 0 {
		// The master is the whole model, and the tree has nothing to add.
		patience = 1e6 * time.Hour
	}
	renewed := func() time.Time { return work.Now(ctx).Add(max(work.Since(ctx, t.started)/3, patience)) }
	var last []float64
	for deadline := renewed(); ctx.Err() == nil && work.Now(ctx).Before(deadline); {
		bound, objective := t.account.Bound(), t.account.Objective()
		x, err := t.askSolver(ctx, deadline)
		if err != nil {
			return err
		}
		if t.account.Bound() > bound || t.account.Objective() < objective {
			deadline = renewed()
		} else if x == nil || slices.Equal(x, last) {
			break
		}
		last = x
	}
	c.due = 3 * work.Since(ctx, t.started)
	return nil
}

// masterIsHard reports whether the split has gained nothing: an integer master, with its
// cuts, has half as many nonzeros as the model, takes nearly all the work, and is far from a proof.
func (r *run) masterIsHard(ctx context.Context) bool {
	const nearlyAll, narrowGap = 10, 0.01
	patience := time.Second / 2
	if !r.dived {
		// A first solution is worth waiting for.
		patience *= 6
	}
	if !r.how.GivesWay || len(r.problem.integers) == 0 || work.Since(ctx, r.started) < patience {
		return false
	}
	partsWork, nonzeros := 0, len(r.master.base.Matrix.Index)
	for _, done := range r.sub.work {
		partsWork += done
	}
	if r.master.work() < nearlyAll*partsWork || solver.Gap(r.account.Objective(), r.account.Bound()) <= narrowGap {
		return false
	}
	for _, c := range r.master.cuts {
		nonzeros += len(c.Cols)
	}
	return 2*nonzeros >= r.problem.nonzeros()
}

// integerPartsResist reports whether a model that is not large is still far from
// proven, or its search is slow, for its parts' integer columns.
func (t *tree) integerPartsResist(ctx context.Context) bool {
	const mostCols, wideGap, fewNodes, manyPoints = 20_000, 0.01, 20, 10
	near := solver.Gap(t.account.Objective(), t.account.Bound()) <= wideGap
	slow := float64(t.nodes) < fewNodes*work.Since(ctx, t.started).Seconds()
	return (t.problem.dual || t.exactPoints >= manyPoints) && t.problem.isWithin(mostCols) && (slow || !near)
}

// consultWhole gives the whole model a third of the time so far.
func (t *tree) consultWhole(ctx context.Context) error {
	c := &t.consultant
	limited, cancel := work.WithTimeout(ctx, max(work.Since(ctx, t.started)/3, 100*time.Millisecond))
	defer cancel()
	err := t.solveWhole(limited)
	c.due = 2 * work.Since(ctx, t.started)
	return err
}

// hasHardRows reports whether the master is more than its cuts and one knapsack, and
// the cuts that hold everywhere say what the tree knows.
func (t *tree) hasHardRows() bool {
	isRow := func(c *cut) bool { return c.owner == feasibilityCut }
	return t.problem.count() == 0 || !t.problem.dual && (t.master.base.NumRows() > 1 || t.master.base.NumRows() == 0 && slices.ContainsFunc(t.master.cuts, isRow))
}

// askSolver solves one integer master, cuts at its solution, and returns that, or nil.
func (t *tree) askSolver(ctx context.Context, deadline time.Time) ([]float64, error) {
	limited, cancel := work.WithTimeout(ctx, -work.Since(ctx, deadline))
	defer cancel()
	start := time.Now()
	cuts := slices.Concat(t.consultant.cuts, t.master.cuts)
	result, err := t.how.Solver.Solve(limited, t.master.asMIP(cuts, true), solver.Options{Gap: t.account.Gap() / 4, Threads: t.how.Threads})
	t.account.Spend("integer master", start)
	if err != nil {
		return nil, err
	}
	if result.Status == solver.Infeasible {
		result.Bound = math.Inf(1)
	}
	if t.raiseBound(result.Bound); result.Values == nil {
		return nil, nil
	}
	x := t.offLeeways(ctx, t.problem.rounded(result.Values[:t.master.width]), cuts)
	found, err := t.evaluate(ctx, x)
	t.consultant.cuts = append(t.consultant.cuts, found.cuts...)
	return x, err
}

// offLeeways moves the continuous columns of x to where they keep the cuts
// exactly, if they can. A user would otherwise get 0.999999 for 1.
func (t *tree) offLeeways(ctx context.Context, x []float64, cuts []*cut) []float64 {
	leans := func(c *cut) bool { return c.scope == nil && c.Leeway > 0 && c.At(x) > c.Leeway/2 }
	if len(t.problem.integers) == len(x) || !slices.ContainsFunc(cuts, leans) {
		return x
	}
	lp := t.master.asMIP(cuts, false)
	for _, k := range t.problem.integers {
		lp.ColLower[k], lp.ColUpper[k] = x[k], x[k]
	}
	if result, err := t.how.Solver.Solve(ctx, lp, solver.Options{Relax: true}); err == nil && result.Values != nil {
		return t.problem.rounded(result.Values[:len(x)])
	}
	return x
}

// asMIP returns the master with its integer columns, its first bounds and the given cuts, if loose with their leeways.
func (m *master) asMIP(cuts []*cut, loose bool) *model.Model {
	mip := m.base.Submodel(sequence(m.width), sequence(m.base.NumRows()))
	for group, floor := range m.floors {
		if m.blind[group] {
			mip.AddColumn(1, 0, 0, false)
		} else {
			mip.AddColumn(1, floor, math.Inf(1), false)
		}
	}
	var row, kept terms
	for _, c := range cuts {
		if c.scope != nil {
			continue
		}
		// A coefficient that the solver would drop gives way to its least effect.
		var limit tolerance.DualBound
		if limit.AddConstant(c.Constant); loose {
			limit.AddConstant(-c.Leeway)
		}
		m.rowOf(c, &row)
		kept.reset()
		for k, j := range row.cols {
			if math.Abs(row.coefs[k]) > subproblems.FaintCoefficient {
				kept.add(j, row.coefs[k])
			} else {
				limit.Add(-row.coefs[k], 0, mip.ColLower[j], mip.ColUpper[j], 0)
			}
		}
		mip.AddRow(limit.Limit(), math.Inf(1), kept.cols, kept.coefs)
	}
	return mip
}
