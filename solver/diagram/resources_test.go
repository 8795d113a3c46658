package diagram

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/pricertest"
)

// roster is one nurse's block. Its hours, in odd minutes, and its weekends reach over the whole month.
func roster(rng *rand.Rand, days int, softHours bool) *model.Model {
	const shifts = 3
	m := &model.Model{}
	var all, nights, weekends []int32
	var minutes []float64
	ones := func(n int) (coefs []float64) {
		for range n {
			coefs = append(coefs, 1)
		}
		return coefs
	}
	for day := range days {
		for shift := range shifts {
			all, minutes = append(all, m.AddColumn(0, 0, 1, true)), append(minutes, float64(400+37*shift+rng.IntN(9)))
		}
		today := all[day*shifts:]
		m.AddRow(-inf, 1, today, ones(shifts))
		if nights = append(nights, today[shifts-1]); day > 0 {
			m.AddRow(-inf, 1, []int32{nights[day-1], today[0]}, ones(2))
		}
		if day >= 3 {
			m.AddRow(-inf, 3, all[(day-3)*shifts:], ones(4*shifts))
		}
		if day%7 == 6 {
			weekends = append(weekends, today[0])
		}
	}
	m.AddRow(-inf, 1, weekends, ones(len(weekends)))
	m.AddRow(-inf, float64(2+rng.IntN(6)), nights, ones(days))
	if target := float64(days * 240); softHours {
		m.AddRow(float64(days/2), float64(days/2), append(all, m.AddColumn(0, 0, inf, false), m.AddColumn(0, 0, inf, false)), append(ones(len(all)), 1, -1))
		m.AddRow(-inf, target+900, all, minutes)
	} else {
		m.AddRow(target, target+300, all, minutes)
	}
	return m
}

func TestRostersAgainstHighs(t *testing.T) {
	oracle := pricertest.BySolver(t, solvertest.Highs(t))
	for seed := range uint64(6) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 5))
			block := pricertest.Disguise(rng, roster(rng, 21, seed%2 == 0))
			p := recognize(t, block)
			if p.(*pricer).limits == nil {
				t.Fatal("there is no resource")
			}
			for range 3 {
				pricertest.CheckPrice(t, p, block, randomCosts(rng, block), oracle)
			}
		})
	}
}

// Any rows may be resources, so small blocks that are made to count some can be held to brute force.
func TestResourcesAgainstBruteForce(t *testing.T) {
	built := 0
	for seed := range uint64(120) {
		rng, block := rand.New(rand.NewPCG(seed, 6)), &model.Model{}
		var cols []int32
		for j := range 9 {
			if cols = append(cols, block.AddColumn(0, 0, 1, true)); j > 0 {
				block.AddRow(-inf, float64(rng.IntN(2)), cols[j-1:], []float64{1, []float64{1, -1}[rng.IntN(2)]})
				block.RowUpper[j-1] = max(block.RowUpper[j-1], block.Matrix.Value[2*j-1])
			}
		}
		pricertest.AddSideRows(rng, block, cols, 1+rng.IntN(3))
		d := buildBy(block, func(p *problem) *diagram {
			counted := make([]bool, len(p.rows))
			for i, r := range p.rows {
				counted[i] = len(r.variables) > 2 && p.levelsOf(r) == nil
			}
			return p.race(p.orders(), counted, mostArcs)
		})
		if d != nil && d.limits != nil {
			built++
			t.Run(fmt.Sprint(seed), func(t *testing.T) { pricertest.Conform(t, rng, newPricer(d, block), block, pricertest.Exhaustive) })
		}
	}
	if built < 50 {
		t.Errorf("only %d blocks had resources", built)
	}
}

// A long row has too many sums for its slack to be a variable: a shortfall, an excess, or one of each.
func TestPenaltiesAgainstBruteForce(t *testing.T) {
	built := 0
	for seed := range uint64(*penaltySeeds) {
		rng, block := rand.New(rand.NewPCG(seed, 10)), &model.Model{}
		var cols []int32
		for j := range 9 {
			if cols = append(cols, block.AddColumn(0, 0, 1, true)); j > 0 {
				block.AddRow(-inf, 1, cols[j-1:], []float64{1, 1})
			}
		}
		for range 1 + rng.IntN(2) {
			integer, goal, row, coefs := rng.IntN(3) == 0, float64(100+rng.IntN(300)), slices.Clone(cols), []float64(nil)
			for range cols {
				coefs = append(coefs, float64(rng.IntN(200)-20))
			}
			unit := 1.0
			if !integer {
				coefs[0], unit = coefs[0]+rng.Float64(), []float64{1, 30}[rng.IntN(2)]
			}
			most := func() float64 { return []float64{inf, 260, 400}[rng.IntN(3)] }
			sign := float64(1 - 2*rng.IntN(2))
			row, coefs = append(row, block.AddColumn(0, 0, most(), integer)), append(coefs, sign*unit)
			lower, upper := goal, goal+float64(40*rng.IntN(2))
			switch kind := rng.IntN(3); {
			case kind == 0:
				row, coefs = append(row, block.AddColumn(0, 0, most(), integer)), append(coefs, -sign*unit)
			case sign > 0:
				upper = inf
			default:
				lower = -inf
			}
			block.AddRow(lower, upper, row, coefs)
		}
		p, known := Recognizer()(block).(*pricer)
		if !known || !slices.ContainsFunc(p.soft, func(row *softRow) bool { return row != nil }) {
			continue
		}
		built++
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			oracle := pricertest.BySolver(t, solvertest.Highs(t))
			if !slices.Contains(block.Integer[len(cols):], true) {
				oracle = pricertest.Exhaustive
			}
			cost := randomCosts(rng, block)
			for j := len(cols); j < len(cost); j++ {
				cost[j] = []float64{rng.Float64() / 10, rng.Float64() / 10, rng.Float64(), 0, inf}[rng.IntN(5)]
			}
			pricertest.CheckPrice(t, p, block, cost, oracle)
			if !slices.Contains(block.Integer[len(cols):], true) {
				pricertest.CheckProbe(t, p, block, cost, oracle, false)
			}
			if !slices.Contains(block.ColUpper, inf) && len(p.slacks.rays) == 0 {
				pricertest.Conform(t, rng, p, block, oracle)
			}
		})
	}
	if 2*built < *penaltySeeds {
		t.Errorf("only %d blocks had penalties", built)
	}
}

