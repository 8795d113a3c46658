package portable

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/model"
)

func symbols(all []string) (list []model.Symbol) {
	for _, name := range all {
		list = append(list, model.Symbol{Text: name})
	}
	return list
}

func TestAFileAndWhatIsRestoredFromItMeanTheModel(t *testing.T) {
	random, inf := rand.New(rand.NewPCG(1, 1)), math.Inf(1)
	for round := range 200 {
		m, format := &model.Model{Constant: float64(random.IntN(2))}, []Format{FreeMPS, LP}[round%2]
		cols := []int32{m.AddColumn(2, -0.5, 2.5, true), m.AddColumn(-3, 0, float64(random.IntN(8)-1), false)}
		for range random.IntN(4) {
			m.AddRow([]float64{-inf, 0, 1, 2}[random.IntN(4)], []float64{inf, 1, 3, 4}[random.IntN(4)], cols, []float64{1, float64(1 + random.IntN(2))})
		}
		before := fmt.Sprint(*m)
		f := New(m, format)
		for i, lower := range f.Model.RowLower {
			if upper := f.Model.RowUpper[i]; lower > upper || lower == -inf && upper == inf || format == LP && lower < upper && upper-lower < inf {
				t.Fatalf("the file of %v has a row from %v to %v", before, lower, upper)
			}
		}
		if fmt.Sprint(*m) != before || f.Model.Constant != 0 || f.Model.ColLower[0] != 0 || f.Model.ColLower[1] > f.Model.ColUpper[1] {
			t.Fatalf("%v became %v, with the file %v", before, *m, *f.Model)
		}
		restored := *f.Model
		restored.RowUpper = slices.Clone(restored.RowUpper)
		kept := Restore(&restored, symbols(f.Cols.Strings()), symbols(f.Rows.Strings()))
		if restored.NumCols() != len(cols) || restored.NumRows() != len(kept) || m.ColUpper[1] >= 0 && len(kept) > m.NumRows() {
			t.Fatalf("%v is restored as %v", before, restored)
		}
		for code := range 25 {
			point := []float64{float64(code%5 - 1), float64(code/5 - 1), 1}
			for _, other := range []*model.Model{f.Model, &restored} {
				if own := point[:other.NumCols()]; other.Feasible(own) != m.Feasible(point[:2]) || other.Objective(own) != m.Objective(point[:2]) {
					t.Fatalf("%v and %v differ at %v", before, *other, point)
				}
			}
		}
	}
}
