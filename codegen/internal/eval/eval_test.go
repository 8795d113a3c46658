package eval

import (
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/lang/separable"
)

// costsByBlock compiles a model a block at a time, with none of its data packed, and returns the costs of all blocks.
func costsByBlock(t *testing.T, text string) (costs []float64, err error) {
	t.Helper()
	program, err := dsl.LoadText(t.Context(), text, dsl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	plan, why := separable.Analyse(program)
	if plan == nil {
		t.Fatal(why)
	}
	blocks := &Blocks{Plan: plan, Store: &separable.Store{Ranks: 1, Bulky: 1}}
	compiled, err := Compile(t.Context(), program, Config{Threads: 1, Limits: dsl.Limits{}.Effective(), Blocks: blocks})
	if err != nil {
		return nil, err
	} else if compiled.Blocks == nil {
		t.Fatal(blocks.WhyWhole)
	}
	for _, b := range compiled.Blocks.Own() {
		block, err := compiled.Blocks.Block(t.Context(), b)
		if err != nil {
			return nil, err
		}
		costs = append(costs, block.Model.Cost...)
	}
	return costs, nil
}

func TestCountingTheColumnsKeepsADefaultForTheBlocks(t *testing.T) {
	costs, err := costsByBlock(t, `param size{1..2}; @block(k) var x{k in 1..2: size[k] >= 0} binary;
		minimize z: sum{k in 1..2} (k + size[k]) * x[k]; data; param size default 30;`)
	if want := []float64{31, 32}; err != nil || !slices.Equal(costs, want) {
		t.Errorf("got %v and %v, want %v", costs, err, want)
	}
}

func TestASetWithNoDataIsAFaultOnlyWhereABlockReachesIt(t *testing.T) {
	for _, extra := range []string{"(if on then sum{k in Extra} x[k])", "sum{k in 1..2} (if on then fee[k] * x[k])"} {
		text := "set Extra; param fee{Extra}; @block(k) var x{k in 1..2} binary; minimize z: sum{k in 1..2} k * x[k] + " + extra + ";"
		if costs, err := costsByBlock(t, "param on := 0;"+text); err != nil || !slices.Equal(costs, []float64{1, 2}) {
			t.Errorf("%s: got %v and %v", extra, costs, err)
		}
		if _, err := costsByBlock(t, "param on := 1;"+text); err == nil || !strings.Contains(err.Error(), "set Extra has no data") {
			t.Errorf("%s: got %v", extra, err)
		}
	}
}
