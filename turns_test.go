package vprpc_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// drawGoals returns three small knapsacks that one row ties, with objectives of few
// values, so that many solutions are equal. The seed says how it is split.
func drawGoals(seed uint64) *model.Model {
	r := rand.New(rand.NewPCG(seed, 25))
	m := &model.Model{}
	var all []int32
	for range 3 {
		block := []int32{m.AddColumn(0, 0, 1, true), m.AddColumn(0, 0, 1, true), m.AddColumn(0, -1, 1, true)}
		m.AddRow(math.Inf(-1), float64(1+r.IntN(4)), block, []float64{float64(1 + r.IntN(3)), float64(1 + r.IntN(3)), float64(r.IntN(3))})
		// This copy of a binary gives Benders an LP below its master.
		follower := m.AddColumn(0, 0, 1, seed%2 == 0)
		m.AddRow(0, 0, []int32{block[0], follower}, []float64{1, -1})
		all = append(all, append(block, follower)...)
	}
	tie := m.AddRow(float64(r.IntN(5)), 6, all, slices.Repeat([]float64{1}, len(all)))
	switch seed % 3 {
	case 0:
		m.Dualized = make([]bool, m.NumRows())
		m.Dualized[tie] = true
	case 1:
		m.Master = make([]bool, m.NumCols())
		for j := range m.Master {
			m.Master[j] = j%4 < 2 || j%4 == 2 && seed%2 == 1
		}
	}
	scale := []float64{1, 0.1, 1e6}[r.IntN(3)]
	objectives := make([]model.Objective, 2+r.IntN(3))
	for k := range objectives {
		o := model.Objective{Name: fmt.Sprint("o", k), Maximize: r.IntN(2) == 0, Constant: scale * float64(r.IntN(9)), Priority: float64(r.IntN(4)), Weight: 1}
		for _, j := range all {
			if r.IntN(3) == 0 {
				o.Columns, o.Coefs = append(o.Columns, j), append(o.Coefs, scale*[]float64{-1, 1, 2}[r.IntN(3)])
			}
		}
		switch r.IntN(8) {
		case 0:
			o.AbsTol = 1.5 * scale
		case 1:
			o.RelTol = 0.31
		case 2:
			o.Weight = -2
		}
		objectives[k] = o
	}
	m.SetObjectives(objectives)
	return m
}

// feasiblePoints enumerates a model whose solutions are all whole.
func feasiblePoints(m *model.Model) (points [][]float64) {
	var extend func(point []float64)
	extend = func(point []float64) {
		if j := len(point); j < m.NumCols() {
			for value := m.ColLower[j]; value <= m.ColUpper[j]; value++ {
				extend(append(point, value))
			}
		} else if m.Feasible(point) {
			points = append(points, slices.Clone(point))
		}
	}
	extend(nil)
	return points
}

// costOf is the weighted sum of the objectives of one priority, as something to minimise.
func costOf(m *model.Model, priority float64, point []float64) (cost float64) {
	for _, o := range m.Objectives {
		if o.Priority == priority && o.Maximize {
			cost -= o.Weight * o.Value(point)
		} else if o.Priority == priority {
			cost += o.Weight * o.Value(point)
		}
	}
	return cost
}

// survivors returns the points that each turn leaves: those within its tolerance of the best, or in the last the best alone.
func survivors(m *model.Model, points [][]float64) [][]float64 {
	turns := m.Turns()
	for k, turn := range turns {
		best := math.Inf(1)
		for _, point := range points {
			best = min(best, costOf(m, turn.Priority, point))
		}
		if k+1 < len(turns) {
			best += max(turn.AbsTol, turn.RelTol*math.Abs(best))
		}
		points = slices.DeleteFunc(slices.Clone(points), func(point []float64) bool { return costOf(m, turn.Priority, point) > best+1e-6 })
	}
	return points
}

func isAmong(point []float64, points [][]float64) bool {
	return slices.ContainsFunc(points, func(other []float64) bool {
		return slices.EqualFunc(point, other, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 })
	})
}

