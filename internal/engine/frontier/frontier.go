// Package frontier holds the open nodes of a branch-and-bound tree.
package frontier

import "container/heap"

// Node says which of two is to be searched first.
type Node[N any] interface{ Before(other N) bool }

// Queue is a heap, with the next node at index 0.
type Queue[N Node[N]] []N

// Add puts a node in.
func (q *Queue[N]) Add(n N) { heap.Push((*ordered[N])(q), n) }

// Next takes the first node out.
func (q *Queue[N]) Next() N { return heap.Pop((*ordered[N])(q)).(N) }

type ordered[N Node[N]] []N

func (o ordered[N]) Len() int           { return len(o) }
func (o ordered[N]) Less(a, b int) bool { return o[a].Before(o[b]) }
func (o ordered[N]) Swap(a, b int)      { o[a], o[b] = o[b], o[a] }
func (o *ordered[N]) Push(n any)        { *o = append(*o, n.(N)) }

func (o *ordered[N]) Pop() any {
	end := len(*o) - 1
	last := (*o)[end]
	clear((*o)[end:])
	*o = (*o)[:end]
	return last
}
