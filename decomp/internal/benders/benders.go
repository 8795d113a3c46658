// Package benders solves a model by Benders decomposition around the columns
// that [model.Model.Master] marks.
//
// [Solve] cuts the relaxed master at stabilised points, then runs one
// branch-and-cut search over it, with further cuts where parts are integer.
// Package parts does all the solving of parts. [SolvePaper] is algorithm MB1 of Bektaş's
// thesis, which solves the master anew as a MIP after each cut.
package benders

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// leastExcess is how far a cut must be broken to move the master's LP.
const leastExcess = 3 * tolerance.Simplex

// ErrNumerical marks a failure that solving a part of the model whole may get past.
var ErrNumerical = errors.New("check the scaling of the model's coefficients")

// ErrHardMaster ends a run whose master is as large as the model and takes nearly all the time. See [Options.GivesWay].
var ErrHardMaster = errors.New("the Benders master is as hard as the whole model")

var (
	errRay             = errors.New("the relaxation has a direction in which it improves without end")
	errUnboundedMaster = fmt.Errorf("the Benders master is unbounded although the model is not: %w", ErrNumerical)
	errTrouble         = fmt.Errorf("the solver failed on an LP of the Benders decomposition: %w", ErrNumerical)
)

// Options say what a run may use.
type Options struct {
	// Solver must give duals for LPs.
	Solver  solver.Solver
	Threads int
	// NoRounding leaves it to the tree to find solutions, so that an early one cannot hide a false bound from a test.
	NoRounding bool
	// GivesWay lets the run end with [ErrHardMaster], for a caller that has other means.
	GivesWay bool
	// OpenParts, if set, takes the place of [subproblems.NewLocal]. A run may call it
	// again, with more rows, once it has closed the last solver.
	OpenParts func(context.Context, subproblems.Problem) (subproblems.Solver, error)
}

// Solve works until the account is settled or ctx ends, and returns the number of parts.
func Solve(ctx context.Context, m *model.Model, account *ledger.Ledger, options Options) (int, error) {
	return branchAndCut(options).solve(ctx, m, account)
}

func branchAndCut(options Options) method {
	return method{
		Options: options, search: (*run).branchAndCut, groups: mostGroups, tighten: true, choices: true,
		consultAfter: 2 * time.Second, hullsAfter: 20, wholeAfter: 100,
	}
}

// mostGroups caps the columns for the cost of parts in a master of some width.
// Cuts over few columns are dense already, and lose little by being added up.
func mostGroups(width int) int {
	const few, many, narrow = 50, 2000, 250
	if width <= narrow {
		return few
	}
	return many
}

// ProductRows returns the number of rows that [Solve] adds to the subproblem
// of m to tighten its products of a master column and another.
func ProductRows(m *model.Model) int {
	_, added := withProductRows(m)
	return added
}

// method is what tells the two algorithms apart.
type method struct {
	Options
	search func(*run, context.Context) error
	groups func(masterWidth int) int
	// tighten asks for [withProductRows] and dual decomposition, choices for package
	// choice, and general for every LP to go to the solver.
	tighten, choices, general bool
	consultAfter              time.Duration
	// hullsAfter counts the points solved exactly before Lagrangean cuts are tried,
	// and wholeAfter the nodes before a tiny model with integer parts is solved whole.
	hullsAfter, wholeAfter int
}

func (how method) solve(ctx context.Context, m *model.Model, account *ledger.Ledger) (int, error) {
	working := m
	if how.tighten && m.Master != nil {
		working, _ = withProductRows(m)
	}
	p, err := newProblem(working, account.Sign)
	if err != nil {
		return 0, err
	}
	p.stepped = hasStep(account)
	if p.boundsCross() {
		account.ProveInfeasible()
		return p.count(), nil
	}
	if how.tighten {
		p = p.forDualDecomposition()
	}
	if err = how.run(ctx, p, account, m.NumRows()); errors.Is(err, errRay) {
		err = how.decideRay(ctx, m, account)
	}
	return p.count(), unlessEnded(ctx, err)
}

// hasStep reports whether the objective has a step, which alone leaves room between a threshold and its target.
func hasStep(account *ledger.Ledger) bool { return account.RoundUp(account.Threshold(0)) >= 0 }

func (how method) run(ctx context.Context, p *problem, account *ledger.Ledger, height int) (err error) {
	r := &run{problem: p, account: account, how: how, height: height, refused: math.Inf(1), started: work.Now(ctx)}
	if r.sub, err = newSubproblem(ctx, p, how, how.groups(len(p.master().Cols))); err != nil {
		return err
	}
	defer r.closeParts()
	r.master = newMaster(p, how, r.sub.floors())
	defer func() { r.master.session.Close() }()
	return how.search(r, ctx)
}

