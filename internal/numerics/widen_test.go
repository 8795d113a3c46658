package numerics_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

func TestAWidenedRowHoldsExactlyWhatTheCheckAccepts(t *testing.T) {
	rng, leaning := rand.New(rand.NewPCG(1, 2)), 0
	for range 2000 {
		m, places := &model.Model{}, math.Pow10(4+rng.IntN(6))
		var cols []int32
		var coefs []float64
		for range 5 {
			cols, coefs = append(cols, m.AddColumn(0, 0, 1, true)), append(coefs, math.Round(float64(1+rng.IntN(3))/7*places)/places)
		}
		switch limit := float64(1 + rng.IntN(2)); rng.IntN(3) {
		case 0:
			m.AddRow(limit, limit, cols, coefs)
		case 1:
			m.AddRow(math.Inf(-1), limit, cols, coefs)
		default:
			m.AddRow(math.Inf(-1), 0, append(cols, m.AddColumn(0, 0, 1, true)), append(coefs, -limit))
		}
		wide := numerics.Condition(m).Model
		if m.RowUpper[0] == 0 && wide.RowUpper[0] != 0 {
			t.Fatalf("the limit 0 of a switched capacity has become %v", wide.RowUpper[0])
		}
		for choice := range 1 << m.NumCols() {
			point := make([]float64, m.NumCols())
			for j := range point {
				point[j] = float64(choice >> j & 1)
			}
			miss := func(m *model.Model) float64 {
				return max(m.Matrix.Dot(0, point)-m.RowUpper[0], m.RowLower[0]-m.Matrix.Dot(0, point))
			}
			if m.Feasible(point) != (miss(wide) <= 2e-15) {
				t.Fatalf("%v at %v misses by %v, and by %v once widened", coefs, point, miss(m), miss(wide))
			}
			if m.Feasible(point) && miss(m) > 1e-12 {
				leaning++
			}
		}
	}
	if leaning < 100 {
		t.Errorf("only %d points used the tolerance", leaning)
	}
}

func TestTimesShareANearbyOrigin(t *testing.T) {
	const epoch = 1.8e9
	m := &model.Model{}
	early, late := m.AddColumn(0, epoch, epoch+100, false), m.AddColumn(2, epoch+50, math.Inf(1), false)
	m.AddRow(70, math.Inf(1), []int32{late, early}, []float64{1, -1})
	c := numerics.Condition(m)
	if !slices.Equal(c.Model.ColLower, []float64{0, 50}) || c.Model.RowLower[0] != 70 {
		t.Errorf("the lower bounds are %v, and the row's %v", c.Model.ColLower, c.Model.RowLower)
	}
	near := []float64{0, 70}
	if point := c.ToOriginal(near); point[1] != epoch+70 || c.Model.Objective(near) != m.Objective(point) || !slices.Equal(c.ToModel(point), near) {
		t.Errorf("%v comes back as %v", near, point)
	}
}
