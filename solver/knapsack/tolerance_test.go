package knapsack

import (
	"testing"

	"github.com/vprpc/vprpc/solver/internal/shapetest"
)

func TestTolerance(t *testing.T) {
	const (
		// The best packing fills all three rows.
		divisible = `var a binary; var b binary; var c >= 0, <= 1; var d >= 0, <= 1;
			minimize loss: -6*a - 6*b - 7*c - 5*d;
			s.t. weight: 2*a + 9*b + 7*c + 8*d <= 10; s.t. volume: b + 2*d <= 2; s.t. either: a + c <= 1;`
		thirds = `param w; param room default 100; var x{1..3} binary; var sand >= 0, <= 5;
			minimize loss: -10 * sum{i in 1..3} x[i] - sand / 10;
			s.t. fits: sum{i in 1..3} w * x[i] + sand <= room;`
		trimmed = `param w; var x{1..3} binary; var waste >= 0;
			minimize loss: waste - 10 * sum{i in 1..3} x[i];
			s.t. full: sum{i in 1..3} w * x[i] + waste = 100;`
		covered = `param most; var x{1..3} >= 0, <= most; var hire binary;
			minimize cost: sum{i in 1..3} x[i] + 500 * hire;
			s.t. enough: sum{i in 1..3} x[i] + 100 * hire >= 100;`
	)
	shapetest.Check(t, Recognize, []shapetest.Written{
		{Name: "full rows", Text: divisible, Least: -11},
		{Name: "just too heavy", Text: thirds, Set: map[string]string{"w": "33.3333334"}, Least: -30},
		{Name: "too heavy", Text: thirds, Set: map[string]string{"w": "33.33334"}, Least: -20.5},
		{Name: "a large budget", Text: thirds, Set: map[string]string{"w": "333333333.3334", "room": "1e9"}, Least: -20.5},
		{Name: "just no waste", Text: trimmed, Set: map[string]string{"w": "33.3333334"}, Least: -30},
		{Name: "waste", Text: trimmed, Set: map[string]string{"w": "33.33334"}, Least: 13.33332},
		{Name: "just short", Text: covered, Set: map[string]string{"most": "33.3333333"}, Least: 100},
		{Name: "short", Text: covered, Set: map[string]string{"most": "33.33333"}, Least: 500},
		{Name: "a bound that means none", Text: covered, Set: map[string]string{"most": "1e9"}, Least: shapetest.Declined},
	})
}

func TestSideRowsAreHeldExactly(t *testing.T) {
	const text = `var x{1..3} binary; var sand >= 0, <= 1;
		minimize loss: -10 * x[1] - 9 * x[2] - x[3];
		s.t. fits: 2 * x[1] + 3 * x[2] + 4 * x[3] + sand <= 8;
		s.t. budget: 1 <= 6e9 * x[1] + 4000000001 * x[2] + 7 * x[3] <= 1e10;`
	shapetest.Check(t, RecognizeWithSideRows, []shapetest.Written{{Name: "over by 1 in 1e10", Text: text, Least: -11}})
}
