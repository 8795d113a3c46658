package sifting

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/round"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/model"
)

// pass is what solving every block at one set of multipliers gave.
type pass struct {
	// multipliers has one for each linking row.
	multipliers []float64
	bound       float64
	replies     []round.Reply
	took        time.Duration
	// loose has the value of each column in no block.
	loose []float64
	// excess says by how much the blocks' solutions exceed each linking row's upper
	// bound, or if negative miss its lower one. It is nil if a block has none.
	excess []float64
	// strain is about the share of those solutions that must change to keep the rows.
	strain float64
}

// cutoff returns the value below which every solution uses only shortlisted binaries.
func (p *pass) cutoff() float64 {
	floor := math.Inf(1)
	for _, reply := range p.replies {
		floor = min(floor, reply.Floor)
	}
	if math.IsInf(floor, 1) {
		return floor
	}
	return p.bound + floor
}

func (s *sifter) describe(b int) round.Block {
	return round.Block{Shape: s.blocks[b].shape, Model: func() *model.Model { return s.blockModel(b) }}
}

func (s *sifter) prices(b int, charges, into []float64) []float64 {
	cols := s.blocks[b].cols
	into = sized(into, cols.len())
	for k, j := range cols.all() {
		if into[k] = s.ledger.Sign * s.model.Cost[j]; charges != nil {
			into[k] += charges[j]
		}
	}
	return into
}

// charge returns what the multipliers add to each column's cost, or nil if
// they are all 0, and the part of the dual function that no column holds.
func (s *sifter) charge(multipliers []float64) (charges []float64, offset float64) {
	m := s.model
	offset = s.ledger.Sign * m.Constant
	for k, i := range s.linking {
		u := multipliers[k]
		if u == 0 {
			continue
		}
		if charges == nil {
			charges = memory.Zeros[float64](m.NumCols())
		}
		if u > 0 {
			offset -= u * m.RowUpper[i]
		} else {
			offset -= u * m.RowLower[i]
		}
		cols, coefs := m.Matrix.Line(int(i))
		for e, j := range cols {
			charges[j] += u * coefs[e]
		}
	}
	return charges, offset
}

// solveBlocks makes a pass, and has each block shortlist the given share of its columns.
func (s *sifter) solveBlocks(ctx context.Context, multipliers []float64, share float64) (*pass, error) {
	defer s.ledger.Spend("passes over all blocks", time.Now())
	began, threads := work.Now(ctx), s.Threads
	if work.IsMetered(ctx) {
		// Blocks share solvers, so their order matters.
		threads = 1
	}
	charges, offset := s.charge(multipliers)
	defer memory.Release(charges)
	p := &pass{multipliers: multipliers, replies: make([]round.Reply, len(s.blocks))}
	all := make([]int, len(s.blocks))
	for b := range all {
		all[b], p.replies[b].Bound = b, math.Inf(-1)
	}
	ask := func(b int, scratch []float64) round.Question {
		prices := s.prices(b, charges, scratch)
		return round.Question{Prices: prices, Patience: s.patience[b], Shortlist: int(math.Ceil(share * float64(len(prices))))}
	}
	take := func(b int, reply round.Reply) { p.replies[b], s.patience[b] = reply, reply.Patience }
	scratch := sync.Pool{New: func() any { return new([]float64) }}
	err := s.rounds.Solve(ctx, round.Round{
		Blocks: all,
		Each:   pricing.Threads(threads),
		Ask:    func(b int) round.Question { return ask(b, nil) },
		Take:   take,
		Here: func(b int) error {
			if ctx.Err() != nil {
				return nil
			}
			prices := scratch.Get().(*[]float64)
			defer scratch.Put(prices)
			question := ask(b, *prices)
			*prices = question.Prices
			reply, err := s.workshop.Answer(ctx, b, s.describe(b), question)
			take(b, reply)
			return err
		},
	})
	if err != nil {
		return nil, err
	}
	p.sum(offset + s.settleLoose(p, charges))
	p.took = work.Since(ctx, began)
	return p, nil
}

// settleLoose puts each column in no block at its cheaper bound, and returns their priced cost.
func (s *sifter) settleLoose(p *pass, charges []float64) (total float64) {
	m := s.model
	for _, j := range s.loose {
		price, value := s.ledger.Sign*m.Cost[j], min(max(0, m.ColLower[j]), m.ColUpper[j])
		if charges != nil {
			price += charges[j]
		}
		if price > 0 {
			value = m.ColLower[j]
		} else if price < 0 {
			value = m.ColUpper[j]
		}
		total, p.loose = total+price*value, append(p.loose, value)
	}
	return total
}

func (p *pass) sum(offset float64) {
	magnitude := math.Abs(offset)
	p.bound = offset
	for _, reply := range p.replies {
		if math.IsInf(reply.Bound, 1) {
			p.bound = reply.Bound
			return
		}
		p.bound, magnitude = p.bound+reply.Bound, magnitude+math.Abs(reply.Bound)
	}
	// Huge multipliers must not turn rounding error into a bound.
	if p.bound -= tolerance.Rounding * magnitude; math.IsNaN(p.bound) {
		p.bound = math.Inf(-1)
	}
}
