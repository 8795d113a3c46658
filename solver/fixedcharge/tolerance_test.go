package fixedcharge

import (
	"testing"

	"github.com/vprpc/vprpc/solver/internal/shapetest"
)

func TestTolerance(t *testing.T) {
	const sources = `param weight; var flow{1..2} >= 0; var open{1..2} binary;
		minimize cost: sum{s in 1..2} (10 * s * open[s] + flow[s]);
		s.t. demand: flow[1] + flow[2] = 5;
		s.t. link{s in 1..2}: weight * flow[s] <= 100 * open[s];`
	shapetest.Check(t, Recognize, []shapetest.Written{
		{Name: "a small weight", Text: sources, Set: map[string]string{"weight": "1e-3"}, Least: 15},
		{Name: "a weight that lets the demand pass a closed source", Text: sources, Set: map[string]string{"weight": "1e-7"}, Least: shapetest.Declined},
	})
}
