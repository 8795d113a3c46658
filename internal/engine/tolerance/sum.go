package tolerance

import "math"

// Sum adds terms with an error that does not grow with their number (Neumaier, 1974).
type Sum struct {
	total, lost float64
	// Magnitude is the sum of the terms' sizes.
	Magnitude float64
}

// Add adds a finite term.
func (s *Sum) Add(term float64) {
	next := s.total + term
	if math.Abs(s.total) >= math.Abs(term) {
		s.lost += s.total - next + term
	} else {
		s.lost += term - next + s.total
	}
	s.total, s.Magnitude = next, s.Magnitude+math.Abs(term)
}

// Value returns the sum.
func (s Sum) Value() float64 { return s.total + s.lost }
