package cover

import (
	"cmp"
	"math"
	"slices"
)

// maxLimit stops lifting down before the coefficients grow too large to be of use.
const maxLimit = 1000

// Lift strengthens a cover inequality of a row. It makes the cover minimal, and
// then gives each other item, in falling order of its value at the point, the
// largest coefficient that keeps the inequality valid. The point violates the
// result at least as much as it does the cover.
func Lift(row Row, cover Cut, point []float64) Cut {
	var s Separator
	s.load(row, point)
	inCover := func(it item) int {
		if slices.Contains(cover.Items, it.index) {
			return 1
		}
		return 0
	}
	size := 0
	for k := range s.items {
		s.items[k].coef = inCover(s.items[k])
		size += s.items[k].coef
	}
	slices.SortStableFunc(s.items, func(a, b item) int { return cmp.Or(b.coef-a.coef, byValue(a, b)) })
	s.mark(s.items[:size])
	s.start(s.capacity, func(item) bool { return true })
	s.liftUp(func(item) bool { return true })
	return cutOf(s.items, s.limit)
}

// byValue puts high values first, and among equals the heavy items.
func byValue(a, b item) int {
	if a.value != b.value {
		return cmp.Compare(b.value, a.value)
	}
	return cmp.Compare(b.weight, a.weight)
}

// Separator finds violated lifted covers of single rows. The zero value is
// ready; it keeps its scratch space between calls, so one goroutine uses it at a time.
type Separator struct {
	positive
	// The inequality so far is Σ coef·item ≤ limit, valid within room.
	limit int
	room  float64
	// lightest[v] is the least weight of lifted items whose coefficients add up to v or more.
	lightest []float64
}

// While a cut is built, these stand in place of the coefficients still to come.
const (
	inside  = -1 // in the cover
	outside = -2
)

// Separate returns a lifted cover inequality of the row that the point violates,
// if it finds one. It tries two greedy covers, and lifts each both ways: as
// [Lift] does, and in the order of Gu, Nemhauser and Savelsbergh (fractional
// items up, the cover's items at 1 down, the rest up), which often cuts off a
// point that violates no plain cover.
func (s *Separator) Separate(row Row, point []float64) (best Cut, found bool) {
	s.load(row, point)
	// The items at 0 cannot add to a violation: they are lifted only for a cut that is kept.
	all, support, weight := s.items, 0, 0.0
	for k, it := range all {
		if it.value > integral {
			all[k], all[support] = all[support], it
			support, weight = support+1, weight+it.weight
		}
	}
	if weight <= s.capacity {
		return Cut{}, false
	}
	s.items = all[:support]
	var chosen attempt
	deepest := 0.0
	for _, try := range [...]attempt{{false, false}, {false, true}, {true, false}, {true, true}} {
		if depth := s.try(try); depth > deepest {
			chosen, deepest = try, depth
		}
	}
	if deepest > 0 {
		s.try(chosen)
		s.items = all
		for k := support; k < len(all); k++ {
			all[k].coef = outside
		}
		s.liftUp(func(item) bool { return true })
		best = cutOf(all, s.limit)
	}
	s.items = all
	return best, deepest > 0
}

// attempt is one way to choose a cover and lift it.
type attempt struct{ byRatio, down bool }

// try builds a cut, and returns the point's distance from it, or 0 if it is not violated.
func (s *Separator) try(a attempt) float64 {
	order := byValue
	if a.byRatio {
		order = func(a, b item) int { return cmp.Or(byRatio(a, b), byValue(a, b)) }
	}
	slices.SortFunc(s.items, order)
	cover := s.firstCover()
	slices.SortFunc(cover, byValue)
	s.mark(cover)
	room := s.capacity
	held := func(it item) bool { return a.down && it.coef == inside && it.taken() }
	for _, it := range cover {
		if held(it) {
			room -= it.weight
		}
	}
	if room < 0 {
		return 0
	}
	s.start(room, func(it item) bool { return !held(it) })
	s.liftUp(func(it item) bool { return it.weight <= room })
	if !s.liftDown() {
		return 0
	}
	s.liftUp(func(item) bool { return true })
	violation, norm := -float64(s.limit), 0.0
	for _, it := range s.items {
		violation += float64(it.coef) * it.value
		norm += float64(it.coef * it.coef)
	}
	if violation <= minViolation {
		return 0
	}
	return violation / math.Sqrt(norm)
}

// mark marks a minimal cover within cover as inside, and all other items as
// outside. It drops the last items first.
func (s *Separator) mark(cover []item) {
	for k := range s.items {
		s.items[k].coef = outside
	}
	weight := 0.0
	for _, it := range cover {
		weight += it.weight
	}
	for k := len(cover) - 1; k >= 0; k-- {
		if weight-cover[k].weight > s.capacity {
			weight -= cover[k].weight
		} else {
			cover[k].coef = inside
		}
	}
}

// start begins an inequality over the wanted items of the cover. Its limit is
// worked out, not assumed, so that it is valid whatever the items are.
func (s *Separator) start(room float64, wanted func(item) bool) {
	s.room, s.lightest = room, append(s.lightest[:0], 0)
	for k, it := range s.items {
		if it.coef == inside && wanted(it) {
			s.admit(k, 1)
		}
	}
	s.limit = s.most(room)
}

// liftUp lifts the wanted items that are outside, and so far held at 0.
func (s *Separator) liftUp(wanted func(item) bool) {
	for k, it := range s.items {
		if it.coef == outside && wanted(it) {
			s.admit(k, s.limit-s.most(s.room-it.weight))
		}
	}
}

// liftDown lifts the items still inside, which have been held at 1.
func (s *Separator) liftDown() bool {
	for k := len(s.items) - 1; k >= 0 && s.limit <= maxLimit; k-- {
		if it := s.items[k]; it.coef == inside {
			s.room += it.weight
			limit := s.most(s.room)
			s.admit(k, limit-s.limit)
			s.limit = limit
		}
	}
	return s.limit <= maxLimit
}

// most returns the most that the lifted items add up to in a room; -1 if the room is negative.
func (s *Separator) most(room float64) int {
	v := len(s.lightest) - 1
	for v >= 0 && s.lightest[v] > room {
		v--
	}
	return v
}

// admit gives item k its coefficient.
func (s *Separator) admit(k, coef int) {
	s.items[k].coef = coef
	if coef == 0 {
		return
	}
	for range coef {
		s.lightest = append(s.lightest, math.Inf(1))
	}
	for v := len(s.lightest) - 1; v > 0; v-- {
		s.lightest[v] = min(s.lightest[v], s.lightest[max(v-coef, 0)]+s.items[k].weight)
	}
	s.lightest = s.lightest[:max(s.most(s.capacity+s.margin), 0)+1]
}
