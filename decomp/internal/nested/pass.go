package nested

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// fan is a future in one state. The nodes of the tree that reach it in the same state share a fan.
type fan struct {
	*future
	state []float64
	// weight is what a unit of its cost counts for, and paths the number that have been drawn to it.
	weight float64
	paths  int
	// visits has one for each branch.
	visits []visit
}

type visit struct {
	answer
	// paths is how many go on this way, and solved is 1 more than the cuts that the node had for its answer.
	paths, solved int
	leadsTo       *fan
}

// A column that is passed on and lacks a bound is held within a reach of 0, until cuts do that.
const firstReach, farthestReach = 1e4, 1e12

// search holds the cuts of a graph, and makes passes through it.
type search struct {
	Options
	*builder
	// start has the nodes of the first stage, which have no state.
	start  *future
	random *rand.Rand
	// reach is infinite until some node has been unbounded for want of cuts.
	reach float64
	// solves counts the nodes solved.
	solves int
}

func newSearch(b *builder, start *future, options Options) *search {
	b.finish()
	return &search{Options: options, builder: b, start: start, random: rand.New(rand.NewPCG(uint64(options.Seed), 1)), reach: math.Inf(1)}
}

func (s *search) close() {
	for _, shape := range s.shapes {
		for _, w := range shape.idle {
			w.lp.Close()
		}
	}
}

// begin solves the first stage, and returns the bound that the cuts so far give.
func (s *search) begin(ctx context.Context) (top *fan, bound float64, err error) {
	top = &fan{future: s.start, weight: 1, visits: make([]visit, len(s.start.branches))}
	if err := s.solve(ctx, []*fan{top}, true, true); err != nil {
		return nil, math.Inf(-1), err
	}
	var sum tolerance.DualBound
	for k, v := range top.visits {
		switch {
		case !v.feasible && v.cut != nil && v.cut.constant > v.cut.leeway:
			return top, math.Inf(1), nil
		case !v.feasible || v.cut == nil:
			sum.AddConstant(math.Inf(-1))
		default:
			sum.AddConstant(top.branches[k].weight * v.cut.constant)
		}
	}
	return top, sum.Value(), nil
}

// pass is the fans that a first stage leads to, level by level.
type pass struct {
	top    *fan
	levels [][]*fan
	// cost is that of the whole tree, or an unbiased estimate of it, unless some visits are infeasible.
	cost       float64
	infeasible int
}

// forward follows so many random paths from the first stage, or for 0 all.
func (s *search) forward(ctx context.Context, top *fan, paths int, values bool) (p pass, err error) {
	for k := range top.visits {
		top.visits[k].paths = paths
	}
	p.top = top
	var key []byte
	for level := []*fan{top}; ; {
		var next []*fan
		merged := map[string]*fan{}
		for _, f := range level {
			for k := range f.visits {
				v, b := &f.visits[k], &f.branches[k]
				weight := f.weight * b.weight
				switch {
				case paths > 0 && v.paths == 0:
					continue
				case !v.feasible:
					p.infeasible += max(v.paths, 1)
					continue
				case paths > 0 && f != top:
					weight = f.weight * f.total() * float64(v.paths) / float64(f.paths)
				}
				if p.cost += weight * v.cost; b.future == nil {
					continue
				}
				key = binary.AppendUvarint(key[:0], uint64(b.future.id))
				for _, value := range v.next {
					key = binary.LittleEndian.AppendUint64(key, math.Float64bits(value))
				}
				if v.leadsTo = merged[string(key)]; v.leadsTo == nil {
					v.leadsTo = &fan{future: b.future, state: v.next, visits: make([]visit, len(b.future.branches))}
					merged[string(key)], next = v.leadsTo, append(next, v.leadsTo)
				}
				v.leadsTo.weight += weight * b.discount
				v.leadsTo.paths += v.paths
			}
		}
		if level = next; level == nil {
			return p, nil
		}
		for _, f := range level {
			s.draw(f)
		}
		p.levels = append(p.levels, level)
		if err := s.solve(ctx, level, paths == 0, values); err != nil {
			return p, err
		}
	}
}

