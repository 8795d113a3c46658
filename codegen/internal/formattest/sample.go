package formattest

import (
	"math"

	"github.com/vprpc/vprpc/model"
)

// Sample returns a model with one of most things that a writer must take care of:
//
//	maximize profit: 3*x['New York'] - x['a+'] + x[1] + x[long] - e + 2
//	c['New York']: 1 <= 2*x['New York'] + x['a+'] <= 7
//	c['a+']: 3*x[1] <= 1
//	c[long]: e >= -2.5
//
// x['New York'] is an integer up to 10, x['a+'] and x[long] are binary, and e
// is free. The optimum is at 3, 0, 1/3, 1, -2.5.
func Sample() *model.Model {
	infinity := math.Inf(1)
	m := &model.Model{
		Name: "sample", ObjectiveName: "profit", Maximize: true, Constant: 2,
		Symbols:     []model.Symbol{{Text: "New York"}, {Text: "a+"}, {Text: "1", Numeric: true}, {Text: "long"}},
		Variables:   []model.Family{{Name: "x", Count: 4, Dim: 1, Keys: []int32{0, 1, 2, 3}}, {Name: "e", First: 4, Count: 1}},
		Constraints: []model.Family{{Name: "c", Count: 3, Dim: 1, Keys: []int32{0, 1, 3}}},
	}
	m.AddColumn(3, 0, 10, true)
	m.AddColumn(-1, 0, 1, true)
	m.AddColumn(1, 0, infinity, false)
	m.AddColumn(1, 0, 1, true)
	m.AddColumn(-1, -infinity, infinity, false)
	m.AddRow(1, 7, []int32{0, 1}, []float64{2, 1})
	m.AddRow(-infinity, 1, []int32{2}, []float64{3})
	m.AddRow(-2.5, infinity, []int32{4}, []float64{1})
	return m
}
