package knapsack

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/bitset"
	"github.com/vprpc/vprpc/solver/internal/groups"
)

const (
	// A table has leastCells to a row at first, and mostTable cells in all at most.
	leastCells, mostTable = 256, 1 << 23
	// cellsPerStep is how many cells can be filled in the time of a step of the search.
	cellsPerStep = 8
	// A coarser table is tried again after so many requests.
	retryAfter = 16
	// mostUses is how many of the patterns of one offer may hold the same good.
	mostUses = 4
)

// patterns searches for ways to fill a bin, depth first. A pattern's opener is its first good.
type patterns struct {
	stock
	table table
	// cells is the width of table that was last needed, and age how many requests ago.
	cells, age int
	openers    []opener
	// row is the one that the goods were last weighed by.
	row int

	ctx context.Context
	// path is the pattern being built, and kept the best one found. Their groups are places among the goods.
	path, kept []groups.Pick
	found      bool
	// need is the profit to beat, and steps what is left of the search's budget.
	need  float64
	steps int
	// barred holds a set of goods for each depth.
	barred []uint64
	// left holds the room in each row for each depth.
	left []float64
	uses []int
	out  []groups.Pick
}

type opener struct {
	good  int
	bound float64
	// shun is a good to leave out next time, so that the pattern differs from the last; or none.
	shun int
}

// chooseGauge weighs the goods in the way that gave the least bound, which it tries out now and then.
func (s *patterns) chooseGauge(set *groups.Set) {
	if len(s.rooms) > 1 && s.age == 0 {
		least := math.Inf(1)
		for row := range len(s.rooms) + 1 {
			s.gauge(set, row)
			s.table.fill(&s.stock, 4*leastCells)
			s.need = 0
			if s.rankOpeners(); len(s.openers) > 0 && s.openers[0].bound < least {
				s.row, least = row, s.openers[0].bound
			}
		}
	}
	if len(s.rooms) == 1 {
		s.gauge(set, 0)
	} else {
		s.gauge(set, s.row)
	}
}

// best looks for the pattern of most profit above a threshold. It returns a bound
// on the profit if it has not proven what it found. It leaves the table filled.
func (s *patterns) best(ctx context.Context, threshold float64, request solver.Request, briefly bool) (bound float64, proven bool) {
	s.ctx, s.kept, s.found, s.need = ctx, s.kept[:0], threshold < 0, max(threshold, 0)
	if s.age++; s.age > retryAfter {
		s.cells, s.age = s.cells/4, 0
	}
	for s.cells = max(s.cells, leastCells); ; s.cells = 4 * s.cells {
		s.table.fill(&s.stock, s.cells)
		s.rankOpeners()
		finest := s.table.exact || 4*s.cells*len(s.goods) > mostTable || len(s.rooms) > 1 && s.cells > leastCells
		if s.steps = 1000 + s.table.size/cellsPerStep; finest {
			s.steps += 20_000
		}
		work.Add(ctx, 2*s.table.size+10*s.steps)
		if len(s.openers) == 0 || s.search() {
			return 0, true
		}
		if bound = s.openers[0].bound; ctx.Err() != nil || s.found && request.Heuristic && finest {
			return bound, false
		}
		if finest {
			break
		}
	}
	// With one row and no conflicts or charges, the coarse table is at fault, and the core method will do better.
	if briefly || request.Heuristic || s.found && request.Most > 1 || len(s.clashes)+len(s.prices)+len(s.rooms) == 1 {
		return bound, false
	}
	s.steps = math.MaxInt
	return bound, s.search()
}

func (s *patterns) rankOpeners() {
	s.openers = s.openers[:0]
	for i := range s.goods {
		if _, bound := s.bestCopies(i, s.room); bound > s.need {
			s.openers = append(s.openers, opener{i, bound, none})
		}
	}
	slices.SortFunc(s.openers, func(a, b opener) int { return cmp.Or(cmp.Compare(b.bound, a.bound), a.good-b.good) })
	if size := (len(s.goods) + 2) * s.words; len(s.barred) < size {
		s.barred = make([]uint64, size)
	}
	s.left = zeros(s.left, (len(s.goods)+2)*len(s.rooms))
	copy(s.left, s.rooms)
}

// search reports whether it has looked at every pattern.
func (s *patterns) search() bool {
	clear(s.barredAt(0))
	for _, o := range s.openers {
		if o.bound > s.need && s.steps > 0 {
			s.open(o.good)
		}
	}
	return s.steps > 0
}

// others offers further patterns above the threshold, until so many are kept. It goes
// through the openers in rounds, and the patterns of one round share no good.
func (s *patterns) others(ctx context.Context, threshold float64, wanted int, keep func([]groups.Pick) bool) {
	if wanted == 0 || len(s.kept) == 0 {
		return
	}
	s.need, s.uses = max(threshold, 0), append(s.uses[:0], make([]int, len(s.goods))...)
	s.rankOpeners()
	for _, pick := range s.kept {
		s.uses[pick.Group]++
	}
	for round := 1; round <= mostUses && ctx.Err() == nil; round++ {
		spent := s.barredAt(0)
		clear(spent)
		for i, uses := range s.uses {
			if uses >= round {
				spent.Add(i)
			}
		}
		for k := range s.openers {
			if !s.reopen(&s.openers[k], max(threshold, 0)) {
				continue
			}
			if keep(s.picks()) {
				if wanted--; wanted == 0 {
					return
				}
			}
			for _, pick := range s.kept {
				if s.uses[pick.Group]++; s.uses[pick.Group] >= round {
					spent.Add(int(pick.Group))
				}
			}
		}
	}
}

