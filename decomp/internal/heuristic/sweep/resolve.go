package sweep

import (
	"context"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// resolve solves block b against the others, and keeps the new solution if it is better.
//
// Each column is priced as if it alone were added, at its last positive value. Where several of a solution's
// columns overload a row together, those that tip it get dearer, and it tries again.
func (s *Search) resolve(ctx context.Context, b int) (moved bool, err error) {
	const mostTries = 6
	least := -s.apply(s.current[b], -1)
	prices := s.priceBlock(b)
	for try, underpriced := 0, true; underpriced && try < mostTries; try++ {
		var answer reduced.Answer
		if answer, err = s.pricers.Guess(ctx, b, prices); err != nil || !answer.Found {
			break
		}
		var cost float64
		if cost, underpriced = s.appraise(answer.Solution); cost < least-tolerance.Objective*s.unit {
			s.current[b], least, moved = answer.Solution, cost, true
		}
	}
	s.apply(s.current[b], 1)
	return moved, err
}

func (s *Search) priceBlock(b int) []float64 {
	block, byCol := s.problem.Blocks[b], &s.problem.Links.ByCol
	prices := s.prices[block.From:block.To]
	starts := byCol.Start[block.From : block.To+1]
	for k, price := range s.problem.Cost[block.From:block.To] {
		if s.amounts == nil {
			for e := starts[k]; e < starts[k+1]; e++ {
				price += s.rows[byCol.Index[e]].charge(byCol.Value[e])
			}
		} else {
			amount := s.amounts[int(block.From)+k]
			for e := starts[k]; e < starts[k+1]; e++ {
				price += s.rows[byCol.Index[e]].charge(byCol.Value[e]*amount) / amount
			}
		}
		prices[k] = price
	}
	return prices
}

// appraise returns the penalised cost of adding a solution. It raises the price
// of each column that cost more than that after those before it, and reports whether any did.
func (s *Search) appraise(solution reduced.Solution) (cost float64, underpriced bool) {
	count := len(solution.Cols)
	first := s.random.IntN(max(count, 1))
	for n := range count {
		k := (first + n) % count
		j := solution.Cols[k]
		charged := s.applyColumn(j, solution.Values[k])
		cost += charged
		value := solution.Values[k]
		if s.amounts != nil && value > 0 {
			s.amounts[j] = value
		}
		if value > 0 && charged > s.prices[j]*value+tolerance.Feasibility*s.unit {
			s.prices[j], underpriced = charged/value, true
		}
	}
	s.apply(solution, -1)
	return cost, underpriced
}

// apply adds (direction 1) or removes (-1) a block's solution, and returns the change in the penalised cost.
func (s *Search) apply(solution reduced.Solution, direction float64) float64 {
	change := 0.0
	for k, j := range solution.Cols {
		change += s.applyColumn(j, direction*solution.Values[k])
	}
	return change
}

func (s *Search) applyColumn(j int32, value float64) float64 {
	change := s.problem.Cost[j] * value
	s.cost += change
	rows, coefs := s.problem.Links.ByCol.Line(int(j))
	for e, i := range rows {
		r, amount := &s.rows[i], coefs[e]*value
		change += r.charge(amount)
		if s.cost -= r.fine(r.load); r.broken() {
			s.broken--
		}
		r.load += amount
		if s.cost += r.fine(r.load); r.broken() {
			s.broken++
		}
	}
	return change
}
