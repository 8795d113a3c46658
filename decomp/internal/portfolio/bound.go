package portfolio

import (
	"context"
	"math"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/branchprice"
	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

// raiseBound is the task that solves the Lagrangean dual, and then branches.
func (r *run) raiseBound(ctx context.Context, task *share.Task, _ int) error {
	defer r.boundTaskEnded.Store(true)
	team := task.Team(r.Threads-1, 1)
	defer team.Close()
	task.Start()
	defer task.Stop()
	a := &ascent{run: r, task: task, each: team.Each, root: true, bound: math.Inf(-1), probedGap: math.Inf(1), pooled: math.Inf(1)}
	if r.pricers == nil {
		r.pricers = reduced.NewPricers(r.whole, r.Picker, team.Each)
	}
	a.adopt(bundle.New(r.whole, r.pricers), r.pricers)
	r.pricers = nil
	defer a.close()
	// Without a solution of every block there is no guide, and the MIP solver must take over.
	if err := a.solveDual(ctx); err != nil || a.over(ctx) || !a.dual.Ready() {
		return err
	}
	if !branchable(a.dual.Problem()) {
		return a.followSolutions(ctx)
	}
	task.Become("branch and price")
	task.Need = r.needOfProof
	if r.hasSwitches() {
		return a.searchByBound(ctx, &branchprice.Pseudocosts{})
	}
	return a.deepen(ctx)
}

// branchable reports whether branching on binaries leads to parts that are easy to finish.
func branchable(p *reduced.Problem) bool {
	if p.LinkedByBinaries() {
		return true
	}
	binaries, masterVars := 0, int(p.FirstMasterVar())
	for j, integer := range p.Integer {
		if _, coefs := p.Links.ByCol.Line(j); j >= masterVars && len(coefs) == 1 && math.Abs(coefs[0]) == 1 {
			// A slack follows the binaries.
			continue
		}
		if integer && !p.Binary(int32(j)) {
			return false
		} else if integer {
			binaries++
		}
	}
	return binaries > 0
}

func (a *ascent) solveDual(ctx context.Context) error {
	mode := bundle.Guessed
	if a.pricers.Plain() {
		mode = bundle.Exact
	}
	if len(a.Multipliers) > 0 {
		a.startAt(a.Multipliers)
	} else if !a.pricers.Native() {
		a.awaitRootLP(ctx)
		a.startFromLP()
	}
	err := a.evaluate(ctx, mode)
	if err == nil && !a.dual.Ready() && !a.over(ctx) {
		err = a.evaluate(ctx, bundle.Exact)
	}
	a.ledger.Iterate()
	a.publish(false)
	if err == nil && !a.over(ctx) {
		err = a.tryRepair(ctx)
	}
	if err != nil {
		return err
	}
	return a.settleRoot(ctx)
}

func (a *ascent) startAt(duals []float64) {
	p := a.dual.Problem()
	a.dual.StartAt(p.Structure.Prices(p.Links.Origin, duals))
}

// settleRoot takes the root's bound as far as it goes, and tells the other tasks.
func (a *ascent) settleRoot(ctx context.Context) error {
	const precision = 1e-3
	err := a.climb(ctx, precision)
	if a.settledGap = a.openGap(a.bound); err == nil && !a.over(ctx) {
		err = a.narrowIfWorthwhile(ctx)
	}
	if err == nil && !a.over(ctx) {
		err = a.probe(ctx)
	}
	if a.publish(true); err == nil && ctx.Err() == nil && !a.pricers.CutShort() {
		a.ledger.NoteConvergence()
	}
	// Hard blocks get ever more time, and what they find may move the multipliers.
	for err == nil && !a.over(ctx) && a.pricers.CutShort() {
		before := a.dual.Estimate()
		if err = a.evaluate(ctx, bundle.Exact); err == nil && a.dual.Estimate() < before-a.tolerance(precision) {
			err = a.converge(ctx, precision)
		}
		if err == nil && !a.pricers.CutShort() {
			err = a.probe(ctx)
		}
		a.ledger.Iterate()
		a.publish(true)
	}
	return err
}

// followSolutions narrows the root again whenever a solution closes much of the gap.
func (a *ascent) followSolutions(ctx context.Context) error {
	for !a.over(ctx) {
		a.task.Stop()
		work.Sleep(ctx, 50*time.Millisecond)
		a.task.Start()
		if err := a.refreshRoot(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (a *ascent) refreshRoot(ctx context.Context) error {
	before := a.dual
	if err := a.narrowIfWorthwhile(ctx); err != nil || a.over(ctx) {
		return err
	}
	// The root was solved to a share of the gap, which may have been far wider.
	if a.dual != before || 2*a.openGap(a.bound) < a.settledGap {
		return a.settleRoot(ctx)
	}
	return nil
}

// deepen searches for solutions below ever higher targets. A low target fixes most
// columns, so its search is short, and each search that ends proves its target.
func (a *ascent) deepen(ctx context.Context) error {
	history := &branchprice.Pseudocosts{}
	const firstShare = 2e-4
	increment := min(a.openGap(a.bound)/16, tolerance.Margin(firstShare, a.bound))
	var lastTook time.Duration
	rootBound := a.ledger.Bound()
	for !a.over(ctx) && a.penalties != nil {
		from := a.ledger.Bound()
		target := a.ledger.RoundUp(from + increment)
		if target <= from {
			increment = max(2*increment, tolerance.Margin(tolerance.Objective, from))
			continue
		}
		if target > a.worst || target+(target-from)/2 >= a.target() {
			target = a.target()
		}
		before := a.task.Used()
		complete, err := a.searchBox(ctx, a.boxBelow(target), target, branchprice.Search{Rule: history, Pause: a.task.Pause})
		a.ledger.Iterate()
		if err != nil || !complete {
			return err
		}
		if a.outOfReach(a.task.Used()-before, rootBound) {
			return a.searchByBound(ctx, history)
		}
		// Aim at searches that each take about three times as long as the last.
		took := a.task.Used() - before
		growth := float64(took) / float64(max(lastTook, 1))
		if lastTook == 0 {
			growth = 1
		}
		increment *= min(max(math.Log(3)/math.Log(max(growth, 1.01)), 0.6), 2)
		lastTook = took
		if err := a.refreshRoot(ctx); err != nil {
			return err
		}
	}
	return nil
}

// outOfReach reports whether searches that have grown slow are still far from closing a wide gap.
func (a *ascent) outOfReach(took time.Duration, rootBound float64) bool {
	const slow, wideGap, littleShare = time.Second, 0.03, 0.15
	objective, bound := a.ledger.Objective(), a.ledger.Bound()
	return took > slow && solver.Gap(objective, bound) > wideGap && bound-rootBound < littleShare*(objective-rootBound)
}

// searchByBound makes one search, least bound first. Where reduced costs fix little, that proves the most in a given time.
func (a *ascent) searchByBound(ctx context.Context, rule branchprice.Rule) error {
	search := branchprice.Search{Rule: rule, Order: branchprice.BestBound, Pause: a.task.Pause}
	_, err := a.searchBox(ctx, a.boxBelow(a.target()), a.target(), search)
	return err
}

// solveLeaf has the MIP solver finish a part of the search tree.
func (a *ascent) solveLeaf(ctx context.Context, box bounds.Box) (float64, error) {
	result, err := a.solveBox(ctx, a.task, box, solver.Options{Progress: func(_, _ float64) {}})
	return boundOf(result), err
}

// searchBox finds the best solution below target in a box, by branch and price
// from the ascent's multipliers. It reports whether the search was complete.
func (a *ascent) searchBox(ctx context.Context, box bounds.Box, target float64, search branchprice.Search) (bool, error) {
	const precision, sweepsAtNode = 5e-3, 20
	sub := *a
	sub.root, sub.pricers, sub.parent = false, nil, a.pricers
	defer sub.close()
	err := sub.moveTo(ctx, box, target)
	for before := a.dual; err == nil && sub.dual != before && !sub.over(ctx); {
		before, sub.probedGap = sub.dual, math.MaxFloat64
		if err = sub.climb(ctx, precision); err == nil {
			err = sub.narrowIfWorthwhile(ctx)
		}
	}
	if err != nil || sub.over(ctx) {
		if ctx.Err() == nil && err == nil {
			a.claim(sub.target(), target)
		}
		return ctx.Err() == nil, err
	}
	sub.dual.ActivateAll()
	sub.dual.Sweeps = sweepsAtNode
	// Handing out blocks to other threads costs more than quick blocks take.
	if sub.pace.exact < 2*time.Millisecond {
		sub.dual.Each = pricing.Threads(1)
	}
	if pause := search.Pause; !a.partial {
		search.Pause = func() {
			a.ledger.CountNode()
			pause()
		}
	}
	search.Ledger, search.SolveBox = a.ledger, a.solveLeaf
	search.Prove = func(bound float64) { a.claim(bound, target) }
	search.Offer = func(point []float64) { a.offer(a.task, point) }
	bound, err := search.Run(ctx, sub.dual)
	a.claim(bound, target)
	return bound >= sub.target(), err
}
