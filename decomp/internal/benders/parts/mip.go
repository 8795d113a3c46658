package parts

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/simplex"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/smallmip"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// mipSolve solves one small MIP by the cheapest means that will do: its LP, a
// local search, plain branching, and last the general solver, whose setting up
// alone takes longer than all of those mostly do.
type mipSolve struct {
	*model.Model
	// step is [objectiveStep], and slack how far the bound may stay below the solution.
	step, slack float64
	// useless is a value at and above which no solution is wanted.
	useless float64
	// best has the status Optimal or Infeasible once that is proven.
	best solver.Result
	work int
}

// solveMIP is given an LP that is the model's relaxation. If quick, it may stop short of a proof.
func (v *visit) solveMIP(ctx context.Context, mip *model.Model, lp *simplex.Backed, quick bool) (solver.Result, error) {
	const quickEffort, fullEffort, patience = 200, 4000, 3
	s, state := &mipSolve{Model: mip, step: objectiveStep(mip), slack: v.request.Slack, useless: math.Inf(1), best: solver.NoSolution(solver.Unknown)}, v.integerState()
	defer func() { lp.Work += s.work }()
	if !lp.Retired() {
		root, err := lp.Solve(ctx, solver.Options{})
		if err != nil || root.Status != solver.Optimal {
			return solver.NoSolution(root.Status), err
		}
		if v.request.Room > 0 && v.request.Task == Exact {
			s.useless = root.Objective + v.request.Room
		}
		effort := fullEffort
		if quick || state.hard >= patience {
			effort = quickEffort
		}
		if err = s.search(ctx, root, effort); s.proven() && !quick {
			state.hard = 0
		}
		if err != nil || s.proven() || quick || s.best.Bound >= s.useless {
			return s.best, err
		}
		state.hard++
	}
	return s.leaveTo(ctx, v.general)
}

func (s *mipSolve) proven() bool {
	return s.best.Status == solver.Optimal || s.best.Status == solver.Infeasible
}

// margin is how near a bound must come to a solution to prove it.
func (s *mipSolve) margin() float64 { return max(0.999*s.step, s.slack, touching) }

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
	case bound >= best.Objective-0.999*s.step:
		best.Status, best.Bound = solver.Optimal, best.Objective
	default:
		if best.Bound = min(bound, best.Objective); bound >= best.Objective-s.margin()-touching {
			best.Status = solver.Optimal
		}
	}
}

// search goes on from the LP's optimum, for about so many moves and nodes.
func (s *mipSolve) search(ctx context.Context, root solver.Result, effort int) error {
	if whole := s.rounded(root.Values); whole != nil {
		s.keep(whole)
	} else {
		packed, work := packAssignment(s.Model, root.Values, root.Duals, root.Objective+s.margin(), effort)
		s.keep(packed)
		s.work += work
	}
	if s.raise(root.Objective); s.proven() {
		return nil
	}
	box := s.narrow(root)
	if !box.Propagate(s.Model) {
		s.raise(s.closingBound())
		return nil
	}
	rest, cols := withoutFixed(s.Model, box)
	point := slices.Clone(box.Lower)
	for _, j := range cols {
		point[j] = 0
	}
	lp, held := simplex.Of(rest), s.Objective(point)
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
	s.raise(max(outcome.Bound+held, root.Objective))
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
			if point[j] = math.Round(values[j]); math.Abs(point[j]-values[j]) > touching {
				return nil
			}
		}
	}
	return point
}

// narrow returns the bounds that the reduced costs leave to better solutions.
func (s *mipSolve) narrow(root solver.Result) bounds.Box {
	box, reduced := bounds.Of(s.Model), slices.Clone(s.Cost)
	room := s.closingBound() - root.Objective + 1e-6*(1+math.Abs(root.Objective))
	for i, dual := range root.Duals {
		cols, coefs := s.Matrix.Line(i)
		for k, j := range cols {
			reduced[j] -= dual * coefs[k]
		}
	}
	for j, cost := range reduced {
		// With a step, the continuous columns are whole too.
		if math.Abs(cost) > room && (s.Integer[j] || s.step > 0) && (cost > 0 && root.Values[j] == box.Lower[j] || cost < 0 && root.Values[j] == box.Upper[j]) {
			box.Fix(int32(j), root.Values[j])
		}
	}
	return box
}

// withoutFixed returns the model over the columns that a box leaves free, and those columns.
func withoutFixed(m *model.Model, box bounds.Box) (*model.Model, []int32) {
	rest, place := &model.Model{}, make([]int32, m.NumCols())
	var free []int32
	for j, lower := range box.Lower {
		if place[j] = -1; lower < box.Upper[j] {
			place[j], free = rest.AddColumn(m.Cost[j], lower, box.Upper[j], m.Integer[j]), append(free, int32(j))
		}
	}
	var row Vector
	for i := range m.NumRows() {
		row.reset()
		held := 0.0
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			if place[j] >= 0 {
				row.add(place[j], coefs[k])
			} else {
				held += coefs[k] * box.Lower[j]
			}
		}
		if lower, upper := m.RowLower[i]-held, m.RowUpper[i]-held; len(row.Index) > 0 || lower > Feasibility || upper < -Feasibility {
			rest.AddRow(lower, upper, row.Index, row.Value)
		}
	}
	return rest, free
}

func (s *mipSolve) leaveTo(ctx context.Context, general solver.Solver) (solver.Result, error) {
	options, own := solver.Options{Start: s.best.Values}, *s.Model
	if s.best.Values != nil && s.slack > 0 {
		options.Gap = s.margin() / max(math.Abs(s.best.Objective), math.Abs(s.best.Bound), s.margin())
	}
	// A solve that overruns its time is left behind, and must not see these change.
	for _, values := range []*[]float64{&own.Cost, &own.ColLower, &own.ColUpper, &own.RowLower, &own.RowUpper} {
		*values = slices.Clone(*values)
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	options.Progress = func(_, bound float64) {
		if bound >= s.useless {
			stop()
		}
	}
	result, err := general.Solve(ctx, &own, options)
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
