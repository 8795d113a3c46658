// Package local is weighted local search on the bare matrix, after feasibility jump (Luteberget and Sartor).
// It needs no blocks and no LP. A move gives one column the value that mends a row, or passes
// the 1 of an assignment row to another column, so that such rows always hold. A row weighs more each
// time that no move mends it, and the objective weighs more each time that all rows hold.
package local

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
)

const (
	none = -1
	// slack is how far a row may be missed.
	slack = tolerance.Feasibility / 10
	// A row's weight rises by rowRise while it is stuck, and all fall by weightFade at each solution.
	rowRise, weightFade = 1.15, 0.8
	// mostWeight keeps a row that cannot be mended from hiding all the others.
	mostWeight = 1e9
)

// Search minimises a model's objective.
type Search struct {
	m *model.Model
	// byRow and byCol leave out the assignment rows.
	byRow, byCol model.Sparse
	random       *rand.Rand

	// groupOf gives each column's assignment row, or none, and chosen that row's column at 1.
	groupOf, chosen []int32
	rows            []row
	// broken lists the rows that the point breaks.
	broken []int32
	point  []float64
	cost   float64
	// movers are the columns whose moves are tried for the objective's sake, one of each assignment row.
	movers []int32
	steps  int
}

type row struct {
	activity, lower, upper float64
	// weight is the cost of a unit of violation, which is never below least. Toll is added to any violation.
	weight, least, toll float64
	// place is in the list of broken rows, or none.
	place int32
}

func (r *row) violation(activity float64) float64 {
	if activity > r.upper {
		return activity - r.upper + r.toll
	} else if activity < r.lower {
		return r.lower - activity + r.toll
	}
	return 0
}

// New returns a search from the point of the box that is nearest to a guess, which may be fractional or nil.
func New(m *model.Model, guess []float64, random *rand.Rand) *Search {
	s := &Search{m: m, random: random, point: make([]float64, m.NumCols()), cost: m.Constant}
	if guess == nil {
		guess = s.point
	}
	guess = slices.Clone(guess)
	s.findAssignments()
	unit := typicalCost(m, guess)
	var rest model.Sparse
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		if len(cols) == 0 || s.groupOf[cols[0]] == int32(i) {
			continue
		}
		size := 0.0
		for _, coef := range coefs {
			size += math.Abs(coef) / float64(len(coefs))
		}
		const tollShare, leastShare = 0.2, 0.01
		s.rows = append(s.rows, row{0, m.RowLower[i] - slack, m.RowUpper[i] + slack, unit / size / 4, leastShare * unit / size, tollShare * size, none})
		rest.Append(cols, coefs)
		s.note(int32(len(s.rows) - 1))
	}
	s.byRow, s.byCol = rest, rest.Transpose(m.NumCols())
	for j, value := range guess {
		if g := s.groupOf[j]; g == none {
			if m.Integer[j] {
				value = math.Round(value)
			}
			if s.set(int32(j), min(max(value, m.ColLower[j]), m.ColUpper[j])); m.Cost[j] != 0 {
				s.movers = append(s.movers, int32(j))
			}
		} else if old := s.chosen[g]; old == none || value > guess[old] || value == guess[old] && m.Cost[j] < m.Cost[old] {
			s.chosen[g] = int32(j)
		}
	}
	for _, j := range s.chosen {
		if j != none {
			s.set(j, 1)
			s.movers = append(s.movers, j)
		}
	}
	return s
}

// typicalCost returns the mean size of the costs that the guess pays, or of all, or 1.
func typicalCost(m *model.Model, guess []float64) float64 {
	var paid, used, all, costed float64
	for j, cost := range m.Cost {
		if share := min(math.Abs(guess[j]), 1); cost != 0 {
			paid, used, all, costed = paid+share*math.Abs(cost), used+share, all+math.Abs(cost), costed+1
		}
	}
	if paid > 0 {
		return paid / used
	} else if all > 0 {
		return all / costed
	}
	return 1
}

// findAssignments takes the rows that choose one of some binaries, as long as they share none.
func (s *Search) findAssignments() {
	m := s.m
	s.groupOf, s.chosen = slices.Repeat([]int32{none}, m.NumCols()), slices.Repeat([]int32{none}, m.NumRows())
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		unsuited := func(j int32) bool {
			return !m.Integer[j] || m.ColLower[j] != 0 || m.ColUpper[j] < 1 || s.groupOf[j] != none
		}
		if limit := m.RowUpper[i]; len(cols) > 0 && limit == m.RowLower[i] && slices.Min(coefs) == limit && slices.Max(coefs) == limit && !slices.ContainsFunc(cols, unsuited) {
			for _, j := range cols {
				s.groupOf[j] = int32(i)
			}
		}
	}
}

// note keeps the list of broken rows up to date with row i.
func (s *Search) note(i int32) {
	r := &s.rows[i]
	switch broken := r.activity > r.upper || r.activity < r.lower; {
	case broken && r.place == none:
		r.place, s.broken = int32(len(s.broken)), append(s.broken, i)
	case !broken && r.place != none:
		last := s.broken[len(s.broken)-1]
		s.broken[r.place], s.rows[last].place = last, r.place
		r.place, s.broken = none, s.broken[:len(s.broken)-1]
	}
}

func (s *Search) set(j int32, value float64) {
	change := value - s.point[j]
	s.point[j], s.cost = value, s.cost+change*s.m.Cost[j]
	rows, coefs := s.byCol.Line(int(j))
	for k, i := range rows {
		s.rows[i].activity += coefs[k] * change
		s.note(i)
	}
}

// Run goes on for about so many steps of work, and calls found with each solution that costs less
// than cutoff and than those before it.
func (s *Search) Run(ctx context.Context, steps int, cutoff float64, found func(point []float64)) {
	for s.steps = 0; s.steps < steps; s.steps += 10 {
		if len(s.broken) > 0 {
			s.mend(s.broken[s.random.IntN(len(s.broken))])
			if len(s.broken) > 0 && len(s.movers) > 0 && s.random.IntN(4) == 0 {
				s.cheapen(s.movers[s.random.IntN(len(s.movers))])
			}
			continue
		}
		if s.cost < cutoff-tolerance.Margin(tolerance.Objective, s.cost) {
			cutoff = s.cost
			found(s.point)
		}
		moved, first := false, s.random.IntN(1+len(s.movers))
		for k := 0; k < len(s.movers) && !moved; k++ {
			moved = s.cheapen(s.movers[(first+k)%len(s.movers)])
		}
		if !moved {
			for i := range s.rows {
				s.rows[i].weight = max(s.rows[i].weight*weightFade, s.rows[i].least)
			}
			s.steps += len(s.rows)
		}
	}
	work.Add(ctx, 3*s.steps)
}
