package diagram

import (
	"hash/maphash"
	"slices"
)

// reduce returns the least diagram with the same paths, or nil if there is none. From the bottom up, it drops the nodes
// that lead nowhere, passes over those that only set their variable to 0, and merges those that have the same arcs.
func (b *builder) reduce() *diagram {
	nodes := int32(len(b.first))
	b.first, b.layers = append(b.first, int32(len(b.arcs))), append(b.layers, nodes)
	// The nodes are copied from the last to the first, so they are numbered from the end.
	fromEnd, ends, layers := make([]int32, nodes+1), []int32{0, 0}, []int32{0, 1}
	var arcs []arc
	twins := map[uint64]int32{}
	for layer := len(b.order) - 1; layer >= 0; layer-- {
		clear(twins)
		for node := b.layers[layer+1] - 1; node >= b.layers[layer]; node-- {
			before, key := len(arcs), uint64(0)
			for _, a := range slices.Backward(b.arcs[b.first[node]:b.first[node+1]]) {
				if a.to = fromEnd[a.to]; a.to != none {
					arcs, key = append(arcs, a), 31*key+maphash.Comparable(b.seed, a)
				}
			}
			own := arcs[before:]
			if fromEnd[node] = none; len(own) == 0 {
				continue
			}
			if _, value := b.meaning(own[0].label); len(own) == 1 && value == 0 && node > 0 {
				fromEnd[node], arcs = own[0].to, arcs[:before]
			} else if twin, seen := twins[key]; seen && slices.Equal(own, arcs[ends[twin]:ends[twin+1]]) {
				fromEnd[node], arcs = twin, arcs[:before]
			} else {
				fromEnd[node], ends = int32(len(ends)-1), append(ends, int32(len(arcs)))
				twins[key] = fromEnd[node]
			}
		}
		layers = append(layers, int32(len(ends)-1))
	}
	if fromEnd[0] == none {
		return nil
	}
	d, count := b.diagram, int32(len(ends)-1)
	d.arcs, d.first, d.layers = slices.Clip(arcs), ends, layers
	slices.Reverse(d.arcs)
	slices.Reverse(d.first)
	slices.Reverse(d.layers)
	for k := range d.arcs {
		d.arcs[k].to = count - 1 - d.arcs[k].to
	}
	for node := range d.first {
		d.first[node] = int32(len(arcs)) - d.first[node]
	}
	for layer := range d.layers {
		d.layers[layer] = count - d.layers[layer]
	}
	return &d
}
