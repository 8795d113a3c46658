package network

import (
	"cmp"
	"iter"
	"slices"
)

// flow is a directed graph whose arcs are binary columns.
type flow struct {
	arcs []arc
	// visits lists, by node, the columns that are 1 when a route passes it.
	visits [][]int32
}

type arc struct {
	tail, head int32
	// cols are all equal to the flow on the arc. There is none for a constant supply or a slack.
	cols []int32
}

func (a arc) reversed() arc {
	opposite := func(v int32) int32 {
		if v <= sink {
			return source + sink - v
		}
		return v
	}
	return arc{opposite(a.head), opposite(a.tail), a.cols}
}

func (f *flow) clone() *flow { return &flow{slices.Clone(f.arcs), slices.Clone(f.visits)} }

func (f *flow) reversed() *flow {
	r := f.clone()
	for k, a := range r.arcs {
		r.arcs[k] = a.reversed()
	}
	r.visits[source], r.visits[sink] = f.visits[sink], f.visits[source]
	return r
}

// flowsOf yields the ways to read the balance equations as at most one unit of flow from source to sink.
// If loose, inequalities count too.
func flowsOf(s *System, loose bool) iter.Seq[*flow] {
	return func(yield func(*flow) bool) {
		const mostDepots = 20
		junctions, width := junctionsOf(s, loose)
		if len(junctions) < 2 {
			return
		}
		f, pieces := orient(junctions, width)
		if f == nil {
			return
		}
		offer := func(f *flow, loose bool) bool {
			if !f.limitToOne(s, pieces, width, loose) {
				return true
			}
			for k, a := range f.arcs {
				if len(a.cols) == 1 && int(a.cols[0]) >= len(s.Kind) {
					f.arcs[k].cols = nil
				}
			}
			return yield(f.trimmed(s).reversed().trimmed(s).reversed())
		}
		if slices.ContainsFunc(f.arcs, func(a arc) bool { return a.tail == source }) {
			offer(f, loose)
			return
		}
		depots := f.likelyDepots(s, width)
		for _, depot := range depots[:min(len(depots), mostDepots)] {
			// The depot's visit becomes the one arc from the source. It is no slack, and in no piece.
			if !offer(f.openedAt(depot), loose && len(f.visits[depot]) == 0) {
				return
			}
		}
	}
}

// likelyDepots sorts the nodes of a circulation. At a customer, one time stands in the big-M rows of every arc.
func (f *flow) likelyDepots(s *System, width int) []int32 {
	levels := make([][]Term, width)
	for _, row := range s.Rows {
		for _, t := range row.Binaries {
			if len(row.Levels) == 2 {
				levels[t.Col] = row.Levels
			}
		}
	}
	degree, commonest, times := make([]int, len(f.visits)), make([]int, len(f.visits)), map[[2]int32]int{}
	for _, a := range f.arcs {
		for _, v := range []int32{a.tail, a.head} {
			degree[v]++
			for _, t := range levels[a.cols[0]] {
				key := [2]int32{v, t.Col}
				times[key]++
				commonest[v] = max(commonest[v], times[key])
			}
		}
	}
	var nodes []int32
	for v := sink + 1; v < len(f.visits); v++ {
		nodes = append(nodes, int32(v))
	}
	slices.SortStableFunc(nodes, func(a, b int32) int { return cmp.Compare(degree[b]-commonest[b], degree[a]-commonest[a]) })
	return nodes
}

// openedAt cuts a circulation at a node, which becomes its source and its sink.
func (f *flow) openedAt(depot int32) *flow {
	open, start := f.clone(), int32(source)
	if cols := f.visits[depot]; len(cols) > 0 {
		start, open.visits[depot] = depot, nil
		open.arcs = append(open.arcs, arc{source, depot, cols})
	}
	for k, a := range f.arcs {
		if a.tail == depot {
			open.arcs[k].tail = start
		}
		if a.head == depot {
			open.arcs[k].head = sink
		}
	}
	return open
}

