package benders

import (
	"context"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/tableau"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// session is an LP that proves its answers by package duality. A result's slices
// and the prices hold only until the next solve.
type session interface {
	SetColBounds(cols []int32, lower, upper []float64)
	AddRows(lower, upper []float64, entries *model.Sparse)
	DeleteRows(rows []int32)
	Solve(ctx context.Context, options solver.Options) (solver.Result, error)
	Prices() *duality.Prices
	LooseBound() float64
	Tolerate(loosen duality.Loosener)
	Close()
}

// openMaster picks the quickest way to solve a master again and again.
func openMaster(base *model.Model, how method, branches bool) session {
	if branches && !how.general && base.NumCols() <= denseMaster && base.NumRows() <= denseMaster {
		return tableau.New(base, how.Solver)
	}
	return simplex.Back(simplex.Of(base), how.Solver, how.general)
}

// stopAt lets solves end once their bound reaches a cutoff, where they can.
func (m *master) stopAt(cutoff float64) {
	if lp, own := m.session.(*simplex.Backed); own && !m.hasBlind() {
		m.cutoff, lp.Cutoff = cutoff, cutoff
	}
}

// work counts the operations of the master's solves, where they can be counted.
func (m *master) work() int {
	if lp, own := m.session.(*simplex.Backed); own {
		return lp.Work
	}
	return 0
}

// checkSolved returns nil if a solve ran to its end.
func checkSolved(ctx context.Context, result solver.Result, err error) error {
	switch {
	case err != nil:
		return err
	case ctx.Err() != nil:
		return ctx.Err()
	case result.Status == solver.Feasible || result.Status == solver.Unknown:
		return errTrouble
	}
	return nil
}