func (f *future) total() (sum float64) {
	for _, g := range f.groups {
		sum += g.weight
	}
	return sum
}

// draw deals a fan's paths to its branches, one from each of as many equal slices of their weight.
func (s *search) draw(f *fan) {
	k, reached := 0, f.branches[0].weight
	for path, total := 0, f.total(); path < f.paths; path++ {
		for at := total * (float64(path) + s.random.Float64()) / float64(f.paths); reached <= at && k+1 < len(f.branches); {
			k++
			reached += f.branches[k].weight
		}
		f.visits[k].paths++
	}
}

// backward makes cuts at the states of a pass, from the last stage to the first, and returns their number.
func (s *search) backward(ctx context.Context, p pass) (added int, err error) {
	for _, level := range slices.Backward(p.levels) {
		if err := s.solve(ctx, level, true, false); err != nil {
			return added, err
		}
		for _, f := range level {
			added += f.learn()
		}
	}
	return added, nil
}

// widen moves the reach out, and reports false if it is infinite or as far as it can be.
func (s *search) widen() bool {
	if s.reach >= farthestReach {
		return false
	}
	s.reach *= 100
	return true
}

// task is one visit of a fan.
type task struct {
	*fan
	branch int
}

// solve answers the visits of some fans that are out of date: all, or those with paths.
func (s *search) solve(ctx context.Context, fans []*fan, all, values bool) error {
	var tasks []task
	for _, f := range fans {
		for k, v := range f.visits {
			if (all || v.paths > 0) && v.solved <= f.branches[k].known() {
				tasks = append(tasks, task{f, k})
			}
		}
	}
	s.solves += len(tasks)
	err := s.share(ctx, tasks, values)
	if errors.Is(err, errUnbounded) && math.IsInf(s.reach, 1) {
		s.reach = firstReach
		return s.solve(ctx, fans, all, values)
	}
	return err
}

// share gives runs of tasks to the threads. Neighbours mostly have one shape, and bases that are near.
func (s *search) share(ctx context.Context, tasks []task, values bool) error {
	const leastParallel, runsPerThread = 2000, 4
	threads, size := max(s.Threads, 1), 0
	for _, t := range tasks {
		size += len(t.branches[t.branch].lower)
	}
	if work.Add(ctx, 1000*len(tasks)); threads > 1 && s.Lent != nil && s.Lent.Load() {
		threads--
	}
	if size < leastParallel {
		threads = 1
	}
	run := int64(1 + len(tasks)/threads/runsPerThread)
	var next atomic.Int64
	each := func() (err error) {
		for from := next.Add(run) - run; int(from) < len(tasks) && err == nil; from = next.Add(run) - run {
			err = s.visit(ctx, tasks[from:min(int(from+run), len(tasks))], values)
		}
		return err
	}
	var helpers errgroup.Group
	for range min(threads, len(tasks)) - 1 {
		helpers.Go(each)
	}
	return cmp.Or(each(), helpers.Wait())
}

func (s *search) visit(ctx context.Context, tasks []task, values bool) (err error) {
	var w *workspace
	defer func() { w.leave() }()
	var state []float64
	for _, t := range tasks {
		b, v := &t.branches[t.branch], &t.visits[t.branch]
		if w == nil || w.shape != b.shape {
			w.leave()
			w = b.borrow(s.Solver)
		}
		state = state[:0]
		for _, k := range b.reads {
			state = append(state, t.state[k])
		}
		reach := s.reach
		if reach > firstReach {
			// It may be that a node must go farther than those before it, to meet the cut that holds it.
			reach = max(reach, min(10*duality.Largest(state), farthestReach))
		}
		if v.answer, err = w.answer(ctx, b.node, state, reach, values); err == nil && b.integer != nil && v.feasible {
			v.answer, err = s.solveWhole(ctx, w, b.node, v.answer)
		}
		if errors.Is(err, errUnbounded) && b.stage > 0 {
			return unboundedIn(b.stage)
		} else if err != nil {
			return err
		}
		v.solved = b.known() + 1
	}
	return nil
}
