package fixedcharge

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/facility"
)

// location is a network whose charges are all on arcs from the root, as facility location: each such
// arc is a site, and serves a demand along a shortest path.
type location struct {
	sites sites
	// cost has an entry for each switch, and then one for each source and demand.
	cost []float64
}

type sites interface {
	solver.Prober
	solver.Improver
}

// newLocation returns nil if other arcs have charges too.
func newLocation(n *network) *location {
	const mostPairs = 1 << 20
	sources := n.leaving[root]
	for _, a := range n.arcs {
		if a.charge != none && a.tail != root || len(sources)*len(n.demands) > mostPairs {
			return nil
		}
	}
	m, served := &model.Model{}, make([][]int32, len(n.demands))
	for range n.switches {
		m.AddColumn(0, 0, 1, true)
	}
	ones := make([]float64, len(sources))
	for at, source := range sources {
		for k := range n.demands {
			j := m.AddColumn(0, 0, 1, false)
			if served[k], ones[at] = append(served[k], j), 1; n.arcs[source].charge != none {
				m.AddRow(math.Inf(-1), 0, []int32{n.arcs[source].charge, j}, []float64{-1, 1})
			}
		}
	}
	for _, ways := range served {
		m.AddRow(1, 1, ways, ones)
	}
	if pricer, known := facility.Recognize(m).(sites); known {
		return &location{pricer, m.Cost}
	}
	return nil
}

// load sets the costs from a search's.
func (l *location) load(ctx context.Context, s *search) {
	at := copy(l.cost, s.charges)
	for _, source := range s.leaving[root] {
		s.paths.grow(s.network, s.arcs[source].head, s.unitCost)
		for _, d := range s.demands {
			l.cost[at] = d.amount * (s.unitCost[source] + s.paths.distance[d.node])
			at++
		}
	}
	work.Add(ctx, 12*len(s.arcs)*len(s.leaving[root]))
}

// solve is [search.solve].
func (l *location) solve(ctx context.Context, s *search, guess bool) float64 {
	l.load(ctx, s)
	var result solver.Result
	if guess {
		result = l.sites.Improve(l.cost)
	} else {
		result, _ = l.sites.Price(ctx, l.cost) // It has no way to fail.
	}
	if s.best.cost = math.Inf(1); result.Values != nil {
		s.route(func(y int32) bool { return result.Values[y] > 0.5 || s.charges[y] == 0 })
	}
	switch {
	case result.Status == solver.Infeasible:
		return math.Inf(1)
	case result.Status == solver.Optimal:
		return s.best.cost
	case math.IsNaN(result.Bound):
		return 0
	}
	return min(result.Bound, s.best.cost)
}
