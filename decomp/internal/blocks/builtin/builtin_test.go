package builtin

import (
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/model"
)

func TestOnlyTheKindsAskedForTakeABlock(t *testing.T) {
	// Three kinds can solve a choice of one in three.
	block := &model.Model{}
	cols := []int32{block.AddColumn(0, 0, 1, true), block.AddColumn(0, 0, 1, true), block.AddColumn(0, 0, 1, true)}
	block.AddRow(math.Inf(-1), 1, cols, []float64{1, 1, 1})
	for kind, want := range map[string]string{"knapsack": "knapsack", "stable-set": "stable set", "enumeration": "enumeration", "mip": ""} {
		if got := Picker(nil, kind).NameFor(block); got != want || !slices.Contains(Names(), kind) {
			t.Errorf("the kind %s gives %q, want %q", kind, got, want)
		}
	}
	if !Picker(nil).Knows(block) {
		t.Error("no kind takes the block when all may")
	}
}
