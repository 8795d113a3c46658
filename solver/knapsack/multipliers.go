package knapsack

import (
	"math"
	"slices"
)

// relax lets the table see the rows that it is not by, through multipliers, which it improves from those of the last
// request. The goods' profits are then net of their weights at the multipliers, and the table adds the room's worth.
func (s *patterns) relax(threshold float64) {
	const steps = 20
	if len(s.multipliers) != len(s.rooms) {
		s.multipliers = make([]float64, len(s.rooms))
	}
	plain, excess := slices.Clone(s.goods), make([]float64, len(s.rooms))
	apply := func() {
		s.worth = 0
		for r, room := range s.rooms {
			s.worth += s.multipliers[r] * room
		}
		for i, g := range plain {
			s.goods[i].profit = g.profit - s.rebate(&g, 1)
		}
	}
	best, bestAt, share := math.Inf(1), slices.Clone(s.multipliers), 1.0
	for range steps {
		apply()
		bound := s.follow(excess)
		if bound < best {
			best, bestAt = bound, append(bestAt[:0], s.multipliers...)
		} else {
			share *= 0.7
		}
		norm := 0.0
		for r, room := range s.rooms {
			if excess[r] < 0 && s.multipliers[r] == 0 || room == 0 {
				excess[r] = 0
			} else {
				norm, excess[r] = norm+excess[r]*excess[r]/room/room, excess[r]/room/room
			}
		}
		if norm == 0 || best <= threshold {
			break
		}
		for r := range s.multipliers {
			s.multipliers[r] = max(s.multipliers[r]+share*(bound-max(threshold, 0.8*best))/norm*excess[r], 0)
		}
	}
	copy(s.multipliers, bestAt)
	apply()
}

// rebate returns what copies of a good weigh at the multipliers.
func (s *stock) rebate(g *good, copies int32) (sum float64) {
	for r, weight := range s.weightsOf(g.group)[:len(s.multipliers)] {
		sum += s.multipliers[r] * weight
	}
	return float64(copies) * sum
}

// follow returns the table's bound, and by how much the pattern that has it overfills each row.
func (s *patterns) follow(excess []float64) float64 {
	s.table.fill(&s.stock, leastCells)
	for r, room := range s.rooms {
		excess[r] = -room
	}
	opener, bound := len(s.goods), s.worth
	for i := range s.goods {
		if _, own := s.bestCopies(i, s.room); own > bound {
			opener, bound = i, own
		}
	}
	for i, room := opener, s.room; i < len(s.goods); {
		g := &s.goods[i]
		copies, own := s.bestCopies(i, room)
		if i != opener && (copies == 0 || own < s.table.rows[i+1][s.table.cell(room)]) {
			i++
			continue
		}
		for r, weight := range s.weightsOf(g.group) {
			excess[r] += float64(copies) * weight
		}
		i, room = int(g.next), max(room-float64(copies)*g.weight, 0)
	}
	return bound
}
