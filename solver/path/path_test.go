package path_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/path"
	"github.com/vprpc/vprpc/solver/pricertest"
)

var seeds = flag.Uint64("seeds", 90, "how many blocks each property test draws")

func eachSeed(t *testing.T, count uint64, test func(t *testing.T, rng *rand.Rand)) {
	for seed := range count {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, rand.New(rand.NewPCG(seed, 0))) })
	}
}

// disguised returns the block as the driver might hand it over.
func disguised(rng *rand.Rand, block *model.Model) *model.Model {
	if rng.IntN(2) == 0 {
		block = withoutFixedColumns(block)
	}
	if block = pricertest.Disguise(rng, block); rng.IntN(2) == 0 {
		return numerics.Condition(block).Model
	}
	return block
}

func withoutFixedColumns(block *model.Model) *model.Model {
	var cols, rows []int32
	for j := range int32(block.NumCols()) {
		if block.ColLower[j] < block.ColUpper[j] {
			cols = append(cols, j)
		}
	}
	for i := range int32(block.NumRows()) {
		rows = append(rows, i)
	}
	return numerics.WithoutConstants(block).Submodel(cols, rows)
}

func isBinary(block *model.Model, j int32) bool { return block.Integer[j] && block.ColUpper[j] <= 1 }

// check holds the pricer to brute force, under bounds, pairs and charges on its binaries.
// Its other columns cost nothing, but for those that dear picks.
func check(t *testing.T, rng *rand.Rand, block *model.Model, general solver.Solver, dear func(j int) bool) {
	t.Helper()
	pricer, recognised := path.Recognizer(general)(block).(solver.Charger)
	if !recognised {
		t.Fatalf("not recognised: %+v", block)
	}
	other := func(j int32) bool { return !isBinary(block, j) }
	hasOther := func(pair [2]int32) bool { return other(pair[0]) || other(pair[1]) }
	for round := range 3 {
		within := *block
		within.ColLower, within.ColUpper = slices.Clone(block.ColLower), slices.Clone(block.ColUpper)
		for range round * round {
			if j := rng.Int32N(int32(block.NumCols())); !other(j) && within.ColLower[j] < within.ColUpper[j] {
				within.ColLower[j] = float64(rng.IntN(4) / 3)
				within.ColUpper[j] = within.ColLower[j]
			}
		}
		pricer.SetBounds(within.ColLower, within.ColUpper)
		request := pricertest.RandomRequest(rng, block, pricer.MostCharges())
		request.Together, request.Apart = slices.DeleteFunc(request.Together, hasOther), slices.DeleteFunc(request.Apart, hasOther)
		for k := range request.Charges {
			request.Charges[k].Cols = slices.DeleteFunc(request.Charges[k].Cols, other)
		}
		cost := pricertest.Costs(rng, &within)
		for j := range cost {
			if other(int32(j)) {
				if cost[j] = 0; dear != nil && dear(j) {
					cost[j] = max(0, 3*rng.Float64()-1) / min(block.ColUpper[j]+0.1, 8)
				}
				request.Cost[j] = cost[j]
			}
		}
		pricertest.CheckPrice(t, pricer, &within, cost, pricertest.Exhaustive)
		optimum, known := 0.0, false
		oracle := func(m *model.Model) float64 {
			if !known {
				optimum, known = pricertest.Exhaustive(m), true
			}
			return optimum
		}
		pricertest.CheckGenerate(t, pricer, &within, request, oracle)
		for _, request.Cutoff = range []float64{min(optimum, 100) - 0.01, min(optimum, 100) + 0.01} {
			for _, request.Heuristic = range []bool{false, true} {
				pricertest.CheckGenerate(t, pricer, &within, request, oracle)
			}
		}
		request.Cutoff += 3 * rng.Float64()
		checkUseless(t, rng, pricer.(solver.Eliminator), &within, request)
	}
}

// checkUseless forces a few of the columns that are ruled out, which must take the cost to the cutoff.
func checkUseless(t *testing.T, rng *rand.Rand, pricer solver.Eliminator, block *model.Model, request solver.Request) {
	t.Helper()
	useless := pricer.Useless(t.Context(), request)
	for range min(len(useless), 2) {
		j := useless[rng.IntN(len(useless))]
		forced := *block
		forced.ColLower = slices.Clone(block.ColLower)
		forced.ColLower[j] = 1
		pricer.SetBounds(forced.ColLower, forced.ColUpper)
		pricertest.CheckGenerate(t, pricer, &forced, request, func(m *model.Model) float64 {
			least := pricertest.Exhaustive(m)
			if least < request.Cutoff-1e-9 {
				t.Fatalf("column %d is ruled out at %v, but is in a solution of cost %v", j, request.Cutoff, least)
			}
			return least
		})
	}
}

func TestEachFormulationIsSolvedByLabels(t *testing.T) {
	eachSeed(t, *seeds, func(t *testing.T, rng *rand.Rand) {
		check(t, rng, disguised(rng, randomVehicle(rng, 3+rng.IntN(2)).Model), nil, nil)
	})
}

// counted is a solver that counts its calls.
type counted struct {
	solver.Solver
	calls int
}

