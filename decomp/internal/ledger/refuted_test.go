package ledger_test

import (
	"math"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

func TestASolutionBelowTheBoundIsNoProof(t *testing.T) {
	m := &model.Model{}
	m.AddColumn(1, 0, 10, true)
	for _, bound := range []float64{7, math.Inf(1)} {
		account, _ := ledger.New(t.Context(), m, ledger.Config{})
		account.RaiseBound(bound)
		account.Offer([]float64{5})
		account.RaiseBound(bound)
		if record := account.Close(); !account.Refuted() || record.Status != solver.Feasible || !math.IsNaN(record.Bound) {
			t.Errorf("after the bound %v: %s, with the bound %v", bound, record.Status, record.Bound)
		}
	}
}

func TestAModelWithASolutionIsNotInfeasible(t *testing.T) {
	m := &model.Model{}
	m.AddColumn(1, 0, 10, true)
	account, _ := ledger.New(t.Context(), m, ledger.Config{})
	account.Offer([]float64{5})
	account.ProveInfeasible()
	if record := account.Close(); !account.Refuted() || record.Status != solver.Feasible {
		t.Errorf("the status is %s", record.Status)
	}
}
