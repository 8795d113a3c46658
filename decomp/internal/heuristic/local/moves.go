package local

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// mostTried is how many columns of a long row are tried at once.
const mostTried = 400

// move gives a column a value, and changes the weighted cost by change.
type move struct {
	column        int32
	value, change float64
}

func (m *move) consider(column int32, value, change float64) {
	if change < m.change {
		*m = move{column, value, change}
	}
}

func (s *Search) noMove() move { return move{none, 0, -tolerance.Margin(tolerance.Noise, s.cost)} }

// effect returns what adding an amount to column j does to the weighted cost.
func (s *Search) effect(j int32, amount float64) float64 {
	change := amount * s.m.Cost[j]
	rows, coefs := s.byCol.Line(int(j))
	for k, i := range rows {
		r := &s.rows[i]
		change += r.weight * (r.violation(r.activity+amount*coefs[k]) - r.violation(r.activity))
	}
	s.steps += 2 + len(rows)
	return change
}

// shift adds an amount of column j to the activities alone, for a trial.
func (s *Search) shift(j int32, amount float64) {
	rows, coefs := s.byCol.Line(int(j))
	for k, i := range rows {
		s.rows[i].activity += amount * coefs[k]
	}
	s.steps += len(rows)
}

// reassign considers passing an assignment row's 1 to each of some of its columns.
func (s *Search) reassign(group int32, options []int32, best *move) {
	old := s.chosen[group]
	leaving := s.effect(old, -1)
	s.shift(old, -1)
	for k := range s.sample(len(options)) {
		if j := options[k]; j != old {
			best.consider(j, 1, leaving+s.effect(j, 1))
		}
	}
	s.shift(old, 1)
}

// sample yields the numbers below count from a random start, and only some of them if they are many.
func (s *Search) sample(count int) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		stride, first := 1+count/mostTried, s.random.IntN(count)
		for k := 0; k < count && yield((first+k)%count); k += stride {
		}
	}
}

func (s *Search) make(m move) bool {
	if m.column == none {
		return false
	}
	if g := s.groupOf[m.column]; g != none {
		s.set(s.chosen[g], 0)
		s.chosen[g] = m.column
	}
	s.set(m.column, m.value)
	return true
}

// mend makes the best move that brings a broken row nearer to its limits, or else raises its weight.
func (s *Search) mend(i int32) {
	r, best := &s.rows[i], s.noMove()
	lack := r.lower - r.activity
	if r.activity > r.upper {
		lack = r.upper - r.activity
	}
	// The row's own limit lies a little further in.
	lack += math.Copysign(slack, lack)
	cols, coefs := s.byRow.Line(int(i))
	for k := range s.sample(len(cols)) {
		j, amount := cols[k], lack/coefs[k]
		if g := s.groupOf[j]; g == none {
			s.tryStep(j, amount, &best)
		} else if amount > 0 && s.chosen[g] != j {
			s.reassign(g, cols[k:k+1], &best)
		}
	}
	// The few columns that are at 1 must not be missed by the sample.
	for k, j := range cols {
		if s.point[j] == 0 || lack*coefs[k] > 0 {
			continue
		}
		if g := s.groupOf[j]; g != none {
			options, _ := s.m.Matrix.Line(int(g))
			s.reassign(g, options, &best)
		} else if len(cols) > mostTried {
			s.tryStep(j, lack/coefs[k], &best)
		}
	}
	if s.steps += len(cols); !s.make(best) {
		r.weight = min(r.weight*rowRise, mostWeight*r.least)
	}
}

// tryStep considers adding an amount to a column, as far as its bounds and its kind allow.
func (s *Search) tryStep(j int32, amount float64, best *move) {
	value := s.point[j] + amount
	if s.m.Integer[j] && amount > 0 {
		value = max(tolerance.Ceil(value), s.point[j]+1)
	} else if s.m.Integer[j] {
		value = min(tolerance.Floor(value), s.point[j]-1)
	}
	if value = min(max(value, s.m.ColLower[j]), s.m.ColUpper[j]); value != s.point[j] && !math.IsInf(value, 0) {
		best.consider(j, value, s.effect(j, value-s.point[j]))
	}
}

// cheapen makes the best move of a column, or of its assignment row, and reports whether there was one that gains.
func (s *Search) cheapen(j int32) bool {
	best := s.noMove()
	if g := s.groupOf[j]; g != none {
		options, _ := s.m.Matrix.Line(int(g))
		s.reassign(g, options, &best)
		return s.make(best)
	}
	// It goes as far as the rows leave room, or an integer one step further.
	direction, room := -math.Copysign(1, s.m.Cost[j]), math.Inf(1)
	rows, coefs := s.byCol.Line(int(j))
	for k, i := range rows {
		if r, rate := &s.rows[i], direction*coefs[k]; rate > 0 {
			room = min(room, (r.upper-slack-r.activity)/rate)
		} else {
			room = min(room, (r.lower+slack-r.activity)/rate)
		}
	}
	if s.m.Integer[j] {
		room = max(tolerance.Floor(room), 1)
	}
	if room > slack {
		s.tryStep(j, direction*room, &best)
	}
	return s.make(best)
}
