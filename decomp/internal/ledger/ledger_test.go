package ledger_test

import (
	"context"
	"math"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// pair returns: optimise a·x + b·y + 0.5 with x + y >= 1 over two integer columns.
func pair(a, b float64, maximize bool) *model.Model {
	m := &model.Model{Constant: 0.5, Maximize: maximize}
	m.AddRow(1, math.Inf(1), []int32{m.AddColumn(a, 0, 9, true), m.AddColumn(b, 0, 9, true)}, []float64{1, 1})
	return m
}

func TestOfferTrustsNothing(t *testing.T) {
	account, _ := ledger.New(context.Background(), pair(4, 6, false), ledger.Config{})
	for _, point := range [][]float64{nil, {1}, {0, 0}, {0.4, 0.4}, {-1, 2}, {math.NaN(), 1}} {
		if account.Offer(point) {
			t.Errorf("took %v", point)
		}
	}
	if !account.Offer([]float64{0, 0.9999999}) || account.Offer([]float64{2, 0}) {
		t.Error("want the first feasible point taken, and a worse one refused")
	}
	if record := account.Close(); record.Status != solver.Feasible || record.Objective != 6.5 || !math.IsNaN(record.Bound) {
		t.Errorf("got %+v", record)
	}
}

func TestBoundsRoundToTheObjectivesGrid(t *testing.T) {
	for _, c := range []struct {
		a, b         float64
		maximize     bool
		raised, want float64
	}{
		{4, 6, false, 2.6, 4.5},
		{4, 6, false, 2.5000000001, 2.5},
		{0.25, 0.5, false, 0.6, 0.75},
		{4, math.Pi, false, 2.6, 2.6},
		{4, 6, true, -91, 90.5},
	} {
		account, _ := ledger.New(context.Background(), pair(c.a, c.b, c.maximize), ledger.Config{})
		account.RaiseBound(c.raised)
		if got := account.Close().Bound; got != c.want {
			t.Errorf("%+v: bound %v", c, got)
		}
	}
}

func TestRoundingSparesASolutionWithinTheTolerance(t *testing.T) {
	// Least y with y >= 1000 x and x >= 0.0030005. The LP's bound is 3.0005, but y = 3 passes the check.
	m := &model.Model{}
	y, x := m.AddColumn(1, 0, 9, true), m.AddColumn(0, 0, 1, false)
	m.AddRow(0.0030005, math.Inf(1), []int32{x}, []float64{1})
	m.AddRow(0, math.Inf(1), []int32{y, x}, []float64{1, -1000})
	account, _ := ledger.New(t.Context(), m, ledger.Config{})
	if account.Offer([]float64{4, 0.004}); account.Threshold(4) <= 3.0005 {
		t.Errorf("a bound of %v drops a node", account.Threshold(4))
	}
	if account.RaiseBound(3.0005); account.Settled() || !account.Offer([]float64{3, 0.003}) {
		t.Errorf("got %+v", account.Close())
	}
}

func TestReachingTheThresholdOfTheGoalSettles(t *testing.T) {
	for _, b := range []float64{600, 100 * math.Pi} {
		for _, gap := range []float64{0, 1e-4, 0.03} {
			account, ctx := ledger.New(context.Background(), pair(401, b, false), ledger.Config{Gap: gap})
			account.Offer([]float64{3, 1})
			threshold := account.Threshold(account.Target())
			if account.RaiseBound(threshold - 0.01); account.Settled() {
				t.Errorf("cost %v, gap %v: settled below the threshold", b, gap)
			}
			if account.RaiseBound(threshold); !account.Settled() || ctx.Err() == nil {
				t.Errorf("cost %v, gap %v: not settled at the threshold", b, gap)
			}
		}
	}
}
