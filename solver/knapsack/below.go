package knapsack

import (
	"context"
	"slices"

	"github.com/vprpc/vprpc/solver"
)

// below prices a block for one request. It looks only under the cutoff, and makes rows of the pairs that must be apart.
type below struct {
	*pricer
	request solver.Request
}

func (b below) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	variants := slices.Clone(b.inBox())
	for k, v := range variants {
		// One row has a quicker method than the tree, and is worth branching on the pairs.
		if len(v.capacity) > 1 && len(b.request.Apart) > 0 {
			variants[k] = v.keptApart(b.request.Apart, cost)
		}
	}
	return b.price(ctx, variants, cost, b.request.Cutoff), nil
}

// keptApart returns the variant with a row for each of some cliques of the pairs, among the binaries that are worth taking.
func (v *variant) keptApart(pairs [][2]int32, cost []float64) *variant {
	const mostCliques = 3 * maxRows
	place, rivals := make(map[int32]int), make([][]int, len(v.columns))
	for at, c := range v.columns {
		if c.binary && c.direction > 0 && c.span > 0 && cost[c.index] < 0 {
			place[c.index] = at
		}
	}
	for _, pair := range pairs {
		a, hasFirst := place[pair[0]]
		if b, hasSecond := place[pair[1]]; hasFirst && hasSecond && a != b {
			rivals[a], rivals[b] = append(rivals[a], b), append(rivals[b], a)
		}
	}
	// cliquesOf lists, by column, the cliques that hold it.
	cliquesOf, count := make([][]int, len(v.columns)), 0
	for a := range rivals {
		for k, b := range rivals[a] {
			if count == mostCliques || slices.ContainsFunc(cliquesOf[a], func(q int) bool { return slices.Contains(cliquesOf[b], q) }) {
				continue
			}
			clique := []int{a}
			for _, next := range rivals[a][k:] {
				if !slices.ContainsFunc(clique, func(member int) bool { return !slices.Contains(rivals[next], member) }) {
					clique = append(clique, next)
				}
			}
			for _, member := range clique {
				cliquesOf[member] = append(cliquesOf[member], count)
			}
			count++
		}
	}
	wider := *v
	wider.capacity, wider.give = slices.Concat(v.capacity, slices.Repeat([]float64{1}, count)), slices.Concat(v.give, make([]float64, count))
	wider.weights = make([]float64, len(v.columns)*len(wider.capacity))
	for at, cliques := range cliquesOf {
		weights := wider.weightsOf(int32(at))
		copy(weights, v.weightsOf(int32(at)))
		for _, q := range cliques {
			weights[len(v.capacity)+q] = 1
		}
	}
	return &wider
}
