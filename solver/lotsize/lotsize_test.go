package lotsize

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/shapetest"
	"github.com/vprpc/vprpc/solver/pricertest"
)

var inf = math.Inf(1)

// The ways to write the demands.
const (
	byBalance = iota
	byCumulativeRows
	byCumulativeStock
	byBalanceWithWaste
	formulations
)

// recipe says what a random block has.
type recipe struct {
	periods, formulation                                              int
	tight, backlog, initial, leastLots, storage, overtime, emptyAtEnd bool
	integer, units, batches                                           bool
	// lotUnit, unless 0, is what each lot is a whole number of.
	lotUnit float64
}

func randomRecipe(rng *rand.Rand, formulation int) recipe {
	often, seldom := func() bool { return rng.IntN(2) == 0 }, func() bool { return rng.IntN(5) == 0 }
	r := recipe{
		periods: 4 + rng.IntN(3), formulation: formulation, tight: often(), emptyAtEnd: often(),
		backlog: seldom(), initial: seldom(), leastLots: seldom(), storage: seldom(), overtime: seldom(), units: often(),
	}
	r.batches = !r.units && !r.emptyAtEnd && !r.storage && seldom()
	return r
}

// block also returns the setups. Every column is bounded, if only by the rows.
func (r recipe) block(rng *rand.Rand) (*model.Model, []int32) {
	m := &model.Model{}
	type term struct {
		column int32
		coef   float64
	}
	quantity := func(most float64) term {
		unit := 1.0
		if r.units {
			unit = []float64{1, 0.25, 8, 0.3}[rng.IntN(4)]
		}
		return term{m.AddColumn(0, 0, most/unit, r.integer), unit}
	}
	row := func(lower, upper float64, terms ...term) {
		var cols []int32
		var coefs []float64
		for _, t := range terms {
			cols, coefs = append(cols, t.column), append(coefs, t.coef)
		}
		m.AddRow(lower, upper, cols, coefs)
	}
	var setups []int32
	var carried []term
	if r.initial {
		carried = append(carried, quantity(12))
	}
	total := 0.0
	for t := range r.periods {
		demand, capacity, last := float64(max(0, rng.IntN(12)-2)), 60.0, t == r.periods-1
		if r.tight {
			capacity = float64(9 + rng.IntN(8))
		}
		if t == 0 && r.formulation != byBalance {
			demand++
		}
		setup := m.AddColumn(0, 0, 1, true)
		if setups = append(setups, setup); r.batches {
			carried = append(carried, term{setup, 12})
		} else {
			made := quantity(inf)
			if r.lotUnit > 0 {
				made.coef, m.Integer[made.column] = r.lotUnit, true
			}
			if row(-inf, 0, made, term{setup, -capacity}); r.leastLots {
				row(0, inf, made, term{setup, -4})
			}
			carried = append(carried, made)
		}
		if r.overtime {
			carried = append(carried, quantity(3))
		}
		storage := inf
		if r.storage {
			storage = float64(4 + rng.IntN(12))
		}
		if total += demand; last && r.emptyAtEnd {
			storage = 0
		}
		if r.formulation == byCumulativeRows {
			row(total, total+storage, carried...)
			continue
		}
		stock := quantity(min(storage, 1000))
		if !r.backlog && !r.storage && storage > 0 {
			m.ColUpper[stock.column] = inf
		}
		kept := []term{stock}
		if r.backlog && !last {
			late := quantity(20)
			kept = append(kept, term{late.column, -late.coef})
		}
		terms := slices.Clone(carried)
		for _, k := range kept {
			terms = append(terms, term{k.column, -k.coef})
		}
		// Part of the stock is lost on its way to the next period.
		for k := 0; r.units && r.overtime && k < len(kept); k++ {
			kept[k].coef *= 0.9
		}
		switch r.formulation {
		case byCumulativeStock:
			row(total, total, terms...)
		case byBalance:
			row(demand, demand, terms...)
			carried = kept
		default:
			row(demand, inf, terms...)
			carried = kept
		}
	}
	return m, setups
}

