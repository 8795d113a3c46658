package pricerpool

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// candidate is a binary column, with a bound on the block's cost when it is 1.
type candidate struct {
	bound, price float64
	col          int32
}

func (c candidate) before(other candidate) bool {
	if c.bound != other.bound {
		return c.bound < other.bound
	}
	return c.price < other.price || c.price == other.price && c.col < other.col
}

// shortlist adds to a reply the binary columns that cost least to set to 1.
func (at *blockPricer) shortlist(ctx context.Context, question dispatch.Question, reply *dispatch.Reply) {
	p, n := at.problem, len(question.Cost)
	if at.atOne == nil {
		at.atZero, at.atOne = make([]float64, n), make([]float64, n)
	}
	patience := reply.Patience
	if at.pricers.Plain() {
		// Such a solver would prove its optimum again, and then hide the order of the bounds below it.
		patience = 0
	}
	brief, stop := work.WithTimeout(ctx, patience)
	defer stop()
	at.pricers.Probe(brief, 0, question.Cost, at.atZero, at.atOne)

	ranked := at.ranked[:0]
	for j := range int32(n) {
		if p.Binary(j) && p.Lower[j] == 0 {
			if math.IsNaN(at.atOne[j]) {
				at.atOne[j] = math.Inf(-1)
			}
			ranked = append(ranked, candidate{at.atOne[j], question.Cost[j], j})
		}
	}
	at.ranked = ranked
	penalty := func(bound float64) float64 {
		if bound > reply.Bound && !math.IsInf(reply.Bound, -1) {
			return bound - reply.Bound
		}
		return 0
	}
	reply.Floor = math.Inf(1)
	if count := question.Shortlist; count < len(ranked) {
		partition(ranked, count)
		ranked, reply.Floor = ranked[:count], penalty(ranked[count].bound)
	}
	slices.SortFunc(ranked, func(a, b candidate) int { return int(a.col - b.col) })
	reply.Shortlist, reply.Penalties = make([]int32, len(ranked)), make([]float64, len(ranked))
	for k, c := range ranked {
		reply.Shortlist[k], reply.Penalties[k] = c.col, penalty(c.bound)
	}
}

// partition puts the candidate of rank k in its place, with those before it to its left. Sorting would take longer than the solve.
func partition(list []candidate, k int) {
	for low, high := 0, len(list)-1; low < high; {
		pivot, left, right := list[(low+high)/2], low, high
		for left <= right {
			for list[left].before(pivot) {
				left++
			}
			for pivot.before(list[right]) {
				right--
			}
			if left <= right {
				list[left], list[right] = list[right], list[left]
				left, right = left+1, right-1
			}
		}
		switch {
		case k <= right:
			high = right
		case k >= left:
			low = left
		default:
			return
		}
	}
}
