package branchprice

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/internal/engine/frontier"
)

// Order says which node comes next.
type Order int

const (
	// DepthFirst needs no memory and finds solutions, but proves nothing until it ends.
	DepthFirst Order = iota
	// BestBound raises the bound as it goes. Once its open nodes fill their memory, it finishes each depth first.
	BestBound
)

const frontierBytes = 256 << 20

// node is a part of the search that is put off.
type node struct {
	// master and bound are the parent's.
	master *bundle.Dual
	bound  float64
	// path leads to the parent, which branched on a candidate.
	path *step
	on   Candidate
	hold bundle.Hold
}

// step lists what one node has held, by branching or by reduced cost.
type step struct {
	earlier *step
	cols    []int32
	holds   []bundle.Hold
}

// Before puts the least bound first.
func (n *node) Before(other *node) bool { return n.bound < other.bound }

func (s *Search) bestBoundFirst(ctx context.Context, root *bundle.Dual) error {
	open := frontier.Queue[*node]{{master: root, bound: math.Inf(-1)}}
	for len(open) > 0 && open[0].bound < s.threshold() && ctx.Err() == nil {
		n := open.Next()
		s.Prove(min(n.bound, s.proven))
		s.domain.undo(0)
		s.replay(n.path)
		mark := len(s.domain.trail)
		if n.hold != bundle.Free {
			s.domain.hold(n.on.Column, n.hold)
		}
		if !s.domain.propagate() {
			continue
		}
		m := n.master.Clone()
		// Two nodes share each master.
		if len(open)/2*m.Size() > frontierBytes {
			if _, err := s.visit(ctx, m); err != nil {
				return err
			}
			continue
		}
		bound, on, first, err := s.expand(ctx, m)
		if err != nil {
			return err
		}
		if n.hold != bundle.Free {
			s.Rule.Learn(n.on, n.hold, min(bound, s.threshold())-n.bound)
		}
		if first == bundle.Free {
			continue
		}
		path := &step{earlier: n.path}
		for _, j := range s.domain.trail[mark:] {
			path.cols, path.holds = append(path.cols, j), append(path.holds, s.domain.holds[j])
		}
		for _, hold := range []bundle.Hold{first, opposite(first)} {
			open.Add(&node{m, max(bound, n.bound), path, on, hold})
		}
	}
	return nil
}

func (s *Search) replay(path *step) {
	for ; path != nil; path = path.earlier {
		for k, j := range path.cols {
			s.domain.hold(j, path.holds[k])
		}
	}
	s.domain.settled = len(s.domain.trail)
}

func opposite(hold bundle.Hold) bundle.Hold { return bundle.AtZero + bundle.AtOne - hold }