func TestEveryFormulationAgainstBruteForce(t *testing.T) {
	tried, refused := 0, 0
	for seed := range uint64(240) {
		rng := rand.New(rand.NewPCG(seed, 1))
		r := randomRecipe(rng, int(seed%formulations))
		block, _ := r.block(rng)
		// Narrowing fixes a column now and then, which may leave too little of the shape.
		narrowed := rng.IntN(3) == 0
		if j := rng.IntN(block.NumCols()); narrowed {
			block.ColLower[j] = min(float64(rng.IntN(2)), block.ColUpper[j])
			block.ColUpper[j], tried = block.ColLower[j], tried+1
		}
		block = shapetest.Rewrite(t, rng, block)
		p := Recognize(block)
		if p == nil {
			if !math.IsInf(pricertest.Exhaustive(block), 1) {
				if refused++; !narrowed {
					t.Errorf("seed %d is not recognised: %+v", seed, r)
				}
			}
			continue
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) { conform(t, rng, p, block, pricertest.Exhaustive) })
	}
	if 20*refused > tried {
		t.Errorf("refused %d of %d narrowed blocks", refused, tried)
	}
}

// conform leaves out the forcing costs of Conform, which magnify an LP solver's tolerances on continuous columns.
func conform(t *testing.T, rng *rand.Rand, p solver.Pricer, block *model.Model, oracle pricertest.Oracle) {
	t.Helper()
	for round := range 3 {
		cost := pricertest.Costs(rng, block)
		for j, integer := range block.Integer {
			if cost[j] = max(cost[j], -100); round > 0 && integer {
				cost[j] *= 8
			} else if round > 0 {
				cost[j] = math.Abs(cost[j]) / 4
			}
		}
		if pricertest.CheckPrice(t, p, block, cost, oracle); round == 1 {
			pricertest.CheckProbe(t, p, block, cost, oracle, false)
		}
		if !slices.Contains(cost, inf) {
			pricertest.CheckGenerate(t, p.(solver.Generator), block, solver.Request{Cost: cost, Cutoff: inf, Most: 5}, oracle)
		}
	}
	pricertest.ConformGenerator(t, rng, p.(solver.Generator), block, oracle)
}

func TestLongAndIntegerBlocksAgainstHighs(t *testing.T) {
	oracle := pricertest.BySolver(t, solvertest.Highs(t))
	for seed := range uint64(16) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 2))
			r := randomRecipe(rng, int(seed%formulations))
			r.periods, r.integer = 14, !r.units
			block, _ := r.block(rng)
			block = shapetest.Rewrite(t, rng, block)
			p, cost := Recognize(block), make([]float64, block.NumCols())
			if p == nil {
				t.Fatalf("not recognised: %+v", r)
			}
			for j := range cost {
				if cost[j] = 2*rng.Float64() - 0.3*float64(seed%3); block.Integer[j] && block.ColUpper[j] == 1 {
					cost[j] *= 20
				}
			}
			pricertest.CheckPrice(t, p, block, cost, oracle)
		})
	}
}

func TestLotsInBatchesAgainstHighs(t *testing.T) {
	oracle, known := pricertest.BySolver(t, solvertest.Highs(t)), 0
	const blocks = 20
	for seed := range uint64(blocks) {
		rng := rand.New(rand.NewPCG(seed, 8))
		r := randomRecipe(rng, int(seed%formulations))
		r.batches, r.lotUnit = false, []float64{4, 2.5, 7}[rng.IntN(3)]
		block, _ := r.block(rng)
		p := Recognize(block)
		if p == nil {
			continue
		}
		known++
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			for round := range 2 {
				cost := make([]float64, block.NumCols())
				for j := range cost {
					if cost[j] = 2*rng.Float64() - 0.3*float64(round); block.Integer[j] {
						cost[j] *= 10
					}
				}
				pricertest.CheckPrice(t, p, block, cost, oracle)
			}
		})
	}
	if 4*known < 3*blocks {
		t.Errorf("only %d blocks were recognised", known)
	}
}

// The capacities allow 150 batches a period, and the demands come to 110 in all.
func TestBatchesBeyondAllDemandAreNotCounted(t *testing.T) {
	m, stock := &model.Model{}, int32(0)
	m.AddColumn(0, 0, 0, false)
	for range 52 {
		setup, batches, next := m.AddColumn(200, 0, 1, true), m.AddColumn(10, 0, inf, true), m.AddColumn(1, 0, inf, false)
		m.AddRow(-inf, 0, []int32{setup, batches}, []float64{-150, 1})
		m.AddRow(50.5, 50.5, []int32{stock, batches, next}, []float64{1, 24, -1})
		stock = next
	}
	p := Recognize(m).(*pricer)
	result, _ := p.Price(t.Context(), m.Cost)
	if pricertest.CheckPoint(t, m, m.Cost, result); slices.ContainsFunc(p.levels.before, func(f function) bool { return len(f) > 300 }) {
		t.Error("totals that no cheapest plan reaches are kept")
	}
}

