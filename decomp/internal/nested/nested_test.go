package nested

import (
	"context"
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

var seeds = flag.Uint64("seeds", 600, "number of random trees")

var inf = math.Inf(1)

// grower draws a tree whose rows read any earlier stage. Nothing makes a node feasible in every state.
type grower struct {
	m    *model.Model
	seed uint64
	// independent gives the nodes of a stage the same outcomes.
	independent bool
	stages      int32
	// inside is a point that most rows are drawn to admit, and is the same in each node of a stage.
	inside []float64
}

func between(r *rand.Rand, low, high int) float64 { return float64(low + r.IntN(high-low+1)) }

// grow adds a node and all that follows it. The stage draws the matrix, and the outcome its right sides and now and then its costs.
func (g *grower) grow(stage int32, outcome uint64, probability float64, earlier []int32) {
	m, common, own := g.m, rand.New(rand.NewPCG(g.seed, uint64(stage))), rand.New(rand.NewPCG(g.seed+1e9, outcome))
	cols, varies := slices.Clone(earlier), common.IntN(3) == 0
	for range 1 + common.IntN(4) {
		cost, lower, upper := between(common, -6, 9), between(common, -2, 0), between(common, 1, 6)
		g.inside = append(g.inside, between(common, int(lower), int(upper)))
		if kind := common.IntN(12); kind < 3 {
			upper = inf
		} else if kind == 3 {
			lower = -inf
		}
		if varies {
			cost += between(own, -2, 2)
		}
		j := m.AddColumn(probability*cost, lower, upper, stage == 1 && g.seed%7 < 2 && len(cols) != 1)
		m.StageOf[j], cols = stage, append(cols, j)
	}
	for range 1 + common.IntN(3) {
		coefs, activity := make([]float64, len(cols)), 0.0
		for k, j := range cols {
			if common.IntN(2+2*int(stage-m.StageOf[j])) == 0 || k == len(cols)-1 {
				coefs[k] = between(common, -4, 4)
			}
			activity += coefs[k] * g.inside[j]
		}
		activity += between(own, -2, 2) / 2
		limits := [][2]float64{{0, 0}, {-2, 1}, {-inf, 1}, {-1, inf}, {-inf, 0}}[common.IntN(5)]
		m.AddRow(activity+limits[0], activity+limits[1], cols, coefs)
	}
	chances := [][]float64{{1}, {0.3, 0.7}, {0.2, 0.5, 0.3}, {0.1, 0.2, 0.3, 0.4}, {0.6, 0, 0.4}}[common.IntN(5)]
	for k, chance := range chances {
		if next := uint64(10*stage) + uint64(k); stage < g.stages && g.independent {
			g.grow(stage+1, next, probability*chance, cols)
		} else if stage < g.stages {
			g.grow(stage+1, next+100*outcome, probability*chance, cols)
		}
	}
}

func randomTree(seed uint64) *model.Model {
	g := &grower{m: &model.Model{StageOf: []int32{}, Maximize: seed%5 == 0, Constant: float64(seed % 7)}, seed: seed, independent: seed%2 == 0, stages: 3 + int32(seed%3)}
	g.grow(1, 0, 1, nil)
	return g.m
}

// solve also returns the best bound that was claimed on the way.
func solve(ctx context.Context, t *testing.T, m *model.Model, threads int) (record ledger.Record, bound float64, err error) {
	t.Helper()
	account, ctx := ledger.New(ctx, m, ledger.Config{})
	_, err = Solve(ctx, m, account, Options{Solver: solvertest.Highs(t), Threads: threads})
	if account.Refuted() {
		t.Error("a solution has refuted a bound")
	}
	return account.Close(), account.Bound(), err
}

func TestAgreesWithTheExtensiveForm(t *testing.T) {
	seen, shared := map[solver.Status]int{}, 0
	for seed := range *seeds {
		m := randomTree(seed)
		want, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		seen[want.Status]++
		got, bound, err := solve(t.Context(), t, m, 1+int(seed%2))
		switch {
		case want.Status == solver.Unbounded:
			if !errors.Is(err, solver.ErrNumerical) || !math.IsInf(bound, -1) {
				t.Errorf("seed %d is unbounded: a bound of %v, and %v", seed, bound, err)
			}
		// A stage may be unbounded before another has shown that there is no solution.
		case want.Status == solver.Infeasible && errors.Is(err, errUnbounded):
		case err != nil || got.Status != want.Status:
			t.Errorf("seed %d: %s %+v, %v; want %s %v", seed, got.Status, got.Progress, err, want.Status, want.Objective)
		case want.Status == solver.Optimal && (math.Abs(got.Objective-want.Objective) > 1e-6*(1+math.Abs(want.Objective)) || !m.Feasible(got.Values)):
			t.Errorf("seed %d: %v, want %v", seed, got.Objective, want.Objective)
		}
		if nodes, distinct := Count(t.Context(), m); want.Status == solver.Optimal && nodes >= 4*distinct {
			shared++
		}
	}
	if min(seen[solver.Optimal], seen[solver.Infeasible], seen[solver.Unbounded], shared) < int(*seeds)/40 {
		t.Errorf("the trees are too alike: %v, and %d with shared cuts", seen, shared)
	}
}

// stock returns a tree of independent demands, each met from stock or from an order whose cost rises.
// Storage is limited and nothing may be short, so early stages learn what they must keep from feasibility cuts.
func stock(stages int32, demands []float64, unit float64) *model.Model {
	m := &model.Model{StageOf: []int32{}}
	var grow func(stage int32, demand, probability float64, before int32)
	grow = func(stage int32, demand, probability float64, before int32) {
		order, kept := m.AddColumn(probability*float64(3+stage%3)/unit, 0, 6*unit, false), m.AddColumn(probability/3/unit, 0, 30*unit, false)
		m.StageOf[order], m.StageOf[kept] = stage, stage
		if stage == 1 {
			m.AddRow(0, 0, []int32{order, kept}, []float64{1, -1})
		} else {
			m.AddRow(demand*unit, demand*unit, []int32{before, order, kept}, []float64{1, 1, -1})
		}
		for k := 0; k < len(demands) && stage < stages; k++ {
			grow(stage+1, demands[k], probability/float64(len(demands)), kept)
		}
	}
	grow(1, 0, 1, -1)
	return m
}

func TestIndependentStagesShareTheirCuts(t *testing.T) {
	m := stock(7, []float64{1, 4, 6.9}, 1)
	if nodes, distinct := Count(t.Context(), m); nodes != 1093 || distinct != 19 {
		t.Errorf("%d nodes, of which %d differ; want 1093 and 19", nodes, distinct)
	}
	want, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{})
	if err != nil || want.Status != solver.Optimal {
		t.Fatal(want.Status, err)
	}
	for _, unit := range []float64{1, 1e-3, 1e6} {
		got, _, err := solve(t.Context(), t, stock(7, []float64{1, 4, 6.9}, unit), 2)
		if err != nil || got.Status != solver.Optimal || math.Abs(got.Objective-want.Objective) > 1e-6 {
			t.Errorf("in units of %v: %s %+v, %v; want %v", unit, got.Status, got.Progress, err, want.Objective)
		}
	}
}

