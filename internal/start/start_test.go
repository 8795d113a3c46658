package start

import (
	"math"
	"testing"

	"github.com/vprpc/vprpc/model"
)

func TestOnlyNothingOrASolutionPasses(t *testing.T) {
	m := &model.Model{}
	m.AddRow(1, 2, []int32{m.AddColumn(0, 0, 5, true), m.AddColumn(0, 0, 5, false)}, []float64{1, 1})
	for _, point := range [][]float64{nil, {1, 0.5}} {
		if err := Check(m, point); err != nil {
			t.Errorf("%v: %v", point, err)
		}
	}
	for _, point := range [][]float64{{}, {1}, {1, 0, 0}, {0, 0}, {0.5, 1}, {2, -1}, {1, math.NaN()}} {
		if Check(m, point) == nil {
			t.Errorf("%v passes", point)
		}
	}
}
