package siderows

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/columnpool"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

const none = -1

// search is depth-first branch and bound for one request.
type search struct {
	core solver.Bounder
	// generator, if set, is the core, and is asked to keep the pairs itself.
	generator solver.Generator
	// sides may be nil.
	sides   *model.Model
	request solver.Request

	pool             columnpool.Pool
	point            []float64
	nodes, mostNodes int
}

// run searches the box. Known is nil, or a solution within the block's own bounds.
func (s *search) run(ctx context.Context, box bounds.Box, known []float64) (solver.Offer, error) {
	s.pool.Reset(s.request)
	if s.mostNodes = math.MaxInt; s.request.Heuristic {
		s.mostNodes = 10 + len(s.request.Cost)/4
	}
	if s.sides == nil && len(s.request.Together)+len(s.request.Apart)+len(s.request.Charges) == 0 {
		point, bound, err := s.solveCore(ctx)
		if point != nil {
			s.pool.AddPoint(point)
		}
		return s.offer(bound), err
	}
	defer s.core.SetBounds(box.Lower, box.Upper)
	root := box.Clone()
	for j, cost := range s.request.Cost {
		if math.IsInf(cost, 1) {
			root.Upper[j] = 0
		}
		if known != nil && !tolerance.Within(known[j], root.Lower[j], root.Upper[j]) {
			known = nil
		}
	}
	if known != nil {
		s.pool.AddPoint(known)
	}
	open, err := s.visit(ctx, root, math.Inf(-1))
	return s.offer(open), err
}

func (s *search) offer(open float64) solver.Offer {
	if s.pool.Len() == 0 && open >= s.request.Cutoff {
		return solver.Offer{Bound: open}
	}
	if s.closes(open) {
		open = math.Inf(1)
	}
	return s.pool.Offer(open)
}

// closes reports whether a bound leaves nothing better than what is known.
func (s *search) closes(bound float64) bool {
	best := s.pool.Best()
	return bound >= best || bound >= best-tolerance.Noise*math.Abs(best)
}

// visit returns the least bound of what it leaves unsearched in a box, which it may change.
// What it cuts off counts as the cost that it had to beat.
func (s *search) visit(ctx context.Context, box bounds.Box, inherited float64) (float64, error) {
	if !s.propagate(box) {
		return math.Inf(1), nil
	}
	if s.nodes++; s.nodes > s.mostNodes || s.nodes > 1 && work.Ended(ctx, 50*len(box.Lower)) {
		return inherited, nil
	}
	s.core.SetBounds(box.Lower, box.Upper)
	point, bound, err := s.solveCore(ctx)
	bound = max(inherited, bound+columnpool.Charged(s.request.Charges, box.Lower))
	if s.closes(bound) {
		return max(bound, s.pool.Best()), err
	}
	if err != nil || point == nil {
		return bound, err
	}
	j := s.breaker(point, box)
	if j == none && s.sides != nil && !keeps(s.sides, point) {
		// No column is left to mend the row. Propagation, which allows the tolerance, has let that pass.
		return math.Inf(1), nil
	}
	if j == none {
		s.pool.AddPoint(point)
		if j = s.charged(point, box); j == none {
			return bound, nil
		}
	}
	// Keeping the column's value lets propagation settle the row or the pair.
	value, first := math.Round(point[j]), box.Clone()
	if value > box.Lower[j] {
		first.Lower[j], box.Upper[j] = value, value-1
	} else {
		first.Upper[j], box.Lower[j] = value, value+1
	}
	open, err := s.visit(ctx, first, bound)
	if err != nil {
		return bound, err
	}
	rest, err := s.visit(ctx, box, bound)
	return min(open, rest), err
}

