package shapetest

import (
	"math"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/pricertest"
)

// Written is a block in the modelling language, which minimises with no constant.
type Written struct {
	Name, Text string
	// Set overrides parameters.
	Set map[string]string
	// Least is the least cost, +Inf if there is no solution, or Declined.
	Least float64
}

// Declined stands for the least cost of a block that the recognizer must refuse.
const Declined = math.MaxFloat64

// Check holds the pricer of each block to its least cost, at the block's own costs.
func Check(t *testing.T, recognize solver.Recognizer, blocks []Written) {
	t.Helper()
	for _, w := range blocks {
		t.Run(w.Name, func(t *testing.T) {
			instance, err := codegen.CompileText(t.Context(), w.Text, codegen.Options{Set: w.Set})
			if err != nil {
				t.Fatal(err)
			}
			block := instance.Model
			pricer := recognize(block)
			if (pricer == nil) != (w.Least == Declined) {
				t.Fatalf("the pricer is %T", pricer)
			} else if pricer == nil {
				return
			}
			result, err := pricer.Price(t.Context(), block.Cost)
			if err != nil {
				t.Fatal(err)
			}
			if math.IsInf(w.Least, 1) && result.Status == solver.Infeasible {
				return
			}
			// A near miss changes the cost by about as much.
			near := func(value float64) bool { return math.Abs(value-w.Least) <= 20*tolerance.Feasibility }
			if result.Status != solver.Optimal || !near(result.Objective) || !near(result.Bound) {
				t.Fatalf("%s at %v with the bound %v, but the least cost is %v", result.Status, result.Objective, result.Bound, w.Least)
			}
			pricertest.CheckPoint(t, block, block.Cost, result)
		})
	}
}
