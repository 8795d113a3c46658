package benders

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// The parameters of MB1, from section 3.2.5 of the thesis.
const (
	paperGap            = 0.0001
	paperSwitchGap      = 0.05
	paperIntegerMasters = 200
)

// SolvePaper is algorithm MB1 as printed: one plain cut per iteration, on the
// relaxed master until the gap is under 5%, then on at most 200 integer masters,
// until the gap is under 0.01%. It returns the number of parts.
func SolvePaper(ctx context.Context, m *model.Model, account *ledger.Ledger, options Options) (int, error) {
	return asPrinted(options).solve(ctx, m, account)
}

func asPrinted(options Options) method {
	return method{Options: options, search: (*run).paper, groups: func(int) int { return 1 }}
}

func (r *run) paper(ctx context.Context) error {
	var last []float64
	for upper := math.Inf(1); ; {
		e, found, added, err := r.paperStep(ctx, r.relaxMaster)
		if err != nil || e.x == nil {
			return err
		}
		// A cut that the tolerance lets the master break would come again and again.
		stuck := slices.Equal(e.x, last) && !found.feasible()
		upper, last = min(upper, found.cost), e.x
		if added == 0 || stuck || solver.Gap(r.problem.toLedger(upper), r.problem.toLedger(e.bound)) < paperSwitchGap {
			break
		}
	}
	for range paperIntegerMasters {
		e, _, added, err := r.paperStep(ctx, r.integerMaster)
		switch {
		case err != nil || e.x == nil || solver.Gap(r.account.Objective(), r.account.Bound()) <= paperGap:
			return err
		case added == 0 && r.problem.integerParts():
			return errors.New("the subproblem has integer variables that its relaxation leaves fractional, and benders-paper " +
				"solves only that relaxation: use --method benders, or mark them @master")
		case added == 0:
			return nil
		}
	}
	return nil
}

// paperStep solves the master, then the subproblem at its solution, and adds the cut.
func (r *run) paperStep(ctx context.Context, solve func(context.Context) (estimate, error)) (e estimate, found evaluation, added int, err error) {
	if e, err = solve(ctx); err != nil {
		return e, found, 0, err
	}
	if r.raiseBound(e.bound); e.x == nil {
		return e, found, 0, nil
	}
	found, err = r.evaluate(ctx, e.x)
	r.prove(e.bound)
	return e, found, r.master.addBroken(found.cuts, e), err
}

// integerMaster solves the master as a MIP.
func (r *run) integerMaster(ctx context.Context) (estimate, error) {
	defer r.account.Spend("integer master", time.Now())
	result, err := r.how.Solver.Solve(ctx, r.master.asMIP(r.master.cuts, true), solver.Options{Threads: r.how.Threads})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return estimate{}, err
	}
	// A solver may stop at a limit of its own. Its solution gives a cut all the same, and its bound holds.
	if result.Status == solver.Optimal {
		result.Bound = result.Objective
	} else if math.IsNaN(result.Bound) {
		result.Bound = math.Inf(-1)
	}
	if result.Status == solver.Unknown {
		return estimate{bound: math.Inf(-1)}, nil
	}
	e, err := r.master.read(result)
	if e.x == nil {
		return e, err
	}
	if e.x = r.problem.rounded(e.x); len(r.problem.integers) < len(e.x) {
		return r.polish(ctx, e)
	}
	return e, nil
}

// polish solves the master's continuous columns again as an LP. A MIP solver's
// looser tolerance would let them stay just outside a cut, time after time.
func (r *run) polish(ctx context.Context, e estimate) (estimate, error) {
	defer r.master.restrict(r.problem.masterBox())
	r.master.restrict(r.problem.masterBox().fixing(r.problem.integers, e.x))
	polished, err := r.master.solveLP(ctx)
	if polished.x != nil {
		e.x, e.costs = polished.x, polished.costs
	}
	return e, err
}