// solveCore returns the best point without the side rows and the charges, or nil, and a bound on its cost.
func (s *search) solveCore(ctx context.Context) (point []float64, bound float64, err error) {
	if s.generator != nil {
		request := s.request
		request.Cutoff, request.Most, request.Charges = s.pool.Best(), 1, nil
		offer, err := s.generator.Generate(ctx, request)
		if len(offer.Columns) == 0 {
			return nil, offer.Bound, err
		}
		if s.point == nil {
			s.point = make([]float64, len(request.Cost))
		}
		return columnpool.Result(offer, s.point).Values, offer.Bound, err
	}
	result, err := s.core.Price(ctx, s.request.Cost)
	switch {
	case result.Status == solver.Infeasible:
		return nil, math.Inf(1), err
	case result.Status == solver.Unbounded:
		return nil, math.Inf(-1), err
	case math.IsNaN(result.Bound):
		return result.Values, math.Inf(-1), err
	}
	return result.Values, result.Bound, err
}

// propagate narrows the box by the side rows and the pairs, and reports false if it is empty.
func (s *search) propagate(box bounds.Box) bool {
	for moved := true; moved; {
		if moved = false; s.sides != nil && !box.Propagate(s.sides) {
			return false
		}
		narrow := func(j int32, lower, upper float64) bool {
			if lower > box.Lower[j] || upper < box.Upper[j] {
				box.Lower[j], box.Upper[j], moved = max(box.Lower[j], lower), min(box.Upper[j], upper), true
			}
			return box.Lower[j] <= box.Upper[j]
		}
		for _, pair := range s.request.Together {
			if a, b := pair[0], pair[1]; !narrow(a, box.Lower[b], box.Upper[b]) || !narrow(b, box.Lower[a], box.Upper[a]) {
				return false
			}
		}
		for _, pair := range s.request.Apart {
			if a, b := pair[0], pair[1]; box.Lower[a] > 0 && !narrow(b, 0, 0) || box.Lower[b] > 0 && !narrow(a, 0, 0) {
				return false
			}
		}
	}
	return true
}

// excess returns 1 if the point is above row i's upper limit, -1 if it is below the lower one, or 0.
func excess(sides *model.Model, i int, point []float64) float64 {
	cols, coefs := sides.Matrix.Line(i)
	activity, magnitude := 0.0, 0.0
	for k, j := range cols {
		term := coefs[k] * point[j]
		activity, magnitude = activity+term, magnitude+math.Abs(term)
	}
	switch slack := presolve.Roundoff(magnitude); {
	case activity < sides.RowLower[i]-slack:
		return -1
	case activity > sides.RowUpper[i]+slack:
		return 1
	}
	return 0
}

// keeps reports whether the point keeps every side row.
func keeps(sides *model.Model, point []float64) bool {
	for i := range sides.NumRows() {
		if excess(sides, i, point) != 0 {
			return false
		}
	}
	return true
}

// breaker returns the dearest undecided column that breaks a pair or pushes a side row past a limit, or none.
func (s *search) breaker(point []float64, box bounds.Box) int32 {
	best, stake := int32(none), -1.0
	consider := func(j int32) {
		if box.Lower[j] < box.Upper[j] && math.Abs(s.request.Cost[j]) > stake {
			best, stake = j, math.Abs(s.request.Cost[j])
		}
	}
	for i := 0; s.sides != nil && i < s.sides.NumRows(); i++ {
		direction := excess(s.sides, i, point)
		cols, coefs := s.sides.Matrix.Line(i)
		for k := 0; direction != 0 && k < len(cols); k++ {
			if (direction*coefs[k] > 0) == (point[cols[k]] > 0.5) {
				consider(cols[k])
			}
		}
	}
	for _, pair := range s.request.Together {
		if math.Abs(point[pair[0]]-point[pair[1]]) > 0.5 {
			consider(pair[0])
			consider(pair[1])
		}
	}
	for _, pair := range s.request.Apart {
		if point[pair[0]] > 0.5 && point[pair[1]] > 0.5 {
			consider(pair[0])
			consider(pair[1])
		}
	}
	return best
}

// charged returns a column above its lower bound in a charge that the point pays more of than the box must, or none.
func (s *search) charged(point []float64, box bounds.Box) int32 {
	for k, charge := range s.request.Charges {
		if one := s.request.Charges[k : k+1]; columnpool.Charged(one, point) > columnpool.Charged(one, box.Lower) {
			for _, j := range charge.Cols {
				if point[j] > box.Lower[j]+0.5 {
					return j
				}
			}
		}
	}
	return none
}
