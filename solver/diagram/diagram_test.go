package diagram

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/shapetest"
	"github.com/vprpc/vprpc/solver/pricertest"
)

var inf = math.Inf(1)

// plant is a block of unit commitment.
type plant struct {
	periods, up, down, segments int
	wasOn, ramp                 float64
	// total gives the output a column of its own, with a least value, and another ramp at a start.
	total bool
}

func randomPlant(rng *rand.Rand, periods int) plant {
	return plant{
		periods: periods, up: 1 + rng.IntN(periods), down: 1 + rng.IntN(periods), segments: rng.IntN(4),
		wasOn: float64(rng.IntN(2)), ramp: []float64{inf, 4, 7.5}[rng.IntN(3)], total: rng.IntN(3) == 0,
	}
}

func (p plant) block(rng *rand.Rand) *model.Model {
	m, terms := &model.Model{}, map[int32]float64{}
	add := func(coef float64, cols ...int32) {
		for _, j := range cols {
			terms[j] += coef
		}
	}
	row := func(lower, upper float64) {
		var cols []int32
		var coefs []float64
		for j := range int32(m.NumCols()) {
			if terms[j] != 0 {
				cols, coefs = append(cols, j), append(coefs, terms[j])
			}
		}
		if clear(terms); len(cols) > 0 && (lower > -inf || upper < inf) {
			m.AddRow(lower, upper, cols, coefs)
		}
	}
	widths := []float64{3, float64(3 + rng.IntN(2)), 3}
	var on, start, stop, previous []int32
	for t := range p.periods {
		on, start, stop = append(on, m.AddColumn(0, 0, 1, true)), append(start, m.AddColumn(0, 0, 1, true)), append(stop, m.AddColumn(0, 0, 1, true))
		add(1, on[t], stop[t])
		if add(-1, start[t]); t == 0 {
			row(p.wasOn, p.wasOn)
		} else {
			add(-1, on[t-1])
			row(0, 0)
		}
		add(1, start[max(0, t-p.up+1):]...)
		add(-1, on[t])
		row(-inf, 0)
		add(1, stop[max(0, t-p.down+1):]...)
		add(1, on[t])
		row(-inf, 1)
		var output []int32
		for _, width := range widths[:p.segments] {
			output = append(output, m.AddColumn(0, 0, inf, false))
			add(1, output[len(output)-1])
			add(-width, on[t])
			row(-inf, 0)
		}
		if p.total {
			add(1, output...)
			add(2, on[t])
			output = []int32{m.AddColumn(0, 0, inf, false)}
			add(-1, output...)
			row(0, 0)
		}
		if t > 0 {
			add(1, output...)
			if add(-1, previous...); p.total {
				add(-1, start[t])
			}
			row(-p.ramp, p.ramp)
		}
		previous = output
	}
	return m
}

func recognize(t *testing.T, block *model.Model) solver.Generator {
	t.Helper()
	p := Recognizer()(block)
	if p == nil {
		t.Fatal("not recognised")
	}
	return p.(solver.Generator)
}

// mild draws costs with no forcing one, which would magnify an LP solver's tolerances.
func mild(rng *rand.Rand, block *model.Model) []float64 {
	cost := pricertest.Costs(rng, block)
	for j := range cost {
		if cost[j] = max(cost[j], -100); math.IsInf(cost[j], 1) && rng.IntN(4) > 0 {
			cost[j] = 1
		}
	}
	return cost
}

func TestPlantsAgainstBruteForce(t *testing.T) {
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 1))
			plant := randomPlant(rng, 2+rng.IntN(4))
			block := shapetest.Rewrite(t, rng, plant.block(rng))
			p := recognize(t, block)
			pricertest.CheckPrice(t, p, block, mild(rng, block), pricertest.Exhaustive)
			pricertest.CheckProbe(t, p, block, mild(rng, block), pricertest.Exhaustive, true)
			pricertest.ConformGenerator(t, rng, p, block, pricertest.Exhaustive)
		})
	}
}

// The order of a long block must be found again from the shuffled matrix, also where some hours are fixed.
func TestLongPlantsAgainstHighs(t *testing.T) {
	oracle := pricertest.BySolver(t, solvertest.Highs(t))
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 2))
			plant := randomPlant(rng, 24)
			block := plant.block(rng)
			if perPeriod := block.NumCols() / plant.periods; seed%2 == 0 {
				block.ColLower[perPeriod*rng.IntN(plant.periods)] = 1
			}
			block = shapetest.Rewrite(t, rng, block)
			pricertest.CheckPrice(t, recognize(t, block), block, mild(rng, block), oracle)
		})
	}
}

// Rows drawn at random, over neighbouring columns of any kind, are solved rightly or refused.
func TestLocalRowsAgainstBruteForce(t *testing.T) {
	const tries = 200
	solved := 0
	for seed := range uint64(tries) {
		rng, block := rand.New(rand.NewPCG(seed, 3)), &model.Model{}
		block.AddColumn(0, 0, 1, true)
		for j := int32(1); j < 7; j++ {
			block.AddColumn(0, -float64(rng.IntN(4)/3), float64(1+rng.IntN(3)), rng.IntN(3) > 0)
			cols, coefs := []int32{j, j - 1, max(j-2, 0)}[:2+min(rng.IntN(2), int(j-1))], make([]float64, 3)
			for k := range coefs {
				coefs[k] = []float64{1, 1, -1, 2, -3}[rng.IntN(5)]
			}
			upper := float64(rng.IntN(4))
			block.AddRow([]float64{-inf, -inf, upper - 2, 0}[rng.IntN(4)], upper, cols, coefs[:len(cols)])
		}
		if p := Recognizer()(block); p != nil {
			solved++
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				pricertest.CheckPrice(t, p, block, mild(rng, block), pricertest.Exhaustive)
				pricertest.CheckProbe(t, p, block, mild(rng, block), pricertest.Exhaustive, p.(*pricer).limits == nil)
				pricertest.ConformGenerator(t, rng, p.(solver.Generator), block, pricertest.Exhaustive)
			})
		}
	}
	if solved < tries/2 {
		t.Errorf("only %d of %d blocks were recognised", solved, tries)
	}
}

func TestSharesADiagramOnlyBetweenBlocksThatAreAlike(t *testing.T) {
	recognize := Recognizer()
	diagramOf := func(ramp float64) *diagram {
		return recognize(plant{periods: 6, up: 2, down: 2, segments: 2, ramp: ramp}.block(rand.New(rand.NewPCG(4, 4)))).(*pricer).diagram
	}
	if first, again, other := diagramOf(4), diagramOf(4), diagramOf(5); first != again || first == other {
		t.Errorf("the diagrams are %p, %p and %p", first, again, other)
	}
}

func TestRefusesAWideBlock(t *testing.T) {
	if Recognizer()(solvertest.Knapsacks(60, 10)) != nil {
		t.Error("accepted ten dense rows")
	}
}
