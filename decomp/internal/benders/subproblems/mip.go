package subproblems

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/smallmip"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// mipSolve solves one small MIP by the cheapest means that will do: its LP, a
// local search, plain branching, a block solver that knows its shape, and last the
// general solver, whose setting up alone takes longer than all of those mostly do.
type mipSolve struct {
	*model.Model
	// loose has the bounds of the columns and then of the rows, with all that they may be missed by.
	loose bounds.Box
	// step is [objectiveStep], and slack how far the bound may stay below the solution.
	step, slack float64
	// useless is a value at and above which no solution is wanted.
	useless float64
	// best has the status Optimal or Infeasible once that is proven.
	best solver.Result
	work int
}

// solveMIP is given an LP that is the model's relaxation. If quick, it may stop short of a proof.
func (v *visit) solveMIP(ctx context.Context, mip *model.Model, loose bounds.Box, lp *simplex.Backed, quick bool) (solver.Result, error) {
	const quickEffort, fullEffort, patience = 200, 4000, 3
	s, state := &mipSolve{Model: mip, loose: loose, step: objectiveStep(mip), slack: v.request.Slack, useless: math.Inf(1), best: solver.NoSolution(solver.Unknown)}, v.integerState()
	defer func() { lp.Work += s.work }()
	if !lp.Retired() {
		lp.Tolerate(func(lower, upper []float64) {
			copy(lower, loose.Lower)
			copy(upper, loose.Upper)
		})
		root, err := lp.Solve(ctx, solver.Options{})
		if err != nil || root.Status != solver.Optimal {
			return solver.NoSolution(root.Status), err
		}
		if s.step > 0 || v.stepped {
			root.Bound = lp.LooseBound()
		}
		if v.request.Room > 0 && v.request.Task == Exact {
			s.useless = root.Objective + v.request.Room
		}
		effort := fullEffort
		if quick || state.hard >= patience {
			effort = quickEffort
		}
		if err = s.search(ctx, root, lp.Prices(), effort); s.proven() && !quick {
			state.hard = 0
		}
		if err != nil || s.proven() || quick || s.best.Bound >= s.useless {
			return s.best, err
		}
		state.hard++
	}
	if state.shapeless < patience && !v.plain {
		if block := numerics.Widen(s.private()); v.picker.Knows(block) {
			state.shapeless = 0
			if err := s.price(ctx, v.picker.Oracle(block), block.Cost); err != nil || s.proven() {
				return s.best, err
			}
		} else {
			state.shapeless++
		}
	}
	return s.leaveTo(ctx, v.picker.General)
}

// price has a block solver finish the search.
func (s *mipSolve) price(ctx context.Context, oracle *pricing.Oracle, cost []float64) error {
	defer oracle.Close()
	answer, err := oracle.Price(ctx, pricing.Request{Request: solver.Request{Cost: cost}})
	s.work += 1_000_000
	for _, column := range answer.Columns {
		if point := pricing.Point(column, len(cost)); s.Feasible(point) && !(s.Objective(point) >= s.best.Objective) {
			s.keep(point)
		}
	}
	refuted := math.IsInf(answer.Bound, 1) && s.best.Values != nil
	if !refuted && !math.IsInf(answer.Bound, -1) && !(answer.Bound <= s.best.Bound) {
		s.raise(answer.Bound)
	}
	return err
}

// private returns the model with costs and bounds of its own. A solve that overruns
// its time is left behind, and must not see these change.
func (s *mipSolve) private() *model.Model {
	own := *s.Model
	for _, values := range []*[]float64{&own.Cost, &own.ColLower, &own.ColUpper, &own.RowLower, &own.RowUpper} {
		*values = slices.Clone(*values)
	}
	return &own
}

func (s *mipSolve) proven() bool {
	return s.best.Status == solver.Optimal || s.best.Status == solver.Infeasible
}

// margin is how near a bound must come to a solution to prove it.
func (s *mipSolve) margin() float64 {
	return max(smallmip.StepShare*s.step, s.slack, tolerance.Objective)
}

func (s *mipSolve) keep(values []float64) {
	if values != nil {
		s.best.Status, s.best.Values, s.best.Objective = solver.Feasible, values, s.Objective(values)
	}
}

// raise takes a bound on the solutions that beat the best one.
func (s *mipSolve) raise(bound float64) {
	switch best := &s.best; {
	case best.Values == nil:
		if best.Bound = bound; math.IsInf(bound, 1) {
			best.Status = solver.Infeasible
		}
	case bound >= best.Objective-smallmip.StepShare*s.step:
		best.Status, best.Bound = solver.Optimal, best.Objective
	default:
		if best.Bound = min(bound, best.Objective); bound >= best.Objective-s.margin()-tolerance.Simplex-tolerance.Noise*math.Abs(bound) {
			best.Status = solver.Optimal
		}
	}
}

