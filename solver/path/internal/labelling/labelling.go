// Package labelling finds cheapest routes under resource limits, by dynamic programming over labels.
//
// A [Search] grows labels from both ends and joins them halfway. It solves the ng-route relaxation:
// a route may come to a node twice, unless each node in between remembers that node.
// [Search.Forbid] lengthens those memories, so the caller tightens them only where a cycle has paid.
package labelling

import (
	"context"
	"errors"
	"math"
)

// The ends of every route.
const Source, Sink = 0, 1

// Step is what an arc does to a resource. The amount before it must be at most
// Limit; after it, the amount has grown by Use, and is at least Floor. It starts at -Inf.
type Step struct{ Limit, Use, Floor float64 }

// reversed is the step that the negated latest amount takes, from head to tail.
func (s Step) reversed() Step { return Step{-s.Floor, s.Use, -s.Limit} }

func (s *Step) after(amount float64) float64 {
	// The built-in max is slower, for the sake of NaN.
	if amount += s.Use; amount > s.Floor {
		return amount
	}
	return s.Floor
}

// Resource has a step for each arc.
type Resource []Step

// Graph is the part of a problem that never changes.
type Graph struct {
	Nodes      int
	Tail, Head []int32
	// Order is a resource that never falls between two inner nodes.
	Order Resource
	// Pairs share no node. They leave only the forward search.
	Pairs []Pair
	// Clusters are small sets of nodes within which a route could go round, and use up no resource.
	Clusters [][]int32
}

// Problem is one search. Its resources, with the graph's order, must not let a route go round for ever but in a cluster.
type Problem struct {
	// Cost is by arc, and +Inf for one that is closed. Arcs straight from source to sink are ignored.
	Cost      []float64
	Resources []Resource
	// Marks are by arc. A route pays Prices[k] for every second arc that has mark k.
	Marks  []Marks
	Prices []float64
	// Delays, unless nil, are paid by arc on the order after it. They leave only the forward search.
	Delays    [][]Hinge
	Penalties []Penalty
	// Waiting, unless nil, also leaves only the forward search.
	Waiting *Waiting
	// Only the Most cheapest routes below Cutoff are wanted.
	Cutoff float64
	Most   int
}

// Route is a walk from source to sink.
type Route struct {
	Arcs []int32
	Cost float64
}

// ErrTooLarge says that a search was given up for want of memory.
var ErrTooLarge = errors.New("too many labels")

// Search holds the memories, and the storage that one call leaves to the next.
type Search struct {
	graph             *Graph
	forward, backward *sweep
	memory            memory
	best              shortlist
	// habits are by heuristic, and then for the exact search.
	habits [Efforts + 1]habit
}

// habit is what one search by a method tells the next.
type habit struct {
	// shift is how far past the centre of the order's range the labels meet, as a share of it.
	shift float64
	// heavy says that the backward sweep took longer than bounding its completions would.
	heavy bool
}

// New returns a search whose nodes remember only their clusters yet.
func New(g *Graph) *Search {
	s := &Search{graph: g, memory: newMemory(g.Nodes)}
	for _, cluster := range g.Clusters {
		for _, v := range cluster {
			for _, u := range cluster {
				if u != v {
					s.memory.learn(v, u)
				}
			}
		}
	}
	s.forward, s.backward = newSweep(g, &s.memory, false), newSweep(g, &s.memory, true)
	s.forward.pairs = newPairing(g)
	return s
}

// Exact returns routes, cheapest first. None that visits no node twice is cheaper than the first.
// An error, which may be the context's, comes with no routes.
func (s *Search) Exact(ctx context.Context, p *Problem) ([]Route, error) {
	return s.search(ctx, p, exact, &s.habits[Efforts])
}

// Efforts is the number of heuristics that [Search.Quick] has.
const Efforts = len(heuristics)

// Quick returns some routes that visit no node twice, cheapest first. A greater effort misses fewer.
func (s *Search) Quick(ctx context.Context, p *Problem, effort int) []Route {
	routes, _ := s.search(ctx, p, heuristics[effort], &s.habits[effort])
	return routes
}

func (s *Search) search(ctx context.Context, p *Problem, how method, h *habit) ([]Route, error) {
	f, b := s.forward, s.backward
	middle := f.first + (0.5+h.shift)*(f.last-f.first)
	f.load(p, how)
	b.load(p, how)
	if p.Delays != nil || p.Waiting != nil || f.pairs != nil {
		return s.searchForward(ctx, p, h)
	}
	if h.heavy {
		b.aim(f, math.Inf(1), p.Cutoff)
	}
	if err := b.run(ctx, -middle); err != nil {
		return nil, err
	}
	if h.heavy = b.work > 2*b.size*b.buckets; b.work > b.size*b.buckets/4 {
		f.aim(b, middle, p.Cutoff)
	}
	if err := f.run(ctx, middle); err != nil {
		return nil, err
	}
	h.shift = min(max(h.shift+0.05*float64(b.work-f.work)/float64(1+b.work+f.work), -0.48), 0.48)
	return s.join(ctx, p, middle)
}

func (s *Search) searchForward(ctx context.Context, p *Problem, h *habit) ([]Route, error) {
	f, end := s.forward, math.Inf(1)
	if h.heavy {
		f.aim(s.backward, end, p.Cutoff)
	}
	if err := f.run(ctx, end); err != nil {
		return nil, err
	}
	h.heavy = f.work > f.size*f.buckets/8
	return s.join(ctx, p, end)
}
