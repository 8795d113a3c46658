package labelling

import (
	"math"
	"math/bits"
)

// MostPairs is the size of a label's set of open pairs.
const MostPairs = 64

// Pair is two nodes of which a route visits both or neither, as it does a pickup and its delivery.
type Pair struct {
	First, Second int32
	// Ordered says that it cannot come to the second before the first.
	Ordered bool
}

// pairing is what the pairs ask of a forward label. A pair is open while only one of its nodes has been visited.
type pairing struct {
	// On coming to a node, a label must have the bits of needs and none of bars, and then changes those of flips.
	flips, needs, bars []uint64
	// due[v*count+k] is the latest order at node v from which pair k can still be closed.
	due   []float64
	count int
}

func newPairing(g *Graph) *pairing {
	if len(g.Pairs) == 0 {
		return nil
	}
	p := &pairing{flips: make([]uint64, g.Nodes), needs: make([]uint64, g.Nodes), bars: make([]uint64, g.Nodes), count: len(g.Pairs)}
	p.due, p.bars[Sink] = make([]float64, g.Nodes*p.count), math.MaxUint64
	for k, pair := range g.Pairs {
		p.flips[pair.First], p.flips[pair.Second] = 1<<k, 1<<k
		for v := range g.Nodes {
			p.due[v*p.count+k] = math.Inf(-1)
		}
		if p.due[int(pair.Second)*p.count+k] = math.Inf(1); pair.Ordered {
			p.bars[pair.First], p.needs[pair.Second] = 1<<k, 1<<k
		} else {
			p.due[int(pair.First)*p.count+k] = math.Inf(1)
		}
		for moved := true; moved; {
			moved = false
			for a, step := range g.Order {
				here, then := &p.due[int(g.Tail[a])*p.count+k], p.due[int(g.Head[a])*p.count+k]
				if latest := min(step.Limit, then-step.Use); then >= step.Floor && latest > *here {
					*here, moved = latest, true
				}
			}
		}
	}
	return p
}

// admits reports whether a label with these open pairs may come to a node at an order.
func (p *pairing) admits(open uint64, v int32, order float64) bool {
	if open&p.bars[v] != 0 || p.needs[v]&^open != 0 {
		return false
	}
	for open ^= p.flips[v]; open != 0; open &= open - 1 {
		if order > p.due[int(v)*p.count+bits.TrailingZeros64(open)] {
			return false
		}
	}
	return true
}
