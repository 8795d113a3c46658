// Package path solves blocks that are elementary shortest path problems with
// resources, such as the route of one vehicle under a capacity and time windows.
//
// Package network finds the graph and the windows in the matrix, and package labelling searches
// them. The search starts from a relaxation, and tightens it wherever its best route proves
// false (search.go): a cycle lengthens the memories of its nodes, and a broken row over
// binaries becomes a resource (rows.go). Every solution that is returned keeps all the rows.
// What labels cannot express goes to a general solver (general.go).
package path

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/path/internal/labelling"
	"github.com/vprpc/vprpc/solver/path/internal/network"
)

// Recognizer knows a block whose balance equations carry at most one unit of flow over binary
// arcs, in a graph that has no cycle, or whose cycles are ruled out by big-M rows on times
// or loads, but for a few that take no time. It may have visit variables, and any other rows over the binaries.
//
// The general solver is used only for a call that labels cannot answer, such as one that rewards a late arrival.
//
// The Pricer is a [solver.Charger], a [solver.Eliminator] and a [solver.Improver].
func Recognizer(general solver.Solver) solver.Recognizer {
	var known shelf
	return func(block *model.Model) solver.Pricer {
		item := known.read(block)
		if item.net == nil {
			return nil
		}
		return &pricer{block: item.block, general: general, net: item.net, lower: item.block.ColLower, upper: item.block.ColUpper}
	}
}

type pricer struct {
	block   *model.Model
	general solver.Solver
	net     *network.Network
	// These are made by the first call: of blocks that are identical, most get none.
	checker  *network.Checker
	arrivals map[int32]*network.Arrival
	// byLoad is nil unless the network has that order too.
	byTime, byLoad *labelling.Search

	lower, upper []float64
	// enforced are the rows of the block that some route has broken, and switched those that hold a switch.
	enforced, switched []*network.Row

	// effort is the heuristic that the next guess begins with.
	effort, guesses int

	call
	values []float64
}

func (*pricer) Name() string { return "shortest path" }

func (*pricer) MostCharges() int { return labelling.MostCharges }

func (p *pricer) SetBounds(lower, upper []float64) { p.lower, p.upper = lower, upper }

func (p *pricer) Generate(ctx context.Context, request solver.Request) (solver.Offer, error) {
	return p.generate(ctx, request, false)
}

func (p *pricer) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	request := solver.Request{Cost: cost, Cutoff: math.Inf(1), Most: 1, Heuristic: true}
	guess, err := p.generate(ctx, request, false)
	if err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	if request.Heuristic = false; len(guess.Columns) > 0 {
		request.Cutoff = guess.Columns[0].Cost
	}
	offer, err := p.generate(ctx, request, true)
	if err == errUnbounded { //nolint:errorlint // It is never wrapped.
		return solver.NoSolution(solver.Unbounded), nil
	}
	offer.Columns = slices.Concat(offer.Columns, guess.Columns)
	return p.result(offer), err
}

func (p *pricer) Improve(cost []float64) solver.Result {
	offer, _ := p.generate(context.Background(), solver.Request{Cost: cost, Cutoff: math.Inf(1), Most: 1, Heuristic: true}, false)
	return p.result(offer)
}

func (p *pricer) result(offer solver.Offer) solver.Result {
	result := solver.NoSolution(solver.Unknown)
	if math.IsInf(offer.Bound, 1) {
		return solver.NoSolution(solver.Infeasible)
	} else if !math.IsInf(offer.Bound, -1) {
		result.Bound = offer.Bound
	}
	if len(offer.Columns) == 0 {
		return result
	}
	best := offer.Columns[0]
	p.values = append(p.values[:0], make([]float64, p.block.NumCols())...)
	for k, j := range best.Cols {
		p.values[j] = best.Values[k]
	}
	result.Status, result.Objective, result.Values = solver.Feasible, best.Cost, p.values
	if reaches(offer.Bound, best.Cost) {
		result.Status, result.Bound = solver.Optimal, min(offer.Bound, best.Cost)
	}
	return result
}

// reaches reports whether a bound meets a cost but for rounding error.
func reaches(bound, cost float64) bool {
	return bound >= cost-tolerance.Feasibility-tolerance.Noise*math.Abs(cost)
}
