package presolve_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/engine/presolve"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/pricertest"
)

func TestWhichColumnsAreImpliedIntegers(t *testing.T) {
	const columns = `var y{1..2} binary; var x{1..3} >= 0, <= 4; minimize cost: y[1] + y[2] + sum{i in 1..3} x[i]; `
	const fraction = `s.t. odd: 0.7 * x[1] + 0.4 * x[2] + x[3] <= 2.5;`
	for _, c := range []struct {
		name, rows string
		// want counts the continuous columns of each block that is yielded.
		want []int
	}{
		{"counters", `s.t. a: x[2] = x[1] + y[2]; s.t. b: x[1] = 2 * y[1];` + fraction, []int{1}},
		{"counters that just miss a row", `s.t. a{i in 1..3}: x[i] = y[1]; s.t. b: sum{i in 1..3} 500 * x[i] <= 1499.9999 * y[2];`, nil},
		{"halves", `s.t. a: 2 * x[1] = y[1] + y[2];` + fraction, nil},
		{"a start and a stop", `s.t. a: y[2] - y[1] = x[1] - x[2]; s.t. up: x[1] <= y[2]; s.t. down: x[2] <= 1 - y[2];` + fraction, []int{1}},
		{"two that may both be on", `s.t. a: y[2] - y[1] = x[1] - x[2]; s.t. up: x[1] <= y[2]; s.t. down: x[2] <= y[2];` + fraction, nil},
		{"a flow", `s.t. a: x[1] + x[2] = 3; s.t. b: x[2] - x[3] >= y[2]; s.t. c: x[1] <= 2 * y[1];`, []int{0}},
		{"a flow of half units", `s.t. a: x[1] + x[2] = 3; s.t. b: x[2] - x[3] >= y[2]; s.t. c: x[1] <= 1.5 * y[1];`, nil},
		{"an odd cycle", `s.t. a{i in 1..3}: x[i] + x[i mod 3 + 1] <= y[1] + y[2];`, nil},
		{"a counter, then a flow", `s.t. a: x[1] = y[1] + y[2]; s.t. b: x[2] + x[3] >= 2 * x[1];`, []int{2, 0}},
	} {
		var got []int
		for whole := range presolve.WithImpliedIntegers(compile(t, columns+c.rows)) {
			got = append(got, len(slices.DeleteFunc(slices.Clone(whole.Integer), func(integer bool) bool { return integer })))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %v columns stay continuous, want %v", c.name, got, c.want)
		}
	}
}

func TestImpliedIntegersKeepTheLeastCost(t *testing.T) {
	found := 0
	for seed := range 5 * *seeds {
		d := drawer{rand.New(rand.NewPCG(uint64(seed), 24)), &model.Model{}}
		var cols []int32
		var point []float64
		for j := range 6 {
			upper := 1.0
			if j >= 2 {
				upper = d.among(1, 1, 2, 3, 3, 2.5)
			}
			cols, point = append(cols, d.m.AddColumn(d.from(-9, 9), 0, upper, j < 2)), append(point, d.from(0, 1))
		}
		for range 2 + d.IntN(3) {
			var f model.Linear
			for _, at := range d.Perm(len(cols))[:2+d.IntN(2)] {
				f.Columns, f.Coefs = append(f.Columns, cols[at]), append(f.Coefs, d.among(1, 1, 1, 1, -1, -1, -1, 2))
			}
			d.row(f, point)
		}
		for whole := range presolve.WithImpliedIntegers(d.m) {
			found++
			if got, want := pricertest.Exhaustive(whole), pricertest.Exhaustive(d.m); got != want && !(math.Abs(got-want) < 1e-4) {
				t.Errorf("seed %d: the least cost is %v, and was %v", seed, got, want)
			}
		}
	}
	if found < *seeds {
		t.Errorf("only %d blocks had implied integers", found)
	}
}
