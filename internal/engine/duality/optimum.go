package duality

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver"
)

// Admits reports whether a value keeps a variable's bounds as closely as an LP solver must.
func (lp *LP) Admits(v int, value float64) bool {
	slack := tolerance.Simplex + tolerance.Noise*math.Abs(value)
	return value >= lp.Lower[v]-slack && value <= lp.Upper[v]+slack
}

// Optimum returns the result for a point, given by variable, with the bound that
// its duals prove. It reports whether that bound meets the point's cost.
func (p *Prices) Optimum(lp LP, duals, at []float64) (solver.Result, bool) {
	n, objective := len(lp.Cost), 0.0
	for j, cost := range lp.Cost {
		objective += cost * at[j]
	}
	enough := objective - tolerance.Simplex - tolerance.Noise*math.Abs(objective)
	bound := p.Bound(lp, duals, at, enough)
	result := solver.Result{Status: solver.Optimal, Objective: objective, Bound: bound, Values: at[:n:n], Duals: p.Duals}
	if bound < enough {
		// Where large terms cancel, no duals could come closer.
		for j, size := range p.Size {
			enough -= tolerance.Noise * size * math.Abs(at[j])
		}
	}
	return result, bound >= enough
}

// Refuted is the result for an LP that [Prices.Refutes] has shown infeasible. Its duals are the ray.
func (p *Prices) Refuted() solver.Result {
	return solver.Result{Status: solver.Infeasible, Objective: math.NaN(), Bound: math.Inf(1), Duals: p.Duals}
}
