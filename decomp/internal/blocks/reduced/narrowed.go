package reduced

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Held reports whether a price holds its column at 1. The column's own price
// is then the caller's to add.
func Held(price float64) bool { return price < -math.MaxFloat64 }

// view is a block as its oracle sees it: the reduced block itself, or the whole block where narrowing has spoiled its shape.
type view struct {
	model *model.Model
	// place gives the whole block's column for each of the reduced block's, and origin the reverse. Both are nil for the reduced block.
	place, origin []int32
	// fixed lists the whole block's binaries that the box fixes at 1.
	fixed       []int32
	cost, lower []float64
}

// request asks for the cheapest solution at the prices of the reduced block's columns.
func (v *view) request(prices []float64) (request pricing.Request) {
	holds := slices.ContainsFunc(prices, Held)
	if request.Cost = prices; v.place == nil && !holds {
		return request
	}
	if v.cost == nil {
		v.cost = slices.Repeat([]float64{math.Inf(1)}, v.model.NumCols())
	}
	if request.Cost = v.cost; holds || v.fixed != nil {
		v.lower = append(v.lower[:0], v.model.ColLower...)
		request.Box = bounds.Box{Lower: v.lower, Upper: v.model.ColUpper}
	}
	for _, k := range v.fixed {
		v.lower[k] = 1
	}
	for k, price := range prices {
		if v.place != nil {
			k = int(v.place[k])
		}
		if v.cost[k] = price; Held(price) {
			v.cost[k], v.lower[k] = 0, 1
		}
	}
	return request
}

// solution renumbers one of the oracle's columns, for a block of the problem.
func (v *view) solution(p *Problem, b int, column solver.Column) Solution {
	s := Solution{Cols: column.Cols, Values: column.Values}
	for k, j := range s.Cols {
		if v.place != nil {
			j = v.origin[j]
		}
		s.Cols[k] = p.Blocks[b].From + j
		s.Cost += p.Cost[s.Cols[k]] * s.Values[k]
	}
	return s
}

// column is the reverse of solution.
func (v *view) column(p *Problem, b int, s Solution) solver.Column {
	column := solver.Column{Cols: make([]int32, len(s.Cols)), Values: s.Values}
	for k, j := range s.Cols {
		if column.Cols[k] = j - p.Blocks[b].From; v.place != nil {
			column.Cols[k] = v.place[column.Cols[k]]
		}
	}
	return column
}

// narrowed reports whether block b has lost a column, or a bound has moved.
func (p *Problem) narrowed(b int) bool {
	m := p.Structure.Model
	for j := p.Blocks[b].From; j < p.Blocks[b].To; j++ {
		if origin := p.Origin[j]; p.Lower[j] != m.ColLower[origin] || p.Upper[j] != m.ColUpper[origin] {
			return true
		}
	}
	return !p.Intact(b)
}

// capsManyFlows reports whether the box holds many continuous columns of block b
// below what the whole block allows them, which a solver of that would overlook.
func (p *Problem) capsManyFlows(b int, whole *model.Model) bool {
	const manyShare = 0.05
	box := bounds.Of(whole)
	if !slices.Contains(whole.Integer, false) || !box.Imply(whole, 1, math.Inf(1)) {
		return false
	}
	capped, block := 0, p.Blocks[b]
	for j := block.From; j < block.To; j++ {
		if !p.Integer[j] && p.Upper[j] < 0.99*box.Upper[p.Structure.Local[p.Origin[j]]] {
			capped++
		}
	}
	return float64(capped) > manyShare*float64(block.To-block.From)
}

// viewOfWhole reports false if the box says something of block b that holding columns at 0 and binaries at 1 cannot.
func (p *Problem) viewOfWhole(b int, whole *model.Model) (view, bool) {
	v := view{model: whole, origin: make([]int32, whole.NumCols())}
	for k, origin := range p.Structure.Blocks[p.Blocks[b].Source].Cols {
		j, lower, upper := p.Position[origin], whole.ColLower[k], whole.ColUpper[k]
		switch {
		case j < 0 && lower != 0:
			return v, false
		case j < 0:
			continue
		case p.Binary(j) && p.Lower[j] == 1 && lower == 0 && upper == 1:
			v.fixed = append(v.fixed, int32(k))
		case p.Integer[j] && (p.Lower[j] > math.Ceil(lower) || p.Upper[j] < math.Floor(upper)):
			return v, false
		}
		v.place, v.origin[k] = append(v.place, int32(k)), int32(len(v.place))
	}
	return v, true
}
