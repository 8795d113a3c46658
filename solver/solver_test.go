package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/model"
)

func TestGap(t *testing.T) {
	nan := math.NaN()
	for _, c := range [][3]float64{{8, 6, 0.25}, {-8, -10, 0.25}, {8, 10, 0.25}, {0, -3, 1}, {0, 0, 0}, {1e-300, 0, 0}, {8, nan, nan}, {math.Inf(1), 8, nan}} {
		if got := Gap(c[0], c[1]); cmp.Compare(got, c[2]) != 0 {
			t.Errorf("Gap(%v, %v) is %v, want %v", c[0], c[1], got, c[2])
		}
	}
}

// echo has no sessions and no options, and gives the costs as its solution.
type echo struct{}

func (echo) Name() string { return "echo" }

func (echo) Solve(_ context.Context, m *model.Model, _ Options) (Result, error) {
	return Result{Values: m.Cost}, nil
}

func TestAnySolverHasSessionsButOnlyATunableOneOptions(t *testing.T) {
	m := &model.Model{}
	m.AddColumn(1, 0, 1, false)
	session, err := Open(echo{}, m)
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	session.SetCosts([]float64{2})
	if result, err := session.Solve(t.Context(), Options{}); err != nil || result.Values[0] != 2 || m.Cost[0] != 1 {
		t.Errorf("the solver saw %v, and the model has %v; error %v", result.Values, m.Cost, err)
	}
	session.DeleteRows([]int32{0})
	if _, err := session.Solve(t.Context(), Options{}); err == nil {
		t.Error("a failed edit is not reported")
	}
	if _, err := Tune(t.Context(), echo{}, map[string]string{"key": "value"}); err == nil {
		t.Error("an option is taken")
	}
}

func TestOnlyAnObjectiveWithATurnOfItsOwnHasABound(t *testing.T) {
	m := &model.Model{Objectives: []model.Objective{
		{Name: "late", Weight: 1}, {Name: "a", Priority: 1, Weight: 1}, {Name: "b", Priority: 1, Weight: 1},
		{Name: "first", Priority: 2, Weight: -2, Constant: 1, Columns: []int32{0}, Coefs: []float64{3}},
	}}
	var got []string
	for _, s := range Standings(m, []Turn{{m.Objectives[3], Optimal, -14}, {m.Objectives[1], Feasible, 5}}, []float64{2}) {
		got = append(got, fmt.Sprintf("%s %s %v %v", s.Name, s.Status, s.Value, s.Bound))
	}
	if want := []string{"first optimal 7 7", "a feasible 0 NaN", "b feasible 0 NaN", "late unknown 0 NaN"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
