package fixedcharge

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/unionfind"
	"github.com/vprpc/vprpc/solver/internal/incidence"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

const (
	none = -1
	root = incidence.Root
	// mostCells caps the nodes times the demands.
	mostCells = 1 << 22
)

// network is a block as demands that are supplied from the root. Its arcs' capacities are left out. It never changes.
type network struct {
	arcs []arc
	// entering and leaving list the arcs by node.
	entering, leaving [][]int32
	demands           []demand
	// switches are the binary columns that open arcs.
	switches []int32
}

type arc struct {
	tail, head int32
	// column is none for an arc that supplies a node for free, and charge for one that has no switch.
	column, charge int32
}

type demand struct {
	node   int32
	amount float64
}

// read returns nil unless every row is a balance of flows, or lets some flows pass only if a binary is 1.
func read(b *presolve.Block) *network {
	n, chargeOf, switchOf := &network{}, slices.Repeat([]int32{none}, len(b.Lower)), slices.Repeat([]int32{none}, len(b.Lower))
	var balances []int32
	for _, i := range b.Rows {
		r := b.Row(i)
		at := switchIn(b, r)
		if at == none {
			balances = append(balances, i)
			continue
		}
		y := r.Cols[at]
		if switchOf[y] == none {
			switchOf[y], n.switches = int32(len(n.switches)), append(n.switches, y)
		}
		for k, j := range r.Cols {
			if k == at {
				continue
			}
			if chargeOf[j] != none && chargeOf[j] != switchOf[y] {
				return nil
			}
			chargeOf[j] = switchOf[y]
		}
	}
	if n.switches == nil {
		return nil
	}
	g := incidence.Balances(b, balances)
	if g == nil || !n.orient(g) {
		return nil
	}
	flows := 0
	for at, a := range n.arcs {
		if j := a.column; j != none {
			if n.arcs[at].charge, flows = chargeOf[j], flows+1; switchOf[j] != none || b.Lower[j] < 0 {
				return nil
			}
		}
	}
	for j := range int32(len(b.Lower)) {
		if !b.Fixed(j) {
			flows--
		}
	}
	if flows+len(n.switches) != 0 || len(n.demands) == 0 || g.Nodes*len(n.demands) > mostCells {
		return nil
	}
	return n
}

// switchIn returns the place of y in a row that reads: a sum of flows ≤ M·y; or none.
func switchIn(b *presolve.Block, r presolve.Row) int {
	sign := 1.0
	if r.Lower == 0 && math.IsInf(r.Upper, 1) {
		sign = -1
	} else if r.Upper != 0 || !math.IsInf(r.Lower, -1) {
		return none
	}
	at := none
	for k, j := range r.Cols {
		switch {
		case sign*r.Coefs[k] > 0 && b.Lower[j] >= 0:
		case at == none && b.Integer[j] && b.Unit(j):
			at = k
		default:
			return none
		}
	}
	return at
}

// orient takes the graph's arcs, with each part turned so that its flow runs from the root to fixed demands.
// It reports false if some part needs several sources to send given amounts.
func (n *network) orient(g *incidence.Graph) bool {
	parts := unionfind.New(g.Nodes)
	for _, a := range g.Arcs {
		if a.Tail != root && a.Head != root {
			parts.Join(a.Tail, a.Head)
		}
	}
	// least and most are by node: what may leave it for the root beside the columns' flows.
	least, most, lean := make([]float64, g.Nodes), make([]float64, g.Nodes), make([]int, g.Nodes)
	for _, a := range g.Arcs {
		if v := max(a.Tail, a.Head); a.Column == incidence.NoColumn {
			if least[v], most[v] = a.Lower, a.Upper; v == a.Head {
				least[v], most[v] = -a.Upper, -a.Lower
			}
			if least[v] > 0 {
				lean[parts.Root(v)]++
			} else if most[v] < 0 {
				lean[parts.Root(v)]--
			}
		}
	}
	n.entering, n.leaving = make([][]int32, g.Nodes), make([][]int32, g.Nodes)
	for _, a := range g.Arcs {
		v := max(a.Tail, a.Head)
		turned := lean[parts.Root(v)] < 0
		if a.Column != incidence.NoColumn {
			if turned {
				a.Tail, a.Head = a.Head, a.Tail
			}
			n.add(arc{a.Tail, a.Head, a.Column, none})
			continue
		}
		if turned {
			least[v], most[v] = -most[v], -least[v]
		}
		if least[v] > 0 {
			n.demands = append(n.demands, demand{v, least[v]})
		} else if least[v] < 0 {
			n.add(arc{root, v, none, none})
		}
	}
	// A source that must send something is at ease only if it is the one way into its part.
	ways := make([]int, g.Nodes)
	for _, a := range n.leaving[root] {
		ways[parts.Root(n.arcs[a].head)]++
	}
	for v, limit := range most {
		if limit < 0 && ways[parts.Root(int32(v))] > 1 {
			return false
		}
	}
	return true
}

func (n *network) add(a arc) {
	at := int32(len(n.arcs))
	n.arcs, n.entering[a.head], n.leaving[a.tail] = append(n.arcs, a), append(n.entering[a.head], at), append(n.leaving[a.tail], at)
}
