package decomp_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/model"
)

func modelOf(t *testing.T, text string) *model.Model {
	t.Helper()
	instance, err := codegen.CompileText(context.Background(), text, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return instance.Model
}

const twoMachines = `
@block(i) var x{i in 1..2, 1..3} binary;
var overtime{1..2} >= 0, <= 2;
var unmet >= 0;
minimize z: sum{i in 1..2, j in 1..3} (i + j) * x[i,j] + sum{i in 1..2} overtime[i] + 9 * unmet;
@dualize s.t. done{j in 1..3}: sum{i in 1..2} x[i,j] + unmet >= 1;
s.t. hours{i in 1..2}: sum{j in 1..3} j * x[i,j] <= 2 + overtime[i];
`

func TestUndeclaredColumnsJoinTheBlockOfTheirRows(t *testing.T) {
	m := modelOf(t, twoMachines)
	plan, err := decomp.Explain(m, decomp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, block := range plan.Blocks {
		got = append(got, block.Name+" "+m.ColName(int(block.Cols[3]))+" "+m.RowName(int(block.Rows[0])))
	}
	if want := []string{"1 overtime[1] hours[1]", "2 overtime[2] hours[2]"}; !slices.Equal(got, want) {
		t.Errorf("blocks %q, want %q", got, want)
	}
	if len(plan.Linking) != 3 || len(plan.Loose) != 1 || m.ColName(int(plan.Loose[0])) != "unmet" {
		t.Errorf("linking rows %v, loose columns %v", plan.Linking, plan.Loose)
	}
}

func TestKeptRowAcrossBlocksIsNamed(t *testing.T) {
	_, err := decomp.Explain(modelOf(t, twoMachines+"s.t. tie: x[1,2] <= overtime[2];"), decomp.Options{})
	for _, want := range []string{":8: error: tie is not dualized", "x[1,2] is in block 1", "overtime[2] is tied by other rows to block 2"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
}

func TestDualizeReplacesTheAnnotations(t *testing.T) {
	m := modelOf(t, twoMachines)
	for pattern, want := range map[string][]bool{
		"hours":   {false, false, false, true, true},
		"done[2]": {false, true, false, false, false},
		"*[1]":    {true, false, false, true, false},
		"d?ne":    {true, true, true, false, false},
	} {
		changed, err := decomp.Dualize(m, []string{pattern})
		if err != nil || !slices.Equal(changed.Dualized, want) || changed.Block != nil {
			t.Errorf("%s: got %+v, %v", pattern, changed, err)
		}
	}
	if _, err := decomp.Dualize(m, []string{"hours", "hour"}); err == nil || !strings.Contains(err.Error(), "done, hours") {
		t.Errorf("a pattern that matches nothing gave %v", err)
	}
}
