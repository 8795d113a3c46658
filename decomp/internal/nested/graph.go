package nested

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// node is the LP of one stage under one outcome. Its first columns are the state: the
// values of earlier stages, at which they are fixed. Nodes that are equal are one, so the tree
// of independent stages becomes a chain of fans, and all the scenarios share its cuts.
type node struct {
	*shape
	cost []float64
	// lower and upper bound the columns, and then the rows.
	lower, upper []float64
	// discount is what a unit of the future's cost counts for here.
	discount float64
	// floor is a bound on its cost with the future's, in any state.
	floor float64
	// integer marks such columns, and is nil if there are none.
	integer []bool
	// contradictory says that some bounds cross.
	contradictory bool
}

// shape is what nodes with the same matrix and the same future share.
type shape struct {
	id           int
	rows         model.Sparse
	state, width int
	leeways      []float64
	// stage counts from 1 in a policy, and is otherwise 0.
	stage int
	// future may be nil. Its state is the columns that passes lists.
	future *future
	passes []int32

	mu     sync.Mutex
	matrix *simplex.Matrix
	idle   []*workspace
}

// future is all that follows a node: branches that are independent once its state is fixed.
type future struct {
	id       int
	branches []branch
	// groups are runs of branches, whose mean cost is one column of the node before.
	groups []group
	// feasibility has the cuts that say which states leave all branches a solution.
	feasibility []*cut
	// cuts counts all of them.
	cuts   int
	shared bool
}

type branch struct {
	*node
	weight float64
	// reads gives the place of each of the node's state columns in the future's state.
	reads []int32
}

type group struct {
	from, to      int
	weight, floor float64
	cuts          []*cut
}

// builder makes nodes and futures, and keeps one of each that are equal. Costs and
// weights count as equal within their rounding error, since they come from divisions.
type builder struct {
	shapes  map[string]*shape
	nodes   map[string]*node
	futures map[string]*future
	// made lists the futures, each after those that follow it.
	made []*future
	ids  map[*node]int
	key  []byte
}

func newBuilder() *builder {
	return &builder{shapes: map[string]*shape{}, nodes: map[string]*node{}, futures: map[string]*future{}, ids: map[*node]int{}}
}

func (b *builder) whole(values ...int) {
	for _, value := range values {
		b.key = binary.LittleEndian.AppendUint32(b.key, uint32(value))
	}
}

func (b *builder) indices(values []int32) {
	b.whole(len(values))
	for _, value := range values {
		b.whole(int(value))
	}
}

func (b *builder) exact(lists ...[]float64) {
	for _, values := range lists {
		for _, value := range values {
			b.key = binary.LittleEndian.AppendUint64(b.key, math.Float64bits(value+0))
		}
	}
}

func (b *builder) rough(values ...float64) {
	for _, value := range values {
		b.whole(int(math.Float32bits(float32(value))))
	}
}

func nearly(a, b float64) bool { return math.Abs(a-b) <= tolerance.Rounding*math.Abs(a) }

// shape takes a model that minimises, and keeps nothing of it.
func (b *builder) shape(m *model.Model, state int, next *future, passes []int32) *shape {
	b.key = b.key[:0]
	if b.whole(state, m.NumCols(), m.NumRows()); next == nil {
		b.whole(-1)
	} else {
		b.whole(next.id)
	}
	b.whole(m.Matrix.Start...)
	b.indices(passes)
	b.indices(m.Matrix.Index)
	b.exact(m.Matrix.Value)
	s := b.shapes[string(b.key)]
	if s == nil {
		rows := model.Sparse{Start: slices.Clone(m.Matrix.Start), Index: slices.Clone(m.Matrix.Index), Value: slices.Clone(m.Matrix.Value)}
		s = &shape{id: len(b.shapes), rows: rows, state: state, width: m.NumCols(), future: next, passes: slices.Clone(passes)}
		relaxed := numerics.Relaxation(m)
		for i := range m.NumRows() {
			s.leeways = append(s.leeways, duality.RowLeeway(relaxed, i))
		}
		b.shapes[string(b.key)] = s
	}
	return s
}

