package colgen

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

func fractional(value float64) bool { return math.Abs(value-math.Round(value)) > tolerance.Fractional }

// whole reports whether the last solution uses each block solution a whole number of times.
func (m *master) whole() bool {
	for k, value := range m.values[m.masterVars:] {
		if c := m.vars[k].column; fractional(value) && (c == nil || !c.ray) {
			return false
		}
	}
	return true
}

// totalsOf returns the value of every total in the last solution, less its rays.
func (m *master) totalsOf(support []weighted) []float64 {
	totals := make([]float64, m.p.Totals.NumCols())
	copy(totals[m.p.FirstMasterVar:], m.values[:m.masterVars])
	for _, c := range support {
		own := totals[m.p.Classes[c.class].From:]
		for k, j := range c.cols {
			own[j] += c.weight * c.values[k]
		}
	}
	return totals
}

// offerSolution offers the master's solution if it is one of the model, and reports whether it is.
func (s *Search) offerSolution() bool {
	m := s.master
	support := append(m.support(), m.used(true)...)
	for _, c := range m.taken {
		support = append(support, weighted{c, 1})
	}
	return s.offerMix(support, m.values[:m.masterVars])
}

func (s *Search) offerMix(support []weighted, masterVars []float64) bool {
	for j, value := range masterVars {
		if s.p.Totals.Integer[int(s.p.FirstMasterVar)+j] && fractional(value) {
			return false
		}
	}
	byClass := make([][]weighted, len(s.p.Classes))
	var rays []weighted
	for _, c := range support {
		if c.ray {
			rays = append(rays, c)
		} else {
			byClass[c.class] = append(byClass[c.class], c)
		}
	}
	solutions := make([][][]float64, len(byClass))
	for k, columns := range byClass {
		if solutions[k] = s.blocksOf(k, columns); len(solutions[k]) != len(s.p.Classes[k].Blocks) {
			return false
		}
	}
	for _, ray := range rays {
		for k, j := range ray.cols {
			solutions[ray.class][0][j] += ray.weight * ray.values[k]
		}
	}
	s.Offer(s.p.Lift(solutions, masterVars))
	return true
}

// blocksOf returns a solution for each block of a class, or nil if the weights are not whole.
// Columns that differ only in continuous values are averaged.
func (s *Search) blocksOf(class int, columns []weighted) (blocks [][]float64) {
	c, groups := s.p.Classes[class], [][]weighted{columns}
	if len(c.Blocks) > 1 {
		groups = byPattern(columns, c.Model.Integer)
	}
	if slices.ContainsFunc(groups, func(group []weighted) bool { return fractional(weightOf(group)) }) {
		return nil
	}
	for _, group := range groups {
		count := weightOf(group)
		if count < 0.5 {
			continue
		}
		mean := make([]float64, c.Size())
		for _, member := range group {
			for k, j := range member.cols {
				mean[j] += member.weight / count * member.values[k]
			}
		}
		for j, value := range mean {
			if c.Model.Integer[j] && fractional(value) {
				return nil
			}
		}
		for range int(math.Round(count)) {
			blocks = append(blocks, slices.Clone(mean))
		}
	}
	return blocks
}

func byPattern(columns []weighted, integer []bool) (groups [][]weighted) {
	groupOf := map[uint64]int{}
	for _, c := range columns {
		key := c.pattern(integer)
		if _, seen := groupOf[key]; !seen {
			groupOf[key], groups = len(groups), append(groups, nil)
		}
		groups[groupOf[key]] = append(groups[groupOf[key]], c)
	}
	return groups
}

func weightOf(columns []weighted) (sum float64) {
	for _, c := range columns {
		sum += c.weight
	}
	return sum
}
