package main

import (
	"cmp"
	"math"
	"slices"
)

// design is a solution of the single-server problem.
type design struct {
	open []int
	// proxyOf gives each client's site, and holds each open site's objects.
	proxyOf []int
	holds   map[int][]bool
}

// cost is the objective (3.1).
func (n *network) cost(d design) float64 {
	sum := 0.0
	for _, j := range d.open {
		sum += n.proxyCost[j]
	}
	for i, j := range d.proxyOf {
		for k, size := range n.size {
			unit := n.accessCost[i][j]
			if !d.holds[j][k] {
				unit += n.originCost[j][0]
			}
			sum += size * n.demand[i][k] * unit
		}
	}
	return sum
}

// connect gives each client the nearest of the open sites, which hold nothing yet.
func (n *network) connect(open []int) design {
	d := design{open: open, holds: map[int][]bool{}}
	for _, costs := range n.accessCost {
		d.proxyOf = append(d.proxyOf, slices.MinFunc(open, func(a, b int) int { return cmp.Compare(costs[a], costs[b]) }))
	}
	return d
}

// fill goes through the objects once, and takes each that still fits at site j.
func (n *network) fill(j int, objects []int) []bool {
	const rounding = 1e-9
	holds, room := make([]bool, len(n.size)), n.capacity[j]+rounding
	for _, k := range objects {
		if n.size[k] <= room {
			holds[k], room = true, room-n.size[k]
		}
	}
	return holds
}

// ranked returns the positions of the values, largest first.
func ranked(values []float64) []int {
	order := make([]int, len(values))
	for at := range order {
		order[at] = at
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
	return order
}

// greedy is the thesis's GH. It opens the sites one by one, and fills each with
// the objects that save its clients the most. The thesis offers two orders of
// the sites, cheapest first and largest first; both are tried.
func (n *network) greedy() design {
	cheapestFirst := ranked(n.proxyCost)
	slices.Reverse(cheapestFirst)
	best, least := design{}, math.Inf(1)
	for _, sites := range [][]int{cheapestFirst, ranked(n.capacity)} {
		for count := 1; count <= len(sites); count++ {
			d := n.connect(sites[:count])
			for _, j := range d.open {
				d.holds[j] = n.fill(j, ranked(n.savings(d, j)))
			}
			if cost := n.cost(d); cost < least {
				best, least = d, cost
			}
		}
	}
	return best
}

// savings returns what holding each object at site j would save: (3.28).
func (n *network) savings(d design, j int) []float64 {
	savings := make([]float64, len(n.size))
	for i, site := range d.proxyOf {
		for k := 0; site == j && k < len(savings); k++ {
			savings[k] += n.size[k] * n.originCost[j][0] * n.demand[i][k]
		}
	}
	return savings
}

// secondStage ends TWOSTAGE: each open site takes what fits of the most popular fifth of the objects.
func (n *network) secondStage(open []int) design {
	popularity := make([]float64, len(n.size))
	for _, demand := range n.demand {
		for k, share := range demand {
			popularity[k] += share
		}
	}
	top := ranked(popularity)[:(len(n.size)+4)/5]
	d := n.connect(open)
	for _, j := range open {
		d.holds[j] = n.fill(j, top)
	}
	return d
}
