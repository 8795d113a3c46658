package sweep

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// slack is a column in no block that buys room in one linking row, on one side.
// It is not searched: its row charges for the excess, and it follows at the end.
type slack struct {
	block int
	row   int32
	// coef is negative for room above the limit. A unit of the column has the given cost.
	limit, coef, cost, most float64
	whole                   bool
}

// at returns the value that it needs at a load of its row.
func (c *slack) at(load float64) float64 {
	value := (c.limit - load) / c.coef
	if value <= 0 {
		return 0
	} else if c.whole {
		return tolerance.Ceil(value)
	}
	return value
}

// findSlacks gives each side of a row at most one slack.
func findSlacks(p *reduced.Problem) []slack {
	var slacks []slack
	taken := make([][2]bool, p.Links.Len())
	for b, block := range p.Blocks {
		j := block.From
		rows, coefs := p.Links.ByCol.Line(int(j))
		if block.Source != model.NoBlock || len(rows) != 1 || p.Lower[j] != 0 || p.Cost[j] < 0 {
			continue
		}
		i, side := rows[0], 0
		c := slack{b, i, p.Links.Lower[i], coefs[0], p.Cost[j], p.Upper[j], p.Integer[j]}
		if c.coef < 0 {
			c.limit, side = p.Links.Upper[i], 1
		}
		// A whole step could overshoot the other limit. A binary that opens a capacity is a switch, which has its own search.
		steps := c.whole && math.Abs(c.coef) != 1
		if !math.IsInf(c.limit, 0) && !taken[i][side] && !(steps && (c.most <= 1 || !math.IsInf(p.Links.Upper[i]-p.Links.Lower[i], 1))) {
			slacks, taken[i][side] = append(slacks, c), true
		}
	}
	return slacks
}

// withSlacks returns solutions, whose slacks are 0, with each raised to what its row needs.
func (s *Search) withSlacks(solutions []reduced.Solution) []reduced.Solution {
	if solutions == nil || len(s.slacks) == 0 {
		return solutions
	}
	p, load := s.problem, make([]float64, len(s.rows))
	for _, solution := range solutions {
		p.Links.Load(load, solution, 1)
	}
	solutions = slices.Clone(solutions)
	for _, c := range s.slacks {
		solutions[c.block] = p.SolutionOf(c.block, []float64{c.at(load[c.row])})
	}
	return solutions
}
