package duality

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// RowLeeway returns how far a solution of m may miss row i. A row of integer columns
// alone has none: its limits were moved out to the tolerance before the model was split.
func RowLeeway(m *model.Model, i int) float64 {
	cols, coefs := m.Matrix.Line(i)
	largest, whole := 0.0, len(cols) > 0
	for k, j := range cols {
		largest, whole = max(largest, math.Abs(coefs[k])), whole && m.Integer[j]
	}
	if whole {
		return 0
	}
	return tolerance.Row(largest, 0)
}

// ColumnLeeway returns how far a solution may miss the bounds of a column. A fixed one is a constant.
func ColumnLeeway(integer bool, lower, upper float64) float64 {
	if integer || lower == upper {
		return 0
	}
	return tolerance.Feasibility
}

// Widen returns limits moved apart by a leeway, and by their rounding error.
func Widen(lower, upper, leeway float64) (float64, float64) {
	return lower - leeway - tolerance.Rounding*math.Abs(lower), upper + leeway + tolerance.Rounding*math.Abs(upper)
}

// Loosener is given a copy of the bounds of an LP's variables, and moves them out as far as a solution may go.
type Loosener func(lower, upper []float64)

// Loosening returns the Loosener for m's relaxation. Rows that are added later have no leeway.
func Loosening(m *model.Model) Loosener {
	var rows []float64
	return func(lower, upper []float64) {
		for i := len(rows); i < m.NumRows(); i++ {
			rows = append(rows, RowLeeway(m, i))
		}
		Loosen(lower, upper, m.Integer, rows)
	}
}

// Loosen moves out the bounds of some columns, and of the rows that follow them by each one's leeway.
func Loosen(lower, upper []float64, integer []bool, rows []float64) {
	for j, whole := range integer {
		leeway := ColumnLeeway(whole, lower[j], upper[j])
		lower[j], upper[j] = lower[j]-leeway, upper[j]+leeway
	}
	for i, leeway := range rows {
		v := len(integer) + i
		lower[v], upper[v] = Widen(lower[v], upper[v], leeway)
	}
}

// Prover is what an LP needs to vouch for its answers.
type Prover struct {
	Prices
	// Loosen may be nil, for an LP that is held exactly.
	Loosen Loosener

	lower, upper []float64
}

// LooseBound returns the last bound, less all that a solution can gain from the tolerance.
// That gain counts if it [Matters], or if the bound is to be rounded up to the objective's next step.
func (p *Prover) LooseBound(lp LP) float64 {
	p.lower, p.upper = append(p.lower[:0], lp.Lower...), append(p.upper[:0], lp.Upper...)
	if p.Loosen != nil {
		p.Loosen(p.lower, p.upper)
	}
	return p.Over(p.lower, p.upper)
}

// Matters reports whether a gain from the tolerance is more than a slip of the continuous
// columns. A row that a faint coefficient just keeps can hold an integer column a whole step away.
func Matters(gain, bound, largestCost float64) bool {
	const slip = 1e-3
	return gain > slip*max(math.Abs(bound), largestCost)
}

// Tolerantly returns what solve does, unless that is a ray which the tolerance defeats.
// Then it widens the LP's bounds, in place and little by little, and solves again.
// So Infeasible says that no point would pass the model's check. An LP that had to be
// widened has no exact solution to bound, so its bound allows for the whole tolerance,
// wherever that is worth more than it is at the LP's costs.
func (p *Prover) Tolerantly(lp LP, solve func() (solver.Result, error)) (solver.Result, error) {
	refuted := func(result solver.Result, err error) bool {
		return err == nil && result.Status == solver.Infeasible && math.IsInf(result.Bound, 1)
	}
	result, err := solve()
	if err == nil && p.gainMatters(lp, result) {
		result.Bound = p.LooseBound(lp)
	}
	if !refuted(result, err) {
		return result, err
	}
	if p.LooseBound(lp) > 0 {
		return result, nil
	}
	lower, upper := slices.Clone(lp.Lower), slices.Clone(lp.Upper)
	defer copy(lp.Lower, lower)
	defer copy(lp.Upper, upper)
	// The last share leaves room for the solver's own error.
	for _, share := range []float64{0.03, 0.25, 0.98} {
		for v := range lower {
			lp.Lower[v], lp.Upper[v] = towards(lower[v], p.lower[v], share), towards(upper[v], p.upper[v], share)
		}
		if result, err = solve(); !refuted(result, err) || p.Over(p.lower, p.upper) > 0 {
			if err == nil && result.Status == solver.Optimal && p.dualsDwarfCosts(lp) {
				result.Bound = p.Over(p.lower, p.upper)
			}
			return result, err
		}
	}
	return solver.NoSolution(solver.Unknown), nil
}

// gainMatters reports whether an optimum's duals are so large that its bound must allow for the tolerance.
func (p *Prover) gainMatters(lp LP, result solver.Result) bool {
	if result.Status != solver.Optimal || p.Loosen == nil {
		return false
	}
	return Matters(tolerance.Feasibility*Largest(p.Duals), result.Bound, 0) && p.dualsDwarfCosts(lp)
}

func (p *Prover) dualsDwarfCosts(lp LP) bool {
	return Matters(tolerance.Feasibility*Largest(p.Duals), 0, Largest(lp.Cost))
}

func towards(from, to, share float64) float64 {
	if from == to {
		return from
	}
	return from + share*(to-from)
}
