package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/unionfind"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// junction is a node before the arcs have a direction: sums of binaries that equations make equal.
type junction struct {
	// sides are up to two such sums, of the arcs that enter and those that leave.
	sides [][]int32
	// equals are single columns that stand in no longer sum: visit variables, or
	// the only arc to or from a depot where a side is missing.
	equals []int32
}

// sums numbers the distinct sums that stand on either side of a balance equation.
type sums struct {
	terms  [][]Term
	byHash map[uint64][]int32
}

func (s *sums) number(terms []Term) int32 {
	key := hashOf(terms)
	for _, k := range s.byHash[key] {
		if slices.Equal(s.terms[k], terms) {
			return k
		}
	}
	k := int32(len(s.terms))
	s.byHash[key], s.terms = append(s.byHash[key], k), append(s.terms, terms)
	return k
}

// balance reads a row as left = right. A supply of 1 becomes the column named supply.
func balance(row *Row, supply int32) (left, right []Term, ok bool) {
	if len(row.Levels) > 0 || row.Lower != row.Upper || len(row.Binaries) < 2 {
		return nil, nil, false
	}
	size := math.Abs(row.Binaries[0].Coef)
	for _, t := range row.Binaries {
		switch {
		case presolve.Close(t.Coef, size):
			left = append(left, Term{Col: t.Col})
		case presolve.Close(t.Coef, -size):
			right = append(right, Term{Col: t.Col})
		default:
			return nil, nil, false
		}
	}
	switch {
	case len(left) == 0 || len(right) == 0:
		return nil, nil, false
	case presolve.Close(row.Upper, size):
		return left, append(right, Term{Col: supply}), true
	case presolve.Close(row.Upper, -size):
		return append(left, Term{Col: supply}), right, true
	}
	return left, right, row.Upper == 0
}

// looseBalance reads a row as left ≤ right, where a route may end or begin. The column named slack makes it an equation.
func looseBalance(row *Row, slack int32) (left, right []Term, ok bool) {
	tight := Row{Binaries: row.Binaries, Levels: row.Levels}
	switch left, right, ok = balance(&tight, none); {
	case ok && row.Upper == 0 && row.Lower < 0:
		return append(left, Term{Col: slack}), right, true
	case ok && row.Lower == 0 && row.Upper > 0:
		return left, append(right, Term{Col: slack}), true
	}
	return nil, nil, false
}

// hasLooseBalances reports whether some inequalities look like those of nodes: most have more terms than x ≤ y.
func hasLooseBalances(s *System) bool {
	short, long := 0, 0
	for i := range s.Rows {
		if _, _, ok := looseBalance(&s.Rows[i], none); ok && len(s.Rows[i].Binaries) > 2 {
			long++
		} else if ok {
			short++
		}
	}
	return long >= max(2, short)
}

// network drops the equations that do most to give arcs a third end, until none has one, or it
// gives up and returns none. It marks the sums that are sides: the long ones, and single columns of those.
func (s *sums) network(equations [][2]int32, width int) (kept [][2]int32, isSide []bool) {
	const mostDropped = 30
	for range mostDropped {
		isSide = make([]bool, len(s.terms))
		ends := make([]int, width)
		for _, long := range []bool{true, false} {
			for at := range 2 * len(equations) {
				k := equations[at/2][at%2]
				if terms := s.terms[k]; !isSide[k] && long == (len(terms) > 1) && (long || ends[terms[0].Col] > 0) {
					isSide[k] = true
					for _, t := range terms {
						ends[t.Col]++
					}
				}
			}
		}
		worst, blame := none, 0.0
		for at, e := range equations {
			excess, terms := 0.0, slices.Concat(s.terms[e[0]], s.terms[e[1]])
			for _, t := range terms {
				excess += float64(max(0, ends[t.Col]-2))
			}
			if share := excess / float64(len(terms)); excess > 0 && excess+share > blame {
				worst, blame = at, excess+share
			}
		}
		if worst == none {
			return equations, isSide
		}
		equations = slices.Delete(equations, worst, worst+1)
	}
	return nil, isSide
}

// compass keeps which sums face opposite ways. Member k + count stands for the opposite of k.
type compass struct{ unionfind.Forest }

func newCompass(count int) compass { return compass{unionfind.New(2 * count)} }

func (c compass) opposite(k int32) int32 { return k + int32(len(c.Forest)/2) }

func (c compass) oppose(a, b int32) {
	c.Join(a, c.opposite(b))
	c.Join(c.opposite(a), b)
}

// facing opposes the two sides that each arc stands in.
func (s *sums) facing(isSide []bool, width int) compass {
	c, first := newCompass(len(s.terms)), slices.Repeat([]int32{none}, width)
	for k, terms := range s.terms {
		for _, t := range terms {
			if isSide[k] && first[t.Col] == none {
				first[t.Col] = int32(k)
			} else if isSide[k] {
				c.oppose(first[t.Col], int32(k))
			}
		}
	}
	return c
}

