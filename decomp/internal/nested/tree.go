package nested

import (
	"cmp"
	"context"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/unionfind"
	"github.com/vprpc/vprpc/model"
)

// tree is how a model's stages branch. The columns of a stage are in one place if rows
// tie them together, in that stage or by way of later ones. A row is with its latest column.
type tree struct {
	// places has each before its parent.
	places []place
	// loose lists the columns that stand in no row.
	loose []int32
}

type place struct {
	cols, rows, children []int32
	hasParent            bool
}

// link is a column in a row of a later stage, and the latest column of that row.
type link struct{ early, late int32 }

func findTree(m *model.Model) *tree {
	stages := m.Stages()
	rank := make([]int32, slices.Max(stages)+1)
	for k, stage := range stages {
		rank[stage] = int32(k)
	}
	forest, inRow := unionfind.New(m.NumCols()), make([]bool, m.NumCols())
	latest, links := slices.Repeat([]int32{-1}, m.NumRows()), make([][]link, len(stages))
	for i := range latest {
		cols, _ := m.Matrix.Line(i)
		for _, j := range cols {
			if inRow[j] = true; latest[i] < 0 || rank[m.StageOf[j]] > rank[m.StageOf[latest[i]]] {
				latest[i] = j
			}
		}
		for _, j := range cols {
			if at := rank[m.StageOf[j]]; m.StageOf[j] == m.StageOf[latest[i]] {
				forest.Join(j, latest[i])
			} else {
				links[at] = append(links[at], link{j, latest[i]})
			}
		}
	}
	t := &tree{}
	byStage := bucket(len(stages), m.NumCols(), func(j int) int32 {
		if !inRow[j] {
			return -1
		}
		return rank[m.StageOf[j]]
	})
	// placeOf is 1 more than each column's place, and top than the place on top of each part of the forest.
	placeOf, top := make([]int32, m.NumCols()), make([]int32, m.NumCols())
	for stage := len(stages) - 1; stage >= 0; stage-- {
		var adopted []link
		for _, l := range links[stage] {
			if root := forest.Root(l.late); top[root] > 0 {
				adopted, top[root] = append(adopted, link{l.early, top[root] - 1}), 0
			}
			forest.Join(l.early, l.late)
		}
		for _, j := range byStage[stage] {
			root := forest.Root(j)
			if top[root] == 0 {
				t.places = append(t.places, place{})
				top[root] = int32(len(t.places))
			}
			placeOf[j] = top[root]
		}
		for _, l := range adopted {
			parent := &t.places[placeOf[l.early]-1]
			parent.children, t.places[l.late].hasParent = append(parent.children, l.late), true
		}
	}
	cols := bucket(len(t.places)+1, m.NumCols(), func(j int) int32 { return placeOf[j] })
	rows := bucket(len(t.places), m.NumRows(), func(i int) int32 {
		if latest[i] < 0 {
			return -1
		}
		return placeOf[latest[i]] - 1
	})
	for k := range t.places {
		t.places[k].cols, t.places[k].rows = cols[k+1], rows[k]
		slices.Sort(t.places[k].children)
	}
	t.loose = cols[0]
	return t
}

// bucket sorts the numbers below count by a key, in one array. It leaves out those with a key of -1.
func bucket(keys, count int, key func(int) int32) [][]int32 {
	sizes, buckets, all := make([]int, keys), make([][]int32, keys), make([]int32, count)
	for k := range count {
		if at := key(k); at >= 0 {
			sizes[at]++
		}
	}
	for at, size := range sizes {
		buckets[at], all = all[:0:size], all[size:]
	}
	for k := range count {
		if at := key(k); at >= 0 {
			buckets[at] = append(buckets[at], int32(k))
		}
	}
	return buckets
}

// subtree is a place as a node. Its costs are in a unit of its own, and state lists the earlier columns that it reads.
type subtree struct {
	node  *node
	unit  float64
	state []int32
}

// reader makes nodes of a model's places.
type reader struct {
	*builder
	m    *model.Model
	sign float64
	// local is 1 more than a column's position in the node or the state being made.
	local []int32
	own   model.Model
	row   []int32
	costs []float64
}

