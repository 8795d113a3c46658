package reduced

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// recall returns block b's last exact answer if it is still optimal: if every price
// has moved in the solution's favour, up at a lower bound or down at an upper one.
func (ps *Pricers) recall(ctx context.Context, b int, prices []float64) (Answer, bool) {
	block, p := &ps.blocks[b], ps.problem
	answer := block.answer
	if len(block.prices) == 0 || !answer.Found {
		return answer, slices.Equal(prices, block.prices)
	}
	from, s, next := p.Blocks[b].From, answer.Solution, 0
	for k, price := range prices {
		was := block.prices[k]
		if price == was {
			continue
		}
		j, value := from+int32(k), 0.0
		for next < len(s.Cols) && s.Cols[next] < j {
			next++
		}
		if next < len(s.Cols) && s.Cols[next] == j {
			value = s.Values[next]
		}
		switch {
		case math.IsInf(was, 0), price > was && value != p.Lower[j], price < was && value != p.Upper[j]:
			return answer, false
		case Held(price):
			answer.Bound -= was
		case value != 0:
			answer.Bound += (price - was) * value
		}
	}
	ps.audit(ctx, b, prices, answer)
	return answer, true
}

// Inherit takes over what other pricers know of the blocks, whose problem must
// contain this one: the exact answers that lie in the narrower box, and the blocks' patience.
func (ps *Pricers) Inherit(old *Pricers) {
	p, wide := ps.problem, old.problem
	ps.rivalsBeaten.Store(old.rivalsBeaten.Load())
	for b, block := range p.Blocks {
		at := wide.Position[p.Origin[block.From]]
		if at < 0 || block.Source < 0 {
			continue
		}
		before := wide.BlockOf(at)
		known, heir := &old.blocks[before], &ps.blocks[b]
		if heir.patience = max(heir.patience, known.patience); known.slow {
			ps.markSlow(heir)
		}
		if len(known.prices) == 0 || !known.answer.Found || slices.ContainsFunc(known.prices, Held) {
			continue
		}
		solution, inside := p.Carry(b, known.answer.Solution, wide)
		if !inside {
			continue
		}
		heir.answer = Answer{Bound: known.answer.Bound, Solution: solution, Found: true}
		for j := block.From; j < block.To && heir.answer.Found; j++ {
			at := wide.Position[p.Origin[j]]
			if heir.answer.Found = at >= 0 && p.Lower[j] >= wide.Lower[at] && p.Upper[j] <= wide.Upper[at]; heir.answer.Found {
				heir.prices = append(heir.prices, known.prices[at-wide.Blocks[before].From])
			}
		}
		if !heir.answer.Found {
			heir.prices = nil
		}
		ps.Start(b, solution)
	}
}

// Carry returns a solution of a wider problem as one of our block b, and whether it lies in our box.
func (p *Problem) Carry(b int, s Solution, wide *Problem) (Solution, bool) {
	carried := Solution{Cols: make([]int32, len(s.Cols)), Values: s.Values, Cost: s.Cost}
	for k, j := range s.Cols {
		if carried.Cols[k] = p.Position[wide.Origin[j]]; carried.Cols[k] < 0 {
			return carried, false
		}
	}
	for j, value := range p.Values(b, carried) {
		if value < p.Lower[j]-tolerance.Precise || value > p.Upper[j]+tolerance.Precise {
			return carried, false
		}
	}
	return carried, true
}
