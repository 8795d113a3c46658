package subproblems

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// integerPart is what a part keeps for the tasks that heed its integer columns.
type integerPart struct {
	// listed has every solution worth taking, or is nil.
	listed *listing
	hull   *hull
	// hard counts the searches in a row that had to be left to the general solver.
	hard int
	// shapeless counts those in a row that no block solver knew.
	shapeless int
}

func (v *visit) integerState() *integerPart {
	if v.integer == nil {
		if v.integer = (&integerPart{}); !v.plain {
			v.integer.listed = v.list()
		}
	}
	return v.integer
}

func (v *visit) exact(ctx context.Context) (Answer, error) {
	if listed := v.integerState().listed; listed != nil {
		return listed.bestAt(v.request.Point, v.link.seen, v.request.Solutions), nil
	}
	w := v.moveTo(v.request.Point)
	if v.uncross() >= 0 {
		return unsolved(solver.Infeasible), nil
	}
	mip, least, most := w.lp.Model(), make([]float64, len(w.lp.Lower)), make([]float64, len(w.lp.Lower))
	v.loosen(least, most)
	for k, j := range v.Cols {
		if mip.Integer[k] = v.model.Integer[j]; !mip.Integer[k] {
			continue
		}
		if least[k], most[k] = tolerance.Ceil(least[k]), tolerance.Floor(most[k]); least[k] > most[k] {
			return unsolved(solver.Infeasible), nil
		}
		mip.ColLower[k], mip.ColUpper[k] = least[k], most[k]
	}
	defer w.lp.Tolerate(v.loosen)
	result, err := v.solveMIP(ctx, mip, bounds.Box{Lower: least, Upper: most}, w.lp, v.request.Quick)
	if err != nil || result.Values == nil {
		answer := unsolved(result.Status)
		if result.Status == solver.Unknown && !math.IsNaN(result.Bound) {
			answer.Bound = result.Bound
		}
		return answer, err
	}
	answer := Answer{Status: result.Status, Cost: result.Objective, Bound: result.Bound}
	if v.request.Solutions {
		answer.Solution = nonzeros(result.Values)
	}
	return answer, nil
}

// objectiveStep returns a number of which the costs of the best solutions differ
// by multiples, or 0. A continuous column counts as whole if it is the only one
// in each of its rows, and those have whole bounds and terms in its units.
func objectiveStep(m *model.Model) float64 {
	const finest = 1e-7
	whole := func(value float64) bool {
		return math.IsInf(value, 0) || math.Abs(value-math.Round(value)) <= tolerance.Whole
	}
	step, largest := 0.0, 0.0
	for j, cost := range m.Cost {
		if m.ColLower[j] == m.ColUpper[j] {
			continue
		}
		if !m.Integer[j] && (!whole(m.ColLower[j]) || !whole(m.ColUpper[j])) {
			return 0
		}
		largest = max(largest, math.Abs(cost))
		if step = commonStep(step, math.Abs(cost)); step < finest*largest {
			return 0
		}
	}
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		at := slices.IndexFunc(cols, func(j int32) bool { return !m.Integer[j] })
		if at < 0 {
			continue
		}
		if !whole(m.RowLower[i]/coefs[at]) || !whole(m.RowUpper[i]/coefs[at]) {
			return 0
		}
		for k, j := range cols {
			if k != at && (!m.Integer[j] || !whole(coefs[k]/coefs[at])) {
				return 0
			}
		}
	}
	for j, cost := range m.Cost {
		// What a cost lacks of a multiple counts over the column's whole range.
		ratio := cost / step
		if off := math.Abs(ratio - math.Round(ratio)); off > tolerance.Noise*math.Abs(ratio) && off*(m.ColUpper[j]-m.ColLower[j]) > tolerance.Whole {
			return 0
		}
	}
	return step
}

// commonStep is Euclid's algorithm, with an allowance for rounding error.
func commonStep(a, b float64) float64 {
	for noise := 10 * tolerance.Noise * max(a, b); b > noise; {
		a, b = b, math.Abs(a-b*math.Round(a/b))
	}
	return a
}
