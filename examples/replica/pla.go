package main

import (
	"errors"
	"math/bits"
)

const (
	maxPrograms = 64
	// maxSets caps a stage's memory at a few hundred megabytes.
	maxSets = 2_000_000
	// slack keeps rounding from deciding whether a program fits, or a bound is reached.
	slack = 1e-9
)

// rectangle is what a program needs, or what a server has.
type rectangle struct{ bandwidth, space float64 }

func (r rectangle) area() float64 { return r.bandwidth * r.space }

func (r rectangle) holds(other rectangle) bool {
	return other.bandwidth <= r.bandwidth+slack && other.space <= r.space+slack
}

// node is a set of placed programs. The paper has a node for each order of
// placing them; they all have the same bounds, so one stands for them here.
type node struct {
	placed    uint64
	orders    float64
	area      float64
	remaining rectangle
}

// stage counts the nodes that have the same number of programs.
type stage struct {
	// sets counts the feasible nodes here; feasible and expandable count as the paper does.
	sets                 int
	feasible, expandable float64
	// lowerBound is the best area known after the stage.
	lowerBound float64
}

// search is the potential and look ahead (PLA) algorithm or, if not pruning,
// the exhaustive evaluation that the paper compares it with.
type search struct {
	programs []rectangle
	pruning  bool

	best   node
	stages []stage
}

func (s *search) run(server rectangle) error {
	if len(s.programs) > maxPrograms {
		return errors.New("PLA takes at most 64 programs: use vprpc solve")
	}
	for nodes := []node{{orders: 1, remaining: server}}; len(nodes) > 0; {
		children, err := s.expand(nodes)
		if err != nil || len(children) == 0 {
			return err
		}
		for _, n := range children {
			s.lookAhead(n)
		}
		nodes = s.prune(children)
	}
	return nil
}

// place returns n with one more program, and false if that is placed already or does not fit.
func (s *search) place(n node, p int) (node, bool) {
	need := s.programs[p]
	left := rectangle{n.remaining.bandwidth - need.bandwidth, n.remaining.space - need.space}
	return node{n.placed | 1<<p, n.orders, n.area + need.area(), left}, n.placed>>p&1 == 0 && n.remaining.holds(need)
}

func (s *search) expand(nodes []node) ([]node, error) {
	var children []node
	position := map[uint64]int{}
	for _, n := range nodes {
		for p := range s.programs {
			child, fits := s.place(n, p)
			if !fits {
				continue
			}
			if at, seen := position[child.placed]; seen {
				children[at].orders += child.orders
				continue
			}
			position[child.placed] = len(children)
			children = append(children, child)
		}
		if len(children) > maxSets {
			return nil, errors.New("a stage has over two million sets of programs: use vprpc solve")
		}
	}
	return children, nil
}

// lookAhead raises the lower bound by a node and one more program. The paper
// takes the largest program left; unless that fits, the bound is false.
func (s *search) lookAhead(n node) {
	if n.area > s.best.area {
		s.best = n
	}
	for p := range s.programs {
		if ahead, fits := s.place(n, p); fits && ahead.area > s.best.area {
			s.best = ahead
		}
	}
}

// prune records a stage, and returns the nodes whose potential exceeds the lower bound.
func (s *search) prune(nodes []node) []node {
	record, kept := stage{sets: len(nodes), lowerBound: s.best.area}, nodes[:0]
	for _, n := range nodes {
		record.feasible += n.orders
		if potential := n.area + n.remaining.area(); !s.pruning || potential > s.best.area+slack {
			record.expandable += n.orders
			kept = append(kept, n)
		}
	}
	s.stages = append(s.stages, record)
	return kept
}

func (s *search) total() (sum stage) {
	for _, st := range s.stages {
		sum = stage{sum.sets + st.sets, sum.feasible + st.feasible, sum.expandable + st.expandable, st.lowerBound}
	}
	return sum
}

// chosen returns the positions of the best programs.
func (s *search) chosen() []int {
	var programs []int
	for rest := s.best.placed; rest != 0; rest &= rest - 1 {
		programs = append(programs, bits.TrailingZeros64(rest))
	}
	return programs
}
