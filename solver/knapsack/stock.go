package knapsack

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/bitset"
	"github.com/vprpc/vprpc/solver/internal/groups"
)

// stock is what may go into a bin with profit, in the order in which a search decides it.
type stock struct {
	goods []good
	// rooms has an entry for each row. The goods' weights are on one scale, on which
	// the bin has this room; whole says that they are whole numbers.
	rooms []float64
	room  float64
	whole bool
	// multipliers are nil unless the rows are sparse, and worth is that of the rooms: see [patterns.relax].
	multipliers []float64
	worth       float64
	// clashes holds, for each good, the set of those that it bars. A set has so many words.
	clashes []uint64
	words   int
	// charges[g] lists the charges in which group g counts, as often as it does.
	// Each has its price, and odd says whether its sum is odd so far.
	charges [][]int32
	prices  []float64
	odd     []bool

	// These have an entry for each group, and weights one for each of its rows.
	weights []float64
	place   []int32
}

type good struct {
	profit, weight float64
	group, copies  int32
	// next is the first later good that this one does not bar.
	next int32
}

// load reports false if the lower bounds alone overfill the bin. Call gauge next.
func (s *stock) load(set *groups.Set, b bin, charges []solver.Charge) bool {
	rows := len(b.rooms)
	s.worth = 0
	s.rooms, s.weights = append(s.rooms[:0], b.rooms...), zeros(s.weights, len(set.Groups)*rows)
	for j, g := range set.Of {
		for r, weight := range b.weights[j*rows : (j+1)*rows] {
			if s.rooms[r] -= weight * (set.Base[j] - b.box.Lower[j]); g != groups.None {
				s.weights[int(g)*rows+r] += weight
			}
		}
	}
	s.charges, s.prices, s.odd = emptied(s.charges, len(set.Groups)), s.prices[:0], s.odd[:0]
	for c, charge := range charges {
		sum := 0
		for _, j := range charge.Cols {
			if sum += int(set.Base[j]); set.Of[j] != groups.None {
				s.charges[set.Of[j]] = append(s.charges[set.Of[j]], int32(c))
			}
		}
		s.prices, s.odd = append(s.prices, charge.Price), append(s.odd, sum%2 == 1)
	}
	return slices.Min(s.rooms) >= 0
}

func (s *stock) weightsOf(group int32) []float64 {
	return s.weights[int(group)*len(s.rooms):][:len(s.rooms)]
}

// gauge lists the goods, weighed by one row, or by the sum of their shares of all rows if there is no such row.
func (s *stock) gauge(set *groups.Set, row int) {
	if s.room, s.whole = float64(len(s.rooms))*(1+tolerance.Noise), row < len(s.rooms); s.whole {
		s.room = s.rooms[row]
	}
	s.goods = s.goods[:0]
	for g, group := range set.Groups {
		weights, copies, weight := s.weightsOf(int32(g)), group.Steps, 0.0
		for r, w := range weights {
			if w > 0 {
				copies, weight = min(copies, math.Floor(s.rooms[r]/w)), weight+w/s.rooms[r]
			}
		}
		if row < len(weights) {
			weight = weights[row]
		}
		if group.Profit > 0 && copies > 0 {
			s.goods = append(s.goods, good{profit: group.Profit, weight: weight, group: int32(g), copies: int32(copies)})
			s.whole = s.whole && weight == math.Floor(weight)
		}
	}
	s.arrange(set)
}

// arrange puts the heaviest goods first, which keeps the table narrow and the search shallow.
func (s *stock) arrange(set *groups.Set) {
	slices.SortFunc(s.goods, func(a, b good) int {
		if a.weight != b.weight {
			return cmp.Compare(b.weight, a.weight)
		}
		return cmp.Compare(b.profit, a.profit)
	})
	s.words = len(s.goods)/64 + 1
	s.clashes = s.clashes[:0]
	if len(set.Clashes) > 0 {
		s.locate(len(set.Groups))
		s.clashes = append(s.clashes, make([]uint64, len(s.goods)*s.words)...)
	}
	for _, pair := range set.Clashes {
		if a, b := s.place[pair[0]], s.place[pair[1]]; a != none && b != none {
			s.barredBy(int(a)).Add(int(b))
			s.barredBy(int(b)).Add(int(a))
		}
	}
	for i := range s.goods {
		next := i + 1
		for len(s.clashes) > 0 && next < len(s.goods) && s.barredBy(i).Has(next) {
			next++
		}
		s.goods[i].next = int32(next)
	}
}

// locate notes where each group stands among the goods.
func (s *stock) locate(count int) {
	s.place = s.place[:0]
	for range count {
		s.place = append(s.place, none)
	}
	for i, g := range s.goods {
		s.place[g.group] = int32(i)
	}
}

func (s *stock) barredBy(i int) bitset.Set { return s.clashes[i*s.words : (i+1)*s.words] }

// charge counts copies of a good in its charges, and returns what that costs. A second call undoes the first.
func (s *stock) charge(g *good, copies int32) float64 {
	paid := 0.0
	for _, c := range s.charges[g.group] {
		sum := copies
		if s.odd[c] {
			sum++
		}
		paid, s.odd[c] = paid+s.prices[c]*float64(sum/2), sum%2 == 1
	}
	return paid
}

// emptied returns n empty lists, in the memory of the old ones.
func emptied(lists [][]int32, n int) [][]int32 {
	lists = slices.Grow(lists[:0], n)[:n]
	for k := range lists {
		lists[k] = lists[k][:0]
	}
	return lists
}
