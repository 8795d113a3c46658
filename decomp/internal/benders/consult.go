package benders

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// consultant now and then gives the master, as a MIP, to the general solver.
// The tree knows little about hard rows of the master's own, and there that
// solver's presolve, cuts and heuristics can find what the tree cannot.
type consultant struct {
	started time.Time
	// due is the age of the search at which to ask next.
	due time.Duration
	// cuts are the root's, and those made at the solver's answers.
	cuts []*cut
}

// consult solves integer masters, if that is due, for as long as each improves
// the bound or the solution. One that does not costs at most a third of the time so far.
func (t *tree) consult(ctx context.Context) error {
	c := &t.consultant
	if time.Since(c.started) < c.due || len(t.problem.integers) == 0 || slices.Contains(t.master.blind, true) {
		return nil
	}
	for gained := true; gained && ctx.Err() == nil; {
		bound, objective := t.account.Bound(), t.account.Objective()
		if err := t.askSolver(ctx, max(time.Since(c.started)/3, 100*time.Millisecond)); err != nil {
			return err
		}
		gained = t.account.Bound() > bound || t.account.Objective() < objective
	}
	c.due = 4 * time.Since(c.started)
	return nil
}

func (t *tree) askSolver(ctx context.Context, limit time.Duration) error {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	start := time.Now()
	mip := t.master.asMIP(t.problem, slices.Concat(t.consultant.cuts, t.master.cuts))
	result, err := t.how.Solver.Solve(limited, mip, solver.Options{Gap: t.account.Gap() / 4, Threads: t.how.Threads})
	t.account.Spend("integer master", start)
	if err != nil {
		return err
	}
	if result.Status == solver.Infeasible {
		result.Bound = math.Inf(1)
	}
	if t.raiseBound(result.Bound); result.Values == nil {
		return nil
	}
	found, err := t.evaluate(ctx, t.problem.rounded(result.Values[:t.master.width]))
	t.consultant.cuts = append(t.consultant.cuts, found.cuts...)
	return err
}

// asMIP returns the master with its integer columns, its first bounds and the given cuts.
func (m *master) asMIP(p *problem, cuts []*cut) *model.Model {
	mip := m.base.Submodel(sequence(m.width), sequence(m.base.NumRows()))
	for _, k := range p.integers {
		mip.Integer[k] = true
	}
	for _, floor := range m.floors {
		mip.AddColumn(1, floor, math.Inf(1), false)
	}
	var row terms
	for _, c := range cuts {
		m.rowOf(c, &row)
		mip.AddRow(c.constant, math.Inf(1), row.cols, row.coefs)
	}
	return mip
}