func TestProbesExactlyWithoutCapacities(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 3))
		block, _ := recipe{periods: 5, emptyAtEnd: seed%2 == 0}.block(rng)
		cost := make([]float64, block.NumCols())
		for j := range cost {
			if cost[j] = rng.Float64(); block.Integer[j] {
				cost[j] = 10*cost[j] - 2
			}
		}
		pricertest.CheckProbe(t, Recognize(block), block, cost, pricertest.Exhaustive, true)
	}
}

func TestSideRowsAgainstBruteForce(t *testing.T) {
	for seed := range uint64(40) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 4))
			block, setups := recipe{periods: 6, tight: seed%2 == 0, initial: true}.block(rng)
			columns := block.NumCols()
			if pricertest.AddSideRows(rng, block, setups, 1+rng.IntN(3)); block.NumCols() > columns {
				return
			}
			block = shapetest.Rewrite(t, rng, block)
			p := RecognizeWithSideRows(block)
			if p == nil {
				t.Fatal("not recognised")
			}
			conform(t, rng, p, block, pricertest.Exhaustive)
		})
	}
}

func TestTellsAnUnboundedBlock(t *testing.T) {
	block, _ := recipe{periods: 4, backlog: true}.block(rand.New(rand.NewPCG(5, 5)))
	cost, stock := make([]float64, block.NumCols()), 2
	for j, integer := range block.Integer {
		if cost[j] = 1; !integer {
			block.ColUpper[j] = inf
		}
	}
	// Stock and backlog can grow together, which pays only if their costs sum to less than 0.
	p := Recognize(block)
	for price, want := range map[float64]solver.Status{-0.5: solver.Optimal, -1: solver.Optimal, -1.001: solver.Unbounded} {
		cost[stock] = price
		if result, err := p.Price(context.Background(), cost); err != nil || result.Status != want {
			t.Errorf("at a holding cost of %v: %s and the error %v, want %s", price, result.Status, err, want)
		}
	}
}

func TestRefusesOtherShapes(t *testing.T) {
	// A period's columns are its setup, its production and its stock.
	for what, edit := range map[string]func(m *model.Model){
		"a limit on two lots": func(m *model.Model) { m.AddRow(-inf, 20, []int32{1, 7}, []float64{1, 1}) },
		"a joint setup":       func(m *model.Model) { m.AddRow(-inf, 0, []int32{4, 0}, []float64{1, -30}) },
		"stock in a circle":   func(m *model.Model) { m.AddRow(0, 0, []int32{1, 14}, []float64{1, -1}) },
		"a whole stock of halves": func(m *model.Model) {
			m.Integer[2], m.RowLower[1], m.RowUpper[1] = true, 2.5, 2.5
		},
	} {
		m, _ := recipe{periods: 5}.block(rand.New(rand.NewPCG(6, 6)))
		if edit(m); Recognize(m) != nil {
			t.Errorf("accepted a block with %s", what)
		}
	}
}

// With costs that are not negative, a capacity that never binds has no bearing on the optimum.
func TestAHugeCapacityChangesNothing(t *testing.T) {
	for seed := range uint64(100) {
		optima := make([]float64, 2)
		for k, factor := range []float64{1e2, 1e10} {
			rng := rand.New(rand.NewPCG(seed, 7))
			r := randomRecipe(rng, int(seed%formulations))
			r.periods, r.tight, r.batches = 20, false, false
			block, setups := r.block(rng)
			for at, j := range block.Matrix.Index {
				if slices.Contains(setups, j) && block.Matrix.Value[at] == -60 {
					block.Matrix.Value[at] *= factor * (1 + rng.Float64())
				}
			}
			for j, integer := range block.Integer {
				if block.Cost[j] = rng.Float64(); integer {
					block.Cost[j] *= 30
				}
			}
			result, err := Recognize(block).Price(context.Background(), block.Cost)
			if err != nil {
				t.Errorf("seed %d: %v", seed, err)
			} else if optima[k] = inf; result.Status != solver.Infeasible {
				pricertest.CheckPoint(t, block, block.Cost, result)
				optima[k] = result.Objective
			}
		}
		if optima[0] != optima[1] && !(math.Abs(optima[0]-optima[1]) < 1e-6) {
			t.Errorf("seed %d: the optimum moves from %v to %v", seed, optima[0], optima[1])
		}
	}
}
