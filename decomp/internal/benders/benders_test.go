package benders

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

var inf = math.Inf(1)

func runMethod(ctx context.Context, how method, m *model.Model, config ledger.Config) (ledger.Record, error) {
	account, ctx := ledger.New(ctx, m, config)
	_, err := how.solve(ctx, m, account)
	return account.Close(), err
}

func solveWhole(t *testing.T, m *model.Model, options solver.Options) solver.Result {
	t.Helper()
	result, err := solvertest.Highs(t).Solve(t.Context(), m, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// spy passes solves on without sessions, counts them, and may spoil their results.
type spy struct {
	solver.Solver
	calls atomic.Int64
	spoil func(*solver.Result) error
}

func (s *spy) Solve(ctx context.Context, m *model.Model, options solver.Options) (solver.Result, error) {
	s.calls.Add(1)
	result, err := s.Solver.Solve(ctx, m, options)
	if err == nil && s.spoil != nil {
		err = s.spoil(&result)
	}
	return result, err
}

func TestSplit(t *testing.T) {
	m := &model.Model{}
	for range 6 {
		m.AddColumn(1, 0, 1, false)
	}
	m.AddRow(0, 1, []int32{4, 1, 0}, []float64{1, 1, 1})
	m.AddRow(0, 1, []int32{1}, []float64{1})
	m.AddRow(0, 1, []int32{1, 2}, []float64{1, 1})
	m.AddRow(0, 1, []int32{5, 4}, []float64{1, 1})
	if _, err := Split(m); err == nil || !strings.Contains(err.Error(), "@master") {
		t.Errorf("with no master column the error is %v", err)
	}
	m.Master = []bool{false, true, false, false, false, false}
	want := Layout{Piece{Cols: []int32{1, 3}, Rows: []int32{1}}, []Piece{{Cols: []int32{0, 4, 5}, Rows: []int32{0, 3}}, {Cols: []int32{2}, Rows: []int32{2}}}}
	if got, err := Split(m); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

// Only one of two items fits, and half a unit of a carrier would enjoy both. The
// products are linearised in each of the four ways, as hits or as misses.
func TestProductRowsCloseTheGap(t *testing.T) {
	type shortForm struct{ product, carrier, z, limit float64 }
	for name, c := range map[string]struct {
		holdIs, cost, want float64
		rows               []shortForm
	}{
		"p ≤ x, p ≤ z":     {1, -1, -0.5, []shortForm{{1, -1, 0, 0}, {1, 0, -1, 0}}},
		"p ≤ x, p ≤ 1 - z": {-1, -1, -0.5, []shortForm{{1, -1, 0, 0}, {1, 0, 1, 1}}},
		"p ≥ x - z":        {1, 1, 0.5, []shortForm{{-1, 1, -1, 0}}},
		"p ≥ x + z - 1":    {-1, 1, 0.5, []shortForm{{-1, 1, 1, 1}}},
	} {
		m := &model.Model{}
		carrier := m.AddColumn(0, 0.5, 0.5, false)
		for range 2 {
			z, product := m.AddColumn(0, 0, 1, true), m.AddColumn(c.cost, 0, 1, false)
			for _, row := range c.rows {
				m.AddRow(-inf, row.limit, []int32{product, carrier, z}, []float64{row.product, row.carrier, row.z})
			}
		}
		m.AddRow(-inf, 3*c.holdIs, []int32{1, 3}, []float64{3 * c.holdIs, 3 * c.holdIs})
		m.Master = m.Integer
		tight, _ := withProductRows(m)
		before, after := solveWhole(t, m, solver.Options{Relax: true}), solveWhole(t, tight, solver.Options{Relax: true})
		if math.Abs(before.Objective-(c.want-0.5)) > 1e-9 || math.Abs(after.Objective-c.want) > 1e-9 {
			t.Errorf("%s: the relaxation goes from %v to %v, not from %v to %v", name, before.Objective, after.Objective, c.want-0.5, c.want)
		}
	}
}

// The relaxation takes x = 1.5 and says -4.5 + 1; the optimum is -3 + 1.
func TestIntegerPartIsNeverRelaxedInSilence(t *testing.T) {
	m := &model.Model{Master: []bool{}}
	y, x := m.AddColumn(1, 0, 1, true), m.AddColumn(-3, 0, 5, true)
	m.Master[y] = true
	m.AddRow(-inf, 0, []int32{x, y}, []float64{2, -3})
	options := Options{Solver: solvertest.Highs(t)}
	if got, err := runMethod(t.Context(), branchAndCut(options), m, ledger.Config{}); err != nil || got.Status != solver.Optimal || got.Objective != -2 {
		t.Errorf("got %s %v, %v; want optimal -2", got.Status, got.Objective, err)
	}
	if got, err := runMethod(t.Context(), asPrinted(options), m, ledger.Config{}); err == nil || got.Status == solver.Optimal {
		t.Errorf("MB1 says %s, %v; want a refusal", got.Status, err)
	}
}

// The relaxation improves without end, but no whole numbers keep the row.
func TestRayWithoutSolutionIsInfeasible(t *testing.T) {
	m := &model.Model{}
	a, b, x := m.AddColumn(0, 0, inf, true), m.AddColumn(0, 0, inf, true), m.AddColumn(-1, 0, inf, false)
	m.AddRow(1, 1, []int32{a, b}, []float64{2, -2})
	m.AddRow(0, inf, []int32{x, a}, []float64{1, -1})
	m.Master = m.Integer
	checkAgainst(t, 0, m, solver.NoSolution(solver.Infeasible), 1)
}

// A newsvendor: buy y at 1, and sell at 4 what each scenario's demand allows.
// The demands are 1 to n, so the best y is 3n/4.
func TestThousandsOfPartsNeedNoSolverCall(t *testing.T) {
	const n = 4000
	m := &model.Model{Maximize: true, Master: []bool{}}
	y := m.AddColumn(-1, 0, n, false)
	m.Master[y] = true
	want := -3.0 * n / 4
	for demand := 1.0; demand <= n; demand++ {
		sold, spare := m.AddColumn(4.0/n, 0, demand, false), m.AddColumn(0, 0, inf, false)
		m.AddRow(0, 0, []int32{sold, spare, y}, []float64{1, 1, -1})
		want += 4.0 / n * min(demand, 3*n/4)
	}
	backEnd := &spy{Solver: solvertest.Highs(t)}
	got, err := runMethod(t.Context(), branchAndCut(Options{Solver: backEnd, Threads: 3}), m, ledger.Config{})
	if err != nil || got.Status != solver.Optimal || math.Abs(got.Objective-want) > 1e-6 {
		t.Errorf("got %s %v, %v; want optimal %v", got.Status, got.Objective, err, want)
	}
	if calls := backEnd.calls.Load(); calls > 0 {
		t.Errorf("%d calls to the solver", calls)
	}
}

func TestThreadsDoNotChangeTheSearch(t *testing.T) {
	m := randomDesign(2, 25, 60)
	var records []ledger.Record
	for _, threads := range []int{1, 4} {
		how := branchAndCut(Options{Solver: solvertest.Highs(t), Threads: threads})
		how.consultAfter = math.MaxInt64
		got, err := runMethod(t.Context(), how, m, ledger.Config{})
		if err != nil || got.Status != solver.Optimal {
			t.Fatalf("%s, %v", got.Status, err)
		}
		records = append(records, got)
	}
	if records[0].Iteration != records[1].Iteration || !slices.Equal(records[0].Values, records[1].Values) {
		t.Errorf("%d iterations on one thread and %d on four, or other values", records[0].Iteration, records[1].Iteration)
	}
}

func TestStopsWithTheContext(t *testing.T) {
	m := randomDesign(3, 14, 20)
	optimum := solveWhole(t, m, solver.Options{}).Objective
	for name, how := range variants(Options{Solver: solvertest.Highs(t)}) {
		for _, last := range []int{1, 2, 5, 12, 20} {
			ctx, cancel := context.WithCancel(t.Context())
			got, err := runMethod(ctx, how, m, ledger.Config{Progress: func(p ledger.Progress) {
				if p.Iteration == last {
					cancel()
				}
			}})
			cancel()
			if err != nil || got.Iteration > last+1 || got.Status == solver.Infeasible || got.Bound > optimum+1e-6 || got.Objective < optimum-1e-6 {
				t.Errorf("%s, stopped at iteration %d: %s %+v, %v; the optimum is %v", name, last, got.Status, got.Progress, err, optimum)
			}
		}
	}
}

func TestSolverFaultsAreReported(t *testing.T) {
	for want, spoil := range map[string]func(*solver.Result) error{
		"out of order":  func(*solver.Result) error { return errors.New("out of order") },
		"gave 0 duals":  func(r *solver.Result) error { r.Duals = nil; return nil },
		"solver failed": func(r *solver.Result) error { *r = solver.NoSolution(solver.Unknown); return nil },
	} {
		how := branchAndCut(Options{Solver: &spy{Solver: solvertest.Highs(t), spoil: spoil}})
		how.general = true
		if got, err := runMethod(t.Context(), how, randomDesign(0, 5, 5), ledger.Config{}); err == nil || !strings.Contains(err.Error(), want) || got.Status != solver.Unknown {
			t.Errorf("got %s, %v; want an error with %q", got.Status, err, want)
		}
	}
}

func TestBoundsThatAdmitNothing(t *testing.T) {
	for _, spoil := range []func(*model.Model){
		func(m *model.Model) { m.ColLower[0], m.ColUpper[0] = 0.2, 0.8 },
		func(m *model.Model) { m.ColLower[5], m.ColUpper[5] = 2, 1 },
		func(m *model.Model) { m.RowLower[1] = 1 },
		func(m *model.Model) { m.AddRow(1, 2, nil, nil) },
	} {
		m := randomDesign(0, 3, 2)
		spoil(m)
		checkAgainst(t, 0, m, solver.NoSolution(solver.Infeasible), 1)
	}
}
