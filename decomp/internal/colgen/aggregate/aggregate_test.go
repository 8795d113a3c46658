package aggregate

import (
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/problemtest"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// packing puts items into bins of size 10, each of which holds at least floor.
func packing(bins int, floor float64, sizes ...float64) *model.Model {
	m := &model.Model{}
	holders := make([][]int32, len(sizes))
	for range bins {
		var cols []int32
		for i := range sizes {
			cols = append(cols, m.AddColumn(0, 0, 1, true))
			holders[i] = append(holders[i], cols[i])
		}
		m.AddRow(floor-10, 0, append(cols, m.AddColumn(1, 0, 1, true)), append(slices.Clone(sizes), -10))
	}
	m.Dualized = make([]bool, m.NumRows())
	for _, cols := range holders {
		m.Dualized[m.AddRow(-3, -3, cols, slices.Repeat([]float64{-3}, bins))] = true
	}
	return m
}

func aggregated(t *testing.T, m *model.Model) *Problem {
	p := problemtest.Problem(t, m)
	return New(p, p.Twins(p.Links))
}

func TestBinsAndItemsThatAreAlikeBecomeOne(t *testing.T) {
	m := packing(4, math.Inf(-1), 3, 6, 3, 3, 6)
	a := aggregated(t, m)
	if len(a.Classes) != 1 || len(a.Classes[0].Blocks) != 4 || !slices.Equal(a.Totals.RowLower, []float64{3, 2}) || a.Classes[0].Opener != 2 {
		t.Fatalf("got %d classes, the first %+v, and the demands %v", len(a.Classes), a.Classes[0], a.Totals.RowLower)
	}
	// These hold two small items too many.
	point := a.Lift([][][]float64{{{1, 1, 1}, {3, 0, 1}, {0, 0, 0}, {1, 1, 1}}}, nil)
	if !m.Feasible(point) || m.Objective(point) != 3 {
		t.Errorf("the lifted point costs %v and breaks %v", m.Objective(point), m.Violations(point))
	}
	multipliers := []float64{0.1, 0.2, 0.1, 0.1, 0.2}
	duals := a.Duals(a.Source.Links.Origin, multipliers)
	if back := a.Multipliers(duals); math.Abs(duals[1]-0.6) > 1e-12 || math.Abs(back[4]-0.2) > 1e-12 {
		t.Errorf("the duals are %v, and give back %v", duals, back)
	}
}

func TestItemsAreNotTrimmedFromBinsThatMustBeFull(t *testing.T) {
	if a := aggregated(t, packing(3, 6, 3, 6, 3, 3, 6)); slices.Contains(a.Trimmed, true) || a.Totals.NumRows() != 5 {
		t.Errorf("trimmed %v", a.Trimmed)
	}
}

func TestRelaxationHasTheValueOfTheWholeLP(t *testing.T) {
	highs, m := solvertest.Highs(t), packing(5, math.Inf(-1), 3, 6, 4, 7, 6)
	whole, err := highs.Solve(t.Context(), m, solver.Options{Relax: true})
	if err != nil {
		t.Fatal(err)
	}
	if small, err := highs.Solve(t.Context(), aggregated(t, m).Relaxation(), solver.Options{Relax: true}); err != nil || math.Abs(small.Objective-whole.Objective) > 1e-7 {
		t.Errorf("got %v with the error %v, want %v", small.Objective, err, whole.Objective)
	}
}
