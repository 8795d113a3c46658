package presolve_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/engine/presolve"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/testing/reword"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/internal/unionfind"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

var seeds = flag.Int("seeds", 200, "how many random models to presolve")

var inf = math.Inf(1)

type drawer struct {
	*rand.Rand
	m *model.Model
}

func (d drawer) from(low, high int) float64      { return float64(low + d.IntN(high-low+1)) }
func (d drawer) among(values ...float64) float64 { return values[d.IntN(len(values))] }

// terms draws a sum over some of the columns.
func (d drawer) terms(cols []int32) (f model.Linear) {
	least := int(d.among(-3, 1))
	for _, at := range d.Perm(len(cols))[:1+d.IntN(min(len(cols), 4))] {
		f.Columns, f.Coefs = append(f.Columns, cols[at]), append(f.Coefs, d.among(1, d.from(least, 4), d.from(least, 4)))
	}
	return model.Sum(f)
}

// row adds a row that a point keeps, or now and then just misses.
func (d drawer) row(f model.Linear, point []float64) int32 {
	at := f.Value(point) + d.among(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.5, 1)
	return d.m.AddRow(at-d.among(0, 0, 1, inf, inf), at+d.among(0, 0, 2, inf), f.Columns, f.Coefs)
}

// larger adds a column with a cost, which is at least each of a few sums, or at most.
func (d drawer) larger(cols []int32) {
	sign := d.among(1, 1, -1)
	near, far := sign*d.among(0, 0, -inf), sign*d.among(inf, 6, 20)
	j := d.m.AddColumn(sign*numerics.Sense(d.m)*d.from(1, 3), min(near, far), max(near, far), d.IntN(2) == 0)
	for range 1 + d.IntN(3) {
		f := model.Linear{Columns: []int32{j}, Coefs: []float64{sign}}.Minus(d.terms(cols))
		d.m.AddRow(d.among(0, 0, 1, 0.5), inf, f.Columns, f.Coefs)
	}
}

// draw returns a few blocks of short rows, tied by dualized ones, and reworded.
func draw(seed int) *model.Model {
	d := drawer{rand.New(rand.NewPCG(uint64(seed), 23)), &model.Model{Dualized: []bool{}}}
	m := d.m
	m.Maximize, m.Constant = d.IntN(3) == 0, d.from(-5, 5)
	var all []int32
	point := make([]float64, 100)
	for range 1 + d.IntN(3) {
		var cols []int32
		for range 2 + d.IntN(4) {
			lower, upper, integer := 0.0, 1.0, true
			if d.IntN(2) == 0 {
				lower, upper, integer = d.among(0, 0, 0, -2, 1), d.among(1, 3, 5), d.IntN(3) == 0
			}
			j := m.AddColumn(d.among(0, d.from(-5, 9), d.from(-5, 9)), lower, upper, integer)
			if point[j], cols = d.from(int(lower), int(upper)), append(cols, j); !integer && d.IntN(3) == 0 {
				m.ColLower[j], m.ColUpper[j] = d.among(lower, lower, -inf), inf
			}
		}
		for range 1 + d.IntN(3) {
			f := d.terms(cols)
			if d.row(f, point); d.IntN(6) == 0 {
				d.row(f.Times(d.among(1, -1, 2)), point)
			}
		}
		if all = append(all, cols...); d.IntN(2) == 0 {
			d.larger(cols)
		}
	}
	for range 1 + d.IntN(3) {
		i := d.row(d.terms(all), point)
		m.Dualized[i] = true
	}
	if d.IntN(4) > 0 {
		reword.Some(d.Rand, m)
	}
	return m
}

func solve(t *testing.T, m *model.Model) solver.Result {
	t.Helper()
	result, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-4 }

// lagrangean returns the bound that some multipliers give, signed as if minimising.
func lagrangean(t *testing.T, m *model.Model, duals []float64) float64 {
	t.Helper()
	relaxed, sense := *m, numerics.Sense(m)
	relaxed.Cost, relaxed.RowLower, relaxed.RowUpper = slices.Clone(m.Cost), slices.Clone(m.RowLower), slices.Clone(m.RowUpper)
	for i, dual := range duals {
		if !m.Dualized[i] {
			continue
		}
		if relaxed.RowLower[i], relaxed.RowUpper[i] = -inf, inf; math.Abs(dual) < 1e-9 {
			continue
		}
		limit := m.RowUpper[i]
		if sense*dual > 0 {
			limit = m.RowLower[i]
		}
		if relaxed.Constant += dual * limit; math.IsInf(limit, 0) {
			return -inf
		}
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			if relaxed.Cost[j] -= dual * coefs[k]; math.Abs(relaxed.Cost[j]) < 1e-9 {
				relaxed.Cost[j] = 0
			}
		}
	}
	if result := solve(t, &relaxed); result.Status == solver.Optimal {
		return sense * result.Objective
	}
	return -inf
}

