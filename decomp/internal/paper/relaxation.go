package paper

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// relaxation is the paper's F(β, α): the model with its linking rows priced.
type relaxation struct {
	structure *split.Structure
	config    Config
	sign      float64
	// parts are the blocks, then one for the master variables if there are any.
	parts       []part
	cost, point []float64
}

// part is built on first use, and solved again only when its costs have changed.
type part struct {
	cols   []int32
	oracle *pricing.Oracle
	cost   []float64
	status solver.Status
	bound  float64
}

// outcome is the relaxation's answer at one set of multipliers. Its status is
// Optimal if point is complete, and Unknown if the time ran out first.
type outcome struct {
	status solver.Status
	// value is a bound on the model's optimum, or NaN.
	value float64
	point []float64
	// culprit names an unbounded part.
	culprit string
}

func newRelaxation(structure *split.Structure, sign float64, config Config) *relaxation {
	cols := structure.Model.NumCols()
	r := &relaxation{structure: structure, config: config, sign: sign, cost: make([]float64, cols), point: make([]float64, cols)}
	for _, block := range structure.Blocks {
		r.parts = append(r.parts, part{cols: block.Cols})
	}
	if len(structure.MasterVars) > 0 {
		r.parts = append(r.parts, part{cols: structure.MasterVars})
	}
	return r
}

func (r *relaxation) solve(ctx context.Context, dual *multipliers) (outcome, error) {
	m := r.structure.Model
	for j, cost := range m.Cost {
		r.cost[j] = r.sign * cost
	}
	result := outcome{status: solver.Optimal, value: r.sign*m.Constant - dual.price(r.cost), point: r.point}
	if err := pricing.Each(len(r.parts), r.config.Threads, func(p int) error { return r.solvePart(ctx, p) }); err != nil {
		return outcome{}, err
	}
	for p, part := range r.parts {
		result.value += part.bound
		switch {
		case part.status == solver.Infeasible:
			return outcome{status: solver.Infeasible}, nil
		case part.status == solver.Unbounded:
			result.status, result.culprit = solver.Unbounded, r.describe(p)
		case part.status != solver.Optimal && result.status == solver.Optimal:
			result.status = solver.Unknown
		}
	}
	return result, nil
}

func (r *relaxation) solvePart(ctx context.Context, p int) error {
	part := &r.parts[p]
	if part.status == solver.Optimal && slices.EqualFunc(part.cols, part.cost, func(j int32, cost float64) bool { return r.cost[j] == cost }) {
		return nil
	}
	part.status, part.bound = solver.Unknown, math.NaN()
	if ctx.Err() != nil {
		return nil
	}
	if part.oracle == nil {
		part.oracle, part.cost = r.newOracle(p), make([]float64, len(part.cols))
	}
	for at, j := range part.cols {
		part.cost[at] = r.cost[j]
	}
	answer, err := part.oracle.Price(ctx, pricing.Request{Request: solver.Request{Cost: part.cost}})
	switch part.bound = answer.Bound; {
	case err != nil:
		return fmt.Errorf("%s: %w", r.describe(p), err)
	case answer.Unbounded:
		part.status = solver.Unbounded
	case math.IsInf(answer.Bound, 1):
		part.status = solver.Infeasible
	case len(answer.Columns) > 0 && !math.IsInf(answer.Bound, -1) && ctx.Err() == nil:
		part.status = solver.Optimal
		for at, value := range pricing.Point(answer.Columns[0], len(part.cols)) {
			r.point[part.cols[at]] = value
		}
	}
	return nil
}

func (r *relaxation) newOracle(p int) *pricing.Oracle {
	var block *model.Model
	if p < len(r.structure.Blocks) {
		block = r.structure.BlockModel(p)
	} else {
		block = r.structure.Model.Submodel(r.structure.MasterVars, nil)
	}
	if r.config.Relax {
		clear(block.Integer)
	}
	return r.config.Picker.Oracle(block)
}

func (r *relaxation) describe(p int) string {
	if p < len(r.structure.Blocks) {
		return "block " + r.structure.Blocks[p].Name
	}
	return "a variable in no block"
}

func (r *relaxation) close() {
	for _, part := range r.parts {
		part.oracle.Close()
	}
}
