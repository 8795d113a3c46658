package vprp_test

import (
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/examples/internal/exampletest"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/internal/testing/testenv"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

func data(t *testing.T, family string, nodes, programs int) string {
	t.Helper()
	return exampletest.Generate(t, "vprp", map[string]string{"family": family, "nodes": strconv.Itoa(nodes), "programs": strconv.Itoa(programs)}, 1)
}

func compile(t *testing.T, file, family string, nodes, programs int) *model.Model {
	t.Helper()
	return exampletest.Compile(t, file, data(t, family, nodes, programs)).Model
}

func TestAnnotationsLeaveTheReferenceModelUnchanged(t *testing.T) {
	plain, ours := compile(t, testenv.Shared(t, "reference/vprp.mod"), "tight", 6, 4), compile(t, "vprp.mod", "tight", 6, 4)
	parts := func(m *model.Model) []any {
		all := []any{m.ObjectiveName, m.Cost, m.ColLower, m.ColUpper, m.Integer, m.RowLower, m.RowUpper, m.Matrix}
		for j := range m.NumCols() {
			all = append(all, m.ColName(j))
		}
		for i := range m.NumRows() {
			all = append(all, m.RowName(i))
		}
		return all
	}
	if !reflect.DeepEqual(parts(plain), parts(ours)) {
		t.Error("the two models differ")
	}
}

// HiGHS proved these optima on the whole reference model.
func TestMethodsEncloseKnownOptima(t *testing.T) {
	for _, c := range []struct {
		family          string
		nodes, programs int
		optimum         float64
	}{
		{"paper", 50, 10, 4163},
		{"letter", 50, 20, 8474},
	} {
		m := compile(t, "vprp.mod", c.family, c.nodes, c.programs)
		for _, method := range []decomp.Method{decomp.Auto, decomp.Paper, decomp.PaperLP} {
			exampletest.Enclose(t, m, method, 0.02, c.optimum)
		}
	}
}

func TestVariantsAgreeWithSolvingWhole(t *testing.T) {
	for _, file := range []string{"licensed.mod", "streams.mod", "mirrored.mod"} {
		m := compile(t, file, "paper", 12, 4)
		whole, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{})
		if err != nil || whole.Status != solver.Optimal {
			t.Fatalf("%s: %s, %v", file, whole.Status, err)
		}
		exampletest.Enclose(t, m, decomp.Auto, 0, whole.Objective)
		if plan, err := decomp.Explain(m, decomp.Options{}); err != nil || plan.Blocks[0].Solver != "facility location with side rows" {
			t.Errorf("%s: the first block is %+v, %v", file, plan.Blocks[0], err)
		}
	}
}

// HiGHS proved both optima on the whole models.
func TestSampleClosesAWideGap(t *testing.T) {
	exampletest.Enclose(t, exampletest.Compile(t, "twohop.mod", "sample.dat").Model, decomp.Auto, 0, 1530)

	const optimum = 1990
	m := exampletest.Compile(t, "vprp.mod", "sample.dat").Model
	result := exampletest.Enclose(t, m, decomp.Auto, 0, optimum)
	if !slices.ContainsFunc(result.History, func(p decomp.Progress) bool { return p.Bound < 0.9*optimum }) {
		t.Error("the first bound is already within 10%")
	}
}

func TestTwoHop(t *testing.T) {
	m := compile(t, "twohop.mod", "paper", 8, 6)
	exampletest.Blocks(t, m, 6, "facility location")
	optimum := exampletest.Optimum(t, m)
	if direct := exampletest.Optimum(t, compile(t, "vprp.mod", "paper", 8, 6)); optimum >= direct {
		t.Errorf("relaying costs %v, and sending directly %v", optimum, direct)
	}
	for _, method := range []decomp.Method{decomp.Auto, decomp.Paper, decomp.PaperLP} {
		exampletest.Enclose(t, m, method, 0, optimum)
	}
}

func TestRenamedModelReachesTheFastSolver(t *testing.T) {
	m := compile(t, "testdata/renamed.mod", "paper", 20, 10)
	exampletest.Blocks(t, m, 10, "facility location")
	exampletest.Enclose(t, m, decomp.Auto, 0.02, 2526)
}

func TestAnotherSplitNeedsNoEdit(t *testing.T) {
	m, err := decomp.Dualize(compile(t, "vprp.mod", "paper", 7, 5), []string{"serve"})
	if err != nil {
		t.Fatal(err)
	}
	if result := exampletest.Enclose(t, m, decomp.Auto, 0, exampletest.Optimum(t, m)); result.Blocks != 7 {
		t.Errorf("%d blocks, want one for each node", result.Blocks)
	}
}

// Every program at every node overfills each; storing nothing serves nobody.
func TestStagesMendBothExtremes(t *testing.T) {
	for _, file := range []string{"vprp.mod", "twohop.mod"} {
		instance := exampletest.Compile(t, file, data(t, "letter", 8, 6))
		for _, value := range []float64{0, 1} {
			point := slices.Repeat([]float64{value}, instance.Model.NumCols())
			for _, name := range []string{"FeasY", "FeasX"} {
				stage, err := instance.Stage(name)
				if err != nil {
					t.Fatal(err)
				}
				runStage(t, stage, point)
			}
			if broken := instance.Model.Violations(point); len(broken) > 0 {
				t.Errorf("%s from all %v: %+v", file, value, broken[0])
			}
		}
	}
}

func runStage(t *testing.T, stage model.Stage, point []float64) {
	t.Helper()
	built, apply, err := stage.Build(t.Context(), point)
	if err != nil {
		t.Fatal(err)
	}
	result, err := solvertest.Highs(t).Solve(t.Context(), built, solver.Options{})
	if err != nil || result.Status != solver.Optimal {
		t.Fatalf("%s: status %s, error %v", stage.Name(), result.Status, err)
	}
	if err := apply(result.Values, point); err != nil {
		t.Fatal(err)
	}
}

func TestMultiHop(t *testing.T) {
	m := compile(t, "multihop.mod", "paper", 8, 4)
	exampletest.Blocks(t, m, 4, "fixed-charge flow")
	exampletest.Enclose(t, m, decomp.Auto, 0, exampletest.Optimum(t, m))
}
