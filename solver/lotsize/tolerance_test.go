package lotsize

import (
	"fmt"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/shapetest"
)

func TestTolerance(t *testing.T) {
	const (
		spoiled = `param T; param keep default 0.5;
			var make{1..T} >= 0; var stock{1..T} >= 0; var setup{1..T} binary;
			minimize cost: sum{t in 1..T} (30 * setup[t] + make[t]);
			s.t. balance{t in 1..T}: (if t > 1 then keep * stock[t-1]) + make[t] = 10 + stock[t];
			s.t. set_up{t in 1..T}: make[t] <= 40 * setup[t];`
		// Three lots just meet the last period's demand, or else the fourth is needed.
		thirds = `param most; param first default 0; param least default 0;
			var make{1..4} >= 0; var stock{1..4} >= 0; var setup{1..4} binary;
			minimize cost: sum{t in 1..4} 10 * setup[t];
			s.t. balance{t in 1..4}: (if t > 1 then stock[t-1] else first) + make[t] = (if t = 4 then 100) + stock[t];
			s.t. set_up{t in 1..4}: make[t] <= most * setup[t];
			s.t. lot{t in 1..4}: make[t] >= least * setup[t];`
		// The first demand is within the tolerance of its row, but not of the next.
		uneven = `var make{1..3} >= 0; var stock{1..3} >= 0; var setup{1..3} binary;
			minimize cost: sum{t in 1..3} (10 * setup[t] + stock[t]);
			s.t. first: make[1] = 1e-7 + stock[1];
			s.t. balance{t in 2..3}: 1000 * (stock[t-1] + make[t] - stock[t]) = 5000 * (t - 2);
			s.t. set_up{t in 1..3}: make[t] <= 5 * setup[t];`
		tenths = `var make{1..3} >= 0; var stock{1..3} >= 0; var setup{1..3} binary;
			minimize cost: sum{t in 1..3} (10 * setup[t] + 100 * stock[t]);
			s.t. balance{t in 1..3}: (if t > 1 then stock[t-1] else 0.3) + make[t] = t / 10 + stock[t];
			s.t. set_up{t in 1..3}: make[t] <= 5 * setup[t];`
	)
	shapetest.Check(t, Recognize, []shapetest.Written{
		{Name: "a short decay", Text: spoiled, Set: map[string]string{"T": "12"}, Least: 360},
		{Name: "a long decay", Text: spoiled, Set: map[string]string{"T": "36"}, Least: shapetest.Declined},
		{Name: "just short", Text: thirds, Set: map[string]string{"most": "33.3333333"}, Least: 30},
		{Name: "short by the tolerance", Text: thirds, Set: map[string]string{"most": "33.333333"}, Least: 30},
		{Name: "short", Text: thirds, Set: map[string]string{"most": "33.33333"}, Least: 40},
		{Name: "one lot just short", Text: thirds, Set: map[string]string{"most": "99.9999997"}, Least: 10},
		{Name: "a stock just short", Text: thirds, Set: map[string]string{"most": "50", "first": "99.9999997"}, Least: 0},
		{Name: "a least lot just too large", Text: thirds, Set: map[string]string{"most": "50", "least": "50.0000003"}, Least: 20},
		{Name: "a stock that lasts exactly", Text: tenths, Least: 30},
		{Name: "rows in uneven units", Text: uneven, Least: 10},
	})
}

// Three lots fall short by more than any one row may be missed by. The model's check still accepts
// them, with each balance, each capacity or each lot's own bound missed a little.
func TestMissesAddUp(t *testing.T) {
	const (
		common = `param short;
			var make{1..4} >= 0; var stock{1..4} >= 0; var setup{1..4} binary;
			minimize cost: sum{t in 1..4} 10 * setup[t];
			s.t. set_up{t in 1..4}: make[t] <= 30 * setup[t];`
		balances = common + `s.t. balance{t in 1..4}: (if t > 1 then stock[t-1]) + make[t] = (if t = 4 then 90 + short) + stock[t];`
		totals   = common + `s.t. total{t in 1..4}: sum{u in 1..t} make[u] = (if t = 4 then 90 + short) + stock[t];`
		miss     = 0.9e-6
	)
	for _, c := range []struct {
		name, text string
		short      float64
		// point has the lots, the stocks and the setups.
		point []float64
	}{
		{"balances", balances, 4 * miss, []float64{30, 30, 30, 0, 30 + miss, 60 + 2*miss, 90 + 3*miss, 0, 1, 1, 1, 0}},
		{"balances and capacities", balances, 8 * miss, []float64{30 + miss, 30 + miss, 30 + miss, miss, 30 + 2*miss, 60 + 4*miss, 90 + 6*miss, 0, 1, 1, 1, 0}},
		{"totals", totals, 6 * miss, []float64{30 + miss, 30 + miss, 30 + miss, miss, 30 + miss, 60 + 2*miss, 90 + 3*miss, -miss, 1, 1, 1, 0}},
	} {
		instance, err := codegen.CompileText(t.Context(), c.text, codegen.Options{Set: map[string]string{"short": fmt.Sprint(c.short)}})
		if err != nil {
			t.Fatal(err)
		}
		block := instance.Model
		if broken := block.Violations(c.point); broken != nil {
			t.Fatalf("%s: the plan breaks %+v", c.name, broken)
		}
		got, err := Recognize(block).Price(t.Context(), block.Cost)
		if err != nil || got.Status == solver.Infeasible || got.Bound > block.Objective(c.point) || got.Values != nil && !block.Feasible(got.Values) {
			t.Errorf("%s: %s at %v with the bound %v, and the error %v", c.name, got.Status, got.Objective, got.Bound, err)
		}
	}
}
