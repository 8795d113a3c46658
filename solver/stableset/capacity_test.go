package stableset

import (
	"strconv"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/solver/knapsack"
)

func TestLeavesATightCapacityToTheKnapsack(t *testing.T) {
	const text = `param room; var x{1..40} binary; var use binary; minimize cost: use;
		s.t. fits: sum{i in 1..40} (20 + i) * x[i] <= room * use;
		s.t. apart{i in 1..40, j in 1..i-1: i * j mod 7 = 1}: x[i] + x[j] <= use;`
	for room, taken := range map[int]bool{150: false, 1200: true} {
		instance, err := codegen.CompileText(t.Context(), text, codegen.Options{Set: map[string]string{"room": strconv.Itoa(room)}})
		if err != nil {
			t.Fatal(err)
		}
		if pricer := RecognizeWithSideRows(instance.Model); (pricer != nil) != taken {
			t.Errorf("with a capacity of %d, the pricer is %T", room, pricer)
		}
		if knapsack.RecognizeWithSideRows(instance.Model) == nil {
			t.Errorf("with a capacity of %d, the block is no knapsack", room)
		}
	}
}