func blocksOf(m *model.Model) unionfind.Forest {
	forest := unionfind.New(m.NumCols())
	for i := range m.NumRows() {
		if cols, _ := m.Matrix.Line(i); !m.Dualized[i] {
			for _, j := range cols {
				forest.Join(cols[0], j)
			}
		}
	}
	return forest
}

// checkBlocks demands that rows stay dualized, and that no kept row ties columns that were apart.
func checkBlocks(t *testing.T, r *presolve.Reduced) (moreDualized bool) {
	t.Helper()
	forest := blocksOf(r.Original)
	for i, dualized := range r.Model.Dualized {
		was := r.Original.Dualized[r.Rows([]int32{int32(i)})[0]]
		moreDualized = moreDualized || dualized && !was
		cols, _ := r.Model.Matrix.Line(i)
		cols = r.Cols(cols)
		if !dualized && (was || slices.ContainsFunc(cols, func(j int32) bool { return forest.Root(j) != forest.Root(cols[0]) })) {
			t.Errorf("row %d ties two blocks", i)
		}
	}
	return moreDualized
}

func checkPoints(t *testing.T, r *presolve.Reduced, want, got solver.Result) {
	t.Helper()
	point := r.ToOriginal(got.Values)
	if !near(got.Objective, want.Objective) || !r.Original.Feasible(point) || !near(r.Original.Objective(point), want.Objective) {
		t.Errorf("the optimum is %v, postsolved %v, not %v; it breaks %v", got.Objective, r.Original.Objective(point), want.Objective, r.Original.Violations(point))
	}
	if start := r.ToModel(want.Values); !r.Model.Feasible(start) || !near(r.Model.Objective(start), want.Objective) {
		t.Errorf("the optimal point costs %v once presolved, not %v; it breaks %v", r.Model.Objective(start), want.Objective, r.Model.Violations(start))
	}
}

// checkMultipliers takes them from the presolved LP, so that they give a bound.
func checkMultipliers(t *testing.T, r *presolve.Reduced) {
	t.Helper()
	duals := solve(t, numerics.Relaxation(r.Model)).Duals
	if duals == nil {
		return
	}
	for i, dualized := range r.Model.Dualized {
		if !dualized {
			duals[i] = 0
		}
	}
	original := r.DualsToOriginal(duals)
	if got, want := lagrangean(t, r.Original, original), lagrangean(t, r.Model, duals); !near(got, want) {
		t.Errorf("the multipliers give the bound %v, and %v once presolved", got, want)
	}
	if back := r.DualsToModel(original); !slices.EqualFunc(back, duals, near) {
		t.Errorf("the multipliers %v come back as %v", duals, back)
	}
}

func TestRandomModels(t *testing.T) {
	statuses, used := map[solver.Status]int{}, make([]bool, reflect.TypeFor[presolve.Counts]().NumField())
	for seed := range *seeds {
		m := draw(seed)
		r := presolve.New(m)
		if err := r.Model.Validate(); err != nil || !reflect.DeepEqual(m, draw(seed)) {
			t.Fatalf("seed %d: the original has changed, or the result is malformed: %v", seed, err)
		}
		moreDualized := checkBlocks(t, r)
		want, got := solve(t, m), solve(t, r.Model)
		if statuses[want.Status]++; got.Status != want.Status {
			t.Errorf("%s, not %s", got.Status, want.Status)
		} else if want.Status == solver.Optimal {
			if checkPoints(t, r, want, got); !moreDualized {
				checkMultipliers(t, r)
			}
		}
		if t.Failed() {
			t.Fatalf("seed %d: presolve %v", seed, r.Counts)
		}
		for k := range used {
			used[k] = used[k] || !reflect.ValueOf(r.Counts).Field(k).IsZero()
		}
	}
	if statuses[solver.Infeasible] == 0 || statuses[solver.Unbounded] == 0 || 2*statuses[solver.Optimal] < *seeds || slices.Contains(used, false) {
		t.Errorf("the models are too much alike: their statuses are %v, and the counts in use %v", statuses, used)
	}
}
