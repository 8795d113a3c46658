package benders

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/cover"
)

// leastCoverViolation keeps out the covers that would hardly move the master.
const leastCoverViolation = 0.05

// coverFinder strengthens the master's own rows and its feasibility cuts, by
// reading each as a knapsack over its binary columns.
type coverFinder struct {
	bounds    box
	binary    []bool
	own       []knapsack
	separator cover.Separator
}

type knapsack struct {
	cover.Row
	cols []int32
}

func newCoverFinder(p *problem, m *master) *coverFinder {
	f := &coverFinder{bounds: p.masterBox(), binary: make([]bool, m.width)}
	for _, k := range p.integers {
		f.binary[k] = f.bounds.lower[k] == 0 && f.bounds.upper[k] == 1
	}
	for i := range m.base.NumRows() {
		cols, coefs := m.base.Matrix.Line(i)
		f.own = f.appendKnapsack(f.own, cols, coefs, 1, m.base.RowUpper[i])
		f.own = f.appendKnapsack(f.own, cols, coefs, -1, -m.base.RowLower[i])
	}
	return f
}

// appendKnapsack appends side × Σ coefs·cols ≤ capacity, unless its weights are
// all of one size and so have no cover to give.
func (f *coverFinder) appendKnapsack(list []knapsack, cols []int32, coefs []float64, side, capacity float64) []knapsack {
	var items terms
	uneven := false
	for at, k := range cols {
		if weight := side * coefs[at]; f.binary[k] {
			items.add(k, weight)
			uneven = uneven || math.Abs(weight) != math.Abs(items.coefs[0])
		} else {
			capacity -= leastTerm(weight, f.bounds.lower[k], f.bounds.upper[k])
		}
	}
	if !uneven || math.IsInf(capacity, 0) {
		return list
	}
	return append(list, knapsack{cover.Row{Weights: items.coefs, Capacity: capacity}, items.cols})
}

// separate returns lifted covers that x breaks.
func (f *coverFinder) separate(x []float64, binding []*cut) []*cut {
	knapsacks := slices.Clip(f.own)
	for _, c := range binding {
		if c.owner == feasibilityCut {
			knapsacks = f.appendKnapsack(knapsacks, c.cols, c.coefs, 1, -c.constant)
		}
	}
	var cuts []*cut
	for _, row := range knapsacks {
		point := gather(x, row.cols)
		lifted, found := f.separator.Separate(row.Row, point)
		if !found || lifted.Violation(point) < leastCoverViolation {
			continue
		}
		c := &cut{owner: feasibilityCut, constant: -lifted.Limit, coefs: slices.Clone(lifted.Coefs)}
		for _, item := range lifted.Items {
			c.cols = append(c.cols, row.cols[item])
		}
		cuts = append(cuts, c)
	}
	return cuts
}
