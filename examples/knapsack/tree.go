package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/solver"
)

const tolerance = 1e-6

// countNodes is the experiment of Tables 5.3 to 5.5.
func countNodes(ctx context.Context, lp solver.Solver, p *problem) ([]float64, error) {
	var trees []tree
	optimum := p.listed
	for _, separate := range []separator{noCuts, exact, lifted} {
		r, err := p.relax(lp, separate)
		if err != nil {
			return nil, err
		}
		t := tree{relaxation: r}
		err = t.solve(ctx)
		r.session.Close()
		if err != nil {
			return nil, err
		}
		if optimum = cmp.Or(optimum, t.best); solver.Gap(t.best, optimum) > tolerance {
			return nil, fmt.Errorf("branch and cut ends at %v, but the optimum should be %v", t.best, optimum)
		}
		trees = append(trees, t)
	}
	return []float64{
		optimum, float64(trees[0].nodes),
		float64(trees[1].nodes), trees[1].cuts(), float64(trees[2].nodes), trees[2].cuts(),
	}, nil
}

// tree is a best-first branch and cut.
type tree struct {
	*relaxation
	// open is in rising order of bound.
	open []node
	// A solution is of interest if it beats best by gain.
	best, gain float64
	// nodes leaves out the root, as the thesis does.
	nodes int
}

type node struct {
	lower, upper []float64
	// bound is the parent's.
	bound float64
}

func (t *tree) solve(ctx context.Context) error {
	m := t.model
	t.best, t.gain, t.nodes = m.Constant, 1-tolerance, -1
	cols := make([]int32, m.NumCols())
	for j, profit := range m.Cost {
		if cols[j] = int32(j); profit != math.Floor(profit) {
			t.gain = tolerance
		}
	}
	t.open = []node{{m.ColLower, m.ColUpper, math.Inf(1)}}
	for len(t.open) > 0 && t.open[len(t.open)-1].bound >= t.best+t.gain {
		n := t.open[len(t.open)-1]
		t.open = t.open[:len(t.open)-1]
		t.nodes++
		t.session.SetColBounds(cols, n.lower, n.upper)
		bound, point, err := t.tighten(ctx, t.best+t.gain)
		if err != nil {
			return err
		}
		if bound >= t.best+t.gain {
			t.round(point)
			t.branch(n, bound, point)
		}
	}
	return nil
}

// round packs the items in falling order of their value at the point, as they fit.
func (t *tree) round(point []float64) {
	order, used := make([]int, len(point)), make([]float64, len(t.rows))
	for j := range order {
		order[j] = j
	}
	profit := t.model.Cost
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(point[b], point[a]), cmp.Compare(profit[b], profit[a]))
	})
	total := t.model.Constant
	for _, j := range order {
		fits := profit[j] > 0
		for r, row := range t.rows {
			fits = fits && used[r]+row.Weights[j] <= row.Capacity+tolerance
		}
		if fits {
			total += profit[j]
			for r, row := range t.rows {
				used[r] += row.Weights[j]
			}
		}
	}
	t.best = max(t.best, total)
}

// branch splits a node on the item with the most profit in doubt.
func (t *tree) branch(n node, bound float64, point []float64) {
	item, most := -1, 0.0
	for j, value := range point {
		doubt := min(value, 1-value) * t.model.Cost[j]
		if n.lower[j] < n.upper[j] && doubt > most {
			item, most = j, doubt
		}
	}
	if item < 0 {
		return
	}
	at, _ := slices.BinarySearchFunc(t.open, bound, func(n node, bound float64) int { return cmp.Compare(n.bound, bound) })
	out, in := node{n.lower, slices.Clone(n.upper), bound}, node{slices.Clone(n.lower), n.upper, bound}
	out.upper[item], in.lower[item] = 0, 1
	t.open = slices.Insert(t.open, at, out, in)
}
