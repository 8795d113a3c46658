package summary

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/model"
)

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{Count(999), "999"}, {Count(-123456), "-123,456"}, {Count(1234567), "1,234,567"},
		{Plural(1, "row"), "1 row"}, {Plural(0, "row"), "0 rows"},
		{Number(0.1 + 0.2), "0.3"}, {Number(math.Copysign(0, -1)), "0"}, {Number(math.NaN()), "-"},
		{Number(123456789012), "123456789012"}, {Short(1234567.8), "1234568"}, {Short(1e20), "1e+20"},
		{Percent(0), "0%"}, {Percent(1e-9), "<0.0001%"}, {Percent(0.00007), "0.0070%"}, {Percent(0.125), "12.50%"},
		{Several([]string{"a", "b"}), "a and b"}, {Several(strings.Split("abcdefgh", "")), "a and b and c and d and e and 3 more"},
		{Limits(math.Inf(-1), 5), "<= 5"}, {Limits(1, 1), "= 1"}, {Limits(2, 7), "2 to 7"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

// interleaved has the families a, b and a again, and a last column with no name.
func interleaved() *model.Model {
	m := &model.Model{Symbols: []model.Symbol{{Text: "1", Numeric: true}, {Text: "2", Numeric: true}, {Text: "3", Numeric: true}}}
	for j, cost := range []float64{1, -20, 0, 3, 1e-10} {
		m.AddColumn(cost, 0, 1, j != 2)
	}
	m.Variables = []model.Family{
		{Name: "a", Count: 2, Dim: 1, Keys: []int32{0, 1}},
		{Name: "b", First: 2, Count: 1},
		{Name: "a", First: 3, Count: 1, Dim: 1, Keys: []int32{2}},
	}
	m.AddRow(math.Inf(-1), 4, []int32{0, 1, 2, 3}, []float64{2, -8, 1, 1})
	m.AddRow(1, 1, []int32{4}, []float64{0.5})
	return m
}

func expect(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestFamiliesOfOneNameAreMerged(t *testing.T) {
	m := interleaved()
	expect(t, Variables(m), []Variable{{"a", 3, "binary", 0, Range{1, 20}}, {"b", 1, "continuous", 0, Range{}}, {"C", 1, "binary", 0, Range{1e-10, 1e-10}}})
	expect(t, Constraints(m, []bool{true, false}), []Constraint{{"R", 2, "mixed", 5, 1, Range{0.5, 8}}})
	expect(t, SizeOf(m).String(), "2 rows, 5 columns (4 integer), 5 nonzeros")
}

func TestSolutionNamesTheLargest(t *testing.T) {
	expect(t, Solution(interleaved(), []float64{2, 1, 1e-14, -5, 0}, 2), []Values{
		{"a", 3, 3, -33, []Value{{"a[1]", 2}, {"a[3]", -5}}}, {Name: "b", Columns: 1}, {Name: "C", Columns: 1},
	})
}
