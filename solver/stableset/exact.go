package stableset

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver/internal/bitset"
)

// margin keeps rounding error from making a search of all the ties.
const margin = tolerance.Noise

// exact is branch and bound. A node covers its candidates with weighted cliques, of which a
// stable set meets each once at most, and branches on the vertices that a light cover leaves out.
type exact struct {
	kernel kernel
	g      *graph
	ctx    context.Context

	// need is the weight to beat in the present part, and kept the best set that does.
	need       float64
	found      bool
	path, kept []int
	// nodes is what is left of the budget.
	nodes int

	levels            []*level
	residual          []float64
	clique            []int
	uncovered, common bitset.Set
}

// level is the memory of one depth.
type level struct {
	candidates bitset.Set
	branches   []branch
}

// branch is a vertex, with a bound on the stable sets of it and the vertices covered before it.
type branch struct {
	vertex int
	bound  float64
}

// solve returns the heaviest stable set if it beats the threshold. If it runs out of nodes or time,
// it may return a lesser one, and gives a bound on what it has missed; otherwise that is -Inf.
func (e *exact) solve(ctx context.Context, g *graph, threshold float64, mostNodes int) (stable []int, found bool, open float64) {
	e.g, e.ctx, e.nodes = g, ctx, mostNodes
	e.kernel.reduce(g)
	e.residual, e.uncovered, e.common = sized(e.residual, g.all), sized(e.uncovered, g.words), sized(e.common, g.words)
	type part struct {
		vertices bitset.Set
		bound    float64
	}
	var parts []part
	total := e.kernel.earned
	for _, vertices := range e.kernel.parts(g) {
		root := e.level(0)
		copy(root.candidates, vertices)
		parts = append(parts, part{vertices, e.cover(root, math.Inf(1))})
		total += parts[len(parts)-1].bound
	}
	// The largest part comes last, when the others' true weights give it the highest threshold.
	slices.SortFunc(parts, func(a, b part) int { return cmp.Compare(a.bound, b.bound) })
	for k, p := range parts {
		e.need, e.found = max(threshold-(total-p.bound), 0), false
		copy(e.level(0).candidates, p.vertices)
		e.expand(0, 0)
		if stopped := e.nodes <= 0; stopped && e.found && k == len(parts)-1 {
			return e.kernel.complete(g, append(stable, e.kept...)), true, total
		} else if stopped {
			return nil, false, total
		} else if !e.found {
			return nil, false, math.Inf(-1)
		}
		stable, total = append(stable, e.kept...), total-p.bound+e.need
	}
	return e.kernel.complete(g, stable), total > threshold, math.Inf(-1)
}

func (e *exact) level(depth int) *level {
	if depth == len(e.levels) {
		e.levels = append(e.levels, new(level))
	}
	if l := e.levels[depth]; len(l.candidates) != e.g.words {
		l.candidates = make(bitset.Set, e.g.words)
	}
	return e.levels[depth]
}

func (e *exact) expand(depth int, weight float64) {
	here, below := e.level(depth), e.level(depth+1)
	if e.cover(here, e.need-weight) == 0 && weight > e.need {
		e.kept, e.found, e.need = append(e.kept[:0], e.path...), true, weight*(1+margin)
	}
	for _, b := range slices.Backward(here.branches) {
		if weight+b.bound <= e.need || e.nodes <= 0 {
			return
		}
		if e.nodes--; e.nodes%1024 == 0 && work.Ended(e.ctx, 1024*500) {
			e.nodes = 0
		}
		here.candidates.Remove(b.vertex)
		below.candidates.Subtract(here.candidates, e.g.neighbors(b.vertex))
		e.path = append(e.path, b.vertex)
		e.expand(depth+1, weight+e.kernel.weights[b.vertex])
		e.path = e.path[:len(e.path)-1]
	}
}

// cover returns the weight of a clique cover of the level's candidates, and lists
// as branches the vertices that are not covered until that is above what is harmless.
func (e *exact) cover(l *level, harmless float64) float64 {
	residual, uncovered, common, total := e.residual, e.uncovered, e.common, 0.0
	l.branches = l.branches[:0]
	copy(uncovered, l.candidates)
	for v := range uncovered.All() {
		residual[v] = e.kernel.weights[v]
	}
	for v := uncovered.First(); v >= 0; v = uncovered.First() {
		clique, least := e.clique[:0], residual[v]
		for from := uncovered; v >= 0; v, from = common.First(), common {
			if clique = append(clique, v); residual[v] < least {
				least = residual[v]
			}
			common.Intersect(from, e.g.neighbors(v))
		}
		e.clique, total = clique, total+least
		for _, u := range clique {
			if residual[u] -= least; residual[u] <= 0 {
				if uncovered.Remove(u); total > harmless {
					l.branches = append(l.branches, branch{u, total})
				}
			}
		}
	}
	return total
}
