// Package incidence reads rows as the balance of a flow at the nodes of a graph.
package incidence

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/unionfind"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// Root is the node that stands for the outside, and NoColumn the column of an arc that carries a row's sum.
const Root, NoColumn = 0, -1

// Arc carries a flow between its bounds.
type Arc struct {
	Tail, Head, Column int32
	Lower, Upper       float64
}

// Graph is a circulation: as much enters each node as leaves it.
type Graph struct {
	Nodes int
	Arcs  []Arc
}

// row is one of a block, scaled so that its coefficients are 1 and -1.
type row struct {
	cols         []int32
	rising       []bool
	lower, upper float64
}

// unitRows returns nil unless each of the rows has coefficients of one size.
func unitRows(b *presolve.Block, rows []int32) []row {
	units := make([]row, 0, len(rows))
	for _, i := range rows {
		source := b.Row(i)
		if len(source.Cols) == 0 || slices.ContainsFunc(source.Coefs, func(coef float64) bool { return math.Abs(coef) != math.Abs(source.Coefs[0]) }) {
			return nil
		}
		first := source.Coefs[0]
		r := row{cols: slices.Clone(source.Cols), lower: min(source.Lower/first, source.Upper/first), upper: max(source.Lower/first, source.Upper/first)}
		for _, coef := range source.Coefs {
			r.rising = append(r.rising, coef == first)
		}
		r.lower, r.upper = nearlyWhole(r.lower), nearlyWhole(r.upper)
		if !slices.ContainsFunc(r.cols, func(j int32) bool { return !b.Integer[j] }) {
			leeway := b.Leeway(i) / math.Abs(first)
			r.lower, r.upper = math.Ceil(r.lower-leeway), math.Floor(r.upper+leeway)
		}
		units = append(units, r)
	}
	return units
}

// nearlyWhole undoes the rounding error of a division.
func nearlyWhole(value float64) float64 {
	if whole := math.Round(value); math.Abs(value-whole) <= presolve.Roundoff(value) {
		return whole
	}
	return value
}

// Balances returns the graph with a node for each row, or nil unless each column leaves at most one and enters at most one.
// A column in none of the rows has no arc. Each part that meets the rest only at the root could as well be reversed.
func Balances(b *presolve.Block, rows []int32) *Graph {
	type end struct {
		row    int32
		rising bool
	}
	entries := make([]uint8, len(b.Lower))
	for _, i := range rows {
		for _, j := range b.Row(i).Cols {
			if entries[j]++; entries[j] > 2 {
				return nil
			}
		}
	}
	units := unitRows(b, rows)
	if units == nil {
		return nil
	}
	// Member i of the forest is row i as it stands, and member i+count that row negated.
	count := int32(len(units))
	ends, signs := make([][]end, len(b.Lower)), unionfind.New(2*len(units))
	for i, r := range units {
		for k, j := range r.cols {
			if ends[j] = append(ends[j], end{int32(i), r.rising[k]}); len(ends[j]) == 2 {
				other := ends[j][0].row
				if ends[j][0].rising == r.rising[k] {
					other += count
				}
				signs.Join(int32(i), other)
				signs.Join(int32(i)+count, (other+count)%(2*count))
			}
		}
	}
	g, negated := &Graph{Nodes: 1 + len(units)}, make([]bool, count)
	for i := range count {
		if signs.Root(i) == signs.Root(i+count) {
			return nil
		}
		sum := Arc{1 + i, Root, NoColumn, units[i].lower, units[i].upper}
		if negated[i] = signs.Root(i) > signs.Root(i+count); negated[i] {
			sum.Tail, sum.Head = sum.Head, sum.Tail
		}
		g.Arcs = append(g.Arcs, sum)
	}
	for j, own := range ends {
		a := Arc{Root, Root, int32(j), b.Lower[j], b.Upper[j]}
		for _, e := range own {
			if e.rising != negated[e.row] {
				a.Head = 1 + e.row
			} else {
				a.Tail = 1 + e.row
			}
		}
		if own != nil {
			g.Arcs = append(g.Arcs, a)
		}
	}
	return g
}

// Intervals returns the graph of rows that are sums, in which each column stands in consecutive rows, as a shift
// does in those of the hours that it covers; or nil. Its nodes lie between the rows.
func Intervals(b *presolve.Block, rows []int32) *Graph {
	arcOf, g := make([]int, len(b.Lower)), &Graph{Nodes: 1 + len(rows)}
	units := unitRows(b, rows)
	for i, r := range units {
		if slices.Contains(r.rising, false) {
			return nil
		}
		g.Arcs = append(g.Arcs, Arc{int32(i + 1), int32(i), NoColumn, r.lower, r.upper})
		for _, j := range r.cols {
			if arcOf[j] == 0 {
				arcOf[j], g.Arcs = len(g.Arcs), append(g.Arcs, Arc{int32(i), int32(i), j, b.Lower[j], b.Upper[j]})
			}
			a := &g.Arcs[arcOf[j]]
			if a.Head++; a.Head != int32(i+1) {
				return nil
			}
		}
	}
	if units == nil {
		return nil
	}
	return g
}