var penaltySeeds = flag.Int("penalties", 30, "how many blocks with penalties to draw")

// Jobs of one machine, each of which takes consecutive slots, need a few arcs for each start.
func TestIntervalsStaySmall(t *testing.T) {
	const slots, jobs = 60, 20
	rng, block, busy := rand.New(rand.NewPCG(1, 7)), &model.Model{}, make([][]int32, slots)
	for range jobs {
		for start, length := 0, 2+rng.IntN(9); start+length <= slots; start++ {
			j := block.AddColumn(0, 0, 1, true)
			for slot := range length {
				busy[start+slot] = append(busy[start+slot], j)
			}
		}
	}
	for _, cols := range busy {
		coefs := make([]float64, len(cols))
		for k := range coefs {
			coefs[k] = 1
		}
		block.AddRow(-inf, 1, cols, coefs)
	}
	block = pricertest.Disguise(rng, block)
	p := recognize(t, block)
	if arcs := len(p.(*pricer).arcs); arcs > 3*block.NumCols() {
		t.Errorf("%d arcs for %d columns", arcs, block.NumCols())
	}
	pricertest.CheckPrice(t, p, block, mild(rng, block), pricertest.BySolver(t, solvertest.Highs(t)))
}

// randomCosts has no negative cost on a column without an upper bound.
func randomCosts(rng *rand.Rand, block *model.Model) []float64 {
	cost := make([]float64, block.NumCols())
	for j := range cost {
		if cost[j] = float64(rng.IntN(40)) / 4; block.ColUpper[j] < inf {
			cost[j] -= 4
		}
	}
	return cost
}

// A line makes one unit in each shift that it runs, into stock or against a backlog, and starts at a cost.
func TestStockAndBacklogAgainstHighs(t *testing.T) {
	oracle := pricertest.BySolver(t, solvertest.Highs(t))
	for seed := range uint64(8) {
		rng, block := rand.New(rand.NewPCG(seed, 8)), &model.Model{}
		for j := int32(0); j < 4*12; j += 4 {
			run, start, stock, late := block.AddColumn(0, 0, 1, true), block.AddColumn(0, 0, 1, true), block.AddColumn(0, 0, inf, seed%2 == 0), block.AddColumn(0, 0, inf, seed%2 == 0)
			due, terms := float64(rng.IntN(4)/3), min(int(j), 1)
			block.AddRow(due, due, []int32{run, stock, late, stock - 4, late - 4}[:3+2*terms], []float64{1, -1, 1, 1, -1}[:3+2*terms])
			block.AddRow(-inf, 0, []int32{run, start, run - 4}[:2+terms], []float64{1, -1, -1}[:2+terms])
		}
		block = pricertest.Disguise(rng, block)
		p, cost := recognize(t, block), randomCosts(rng, block)
		if pricertest.CheckPrice(t, p, block, cost, oracle); seed == 0 {
			pricertest.CheckProbe(t, p, block, cost, oracle, true)
		}
	}
}

// Each step of a job picks its start, after the last has ended.
func TestChoicesAgainstBruteForce(t *testing.T) {
	for seed := range uint64(20) {
		rng, block := rand.New(rand.NewPCG(seed, 9)), &model.Model{}
		var all []int32
		for step := range 3 {
			var times []float64
			for time := range 5 {
				all, times = append(all, block.AddColumn(0, 0, 1, true)), append(times, float64(step+1+time))
			}
			if block.AddRow(1, 1, all[5*step:], []float64{1, 1, 1, 1, 1}); step > 0 {
				for time := range 5 {
					times = append(times, -float64(step+time+1+rng.IntN(2)))
				}
				block.AddRow(0, inf, slices.Concat(all[5*step:], all[5*step-5:5*step]), times)
			}
		}
		pricertest.AddSideRows(rng, block, all, int(seed%2))
		block = pricertest.Disguise(rng, block)
		if p, known := Recognizer()(block).(*pricer); known {
			pricertest.Conform(t, rng, p, block, pricertest.Exhaustive)
			pricertest.CheckProbe(t, p, block, randomCosts(rng, block), pricertest.Exhaustive, p.limits == nil)
		} else if seed%2 == 0 {
			t.Errorf("seed %d is not recognised", seed)
		}
	}
}

// The backlog pays, so the best is at its narrower bound, where no row is tight.
func TestANarrowedBacklogThatPays(t *testing.T) {
	block := &model.Model{}
	x, y, stock, late := block.AddColumn(0, 0, 1, true), block.AddColumn(0, 0, 1, true), block.AddColumn(0, 0, inf, true), block.AddColumn(0, 0, 5, true)
	block.AddRow(-inf, 1, []int32{x, y}, []float64{1, 1})
	block.AddRow(1, inf, []int32{x, y, stock, late}, []float64{8, 8, 1, -1})
	p := recognize(t, block).(*pricer)
	p.SetBounds(block.ColLower, []float64{1, 1, inf, 3})
	if result, _ := p.Price(t.Context(), []float64{0, 0, 2, -1}); result.Bound > -3 {
		t.Errorf("the bound is %v, but the optimum is -3", result.Bound)
	}
}