// unlessEnded returns err, unless that only says that ctx has ended.
func unlessEnded(ctx context.Context, err error) error {
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		return nil
	}
	return err
}

// decideRay settles a model whose relaxation improves without end along some
// ray: it is unbounded if it has any solution at all.
func (how method) decideRay(ctx context.Context, m *model.Model, account *ledger.Ledger) error {
	free := *m
	how.GivesWay = false
	free.Cost = make([]float64, m.NumCols())
	inner, innerCtx := ledger.New(ctx, &free, ledger.Config{})
	_, err := how.solve(innerCtx, &free, inner)
	switch record := inner.Close(); {
	case record.Values != nil:
		account.ProveUnbounded()
	case record.Status == solver.Infeasible:
		account.ProveInfeasible()
	}
	return err
}

// run is the state that both algorithms work on.
type run struct {
	problem         *problem
	account         *ledger.Ledger
	how             method
	master          *master
	sub             *subproblem
	rounder         *rounder
	anchored, dived bool
	started         time.Time
	// height counts the rows of the model as it was given.
	height int
	// refused is the least cost of a solution that the ledger has turned down. Scaling lets a
	// point lean on the wrong rows, but its integers may have a solution, so no bound may pass it.
	refused float64
}

// evaluate solves the parts at x, and offers the result if x is integral.
func (r *run) evaluate(ctx context.Context, x []float64) (evaluation, error) {
	integral := r.problem.integral(x)
	e, err := r.solveParts(ctx, x, integral)
	if err == nil && integral && whole(e.answers) {
		r.offer(x, e)
	}
	r.account.Iterate()
	return e, err
}

func (r *run) solveParts(ctx context.Context, x []float64, solutions bool) (evaluation, error) {
	defer r.account.Spend("subproblem", time.Now())
	return r.sub.evaluate(ctx, x, solutions)
}

// offer gives the ledger the solution of an evaluation, if that may be better than its own.
func (r *run) offer(x []float64, e evaluation) {
	p := r.problem
	if !e.feasible() || p.toLedger(e.cost) >= r.account.Objective() && !p.products {
		return
	}
	if p.blocks != nil {
		p.blocks.Offer(x, e.answers)
		return
	}
	point := r.sub.solution(x, e.answers)
	if !r.account.OfferBy(ledger.Strategy{Name: "subproblem"}, point[:p.width]) && e.cost < min(r.cutoff(), r.refused) && p.Feasible(point) {
		r.refused = e.cost
	}
}

func (r *run) closeParts() {
	if r.sub != nil {
		r.sub.solver.Close()
		r.sub = nil
	}
}

// relaxMaster solves the master's relaxation within its present bounds.
func (r *run) relaxMaster(ctx context.Context) (estimate, error) {
	if r.masterIsHard(ctx) {
		return estimate{}, ErrHardMaster
	}
	defer r.account.Spend("master", time.Now())
	e, err := r.master.solveLP(ctx)
	if !errors.Is(err, errUnboundedMaster) || r.anchored {
		return e, err
	}
	if r.problem.blocks != nil {
		return r.cutFarOut(ctx)
	}
	feasible, err := r.anchor(ctx)
	if err != nil || !feasible {
		return estimate{bound: math.Inf(1)}, err
	}
	return r.master.solveLP(ctx)
}

// anchor bounds an unbounded master with the cuts that the duals of the whole
// model's relaxation give, and reports whether that relaxation is feasible.
func (r *run) anchor(ctx context.Context) (bool, error) {
	r.anchored = true
	p := r.problem
	lp := simplex.Back(simplex.Of(p.Model), r.how.Solver, true)
	defer lp.Close()
	lp.Tolerate(duality.Loosening(p.Model))
	result, err := lp.Solve(ctx, solver.Options{})
	if err = checkSolved(ctx, result, err); err != nil || result.Status == solver.Infeasible {
		return false, err
	}
	if result.Status == solver.Unbounded {
		return false, errRay
	}
	r.master.add(r.sub.cutsFromPrices(lp.Prices()))
	r.master.pin()
	return true, nil
}

func (r *run) raiseBound(bound float64) {
	r.account.RaiseBoundBy(ledger.Strategy{Name: "master"}, r.problem.toLedger(min(bound, r.refused)))
}
