// Package nested solves linear programs of many stages by nested Benders decomposition.
//
// Each node of the tree is an LP in which the earlier stages are fixed, and cuts stand for the
// later ones. A forward pass solves them from the first stage on, and a backward pass makes cuts
// at the states that it met. Subtrees that are equal share their cuts, so a pass may follow only a
// few paths, as in Pereira and Pinto's stochastic dual dynamic programming.
//
// [Solve] finds the tree in a model's matrix, and proves its optimum. A [Policy] is for
// independent stages whose tree is too large to list, and gives a bound and an estimate.
package nested

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

var (
	errTrouble   = fmt.Errorf("nested Benders decomposition cannot go on: %w", solver.ErrNumerical)
	errUnbounded = fmt.Errorf("the cost falls without end, so the program is unbounded or infeasible, unless that is %w", solver.ErrNumerical)
)

// Options say what a run may use.
type Options struct {
	// Solver must give duals for LPs.
	Solver  solver.Solver
	Threads int
	// Lent, if set, says when one of the threads is in use elsewhere.
	Lent *atomic.Bool
	// Seed seeds the choice of paths.
	Seed int64
}

// Suits reports whether m has more than two stages, and is an LP after the first. With integers
// there it must be large too, since plain Benders decomposition has the better search for those.
func Suits(m *model.Model) bool {
	const manyRows = 20_000
	if len(m.StageOf) == 0 || m.Open != nil {
		return false
	}
	first := m.Stages()[0]
	for j, integer := range m.Integer {
		if integer && (m.StageOf[j] != first || m.NumRows() < manyRows) {
			return false
		}
	}
	return true
}

// Count returns the number of nodes in m's tree, and how many of them differ.
func Count(ctx context.Context, m *model.Model) (nodes, distinct int) {
	t, b := findTree(m), newBuilder()
	t.read(ctx, b, m, 1)
	return len(t.places), len(b.ids)
}

// listed is a run on a model that has all its tree.
type listed struct {
	*search
	*tree
	model   *model.Model
	account *ledger.Ledger
	// tops lists the place of each branch of the start.
	tops []int32
	// offset is the cost of the loose columns, with the constant, and point has their values.
	offset float64
	point  []float64
}

// Solve works on a model with stages, which is an LP after the first, until the account is settled or ctx ends, and returns the number
// of nodes. It leaves an unbounded model to the caller, with an error that is [solver.ErrNumerical].
func Solve(ctx context.Context, m *model.Model, account *ledger.Ledger, options Options) (int, error) {
	began, b := time.Now(), newBuilder()
	l := &listed{tree: findTree(m), model: m, account: account, point: make([]float64, m.NumCols())}
	start, tops := l.read(ctx, b, m, account.Sign)
	if account.Spend("finding the tree", began); start == nil {
		return len(l.places), nil
	}
	l.search, l.tops = newSearch(b, start, options), tops
	defer l.close()
	err := l.settleLoose()
	if err == nil && !account.Settled() {
		err = l.run(ctx)
	}
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = nil
	}
	return len(l.places), err
}

// settleLoose deals with the columns that stand in no row, and the rows that have no column.
func (l *listed) settleLoose() error {
	m, sign := l.model, l.account.Sign
	for i := range m.NumRows() {
		if m.Matrix.Start[i] == m.Matrix.Start[i+1] && !tolerance.Within(0, m.RowLower[i], m.RowUpper[i]) {
			l.account.ProveInfeasible()
			return nil
		}
	}
	for _, j := range l.loose {
		lower, upper := m.ColLower[j], m.ColUpper[j]
		if m.Integer[j] {
			lower, upper = tolerance.WholeRange(lower, upper)
		}
		switch cost := sign * m.Cost[j]; {
		case lower > upper+2*tolerance.Feasibility:
			l.account.ProveInfeasible()
			return nil
		case lower > upper:
			l.point[j] = (lower + upper) / 2
		case cost > 0:
			l.point[j] = lower
		case cost < 0:
			l.point[j] = upper
		default:
			l.point[j] = min(max(0, lower), upper)
		}
	}
	if l.offset = sign * m.Objective(l.point); math.IsInf(l.offset, 0) || math.IsNaN(l.offset) {
		return errUnbounded
	}
	return nil
}

// run makes passes through the whole tree, which give solutions. Where subtrees are shared,
// it makes passes along a few paths in between, for as long as those raise the bound at less cost.
func (l *listed) run(ctx context.Context) error {
	const manyCopies, paths, patience = 10, 4, 5
	samples := len(l.places) >= manyCopies*len(l.ids)
	// due is the count of solves at which a whole pass comes anyway.
	best, idle, due := math.Inf(-1), 0, len(l.places)
	for {
		top, bound, err := l.begin(ctx)
		if err != nil {
			return err
		}
		if l.account.RaiseBoundBy(ledger.Strategy{Name: "backward passes"}, l.offset+bound); l.account.Settled() {
			return nil
		}
		if idle++; bound-best > max(l.account.Gap()/patience, tolerance.Objective)*math.Abs(l.offset+bound) {
			best, idle = bound, 0
		}
		if samples && idle < patience && l.solves < due {
			if _, err := l.iterate(ctx, top, paths); err != nil {
				return err
			}
			continue
		}
		added, err := l.iterate(ctx, top, 0)
		if err != nil {
			return err
		}
		if idle, due = 0, l.solves+len(l.places); added == 0 && !l.meets(l.offset+bound) && !l.widen() {
			return errTrouble
		}
	}
}

// meets settles the account if only the LPs' tolerances keep a bound from that.
func (l *listed) meets(bound float64) bool {
	if target := l.account.Target(); !math.IsInf(target, 1) && bound >= target-tolerance.Margin(10*tolerance.Objective, target) {
		l.account.RaiseBoundBy(ledger.Strategy{Name: "backward passes"}, target)
	}
	return l.account.Settled()
}

// iterate makes a pass there and back, and returns the number of new cuts.
func (l *listed) iterate(ctx context.Context, top *fan, paths int) (int, error) {
	defer l.account.Iterate()
	began := time.Now()
	p, err := l.forward(ctx, top, paths, paths == 0)
	if l.account.Spend("forward passes", began); err != nil {
		return 0, err
	}
	if paths == 0 && p.infeasible == 0 && l.offset+p.cost < l.account.Objective() {
		for k, at := range l.tops {
			l.fill(l.point, at, &top.visits[k])
		}
		l.account.OfferBy(ledger.Strategy{Name: "forward passes"}, l.point)
	}
	defer l.account.Spend("backward passes", time.Now())
	return l.backward(ctx, p)
}
