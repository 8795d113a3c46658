package bounds

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

func TestTighteningKeepsEverySolution(t *testing.T) {
	const cols, values = 4, 4
	random, fixed, refuted := rand.New(rand.NewPCG(1, 1)), 0, 0
	draw := func(low, high int) float64 { return float64(low + random.IntN(high-low+1)) }
	for range 300 {
		m := &model.Model{Constant: draw(-3, 3)}
		for range cols {
			m.AddColumn(draw(-3, 3), -1, values-2, random.IntN(3) > 0)
		}
		for range 3 {
			first, lower := int32(random.IntN(cols-1)), draw(-8, 4)
			m.AddRow(lower, lower+draw(0, 8), []int32{first, first + 1}, []float64{draw(1, 4), 2*draw(-2, 1) + 1})
		}
		sign, cutoff := 2*draw(0, 1)-1, draw(-3, 5)
		for name, tighten := range map[string]func(Box) bool{
			"Propagate": func(b Box) bool { return b.Propagate(m) },
			"Sharpen":   func(b Box) bool { return b.Sharpen(m) },
			"Cap":       func(b Box) bool { return b.Cap(m, sign, cutoff) },
			"Imply":     func(b Box) bool { return b.Imply(m, sign, cutoff) },
		} {
			box, point := Of(m), make([]float64, cols)
			possible := tighten(box)
			if fixed += cols - box.Free(); !possible {
				refuted++
			}
			for code := range values * values * values * values {
				inside := possible
				for j := range point {
					point[j], code = float64(code%values-1), code/values
					inside = inside && tolerance.Within(point[j], box.Lower[j], box.Upper[j])
				}
				if wanted := name == "Propagate" || name == "Sharpen" || sign*m.Objective(point) <= cutoff; !inside && wanted && m.Feasible(point) {
					t.Fatalf("%s leaves %v, %v of %+v, which loses %v", name, possible, box, m, point)
				}
			}
		}
	}
	if fixed < 50 || refuted < 50 {
		t.Errorf("only %d columns were fixed, and %d boxes found empty", fixed, refuted)
	}
}

func TestAChainOfRowsBoundsFreeColumns(t *testing.T) {
	m, inf := &model.Model{}, math.Inf(1)
	x, y, z := m.AddColumn(0, 0, inf, true), m.AddColumn(0, 0, inf, false), m.AddColumn(0, 0.5, 3.5, true)
	m.AddRow(-inf, 0, []int32{x, y}, []float64{4, -1})
	m.AddRow(-inf, 0, []int32{y, z}, []float64{1, -3})
	if box := Of(m); box.Bounded() || !box.Propagate(m) || !slices.Equal(box.Upper, []float64{2, 9, 3}) || box.Lower[z] != 1 {
		t.Errorf("the box is %v", box)
	}
}