// junctionsOf also returns the number of columns, with those that stand for supplies and, if loose, for slacks.
func junctionsOf(s *System, loose bool) (junctions []junction, width int) {
	all := sums{byHash: map[uint64][]int32{}}
	var equations [][2]int32
	width = len(s.Kind)
	for i := range s.Rows {
		if left, right, ok := balance(&s.Rows[i], int32(width)); ok {
			equations = append(equations, [2]int32{all.number(left), all.number(right)})
			if s.Rows[i].Upper != 0 {
				width++
			}
		} else if left, right, ok := looseBalance(&s.Rows[i], int32(width)); ok && loose {
			equations, width = append(equations, [2]int32{all.number(left), all.number(right)}), width+1
		}
	}
	equations, isSide := all.network(equations, width)
	// An equation is a side row if both its sums enter or both leave, or if it would give a node a third side. Most of the latter are short.
	facing := all.facing(isSide, width)
	equations = slices.DeleteFunc(equations, func(e [2]int32) bool { return facing.Root(e[0]) == facing.Root(e[1]) })
	length := func(e [2]int32) int { return min(3, len(all.terms[e[0]])+len(all.terms[e[1]])) }
	slices.SortStableFunc(equations, func(a, b [2]int32) int { return cmp.Compare(length(b), length(a)) })
	parts, sides, used := unionfind.New(len(all.terms)), make([]int, len(all.terms)), make([]bool, len(all.terms))
	for k := range sides {
		if isSide[k] {
			sides[k] = 1
		}
	}
	for _, e := range equations {
		a, b := parts.Root(e[0]), parts.Root(e[1])
		if a != b && sides[a]+sides[b] <= 2 {
			parts.Join(a, b)
			sides[parts.Root(a)], used[e[0]], used[e[1]] = sides[a]+sides[b], true, true
		}
	}
	place := make([]int, len(all.terms))
	for k := range int32(len(all.terms)) {
		if !used[k] {
			continue
		}
		if parts.Root(k) == k {
			place[k], junctions = len(junctions), append(junctions, junction{})
		}
		var cols []int32
		for _, t := range all.terms[k] {
			cols = append(cols, t.Col)
		}
		if at := &junctions[place[parts.Root(k)]]; isSide[k] {
			at.sides = append(at.sides, cols)
		} else {
			at.equals = append(at.equals, cols...)
		}
	}
	return junctions, width
}

// orient gives the junctions' arcs a direction. Each piece, which meets the others
// only at the depot, may still be reversed. It returns nil if the sums are no network.
func orient(junctions []junction, width int) (f *flow, pieces [][]int) {
	// An end is 2 × junction + side.
	facing, connected := newCompass(2*len(junctions)), unionfind.New(len(junctions))
	oppose := func(a, b int32) {
		facing.oppose(a, b)
		connected.Join(a/2, b/2)
	}
	ends := slices.Repeat([][2]int32{{none, none}}, width)
	for v, at := range junctions {
		oppose(int32(2*v), int32(2*v+1))
		for side, cols := range at.sides {
			for _, j := range cols {
				if end := int32(2*v + side); ends[j][0] == none {
					ends[j][0] = end
				} else {
					ends[j][1] = end
					oppose(ends[j][0], end)
				}
			}
		}
	}
	f = &flow{visits: make([][]int32, 2+len(junctions))}
	byPiece := make([][]int, len(junctions))
	add := func(cols []int32, ends ...int32) {
		a := arc{tail: source, head: sink, cols: cols}
		for _, end := range ends {
			switch {
			case end == none:
			case facing.Root(end) < facing.Root(facing.opposite(end)):
				a.tail = 2 + end/2
			default:
				a.head = 2 + end/2
			}
		}
		piece := connected.Root(ends[0] / 2)
		byPiece[piece], f.arcs = append(byPiece[piece], len(f.arcs)), append(f.arcs, a)
	}
	for j, pair := range ends {
		if pair[0] != none {
			add([]int32{int32(j)}, pair[:]...)
		}
	}
	for v, at := range junctions {
		switch end := int32(2 * v); {
		case facing.Root(end) == facing.Root(facing.opposite(end)):
			return nil, nil
		case len(at.sides) == 2:
			f.visits[2+v] = at.equals
		case len(at.sides) == 1:
			add(at.equals, end+1)
		default:
			add(at.equals[:1], end)
			add(at.equals[1:], end+1)
		}
	}
	return f, slices.DeleteFunc(byPiece, func(arcs []int) bool { return arcs == nil })
}
