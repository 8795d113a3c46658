package pricing

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// ray returns the direction of steepest descent, if there is one. It leaves the integer columns
// as they are, so it may be added to any solution, whatever a tree has decided.
func (o *Oracle) ray(ctx context.Context, cost []float64) (solver.Column, error) {
	if o.cone == nil {
		o.cone = NewGeneral(o.picker.General, recessionCone(o.block))
	}
	result, err := o.cone.Price(ctx, cost)
	if err != nil || result.Values == nil || result.Objective >= 0 {
		return solver.Column{}, err
	}
	return columnOf(result.Values, cost, o.block.Integer), nil
}

// recessionCone returns the LP of a block's rays in its continuous columns, cut to the unit box.
func recessionCone(block *model.Model) *model.Model {
	reach := func(limit, far float64) float64 {
		if math.IsInf(limit, 0) {
			return math.Copysign(far, limit)
		}
		return 0
	}
	cone := &model.Model{Matrix: block.Matrix}
	for j, integer := range block.Integer {
		far := 1.0
		if integer {
			far = 0
		}
		cone.Cost, cone.Integer = append(cone.Cost, 0), append(cone.Integer, false)
		cone.ColLower, cone.ColUpper = append(cone.ColLower, reach(block.ColLower[j], far)), append(cone.ColUpper, reach(block.ColUpper[j], far))
	}
	for i, lower := range block.RowLower {
		cone.RowLower, cone.RowUpper = append(cone.RowLower, reach(lower, math.Inf(1))), append(cone.RowUpper, reach(block.RowUpper[i], math.Inf(1)))
	}
	return cone
}