// read returns the future that has the places with no parent, with weights in the model's units, and those places.
func (t *tree) read(ctx context.Context, b *builder, m *model.Model, sign float64) (start *future, tops []int32) {
	r, subtrees := &reader{builder: b, m: m, sign: sign, local: make([]int32, m.NumCols())}, make([]subtree, len(t.places))
	var branches []branch
	for k, p := range t.places {
		if work.Ended(ctx, 20*len(p.cols)) {
			return nil, nil
		}
		if subtrees[k] = r.subtree(p, subtrees); !p.hasParent {
			tops, branches = append(tops, int32(k)), append(branches, branch{node: subtrees[k].node, weight: subtrees[k].unit})
		}
	}
	return b.future(branches), tops
}

// number gives a column the next position, unless it has one.
func (r *reader) number(listed *[]int32, j int32) int32 {
	if r.local[j] == 0 {
		*listed = append(*listed, j)
		r.local[j] = int32(len(*listed))
	}
	return r.local[j] - 1
}

func (r *reader) forget(cols []int32) {
	for _, j := range cols {
		r.local[j] = 0
	}
}

// follow returns the future of some children, whose weights add up to 1, with its unit and its state.
func (r *reader) follow(children []int32, subtrees []subtree) (next *future, unit float64, state []int32) {
	if children == nil {
		return nil, 0, nil
	}
	var total tolerance.Sum
	for _, child := range children {
		total.Add(subtrees[child].unit)
	}
	branches := make([]branch, len(children))
	for k, child := range children {
		below := &subtrees[child]
		if branches[k] = (branch{node: below.node, weight: 1 / float64(len(children))}); total.Value() > 0 {
			branches[k].weight = below.unit / total.Value()
		}
		for _, j := range below.state {
			branches[k].reads = append(branches[k].reads, r.number(&state, j))
		}
		below.state = nil
	}
	r.forget(state)
	return r.future(branches), total.Value(), state
}

func (r *reader) subtree(p place, subtrees []subtree) (s subtree) {
	m, own := r.m, &r.own
	next, later, passed := r.follow(p.children, subtrees)
	r.costs = r.costs[:0]
	for _, j := range p.cols {
		r.local[j], r.costs = -1, append(r.costs, m.Cost[j])
	}
	for _, i := range p.rows {
		cols, _ := m.Matrix.Line(int(i))
		for _, j := range cols {
			r.number(&s.state, j)
		}
	}
	for _, j := range passed {
		r.number(&s.state, j)
	}
	s.unit = cmp.Or(typicalCost(r.costs), later)
	unit := cmp.Or(s.unit, 1)
	*own = model.Model{
		Cost: own.Cost[:0], ColLower: own.ColLower[:0], ColUpper: own.ColUpper[:0], Integer: own.Integer[:0], RowLower: own.RowLower[:0], RowUpper: own.RowUpper[:0],
		Matrix: model.Sparse{Start: own.Matrix.Start[:0], Index: own.Matrix.Index[:0], Value: own.Matrix.Value[:0]},
	}
	for range s.state {
		own.AddColumn(0, 0, 0, false)
	}
	for _, j := range p.cols {
		r.local[j] = 1 + own.AddColumn(r.sign*m.Cost[j]/unit+0, m.ColLower[j], m.ColUpper[j], m.Integer[j])
	}
	for _, i := range p.rows {
		cols, coefs := m.Matrix.Line(int(i))
		own.AddRow(m.RowLower[i], m.RowUpper[i], r.positions(cols), coefs)
	}
	s.node = r.node(r.shape(own, len(s.state), next, r.positions(passed)), own, later/unit)
	r.forget(s.state)
	r.forget(p.cols)
	return s
}

// positions holds until the next call.
func (r *reader) positions(cols []int32) []int32 {
	r.row = r.row[:0]
	for _, j := range cols {
		r.row = append(r.row, r.local[j]-1)
	}
	return r.row
}

// fill writes the values of a visit, and of all that it leads to, into a point of the model.
func (t *tree) fill(point []float64, at int32, v *visit) {
	for k, j := range t.places[at].cols {
		point[j] = v.values[k]
	}
	for k, child := range t.places[at].children {
		t.fill(point, child, &v.leadsTo.visits[k])
	}
}
