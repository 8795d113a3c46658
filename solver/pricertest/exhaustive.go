package pricertest

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Exhaustive is an Oracle for a few dozen integer columns that the rows bound. It tries
// every value that propagation leaves them, and solves an LP for any continuous ones.
// It returns NaN, which fails every check, if that LP has no optimum.
func Exhaustive(m *model.Model) float64 {
	best := math.Inf(1)
	var try func(box bounds.Box)
	try = func(box bounds.Box) {
		if !box.Propagate(m) {
			return
		}
		free, least := -1, 0.0
		for j, c := range m.Cost {
			if box.Lower[j] > box.Upper[j] {
				return
			}
			if free < 0 && m.Integer[j] && box.Lower[j] < box.Upper[j] {
				free = j
			}
			if c != 0 {
				least += min(c*box.Lower[j], c*box.Upper[j])
			}
		}
		if !(least < best) {
			return
		}
		if free < 0 {
			best = min(best, completion(m, box))
			return
		}
		for value := box.Lower[free]; value <= box.Upper[free]; value++ {
			child := box.Clone()
			child.Fix(int32(free), value)
			try(child)
		}
	}
	try(bounds.Of(m))
	return best
}

// completion returns the least cost in a box that fixes every integer column.
func completion(m *model.Model, box bounds.Box) float64 {
	if slices.Equal(box.Lower, box.Upper) {
		if m.Feasible(box.Lower) {
			return m.Objective(box.Lower)
		}
		return math.Inf(1)
	}
	fixed := *m
	fixed.ColLower, fixed.ColUpper = box.Lower, box.Upper
	lp := simplex.Of(&fixed)
	lp.Tolerate(duality.Loosening(&fixed))
	result, _ := lp.Solve(context.Background(), solver.Options{})
	if result.Status == solver.Infeasible {
		return math.Inf(1)
	}
	return result.Objective
}
