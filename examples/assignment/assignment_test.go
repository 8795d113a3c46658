package assignment_test

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen/dec"
	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/examples/internal/exampletest"
	"github.com/vprpc/vprpc/internal/instances/orlib"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/internal/testing/testenv"
	"github.com/vprpc/vprpc/model"
)

func TestEveryGeneratedType(t *testing.T) {
	for _, family := range []string{"a", "b", "c", "d", "e"} {
		data := exampletest.Generate(t, "assignment", map[string]string{"family": family, "agents": "3", "jobs": "24"}, 1)
		m := exampletest.Compile(t, "assignment.mod", data).Model
		exampletest.Enclose(t, m, decomp.Auto, 0, exampletest.Optimum(t, m))
	}
}

func TestPublishedOptima(t *testing.T) {
	for _, published := range orlib.PublishedAssignments() {
		t.Run(published.Name, func(t *testing.T) {
			instance, err := orlib.ReadAssignment(testenv.Shared(t, "data/assignment/"+published.Name+".txt"))
			if err != nil {
				t.Fatal(err)
			}
			gap := 0.0
			if strings.HasPrefix(published.Name, "d") {
				gap = 0.005 // type d can take long to prove
			}
			m := exampletest.Compile(t, "assignment.mod", exampletest.File(t, "instance.dat", instance.Data())).Model
			exampletest.Enclose(t, m, decomp.Auto, gap, published.Optimum)
		})
	}
}

func TestMatrixAndDecFilesGiveTheSameBound(t *testing.T) {
	annotated := exampletest.Compile(t, "assignment.mod", "sample.dat").Model
	plan := exampletest.Blocks(t, annotated, 5, "knapsack")
	var matrix, blocks bytes.Buffer
	if _, err := mps.Write(&matrix, annotated, mps.Options{}); err != nil {
		t.Fatal(err)
	}
	if err := dec.Write(&blocks, plan.Annotate(annotated), dec.Options{}); err != nil {
		t.Fatal(err)
	}
	read, _, err := mps.Read("model.mps", matrix.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	if err := dec.Apply("model.dec", blocks.Bytes(), read); err != nil {
		t.Fatal(err)
	}
	exampletest.Blocks(t, read, 5, "knapsack")

	// Auto ends at the optimum whatever the split; the paper's bound depends on it.
	bound := func(m *model.Model, method decomp.Method) float64 {
		result, err := decomp.Solve(t.Context(), m, decomp.Options{Solver: solvertest.Highs(t), Method: method})
		if err != nil {
			t.Fatal(err)
		}
		return result.Bound
	}
	for _, method := range []decomp.Method{decomp.Auto, decomp.Paper} {
		if got, want := bound(read, method), bound(annotated, method); !(math.Abs(got-want) < 1e-6) {
			t.Errorf("%s: bound %v from the files, %v from the model", method, got, want)
		}
	}
}
