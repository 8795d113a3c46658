package simplex

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

type drawer struct {
	*rand.Rand
	// inside is a point that most rows are drawn to admit.
	inside []float64
}

func (d drawer) between(low, high int) float64 { return float64(low + d.IntN(high-low+1)) }

// around returns bounds about a value, of which some meet and some are missing.
func (d drawer) around(value float64, missing int) (lower, upper float64) {
	lower, upper = value-d.between(0, 3), value+d.between(0, 3)
	switch d.IntN(missing) {
	case 0:
		lower = math.Inf(-1)
	case 1:
		upper = math.Inf(1)
	}
	return lower, upper
}

func (d drawer) addRow(m *model.Model) {
	var cols []int32
	var coefs []float64
	activity := 0.0
	for j, value := range d.inside {
		if coef := d.between(-4, 4); coef != 0 && d.IntN(len(d.inside)) < 5 {
			cols, coefs, activity = append(cols, int32(j)), append(coefs, coef), activity+coef*value
		}
	}
	if d.IntN(60) == 0 {
		activity += 40
	}
	lower, upper := d.around(activity, 3)
	m.AddRow(lower, upper, cols, coefs)
}

// edit changes the LP in one of the ways that its users do.
func (d drawer) edit(lp *LP) {
	switch j := d.IntN(lp.n); d.IntN(5) {
	case 0:
		lp.Lower[j], lp.Upper[j] = d.around(d.inside[j], 8)
	case 1:
		added := &model.Model{}
		d.addRow(added)
		d.addRow(added)
		lp.AddRows(added.RowLower, added.RowUpper, &added.Matrix)
	case 2:
		if lp.m > 0 {
			lp.DeleteRows([]int32{d.Int32N(int32(lp.m))})
		}
	case 3:
		cost := make([]float64, lp.n)
		for j := range cost {
			cost[j] = d.between(-2, 2)
		}
		lp.SetCosts(cost)
	default:
		var saved Basis
		lp.Save(&saved)
		lp.Load(nil)
		lp.Load(&saved)
	}
}

func TestAgreesWithHighsThroughEdits(t *testing.T) {
	seen := map[solver.Status]int{}
	for seed := range uint64(60) {
		d, m := drawer{Rand: rand.New(rand.NewPCG(seed, 1))}, &model.Model{}
		for range 1 + d.IntN(60) {
			d.inside = append(d.inside, d.between(-2, 2))
			lower, upper := d.around(d.inside[len(d.inside)-1], 8)
			m.AddColumn(d.between(-9, 9), lower, upper, false)
		}
		for range d.IntN(50) {
			d.addRow(m)
		}
		lp := Of(m)
		for step := range 8 {
			want, err := solvertest.Highs(t).Solve(t.Context(), lp.Model(), solver.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if seen[want.Status]++; want.Status == solver.Unbounded {
				want.Status = solver.Unknown
			}
			if want.Status == solver.Optimal && step%2 == 1 {
				lp.Cutoff = want.Objective - 1
				if got, _ := lp.Solve(t.Context(), solver.Options{}); got.Bound < lp.Cutoff || got.Bound > want.Objective+1e-6 {
					t.Errorf("seed %d, step %d: a bound of %v under a cutoff of %v", seed, step, got.Bound, lp.Cutoff)
				}
				lp.Cutoff = math.Inf(1)
			}
			got, _ := lp.Solve(t.Context(), solver.Options{})
			if got.Status != want.Status || got.Status == solver.Optimal && (math.Abs(got.Objective-want.Objective) > 1e-6 || !lp.Model().Feasible(got.Values)) {
				t.Errorf("seed %d, step %d: %s %v, want %s %v", seed, step, got.Status, got.Objective, want.Status, want.Objective)
			}
			d.edit(lp)
		}
	}
	if min(seen[solver.Optimal], seen[solver.Infeasible], seen[solver.Unbounded]) < 20 {
		t.Errorf("the LPs are too alike: %v", seen)
	}
}

// Each row has a few neighbouring columns, as the periods of a plan do.
func TestSparseSolvesAgreeWithHighs(t *testing.T) {
	const periods = 450
	for seed := range uint64(4) {
		d, m := drawer{Rand: rand.New(rand.NewPCG(seed, 2))}, &model.Model{}
		for range 3 * periods {
			d.inside = append(d.inside, d.between(-2, 2))
			lower, upper := d.around(d.inside[len(d.inside)-1], 1000)
			m.AddColumn(d.between(-9, 9), lower, upper, false)
		}
		for i := range int32(periods) {
			cols, coefs, activity := []int32{3 * i, 3*i + 1, 3*i + 2, (3*i + 3) % (3 * periods), (3*i + 7) % (3 * periods)}, make([]float64, 5), 0.0
			for k, j := range cols {
				coefs[k] = d.between(-4, 4)
				activity += coefs[k] * d.inside[j]
			}
			lower, upper := d.around(activity, 5)
			m.AddRow(lower, upper, cols, coefs)
		}
		lp := Of(m)
		for step := range 6 {
			want, err := solvertest.Highs(t).Solve(t.Context(), lp.Model(), solver.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if step%2 == 1 {
				lp.Descend(t.Context())
			}
			got, _ := lp.Solve(t.Context(), solver.Options{})
			if !lp.factors.sparse || got.Status != want.Status || got.Status == solver.Optimal && math.Abs(got.Objective-want.Objective) > 1e-6 {
				t.Errorf("seed %d, step %d, sparse %v: %s %v, want %s %v", seed, step, lp.factors.sparse, got.Status, got.Objective, want.Status, want.Objective)
			}
			d.edit(lp)
		}
	}
}

func TestSpoiledArithmeticGivesNoWrongAnswer(t *testing.T) {
	m := &model.Model{}
	x, y := m.AddColumn(1, 0, 10, false), m.AddColumn(3, 0, 10, false)
	m.AddRow(4, math.Inf(1), []int32{x, y}, []float64{1, 2})
	for name, spoil := range map[string]func(*LP){
		"infeasible point": func(lp *LP) { lp.factors.etas[0].inverse /= 4 },
		"dear point":       func(lp *LP) { lp.reduced[y] = -5 },
		"false proof":      func(lp *LP) { lp.factors.etas[0].inverse *= -1 },
	} {
		lp := Of(m)
		if got, _ := lp.Solve(t.Context(), solver.Options{}); got.Status != solver.Optimal {
			t.Fatalf("the sound LP is %s", got.Status)
		}
		spoil(lp)
		if got, err := lp.Solve(t.Context(), solver.Options{}); err != nil || got.Objective != 4 || got.Duals[0] != 1 {
			t.Errorf("%s: got %+v, %v; want 4 with a dual of 1", name, got, err)
		}
	}
}
