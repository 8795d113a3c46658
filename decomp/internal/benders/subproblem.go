package benders

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

// subproblem has the parts solved, and adds up their cuts by group: runs of
// parts whose cost is one column of the master.
type subproblem struct {
	problem *problem
	solver  subproblems.Solver
	every   []int32
	groups  int
	builder *subproblems.Builder
	// sharp says that the parts pick their best cuts themselves.
	sharp bool
	// work adds up that of the answers, by task.
	work [subproblems.Convexify + 1]int
}

// evaluation is what the subproblem says of one master point.
type evaluation struct {
	// answers has one for each part.
	answers []subproblems.Answer
	cuts    []*cut
	// cost is that of master and parts together, or +Inf if a part is infeasible.
	cost float64
}

func (e evaluation) feasible() bool { return !math.IsInf(e.cost, 1) }

func newSubproblem(ctx context.Context, p *problem, how method, groups int) (*subproblem, error) {
	bounds := p.masterBox()
	s := &subproblem{problem: p, every: sequence(p.count()), groups: min(p.count(), groups), builder: subproblems.NewBuilder(bounds.lower, bounds.upper)}
	split := subproblems.Problem{Model: p.Model, Master: p.master().Cols, Pieces: p.Parts, General: how.general}
	var err error
	switch {
	case p.blocks != nil:
		s.solver = p.blocks.Parts
	case how.OpenParts != nil:
		s.solver, err = how.OpenParts(ctx, split)
	default:
		s.solver = subproblems.NewLocal(split, pricing.Picker{General: how.Solver}, how.Threads)
	}
	return s, err
}

func (s *subproblem) groupOf(part int) int { return part * s.groups / len(s.every) }

// floors returns the least cost of each group that the column bounds allow.
func (s *subproblem) floors() []float64 {
	sums, floors := make([]tolerance.DualBound, s.groups), make([]float64, s.groups)
	for part, floor := range s.problem.floors {
		sums[s.groupOf(part)].AddConstant(floor)
	}
	for group := range floors {
		floors[group] = sums[group].Limit()
	}
	return floors
}

// ask passes a request on. It returns errRay if a part is unbounded.
func (s *subproblem) ask(ctx context.Context, request subproblems.Request) ([]subproblems.Answer, error) {
	answers, err := s.solver.Solve(ctx, request)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return answers, err
	}
	for _, answer := range answers {
		work.Add(ctx, 2000+answer.Work/2)
		if s.work[request.Task] += answer.Work; answer.Status == solver.Unbounded {
			return nil, errRay
		}
	}
	return answers, nil
}

// evaluate solves every part's LP at the master point x.
func (s *subproblem) evaluate(ctx context.Context, x []float64, solutions bool) (evaluation, error) {
	answers, err := s.ask(ctx, subproblems.Request{Task: subproblems.Relax, Parts: s.every, Point: x, Solutions: solutions})
	if err != nil {
		return evaluation{}, err
	}
	if slices.ContainsFunc(answers, func(a subproblems.Answer) bool { return a.Cut == nil }) {
		return evaluation{}, errTrouble
	}
	s.sharp = s.sharp || !slices.ContainsFunc(answers, func(a subproblems.Answer) bool { return !a.Sharp })
	return s.sumUp(x, answers), nil
}

func (s *subproblem) sumUp(x []float64, answers []subproblems.Answer) evaluation {
	return evaluation{answers, append(s.merge(answers), s.deepest(answers, x)...), s.cost(x, answers)}
}

func (s *subproblem) cost(x []float64, answers []subproblems.Answer) float64 {
	cost := s.problem.masterCost(x)
	for _, answer := range answers {
		cost += answer.Cost
	}
	return cost
}

// whole reports whether the answers have whole numbers in their integer columns.
func whole(answers []subproblems.Answer) bool {
	return !slices.ContainsFunc(answers, func(a subproblems.Answer) bool { return a.Fractional })
}

// solution puts a master point and the parts' answers together.
func (s *subproblem) solution(x []float64, answers []subproblems.Answer) []float64 {
	p, point := s.problem, make([]float64, s.problem.NumCols())
	for _, j := range p.constants {
		point[j] = p.ColLower[j]
	}
	for k, j := range p.master().Cols {
		point[j] = x[k]
	}
	for part, answer := range answers {
		for at, k := range answer.Solution.Index {
			point[p.Parts[part].Cols[k]] = answer.Solution.Value[at]
		}
	}
	return point
}

// cutsFromPrices returns the cuts that the optimal prices of the whole relaxation give.
func (s *subproblem) cutsFromPrices(prices *duality.Prices) []*cut {
	p := s.problem
	answers := make([]subproblems.Answer, len(p.Parts))
	for part, piece := range p.Parts {
		for _, i := range piece.Rows {
			_, shared := p.splitRow(p.Matrix.Line(int(i)))
			for k, j := range shared.cols {
				shared.cols[k] = p.place[j]
			}
			s.builder.AddLeast(prices.Duals[i], 0, p.RowLower[i], p.RowUpper[i], 0)
			s.builder.Add(-prices.Duals[i], 0, shared.cols, shared.coefs)
		}
		for _, j := range piece.Cols {
			s.builder.AddLeast(prices.Reduced[j], prices.Size[j], p.ColLower[j], p.ColUpper[j], prices.At(int(j)))
		}
		answers[part] = subproblems.Answer{Status: solver.Optimal, Cut: s.builder.Take()}
	}
	return s.merge(answers)
}

// deepest returns the feasibility cuts that x breaks the most, one per group at most.
func (s *subproblem) deepest(answers []subproblems.Answer, x []float64) (cuts []*cut) {
	for _, answer := range answers {
		if answer.Status == solver.Infeasible && answer.Cut != nil {
			cuts = append(cuts, &cut{Cut: *answer.Cut, owner: feasibilityCut})
		}
	}
	slices.SortStableFunc(cuts, func(a, b *cut) int { return cmp.Compare(b.At(x), a.At(x)) })
	return cuts[:min(len(cuts), s.groups)]
}

// merge turns the optimality cuts of parts into those of groups. A group gets
// none unless each of its parts has one.
func (s *subproblem) merge(answers []subproblems.Answer) (merged []*cut) {
	for first, end := 0, 0; first < len(answers); first = end {
		group, whole := s.groupOf(first), true
		for ; end < len(answers) && s.groupOf(end) == group; end++ {
			whole = whole && answers[end].Status != solver.Infeasible && answers[end].Cut != nil
		}
		if !whole {
			continue
		}
		sum := answers[first].Cut
		if end > first+1 {
			for _, answer := range answers[first:end] {
				s.builder.Add(1, answer.Cut.Constant, answer.Cut.Cols, answer.Cut.Coefs)
			}
			sum = s.builder.Take()
		}
		merged = append(merged, &cut{Cut: *sum, owner: group})
	}
	return merged
}