func TestALongChainIsOnePlaceAStage(t *testing.T) {
	m := stock(300, []float64{5}, 1)
	want, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	got, _, err := solve(t.Context(), t, m, 1)
	if nodes, _ := Count(t.Context(), m); err != nil || nodes != 300 || got.Status != solver.Optimal || math.Abs(got.Objective-want.Objective) > 1e-6 {
		t.Errorf("%d nodes: %s %+v, %v; want %v", nodes, got.Status, got.Progress, err, want.Objective)
	}
}

// Six orders and the first stage's stock meet five demands of 7.2 exactly.
func TestInfeasibleMeansBeyondTheTolerance(t *testing.T) {
	for demand, want := range map[float64]solver.Status{7.2: solver.Optimal, 7.2 + 1e-8: solver.Optimal, 7.2 + 1e-4: solver.Infeasible} {
		if got, _, err := solve(t.Context(), t, stock(6, []float64{3, demand}, 1), 1); err != nil || got.Status != want {
			t.Errorf("a demand of %v: %s, %v; want %s", demand, got.Status, err, want)
		}
	}
}

func TestStopsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got, _, err := solve(ctx, t, stock(4, []float64{1, 2}, 1), 2); err != nil || got.Status != solver.Unknown {
		t.Errorf("%s, %v", got.Status, err)
	}
}

// Two plants are alike, but only one comes in whole sizes.
func TestAnIntegerNodeIsNotItsRelaxation(t *testing.T) {
	for _, integerFirst := range []bool{true, false} {
		m := &model.Model{StageOf: []int32{}}
		for _, integer := range []bool{integerFirst, !integerFirst} {
			size, made, sold := m.AddColumn(1, 0, 9, integer), m.AddColumn(0, 0, 9, false), m.AddColumn(0, 2.5, 9, false)
			m.StageOf[size], m.StageOf[made], m.StageOf[sold] = 1, 2, 3
			m.AddRow(0, inf, []int32{size, made}, []float64{1, -1})
			m.AddRow(0, inf, []int32{made, sold}, []float64{1, -1})
		}
		if got, _, err := solve(t.Context(), t, m, 1); err != nil || got.Status != solver.Optimal || math.Abs(got.Objective-5.5) > 1e-5 {
			t.Errorf("%s at %v, %v; want 5.5", got.Status, got.Objective, err)
		}
	}
}
