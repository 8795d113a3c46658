package simplex

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

func TestColumnsComeAndGoAsInColumnGeneration(t *testing.T) {
	const rows = 25
	for seed := range uint64(8) {
		d, m := drawer{Rand: rand.New(rand.NewPCG(seed, 2))}, &model.Model{}
		for i := range int32(rows) {
			m.AddColumn(50, 0, math.Inf(1), false)
			m.AddRow(1, []float64{1, math.Inf(1)}[seed%2], []int32{i}, []float64{1})
		}
		lp := Of(m)
		for round := range 10 {
			for range 15 {
				var column model.Sparse
				first := d.Int32N(rows - 8)
				column.Append([]int32{first, first + 1 + d.Int32N(3), first + 4 + d.Int32N(4)}, []float64{1, 1, 1})
				lp.AddCols([]float64{d.between(5, 20)}, []float64{0}, []float64{d.between(1, 2)}, &column)
			}
			if round%3 == 2 {
				lp.DeleteCols([]int32{rows + d.Int32N(10), rows + 10 + d.Int32N(10)})
			}
			want, err := solvertest.Highs(t).Solve(t.Context(), lp.Model(), solver.Options{})
			if err != nil {
				t.Fatal(err)
			}
			lp.Descend(t.Context())
			// With no pivot allowed, Peek shows where the primal method alone has come to.
			if reached := lp.Peek(0, math.Inf(1)); round%3 == 1 && math.Abs(reached-want.Objective) > 1e-4 {
				t.Errorf("seed %d, round %d: the primal method ended at %v, want %v", seed, round, reached, want.Objective)
			}
			if got, _ := lp.Solve(t.Context(), solver.Options{}); got.Status != solver.Optimal || math.Abs(got.Objective-want.Objective) > 1e-6 {
				t.Errorf("seed %d, round %d: %s %v, want %v", seed, round, got.Status, got.Objective, want.Objective)
			}
			j := rows + d.IntN(lp.n-rows)
			lp.Lower[j] = 1
			if want, _ = solvertest.Highs(t).Solve(t.Context(), lp.Model(), solver.Options{}); math.Abs(lp.Peek(60, math.Inf(1))-want.Objective) > 1e-3 {
				t.Errorf("seed %d, round %d: peeked %v, want %v", seed, round, lp.Peek(60, math.Inf(1)), want.Objective)
			}
			lp.Lower[j] = 0
		}
	}
}
