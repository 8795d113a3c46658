package diagram

import (
	"cmp"
	"slices"
)

// mostOpen is the number of open rows from which a block is plainly not local.
const mostOpen = 400

// orders returns some orders of the variables that keep few rows open, the likeliest first.
func (p *problem) orders() [][]int {
	// Each costs about as much as the diagram, which only a small block can afford.
	const manyVariables, nearly = 4000, 1.5
	orders := p.walks(p.leaves(), true)
	if len(p.variables) > manyVariables {
		return orders[:min(len(orders), 1)]
	}
	orders = append(orders, p.walks(make([]bool, len(p.variables)), false)...)
	spans := make([]float64, len(orders))
	for k, order := range orders {
		for _, span := range p.spans(order) {
			spans[k] += float64(span)
		}
	}
	var good [][]int
	for k, order := range orders {
		if spans[k] <= nearly*slices.Min(spans) && !slices.ContainsFunc(good, func(other []int) bool { return slices.Equal(order, other) }) {
			good = append(good, order)
		}
	}
	return good
}

// walks returns two orders, which go through each connected part from one end and from the other; or none.
func (p *problem) walks(leaf []bool, byShare bool) [][]int {
	w := walker{problem: p, byShare: byShare, leaf: leaf, placed: make([]bool, len(p.variables)), ties: make([]bool, len(p.rows))}
	for i, r := range p.rows {
		size := 0
		for _, v := range r.variables {
			if !w.leaf[v] {
				size++
			}
		}
		w.size, w.ties[i] = append(w.size, size), len(p.levelsOf(r)) == len(r.variables)
	}
	w.left = slices.Clone(w.size)
	var first, second []int
	done := slices.Clone(w.leaf)
	for start := range p.variables {
		if done[start] {
			continue
		}
		// A walk from anywhere finishes at an end.
		var walks [3][]int
		for k := range walks {
			if walks[k] = w.walk(start); walks[k] == nil {
				return nil
			}
			start = walks[k][len(walks[k])-1]
		}
		for _, v := range walks[0] {
			done[v] = true
		}
		first, second = append(first, walks[1]...), append(second, walks[2]...)
	}
	return [][]int{w.withLeaves(first), w.withLeaves(second)}
}

// leaves marks the variables that only follow from others with many more rows, as the kind of a start
// does from the hours off. A walk would take them too early, and the diagram would have to guess them.
func (p *problem) leaves() []bool {
	const fewRows = 3
	leaf := make([]bool, len(p.variables))
	for _, r := range p.rows {
		most := 0
		for _, v := range r.variables {
			most = max(most, len(p.variables[v].rows))
		}
		for _, v := range r.variables {
			rows := len(p.variables[v].rows)
			leaf[v] = leaf[v] || rows <= fewRows && most > fewRows && 2*rows <= most && len(r.variables) <= mostOpen/8
		}
	}
	return leaf
}

// withLeaves puts each leaf after the last variable that shares a row with it and is no leaf.
func (w *walker) withLeaves(order []int) []int {
	key := make([]int, len(w.variables))
	for at, v := range order {
		key[v] = 2 * at
	}
	for v, isLeaf := range w.leaf {
		if !isLeaf {
			continue
		}
		order = append(order, v)
		for _, i := range w.variables[v].rows {
			for _, other := range w.rows[i].variables {
				if !w.leaf[other] {
					key[v] = max(key[v], key[other]+1)
				}
			}
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(key[a], key[b]) })
	return order
}

func placesIn(order []int) []int {
	place := make([]int, len(order))
	for at, v := range order {
		place[v] = at
	}
	return place
}

// spans returns how long each row is open in an order.
func (p *problem) spans(order []int) []int {
	place, spans := placesIn(order), make([]int, len(p.rows))
	for i, r := range p.rows {
		first, last := len(order), 0
		for _, v := range r.variables {
			first, last = min(first, place[v]), max(last, place[v])
		}
		spans[i] = last - first
	}
	return spans
}

type walker struct {
	*problem
	// byShare prefers the rows that lack a small share of their variables. A short row that
	// reaches far, such as a limit on weekends, then does not lead the walk astray.
	byShare      bool
	leaf, placed []bool
	// size counts each row's variables but for the leaves, and left those of them that are not placed.
	size, left []int
	// ties marks the rows of levels alone.
	ties []bool
}

// walk orders the part that holds a variable, by completing one open row after another. It returns nil if too many are open.
func (w *walker) walk(start int) []int {
	var order, open []int
	place := func(v int) {
		if w.placed[v] || w.leaf[v] {
			return
		}
		order, w.placed[v] = append(order, v), true
		for _, i := range w.variables[v].rows {
			if w.left[i]--; w.left[i] == w.size[i]-1 {
				open = append(open, i)
			}
		}
	}
	for place(start); len(open) <= mostOpen; {
		if open = slices.DeleteFunc(open, func(i int) bool { return w.left[i] == 0 }); len(open) > 0 {
			for _, v := range w.rows[slices.MinFunc(open, w.compare)].variables {
				place(v)
			}
			continue
		}
		for _, v := range order {
			w.placed[v] = false
			for _, i := range w.variables[v].rows {
				w.left[i]++
			}
		}
		return order
	}
	return nil
}

// compare puts first the row that lacks least. Ties come last, or the levels would run ahead of their switches.
func (w *walker) compare(a, b int) int {
	if w.ties[a] != w.ties[b] && w.ties[a] {
		return 1
	} else if w.ties[a] != w.ties[b] {
		return -1
	}
	if !w.byShare {
		return w.left[a] - w.left[b]
	}
	return cmp.Compare(w.left[a]*w.left[a]*w.size[b], w.left[b]*w.left[b]*w.size[a])
}