func TestObjectivesInTurnAgreeWithEnumeration(t *testing.T) {
	highs := solvertest.Highs(t)
	for seed := range uint64(90) {
		m := drawGoals(seed)
		points := feasiblePoints(m)
		want, status := survivors(m, points), solver.Optimal
		if len(points) == 0 {
			status = solver.Infeasible
		}
		check := func(call string, pool *vprpc.Pool, got solver.Result, err error) {
			if err != nil || got.Status != status || len(got.Turns) != len(m.Turns()) || got.Values != nil && (!isAmong(got.Values, want) || got.Objective != m.Objective(got.Values)) {
				t.Fatalf("seed %d: %s gives %+v, %v; want one of %v", seed, call, got, err, want)
			}
			kept := pool.Solutions(got.Values)
			for k, point := range kept {
				if !isAmong(point, points) || isAmong(point, kept[:k]) {
					t.Fatalf("seed %d: %s keeps %v", seed, call, kept)
				}
			}
		}
		pool := vprpc.NewPool(m, 4)
		whole, err := vprpc.Solve(t.Context(), highs, m, solver.Options{Met: pool.Offer})
		check("Solve", pool, whole, err)
		pool = vprpc.NewPool(m, 4)
		split, err := vprpc.Decompose(t.Context(), m, decomp.Options{Solver: highs, Threads: 1, Met: pool.Offer})
		check("Decompose", pool, solver.Result{Status: split.Status, Objective: split.Objective, Values: split.Values, Turns: split.Turns}, err)
		if n := len(split.Multipliers); n != 0 && n != m.NumRows() || !reflect.DeepEqual(m, drawGoals(seed)) {
			t.Fatalf("seed %d: the rows of later turns show: %d multipliers, and %d rows", seed, n, m.NumRows())
		}
	}
}

// goals has x + y ≤ 4.5 and x ≤ 3. The most of x + y comes first, and then the most of x.
func goals(integer bool) *model.Model {
	m := &model.Model{}
	both := []int32{m.AddColumn(0, 0, 3, integer), m.AddColumn(0, 0, 9, integer)}
	m.AddRow(math.Inf(-1), 4.5, both, []float64{1, 1})
	m.SetObjectives([]model.Objective{
		{Name: "x", Maximize: true, Columns: both[:1], Coefs: []float64{1}, Priority: 1, Weight: 2},
		{Name: "sum", Maximize: true, Columns: both, Coefs: []float64{1, 1}, Priority: 2, Weight: 1},
	})
	return m
}

func TestTurnsOfAnLP(t *testing.T) {
	for _, relax := range []bool{false, true} {
		m := goals(relax)
		got, err := vprpc.Solve(t.Context(), solvertest.Highs(t), m, solver.Options{Relax: relax})
		if err != nil || got.Status != solver.Optimal || !slices.Equal(got.Values, []float64{3, 1.5}) || !slices.Equal(got.Duals, []float64{1}) {
			t.Fatalf("got %+v, %v", got, err)
		}
		if s := solver.Standings(m, got.Turns, got.Values); s[0].Name != "sum" || s[0].Bound != 4.5 || s[1].Value != 3 || s[1].Bound != 3 {
			t.Errorf("the standings are %+v", s)
		}
	}
}

func TestALaterTurnDecidesTheStatus(t *testing.T) {
	m := goals(true)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	got, err := vprpc.Solve(ctx, solvertest.Highs(t), m, solver.Options{Turn: func(o model.Objective) {
		if o.Name == "x" {
			stop()
		}
	}})
	if err != nil || got.Status != solver.Feasible || got.Objective != 4 || got.Turns[0].Status != solver.Optimal || got.Turns[1].Status == solver.Optimal {
		t.Errorf("stopped in the second turn: %+v, %v", got, err)
	}

	free := m.AddColumn(0, 0, math.Inf(1), false)
	m.SetObjectives(append(m.Objectives, model.Objective{Name: "free", Maximize: true, Columns: []int32{free}, Coefs: []float64{1}, Weight: 1}))
	if got, err = vprpc.Solve(t.Context(), solvertest.Highs(t), m, solver.Options{}); err != nil || got.Status != solver.Unbounded || got.Values != nil {
		t.Errorf("with no best in the last turn: %+v, %v", got, err)
	}
}

func TestAStoppedRunIsNoWorseThanItsStartInAnyObjective(t *testing.T) {
	for _, best := range [][]float64{{1, 0}, {0, 1}} {
		m := &model.Model{}
		both := []int32{m.AddColumn(0, 0, 1, false), m.AddColumn(0, 0, 1, false)}
		m.AddRow(math.Inf(-1), 1, both, []float64{1, 1})
		m.SetObjectives([]model.Objective{
			{Name: "sum", Maximize: true, Columns: both, Coefs: []float64{1, 1}, Priority: 2, Weight: 1},
			{Name: "one", Maximize: true, Columns: both, Coefs: best, Priority: 1, Weight: 1},
		})
		ctx, stop := context.WithCancel(t.Context())
		got, err := vprpc.Solve(ctx, stopping{solvertest.Highs(t), stop}, m, solver.Options{Start: best})
		if err != nil || !slices.Equal(got.Values, best) {
			t.Errorf("from %v it gives %v, %v", best, got.Values, err)
		}
	}
}

// stopping is a solver that makes no use of a start, and after whose first answer the time is up.
type stopping struct {
	solver.Solver
	stop func()
}

func (s stopping) Solve(ctx context.Context, m *model.Model, _ solver.Options) (solver.Result, error) {
	defer s.stop()
	return s.Solver.Solve(ctx, m, solver.Options{})
}
