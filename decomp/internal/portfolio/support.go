package portfolio

import (
	"context"
	"math"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/solver"
)

// faintest is the least share of use by which columns are told apart.
const faintest = 1e-3

// hasSparseFlows reports whether the model is large for its many continuous columns, as network design
// is. The other neighbourhoods leave all of those free, and so cost as much as the whole LP.
func (r *run) hasSparseFlows() bool {
	const leastFlows, perInteger = 5000, 10
	flows := 0
	for j, integer := range r.whole.Integer {
		if !integer && r.whole.Lower[j] == 0 {
			flows++
		}
	}
	integers := len(r.whole.Integer) - flows
	return flows >= leastFlows && flows >= perInteger*integers && integers > 0
}

// searchSupport is the task that gives the MIP solver only the columns that the averaged point or the
// best solution uses. It takes in those of less weight when that is searched to the end.
func (r *run) searchSupport(ctx context.Context, task *share.Task, _ int) error {
	const patience, fairShare = 1500 * time.Millisecond, 0.1
	if !r.board.await(ctx) {
		return nil
	}
	r.awaitConvergence(ctx, patience)
	task.Start()
	defer task.Stop()
	least, limit := 0.05, 2*time.Second
	for ctx.Err() == nil {
		best, before := r.best()
		box := supportBox(r.board.latest.Load(), best, least)
		result, err := solver.NoSolution(solver.Infeasible), error(nil)
		if box.Propagate(r.model) {
			result, err = r.solveBriefly(ctx, task, box, limit)
		}
		if best, _ = r.best(); err == nil && result.Values != nil && best != nil {
			r.completeByLP(ctx, task, best)
		}
		// What is left in the box matters only if it is a fair share of the gap.
		switch done := result.Status == solver.Infeasible || result.Objective-result.Bound <= fairShare*r.openGap(r.ledger.Bound()); {
		case err != nil || done && least == 0:
			return nil
		case done:
			if least /= 3; least < faintest {
				least = 0
			}
		case r.ledger.Objective() == before && least < 0.2:
			least = max(5*least, faintest)
		default:
			limit *= 2
		}
	}
	return nil
}

// supportBox holds at 0 each column that is 0 in the best solution, and whose pooled solutions weigh less than least.
func supportBox(g *guide, best []float64, least float64) bounds.Box {
	p := g.problem
	box, weight := p.ModelBox(), make([]float64, len(p.Cost))
	for _, atoms := range g.atoms {
		for _, atom := range atoms {
			for _, j := range atom.Cols {
				weight[j] += math.Max(atom.weight, math.SmallestNonzeroFloat32)
			}
		}
	}
	for j, origin := range p.Origin[:p.FirstMasterVar()] {
		if p.Lower[j] == 0 && weight[j] <= least {
			box.Upper[origin] = 0
		}
	}
	box.Admit(best)
	return box
}
