package labelling

import (
	"math"
	"math/bits"
)

// MostCharges is the size of a set of [Marks].
const MostCharges = 128

// Marks is a set of charges.
type Marks struct{ low, high uint64 }

// Flip adds charge k or takes it out, and reports whether it was there.
func (m *Marks) Flip(k int) bool {
	word, bit := &m.low, uint64(1)<<(k%64)
	if k >= 64 {
		word = &m.high
	}
	*word ^= bit
	return *word&bit == 0
}

func (m Marks) without(other Marks) Marks { return Marks{m.low &^ other.low, m.high &^ other.high} }
func (m Marks) common(other Marks) Marks  { return Marks{m.low & other.low, m.high & other.high} }
func (m Marks) flipped(by Marks) Marks    { return Marks{m.low ^ by.low, m.high ^ by.high} }

// affords reports whether the charges come to no more than a budget.
func (s *sweep) affords(budget float64, m Marks) bool {
	for ; m.low != 0 && budget >= 0; m.low &= m.low - 1 {
		budget -= s.prices[bits.TrailingZeros64(m.low)]
	}
	for ; m.high != 0 && budget >= 0; m.high &= m.high - 1 {
		budget -= s.prices[64+bits.TrailingZeros64(m.high)]
	}
	return budget >= 0
}

func (s *sweep) price(m Marks) (sum float64) {
	for ; m.low != 0; m.low &= m.low - 1 {
		sum += s.prices[bits.TrailingZeros64(m.low)]
	}
	for ; m.high != 0; m.high &= m.high - 1 {
		sum += s.prices[64+bits.TrailingZeros64(m.high)]
	}
	return sum
}

// Hinge is a cost of Rate, which is positive, for each unit beyond Free.
type Hinge struct {
	Free, Rate float64
	// Whole rounds the units up. Free must then allow for rounding error.
	Whole bool
}

// At returns the cost of an amount.
func (h Hinge) At(amount float64) float64 {
	excess := amount - h.Free
	if h.Whole {
		excess = math.Ceil(excess)
	}
	return h.Rate * max(0, excess)
}

// Penalty is paid on a route's sum of a resource, whose limits must leave Room for that sum.
type Penalty struct {
	Hinge
	Resource int
	Room     float64
}

// Waiting is the time that a route must stand idle however late it leaves: its order plus the resource Latest, if positive.
type Waiting struct {
	// Rate is paid for it. With the resource Busy, it may come to at most Most.
	Rate, Most   float64
	Latest, Busy int
}

// waited returns what a settled label will have paid for waiting after an arc, or +Inf if its route gets too long.
func (s *sweep) waited(l *label, arc int32, order float64) float64 {
	w, steps, amounts := s.waitRule, s.stepsOf(arc), s.amountsOf(l.id)
	idle := max(0, order+steps[w.Latest].after(amounts[w.Latest]))
	if w.Most <= math.MaxFloat64 && idle+steps[w.Busy].after(amounts[w.Busy]) > w.Most {
		return math.Inf(1)
	}
	return w.Rate * idle
}

func (s *sweep) delay(arc int32, order float64) (cost float64) {
	for _, hinge := range s.delays[arc] {
		cost += hinge.At(order)
	}
	return cost
}
