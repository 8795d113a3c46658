package paper

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

func structureOf(t *testing.T, m *model.Model) *split.Structure {
	t.Helper()
	structure, err := split.New(m)
	if err != nil {
		t.Fatal(err)
	}
	return structure
}

func solve(t *testing.T, m *model.Model, config Config) (ledger.Record, error) {
	t.Helper()
	account, ctx := ledger.New(t.Context(), m, ledger.Config{})
	err := Run(ctx, structureOf(t, m), account, config)
	return account.Close(), err
}

func TestStepLengthIsPerFamilyAndCountsSlackRows(t *testing.T) {
	inf := math.Inf(1)
	m := &model.Model{}
	x := []int32{m.AddColumn(0, 0, 9, false)}
	for _, bounds := range [][2]float64{
		{-inf, 2}, {-inf, 9}, // g = 3, -4
		{7, inf},       // g = -2
		{4, 4}, {6, 8}, // g = 1, -1
		{5, 5}, {0, 9}, // g = 0, 0
	} {
		m.AddRow(bounds[0], bounds[1], x, []float64{1})
	}
	m.Dualized = slices.Repeat([]bool{true}, m.NumRows())
	m.Constraints = []model.Family{{Name: "a", Count: 2}, {Name: "b", First: 2, Count: 1}, {Name: "c", First: 3, Count: 2}, {Name: "d", First: 5, Count: 2}}

	u := newMultipliers(structureOf(t, m))
	u.step([]float64{5}, 100)
	if want := []float64{12, 0, -50, 50, -50, 0, 0}; !slices.Equal(u.values, want) {
		t.Errorf("multipliers %v, want %v", u.values, want)
	}
	cost := []float64{1}
	if constant := u.price(cost); cost[0] != -37 || constant != 12*2-50*7+50*4-50*6 {
		t.Errorf("cost %v and constant %v", cost, constant)
	}
}

// pickOne is: minimise 2a + 3b over binaries with 2a + 2b >= 1 dualized. Its
// dual bound is 1 and its optimum 2, so only the counting rules end a run.
func pickOne() *model.Model {
	m := &model.Model{Constant: 0.25}
	cols := []int32{m.AddColumn(2, 0, 1, true), m.AddColumn(3, 0, 1, true)}
	m.AddRow(1, math.Inf(1), cols, []float64{2, 2})
	m.Dualized = []bool{true}
	return m
}

func TestStoppingRules(t *testing.T) {
	mend := func(context.Context, []float64) ([]float64, error) { return []float64{1, 0}, nil }
	record, err := solve(t, pickOne(), Config{Repair: mend})
	if err != nil || record.Iteration != 1+stallsToStop || record.Objective != 2.25 {
		t.Errorf("after the first solution: %+v, %v", record.Progress, err)
	}

	large := pickOne()
	large.Constant = 1000
	if record, err = solve(t, large, Config{Repair: mend}); err != nil || record.Iteration != 1 || record.Status != solver.Feasible {
		t.Errorf("within 1%%: %+v, %v", record.Progress, err)
	}

	odd := pickOne()
	odd.RowUpper[0] = 1
	if record, err = solve(t, odd, Config{}); err != nil || record.Iteration != 100 || record.Status != solver.Unknown {
		t.Errorf("with no solution: %+v, %v", record.Progress, err)
	}
}

func TestLambdaShrinksAfterFiveStalls(t *testing.T) {
	s := schedule{lambda: firstLambda}
	for i, improved := range []bool{true, false, false, false, false, true, false, false, false, false} {
		if s.record(improved) || s.lambda != 2 {
			t.Fatalf("iteration %d: %+v", i+1, s)
		}
	}
	if s.record(false) || s.lambda != 1.74 {
		t.Errorf("after five stalls: %+v", s)
	}
}

func TestRoundingAtOneHalf(t *testing.T) {
	got := roundHalfUp([]float64{0.5, 0.5 - 1e-12, 0.49, 2.5, 0.5}, []bool{true, true, true, true, false})
	if want := []float64{1, 1, 0, 3, 0.5}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestUnboundedRelaxationIsRefused(t *testing.T) {
	m := &model.Model{}
	m.AddRow(0, 4, []int32{m.AddColumn(-1, 0, math.Inf(1), false)}, []float64{1})
	m.Dualized = []bool{true}
	if record, err := solve(t, m, Config{}); err == nil || !strings.Contains(err.Error(), "needs bounded blocks") || record.Status != solver.Unknown {
		t.Errorf("status %s, error %v", record.Status, err)
	}
}

// randomModel has three blocks of two columns, one master variable, and linking rows of every sense.
func randomModel(random *rand.Rand) *model.Model {
	m := &model.Model{Maximize: random.IntN(2) == 0, Constant: float64(random.IntN(21) - 10), Dualized: []bool{}}
	var all []int32
	for range 7 {
		all = append(all, m.AddColumn(float64(random.IntN(19)-9), 0, float64(1+random.IntN(2)), random.IntN(4) > 0))
	}
	addRow := func(cols []int32) int32 {
		coefs, activity := make([]float64, len(cols)), 0.0
		for k := range coefs {
			coefs[k] = float64(1 + random.IntN(5))
			activity += coefs[k] * float64(random.IntN(2))
		}
		activity += float64(random.IntN(4) / 3)
		bounds := [][2]float64{{math.Inf(-1), activity}, {activity, math.Inf(1)}, {activity, activity}, {activity - 2, activity + 1}}[random.IntN(4)]
		return m.AddRow(bounds[0], bounds[1], cols, coefs)
	}
	for b := range 3 {
		addRow(all[2*b : 2*b+2])
	}
	for range 1 + random.IntN(2) {
		row := addRow(all)
		m.Dualized[row] = true
	}
	return m
}

func TestBoundsEncloseTheOptimum(t *testing.T) {
	highs := solvertest.Highs(t)
	solved := 0
	for seed := range uint64(30) {
		m := randomModel(rand.New(rand.NewPCG(seed, 1)))
		whole, err := highs.Solve(t.Context(), m, solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		record, err := solve(t, m, Config{Picker: pricing.Picker{Recognizers: []solver.Recognizer{pricing.Enumerate}, General: highs}, Threads: 2, Relax: seed%2 == 0})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if whole.Status == solver.Infeasible {
			if record.Values != nil {
				t.Errorf("seed %d: a solution of an infeasible model", seed)
			}
			continue
		}
		sign := map[bool]float64{false: 1, true: -1}[m.Maximize]
		if !(sign*record.Bound <= sign*whole.Objective+1e-5) || sign*record.Objective < sign*whole.Objective-1e-5 {
			t.Errorf("seed %d: %s %+v, but the optimum is %v", seed, record.Status, record.Progress, whole.Objective)
		}
		if record.Values != nil {
			solved++
		}
	}
	if solved < 5 {
		t.Errorf("only %d models got a solution", solved)
	}
}

// Twenty columns of cost 100 must each be 1, so the bound starts at 0 and has far to go.
func TestBoundRisesFromZeroWithNoSolution(t *testing.T) {
	m := &model.Model{Dualized: []bool{}}
	for range 20 {
		twins := []int32{m.AddColumn(100, 0, 1, true), m.AddColumn(100, 0, 1, true)}
		row := m.AddRow(1, 1, twins, []float64{1, 1})
		m.Dualized[row] = true
	}
	if record, err := solve(t, m, Config{}); err != nil || !(record.Bound >= 1900 && record.Bound <= 2000) {
		t.Errorf("bound %v, error %v; the optimum is 2000", record.Bound, err)
	}
}
