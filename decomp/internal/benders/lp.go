package benders

import (
	"context"

	"github.com/vprpc/vprpc/solver"
)

// stopAt lets solves end once their bound reaches a cutoff, where they can.
func (m *master) stopAt(cutoff float64) {
	if !m.hasBlind() {
		m.cutoff, m.session.Cutoff = cutoff, cutoff
	}
}

// work counts the operations of the master's solves. A small integer
// master's count for nothing, since neither fewer groups nor another method would gain by them.
func (m *master) work() int {
	const small = 200
	if m.base.HasIntegers() && max(m.base.NumCols(), m.base.NumRows()) <= small {
		return 0
	}
	return m.session.Work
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
