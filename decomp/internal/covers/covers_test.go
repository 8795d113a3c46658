package covers

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

func TestCutsKeepEveryPointOfTheRowAndBreakTheGivenOne(t *testing.T) {
	const binaries = 6
	random, found := rand.New(rand.NewPCG(1, 1)), 0
	// The last column is a general integer from 1 to 2.
	f := Finder{
		Box:     bounds.Box{Lower: append(make([]float64, binaries), 1), Upper: append(slices.Repeat([]float64{1}, binaries), 2)},
		Integer: slices.Repeat([]bool{true}, binaries+1), LeastViolation: 0.01,
	}
	for range 300 {
		var row model.Sparse
		x, side := make([]float64, binaries+1), float64(1-2*random.IntN(2))
		row.Start = []int{0, len(x)}
		for _, j := range random.Perm(len(x)) {
			row.Index, row.Value, x[j] = append(row.Index, int32(j)), append(row.Value, side*float64(random.IntN(12)*2-7)), f.Box.Lower[j]+min(2*random.Float64(), 1)
		}
		capacity := math.Ceil(side * row.Dot(0, x))
		cut, ok := f.Separate(row.Index, row.Value, side, capacity, x)
		if !ok {
			continue
		}
		found++
		if row.Append(cut.Cols, cut.Coefs); row.Dot(1, x) <= cut.Limit {
			t.Fatalf("%v keeps %+v", x, cut)
		}
		for bits := range 1 << len(x) {
			for j := range x {
				x[j] = f.Box.Lower[j] + float64(bits>>j&1)
			}
			if side*row.Dot(0, x) <= capacity && row.Dot(1, x) > cut.Limit+tolerance.Precise {
				t.Fatalf("%+v cuts off %v", cut, x)
			}
		}
	}
	if found < 30 {
		t.Errorf("only %d cuts", found)
	}
}
