package sifting

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/shard"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

// core is the model with all but some columns at 0. It has the columns in no block, and then each block's.
type core struct {
	model      *model.Model
	masterVars int
	// origin gives, by block, the block's column for each of the core's.
	origin [][]int32
	// held, unless nil, has a part for each block that is not in the core but stays as it is.
	held []*blockwise.Part
	// links gives the core's row for each linking row, or -1 if it cannot bind there.
	links []int32
}

// newCore may return nil if ctx ends.
func (s *sifter) newCore(ctx context.Context, kept selection, held []*blockwise.Part) (*core, error) {
	var orders []shard.Order
	for b, cols := range kept {
		if held == nil || held[b] == nil {
			orders = append(orders, shard.Order{Block: b, Cols: cols})
		}
	}
	answers, err := s.do(ctx, shard.Request{Task: shard.Restrict, Orders: orders})
	if err != nil || answers == nil {
		return nil, err
	}
	c, pieces := &core{masterVars: s.Frame.NumCols(), origin: make([][]int32, s.Blocks), held: held}, make([]*blockwise.Piece, len(orders))
	for k, order := range orders {
		pieces[k], c.origin[order.Block] = &answers[k].Piece, answers[k].Piece.Cols
	}
	joined := blockwise.Join(beside(s.Frame, held), pieces)
	m := &model.Model{
		Maximize: joined.Maximize, Constant: joined.Constant, Cost: joined.Cost, ColLower: joined.ColLower, ColUpper: joined.ColUpper, Integer: joined.Integer,
		Block: slices.Repeat([]int32{model.NoBlock}, c.masterVars), Dualized: []bool{},
	}
	box := bounds.Box{Lower: m.ColLower, Upper: m.ColUpper}
	for i := range joined.NumRows() {
		row := int32(-1)
		cols, coefs := joined.Matrix.Line(i)
		if below, above := box.Span(cols, coefs).Binds(joined.RowLower[i], joined.RowUpper[i]); below || above {
			row = m.AddRow(joined.RowLower[i], joined.RowUpper[i], cols, coefs)
			m.Dualized[row] = true
		}
		c.links = append(c.links, row)
	}
	for _, piece := range pieces {
		for e := range piece.Model.Matrix.Index {
			piece.Model.Matrix.Index[e] += int32(len(m.Block))
		}
		for i := range piece.Model.NumRows() {
			cols, coefs := piece.Model.Matrix.Line(i)
			m.AddRow(piece.Model.RowLower[i], piece.Model.RowUpper[i], cols, coefs)
		}
		if len(piece.Cols) > 0 {
			m.Block, m.BlockNames = append(m.Block, slices.Repeat([]int32{int32(len(m.BlockNames))}, len(piece.Cols))...), append(m.BlockNames, "")
		}
	}
	c.model = m
	return c, nil
}

// beside returns what is left of a frame beside some parts, of which any may be nil.
func beside(frame *model.Model, parts []*blockwise.Part) *model.Model {
	rest := *frame
	rest.RowLower, rest.RowUpper = slices.Clone(frame.RowLower), slices.Clone(frame.RowUpper)
	for _, part := range parts {
		if part == nil {
			continue
		}
		rest.Constant += part.Model.Objective(part.Values)
		for _, term := range part.Links {
			rest.RowLower[term.Row] -= term.Coef * part.Values[term.Col]
			rest.RowUpper[term.Row] -= term.Coef * part.Values[term.Col]
		}
	}
	return &rest
}

// lift returns a point of the core as one of the whole model. The parts have only their columns and values.
func (c *core) lift(values []float64) blockwise.Point {
	point := blockwise.Point{MasterVars: slices.Clone(values[:c.masterVars])}
	values = values[c.masterVars:]
	for b, cols := range c.origin {
		part := &blockwise.Part{}
		for k, j := range cols {
			if values[k] != 0 {
				part.Cols, part.Values = append(part.Cols, j), append(part.Values, values[k])
			}
		}
		if c.held != nil && c.held[b] != nil {
			part.Cols, part.Values = c.held[b].Cols, c.held[b].Values
		}
		point.Parts, values = append(point.Parts, part), values[len(cols):]
	}
	return point
}

// project returns the core's part of a point of the whole model. Nil stays nil.
func (c *core) project(point *blockwise.Point) []float64 {
	if point == nil {
		return nil
	}
	values := make([]float64, c.model.NumCols())
	rest := values[copy(values, point.MasterVars):]
	for b, cols := range c.origin {
		for k, j := range point.Parts[b].Cols {
			if at, found := slices.BinarySearch(cols, j); found {
				rest[at] = point.Parts[b].Values[k]
			}
		}
		rest = rest[len(cols):]
	}
	return values
}

// duals returns multipliers of the linking rows as duals of the core's rows.
func (c *core) duals(multipliers []float64, sign float64) []float64 {
	duals := make([]float64, c.model.NumRows())
	for k, row := range c.links {
		if row >= 0 {
			duals[row] = -sign * multipliers[k]
		}
	}
	return duals
}

// multipliers is the inverse of duals.
func (c *core) multipliers(duals []float64, sign float64) []float64 {
	multipliers := make([]float64, len(c.links))
	for k, row := range c.links {
		if row < 0 {
			continue
		}
		if u := -sign * duals[row]; u > 0 && !math.IsInf(c.model.RowUpper[row], 1) || u < 0 && !math.IsInf(c.model.RowLower[row], -1) {
			multipliers[k] = u
		}
	}
	return multipliers
}
