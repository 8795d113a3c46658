package benders

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// descent is the state of the first phase for a continuous master: a level method.
//
// Each point lies a share of the way from the best one so far to the master's
// optimum, so the cuts promise it at least that share of the gap. A projection
// on the level set, or a trust region, would need a norm, and so would depend on
// the columns' units. A line does not.
type descent struct {
	*run
	// centre is the best point, or nil, and best what the parts said of it.
	centre []float64
	best   evaluation
	// offered says that the ledger has seen the centre.
	offered bool
	step    float64
	// peak has the greatest size that each column has had in a centre.
	peak []float64
}

// shortStep is the longest while the gap is wide. A far point then costs the parts many pivots, and teaches little.
const shortStep = 0.2

// descend runs that phase, and returns the best point, or nil.
func (r *run) descend(ctx context.Context) ([]float64, error) {
	// The master keeps about slackCuts that do not bind, but each for fewestRounds at least.
	const mostStalls, slackCuts, fewestRounds = 50, 1500, 5
	d := &descent{run: r, best: evaluation{cost: math.Inf(1)}, step: shortStep, peak: make([]float64, r.master.width)}
	defer d.offerCentre()
	if err := d.begin(ctx); err != nil {
		return nil, err
	}
	var pace regrouper
	for bound, stalls := math.Inf(-1), 0; stalls < mostStalls; stalls++ {
		e, err := r.relaxMaster(ctx)
		if err != nil {
			return nil, err
		}
		if err := d.report(ctx, e); err != nil {
			return nil, err
		}
		if e.x == nil || e.bound >= r.cutoff() {
			break
		}
		r.master.age(e)
		// Such a master is degenerate, and would go back to where those cuts forbid.
		if r.master.refresh(e); e.bound > bound {
			bound, stalls = e.bound, 0
			r.master.retireAfter(max(slackCuts/max(r.sub.groups, 1), fewestRounds))
		}
		x, before := between(d.centre, e.x, d.step), d.best.cost
		found, err := d.try(ctx, x)
		if err != nil {
			return nil, err
		}
		if found.cost < before {
			stalls = 0
		}
		switch {
		case r.regroup(&pace, found, x) || r.master.addBroken(found.cuts, e, r.master.estimateAt(x)) > 0:
			d.adapt((before - found.cost) / (d.step * (before - e.bound)))
		case d.step == 1 || math.IsInf(before, 1):
			return d.centre, nil
		default:
			d.step = 1
		}
	}
	return d.centre, nil
}

// adapt takes the share of the promised gain that a step has brought.
func (d *descent) adapt(ratio float64) {
	const good, leastStep, wideGap = 0.7, 0.1, 0.05
	switch {
	case ratio > good:
		d.step = min(2*d.step, 1)
	case ratio < 0 && !math.IsInf(ratio, -1):
		d.step = max(d.step/2, leastStep)
	}
	if !(solver.Gap(d.problem.toLedger(d.best.cost), d.account.Bound()) < wideGap) {
		d.step = min(d.step, shortStep)
	}
}

// begin makes the first cuts, and may find a centre.
func (d *descent) begin(ctx context.Context) error {
	x, err := d.sampledOptimum(ctx)
	if err != nil {
		return err
	}
	starts := d.problem.cores()
	if x != nil {
		starts = slices.Insert(starts, 0, x)
	}
	for _, x := range starts {
		found, err := d.try(ctx, x)
		if d.master.add(found.cuts); err != nil || found.feasible() {
			return err
		}
	}
	return nil
}

// try solves the parts at x, which becomes the centre if it is better.
func (d *descent) try(ctx context.Context, x []float64) (evaluation, error) {
	found, err := d.solveParts(ctx, x, true)
	if err == nil && found.cost < d.best.cost {
		d.centre, d.best, d.offered = x, found, false
		for k, value := range x {
			d.peak[k] = max(d.peak[k], math.Abs(value))
		}
	}
	d.account.Iterate()
	return found, err
}