// limitToOne reports whether at most one unit can leave the source, once the pieces are turned to suit.
func (f *flow) limitToOne(s *System, pieces [][]int, width int, loose bool) bool {
	leaving, entering := 0, 0
	for _, a := range f.arcs {
		if a.tail == source {
			leaving++
		}
		if a.head == sink {
			entering++
		}
	}
	// A slack may carry more than one unit.
	if !loose && (leaving == 1 || entering == 1) {
		return true
	}
	exclusive := make([]bool, width)
	for i := range s.Rows {
		row := &s.Rows[i]
		if len(row.Levels) > 0 || len(row.Binaries) < min(leaving, entering)/2 {
			continue
		}
		for side := range row.Sides {
			room := row.room(side)
			for _, t := range row.Binaries {
				exclusive[t.Col] = side.Sign*t.Coef > 0.501*room
			}
			if f.leaveBy(exclusive, pieces) {
				return true
			}
			for _, t := range row.Binaries {
				exclusive[t.Col] = false
			}
		}
	}
	return false
}

// leaveBy turns the pieces so that every arc from the source has one of the given columns, of which
// at most one is 1. Those of them in no balance equation become arcs straight to the sink.
func (f *flow) leaveBy(exclusive []bool, pieces [][]int) bool {
	isExclusive := func(j int32) bool { return exclusive[j] }
	var turn []int
	for _, piece := range pieces {
		out, in := true, true
		for _, k := range piece {
			if a := &f.arcs[k]; (a.tail == source || a.head == sink) && !slices.ContainsFunc(a.cols, isExclusive) {
				if out, in = out && a.tail != source, in && a.head != sink; !out && !in {
					return false
				}
			}
		}
		if !out {
			turn = append(turn, piece...)
		}
	}
	for _, k := range turn {
		f.arcs[k] = f.arcs[k].reversed()
	}
	for _, piece := range pieces {
		// A node with one arc in and one out has only equal columns, and the row tells which leaves the source.
		if len(piece) != 2 {
			continue
		}
		if a, b := &f.arcs[piece[0]], &f.arcs[piece[1]]; len(a.cols)+len(b.cols) > 2 {
			if a.tail != source {
				a, b = b, a
			}
			if at := slices.IndexFunc(a.cols, isExclusive); at >= 0 && a.head == b.tail && b.head == sink {
				a.cols, b.cols = a.cols[at:at+1], slices.Concat(a.cols[:at], a.cols[at+1:], b.cols)
			}
		}
	}
	for _, a := range f.arcs {
		for _, j := range a.cols {
			exclusive[j] = false
		}
	}
	for _, j := range slices.Concat(f.visits...) {
		exclusive[j] = false
	}
	for j, direct := range exclusive {
		if direct {
			f.arcs = append(f.arcs, arc{source, sink, []int32{int32(j)}})
		}
	}
	return true
}

// trimmed merges the source with the next node, if one arc that says only "the vehicle is used" leads there.
func (f *flow) trimmed(s *System) *flow {
	first := slices.IndexFunc(f.arcs, func(a arc) bool { return a.tail == source })
	if first < 0 || f.arcs[first].head == sink {
		return f
	}
	only := f.arcs[first]
	for k, a := range f.arcs {
		if k != first && (a.tail == source || a.head == only.head) {
			return f
		}
	}
	for _, row := range s.Rows {
		if len(row.Levels) > 1 && slices.ContainsFunc(row.Binaries, func(t Term) bool { return slices.Contains(only.cols, t.Col) }) {
			return f
		}
	}
	f.visits[source], f.visits[only.head] = slices.Concat(f.visits[source], only.cols, f.visits[only.head]), nil
	f.arcs = slices.Delete(f.arcs, first, first+1)
	for k, a := range f.arcs {
		if a.tail == only.head {
			f.arcs[k].tail = source
		}
	}
	return f
}
