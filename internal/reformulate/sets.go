package reformulate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// OrderedSet adds a special ordered set of type 1 or 2: at most so many of the
// columns are not 0, and those are neighbours in the order of their weights.
func (b *Builder) OrderedSet(site *Site, setType int, columns []int32, weights []float64) error {
	if setType != 1 && setType != 2 {
		return fmt.Errorf("a special ordered set has type 1 or 2, not %d", setType)
	}
	order := make([]int, len(columns))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(k, l int) int { return cmp.Compare(weights[k], weights[l]) })
	set, listed := model.OrderedSet{Type: setType}, map[int32]bool{}
	for at, k := range order {
		switch {
		case listed[columns[k]]:
			return fmt.Errorf("a special ordered set lists a variable twice, the second time with the weight %g", weights[k])
		case setType == 2 && at > 0 && weights[k] == set.Weights[at-1]:
			return fmt.Errorf("a special ordered set of type 2 has no order, since two of its variables have the weight %g", weights[k])
		}
		listed[columns[k]], set.Columns, set.Weights = true, append(set.Columns, columns[k]), append(set.Weights, weights[k])
	}
	if len(columns) > setType {
		b.statements = append(b.statements, func() { b.stateSet(site, set) })
	}
	return nil
}

// stateSet gives a binary to each run of columns that may be other than 0, and allows one run.
func (b *Builder) stateSet(site *Site, set model.OrderedSet) {
	set.Origin = b.register(site)
	b.logic.Sets = append(b.logic.Sets, set)
	o, zeros := owner{site: site}, make([]model.Condition, len(set.Columns))
	for k, j := range set.Columns {
		zeros[k] = b.normal(Equal(Column(j), Constant(0)), true)
	}
	runs := make([]model.Linear, len(zeros)-set.Type+1)
	for k := range runs {
		unused := zeros[k]
		if test, isLiteral := b.literal(unused); isLiteral && set.Type == 1 {
			runs[k], zeros[k] = complement(test), always
			continue
		}
		if k == len(runs)-1 {
			unused = join(false, zeros[k:]...)
		}
		if set.Type == 2 && k > 0 {
			unused = join(true, unused, comparison(complement(runs[k-1])))
		}
		runs[k] = b.addBinary(o, unused, false)
	}
	b.add(row{owner: o, form: model.Sum(runs...).Shifted(-1), states: true})
	for k, isZero := range zeros {
		b.enforce(o, isZero, model.Sum(runs[max(k-set.Type+1, 0):min(k+1, len(runs))]...), true)
	}
}

// SemiContinuous replaces a column's bounds: it is 0, or from lower to upper,
// which may be infinite. An integer column is thus semi-integer.
// Call it before the column is used in a function or a condition.
func (b *Builder) SemiContinuous(site *Site, j int32, lower, upper float64) {
	b.m.ColLower[j], b.m.ColUpper[j] = -infinity, infinity
	b.Within(site, j, [][2]float64{{0, 0}, {lower, upper}})
}

// Within keeps a column in one of some intervals, and narrows its bounds to
// them. Call it before the column is used in a function or a condition.
func (b *Builder) Within(site *Site, j int32, intervals [][2]float64) {
	pieces := b.piecesOf(j, intervals)
	if len(pieces) == 0 {
		b.Require(site, Or())
		return
	}
	if b.m.ColLower[j], b.m.ColUpper[j] = pieces[0].lower, pieces[len(pieces)-1].upper; len(pieces) > 1 {
		b.statements = append(b.statements, func() { b.statePieces(site, j, pieces) })
	}
}

// piecesOf returns the values that a column's bounds and the intervals both allow, in order and with gaps between.
func (b *Builder) piecesOf(j int32, intervals [][2]float64) (pieces []interval) {
	step := 0.0
	for _, ends := range slices.SortedFunc(slices.Values(intervals), func(x, y [2]float64) int { return cmp.Compare(x[0], y[0]) }) {
		piece := interval{max(ends[0], b.m.ColLower[j]), min(ends[1], b.m.ColUpper[j])}
		if b.m.Integer[j] {
			piece.lower, piece.upper = tolerance.WholeRange(piece.lower, piece.upper)
			piece.lower, step = piece.lower+0, 1
		}
		switch last := len(pieces) - 1; {
		case piece.lower > piece.upper || piece.lower == infinity || piece.upper == -infinity:
		case last >= 0 && piece.lower <= pieces[last].upper+step:
			pieces[last].upper = max(pieces[last].upper, piece.upper)
		default:
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

func (b *Builder) statePieces(site *Site, j int32, pieces []interval) {
	o, x, choices := owner{site: site}, Column(j), make([]model.Condition, len(pieces))
	for k, piece := range pieces {
		choices[k] = b.normal(Between(piece.lower, x, piece.upper), true)
	}
	if at := slices.Index(pieces, interval{}); len(pieces) == 2 && at >= 0 {
		on := pieces[1-at]
		b.logic.Semis = append(b.logic.Semis, model.SemiContinuous{Origin: b.register(site), Column: j, Lower: on.lower, Upper: on.upper})
		choices[0], choices[1] = choices[1-at], choices[at]
	}
	if len(pieces) == 2 || !reach(x, b.declared()).isFinite() {
		b.enforceAny(o, choices, model.Linear{}, true)
		return
	}
	// These three rows are the convex hull, which indicators would not give.
	var chosen, lower, upper []model.Linear
	for k, piece := range pieces {
		z := b.addBinary(o, choices[k], true)
		chosen, lower, upper = append(chosen, z), append(lower, z.Times(piece.lower)), append(upper, z.Times(piece.upper))
	}
	b.add(row{owner: o, form: model.Sum(chosen...).Shifted(-1), sense: exactly, states: true})
	b.add(row{owner: o, form: x.Minus(model.Sum(lower...)), sense: atLeast})
	b.add(row{owner: o, form: x.Minus(model.Sum(upper...))})
}
