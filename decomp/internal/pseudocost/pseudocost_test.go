package pseudocost

import (
	"math"
	"slices"
	"testing"
)

func TestRisesAreKeptPerUnitColumnAndDirection(t *testing.T) {
	var table Table
	table.Learn(7, true, 0.5, 3)
	table.Learn(7, true, 0.25, 1)
	table.Learn(7, false, 0.5, -1)
	table.Learn(9, true, 1, 2)
	table.Learn(9, true, 1, math.Inf(1))
	table.Learn(9, false, 1, math.NaN())
	got := []Mean{table.Of(7, true), table.Of(7, false), table.Of(9, false), table.Of(8, true), table.Overall(true), table.Of(7, true).Plus(table.Of(9, true))}
	if want := []Mean{{10, 2}, {0, 1}, {}, {}, {12, 3}, {12, 3}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