// report passes on the master's bound, and the centre if that closes the gap or halves a
// wide one. The check of a solution can take as long as a round does.
func (d *descent) report(ctx context.Context, e estimate) (err error) {
	const wide = 4
	bound := max(d.account.Bound(), d.problem.toLedger(e.bound))
	within := func(cost, gaps float64) bool {
		return solver.Gap(d.problem.toLedger(cost), bound) <= max(gaps*d.account.Gap(), tolerance.Objective)
	}
	closes := within(d.best.cost, 1)
	if x := d.withoutTraces(e.x); closes && !slices.Equal(x, d.centre) && d.problem.masterModel.Feasible(x) {
		var found evaluation
		if found, err = d.try(ctx, x); err == nil && within(found.cost, 1) {
			d.offer(x, found)
		}
	}
	d.raiseBound(e.bound)
	if halves := !(d.problem.toLedger(d.best.cost)-bound > (d.account.Objective()-bound)/2); closes || halves && !within(d.best.cost, wide) {
		d.offerCentre()
	}
	return err
}

// withoutTraces returns the centre with 0 where the master's optimum has it, and the centre
// only what is left of early points. A user would otherwise get a plant of 0.002 MW.
func (d *descent) withoutTraces(optimum []float64) []float64 {
	const trace = 1e-4
	x := slices.Clone(d.centre)
	for k, value := range x {
		if optimum != nil && optimum[k] == 0 && math.Abs(value) <= trace*d.peak[k] {
			x[k] = 0
		}
	}
	return x
}

func (d *descent) offerCentre() {
	if !d.offered && !d.account.Settled() {
		d.offered = true
		d.offer(d.centre, d.best)
	}
}

// sampledOptimum solves the model with a few of its many parts standing for all,
// and returns the master's point or nil. Where the parts are scenarios, that is
// far nearer to the optimum than anything that the first cuts suggest.
func (r *run) sampledOptimum(ctx context.Context) ([]float64, error) {
	p := r.problem
	defer r.account.Spend("master", time.Now())
	sample, count, err := p.sample(ctx)
	if count < 2 || err != nil {
		return nil, err
	}
	whole := p.masterBox()
	for k := range whole.lower {
		sample.Cost[k] *= float64(count) / float64(p.count())
	}
	lp := simplex.Back(simplex.Of(sample), r.how.Solver, r.how.general)
	defer lp.Close()
	result, err := lp.Solve(ctx, solver.Options{})
	if err != nil || result.Status != solver.Optimal {
		return nil, err
	}
	x := result.Values[:len(whole.lower)]
	for k, value := range x {
		x[k] = min(max(value, whole.lower[k]), whole.upper[k])
	}
	return x, nil
}

// sample returns the master with a few parts, and their number.
func (p *problem) sample(ctx context.Context) (sample *model.Model, count int, err error) {
	const mostRows, mostNonzeros, share = 3000, 40_000, 8
	sample = p.masterModel.Submodel(sequence(p.masterModel.NumCols()), sequence(p.masterModel.NumRows()))
	var row terms
	for own := len(sample.Matrix.Index); count < p.count()/share && sample.NumRows() < mostRows && len(sample.Matrix.Index)-own < mostNonzeros; count++ {
		// Steps of the golden ratio spread the sample, and fall in with no period of the parts.
		part, places, err := p.partAt(ctx, math.Mod(float64(count)*math.Phi, 1))
		if err != nil {
			return nil, 0, err
		}
		for j := len(places); j < part.NumCols(); j++ {
			places = append(places, sample.AddColumn(part.Cost[j], part.ColLower[j], part.ColUpper[j], false))
		}
		for i := range part.NumRows() {
			row.reset()
			cols, coefs := part.Matrix.Line(i)
			for k, j := range cols {
				row.add(places[j], coefs[k])
			}
			sample.AddRow(part.RowLower[i], part.RowUpper[i], row.cols, row.coefs)
		}
	}
	return sample, count, nil
}

// partAt returns the part that lies a share of the way through those at hand, as a model whose first columns have these positions in the master.
func (p *problem) partAt(ctx context.Context, share float64) (*model.Model, []int32, error) {
	if p.blocks == nil {
		piece := p.Parts[int(share*float64(len(p.Parts)))]
		places := subproblems.NewOutliner(len(p.seen)).Of(p.Model, piece, p.placeOf).Sees.Index
		var cols []int32
		for _, k := range places {
			cols = append(cols, p.master().Cols[k])
		}
		return p.Submodel(append(cols, piece.Cols...), piece.Rows), places, nil
	}
	own := p.blocks.Source.Own()
	block, err := p.blocks.Source.Block(ctx, own[int(share*float64(len(own)))])
	if err != nil {
		return nil, nil, err
	}
	part, _ := subproblems.OfBlock(block, p.blocks.costFactor(p))
	return part, slices.Clone(block.Copies), nil
}
