package diagram

import (
	"testing"

	"github.com/vprpc/vprpc/solver/internal/shapetest"
)

func TestTolerance(t *testing.T) {
	// Output must climb to 100 by the last hour. Each hour on costs 10.
	const text = `param ramp; param most default 100;
		var on{1..4} binary; var x{1..4} >= 0, <= most;
		minimize cost: 10 * sum{t in 1..4} on[t];
		s.t. runs{t in 1..4}: x[t] <= 100 * on[t];
		s.t. climbs{t in 1..4}: x[t] <= (if t > 1 then x[t-1]) + ramp;
		s.t. peak: x[4] >= 100;`
	const budget = `param extra; var x{1..3} binary;
		minimize loss: -10 * x[1] - 9 * x[2] - x[3];
		s.t. budget: 6e11 * x[1] + (4e11 + extra) * x[2] + x[3] <= 1e12;`
	shapetest.Check(t, Recognizer(), []shapetest.Written{
		{Name: "just too slow", Text: text, Set: map[string]string{"ramp": "33.3333333"}, Least: 30},
		{Name: "too slow", Text: text, Set: map[string]string{"ramp": "33.33333"}, Least: 40},
		{Name: "a bound that means none", Text: text, Set: map[string]string{"ramp": "33.333", "most": "1e9"}, Least: 40},
		{Name: "large whole terms", Text: budget, Set: map[string]string{"extra": "1"}, Least: -11},
		{Name: "large terms that round", Text: budget, Set: map[string]string{"extra": "0.1"}, Least: shapetest.Declined},
	})
}
