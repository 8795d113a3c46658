package facility

import (
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/solver"
)

func TestAShareThatFallsJustShortServesNobody(t *testing.T) {
	instance, err := codegen.CompileText(t.Context(), `var x0 binary; var x1 >= 0, <= 1; var x2 binary; var x3 >= 0, <= 1;
		var x4 binary; var x5 >= 0, <= 1; var x6 binary; var x7 binary;
		minimize cost: 15 * x0 - 10.6 * x1 + 8.4 * x2 - 6.6 * x3 + 7 * x4 + 2.7 * x5 - 4.3 * x6 - 6 * x7;
		s.t. a: x2 <= x0; s.t. b: x3 <= 0.9999; s.t. c: x4 <= x1; s.t. d: x2 + x3 + x4 = 1;
		s.t. e: x5 <= x0; s.t. f: x7 <= x1; s.t. g: x5 + x6 + x7 = 1;`, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	m := instance.Model
	pricer := RecognizeWithSideRows(m)
	if pricer == nil {
		t.Fatal("the block is declined")
	}
	guess := pricer.(solver.Improver).Improve(m.Cost)
	if guess.Values != nil && !m.Feasible(guess.Values) {
		t.Errorf("the guess %v breaks %v", guess.Values, m.Violations(guess.Values))
	}
	result, err := pricer.Price(t.Context(), m.Cost)
	if err != nil || result.Status != solver.Optimal || !m.Feasible(result.Values) || solver.Gap(result.Objective, -9.6) > 1e-6 {
		t.Errorf("got %+v and %v, want -9.6", result, err)
	}
}
