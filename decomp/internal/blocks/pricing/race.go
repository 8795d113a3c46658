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
	samples := []int{largest}
	// Blocks of one size nearly always have one shape.
	if other := slices.IndexFunc(s.Blocks, func(b split.Block) bool { return 2*len(b.Rows) < len(s.Blocks[largest].Rows) }); other >= 0 {
		samples = append(samples, other)
	}
	entrants := make([]entrant, len(p.Rivals))
	for k, recognize := range p.Rivals {
		entrants[k].recognize = recognize
	}
	for _, b := range samples {
		p.runHeats(s, b, entrants)
	}
	slices.SortStableFunc(entrants, func(a, b entrant) int { return cmp.Compare(a.meanLag(), b.meanLag()) })
	raced, winner := p, entrants[0]
	raced.Rivals = nil
	for _, e := range entrants {
		raced.Rivals = append(raced.Rivals, e.recognize)
	}
	if s.Uncapacitated = winner.uncapacitated; winner.blocks > 0 && !winner.sided {
		raced.Winner = winner.recognize
	}
	return raced
}

// entrant is a rival, with its record.
type entrant struct {
	recognize solver.Recognizer
	// lag adds up its work beside the least of any, over the blocks that it has accepted.
	lag, blocks          float64
	sided, uncapacitated bool
}

func (e entrant) meanLag() float64 {
	if e.blocks == 0 {
		return math.Inf(1)
	}
	return e.lag / e.blocks
}

// runHeats races the entrants on block b, unless that has a plain shape.
func (p Picker) runHeats(s *split.Structure, b int, entrants []entrant) {
	block := s.BlockModel(b)
	if pricer := p.Recognize(block); pricer != nil {
		Release(pricer)
		return
	}
	var accepting []*entrant
	var pricers []solver.Pricer
	for k := range entrants {
		e := &entrants[k]
		if pricer := e.recognize(block); pricer != nil {
			defer Release(pricer)
			_, e.sided = pricer.(solver.Relaxer)
			_, e.uncapacitated = pricer.(interface{ OverlooksCapacities() })
			accepting, pricers = append(accepting, e), append(pricers, pricer)
		}
	}
	took := make([]time.Duration, len(pricers))
	if len(pricers) > 1 {
		prices, limit := trialPrices(s, b), heatLimit
		// The later rivals are the more general, and where they accept a block they set a pace that spares the others' time.
		for k, pricer := range slices.Backward(pricers) {
			took[k] = timeHeats(pricer, block, prices, limit)
			limit = min(limit, took[k])
		}
	}
	for k, e := range accepting {
		e.lag, e.blocks = e.lag+float64(1+took[k])/float64(1+slices.Min(took)), e.blocks+1
	}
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
	total := 0.0
	for _, cost := range m.Cost {
		total += math.Abs(cost)
	}
	for _, i := range s.Linking {
		cols, coefs := m.Matrix.Line(int(i))
		costs, sizes, typical := 0.0, 0.0, total/float64(len(m.Cost))
		if !slices.ContainsFunc(cols, func(j int32) bool { return m.Cost[j] != 0 }) {
			// Such rows pay for fixed charges between them. At less, the empty solution would win every heat.
			typical = total / float64(len(s.Linking))
		}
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
