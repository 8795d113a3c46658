package pricing

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// A heat is one block at one set of prices. A rival that has not proven its optimum within heatLimit counts as lateFactor times that.
const heats, heatLimit, lateFactor = 3, 20 * time.Millisecond, 4

// Race returns the picker with its rivals in the order of the work that they need to prove a few blocks' optima at
// made-up multipliers. Work is counted, not timed, so every run and every explanation of a model has the same order.
// It marks the structure as uncapacitated if the winner wants that.
func (p Picker) Race(s *split.Structure) Picker {
	if len(s.Blocks) == 0 || len(p.Rivals) == 0 {
		return p
	}
	largest := 0
	for b, block := range s.Blocks {
		if len(block.Cols) > len(s.Blocks[largest].Cols) {
			largest = b
		}
	}
	// Each rival's mean work, beside the least on the same block; +Inf if it has accepted none.
	lag, entered := make([]float64, len(p.Rivals)), make([]float64, len(p.Rivals))
	for _, b := range slices.Compact([]int{largest, len(s.Blocks) - 1}) {
		took := p.heats(s, b)
		for k := range took {
			if !math.IsInf(took[k], 1) {
				lag[k], entered[k] = lag[k]+took[k]/slices.Min(took), entered[k]+1
			}
		}
	}
	ranks := make([]int, len(p.Rivals))
	for k := range ranks {
		if ranks[k], lag[k] = k, lag[k]/entered[k]; entered[k] == 0 {
			lag[k] = math.Inf(1)
		}
	}
	slices.SortStableFunc(ranks, func(a, b int) int { return cmp.Compare(lag[a], lag[b]) })
	raced := p
	raced.Rivals = nil
	for _, k := range ranks {
		raced.Rivals = append(raced.Rivals, p.Rivals[k])
	}
	if slices.Min(lag) < math.Inf(1) {
		winner := raced.Rivals[0](s.BlockModel(largest))
		if _, sided := winner.(solver.Relaxer); winner != nil && !sided {
			raced.Winner = raced.Rivals[0]
		}
		_, s.Uncapacitated = winner.(interface{ OverlooksCapacities() })
		Release(winner)
	}
	return raced
}

// heats returns the work of each rival on a block, or +Inf where it declines; or nil if the block has a plain shape.
func (p Picker) heats(s *split.Structure, b int) []float64 {
	block := s.BlockModel(b)
	if pricer := p.Recognize(block); pricer != nil {
		Release(pricer)
		return nil
	}
	pricers, took, entrants := make([]solver.Pricer, len(p.Rivals)), make([]float64, len(p.Rivals)), 0
	for k, recognize := range p.Rivals {
		if pricers[k], took[k] = recognize(block), math.Inf(1); pricers[k] != nil {
			defer Release(pricers[k])
			took[k], entrants = 1, entrants+1
		}
	}
	if entrants < 2 {
		return took
	}
	prices, limit := trialPrices(s, b), heatLimit
	// The later rivals are the more general, and where they accept a block they set a pace that spares the others' time.
	for k, pricer := range slices.Backward(pricers) {
		if pricer != nil {
			spent := timeHeats(pricer, block, prices, limit)
			took[k], limit = took[k]+float64(spent), min(limit, spent)
		}
	}
	return took
}

func timeHeats(pricer solver.Pricer, block *model.Model, prices [][]float64, limit time.Duration) (spent time.Duration) {
	for heat, cost := range prices {
		clock := work.Metered(context.Background())
		ctx, stop := work.WithTimeout(clock, limit)
		ctx, join := work.Fork(ctx, Pass(block))
		result, err := pricer.Price(ctx, cost)
		join()
		stop()
		if err != nil || result.Status == solver.Feasible || result.Status == solver.Unknown {
			return spent + lateFactor*limit*time.Duration(len(prices)-heat)
		}
		spent += work.Since(clock, time.Time{})
	}
	return spent
}

// trialPrices returns costs of block b, at multipliers that are about as large as the costs in their rows.
func trialPrices(s *split.Structure, b int) (prices [][]float64) {
	m, random := s.Model, rand.New(rand.NewPCG(1, uint64(b)))
	for range heats {
		var cost []float64
		for _, j := range s.Blocks[b].Cols {
			cost = append(cost, numerics.Sense(m)*m.Cost[j])
		}
		prices = append(prices, cost)
	}
	typical := 0.0
	for _, cost := range m.Cost {
		typical += math.Abs(cost) / float64(len(m.Cost))
	}
	for _, i := range s.Linking {
		cols, coefs := m.Matrix.Line(int(i))
		costs, sizes := 0.0, 0.0
		for k, j := range cols {
			costs, sizes = costs+max(math.Abs(m.Cost[j]), typical), sizes+math.Abs(coefs[k])
		}
		// A row that asks for something rewards it well. A limit charges a little.
		scale := -2 * costs / sizes
		if m.RowUpper[i] < 0 {
			scale = -scale
		} else if math.IsInf(m.RowLower[i], -1) {
			scale /= -10
		} else if m.RowLower[i] <= 0 {
			scale /= 10
		}
		for _, cost := range prices {
			multiplier := scale * random.Float64()
			for k, j := range cols {
				if s.BlockOf[j] == int32(b) {
					cost[s.Local[j]] += multiplier * coefs[k]
				}
			}
		}
	}
	return prices
}
