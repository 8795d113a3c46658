// Package generator makes a [solver.Generator] of any block solver.
package generator

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// ErrUnbounded says that a block has no cheapest solution at the given costs.
var ErrUnbounded = errors.New("a block is unbounded")

// New returns the best generator for a block. Give it to [pricing.Release] afterwards.
func New(picker pricing.Picker, block *model.Model) solver.Generator {
	return Of(picker.Pick(block), block, picker.General)
}

// Of adapts a block's pricer, if need be. General solves the cases that the pricer cannot be held to.
func Of(pricer solver.Pricer, block *model.Model, general solver.Solver) solver.Generator {
	if generator, is := pricer.(solver.Generator); is {
		return generator
	}
	return &adapter{Pricer: pricer, block: block, general: general, box: bounds.Box{Lower: block.ColLower, Upper: block.ColUpper}}
}

// adapter keeps pairs by branching on bounds.
type adapter struct {
	solver.Pricer
	block   *model.Model
	box     bounds.Box
	general solver.Solver
	// fallback takes the calls that the pricer gives up on, and the bounds that costs cannot impose.
	fallback *pricing.General
	cost     []float64
}

func (a *adapter) SetBounds(lower, upper []float64) { a.box = bounds.Box{Lower: lower, Upper: upper} }

func (a *adapter) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	return a.priceIn(ctx, a.box, cost, false)
}

func (a *adapter) Close() {
	pricing.Release(a.Pricer)
	if a.fallback != nil {
		a.fallback.Close()
	}
}

// Probe implements [solver.Prober]. Bounds that it overlooks only weaken the answer.
func (a *adapter) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	prober, can := a.Pricer.(solver.Prober)
	if !can {
		for j := range cost {
			atZero[j], atOne[j] = math.Inf(-1), math.Inf(-1)
		}
		return
	}
	offset := 0.0
	if bounder, can := a.Pricer.(solver.Bounder); can {
		bounder.SetBounds(a.box.Lower, a.box.Upper)
	} else {
		cost, offset = a.steer(a.box, cost)
	}
	prober.Probe(ctx, cost, atZero, atOne)
	for j := range cost {
		atZero[j] += offset
		atOne[j] += offset
	}
}

func (a *adapter) Generate(ctx context.Context, request solver.Request) (solver.Offer, error) {
	offer := solver.Offer{Bound: math.Inf(1)}
	err := a.search(ctx, a.box, &request, &offer)
	slices.Reverse(offer.Columns)
	offer.Columns = offer.Columns[:min(len(offer.Columns), request.Most)]
	return offer, err
}

// search adds ever cheaper columns to the offer, and lowers its bound to what holds in the box.
func (a *adapter) search(ctx context.Context, box bounds.Box, request *solver.Request, offer *solver.Offer) error {
	result, err := a.priceIn(ctx, box, request.Cost, request.Heuristic)
	switch {
	case err != nil || result.Status == solver.Infeasible:
		return err
	case result.Status == solver.Unbounded:
		return ErrUnbounded
	case math.IsNaN(result.Bound):
		result.Bound = math.Inf(-1)
	}
	if result.Values != nil && result.Bound < request.Cutoff {
		parts := split(box, result.Values, request)
		if parts != nil && ctx.Err() == nil && (!request.Heuristic || len(offer.Columns) == 0) {
			for _, part := range parts {
				if part.Propagate(&model.Model{}) {
					err = errors.Join(err, a.search(ctx, part, request, offer))
				}
			}
			return err
		}
		if column := a.columnOf(result.Values, request.Cost); parts == nil && column.Cost < request.Cutoff {
			offer.Columns, request.Cutoff = append(offer.Columns, column), column.Cost
		}
	}
	offer.Bound = min(offer.Bound, result.Bound)
	return nil
}

// split returns two boxes that hold all that keeps a pair which the values break, or nil if they break none.
func split(box bounds.Box, values []float64, request *solver.Request) []bounds.Box {
	for _, pair := range request.Together {
		if i, j := pair[0], pair[1]; math.Abs(values[i]-values[j]) > 0.5 {
			neither, both := box.Clone(), box.Clone()
			neither.Upper[i], neither.Upper[j], both.Lower[i], both.Lower[j] = 0, 0, 1, 1
			return []bounds.Box{both, neither}
		}
	}
	for _, pair := range request.Apart {
		if i, j := pair[0], pair[1]; values[i] > 0.5 && values[j] > 0.5 {
			without, with := box.Clone(), box.Clone()
			without.Upper[i], with.Lower[i], with.Upper[j] = 0, max(box.Lower[i], 1), 0
			return []bounds.Box{with, without}
		}
	}
	return nil
}

func (a *adapter) columnOf(values, cost []float64) (column solver.Column) {
	for j, value := range values {
		if a.block.Integer[j] {
			value = math.Round(value)
		}
		if math.Abs(value) > tolerance.Zero {
			column.Cols, column.Values = append(column.Cols, int32(j)), append(column.Values, value)
			column.Cost += cost[j] * value
		}
	}
	return column
}

func (a *adapter) priceIn(ctx context.Context, box bounds.Box, cost []float64, heuristic bool) (solver.Result, error) {
	if bounder, can := a.Pricer.(solver.Bounder); can {
		bounder.SetBounds(box.Lower, box.Upper)
		result, err := price(ctx, bounder, cost, heuristic)
		_, general := bounder.(*pricing.General)
		gaveUp := result.Status == solver.Unknown || result.Status == solver.Feasible && !heuristic
		if !gaveUp || general || err != nil || ctx.Err() != nil {
			return result, err
		}
	} else {
		steered, offset := a.steer(box, cost)
		result, err := price(ctx, a.Pricer, steered, heuristic)
		result.Objective += offset
		result.Bound += offset
		if err != nil || result.Status != solver.Unbounded && (result.Values == nil || inside(box, result.Values)) {
			return result, err
		}
		if heuristic {
			return solver.NoSolution(solver.Unknown), nil
		}
	}
	if a.fallback == nil {
		a.fallback = pricing.NewGeneral(a.general, a.block)
	}
	a.fallback.SetBounds(box.Lower, box.Upper)
	return price(ctx, a.fallback, cost, heuristic)
}

func price(ctx context.Context, pricer solver.Pricer, cost []float64, heuristic bool) (solver.Result, error) {
	if heuristic {
		return pricing.Guess(ctx, pricer, cost)
	}
	return pricer.Price(ctx, cost)
}

// steer returns costs that bar the columns which the box holds at 0 and reward the binaries
// which it holds at 1. With offset added, a bound at these costs is one in the box.
func (a *adapter) steer(box bounds.Box, cost []float64) (steered []float64, offset float64) {
	reward := 1.0
	for j, c := range cost {
		if box.Upper[j] != 0 {
			reward += 2 * math.Abs(c)
		}
	}
	a.cost = append(a.cost[:0], cost...)
	for j, lower := range a.block.ColLower {
		switch {
		case lower != 0:
		case box.Upper[j] == 0:
			a.cost[j] = math.Inf(1)
		case box.Lower[j] == 1 && a.block.ColUpper[j] == 1:
			a.cost[j], offset = -reward, offset+reward+cost[j]
		}
	}
	return a.cost, offset
}

func inside(box bounds.Box, values []float64) bool {
	for j, value := range values {
		if slack := bounds.Slack(value); value < box.Lower[j]-slack || value > box.Upper[j]+slack {
			return false
		}
	}
	return true
}
