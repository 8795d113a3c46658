package expansion_test

import (
	"math"
	"testing"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/examples/internal/exampletest"
)

func TestSample(t *testing.T) {
	m := exampletest.Compile(t, "expansion.mod", "sample.dat").Model
	optimum := exampletest.Optimum(t, m)
	if math.Abs(optimum-771597695) > 0.5 {
		t.Errorf("the optimum is %v, and not as the README says", optimum)
	}
	if result := exampletest.Enclose(t, m, decomp.Auto, 0, optimum); result.Blocks != 4 {
		t.Errorf("%d blocks, not one for each week", result.Blocks)
	}
}

func TestGeneratedData(t *testing.T) {
	for seed := range int64(3) {
		data := exampletest.Generate(t, "expansion", map[string]string{"weeks": "3", "hours": "24"}, seed)
		m := exampletest.Compile(t, "expansion.mod", data).Model
		exampletest.Enclose(t, m, decomp.Auto, 1e-4, exampletest.Optimum(t, m))
	}
}
