package path_test

import (
	"testing"

	"github.com/vprpc/vprpc/solver/internal/shapetest"
	"github.com/vprpc/vprpc/solver/path"
)

func TestTolerance(t *testing.T) {
	// The second customer is reached after 1200 s, with a load of 100.
	const text = `param t0 default 0; param due default 1200; param room default 100;
		set C := 1..2; set A := {i in 0..2, j in 1..3: i != j};
		var x{A} binary; var t{i in 0..3} >= t0, <= t0 + (if i in C then due else 7200); var load >= 0, <= room;
		minimize loss: -10 * sum{(i,j) in A: j in C} x[i,j];
		s.t. leave: sum{(0,j) in A} x[0,j] = 1;
		s.t. pass{v in C}: sum{(i,v) in A} x[i,v] = sum{(v,j) in A} x[v,j];
		s.t. loaded: load = 50 * sum{(i,j) in A: j in C} x[i,j];
		s.t. clock{(i,j) in A}: t[j] >= t[i] + 600 - 10000 * (1 - x[i,j]);`
	blocks := []shapetest.Written{
		{Name: "Unix times, on time", Text: text, Set: map[string]string{"t0": "1.8e9"}, Least: -20},
		{Name: "Unix times, late", Text: text, Set: map[string]string{"t0": "1.8e9", "due": "1190"}, Least: -10},
		{Name: "Unix times, a millisecond late", Text: text, Set: map[string]string{"t0": "1.8e9", "due": "1199.999"}, Least: -10},
		{Name: "just late", Text: text, Set: map[string]string{"due": "1199.9999997"}, Least: -20},
		{Name: "late", Text: text, Set: map[string]string{"due": "1199.99999"}, Least: -10},
		{Name: "just too heavy", Text: text, Set: map[string]string{"room": "99.9999997"}, Least: -20},
		{Name: "too heavy", Text: text, Set: map[string]string{"room": "99.99999"}, Least: -10},
	}
	// With no general solver, the labels must settle each.
	shapetest.Check(t, path.Recognizer(nil), blocks)
}
