package pricing

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// search adds columns to the oracle's pool, and lowers the answer's bound to what holds in the request's box.
// Where the cheapest solution breaks a pair, it branches on bounds.
func (o *Oracle) search(ctx context.Context, request Request, answer *Answer) error {
	result, met, err := o.solve(ctx, request)
	answer.Unbounded = answer.Unbounded || result.Status == solver.Unbounded
	if err != nil || answer.Unbounded || result.Status == solver.Infeasible {
		return err
	}
	if math.IsNaN(result.Bound) {
		result.Bound = math.Inf(-1)
	}
	for _, point := range met {
		o.offer(point, request)
	}
	if result.Values != nil {
		o.offer(result.Values, request)
		answer.Exact = request.Most == 0 && result.Status == solver.Optimal && solver.Gap(result.Objective, result.Bound) <= tolerance.Feasibility
		parts := partsWithout(result.Values, o.boxOf(request), request.Request)
		if parts != nil && result.Bound < o.pool.Best() && ctx.Err() == nil && (!request.Heuristic || o.pool.Len() == 0) {
			for _, request.Box = range parts {
				if request.Box.Propagate(&model.Model{}) {
					err = errors.Join(err, o.search(ctx, request, answer))
				}
			}
			return err
		}
	}
	answer.Bound = min(answer.Bound, result.Bound)
	return nil
}

func (o *Oracle) offer(point []float64, request Request) {
	if keepsPairs(point, request.Request) {
		o.pool.Add(columnOf(point, request.Cost, o.block.Integer))
	}
}

func samePoint(a, b solver.Column) bool {
	return slices.Equal(a.Cols, b.Cols) && slices.Equal(a.Values, b.Values)
}

// brokenPairs returns the place of a pair that the point breaks in each of the request's lists, or -1.
func brokenPairs(point []float64, request solver.Request) (together, apart int) {
	return slices.IndexFunc(request.Together, func(pair [2]int32) bool { return math.Abs(point[pair[0]]-point[pair[1]]) > 0.5 }),
		slices.IndexFunc(request.Apart, func(pair [2]int32) bool { return point[pair[0]] > 0.5 && point[pair[1]] > 0.5 })
}

func keepsPairs(point []float64, request solver.Request) bool {
	together, apart := brokenPairs(point, request)
	return together < 0 && apart < 0
}

// partsWithout returns two boxes that hold all that keeps a pair which the point breaks, or nil if it breaks none.
func partsWithout(point []float64, box bounds.Box, request solver.Request) []bounds.Box {
	together, apart := brokenPairs(point, request)
	if together < 0 && apart < 0 {
		return nil
	}
	with, without := box.Clone(), box.Clone()
	if together >= 0 {
		i, j := request.Together[together][0], request.Together[together][1]
		without.Upper[i], without.Upper[j], with.Lower[i], with.Lower[j] = 0, 0, 1, 1
	} else {
		i, j := request.Apart[apart][0], request.Apart[apart][1]
		without.Upper[i], with.Lower[i], with.Upper[j] = 0, max(box.Lower[i], 1), 0
	}
	return []bounds.Box{with, without}
}

// solve returns the cheapest solution in the request's box, whose pairs it may overlook, and others that it has met.
func (o *Oracle) solve(ctx context.Context, request Request) (result solver.Result, met [][]float64, err error) {
	cost, offset := o.impose(request)
	if general, is := o.pricer.(*General); is {
		return general.solveFor(ctx, request.Request)
	}
	if request.Heuristic {
		result, err = guess(ctx, o.pricer, cost)
	} else {
		result, err = o.pricer.Price(ctx, cost)
	}
	// A pricer that ends in time with no proof has met numbers beyond its arithmetic.
	unsettled := (result.Status == solver.Unknown || result.Status == solver.Feasible) && !request.Heuristic
	if _, bounded := o.pricer.(solver.Bounder); !bounded && request.Box.Lower != nil {
		result.Objective += offset
		result.Bound += offset
		if result.Status == solver.Unbounded {
			result, unsettled = solver.NoSolution(solver.Unknown), true
		} else if result.Values != nil && !inside(request.Box, result.Values) {
			// The bound holds all the same, and is all that a request for one solution then needs.
			result.Status, result.Values, unsettled = solver.Unknown, nil, request.Most > 0 && !request.Heuristic && result.Bound < request.Cutoff
		}
	}
	if !unsettled || err != nil || ctx.Err() != nil || o.picker.General == nil {
		return result, nil, err
	}
	if o.fallback == nil {
		o.fallback = NewGeneral(o.picker.General, o.block)
	}
	if result.Values != nil {
		o.fallback.Start(result.Values)
	}
	o.fallback.box = o.boxOf(request)
	second, met, err := o.fallback.solveFor(ctx, request.Request)
	if err != nil && request.Most == 0 {
		return result, nil, nil
	}
	if !(second.Bound >= result.Bound) && !math.IsNaN(result.Bound) {
		second.Bound = result.Bound
	}
	return second, met, err
}

func guess(ctx context.Context, pricer solver.Pricer, cost []float64) (solver.Result, error) {
	switch quick := pricer.(type) {
	case interface {
		Guess(context.Context, []float64) solver.Result
	}:
		return quick.Guess(ctx, cost), nil
	case solver.Improver:
		work.Add(ctx, 20*len(cost))
		return quick.Improve(cost), nil
	}
	return pricer.Price(ctx, cost)
}

// impose holds the pricer to the request's box, by its bounds if it has any, or else by the costs returned.
// With offset added, a bound at those costs is one in the box.
func (o *Oracle) impose(request Request) (cost []float64, offset float64) {
	narrower := request.Box.Lower != nil
	if bounder, can := o.pricer.(solver.Bounder); can && (narrower || o.confined) {
		box := o.boxOf(request)
		bounder.SetBounds(box.Lower, box.Upper)
		o.confined = narrower
	} else if narrower {
		return o.steer(request.Box, request.Cost)
	}
	return request.Cost, 0
}

// steer bars the columns that the box holds at 0, and gives the binaries that it holds at 1 a reward which
// outweighs all other costs. The bound is valid whatever the reward's size, since that is a Lagrange multiplier.
func (o *Oracle) steer(box bounds.Box, cost []float64) (steered []float64, offset float64) {
	total := 1.0
	for j, c := range cost {
		if size := math.Abs(c); box.Upper[j] != 0 && size <= math.MaxFloat64 {
			total += size
		}
	}
	// A power of two changes seldom, which keeps warm starts good.
	reward := math.Ldexp(1, math.Ilogb(total)+2)
	o.steered = append(o.steered[:0], cost...)
	for j, lower := range o.block.ColLower {
		switch {
		case lower != 0:
		case box.Upper[j] == 0:
			o.steered[j] = math.Inf(1)
		case box.Lower[j] == 1 && o.block.ColUpper[j] == 1:
			o.steered[j], offset = -reward, offset+reward+cost[j]
		}
	}
	return o.steered, offset
}

func inside(box bounds.Box, point []float64) bool {
	for j, value := range point {
		if (value < box.Lower[j] || value > box.Upper[j]) && max(box.Lower[j]-value, value-box.Upper[j]) > bounds.Slack(value) {
			return false
		}
	}
	return true
}
