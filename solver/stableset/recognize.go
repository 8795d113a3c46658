// Package stableset solves blocks that are weighted stable set problems, exactly.
//
// [Recognize] splits a block on its switch column, if it has one, and reads each case as a
// graph of conflicts. Tabu search finds most of the solutions (local.go). The proof takes
// out the vertices whose neighbors are a clique (kernel.go), and searches each part
// that is left by branch and bound on weighted clique covers (exact.go).
package stableset

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
	"github.com/vprpc/vprpc/solver/internal/siderows"
)

const (
	name = "stable set"
	none = -1
	// mostVertices keeps the adjacency matrix at some megabytes.
	mostVertices = 4096
	// deepestSearch is the size of stable set beyond which a MIP solver's LP bound does better than clique covers.
	deepestSearch = 70
	// Cliques so long that their pairs pass both these limits are better kept as rows.
	manyPairs, pairsPerNonzero = 200_000, 20
)

// variant is a block with its switch fixed.
type variant struct {
	box       bounds.Box
	conflicts [][2]int32
}

// Recognize is a [solver.Recognizer]. It accepts binaries whose rows say only that some pairs
// are not both 1: edges, cliques, or a column's neighbors summed under a big M. One further binary
// may be a switch, as in x + y ≤ use. It refuses large sparse graphs that do not fall into small parts.
//
// The Pricer is a [solver.Generator], [solver.Prober] and [solver.Improver].
func Recognize(block *model.Model) solver.Pricer {
	if !allBinary(block) || block.NumRows() == 0 {
		return nil
	}
	p := &pricer{integer: block.Integer, box: bounds.Of(block), values: make([]float64, block.NumCols())}
	for _, part := range presolve.Cases(block, findSwitch(block), presolve.New) {
		if part.Infeasible {
			continue
		}
		v := variant{box: bounds.Box{Lower: part.Lower, Upper: part.Upper}}
		for _, i := range part.Rows {
			if !part.Conflicts(part.Row(i), func(x, y int32) { v.conflicts = append(v.conflicts, [2]int32{min(x, y), max(x, y)}) }) ||
				len(v.conflicts) > max(manyPairs, pairsPerNonzero*len(block.Matrix.Index)) {
				return nil
			}
		}
		slices.SortFunc(v.conflicts, func(a, b [2]int32) int { return cmp.Compare(a[0]<<16|a[1], b[0]<<16|b[1]) })
		if v.conflicts = slices.Clip(slices.Compact(v.conflicts)); p.tooDeep(v) {
			return nil
		}
		p.variants = append(p.variants, v)
	}
	return p
}

// RecognizeWithSideRows is a [solver.Recognizer] for a block that [Recognize] takes once a few
// rows are left out, such as a limit on the size of the set. It branches on those rows
// where the best set breaks them. The Pricer is also a [solver.Starter] and [solver.Relaxer].
func RecognizeWithSideRows(block *model.Model) solver.Pricer {
	const rowsPerSideRow = 5
	if !allBinary(block) {
		return nil
	}
	var side []int32
	use := findSwitch(block)
	// A row is judged without the others, since what a side row fixes is free in the rest.
	for _, part := range presolve.Cases(block, use, presolve.Unsolved) {
		for i := range int32(block.NumRows()) {
			if row := part.Row(i); len(row.Cols) > 1 && !part.Conflicts(row, func(_, _ int32) {}) {
				side = append(side, i)
			}
		}
	}
	slices.Sort(side)
	if side = slices.Compact(side); rowsPerSideRow*len(side) > block.NumRows() {
		return nil
	}
	return siderows.Enforce(block, side, Recognize)
}

func allBinary(block *model.Model) bool {
	for j, integer := range block.Integer {
		lower, upper := block.ColLower[j], block.ColUpper[j]
		if lower < 0 || upper > 1 || !integer && (lower != upper || lower != math.Floor(lower)) {
			return false
		}
	}
	return block.NumCols() <= mostVertices
}

// findSwitch returns the free column that makes room in most inequalities, or none.
func findSwitch(block *model.Model) int32 {
	best, counts := int32(none), make([]int, block.NumCols())
	for i := range block.NumRows() {
		cols, coefs := block.Matrix.Line(i)
		for k, j := range cols {
			makesRoom := coefs[k] < 0 && math.IsInf(block.RowLower[i], -1) || coefs[k] > 0 && math.IsInf(block.RowUpper[i], 1)
			if makesRoom && len(cols) > 1 && block.ColLower[j] < block.ColUpper[j] {
				if counts[j]++; best == none || counts[j] > counts[best] {
					best = j
				}
			}
		}
	}
	return best
}

// tooDeep reports whether some part of a variant's kernel has a stable set too large to search.
func (p *pricer) tooDeep(v variant) bool {
	if len(v.box.Lower) <= 2*deepestSearch || len(v.conflicts) == 0 {
		return false
	}
	if !p.set.Load(v.box, v.box, solver.Request{Cost: slices.Repeat([]float64{-1}, len(v.box.Lower))}, v.conflicts) {
		return false
	}
	p.graph.load(&p.set)
	p.exact.kernel.reduce(&p.graph)
	for _, part := range p.exact.kernel.parts(&p.graph) {
		size := 0
		for v := part.First(); v >= 0; v = part.First() {
			part.Remove(v)
			part.Subtract(part, p.graph.neighbors(v))
			size++
		}
		if size > deepestSearch {
			return true
		}
	}
	return false
}
