package subproblems

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// record tells an audit what an answer claims, each time as a bound on a model of
// the part's columns and its copies of the master's.
func (v *visit) record(log *audit.Log, answer Answer) {
	task, n := v.request.Task, len(v.Cols)
	part := v.withCopies()
	if task == Relax {
		clear(part.Integer)
	}
	inBox := func(lower, upper []float64) *model.Model {
		m := *part
		m.Cost = slices.Concat(part.Cost[:n], make([]float64, len(v.link.seen)))
		m.ColLower, m.ColUpper = slices.Concat(part.ColLower[:n], pick(lower, v.link.seen)), slices.Concat(part.ColUpper[:n], pick(upper, v.link.seen))
		return &m
	}
	name, home := "Benders "+v.means(), inBox(v.lower, v.upper)
	if task == Convexify {
		home = inBox(v.request.Lower, v.request.Upper)
	}
	if cut := answer.Cut; cut != nil {
		// An optimality cut is at most the cost, and a feasibility cut at most 0.
		if answer.Status == solver.Infeasible {
			clear(home.Cost)
		}
		for at, j := range cut.Cols {
			k, _ := slices.BinarySearch(v.link.seen, j)
			home.Cost[n+k] = -cut.Coefs[at]
		}
		log.Record(audit.Claim{Solver: name + " cut", Model: home, Bound: cut.Constant - cut.Leeway})
	} else if task == Convexify {
		log.Record(audit.Claim{Solver: name, Model: home, Bound: answer.Bound})
	}
	if task == Convexify {
		return
	}
	held := inBox(v.request.Point, v.request.Point)
	clear(held.Integer[n:])
	claim := audit.Claim{Solver: name, Model: held, Bound: answer.Bound}
	if v.request.Solutions && !math.IsInf(answer.Cost, 1) {
		point := slices.Concat(make([]float64, n), held.ColLower[n:])
		for at, k := range answer.Solution.Index {
			point[k] = answer.Solution.Value[at]
		}
		claim.Points = [][]float64{point}
		// The solution alone costs no less than the answer says.
		alone := *held
		alone.ColLower, alone.ColUpper = point, point
		log.Record(audit.Claim{Solver: name + " cost", Model: &alone, Bound: answer.Cost})
	}
	log.Record(claim)
}

// means names what answers the request.
func (v *visit) means() string {
	switch {
	case v.request.Task == Convexify:
		return "hull"
	case v.request.Task == Exact && v.integerState().listed != nil:
		return "listing"
	case v.request.Task == Exact:
		return "MIP"
	case v.space == nil:
		return "knapsack"
	case v.switches != nil:
		return "switched LP"
	}
	return "LP"
}