// node takes the costs, bounds and integer columns of a model of that shape.
func (b *builder) node(s *shape, m *model.Model, discount float64) *node {
	b.key = b.key[:0]
	b.whole(s.id)
	b.rough(discount)
	b.rough(m.Cost...)
	b.exact(m.ColLower, m.ColUpper, m.RowLower, m.RowUpper)
	for j, integer := range m.Integer {
		if integer {
			b.whole(j)
		}
	}
	if n := b.nodes[string(b.key)]; n != nil && nearly(n.discount, discount) && slices.EqualFunc(n.cost, m.Cost, nearly) {
		return n
	}
	n := &node{shape: s, cost: slices.Clone(m.Cost), discount: discount, lower: slices.Concat(m.ColLower, m.RowLower), upper: slices.Concat(m.ColUpper, m.RowUpper)}
	if m.HasIntegers() {
		n.integer = slices.Clone(m.Integer)
	}
	for v, lower := range n.lower {
		if upper := n.upper[v]; lower > upper+2*tolerance.Feasibility {
			n.contradictory = true
		} else if lower > upper {
			n.lower[v], n.upper[v] = (lower+upper)/2, (lower+upper)/2
		}
	}
	b.nodes[string(b.key)], b.ids[n] = n, len(b.ids)
	return n
}

// future keeps the branches.
func (b *builder) future(branches []branch) *future {
	b.key = b.key[:0]
	for _, br := range branches {
		b.whole(b.ids[br.node])
		b.rough(br.weight)
		b.indices(br.reads)
	}
	if f := b.futures[string(b.key)]; f != nil && slices.EqualFunc(f.branches, branches, func(a, b branch) bool { return nearly(a.weight, b.weight) }) {
		f.shared = true
		return f
	}
	f := &future{id: len(b.made), branches: branches}
	b.futures[string(b.key)], b.made = f, append(b.made, f)
	return f
}

// finish gives the futures their groups, and everything its floor. More groups need fewer
// passes, but a future that is visited in many states would gather too many cuts.
func (b *builder) finish() {
	const fewGroups, manyGroups = 4, 200
	for _, f := range b.made {
		count := min(len(f.branches), manyGroups)
		if f.shared {
			count = min(count, fewGroups)
		}
		for k := range count {
			g := group{from: k * len(f.branches) / count, to: (k + 1) * len(f.branches) / count}
			var floor tolerance.DualBound
			for _, br := range f.branches[g.from:g.to] {
				br.findFloor()
				g.weight += br.weight
				floor.Add(br.weight, 0, br.floor, br.floor, 0)
			}
			if g.weight > 0 {
				g.floor = floor.Limit() / g.weight
			}
			f.groups = append(f.groups, g)
		}
	}
}

func (n *node) findFloor() {
	var floor tolerance.DualBound
	for j := n.state; j < n.width; j++ {
		floor.Add(n.cost[j], 0, n.lower[j], n.upper[j], 0)
	}
	for _, g := range n.groups() {
		floor.Add(n.discount*g.weight, 0, g.floor, g.floor, 0)
	}
	n.floor = floor.Limit()
}

func (s *shape) groups() []group {
	if s.future == nil {
		return nil
	}
	return s.future.groups
}

// known counts the cuts on the shape's future.
func (s *shape) known() int {
	if s.future == nil {
		return 0
	}
	return s.future.cuts
}

// typicalCost returns an eighth of the median size of the costs that are not 0, or 0. It reorders them.
// Copies of a node that differ by their probability have the same costs in that unit.
func typicalCost(costs []float64) float64 {
	sizes := slices.DeleteFunc(costs, func(cost float64) bool { return cost == 0 })
	if len(sizes) == 0 {
		return 0
	}
	for k, cost := range sizes {
		sizes[k] = math.Abs(cost)
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2] / 8
}
