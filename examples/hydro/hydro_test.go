package hydro_test

import (
	"math"
	"testing"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/examples/internal/exampletest"
)

func TestSample(t *testing.T) {
	m := exampletest.Compile(t, "hydro.mod", "sample.dat").Model
	optimum := exampletest.Optimum(t, m)
	if math.Abs(optimum-6929.58) > 0.005 {
		t.Errorf("the optimum is %v, and not as the README says", optimum)
	}
	exampletest.Enclose(t, m, decomp.Auto, 0, optimum)
	if plan, err := decomp.ExplainBenders(m); err != nil || plan.Nodes != 364 || plan.DistinctNodes != 16 {
		t.Errorf("the plan is %+v, %v", plan, err)
	}
}

func TestGeneratedData(t *testing.T) {
	for seed, options := range []map[string]string{{"stages": "4"}, {"stages": "40", "outcomes": "1"}, {"stages": "3", "outcomes": "12", "reservoirs": "7"}} {
		m := exampletest.Compile(t, "hydro.mod", exampletest.Generate(t, "hydro", options, int64(seed))).Model
		exampletest.Enclose(t, m, decomp.Auto, 1e-7, exampletest.Optimum(t, m))
	}
}
