package certify

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// bigM is: minimise x + 10 y with 1 <= x <= 1000 y and y binary. Its optimum is 11.
func bigM() *model.Model {
	m := &model.Model{}
	m.AddRow(math.Inf(-1), 0, []int32{m.AddColumn(1, 1, math.Inf(1), false), m.AddColumn(10, 0, 1, true)}, []float64{1, -1000})
	return m
}

func claim(status solver.Status, bound float64, values ...float64) solver.Result {
	return solver.Result{Status: status, Bound: bound, Values: values}
}

// TestClaims scripts a back end's runs, in order; the last repeats.
func TestClaims(t *testing.T) {
	nan := math.NaN()
	right, infeasible := claim(solver.Optimal, 11, 1, 1), claim(solver.Infeasible, nan)
	cheat := claim(solver.Optimal, 1, 1, 1e-7)
	for _, c := range []struct {
		name             string
		options          solver.Options
		runs             []solver.Result
		status           solver.Status
		objective, bound float64
	}{
		{"integers are rounded", solver.Options{}, []solver.Result{claim(solver.Optimal, 11-1e-6, 1, 1-1e-7)}, solver.Optimal, 11, 11},
		{"leaning on a tolerance is polished", solver.Options{}, []solver.Result{claim(solver.Optimal, 11-1e-6, 1-9e-7, 1), right}, solver.Optimal, 11, 11},
		{"an open gap is not optimal", solver.Options{Gap: 0.01}, []solver.Result{claim(solver.Optimal, 10, 1, 1)}, solver.Feasible, 11, 10},
		{"a closed gap is", solver.Options{Gap: 0.1}, []solver.Result{claim(solver.Feasible, 10, 1, 1)}, solver.Optimal, 11, 10},
		{"no bound means within the gap", solver.Options{Gap: 0.5}, []solver.Result{claim(solver.Optimal, nan, 2, 1)}, solver.Optimal, 12, 6},
		{"a bound past the start is dropped", solver.Options{Start: []float64{1, 1}}, []solver.Result{claim(solver.Optimal, 15, 5, 1)}, solver.Feasible, 11, nan},
		{"the start refutes infeasible", solver.Options{Start: []float64{2, 1}}, []solver.Result{infeasible, right}, solver.Optimal, 11, 11},
		{"bounded costs refute unbounded", solver.Options{}, []solver.Result{claim(solver.Unbounded, nan), claim(solver.Optimal, 0, 3, 1), right}, solver.Optimal, 11, 11},
		{"a broken row is mended", solver.Options{}, []solver.Result{claim(solver.Feasible, 5, 0, 1), right}, solver.Feasible, 11, 5},
		{"or avoided with care", solver.Options{}, []solver.Result{cheat, infeasible, right}, solver.Optimal, 11, 11},
		{"or by branching", solver.Options{}, []solver.Result{cheat, infeasible, cheat, infeasible, infeasible, right}, solver.Optimal, 11, 11},
	} {
		runs := c.runs
		backend := func(context.Context, *model.Model, Request) (solver.Result, error) {
			next := runs[0]
			runs = runs[min(1, len(runs)-1):]
			return next, nil
		}
		got, err := Solve(t.Context(), "script", backend, bigM(), c.options)
		if err != nil || got.Status != c.status || got.Objective != c.objective || slices.Compare([]float64{got.Bound}, []float64{c.bound}) != 0 {
			t.Errorf("%s: got %+v, %v", c.name, got, err)
		}
	}
}

func TestBreakdownOnAnUnboundedModel(t *testing.T) {
	m := bigM()
	m.Cost[0], m.Matrix.Value[0] = -1, -1
	backend := func(_ context.Context, asked *model.Model, _ Request) (solver.Result, error) {
		if !CostIsBounded(asked) {
			return solver.Result{}, solver.ErrNumerical
		}
		return claim(solver.Optimal, math.NaN(), 1, 0), nil
	}
	if got, err := Solve(t.Context(), "script", backend, m, solver.Options{}); err != nil || got.Status != solver.Unbounded {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestLastingTroubleIsAnError(t *testing.T) {
	backend := func(context.Context, *model.Model, Request) (solver.Result, error) {
		return claim(solver.Optimal, 0, 0, 0), nil
	}
	if got, err := Solve(t.Context(), "script", backend, bigM(), solver.Options{}); !errors.Is(err, solver.ErrNumerical) || got.Values != nil {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestUnsoundCutsCallForASecondSolve(t *testing.T) {
	backend := func(_ context.Context, _ *model.Model, request Request) (solver.Result, error) {
		if request.Unreduced {
			return claim(solver.Optimal, 11, 1, 1), nil
		}
		return claim(solver.Optimal, 15, 5, 1), nil
	}
	for unsound, want := range map[bool]float64{false: 15, true: 11} {
		engine := Engine{Name: "script", Backend: backend, CrossCheck: true, UnsoundCuts: unsound}
		if got, err := engine.Solve(t.Context(), bigM(), solver.Options{}); err != nil || got.Status != solver.Optimal || got.Objective != want {
			t.Errorf("with UnsoundCuts %v: got %+v, %v", unsound, got, err)
		}
	}
}

func TestAProofOnRoundedDataNeedsItsSecondLook(t *testing.T) {
	m := bigM()
	m.Matrix.Value[1] = -10.4285714
	for _, first := range []solver.Result{claim(solver.Optimal, 11, 1, 1), claim(solver.Infeasible, math.NaN())} {
		ctx, stop := context.WithCancel(t.Context())
		backend := func(context.Context, *model.Model, Request) (solver.Result, error) {
			if ctx.Err() != nil {
				return solver.NoSolution(solver.Unknown), nil
			}
			stop()
			return first, nil
		}
		got, err := Engine{Name: "script", Backend: backend, CrossCheck: true}.Solve(ctx, m, solver.Options{})
		if err != nil || got.Status == first.Status || !math.IsNaN(got.Bound) || !slices.Equal(got.Values, first.Values) {
			t.Errorf("time ends as the back end says %s: got %+v, %v", first.Status, got, err)
		}
	}
}