func (c *counted) Solve(ctx context.Context, m *model.Model, options solver.Options) (solver.Result, error) {
	c.calls++
	return c.Solver.Solve(ctx, m, options)
}

// checkMostlyByLabels lets a share of the blocks be refused, or need the general solver.
func checkMostlyByLabels(t *testing.T, share float64, timesCost bool, draw func(rng *rand.Rand) *model.Model) {
	general, missed, count := &counted{Solver: solvertest.Highs(t)}, 0, *seeds/3
	eachSeed(t, count, func(t *testing.T, rng *rand.Rand) {
		block, before := disguised(rng, draw(rng)), general.calls
		recognised := path.Recognizer(nil)(block) != nil
		if recognised {
			byColumn := block.Matrix.Transpose(block.NumCols())
			check(t, rng, block, general, func(j int) bool { return timesCost || byColumn.Start[j+1] == byColumn.Start[j]+1 })
		}
		if !recognised || general.calls > before {
			missed++
		}
	})
	if float64(missed) > share*float64(count) {
		t.Errorf("labels did not suffice for %d blocks of %d", missed, count)
	}
}

func TestSideRows(t *testing.T) {
	checkMostlyByLabels(t, 0.15, false, func(rng *rand.Rand) *model.Model {
		v := randomVehicle(rng, 4)
		var binaries []int32
		for j := range int32(v.NumCols()) {
			if isBinary(v.Model, j) && rng.IntN(2) == 0 || j == 0 {
				binaries = append(binaries, j)
			}
		}
		if rng.IntN(3) == 0 {
			v.row(0, 0, v.visit[1].plus(-1, v.visit[3]))
		}
		pricertest.AddSideRows(rng, v.Model, binaries, 1+rng.IntN(3))
		return v.Model
	})
}

func TestTimesAndLatenessWithACost(t *testing.T) {
	checkMostlyByLabels(t, 0.1, true, func(rng *rand.Rand) *model.Model {
		v := randomVehicle(rng, 3)
		for v.loaded {
			v = randomVehicle(rng, 3)
		}
		if rng.IntN(2) == 0 {
			v.addLateness()
		}
		return v.Model
	})
}

// A window of no length fixes a time, which then drops out of its rows.
func TestAppointments(t *testing.T) {
	checkMostlyByLabels(t, 0.1, false, func(rng *rand.Rand) *model.Model {
		for {
			v := randomVehicle(rng, 4)
			if v.start == nil || v.loaded || v.ColUpper[v.start[1]] == inf {
				continue
			}
			for _, j := range []int32{v.start[1], v.start[1+rng.IntN(4)]} {
				v.ColLower[j] = v.ColUpper[j]
			}
			return v.Model
		}
	})
}

// The rows allow a subtour of such customers, on the route or apart from it.
func TestCustomersAtOnePlace(t *testing.T) {
	checkMostlyByLabels(t, 0.35, false, func(rng *rand.Rand) *model.Model {
		v := crowdedVehicle(rng, 3+rng.IntN(2), 2+rng.IntN(2))
		switch rng.IntN(5) {
		case 0:
			v.row(0, 0, v.visit[1].plus(-1, v.visit[3]))
		case 1:
			v.row(-inf, 2, v.visit[1].plus(1, v.visit[2]).plus(1, v.visit[3]))
		case 2:
			v.addLateness()
		}
		return v.Model
	})
}

// A van that leaves later waits less, so the earliest schedule is not the best.
func TestShiftsWithALimitOrACost(t *testing.T) {
	general := &counted{Solver: solvertest.Highs(t)}
	defer func() {
		if uint64(general.calls) > *seeds/30 {
			t.Errorf("%d of %d calls needed the general solver", general.calls, *seeds)
		}
	}()
	eachSeed(t, *seeds/3, func(t *testing.T, rng *rand.Rand) {
		v := randomVehicle(rng, 3)
		for v.end == 0 || v.start == nil || v.loaded {
			v = randomVehicle(rng, 3)
		}
		start, end := v.start[0], v.start[v.end]
		hour := v.ColUpper[end] / 40
		v.row(0, []float64{inf, float64(8+rng.IntN(12)) * hour}[rng.IntN(2)], sum{end: 1, start: -1})
		pricer := path.Recognizer(general)(v.Model)
		for _, wage := range []float64{0, 0.25 / hour, 0.5 / hour} {
			cost := make([]float64, v.NumCols())
			for _, arc := range v.arcs {
				cost[v.col[arc]] = 4 - 12*rng.Float64()
			}
			cost[start], cost[end] = -wage, wage*float64(1+rng.IntN(2))
			pricertest.CheckPrice(t, pricer, v.Model, cost, pricertest.Exhaustive)
		}
	})
}

func TestAnyCostsAndDecisionsConform(t *testing.T) {
	recognize := path.Recognizer(solvertest.Highs(t))
	eachSeed(t, *seeds/30, func(t *testing.T, rng *rand.Rand) {
		block := disguised(rng, randomVehicle(rng, 3).Model)
		pricertest.Conform(t, rng, recognize(block), block, pricertest.Exhaustive)
	})
}
