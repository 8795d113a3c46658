package fleet

import (
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/solver"
)

const routing = `param style; param n := 4;
	set C := 1..n; set P := 0..n; set A := {i in P, j in P: i != j or style = 6 and i > 0};
	var drive{A} binary; var load{i in C} >= i, <= 6;
	minimize cost: sum{(i,j) in A} (1 + (3*i + 5*j) mod 7) * drive[i,j] + (if style = 3 then load[1]);
	@dualize s.t. visit{j in C}: sum{(i,j) in A} drive[i,j] = 1;
	s.t. leave{i in C: style in {2, 6}}: sum{(i,j) in A} drive[i,j] = 1;
	s.t. pass{v in P: style = 1 or style not in {2, 6} and v > 0}: sum{(i,v) in A} drive[i,v] = sum{(v,j) in A} drive[v,j];
	s.t. trucks: sum{j in C} drive[0,j] <= if style = 4 then 1 else 3;
	s.t. carry{(i,j) in A: i > 0 and j > 0 and i != j}: load[j] >= load[i] + j - 6 * (1 - drive[i,j]);
	s.t. full{j in C: style = 5}: load[j] <= j + 6 * sum{i in C: i != j} drive[i,j];`

func TestTheIndexKeepsTheOptimum(t *testing.T) {
	highs := solvertest.Highs(t)
	for _, c := range []struct {
		name, style string
		routes      int
	}{
		{"balances", "0", 3}, {"a balance at the depot", "1", 3}, {"degrees", "2", 3}, {"degrees, with loops that skip a customer", "6", 3},
		{"a load with a cost", "3", 0}, {"one route", "4", 0}, {"a row that needs the other routes' arcs", "5", 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			instance, err := codegen.CompileText(t.Context(), routing, codegen.Options{Set: map[string]string{"style": c.style}})
			if err != nil {
				t.Fatal(err)
			}
			m := instance.Model
			x := Index(m)
			if x.Routes(0) != c.routes {
				t.Fatalf("%d routes, want %d", x.Routes(0), c.routes)
			} else if c.routes == 0 {
				return
			}
			for i := range x.Model.NumRows() {
				if cols, _ := x.Model.Matrix.Line(i); len(slices.Compact(slices.Sorted(slices.Values(cols)))) < len(cols) {
					t.Errorf("row %d has a column twice", i)
				}
			}
			written, _ := highs.Solve(t.Context(), m, solver.Options{})
			indexed, _ := highs.Solve(t.Context(), x.Model, solver.Options{})
			if back := x.ToOriginal(indexed.Values); !m.Feasible(back) || math.Abs(m.Objective(back)-written.Objective) > 1e-6 {
				t.Errorf("the optimum %v comes back at %v, and breaks %v", written.Objective, m.Objective(back), m.Violations(back))
			}
			if there := x.ToModel(written.Values); !x.Model.Feasible(there) || math.Abs(x.Model.Objective(there)-written.Objective) > 1e-6 {
				t.Errorf("the optimum %v is dealt out at %v, and breaks %v", written.Objective, x.Model.Objective(there), x.Model.Violations(there))
			}
		})
	}
}