// search goes on from the LP's optimum, for about so many moves and nodes.
func (s *mipSolve) search(ctx context.Context, root solver.Result, prices *duality.Prices, effort int) error {
	if whole := s.rounded(root.Values); whole != nil {
		s.keep(whole)
	} else {
		packed, work := packAssignment(s.Model, root.Values, root.Duals, root.Objective+s.margin(), effort)
		s.keep(packed)
		s.work += work
	}
	if s.raise(root.Bound); s.proven() {
		return nil
	}
	box := s.narrow(root.Bound, prices)
	if !box.Propagate(s.Model) {
		s.raise(s.closingBound())
		return nil
	}
	rest, loose, cols := s.withoutFixed(box)
	point := slices.Clone(box.Lower)
	for _, j := range cols {
		point[j] = 0
	}
	lp, held := simplex.Of(rest), s.Objective(point)
	lp.Tolerate(func(lower, upper []float64) {
		for v := range lower {
			if v >= len(cols) || !rest.Integer[v] {
				lower[v], upper[v] = loose.Lower[v], loose.Upper[v]
			}
		}
	})
	search := smallmip.Search{Model: rest, LP: lp, Cutoff: math.Inf(1), MostNodes: effort, Step: s.step, Slack: s.slack}
	if s.best.Values != nil {
		search.Cutoff = s.best.Objective - held
	}
	// This is no solution's value, so it proves only a step less.
	beyond := s.useless + 2*s.margin() - held
	capped := beyond < search.Cutoff
	search.Cutoff = min(search.Cutoff, beyond)
	outcome, err := search.Run(ctx)
	if s.work += lp.Work; outcome.Values != nil {
		for k, j := range cols {
			point[j] = outcome.Values[k]
		}
		s.keep(point)
	} else if capped {
		outcome.Bound = min(outcome.Bound, beyond-s.margin())
	}
	s.raise(max(outcome.Bound+held, root.Bound))
	return err
}

// closingBound is the bound that holds once no solution is left that beats the best by the margin.
func (s *mipSolve) closingBound() float64 {
	if s.best.Values == nil {
		return math.Inf(1)
	}
	return s.best.Objective - s.margin()
}

// rounded returns a copy of a point that is integral but for rounding error, or nil.
func (s *mipSolve) rounded(values []float64) []float64 {
	point := slices.Clone(values)
	for j, integer := range s.Integer {
		if integer {
			if point[j] = math.Round(values[j]); math.Abs(point[j]-values[j]) > tolerance.Whole {
				return nil
			}
		}
	}
	if !s.Feasible(point) {
		return nil
	}
	return point
}

// narrow returns the bounds that the prices behind a bound leave to better solutions.
func (s *mipSolve) narrow(bound float64, prices *duality.Prices) bounds.Box {
	box, room := bounds.Of(s.Model), s.closingBound()-bound
	for j, integer := range s.Integer {
		// With a step, the continuous columns are whole too.
		switch slope := prices.Slope(j); {
		case !integer && s.step == 0:
		case slope > room:
			box.Fix(int32(j), box.Lower[j])
		case -slope > room:
			box.Fix(int32(j), box.Upper[j])
		}
	}
	return box
}

// withoutFixed returns the model over the columns that a box leaves free, its loose bounds, and those columns.
func (s *mipSolve) withoutFixed(box bounds.Box) (rest *model.Model, loose bounds.Box, free []int32) {
	rest = &model.Model{}
	n, place := s.NumCols(), make([]int32, s.NumCols())
	for j, lower := range box.Lower {
		if place[j] = -1; lower < box.Upper[j] {
			place[j], free = rest.AddColumn(s.Cost[j], lower, box.Upper[j], s.Integer[j]), append(free, int32(j))
		}
	}
	loose = bounds.Box{Lower: pick(s.loose.Lower, free), Upper: pick(s.loose.Upper, free)}
	var row Vector
	for i := range s.NumRows() {
		row.reset()
		held, size := 0.0, 0.0
		cols, coefs := s.Matrix.Line(i)
		for k, j := range cols {
			if place[j] >= 0 {
				row.add(place[j], coefs[k])
			} else {
				held, size = held+coefs[k]*box.Lower[j], size+math.Abs(coefs[k]*box.Lower[j])
			}
		}
		least, most := duality.Widen(s.loose.Lower[n+i]-held, s.loose.Upper[n+i]-held, tolerance.Rounding*size)
		if len(row.Index) > 0 || least > 0 || most < 0 {
			rest.AddRow(s.RowLower[i]-held, s.RowUpper[i]-held, row.Index, row.Value)
			loose.Lower, loose.Upper = append(loose.Lower, least), append(loose.Upper, most)
		}
	}
	return rest, loose, free
}

func (s *mipSolve) leaveTo(ctx context.Context, general solver.Solver) (solver.Result, error) {
	options := solver.Options{Start: s.best.Values}
	if s.best.Values != nil && s.slack > 0 {
		options.Gap = s.margin() / max(math.Abs(s.best.Objective), math.Abs(s.best.Bound), s.margin())
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	options.Progress = func(_, bound float64) {
		if bound >= s.useless {
			stop()
		}
	}
	result, err := general.Solve(ctx, s.private(), options)
	if s.work += 10_000_000; result.Values == nil {
		return result, err
	}
	if s.keep(result.Values); result.Status == solver.Optimal && options.Gap == 0 {
		result.Bound = s.best.Objective
	} else if math.IsNaN(result.Bound) {
		result.Bound = math.Inf(-1)
	}
	s.raise(result.Bound)
	return s.best, err
}
