package flow

import (
	"testing"

	"github.com/vprpc/vprpc/solver/internal/shapetest"
)

func TestTolerance(t *testing.T) {
	const beside = `param used; param room; var x{1..3} binary; var y >= 0;
		minimize loss: -sum{k in 1..3} x[k];
		s.t. taken: y = used;
		s.t. fits: y + sum{k in 1..3} x[k] <= room;`
	const tenths = `var x{1..3} binary; var y integer >= 1000, <= 1000;
		minimize loss: -sum{k in 1..3} x[k];
		s.t. fits: 0.1 * y + sum{k in 1..3} 0.1 * x[k] <= 100.1;`
	shapetest.Check(t, Recognize, []shapetest.Written{
		{Name: "a near miss", Text: beside, Set: map[string]string{"used": "0.3333334", "room": "2.3333333"}, Least: -2},
		{Name: "a miss", Text: beside, Set: map[string]string{"used": "0.3334", "room": "2.3333"}, Least: -1},
		{Name: "a difference that rounds", Text: tenths, Least: -1},
	})
}
