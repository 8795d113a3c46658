package path

import (
	"context"
	"slices"

	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/path/internal/network"
)

// Useless implements [solver.Eliminator].
func (p *pricer) Useless(ctx context.Context, request solver.Request) (cols []int32) {
	if !p.restate(request) || p.timed() || p.net.Pairs != nil {
		return nil
	}
	n := p.net
	useful := make([]bool, len(n.Tail))
	for range p.cases {
		for _, route := range p.trivialRoutes() {
			for _, a := range route.Arcs {
				useful[a] = useful[a] || route.Cost+p.fixed < p.Cutoff
			}
		}
		p.problem.Cutoff = p.Cutoff - p.fixed
		if p.layResources(); p.labels.Useful(ctx, &p.problem, useful) != nil {
			return nil
		}
	}
	for j, kind := range n.Kind {
		arcs, _ := n.SetBy.Line(j)
		useless := kind == network.Binary && len(arcs) > 0 && p.upper[j] > 0 &&
			!slices.ContainsFunc(n.Loops, func(loop *network.Loop) bool { return slices.Contains(loop.Cols, int32(j)) })
		for _, a := range arcs {
			useless = useless && !useful[a]
		}
		if useless {
			cols = append(cols, int32(j))
		}
	}
	return cols
}
