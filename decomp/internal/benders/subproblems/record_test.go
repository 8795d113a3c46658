package subproblems_test

import (
	"math"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/nearmiss"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

func TestTheAuditCatchesPlantedAnswers(t *testing.T) {
	// Two of three jobs must fit in a capacity, which the master buys.
	m := &model.Model{}
	capacity := m.AddColumn(1, 0, 12, false)
	jobs := []int32{m.AddColumn(9, 0, 1, true), m.AddColumn(5, 0, 1, true), m.AddColumn(1, 0, 1, true)}
	m.AddRow(2, 2, jobs, []float64{1, 1, 1})
	m.AddRow(math.Inf(-1), 0, append(jobs, capacity), []float64{2, 3, 7, -1})
	highs := solvertest.Highs(t)
	local := subproblems.NewLocal(subproblems.Problem{Model: m, Master: []int32{capacity}, Pieces: []subproblems.Piece{{Cols: jobs, Rows: []int32{0, 1}}}}, pricing.Picker{General: highs}, 1)
	defer local.Close()

	raiseCut := func(a *subproblems.Answer) { a.Cut.Constant += 0.1 }
	for name, c := range map[string]struct {
		task  subproblems.Task
		point float64
		plant func(*subproblems.Answer)
	}{
		"an LP's bound":     {subproblems.Relax, 8, func(a *subproblems.Answer) { a.Bound += 0.1 }},
		"an optimality cut": {subproblems.Relax, 8, raiseCut},
		"a cut's slope":     {subproblems.Relax, 8, func(a *subproblems.Answer) { a.Cut.Coefs[0] /= 2 }},
		"a feasibility cut": {subproblems.Relax, 4, raiseCut},
		"a MIP's bound":     {subproblems.Exact, 8, func(a *subproblems.Answer) { a.Bound++ }},
		"a MIP's cost":      {subproblems.Exact, 8, func(a *subproblems.Answer) { a.Cost++ }},
		"a solution":        {subproblems.Exact, 8, func(a *subproblems.Answer) { a.Solution = subproblems.Vector{} }},
		"infeasibility":     {subproblems.Exact, 8, func(a *subproblems.Answer) { a.Status, a.Cost, a.Bound = solver.Infeasible, math.Inf(1), math.Inf(1) }},
		"a Lagrangean cut":  {subproblems.Convexify, 8, raiseCut},
	} {
		request := subproblems.Request{Task: c.task, Parts: []int32{0}, Point: []float64{c.point}, Solutions: true, Lower: []float64{0}, Upper: []float64{12}, Rounds: 9}
		ctx, log := audit.Start(t.Context())
		answers, err := local.Solve(ctx, request)
		if faults := nearmiss.Audit(t.Context(), highs, log.Claims()); err != nil || len(log.Claims()) == 0 || faults != nil {
			t.Fatalf("%s: %v, and %d true claims give the faults %q", name, err, len(log.Claims()), faults)
		}
		c.plant(&answers[0])
		if local.Record(log, request, answers[0]); nearmiss.Audit(t.Context(), highs, log.Claims()) == nil {
			t.Errorf("%s: the planted fault went unseen", name)
		}
	}
}