// reopen briefly looks for an opener's best pattern without the goods that are spent.
func (s *patterns) reopen(o *opener, threshold float64) bool {
	spent := s.barredAt(0)
	if spent.Has(o.good) {
		return false
	}
	if o.shun != none && !spent.Has(o.shun) {
		spent.Add(o.shun)
		defer spent.Remove(o.shun)
	}
	s.found, s.need, s.steps = false, threshold, 100+8*len(s.goods)
	if s.open(o.good); s.found && len(s.kept) > 1 {
		o.shun = int(s.kept[1].Group)
	}
	return s.found
}

// picks returns the best pattern found, by groups.
func (s *patterns) picks() []groups.Pick {
	s.out = s.out[:0]
	for _, pick := range s.kept {
		s.out = append(s.out, groups.Pick{Group: s.goods[pick.Group].group, Steps: pick.Steps})
	}
	return s.out
}

func (s *patterns) barredAt(depth int) bitset.Set { return s.barred[depth*s.words : (depth+1)*s.words] }

// bestCopies returns how many copies of good i promise most in the room, and the table's bound with them.
func (s *patterns) bestCopies(i int, room float64) (best int32, bound float64) {
	g := &s.goods[i]
	after := s.table.rows[g.next]
	for copies := int32(1); copies <= g.copies; copies++ {
		if room -= g.weight; room < 0 {
			break
		}
		if profit := float64(copies)*g.profit + after[s.table.cell(room)]; profit > bound {
			best, bound = copies, profit
		}
	}
	return best, bound
}

// open searches the patterns of one opener. It follows the table first, for a good profit to beat.
func (s *patterns) open(i int) {
	copies, _ := s.bestCopies(i, s.room)
	s.take(i, copies, s.room, 0, s.barredAt(0), true)
	s.branch(i, s.room, 0, s.barredAt(0))
}

// branch tries each number of copies of good i whose bound is high enough.
func (s *patterns) branch(i int, room, profit float64, barred bitset.Set) {
	g := &s.goods[i]
	for copies := g.copies; copies > 0; copies-- {
		left := room - float64(copies)*g.weight
		if left >= 0 && profit+float64(copies)*g.profit+s.table.rows[g.next][s.table.cell(left)] > s.need {
			s.take(i, copies, room, profit, barred, false)
		}
	}
}

// fits reports whether copies of a good fit every row beside the path, and notes what they would leave.
func (s *patterns) fits(g *good, copies int32) bool {
	rows := len(s.rooms)
	left := s.left[len(s.path)*rows:][:2*rows]
	for r, weight := range s.weightsOf(g.group) {
		if left[rows+r] = left[r] - float64(copies)*weight; left[rows+r] < 0 {
			return false
		}
	}
	return true
}

// earned returns the path's profit, given what it is net of the multipliers.
func (s *patterns) earned(net float64) float64 {
	if s.worth == 0 || net+s.worth <= s.need {
		return net
	}
	for r, left := range s.left[len(s.path)*len(s.rooms):][:len(s.rooms)] {
		net += s.multipliers[r] * (s.rooms[r] - left)
	}
	return net
}

// take adds copies of good i to the path, and goes on from there: by one dive, or in every way.
func (s *patterns) take(i int, copies int32, room, profit float64, barred bitset.Set, dive bool) {
	g := &s.goods[i]
	if len(s.rooms) > 1 && !s.fits(g, copies) {
		return
	}
	room, profit = max(room-float64(copies)*g.weight, 0), profit+float64(copies)*g.profit-s.charge(g, copies)
	s.path = append(s.path, groups.Pick{Group: int32(i), Steps: copies})
	if earned := s.earned(profit); earned > s.need {
		// The margin keeps rounding error from making a search of all the ties.
		s.kept, s.found, s.need = append(s.kept[:0], s.path...), true, earned*(1+tolerance.Noise)
	}
	if len(s.clashes) > 0 {
		wider := s.barredAt(len(s.path))
		wider.Union(barred, s.barredBy(i))
		barred = wider
	}
	cell := s.table.cell(room)
	for next := int(g.next); next < len(s.goods) && s.steps > 0 && profit+s.table.rows[next][cell] > s.need; next++ {
		if s.steps--; s.steps&0xffff == 0 && work.Ended(s.ctx, 20*0xffff) {
			s.steps = 0
		}
		if s.goods[next].weight > room || barred.Has(next) || len(s.rooms) > 1 && !s.fits(&s.goods[next], 1) {
			continue
		}
		if !dive {
			s.branch(next, room, profit, barred)
		} else if copies, bound := s.bestCopies(next, room); bound >= s.table.rows[next+1][cell] {
			s.take(next, copies, room, profit, barred, true)
			break
		}
	}
	s.path = s.path[:len(s.path)-1]
	s.charge(g, copies)
}
