package network

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// link is what a big-M row asks of two levels when an arc is used: tail + head ≤ room.
type link struct {
	arc        int32
	tail, head Term
	room       float64
}

// links returns them with either level as the tail.
func (n *Network) links(arcOf []int32) []link {
	var links []link
	for i := range n.Rows {
		row := &n.Rows[i]
		if len(row.Levels) != 2 {
			continue
		}
		for side := range row.Sides {
			p, q, room := row.Levels[0], row.Levels[1], row.room(side)
			p.Coef, q.Coef = side.Sign*p.Coef, side.Sign*q.Coef
			for _, t := range row.Binaries {
				if side.Sign*t.Coef > 0 && arcOf[t.Col] != none {
					links = append(links, link{arcOf[t.Col], p, q, room - side.Sign*t.Coef})
				}
			}
		}
	}
	return links
}

// candidates are, by level, the two nodes that it may still belong to: unseen, or none once ruled out.
type candidates [][2]int32

const unseen = -2

func newCandidates(columns int) candidates {
	return slices.Repeat(candidates{{unseen, unseen}}, columns)
}

// keep rules out every node but u and v.
func (c candidates) keep(j, u, v int32) {
	if c[j][0] == unseen {
		c[j] = [2]int32{u, v}
	}
	for k, node := range c[j] {
		if node != u && node != v {
			c[j][k] = none
		}
	}
}

// owners finds each level's node, which is an end of all the arcs that it is linked by, and
// puts the tail of each link first. It returns nil if some level belongs to no one node.
func (n *Network) owners(links []link) []int32 {
	candidates := newCandidates(len(n.Kind))
	for _, l := range links {
		candidates.keep(l.tail.Col, n.Tail[l.arc], n.Head[l.arc])
		candidates.keep(l.head.Col, n.Tail[l.arc], n.Head[l.arc])
	}
	owner := slices.Repeat([]int32{none}, len(n.Kind))
	for j, c := range candidates {
		if c[0] == none || c[1] == none {
			if owner[j] = max(c[0], c[1]); owner[j] == none {
				return nil
			}
		}
	}
	for k := range links {
		l := &links[k]
		tail, head := n.Tail[l.arc], n.Head[l.arc]
		unknown := owner[l.tail.Col] == none && owner[l.head.Col] == none
		if owner[l.tail.Col] == head || owner[l.head.Col] == tail || unknown && l.tail.Coef < 0 {
			l.tail, l.head = l.head, l.tail
		}
		if owner[l.tail.Col] == head || owner[l.head.Col] == tail {
			return nil
		}
		owner[l.tail.Col], owner[l.head.Col] = tail, head
	}
	return owner
}

// measure groups the links by the quantity that they carry. It gives each level a unit,
// such that most links read: unit × head ≥ unit × tail + a use that is positive.
func (n *Network) measure(links []link) (groups [][]link, unit []float64) {
	const tieBreak = 1e-6
	touching := make([][]int32, len(n.Kind))
	for k, l := range links {
		touching[l.tail.Col], touching[l.head.Col] = append(touching[l.tail.Col], int32(k)), append(touching[l.head.Col], int32(k))
	}
	unit = make([]float64, len(n.Kind))
	for _, first := range links {
		if unit[first.tail.Col] != 0 {
			continue
		}
		unit[first.tail.Col] = 1
		var group []link
		var votes [2]float64
		levels := []int32{first.tail.Col}
		for at := 0; at < len(levels); at++ {
			for _, k := range touching[levels[at]] {
				l := links[k]
				known, other := l.tail, l.head
				if known.Col != levels[at] {
					known, other = other, known
				} else {
					group = append(group, l)
					vote := tieBreak
					if l.room < 0 {
						vote = 1
					}
					votes[math.Float64bits(l.tail.Coef*unit[l.tail.Col])>>63] += vote
				}
				if unit[other.Col] == 0 {
					unit[other.Col], levels = -other.Coef*unit[known.Col]/known.Coef, append(levels, other.Col)
				}
			}
		}
		if votes[1] > votes[0] {
			for _, j := range levels {
				unit[j] = -unit[j]
			}
		}
		groups = append(groups, group)
	}
	// A time has rows at the depot too, so it comes before a load.
	slices.SortStableFunc(groups, func(a, b []link) int { return len(b) - len(a) })
	return groups, unit
}

// use returns the least by which the level rises along the link's arc, or -Inf if the link sets no such limit.
func (l *link) use(unit []float64) float64 {
	scale := l.tail.Coef / unit[l.tail.Col]
	if scale < 0 || math.Abs(l.head.Coef/unit[l.head.Col]+scale) > tolerance.Noise*scale {
		return math.Inf(-1)
	}
	return -l.room / scale
}
