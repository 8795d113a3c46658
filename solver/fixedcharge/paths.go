package fixedcharge

import "math"

// tree holds shortest paths from one node, by Dijkstra's method.
type tree struct {
	distance []float64
	// via is the last arc of each node's path, or none. Settled lists the nodes reached, nearest first.
	via, settled []int32
	heap         []waiting
}

type waiting struct {
	distance float64
	node     int32
}

// grow finds the paths that keep away from the root after their start. No length is negative.
func (t *tree) grow(n *network, start int32, length []float64) {
	if t.distance == nil {
		t.distance, t.via = make([]float64, len(n.leaving)), make([]int32, len(n.leaving))
	}
	for v := range t.distance {
		t.distance[v], t.via[v] = math.Inf(1), none
	}
	t.distance[start], t.settled, t.heap = 0, t.settled[:0], append(t.heap[:0], waiting{0, start})
	for len(t.heap) > 0 {
		next := t.pop()
		if next.distance > t.distance[next.node] {
			continue
		}
		t.settled = append(t.settled, next.node)
		for _, a := range n.leaving[next.node] {
			if head, distance := n.arcs[a].head, next.distance+length[a]; distance < t.distance[head] && head != root {
				t.distance[head], t.via[head] = distance, a
				t.push(waiting{distance, head})
			}
		}
	}
}

// The heap is written out since container/heap would box every entry.
func (t *tree) push(w waiting) {
	at := len(t.heap)
	for t.heap = append(t.heap, w); at > 0 && t.heap[(at-1)/2].distance > w.distance; at = (at - 1) / 2 {
		t.heap[at] = t.heap[(at-1)/2]
	}
	t.heap[at] = w
}

func (t *tree) pop() waiting {
	first, last, at := t.heap[0], t.heap[len(t.heap)-1], 0
	for size := len(t.heap) - 1; 2*at+1 < size; {
		child := 2*at + 1
		if child+1 < size && t.heap[child+1].distance < t.heap[child].distance {
			child++
		}
		if t.heap[child].distance >= last.distance {
			break
		}
		t.heap[at], at = t.heap[child], child
	}
	t.heap[at] = last
	t.heap = t.heap[:len(t.heap)-1]
	return first
}
