package editable

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/model"
)

func line(dense []float64) *model.Sparse {
	s := &model.Sparse{Start: []int{0, 0}}
	for k, value := range slices.Backward(dense) {
		if value != 0 {
			s.Index, s.Value, s.Start[1] = append(s.Index, int32(k)), append(s.Value, value), s.Start[1]+1
		}
	}
	return s
}

func TestEditsAgreeWithADenseMatrix(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func(n int) (values []float64) {
		for range n {
			values = append(values, float64(random.IntN(3)))
		}
		return values
	}
	d, _ := New(&model.Model{})
	var rows [][]float64
	var costs, limits []float64
	for step := range 600 {
		switch label, kind := []float64{float64(step)}, random.IntN(5); {
		case kind == 0 && len(rows) > 0:
			i := random.IntN(len(rows))
			d.DeleteRows([]int32{int32(i)})
			rows, limits = slices.Delete(rows, i, i+1), slices.Delete(limits, i, i+1)
		case kind == 1 && len(costs) > 0:
			j := random.IntN(len(costs))
			d.DeleteCols([]int32{int32(j)})
			for i := range rows {
				rows[i] = slices.Delete(rows[i], j, j+1)
			}
			costs = slices.Delete(costs, j, j+1)
		case random.IntN(2) == 0:
			rows, limits = append(rows, draw(len(costs))), append(limits, label...)
			d.AddRows(label, label, line(rows[len(rows)-1]))
		default:
			column := draw(len(rows))
			d.AddCols(label, label, label, line(column))
			for i := range rows {
				rows[i] = append(rows[i], column[i])
			}
			costs = append(costs, label...)
		}
		// New columns wait until the matrix is asked for.
		if step%7 != 0 {
			continue
		}
		m := d.Snapshot()
		if err := cmp.Or(d.Err(), m.Validate()); err != nil || !slices.Equal(m.Cost, costs) || !slices.Equal(m.ColUpper, costs) || !slices.Equal(m.RowLower, limits) {
			t.Fatalf("step %d gives %+v; error %v", step, m, err)
		}
		for i, want := range rows {
			got := make([]float64, len(costs))
			cols, coefs := m.Matrix.Line(i)
			for k, j := range cols {
				got[j] = coefs[k]
			}
			if !slices.Equal(got, want) {
				t.Fatalf("after step %d row %d is %v, want %v", step, i, got, want)
			}
		}
	}
}

func TestAFaultyEditStopsAllLaterOnes(t *testing.T) {
	m, one := &model.Model{}, []float64{1}
	m.AddColumn(5, 0, 1, false)
	for name, edit := range map[string]func(*Model) bool{
		"a cost of NaN":    func(d *Model) bool { return d.SetCosts([]float64{math.NaN()}) },
		"a missing column": func(d *Model) bool { return d.SetColBounds([]int32{1}, one, one) },
		"a deletion twice": func(d *Model) bool { return d.DeleteCols([]int32{0, 0}) },
		"an entry twice": func(d *Model) bool {
			return d.AddRows(one, one, &model.Sparse{Start: []int{0, 2}, Index: []int32{0, 0}, Value: []float64{1, 1}})
		},
	} {
		if d, _ := New(m); edit(d) || d.SetCosts(one) || d.Err() == nil || d.Snapshot().Cost[0] != 5 {
			t.Errorf("%s is taken", name)
		}
	}
}
