package incidence

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// circulates reports whether the arcs of the rows' sums can balance the flow of a point. In both kinds of graph they form a tree.
func circulates(g *Graph, point []float64) bool {
	excess, sums := make([]float64, g.Nodes), []Arc{}
	for _, a := range g.Arcs {
		if a.Column == NoColumn {
			sums = append(sums, a)
		} else {
			excess[a.Head] += point[a.Column]
			excess[a.Tail] -= point[a.Column]
		}
	}
	for _, a := range slices.Backward(sums) {
		leaf, flow := max(a.Head, a.Tail), excess[a.Tail]
		if leaf == a.Head {
			flow = -excess[a.Head]
		}
		if excess[min(a.Head, a.Tail)] += excess[leaf]; flow < a.Lower || flow > a.Upper {
			return false
		}
	}
	return true
}

func TestCirculationsAreTheSolutionsOfTheRows(t *testing.T) {
	const cols = 5
	random, rows := rand.New(rand.NewPCG(1, 1)), []int32{0, 1, 2}
	for name, read := range map[string]func(*presolve.Block, []int32) *Graph{"Balances": Balances, "Intervals": Intervals} {
		graphs := 0
		for range 600 {
			m := &model.Model{}
			for range cols {
				m.AddColumn(0, 0, 1, true)
			}
			for range rows {
				var index []int32
				var coefs []float64
				scale, lower := []float64{1, 3}[random.IntN(2)], float64(random.IntN(3)-1)
				for _, j := range random.Perm(cols)[:2+random.IntN(2)] {
					index, coefs = append(index, int32(j)), append(coefs, scale*[]float64{1, 1, 1, 1, -1}[random.IntN(5)])
				}
				m.AddRow(scale*lower, scale*(lower+float64(random.IntN(3))), index, coefs)
			}
			g, point := read(presolve.Unsolved(m), rows), make([]float64, cols)
			if g == nil {
				continue
			}
			graphs++
			for bits := range 1 << cols {
				for j := range point {
					point[j] = float64(bits >> j & 1)
				}
				if circulates(g, point) != m.Feasible(point) {
					t.Fatalf("%s reads %+v as %+v, which differs at %v", name, m, g, point)
				}
			}
		}
		if graphs < 20 {
			t.Errorf("%s gave only %d graphs", name, graphs)
		}
	}
}
