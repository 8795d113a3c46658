package benders

import (
	"cmp"
	"context"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"
)

// A part gets a dense tableau if that has at most partEntries, until all
// together have mostEntries. The others share LPs of about batchNonzeros.
const (
	partEntries   = 50_000
	mostEntries   = 20_000_000
	batchNonzeros = 4000
)

// subproblem solves the parts side by side, and adds up their cuts by group:
// runs of parts whose cost is one column of the master.
type subproblem struct {
	problem *problem
	batches []*batch
	groups  int
	threads int
	bounds  box
	builder *cutBuilder
	// point is the whole solution of the last feasible evaluation.
	point []float64
}

// evaluation is what the subproblem says of one master point.
type evaluation struct {
	cuts []*cut
	// cost is that of master and parts together, or +Inf if a part is infeasible.
	cost float64
}

func (e evaluation) feasible() bool { return !math.IsInf(e.cost, 1) }

func newSubproblem(p *problem, how method) *subproblem {
	s := &subproblem{
		problem: p, groups: min(len(p.Parts), how.groups(len(p.master().Cols))), threads: max(how.Threads, 1),
		bounds: p.masterBox(), builder: newCutBuilder(len(p.master().Cols)), point: make([]float64, p.NumCols()),
	}
	local := make([]int32, p.NumCols())
	first, waiting, room := 0, 0, mostEntries
	flush := func(end int, dense bool) {
		if first < end {
			b := newBatch(p, first, end, local)
			b.engine, b.master = engine{how.Solver, dense}, s.bounds
			s.batches, first, waiting = append(s.batches, b), end, 0
		}
	}
	for part, piece := range p.Parts {
		rows, nonzeros := p.lpSize(piece)
		if entries := rows * len(piece.Cols); how.tableau && entries <= min(partEntries, room) {
			flush(part, false)
			flush(part+1, true)
			room -= entries
		} else if waiting += nonzeros; waiting >= batchNonzeros {
			flush(part+1, false)
		}
	}
	flush(len(p.Parts), false)
	return s
}

// lpSize returns the rows of a part's LP, and the nonzeros of the part.
func (p *problem) lpSize(part Piece) (rows, nonzeros int) {
	for _, i := range part.Rows {
		cols, _ := p.Matrix.Line(int(i))
		own := 0
		for _, j := range cols {
			if p.place[j] < 0 {
				own++
			}
		}
		if nonzeros += len(cols); own > 1 {
			rows++
		}
	}
	return rows, nonzeros
}

func (s *subproblem) groupOf(part int) int { return part * s.groups / len(s.problem.Parts) }

// floors returns the least cost of each group that the column bounds allow.
func (s *subproblem) floors() []float64 {
	p, floors := s.problem, make([]float64, s.groups)
	for part, piece := range p.Parts {
		for _, j := range piece.Cols {
			floors[s.groupOf(part)] += leastTerm(p.Cost[j], p.ColLower[j], p.ColUpper[j])
		}
	}
	return floors
}

// evaluate solves every part's LP at the master point x.
func (s *subproblem) evaluate(ctx context.Context, x []float64) (evaluation, error) {
	found, feasible := make([][]*cut, len(s.batches)), make([]bool, len(s.batches))
	var workers errgroup.Group
	threads := min(s.threads, len(s.batches))
	for worker := range threads {
		workers.Go(func() (err error) {
			builder := newCutBuilder(len(x))
			for k := worker; k < len(s.batches) && err == nil; k += threads {
				s.batches[k].builder = builder
				found[k], feasible[k], err = s.batches[k].solve(ctx, x, s.point)
			}
			return err
		})
	}
	if err := workers.Wait(); err != nil {
		return evaluation{}, err
	}
	cuts := slices.Concat(found...)
	e := evaluation{cuts: append(s.merge(cuts), s.deepest(cuts, x)...), cost: math.Inf(1)}
	if !slices.Contains(feasible, false) {
		for k, j := range s.problem.master().Cols {
			s.point[j] = x[k]
		}
		e.cost = s.problem.Objective(s.point)
	}
	return e, nil
}

// cutsFromDuals returns the cuts that optimal duals of the whole relaxation give.
func (s *subproblem) cutsFromDuals(duals []float64) []*cut {
	p, reduced := s.problem, slices.Clone(s.problem.Cost)
	var cuts []*cut
	var shared terms
	for part, piece := range p.Parts {
		for _, i := range piece.Rows {
			limit, binds := bindingSide(duals[i], p.RowLower[i], p.RowUpper[i])
			if !binds {
				continue
			}
			shared.reset()
			cols, coefs := p.Matrix.Line(int(i))
			for k, j := range cols {
				if reduced[j] -= duals[i] * coefs[k]; p.place[j] >= 0 {
					shared.add(p.place[j], -coefs[k])
				}
			}
			s.builder.add(duals[i], limit, shared.cols, shared.coefs)
		}
		for _, j := range piece.Cols {
			if bound, binds := bindingSide(reduced[j], p.ColLower[j], p.ColUpper[j]); binds {
				s.builder.constant += reduced[j] * bound
			}
		}
		cuts = append(cuts, s.builder.take(part, s.bounds))
	}
	return s.merge(cuts)
}

// deepest returns the feasibility cuts that x breaks the most, one per group at most.
func (s *subproblem) deepest(cuts []*cut, x []float64) []*cut {
	cuts = slices.DeleteFunc(cuts, func(c *cut) bool { return c.owner != feasibilityCut })
	slices.SortStableFunc(cuts, func(a, b *cut) int { return cmp.Compare(b.at(x), a.at(x)) })
	return cuts[:min(len(cuts), s.groups)]
}

// merge turns the optimality cuts of parts into those of groups. A group gets
// none unless each of its parts has one.
func (s *subproblem) merge(cuts []*cut) []*cut {
	var merged []*cut
	ofPart := make([]*cut, len(s.problem.Parts))
	for _, c := range cuts {
		if c.owner != feasibilityCut {
			ofPart[c.owner] = c
		}
	}
	whole := true
	for part, c := range ofPart {
		if c != nil {
			s.builder.add(1, c.constant, c.cols, c.coefs)
		}
		whole = whole && c != nil
		if group := s.groupOf(part); group != s.groupOf(part+1) {
			if sum := s.builder.take(group, s.bounds); whole {
				merged = append(merged, sum)
			}
			whole = true
		}
	}
	return merged
}

func (s *subproblem) close() {
	for _, b := range s.batches {
		b.close()
	}
}
