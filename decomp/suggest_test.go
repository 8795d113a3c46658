package decomp_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
)

func TestSuggestionDescribesTheSplitThatItApplies(t *testing.T) {
	instance, err := codegen.CompileText(t.Context(), `
		@block(j) var x{i in 1..4, j in 1..6} binary;
		var spare >= 0;
		maximize worth: sum{i in 1..4, j in 1..6} (i + j) * x[i,j];
		s.t. once{j in 1..6}: sum{i in 1..4} x[i,j] <= 1;
		@dualize s.t. room{i in 1..4}: sum{j in 1..6} (1 + j) * x[i,j] <= 9;
		s.t. budget: spare + sum{i in 1..4, j in 1..6} i * x[i,j] = 12;`, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	m := instance.Model
	suggestions := decomp.Suggest(m)
	if len(suggestions) == 0 {
		t.Fatal("no suggestion")
	}
	s := suggestions[0]
	if s.Annotation != "write @dualize before once and budget" || s.Blocks != 4 || s.FastBlocks != 4 || s.Solver != "knapsack" ||
		s.LargestCols != 6 || s.LargestRows != 1 || s.LooseCols != 1 {
		t.Errorf("got %+v", s)
	}
	byName, err := decomp.Dualize(m, strings.Split(s.Dualize, ","))
	if err != nil || !slices.Equal(byName.Dualized, s.Apply(m).Dualized) {
		t.Errorf("--dualize %s gives other rows, or %v", s.Dualize, err)
	}
	plan, err := decomp.Explain(s.Apply(m), decomp.Options{})
	if err != nil || len(plan.Blocks) != s.Blocks || !slices.Equal(plan.Linking, s.Rows) {
		t.Errorf("the applied split is %+v, error %v", plan, err)
	}
}
