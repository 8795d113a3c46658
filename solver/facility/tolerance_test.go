package facility

import (
	"math"
	"testing"

	"github.com/vprpc/vprpc/solver/internal/shapetest"
)

// The site is short by less than its clients' rows may be missed by together, but by more than its own row may.
func TestSeveralTolerancesAtOnce(t *testing.T) {
	const text = `param most; var open binary >= 1; var send{1..5} >= 0, <= 1;
		minimize cost: 5 * open + sum{c in 1..5} send[c];
		s.t. served{c in 1..5}: send[c] = 1;
		s.t. capacity: sum{c in 1..5} 1000 * send[c] <= most * open;`
	shapetest.Check(t, Recognize, []shapetest.Written{
		{Name: "enough", Text: text, Set: map[string]string{"most": "5000"}, Least: 10},
		{Name: "just short", Text: text, Set: map[string]string{"most": "4999.996"}, Least: shapetest.Declined},
		{Name: "short", Text: text, Set: map[string]string{"most": "4999.9"}, Least: math.Inf(1)},
	})
}

func TestTolerance(t *testing.T) {
	// Three sites just serve a demand of 100, or else the fourth is needed.
	const text = `param most; param overtime default 0; param price default 4;
		var open{1..4} binary; var send{1..4, 1..2} >= 0; var extra{1..4} >= 0, <= overtime;
		minimize cost: sum{s in 1..4} (10 * open[s] + price * extra[s]);
		s.t. served{c in 1..2}: sum{s in 1..4} send[s,c] = 50;
		s.t. needs{s in 1..4, c in 1..2}: send[s,c] <= 50 * open[s];
		s.t. capacity{s in 1..4}: sum{c in 1..2} send[s,c] <= most * open[s] + extra[s];`
	const budget = `var open{1..3} binary; var pick{1..3, 1..2} binary;
		minimize cost: sum{s in 1..3, c in 1..2} (if s = c then 0 else 10) * pick[s,c];
		s.t. served{c in 1..2}: sum{s in 1..3} pick[s,c] = 1;
		s.t. needs{s in 1..3, c in 1..2}: pick[s,c] <= open[s];
		s.t. budget: 6e9 * open[1] + 4000000001 * open[2] + 5e9 * open[3] <= 1e10;`
	shapetest.Check(t, RecognizeWithSideRows, []shapetest.Written{
		{Name: "just short", Text: text, Set: map[string]string{"most": "33.3333333"}, Least: 30},
		{Name: "short by the tolerance", Text: text, Set: map[string]string{"most": "33.333333"}, Least: 30},
		{Name: "short", Text: text, Set: map[string]string{"most": "33.33333"}, Least: 40},
		{Name: "a bound that means none", Text: text, Set: map[string]string{"most": "33", "overtime": "1e9"}, Least: 34},
		{Name: "over budget by 1 in 1e10", Text: budget, Least: 10},
	})
}
